"""The hydrogen chain as the controller sees it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cosim.bids import Bid, Cut, Goal, LoadProgram, Proposal
from cosim.errors import InputError
from cosim.hydrogen.accounts import own_costs_eur
from cosim.hydrogen.bills import Bill, with_spare
from cosim.hydrogen.joint import solve_jointly
from cosim.hydrogen.minimum_output import least_power_mw, respect_minimum
from cosim.hydrogen.problem import Plan, Problem
from cosim.hydrogen.search import Search
from cosim.hydrogen.sizes import NEEDS, Size
from cosim.hydrogen.sizing import plan_from
from cosim.hydrogen.tangents import Tangents
from cosim.solver.outcome import relative_gap
from cosim.solver.program import Floats


class HydrogenChain:
    """Keeps nothing from one call to the next, so that a resumed run repeats exactly."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._least_mw = problem.candidates["min_running_mw"].to_numpy()

    def propose(self, cuts: Sequence[Cut], start: Plan | None, goal: Goal) -> Proposal[Plan]:
        """The plan that is cheapest under the cuts, and a bound on the cost of every plan."""
        problem, tangents = self.problem, Tangents(self.problem, cuts)
        plans = [] if start is None else [start]
        best, best_eur = start, np.inf
        while True:
            search = Search(problem, cuts, tangents, plans, goal)
            sized = search.run(None if best is None else best.routes)
            unit_eur = search.siting.unit_eur
            goal = replace(goal, known_bound_eur=search.bound * unit_eur)
            plan = plan_from(problem, search.siting, sized.values)
            is_repeat = any(_is_alike(plan, earlier) for earlier in plans)
            plans.append(plan)
            # The model's segments understate a cost curve except at the sizes of earlier plans.
            modelled_eur = (sized.cost - sized.values[search.siting.market[0]]) * unit_eur
            need_mwh = problem.days * plan.sizes[:, NEEDS].sum(axis=1)
            error_eur = sum(own_costs_eur(problem, plan, need_mwh).values()) - modelled_eur
            cost_eur = sized.cost * unit_eur + error_eur
            if best is None or cost_eur < best_eur:
                best, best_eur = plan, cost_eur
            is_exact = error_eur <= goal.gap / 100 * abs(cost_eur)
            is_proved = relative_gap(best_eur, goal.known_bound_eur) <= goal.gap
            if is_exact or is_proved or is_repeat or goal.seconds_left() == 0:
                return Proposal(self._fit_minimum_output(best), best_eur, goal.known_bound_eur)

    def solve_jointly(
        self, market: LoadProgram, alone_eur: float, plans: Sequence[Plan], goal: Goal
    ) -> Proposal[Plan]:
        """The plan with the least added system cost, from one problem with the market in it."""
        plan, bound_eur = solve_jointly(self.problem, market, alone_eur, plans, goal)
        return Proposal(self._fit_minimum_output(plan), bound_eur, bound_eur)

    def bids(self, plan: Plan) -> list[Bid]:
        """A bid for each plant."""
        operations = self.problem.operations_of(plan.plants)
        return [
            operation.bid(size if operation.is_daily else with_spare(with_spare(size)))
            for operation, size in zip(operations, plan.sizes, strict=True)
        ]

    def operate(self, plan: Plan, prices: Floats) -> Floats:
        """The cheapest schedule at given prices, in MW by hour and plant."""
        problem, solver = self.problem, self.problem.scenario.solver
        operations = problem.operations_of(plan.plants)
        bills = {
            operation: Bill(operation, prices[:, problem.zones.index(operation.zone)], solver)
            for operation in operations
        }
        pairs = zip(operations, plan.sizes, strict=True)
        return np.column_stack([bills[operation].schedule_mw(size) for operation, size in pairs])

    def make_operable(self, plan: Plan, schedule_mw: Floats, prices: Floats) -> Floats | None:
        """The schedule changed to respect minimum outputs; None if it needs no change."""
        least_mw = self._least_mw[plan.plants]
        is_too_low = (schedule_mw > 1e-7) & (schedule_mw < least_mw - 1e-7)
        if not is_too_low.any():
            return None
        operable, bids = schedule_mw.copy(), self.bids(plan)
        for at in np.flatnonzero(is_too_low.any(axis=0)):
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
        if self._least_mw.any():  # a mean of two schedules can fall below the minimum
            alike = alike[-1:]
        return replace(last, sizes=np.mean([plans[at].sizes for at in alike], axis=0)), alike

    def _fit_minimum_output(self, plan: Plan) -> Plan:
        sizes, operations = plan.sizes.copy(), self.problem.operations_of(plan.plants)
        most_mw = self.problem.candidates["max_drawn_mw"].to_numpy()
        for size, plant, operation in zip(sizes, plan.plants, operations, strict=True):
            if self._least_mw[plant] > 0:
                power_mw = least_power_mw(operation.need @ size, self._least_mw[plant])
                if power_mw <= most_mw[plant] * (1 + 1e-9):
                    size[Size.POWER] = max(size[Size.POWER], power_mw)
                elif not operation.store @ size:
                    raise self._cannot_respect_minimum(plant)
        return replace(plan, sizes=sizes)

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
