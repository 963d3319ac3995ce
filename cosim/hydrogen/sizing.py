"""The best sizes for a given assignment, found by adding planes until they meet the exact bill."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cosim.data.pack import HOURS_PER_DAY
from cosim.errors import SolverError
from cosim.hydrogen.problem import Plan, Problem
from cosim.hydrogen.siting import SitingProgram, cost_per_size_eur
from cosim.hydrogen.sizes import NEEDS, Size
from cosim.hydrogen.tangents import Tangents
from cosim.solver.outcome import Limits
from cosim.solver.program import Floats, Indices
from cosim.solver.session import open_session

_MOST_STEPS = 2000


@dataclass(frozen=True, eq=False)
class Sized:
    """In the siting model's unit of money. Both are infinite if the assignment cannot work."""

    cost: float
    bound: float
    """No sizes for this assignment cost less."""
    values: Floats
    planes: list[int]
    """The planes that decide the result, and so are worth giving to the siting model."""


def size_plants(
    problem: Problem,
    siting: SitingProgram,
    tangents: Tangents,
    assignment: Floats,
    tolerance: float,
    *,
    relaxed: bool = False,
) -> Sized:
    """`assignment` holds the values of `serve` and `built`, which may be fractions if `relaxed`."""
    need_mwh = assignment[siting.serve] * problem.routes["need_mwh"].to_numpy()
    in_use = np.bincount(problem.routes["candidate"], need_mwh, len(problem.candidates)) > 1e-6
    plants = np.flatnonzero(in_use)
    values = np.zeros_like(assignment)
    decided = np.concatenate([siting.serve, siting.built[in_use]])
    values[decided] = assignment[decided]
    idle = np.concatenate([siting.built[~in_use], *siting.size[~in_use], *siting.bill[~in_use]])
    free = np.delete(np.arange(len(values)), np.concatenate([decided, idle[idle >= 0]]))
    program = siting.program.restricted(free, values)
    session = open_session(program.relaxed() if relaxed else program, problem.scenario.solver)

    added: set[tuple[int, int]] = set()

    def add(numbers: Indices, owners: Indices) -> bool:
        new = sorted(set(zip(numbers.tolist(), owners.tolist(), strict=True)) - added)
        if new:
            added.update(new)
            matrix, lower, upper = tangents.rows(siting, *np.array(new).T)
            session.add_rows(matrix[:, free], lower, upper)
        return bool(new)

    def add_broken_planes() -> bool:
        numbers, heights = tangents.highest(plants, sizes)
        allowed = np.column_stack([values[siting.bill[plants]] * siting.unit_eur, 0.0 * plants])
        plant, cut = np.nonzero(heights > allowed + 1e-9 * (1 + np.abs(allowed)))
        return add(numbers[plant, cut], plants[plant])

    add(*tangents.pairs(tangents.seeds, plants))
    for _ in range(_MOST_STEPS):
        outcome = session.solve(Limits(gap=tolerance / 2), None)
        if not outcome.has_solution:
            return Sized(np.inf, np.inf, values, sorted({number for number, _ in added}))
        values[free] = outcome.values
        sizes = siting.sizes_in(values)[plants]
        if add_broken_planes():
            continue
        is_feasible = tangents.explore(plants, sizes)
        bills = tangents.highest(plants, sizes)[1][:, :-1] / siting.unit_eur
        market = (tangents.constants_eur / siting.unit_eur + bills.sum(axis=0)).max()
        cost = outcome.objective + market - values[siting.market[0]]
        if is_feasible and cost - outcome.objective <= tolerance * abs(cost):
            break
        if not add_broken_planes():
            if is_feasible:
                break
            raise SolverError("A plant is just short of feasible, and sizing cannot mend it.")
    else:
        raise SolverError(f"Sizing did not settle in {_MOST_STEPS} steps.")

    numbers, owners = np.array(sorted(added)).T
    slack = tangents.rows(siting, numbers, owners)[0] @ values
    values[siting.bill[plants]], values[siting.market] = bills, market
    return Sized(cost, outcome.bound, values, np.unique(numbers[slack < 1e-6]).tolist())


def plan_from(problem: Problem, siting: SitingProgram, values: Floats) -> Plan:
    """The plan in a whole-numbered solution of the siting model."""
    routes = siting.routes_in(problem, values)
    plants = np.unique(problem.routes["candidate"].to_numpy()[routes])
    sizes = _tidy(problem, plants, routes, siting.sizes_in(values)[plants])
    # Plants are of one kind if they operate alike and each size costs them the same.
    traits = [problem.candidates["operation"], *cost_per_size_eur(problem).T]
    need_share = sizes[:, Size.NEED] / sizes[:, NEEDS].sum(axis=1)
    own_cavern = np.where(sizes[:, Size.CAVERN] > 0, plants, -1)
    keys = np.column_stack([np.column_stack(traits)[plants], need_share.round(12), own_cavern])
    plan = Plan(routes, plants, sizes)
    for kind in pd.DataFrame(keys).groupby(list(range(keys.shape[1]))).indices.values():
        equalised = _equalise(problem, plan, kind)
        before, after = (_curve_cost_eur(problem, option) for option in (plan, equalised))
        plan = equalised if after <= before * (1 + 1e-9) else plan
    return replace(plan, sizes=_tidy(problem, plants, routes, plan.sizes))


def _curve_cost_eur(problem: Problem, plan: Plan) -> float:
    return sum(curve.total_eur(problem.all_sizes(plan)) for curve in problem.costs.curves)


def _tidy(problem: Problem, plants: Indices, routes: Indices, sizes: Floats) -> Floats:
    """Remove the solver's rounding, which could leave a plant a hair short of its peak day."""
    sizes = np.where(sizes < 1e-9, 0.0, sizes)
    sizes[:, NEEDS] = problem.needs(routes)[plants]
    least_mw = problem.candidates["min_drawn_mw"].to_numpy()[plants]
    for size, operation, least in zip(sizes, problem.operations_of(plants), least_mw, strict=True):
        peak_mw = 0.0 if operation.store @ size else (operation.need @ size).max() / HOURS_PER_DAY
        size[Size.POWER] = max(size[Size.POWER], least, peak_mw)
    return sizes


def _equalise(problem: Problem, plan: Plan, members: Indices) -> Plan:
    """Give these plants the same proportions, as far as their limits allow.

    The bill is convex, so this never raises it, and the market can take such plants as one bid.
    """
    limits = problem.candidates[["min_drawn_mw", "max_drawn_mw"]].to_numpy()[plan.plants]
    sizes, need_mwh = plan.sizes.copy(), plan.sizes[:, NEEDS].sum(axis=1)
    while len(members) > 1:
        mean = np.outer(need_mwh[members], sizes[members].sum(axis=0) / need_mwh[members].sum())
        least, most = limits[members].T
        power_mw = mean[:, Size.POWER]
        fits = (power_mw >= least * (1 - 1e-10)) & (power_mw <= most * (1 + 1e-10))
        if fits.all():
            sizes[members] = mean
            break
        members = members[fits]
    return replace(plan, sizes=sizes)
