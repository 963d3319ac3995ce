"""The search for the best plan under given cuts, and for a bound that proves it.

1. The relaxed siting model gives the bound. Routes enter only when their reduced cost asks for it.
2. A small integer model, on the sites that the relaxation uses, gives a good plan.
3. Only if the gap is still open, the integer model on every route that could close it.

Each solution is sized exactly, and the planes that decide its sizes go back into the siting model.
"""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cosim.bids import Cut, Goal
from cosim.hydrogen.benders.cuts import Tangents
from cosim.hydrogen.benders.sizing import Sized, size_plants
from cosim.hydrogen.model.master import build_siting
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.model.refusal import explain_no_plan
from cosim.solver.outcome import Limits, Outcome, relative_gap
from cosim.solver.program import Flags, Floats, Indices
from cosim.solver.session import solve
from cosim.solver.sifting import SiftedProgram, lowest_in_group

logger = logging.getLogger(__name__)

_MANY_ROUTES = 300_000
_MOST_BLENDS = 3
_FIRST_ROUTES = {False: 12, True: 30}  # for each consumer, by whether there are many
_ROUTES_TO_USED_SITES = 8
_NODES_FOR_A_GOOD_PLAN = 50


class Search:
    """One siting model and what has been learnt of it. Money is in the model's unit."""

    def __init__(
        self,
        problem: Problem,
        cuts: Sequence[Cut],
        tangents: Tangents,
        plans: Sequence[Plan],
        goal: Goal,
        ruled_out: Sequence[Indices] = (),
    ) -> None:
        self._problem, self._tangents, self._goal = problem, tangents, goal
        self._cuts, self._plans, self._solver = cuts, plans, problem.scenario.solver
        self._ruled_out = ruled_out
        self.siting = build_siting(problem, cuts, plans, ruled_out)
        self._consumer = problem.routes["consumer"].to_numpy()
        self._candidate = problem.routes["candidate"].to_numpy()
        self._is_large = len(problem.routes) > _MANY_ROUTES
        self._tolerance = goal.gap / 50
        self._program = self.siting.program
        self._planes: set[int] = set()
        self._relaxation: SiftedProgram | None = None
        self.best: Sized | None = None
        self.bound = goal.known_bound_eur / self.siting.unit_eur
        self._bound_elsewhere = np.inf  # of the branches other than the one being searched
        self._learn(tangents.seeds)

    def run(self, start: Indices | None) -> Sized:
        """Search from the routes `start`, until the goal's gap is proved or its time is up."""
        if not self._problem.has_choice_of_route:
            self.bound = max(self.bound, self._try(np.argsort(self._consumer)).bound)
        else:
            if start is not None:
                self._try(start)
            if not self._is_done(margin=0.8) and not self._is_worth_clearing_first():
                if self._is_large and len(self._cuts) > 1:
                    self._search_at_blended_prices()
                if not (self._is_large and self._is_done()):
                    self._search_each_branch()
        if self.best is None:
            raise explain_no_plan(
                self._problem,
                self._program,
                self.siting.served_once,
                may_lack_power=not self._tangents.bounds_cost.all(),
            )
        return self.best

    def _is_worth_clearing_first(self) -> bool:
        """In a large model, a search takes far longer than the market does to try new sizes."""
        if self.best is None or not self._is_large:
            return False
        return self.best.cost * self.siting.unit_eur < self._goal.worth_clearing_eur

    def _search_at_blended_prices(self) -> None:
        """A mean of cuts is a cut, and a model with one cut solves many times faster."""
        if self.best is None:
            return
        weights = [self.best.cut_weights]
        on_cost = [cut for cut in self._cuts if not cut.is_feasibility]
        on_load = [cut for cut in self._cuts if cut.is_feasibility]
        while len(weights) <= _MOST_BLENDS and not self._is_done():
            mean = np.mean(weights, axis=0)
            prices = np.tensordot(mean, [cut.prices for cut in on_cost], axes=1)
            blend = [Cut(prices, float(mean @ [cut.constant_eur for cut in on_cost])), *on_load]
            goal = Goal(self._goal.gap, deadline=self._goal.deadline)
            tangents = Tangents(self._problem, blend)
            search = Search(self._problem, blend, tangents, self._plans, goal, self._ruled_out)
            found = search.run(self.siting.routes_in(self._problem, self.best.values))
            self.bound = max(self.bound, search.bound)
            weights.append(
                self._try(search.siting.routes_in(self._problem, found.values)).cut_weights
            )

    def _search_each_branch(self) -> None:
        whole, known = self.siting, self.bound
        bounds: list[float] = []
        for excluded in whole.exclusions or [np.empty(0, dtype=np.intp)]:
            upper = whole.program.upper.copy()
            upper[excluded] = 0
            self.siting = replace(whole, program=replace(whole.program, upper=upper))
            self._program, self.bound = replace(self._program, upper=upper), known
            is_last = len(bounds) + 1 >= len(whole.exclusions)
            self._bound_elsewhere = min(bounds, default=np.inf) if is_last else known
            self._search()
            bounds.append(self.bound)
        self.siting, self.bound = whole, min(bounds)
        self._program = replace(self._program, upper=whole.program.upper)

    def _search(self) -> None:
        relaxed = self._relax()
        if relaxed is None:
            self.bound = np.inf
            return
        outcome, reduced_cost = relaxed
        if not self._is_done(margin=0.5):
            self._find_good_plan(outcome.values, reduced_cost)
        while not self._is_done() and self._close_gap(outcome.bound, reduced_cost):
            pass

    def _is_done(self, margin: float = 1.0) -> bool:
        if self.best is None:
            return False
        is_proved = relative_gap(self.best.cost, self.bound) <= margin * self._goal.gap
        return is_proved or self._goal.seconds_left() == 0

    def _relax(self) -> tuple[Outcome, Floats] | None:
        """The relaxation's solution and its routes' reduced costs; None if it is infeasible."""
        siting = self.siting
        start = lowest_in_group(
            self._program.cost[siting.serve], self._consumer, _FIRST_ROUTES[self._is_large]
        )
        if self.best is not None:
            start |= self.best.values[siting.serve] > 0.5
        self._relaxation = SiftedProgram(
            self._program, siting.serve, self._consumer, siting.served_if_built, start, self._solver
        )
        # The last routes to enter a large model cost most of the time and add next to nothing.
        scale = abs(self._program.offset if self.best is None else self.best.cost)
        unpriced = scale * (self._goal.gap / 6 if self._is_large else self._tolerance)
        while True:
            outcome = self._relaxation.solve(Limits(absolute_gap=unpriced))
            if not outcome.has_solution:
                return None
            self.bound = max(self.bound, outcome.bound)
            self._tell()
            sized = self._size(outcome.values, relaxed=True)
            logger.debug(
                "Relaxation %.2f, sized %.2f, %d planes, %d routes",
                outcome.bound,
                sized.cost,
                len(self._planes),
                self._relaxation.is_in.sum(),
            )
            is_exact = relative_gap(sized.cost, outcome.objective) <= 5 * self._tolerance
            is_late = self._goal.seconds_left() == 0 and np.isfinite(sized.cost)
            if is_exact or is_late or self._is_done(margin=0.5) or not self._learn(sized.planes):
                reduced_cost = self._relaxation.reduced_cost[siting.serve]
                self._relaxation = None
                self._learn(sized.planes)
                return outcome, reduced_cost

    def _find_good_plan(self, relaxed: Floats, reduced_cost: Floats) -> None:
        siting = self.siting
        is_used = relaxed[siting.built] > 1e-6
        cost = np.where(is_used[self._candidate], self._program.cost[siting.serve], np.inf)
        allowed = lowest_in_group(cost, self._consumer, _ROUTES_TO_USED_SITES) & np.isfinite(cost)
        allowed |= relaxed[siting.serve] > 1e-6
        while True:
            limits = Limits(gap=self._goal.gap / 2, nodes=_NODES_FOR_A_GOOD_PLAN)
            outcome = self._solve_on(allowed, limits)
            if not outcome.has_solution:
                return
            planes = len(self._planes)
            sized = self._try_solution(outcome)
            was_misled = relative_gap(sized.cost, outcome.objective) > self._goal.gap / 4
            if self._is_done(margin=0.5) or not was_misled or len(self._planes) == planes:
                return

    def _close_gap(self, relaxed_bound: float, reduced_cost: Floats) -> bool:
        """One integer solve; says whether another could get further."""
        # Using a route adds at least its reduced cost to the relaxation's bound.
        target = np.inf
        if self.best is not None:
            target = self.best.cost - 0.99 * self._goal.gap * abs(self.best.cost)
        allowed = relaxed_bound + reduced_cost < target
        elsewhere = relaxed_bound + reduced_cost[~allowed].min(initial=np.inf)
        limits = Limits(
            gap=0.9 * self._goal.gap,
            first_solution=self.best is None,
            on_bounds=lambda _, bound: self._tell(bound=min(bound, elsewhere)),
        )
        outcome = self._solve_on(allowed, limits)
        self.bound = max(self.bound, min(outcome.bound, elsewhere))
        if not outcome.has_solution:
            return False
        planes, best = len(self._planes), self.best
        self._try_solution(outcome)
        return len(self._planes) > planes or self.best is not best

    def _solve_on(self, allowed: Flags, limits: Limits) -> Outcome:
        """Solve the integer model with these routes and those of the best plan."""
        siting = self.siting
        if self.best is not None:
            allowed = allowed | (self.best.values[siting.serve] > 0.5)
        is_idle = np.bincount(self._candidate, allowed, len(siting.built)) == 0
        free = siting.columns_without(is_idle, siting.serve[~allowed])
        values = np.zeros(len(self._program.cost))
        start = None if self.best is None else self.best.values[free]
        program = self._program.restricted(free, values)
        outcome = solve(
            program, self._solver, replace(limits, seconds=self._goal.seconds_left()), start
        )
        if outcome.status == "empty" and self.best is None:  # a late plan is better than none
            outcome = solve(program, self._solver, replace(limits, first_solution=True))
        if outcome.has_solution:
            values[free] = outcome.values
        return replace(outcome, values=values)

    def _try_solution(self, outcome: Outcome) -> Sized:
        routes = self.siting.routes_in(self._problem, outcome.values)
        sized = self._try(routes)
        if relative_gap(sized.cost, outcome.objective) > 2 * self._tolerance:
            # The planes at the best sizes need not refute a solution on another segment of a curve.
            plants = np.unique(self._candidate[routes])
            sizes = self.siting.sizes_in(outcome.values)[plants]
            self._tangents.explore(plants, sizes)
            numbers = self._tangents.highest(plants, sizes)[0]
            self._learn(numbers[numbers >= 0].tolist())
        return sized

    def _try(self, routes: Indices) -> Sized:
        sized = self._size(self.siting.choosing(self._problem, routes))
        self._learn(sized.planes)
        logger.debug("Plan %.2f, bound %.2f", sized.cost, self.bound)
        if sized.cost < (
            np.inf if self.best is None else self.best.cost - 1e-9 * abs(self.best.cost)
        ):
            self.best = sized
        self._tell()
        return sized

    def _size(self, values: Floats, relaxed: bool = False) -> Sized:
        problem, siting = self._problem, self.siting
        return size_plants(
            problem, siting, self._tangents, values, self._tolerance, relaxed=relaxed
        )

    def _learn(self, planes: Sequence[int]) -> bool:
        """Give every candidate these planes; says whether any was new."""
        new = sorted(set(planes) - self._planes)
        if new:
            self._planes.update(new)
            pairs = self._tangents.pairs(new, np.arange(len(self.siting.built)))
            rows = self._tangents.rows(self.siting, *pairs)
            self._program = self._program.with_rows(*rows)
            if self._relaxation is not None:
                self._relaxation.add_rows(*rows)
        return bool(new)

    def _tell(self, bound: float = -np.inf) -> None:
        """Pass on the best cost and bound so far; a running solve may know a better bound."""
        if self._goal.on_bounds is not None:
            cost = np.inf if self.best is None else self.best.cost
            bound = min(max(bound, self.bound), self._bound_elsewhere)
            self._goal.on_bounds(cost * self.siting.unit_eur, bound * self.siting.unit_eur)
