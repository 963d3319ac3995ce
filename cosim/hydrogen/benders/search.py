"""Benders decomposition: the best plan under the market's cuts, and a bound that proves it.

1. The relaxed master problem gives the bound. Routes enter it by column generation.
2. A small integer problem, on the sites that the relaxation uses, gives a good plan.
3. Only if the gap is still open, the integer problem on every route that could close it.

The subproblems size each solution exactly, and the cuts that decide its sizes join the master.
"""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cosim.bids import Cut, Goal
from cosim.hydrogen.benders.cuts import CutPool
from cosim.hydrogen.benders.sizing import Sized, Sizing
from cosim.hydrogen.model.master import build_master
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.model.refusal import explain_no_plan
from cosim.solver.highs import FINDING, PROVING
from cosim.solver.outcome import Limits, Outcome, relative_gap
from cosim.solver.program import Flags, Floats, Indices
from cosim.solver.session import solve
from cosim.solver.sifting import SiftedProgram, lowest_in_group

logger = logging.getLogger(__name__)

# None of these bears on the proof. They were chosen by timing the benchmarks.
_MANY_ROUTES = 300_000  # from here on, a search takes far longer than a clearing
_MOST_BLENDS = 3  # of the market's cuts, before all are searched at once
_FIRST_ROUTES = {False: 12, True: 30}  # for each consumer, by whether there are many
_ROUTES_TO_USED_SITES = 8  # for each consumer, in step 2
_NODES_FOR_A_GOOD_PLAN = 50  # step 2 needs no proof
# Shares of the goal's gap:
_SIZING = 1 / 50  # what a sizing may leave, so that it hardly counts
_RELAXATION = 1 / 10  # what the relaxation's missing cuts may leave
_ROUGH = 10  # the error of the cuts below which further routes are worth trying
_UNPRICED = 1 / 6  # the last routes to enter a large problem take most of the time
_TO_SKIP_SEARCH, _TO_SKIP_STEP = 0.8, 0.5  # only a gap with room to spare ends the search early
_GOOD_PLAN, _MISLED = 1 / 2, 1 / 4  # step 2's gap, and the error of its cuts that repeats it
_CLOSING, _EXCLUDED = 0.9, 0.99  # step 3 aims inside the gap, so that rounding does not undo it
_NEARLY_PROVED = 3  # with a plan this near the bound, step 3 hardly looks for a better one
_REFUTED = 1 / 25  # a solution that is dearer than it seemed by this much gets cuts of its own


class Search:
    """One master problem and what has been learnt of it. Money is in the model's unit."""

    def __init__(
        self,
        problem: Problem,
        market_cuts: Sequence[Cut],
        pool: CutPool,
        plans: Sequence[Plan],
        goal: Goal,
        ruled_out: Sequence[Indices] = (),
    ) -> None:
        self._problem, self._pool, self._goal = problem, pool, goal
        self._market_cuts, self._plans, self._solver = market_cuts, plans, problem.scenario.solver
        self._ruled_out = ruled_out
        self.master = build_master(problem, market_cuts, plans, ruled_out)
        self._consumer = problem.routes["consumer"].to_numpy()
        self._candidate = problem.routes["candidate"].to_numpy()
        self._is_large = len(problem.routes) > _MANY_ROUTES
        self._program = self.master.program
        self.cuts: set[int] = set()
        """Those of the pool that the master problem has."""
        self._relaxation: SiftedProgram | None = None
        self.best: Sized | None = None
        self.bound = goal.known_bound_eur / self.master.unit_eur
        self._learn(pool.seeds)

    def run(self, start: Indices | None) -> Sized:
        """Search from the routes `start`, until the goal's gap is proved or its time is up."""
        if not self._problem.has_choice_of_route:
            self.bound = max(self.bound, self._try(np.argsort(self._consumer)).bound)
        else:
            if start is not None:
                self._try(start)
            if not self._is_done(_TO_SKIP_SEARCH) and not self._is_worth_clearing_first():
                if self._is_large and len(self._market_cuts) > 1:
                    self._search_at_blended_prices()
                if not (self._is_large and self._is_done()):
                    self._search()
        if self.best is None:
            rows, lacks_power = self.master.served_once, not self._pool.bounds_cost.all()
            raise explain_no_plan(self._problem, self._program, rows, may_lack_power=lacks_power)
        return self.best

    def _is_worth_clearing_first(self) -> bool:
        """In a large model, a search takes far longer than the market does to try new sizes."""
        if self.best is None or not self._is_large:
            return False
        return self.best.cost * self.master.unit_eur < self._goal.worth_clearing_eur

    def _search_at_blended_prices(self) -> None:
        """A mean of cuts is a cut, and a problem with one cut solves many times faster."""
        if self.best is None:
            return
        weights = [self.best.cut_weights]
        on_cost = [cut for cut in self._market_cuts if not cut.is_feasibility]
        on_load = [cut for cut in self._market_cuts if cut.is_feasibility]
        while len(weights) <= _MOST_BLENDS and not self._is_done():
            mean = np.mean(weights, axis=0)
            prices = np.tensordot(mean, [cut.prices for cut in on_cost], axes=1)
            blend = [Cut(prices, float(mean @ [cut.constant_eur for cut in on_cost])), *on_load]
            goal = Goal(self._goal.gap, deadline=self._goal.deadline)
            pool = CutPool(self._problem, blend)
            search = Search(self._problem, blend, pool, self._plans, goal, self._ruled_out)
            found = search.run(self.master.routes_in(self._problem, self.best.values))
            self.bound = max(self.bound, search.bound)
            weights.append(
                self._try(search.master.routes_in(self._problem, found.values)).cut_weights
            )

    def _search(self) -> None:
        relaxed = self._relax()
        if relaxed is None:
            self.bound = np.inf
            return
        outcome, reduced_cost = relaxed
        if not self._is_done(_TO_SKIP_STEP):
            self._find_good_plan(outcome.values)
        while not self._is_done() and self._close_gap(outcome.bound, reduced_cost):
            pass

    def _is_done(self, share: float = 1.0) -> bool:
        if self.best is None:
            return False
        is_proved = relative_gap(self.best.cost, self.bound) <= share * self._goal.gap
        return is_proved or self._goal.seconds_left() == 0

    def _relax(self) -> tuple[Outcome, Floats] | None:
        """The relaxation's solution and its routes' reduced costs; None if it is infeasible."""
        master = self.master
        start = lowest_in_group(
            self._program.cost[master.serve], self._consumer, _FIRST_ROUTES[self._is_large]
        )
        if self.best is not None:
            start |= self.best.values[master.serve] > 0.5
        self._relaxation = SiftedProgram(
            self._program, master.serve, self._consumer, master.served_if_built, start, self._solver
        )
        scale = abs(self._program.offset if self.best is None else self.best.cost)
        unpriced = scale * self._goal.gap * (_UNPRICED if self._is_large else _SIZING)
        # While the cuts are far off, the routes that would enter are the wrong ones.
        is_rough = self._pool.needs_solves
        while True:
            outcome = self._relaxation.solve(Limits(absolute_gap=np.inf if is_rough else unpriced))
            if not outcome.has_solution:
                return None
            self.bound = max(self.bound, outcome.bound)
            self._tell()
            sized = self._sizing(outcome.values).relaxed(expected=outcome.objective)
            logger.debug("Relaxation %.2f, sized %.2f", outcome.bound, sized.cost)
            error = relative_gap(sized.cost, outcome.objective)
            is_late = self._goal.seconds_left() == 0 and np.isfinite(sized.cost)
            if is_late or self._is_done(_TO_SKIP_STEP):
                break
            is_close = error <= _RELAXATION * self._goal.gap
            has_learnt = (is_rough or not is_close) and self._learn(sized.cuts)
            if not (is_rough or has_learnt):
                break
            is_rough = self._pool.needs_solves and has_learnt and error > _ROUGH * self._goal.gap
        reduced_cost = self._relaxation.reduced_cost[master.serve]
        self._relaxation = None
        self._learn(sized.cuts)
        return outcome, reduced_cost

    def _find_good_plan(self, relaxed: Floats) -> None:
        master = self.master
        is_used = relaxed[master.built] > 1e-6
        cost = np.where(is_used[self._candidate], self._program.cost[master.serve], np.inf)
        allowed = lowest_in_group(cost, self._consumer, _ROUTES_TO_USED_SITES) & np.isfinite(cost)
        allowed |= relaxed[master.serve] > 1e-6
        while True:
            limits = Limits(gap=_GOOD_PLAN * self._goal.gap, nodes=_NODES_FOR_A_GOOD_PLAN)
            outcome = self._solve_on(allowed, limits, **FINDING)
            if not outcome.has_solution:
                return
            cuts = len(self.cuts)
            sized = self._try_solution(outcome)
            was_misled = relative_gap(sized.cost, outcome.objective) > _MISLED * self._goal.gap
            if self._is_done(_TO_SKIP_STEP) or not was_misled or len(self.cuts) == cuts:
                return

    def _close_gap(self, relaxed_bound: float, reduced_cost: Floats) -> bool:
        """One integer solve; says whether another could get further."""
        # Using a route adds at least its reduced cost to the relaxation's bound.
        target = np.inf
        if self.best is not None:
            target = self.best.cost - _EXCLUDED * self._goal.gap * abs(self.best.cost)
        allowed = relaxed_bound + reduced_cost < target
        elsewhere = relaxed_bound + reduced_cost[~allowed].min(initial=np.inf)
        limits = Limits(
            gap=_CLOSING * self._goal.gap,
            first_solution=self.best is None,
            on_bounds=lambda _, bound: self._tell(bound=min(bound, elsewhere)),
        )
        is_nearly_proved = self._is_done(_NEARLY_PROVED)
        outcome = self._solve_on(allowed, limits, **(PROVING if is_nearly_proved else {}))
        self.bound = max(self.bound, min(outcome.bound, elsewhere))
        if not outcome.has_solution:
            return False
        cuts, best = len(self.cuts), self.best
        self._try_solution(outcome)
        return len(self.cuts) > cuts or self.best is not best

    def _solve_on(self, allowed: Flags, limits: Limits, **tuning: bool) -> Outcome:
        """Solve the integer model with these routes and those of the best plan."""
        master = self.master
        if self.best is not None:
            allowed = allowed | (self.best.values[master.serve] > 0.5)
        is_idle = ~self._problem.with_kin(
            np.bincount(self._candidate, allowed, len(master.built)) > 0
        )
        free = master.columns_without(is_idle, master.serve[~allowed])
        values = np.zeros(len(self._program.cost))
        start = None if self.best is None else self.best.values[free]
        program = self._program.restricted(free, values)
        timed = replace(limits, seconds=self._goal.seconds_left())
        outcome = solve(program, self._solver, timed, start, **tuning)
        if outcome.status == "empty" and self.best is None:  # a late plan is better than none
            outcome = solve(program, self._solver, replace(limits, first_solution=True))
        if outcome.has_solution:
            values[free] = outcome.values
        return replace(outcome, values=values)

    def _try_solution(self, outcome: Outcome) -> Sized:
        routes = self.master.routes_in(self._problem, outcome.values)
        sized = self._try(routes)
        if relative_gap(sized.cost, outcome.objective) > _REFUTED * self._goal.gap:
            # The cuts at the best sizes need not refute a solution on another segment of a curve.
            plants = np.unique(self._candidate[routes])
            sizes = self.master.sizes_in(outcome.values)[plants]
            self._pool.explore(plants, sizes)
            numbers = self._pool.highest(plants, sizes)[0]
            self._learn(numbers[numbers >= 0].tolist())
        return sized

    def _try(self, routes: Indices) -> Sized:
        sized = self._sizing(self.master.choosing(self._problem, routes)).whole()
        self._learn(sized.cuts)
        logger.debug("Plan %.2f, bound %.2f", sized.cost, self.bound)
        best = self.best
        if sized.cost < (np.inf if best is None else best.cost - 1e-9 * abs(best.cost)):
            self.best = sized
        self._tell()
        return sized

    def _sizing(self, assignment: Floats) -> Sizing:
        return Sizing(self._problem, self.master, self._pool, assignment, _SIZING * self._goal.gap)

    def _learn(self, cuts: Sequence[int]) -> bool:
        """Give every candidate these cuts; says whether any was new."""
        new = sorted(set(cuts) - self.cuts)
        if new:
            self.cuts.update(new)
            pairs = self._pool.pairs(new, np.arange(len(self.master.built)))
            rows = self._pool.rows(self.master, *pairs)
            self._program = self._program.with_rows(*rows)
            if self._relaxation is not None:
                self._relaxation.add_rows(*rows)
        return bool(new)

    def _tell(self, bound: float = -np.inf) -> None:
        """Pass on the best cost and bound so far; a running solve may know a better bound."""
        if self._goal.on_bounds is not None:
            cost = np.inf if self.best is None else self.best.cost
            bound = max(bound, self.bound)
            self._goal.on_bounds(cost * self.master.unit_eur, bound * self.master.unit_eur)
