"""A long linear program with a few sizes, each of which is in a row for every hour.

A pivot is slow while such a column is basic. With the sizes held, those rows are bounds, pivots are
quick, and the sizes' reduced costs are the gradient of the cost. So a quasi-Newton search brings
the sizes close first. The last solve has them free, and is exact wherever the search has ended.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from cosim.scenario.settings import Solver
from cosim.solver.bounds import BoundedProgram
from cosim.solver.highs import WARM
from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Floats, Indices, Program
from cosim.solver.resizing import let_out
from cosim.solver.session import Session, basis_of, open_session

_UNIT_MW = 100.0  # the search's first step
_LEAST_MW = 0.01  # with no size at all, the duals say nothing of what one would earn
_NEAR_SHARE = 1e-3  # of the mean cost: the search ends when each size earns its own so nearly
_MOST_SOLVES = 40


@dataclass(frozen=True, eq=False)
class HeldSizes:
    """Values of the sizes, and a basis of the whole program in which they are held."""

    values: Floats
    basis: tuple[Indices, Indices]


class _InfeasibleError(Exception):
    """The held sizes leave no solution, and so no gradient."""


def held_inside(program: Program, sizes: Indices, values: Floats | float) -> Floats:
    """These values for the sizes, within their limits and a little above the lower."""
    return np.asarray(np.clip(values, program.lower[sizes] + _LEAST_MW, program.upper[sizes]))


def solve_from_sizes(
    program: Program, sizes: Indices, start: HeldSizes, solver: Solver
) -> tuple[Session, Outcome, HeldSizes]:
    """The optimum of `program`, and where the search has ended, for the next one to start."""
    try:
        reached, pivots = _search(program, sizes, start, solver)
    except _InfeasibleError:
        reached, pivots = start, 0
    session = open_session(program, solver, **WARM)
    session.start_from_basis(*reached.basis)
    let_out(session, program, sizes, reached.values, np.full(len(sizes), _UNIT_MW))
    session.set_bounds(sizes, program.lower[sizes], program.upper[sizes])
    outcome = session.solve(Limits(), None)
    return session, replace(outcome, iterations=outcome.iterations + pivots), reached


def _search(
    program: Program, sizes: Indices, start: HeldSizes, solver: Solver
) -> tuple[HeldSizes, int]:
    first = held_inside(program, sizes, start.values)
    held = BoundedProgram.holding(program, sizes, first)
    session = open_session(held.program, solver, **WARM)
    session.start_from_basis(*held.own_basis(*start.basis))
    entries, usual_cost = program.matrix[:, sizes].T, np.abs(program.cost[sizes]).mean() or 1.0
    costs: list[float] = []
    pivots, outcome = 0, Outcome("infeasible")

    def cost_and_gradient(units: Floats) -> tuple[float, Floats]:
        nonlocal held, outcome, pivots
        held = BoundedProgram.holding(program, sizes, first + _UNIT_MW * units)
        session.set_bounds(np.arange(len(program.cost)), held.program.lower, held.program.upper)
        session.set_row_bounds(held.program.row_lower, held.program.row_upper)
        outcome = session.solve(Limits(), None)
        if not outcome.has_solution:
            raise _InfeasibleError
        costs.append(outcome.objective)
        pivots += outcome.iterations
        gradient = program.cost[sizes] - entries @ held.original_duals(outcome.duals)
        return (costs[-1] - costs[0]) / usual_cost / _UNIT_MW, gradient / usual_cost

    limits = (held_inside(program, sizes, side) for side in (-np.inf, np.inf))
    optimize.minimize(
        cost_and_gradient,
        np.zeros(len(sizes)),
        jac=True,
        method="L-BFGS-B",
        bounds=optimize.Bounds(*((limit - first) / _UNIT_MW for limit in limits)),
        options={"gtol": _NEAR_SHARE, "ftol": 0, "maxfun": _MOST_SOLVES},
    )
    basis = basis_of(session, held.program, outcome)
    if basis is None:
        return start, pivots
    return HeldSizes(outcome.values[sizes], held.original_basis(basis, outcome.duals)), pivots
