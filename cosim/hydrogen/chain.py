"""The hydrogen chain as the controller sees it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cosim.bids import (
    Bid,
    Clearing,
    Cut,
    Goal,
    LoadProgram,
    Proposal,
    Response,
    ShortageError,
    SizingMarket,
)
from cosim.errors import InputError, SolverError
from cosim.hydrogen.benders.cuts import CutPool
from cosim.hydrogen.benders.repair import Operability, commit_each_plant, with_hours_on
from cosim.hydrogen.benders.search import Search
from cosim.hydrogen.benders.subproblem import subproblem_of
from cosim.hydrogen.equilibrium import settling
from cosim.hydrogen.equilibrium.offers import plant_bids
from cosim.hydrogen.equilibrium.response import best_response
from cosim.hydrogen.model import joint
from cosim.hydrogen.model.accounts import own_costs_eur
from cosim.hydrogen.model.master_equations import has_charges_in_subproblem
from cosim.hydrogen.model.minimum_output import is_too_low, respect_minimum
from cosim.hydrogen.model.plans import fit_minimum_output, plan_from
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import Size
from cosim.solver.outcome import relative_gap
from cosim.solver.program import Floats, Indices

_EXACT_ENOUGH = 0.01  # of the gap: so small an error of the segments is not worth a new search


class HydrogenChain:
    """No call changes the answer to a later one, so that a resumed run repeats exactly."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._operability = Operability(problem)

    def propose(self, cuts: Sequence[Cut], start: Plan | None, goal: Goal) -> Proposal[Plan]:
        """The plan that is cheapest under the cuts, and a bound on the cost of every plan."""
        problem, pool = self.problem, CutPool(self.problem, cuts)
        plans = [] if start is None else [start]
        if start is not None:
            pool.revisit(start.tried)
        best, best_eur = start, np.inf
        ruled_out: list[Indices] = []
        while True:
            search = Search(problem, cuts, pool, plans, goal, ruled_out)
            sized = search.run(None if best is None else best.routes)
            unit_eur = search.master.unit_eur
            goal = replace(goal, known_bound_eur=search.bound * unit_eur)
            plan = plan_from(problem, search.master, sized.values)
            if impossible := self._operability.impossible_duties(plan):
                ruled_out += impossible
                continue
            is_repeat = any(_is_alike(plan, earlier) for earlier in plans)
            plans.append(plan)
            # The model's segments understate a cost curve except at the sizes of earlier plans.
            modelled_eur = (sized.cost - sized.values[search.master.market[0]]) * unit_eur
            charged_mwh = (
                problem.days * plan.need_mwh * ~has_charges_in_subproblem(problem)[plan.plants]
            )
            error_eur = sum(own_costs_eur(problem, plan, charged_mwh).values()) - modelled_eur
            cost_eur = sized.cost * unit_eur + error_eur
            if best is None or cost_eur < best_eur:
                best, best_eur = plan, cost_eur
            is_exact = error_eur <= _EXACT_ENOUGH * goal.gap * abs(cost_eur)
            is_proved = relative_gap(best_eur, goal.known_bound_eur) <= goal.gap
            if is_exact or is_proved or is_repeat or goal.seconds_left() == 0:
                best = fit_minimum_output(problem, replace(best, is_on=None))
                best = replace(best, tried=pool.sizes_behind(search.cuts))
                return Proposal(best, best_eur, goal.known_bound_eur)

    def refine(self, cuts: Sequence[Cut], plan: Plan, goal: Goal) -> Proposal[Plan] | None:
        """The best caverns and conversion units for the plan's routes.

        Their economies of scale can give the same routes several equilibria. None where there is
        no such choice, or the problem is too long to try them all.
        """
        problem = self.problem
        if not (problem.scenario.hydrogen.storage.enabled and problem.is_short):
            return None
        narrow, routes, plants = problem.like_routes_of(plan)
        if all(curve.kinks is not None for curve in narrow.costs.curves):
            return None
        start = Plan(routes.searchsorted(plan.routes), plants.searchsorted(plan.plants), plan.sizes)
        try:
            found = HydrogenChain(narrow).propose(cuts, start, goal)
        except InputError:  # the plan meets a limit of the market so exactly that rounding fails it
            return None
        plan = Plan(routes[found.plan.routes], plants[found.plan.plants], found.plan.sizes)
        return Proposal(plan, found.cost_eur, bound_eur=-np.inf)

    def solve_jointly(
        self, market: LoadProgram, baseline_eur: float, plans: Sequence[Plan], goal: Goal
    ) -> Proposal[Plan]:
        """The plan with the least added system cost, from one problem with the market in it."""
        problem = self.problem
        ruled_out: list[Indices] = []
        while True:
            plan, bound_eur = joint.solve_jointly(
                problem, market, baseline_eur, plans, goal, ruled_out
            )
            impossible = self._operability.impossible_duties(plan)
            if not impossible:
                return Proposal(fit_minimum_output(problem, plan), bound_eur, bound_eur)
            ruled_out += impossible

    def settle(self, plan: Plan, market: SizingMarket) -> tuple[Plan, Clearing]:
        """The plan with the best sizes for its routes, and the prices that pay for them.

        Minimum outputs are left to `repair`.
        """
        settled, clearing = settling.settle(self.problem, replace(plan, is_on=None), market)
        if self.is_operable(settled, clearing.schedule_mw):
            return with_hours_on(self.problem, settled, clearing.schedule_mw), clearing
        return replace(settled, is_on=plan.is_on), clearing

    def repair(
        self, plan: Plan, clearing: Clearing, market: SizingMarket, baseline_eur: float, goal: Goal
    ) -> tuple[Plan, Clearing]:
        """A settled plan, given hours on that respect the minimum outputs and settled for them."""
        problem, routes = self.problem, plan.routes
        if plan.is_on is None and joint.is_small(problem):
            plan = joint.commit_jointly(problem, market.joint_part(), baseline_eur, plan, goal)
        elif plan.is_on is None:
            plan = commit_each_plant(problem, plan, clearing)
        if not np.array_equal(plan.routes, routes):
            clearing = self.settle(plan, market)[1]
        try:
            return settling.settle(problem, plan, market, near=clearing)
        except ShortageError as shortage:
            raise SolverError(
                f"No hours were found that keep to the minimum outputs. {shortage} Other hours may "
                "do, so this is no proof that there are none."
            ) from shortage

    def solve_exactly(
        self, market: SizingMarket, baseline_eur: float, plans: Sequence[Plan], goal: Goal
    ) -> Proposal[Plan] | None:
        """A plan whose bound counts the minimum outputs; None if there are none, or too many."""
        if not (self.problem.has_minimum_output and joint.is_small(self.problem)):
            return None
        plan, bound_eur = joint.solve_with_switches(
            self.problem, market.joint_part(), baseline_eur, plans, goal
        )
        return Proposal(plan, bound_eur, bound_eur)

    def respond(self, plan: Plan, clearing: Clearing) -> Response[Plan]:
        """What the plants would do at the clearing's prices, on their routes and hours on."""
        plan = with_hours_on(self.problem, plan, clearing.schedule_mw)
        return best_response(self.problem, plan, clearing)

    def bids(self, plan: Plan) -> list[Bid]:
        """A bid for each plant."""
        return plant_bids(self.problem, plan)

    def is_operable(self, plan: Plan, schedule_mw: Floats) -> bool:
        """Whether the schedule respects the minimum outputs."""
        return not is_too_low(schedule_mw, self.problem.least_mw(plan)).any()

    def operate(self, plan: Plan, prices: Floats) -> Floats:
        """The cheapest schedule at given prices, in MW by hour and plant, with no minimum."""
        problem, solver = self.problem, self.problem.scenario.solver
        operations = problem.operations_of(plan.plants)
        subproblems = {
            operation: subproblem_of(
                operation, prices[:, problem.zones.index(operation.zone)], solver
            )
            for operation in operations
        }
        pairs = zip(operations, plan.sizes, strict=True)
        return np.column_stack([subproblems[one].schedule_mw(size) for one, size in pairs])

    def make_operable(self, plan: Plan, schedule_mw: Floats, prices: Floats) -> Floats | None:
        """The schedule changed to respect minimum outputs; None if it needs no change."""
        if self.is_operable(plan, schedule_mw):
            return None
        operable, bids, least_mw = schedule_mw.copy(), self.bids(plan), self.problem.least_mw(plan)
        for at in np.flatnonzero(is_too_low(schedule_mw, least_mw).any(axis=0)):
            zone_prices = prices[:, self.problem.zones.index(bids[at].zone)]
            solver = self.problem.scenario.solver
            load_mw = respect_minimum(
                bids[at], schedule_mw[:, at], least_mw[at], zone_prices, solver
            )
            if load_mw is None:
                raise self._cannot_respect_minimum(plan.plants[at])
            operable[:, at] = load_mw
        return operable

    def own_cost_eur(self, plan: Plan, schedule_mw: Floats) -> float:
        """Every cost but the power bought on the market."""
        return sum(own_costs_eur(self.problem, plan, schedule_mw.sum(axis=0)).values())

    def blend(self, plans: Sequence[Plan]) -> tuple[Plan, list[int]]:
        """The mean of the plans that share the last one's routes, and their positions."""
        last = plans[-1]
        alike = [at for at, plan in enumerate(plans) if _can_blend(plan, last)]
        if self.problem.has_minimum_output:  # a mean of two schedules can fall below the minimum
            alike = alike[-1:]
        return replace(last, sizes=np.mean([plans[at].sizes for at in alike], axis=0)), alike

    def _cannot_respect_minimum(self, plant: int) -> InputError:
        place, role = self.problem.candidates.loc[plant, ["place", "role"]]
        return InputError(
            f"No schedule was found in which the plant at '{place}' makes what is needed and never "
            f"runs below hydrogen.{role}.min_output_mw. Lower that, or raise max_mw."
        )


def _is_alike(plan: Plan, other: Plan) -> bool:
    """Whether the cost curves' segments are the same with both plans as with one."""
    return np.array_equal(plan.routes, other.routes) and np.allclose(plan.sizes, other.sizes, 1e-7)


def _can_blend(plan: Plan, other: Plan) -> bool:
    """A cavern has a least size, so the mean of a plan with one and a plan without is no plan."""
    return np.array_equal(plan.routes, other.routes) and np.array_equal(
        plan.sizes[:, Size.CAVERN] > 0, other.sizes[:, Size.CAVERN] > 0
    )
