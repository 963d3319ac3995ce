"""Each solver's names for cosim's limits, and the options under which its proofs would be false."""

import math
from typing import Any, NamedTuple

from cosim.errors import InputError
from cosim.scenario.settings import Solver
from cosim.solver.outcome import Limits


class _Names(NamedTuple):
    gap: str | None = None
    seconds: str | None = None
    threads: str | None = None
    nodes: str | None = None
    solutions: str | None = None


# Those of copt, glpk, mosek and xpress are assumed.
_NAMES = {
    "cbc": _Names("ratioGap", "sec", "threads", "maxNodes", "maxSolutions"),
    "copt": _Names("RelGap", "TimeLimit", "Threads", "NodeLimit"),
    "cplex": _Names(
        "mip.tolerances.mipgap", "timelimit", "threads", "mip.limits.nodes", "mip.limits.solutions"
    ),
    "glpk": _Names("mipgap", "tmlim"),
    "gurobi": _Names("MIPGap", "TimeLimit", "Threads", "NodeLimit", "SolutionLimit"),
    "mosek": _Names(
        "MSK_DPAR_MIO_TOL_REL_GAP", "MSK_DPAR_OPTIMIZER_MAX_TIME", "MSK_IPAR_NUM_THREADS"
    ),
    "scip": _Names("limits/gap", "limits/time", None, "limits/totalnodes", "limits/solutions"),
    "xpress": _Names("miprelstop", "timelimit", "threads"),
}
_LOOSEST_TOLERANCE = 1e-5
_TIGHT, _UNSET = (0.0, _LOOSEST_TOLERANCE), None
# The bound of a search for integers cannot be checked afterwards. Outside these ranges a solver
# discards better solutions than it admits, or solves another model.
_SAFE_RANGES: dict[str, dict[str, tuple[float, float] | None]] = {
    "cbc": {"cutoff": _UNSET},
    "cplex": {
        "mip.tolerances.uppercutoff": _UNSET,
        "mip.tolerances.objdifference": _UNSET,
        "mip.tolerances.relobjdifference": _UNSET,
        "simplex.tolerances.optimality": _TIGHT,
    },
    "gurobi": {"Cutoff": _UNSET, "OptimalityTol": _TIGHT, "ObjScale": (-1, 1)},
    "highs": {
        "objective_bound": _UNSET,
        "solve_relaxation": (0, 0),
        "dual_feasibility_tolerance": _TIGHT,
        "mip_feasibility_tolerance": _TIGHT,
        "small_matrix_value": _TIGHT,
        "infinite_bound": (1e15, math.inf),
        "user_objective_scale": (0, math.inf),
        "user_bound_scale": (0, math.inf),
    },
    "scip": dict.fromkeys(
        ("numerics/epsilon", "numerics/sumepsilon", "numerics/feastol", "numerics/dualfeastol"),
        _TIGHT,
    ),
}


def options_for(settings: Solver, limits: Limits) -> dict[str, Any]:
    """The limits under the solver's names, followed by the user's options, which win."""
    seconds = None if limits.seconds is None else max(math.ceil(limits.seconds), 1)
    solutions = 1 if limits.first_solution else None
    wanted = (limits.gap, seconds, settings.threads, limits.nodes, solutions)
    named = zip(_NAMES.get(settings.name, _Names()), wanted, strict=True)
    return {name: value for name, value in named if name and value is not None} | settings.options


def has_time_limit(solver: str, options: dict[str, Any]) -> bool:
    return _NAMES.get(solver, _Names()).seconds in options


def refuse_unsafe_options(settings: Solver) -> None:
    """Raise for options under which a bound, or the word that there is no plan, may be false."""
    ranges = {_plain(name): safe for name, safe in _SAFE_RANGES.get(settings.name, {}).items()}
    problems = []
    for name, value in settings.options.items():
        if _plain(name) not in ranges:
            continue
        safe = ranges[_plain(name)]
        if safe is None or not safe[0] <= _as_number(value) <= safe[1]:
            other_way = f", or keep it from {safe[0]:g} to {safe[1]:g}" if safe else ""
            problems.append(
                f"solver.options: with {name}={value!r}, {settings.name} can report a bound that "
                f"does not hold. Leave it out{other_way}. For speed, raise coupling.gap."
            )
    if problems:
        raise InputError(problems)


def _plain(name: str) -> str:
    """Gurobi ignores case and underscores."""
    return name.lower().replace("_", "")


def _as_number(value: float | str) -> float:
    """Solvers read text too, and YAML takes 1e-6 for text."""
    try:
        return float(value)
    except ValueError:
        return math.nan
