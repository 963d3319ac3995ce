"""The best sizes for a given assignment, found by adding planes until they meet the exact bill."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.errors import SolverError
from cosim.hydrogen.benders.cuts import Tangents
from cosim.hydrogen.model.master import SitingProgram, cost_per_size_eur
from cosim.hydrogen.model.minimum_output import least_power_mw
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import NEEDS, Size
from cosim.solver.outcome import Limits, relative_gap
from cosim.solver.program import Floats, Indices
from cosim.solver.session import open_session, solve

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
    cut_weights: Floats
    """How much each cut on the cost decides the result; they sum to 1."""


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
    sizing = _Sizing(problem, siting, tangents, assignment, tolerance)
    return sizing.relaxed() if relaxed else sizing.whole()


class _Sizing:
    """The siting model with the assignment fixed and the idle candidates left out."""

    def __init__(
        self,
        problem: Problem,
        siting: SitingProgram,
        tangents: Tangents,
        assignment: Floats,
        tolerance: float,
    ) -> None:
        self._siting, self._tangents, self._tolerance = siting, tangents, tolerance
        self._solver = problem.scenario.solver
        need_mwh = assignment[siting.serve] * problem.routes["need_mwh"].to_numpy()
        in_use = np.bincount(problem.routes["candidate"], need_mwh, len(siting.built)) > 1e-6
        self._plants = np.flatnonzero(in_use)
        self._values = np.zeros_like(assignment)
        decided = np.concatenate([siting.serve, siting.built[in_use]])
        self._values[decided] = assignment[decided]
        self._free = siting.columns_without(~in_use, decided)
        self._program = siting.program.restricted(self._free, self._values)
        self._session = open_session(self._program.relaxed(), self._solver)
        self._cut_rows = self._program.matrix[
            :, np.searchsorted(self._free, siting.market)
        ].nonzero()[0]
        self._added: set[tuple[int, int]] = set()
        self._add(*tangents.pairs(tangents.seeds, self._plants))

    def relaxed(self) -> Sized:
        """Solve the linear program, adding planes until its bills are exact."""
        siting, plants, values = self._siting, self._plants, self._values
        for _ in range(_MOST_STEPS):
            outcome = self._session.solve(Limits(), None)
            if not outcome.has_solution:
                return self._infeasible()
            values[self._free] = outcome.values
            sizes = siting.sizes_in(values)[plants]
            if self._add_broken_planes(sizes):
                continue
            is_feasible = self._tangents.explore(plants, sizes)
            bills = self._tangents.highest(plants, sizes)[1][:, :-1] / siting.unit_eur
            by_cut = self._tangents.constants_eur / siting.unit_eur + bills.sum(axis=0)
            market = by_cut[self._tangents.bounds_cost].max()
            cost = outcome.objective + market - values[siting.market[0]]
            is_exact = is_feasible and relative_gap(cost, outcome.objective) <= self._tolerance
            is_exact &= bool((by_cut[~self._tangents.bounds_cost] <= 0).all())
            if is_exact or not self._add_broken_planes(sizes):
                if not is_feasible:
                    break
                numbers, owners = np.array(sorted(self._added)).T
                slack = self._tangents.rows(siting, numbers, owners)[0] @ values
                exact = values.copy()
                exact[siting.bill[plants]], exact[siting.market] = bills, market
                planes = np.unique(numbers[slack < 1e-6]).tolist()
                weights = np.maximum(outcome.duals[self._cut_rows], 0)
                return Sized(cost, outcome.bound, exact, planes, weights / weights.sum())
        raise SolverError("The sizing of the plants does not settle.")

    def whole(self) -> Sized:
        """Choose trucks and segments of cost curves on the planes so far, then size for them."""
        relaxed = self.relaxed()
        integers = np.flatnonzero(self._program.integer)
        chosen = relaxed.values[self._free][integers]
        if np.isinf(relaxed.cost) or np.allclose(chosen, np.round(chosen), rtol=0, atol=1e-7):
            return relaxed
        best = self._infeasible()
        while True:
            outcome = solve(self._program, self._solver, Limits(gap=self._tolerance))
            if not outcome.has_solution:
                return best if np.isfinite(best.cost) else self._infeasible()
            rows, chosen = len(self._added), np.round(outcome.values[integers])
            self._session.set_bounds(integers, chosen, chosen)
            best = min(best, self.relaxed(), key=lambda sized: sized.cost)
            is_proved = relative_gap(best.cost, outcome.bound) <= 3 * self._tolerance
            if is_proved or len(self._added) == rows:
                return replace(best, bound=outcome.bound)

    def _infeasible(self) -> Sized:
        numbers = sorted({number for number, _ in self._added})
        return Sized(np.inf, np.inf, self._values, numbers, np.zeros(len(self._cut_rows)))

    def _add_broken_planes(self, sizes: Floats) -> bool:
        siting, plants = self._siting, self._plants
        numbers, heights = self._tangents.highest(plants, sizes)
        bills_eur = self._values[siting.bill[plants]] * siting.unit_eur
        allowed = np.column_stack([bills_eur, np.zeros(len(plants))])
        plant, cut = np.nonzero(heights > allowed + 1e-9 * (1 + np.abs(allowed)))
        return self._add(numbers[plant, cut], plants[plant])

    def _add(self, numbers: Indices, owners: Indices) -> bool:
        new = sorted(set(zip(numbers.tolist(), owners.tolist(), strict=True)) - self._added)
        if new:
            self._added.update(new)
            matrix, lower, upper = self._tangents.rows(self._siting, *np.array(new).T)
            self._session.add_rows(matrix[:, self._free], lower, upper)
            self._program = self._program.with_rows(matrix[:, self._free], lower, upper)
        return bool(new)


def plan_from(problem: Problem, siting: SitingProgram, values: Floats) -> Plan:
    """The plan in a whole-numbered solution of the siting model."""
    routes = siting.routes_in(problem, values)
    plants = np.unique(problem.routes["candidate"].to_numpy()[routes])
    sizes = tidy_sizes(problem, plants, routes, siting.sizes_in(values)[plants])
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
    return replace(plan, sizes=tidy_sizes(problem, plants, routes, plan.sizes))


def fit_minimum_output(problem: Problem, plan: Plan) -> Plan:
    """Enlarge plants without storage until each day's need fits into its hours at the minimum."""
    sizes, least_mw = plan.sizes.copy(), problem.least_mw(plan)
    most_mw = problem.candidates["max_drawn_mw"].to_numpy()[plan.plants]
    for at, operation in enumerate(problem.operations_of(plan.plants)):
        if least_mw[at] > 0 and not operation.store.any():
            power_mw = min(least_power_mw(operation.need @ sizes[at], least_mw[at]), most_mw[at])
            sizes[at, Size.POWER] = max(sizes[at, Size.POWER], power_mw)
    return replace(plan, sizes=sizes)


def _curve_cost_eur(problem: Problem, plan: Plan) -> float:
    return sum(curve.total_eur(problem.all_sizes(plan)) for curve in problem.costs.curves)


def tidy_sizes(problem: Problem, plants: Indices, routes: Indices, sizes: Floats) -> Floats:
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
    sizes, need_mwh = plan.sizes.copy(), plan.need_mwh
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
