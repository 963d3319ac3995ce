"""The best sizes for a given assignment, found by adding cuts until the power costs are exact."""

from dataclasses import dataclass, replace

import numpy as np

from cosim.errors import SolverError
from cosim.hydrogen.benders.cuts import CutPool
from cosim.hydrogen.model.master import MasterProblem
from cosim.hydrogen.model.problem import Problem
from cosim.solver.outcome import Limits, relative_gap
from cosim.solver.program import Floats, Indices
from cosim.solver.session import open_session, solve

_MOST_STEPS = 2000  # a guard against an endless loop, far above what a sizing takes
_OF_THE_SURPRISE = 0.1  # the error that a rough sizing may leave
_REFUTES = 50  # times the tolerance: a surprise that sends the search back to its master problem
_TOLERANCES_SPENT = 3  # by the integer solve, the sizing, and the cuts that both lack


@dataclass(frozen=True, eq=False)
class Sized:
    """In the master problem's unit of money. Both are infinite if the assignment cannot work."""

    cost: float
    bound: float
    """No sizes for this assignment cost less."""
    values: Floats
    cuts: list[int]
    """The cuts that decide the result, and so are worth giving to the master problem."""
    cut_weights: Floats
    """How much each optimality cut of the market decides the result; they sum to 1."""


class Sizing:
    """The master problem with the assignment fixed and the idle candidates left out.

    `assignment` holds the values of `serve` and `built`, which may be fractions for `relaxed`.
    """

    def __init__(
        self,
        problem: Problem,
        master: MasterProblem,
        pool: CutPool,
        assignment: Floats,
        tolerance: float,
    ) -> None:
        self._master, self._pool, self._tolerance = master, pool, tolerance
        self._solver = problem.scenario.solver
        need_mwh = assignment[master.serve] * problem.routes["need_mwh"].to_numpy()
        serves = np.bincount(problem.routes["candidate"], need_mwh, len(master.built)) > 1e-6
        in_use = problem.with_kin(serves)  # whether these stand is left to be chosen
        self._plants = np.flatnonzero(in_use)
        self._values = np.zeros_like(assignment)
        decided = np.concatenate([master.serve, master.built[serves]])
        self._values[decided] = assignment[decided]
        self._free = master.columns_without(~in_use, decided)
        self._program = master.program.restricted(self._free, self._values)
        self._session = open_session(self._program.relaxed(), self._solver)
        market = np.searchsorted(self._free, master.market)
        self._cut_rows = self._program.matrix[:, market].nonzero()[0]
        self._added: set[tuple[int, int]] = set()
        self._add(*pool.pairs(pool.seeds, self._plants))

    def relaxed(self, expected: float = np.inf) -> Sized:
        """Solve the linear program, adding cuts until its power costs are exact.

        If it costs far more than the master problem `expected`, rough cuts are enough to refute it.
        Where the pool's cuts do that with no further solve, the cost is left unknown, as infinite.
        """
        master, plants, values = self._master, self._plants, self._values
        known_cuts = len(self._pool)
        for _ in range(_MOST_STEPS):
            outcome = self._session.solve(Limits(), None)
            if not outcome.has_solution:
                return self._infeasible()
            values[self._free] = outcome.values
            sizes = master.sizes_in(values)[plants]
            if self._add_violated_cuts(sizes):
                continue
            surprise = relative_gap(outcome.objective, expected) if self._pool.needs_solves else 0.0
            tolerance = max(self._tolerance, _OF_THE_SURPRISE * surprise)
            if surprise > _REFUTES * self._tolerance and len(self._pool) == known_cuts:
                return Sized(np.inf, outcome.bound, values, self._binding_cuts(), np.empty(0))
            is_far_off = self._is_far_off(outcome.objective, sizes, tolerance)
            if is_far_off and self._add_violated_cuts(sizes):
                continue
            is_feasible = self._pool.explore(plants, sizes)
            power_costs, by_cut = self._known_costs(sizes)
            market = by_cut[self._pool.bounds_cost].max()
            cost = outcome.objective + market - values[master.market[0]]
            is_exact = is_feasible and relative_gap(cost, outcome.objective) <= tolerance
            is_exact &= bool((by_cut[~self._pool.bounds_cost] <= 0).all())
            if is_exact or not self._add_violated_cuts(sizes):
                if not is_feasible:
                    break
                exact = values.copy()
                exact[master.power_cost[plants]], exact[master.market] = power_costs, market
                cuts = self._binding_cuts()
                weights = np.maximum(outcome.duals[self._cut_rows], 0)
                return Sized(cost, outcome.bound, exact, cuts, weights / weights.sum())
        raise SolverError("The sizing of the plants does not settle.")

    def _binding_cuts(self) -> list[int]:
        numbers, owners = np.array(sorted(self._added)).T
        slack = self._pool.rows(self._master, numbers, owners)[0] @ self._values
        return list(map(int, np.unique(numbers[slack < 1e-6])))

    def _is_far_off(self, modelled: float, sizes: Floats, tolerance: float) -> bool:
        """Judged by a few plants. Their cuts hold for the others too, and spare those a solve."""
        sample = self._pool.largest_that_need_a_solve(self._plants, sizes)
        if not len(sample):
            return False
        if not self._pool.explore(self._plants[sample], sizes[sample]):
            return True
        market = self._known_costs(sizes)[1][self._pool.bounds_cost].max()
        cost = modelled + market - self._values[self._master.market[0]]
        return relative_gap(cost, modelled) > tolerance

    def _known_costs(self, sizes: Floats) -> tuple[Floats, Floats]:
        """By the cuts so far: the power costs by plant and cut of the market, and their sums."""
        unit_eur = self._master.unit_eur
        power_costs = self._pool.highest(self._plants, sizes)[1][:, :-1] / unit_eur
        return power_costs, self._pool.constants_eur / unit_eur + power_costs.sum(axis=0)

    def whole(self) -> Sized:
        """Choose trucks and segments of cost curves on the cuts so far, then size for them."""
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
            is_proved = (
                relative_gap(best.cost, outcome.bound) <= _TOLERANCES_SPENT * self._tolerance
            )
            if is_proved or len(self._added) == rows:
                return replace(best, bound=outcome.bound)

    def _infeasible(self) -> Sized:
        numbers = sorted({number for number, _ in self._added})
        return Sized(np.inf, np.inf, self._values, numbers, np.zeros(len(self._cut_rows)))

    def _add_violated_cuts(self, sizes: Floats) -> bool:
        master, plants = self._master, self._plants
        numbers, heights = self._pool.highest(plants, sizes)
        power_eur = self._values[master.power_cost[plants]] * master.unit_eur
        allowed = np.column_stack([power_eur, np.zeros(len(plants))])
        plant, cut = np.nonzero(heights > allowed + 1e-9 * (1 + np.abs(allowed)))
        return self._add(numbers[plant, cut], plants[plant])

    def _add(self, numbers: Indices, owners: Indices) -> bool:
        new = sorted(set(zip(numbers.tolist(), owners.tolist(), strict=True)) - self._added)
        if new:
            self._added.update(new)
            matrix, lower, upper = self._pool.rows(self._master, *np.array(new).T)
            self._session.add_rows(matrix[:, self._free], lower, upper)
            self._program = self._program.with_rows(matrix[:, self._free], lower, upper)
        return bool(new)
