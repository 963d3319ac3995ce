"""The chain of a horizon, as the controller sees it.

No year's market can choose sizes that all years share. So the equilibrium is found by Benders
decomposition once more, on the plan's routes: size the plants under each year's cuts, clear each
market at the prices nearest to the mix that pays for them, and stop when no plant would gain.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from cosim.bids import (
    GAIN_TOLERANCE,
    Clearing,
    Cut,
    Goal,
    Proposal,
    Response,
    ShortageError,
    SizingMarket,
)
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.errors import SolverError
from cosim.horizon import Horizon, HorizonClearing, Year, YearlyMarkets
from cosim.hydrogen.chain import HydrogenChain
from cosim.hydrogen.equilibrium.margins import Margins
from cosim.hydrogen.horizon.sizing import Sized, YearCut, best_sizes
from cosim.hydrogen.model.accounts import own_costs_eur
from cosim.hydrogen.model.plans import equalised, tidy_sizes
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import EQUIPMENT
from cosim.solver.program import Floats

# By whether the years are short: a gain that is none, and the clearings that may be spent on it.
_NO_GAIN = {True: 1e-7, False: GAIN_TOLERANCE * 0.8}
_MOST_CLEARINGS = {True: 150, False: 20}
_SHORT_HOURS = 31 * HOURS_PER_DAY
# Of a size. After a larger step the mix of prices is a poor guess, and slow to seek in a long year.
_SMALL_STEP = 1e-3
_ROOM = 1e-9  # of a feasibility cut's constant, lest rounding bring the same shortage again


class HorizonChain(HydrogenChain):
    def __init__(self, problem: Problem, horizon: Horizon) -> None:
        super().__init__(problem)
        self.horizon, self.is_short = horizon, max(horizon.hours) <= _SHORT_HOURS

    def refine(self, cuts: Sequence[Cut], plan: Plan, goal: Goal) -> Proposal[Plan] | None:
        return None

    def own_cost_eur(self, plan: Plan, schedule_mw: Floats) -> float:
        """The schedule's years may stand for more."""
        drawn_mwh = schedule_mw.sum(axis=0) * self.problem.days * HOURS_PER_DAY / len(schedule_mw)
        return sum(own_costs_eur(self.problem, plan, drawn_mwh).values())

    def settle(self, plan: Plan, market: SizingMarket) -> tuple[Plan, Clearing]:
        """If the clearings run out first, the plan that comes closest to an equilibrium."""
        problem, markets = self.problem, cast(YearlyMarkets, market)
        baseline = markets.clear([])
        cuts = self._cuts_of(plan, baseline, baseline)
        closest: tuple[float, Plan, Clearing] | None = None
        prices, shortage = None, None
        for _ in range(_MOST_CLEARINGS[self.is_short]):
            try:
                bids = self.bids(plan)
                clearing = (
                    markets.clear(bids)
                    if prices is None
                    else markets.clear_as_near_as_they_allow(bids, prices)
                )
            except ShortageError as error:
                shortage = error
                cuts += self._feasibility_cuts(plan, error.cut)
            else:
                newest = self._cuts_of(plan, clearing, baseline)
                gain = float(self._gains(plan, clearing, newest)[0].max())
                if closest is None or gain < closest[0]:
                    closest = gain, plan, clearing
                if gain <= _NO_GAIN[self.is_short]:
                    break
                cuts += newest
            if (sized := best_sizes(problem, plan, self.horizon, cuts)) is None:
                break
            sizes = tidy_sizes(problem, plan.plants, plan.routes, sized.sizes)
            if (
                prices is not None
                and np.allclose(sizes, plan.sizes, 1e-10)
                and np.allclose(prices, sized.prices, 0, 1e-7)
            ):
                break
            is_near = self.is_short or np.allclose(sizes, plan.sizes, _SMALL_STEP)
            prices = sized.prices if is_near else None
            plan = equalised(problem, replace(plan, sizes=sizes))
        if closest is None:
            raise shortage or SolverError("The sizes of the plants cannot be settled.")
        return closest[1:]

    def respond(self, plan: Plan, clearing: Clearing) -> Response[Plan]:
        gains, sized = self._gains_at(plan, clearing)
        sizes = np.where((gains > GAIN_TOLERANCE)[:, None], sized.sizes, plan.sizes)
        sizes = tidy_sizes(self.problem, plan.plants, plan.routes, sizes)
        return Response(replace(plan, sizes=sizes), float(gains.max()))

    def made_to_fit(self, plan: Plan, near: HorizonClearing) -> tuple[Plan | None, list[Year]]:
        """The plan enlarged to meet demand in every year, if it can be; and the years it failed."""
        cuts = self._cuts_of(plan, near, near)
        if not (failed := [cut.year for cut in cuts if not cut.is_met_by(plan.sizes)]):
            return plan, []
        if (sized := best_sizes(self.problem, plan, self.horizon, cuts, "no smaller")) is None:
            return None, failed
        return replace(
            plan, sizes=tidy_sizes(self.problem, plan.plants, plan.routes, sized.sizes)
        ), failed

    def rents_eur(self, plan: Plan, clearing: Clearing) -> Floats:
        """By weather year, plant and equipment: what one more unit would save in that year."""
        return self._gains_at(plan, clearing)[1].rents_eur

    def _gains_at(self, plan: Plan, clearing: Clearing) -> tuple[Floats, Sized]:
        assert isinstance(clearing, HorizonClearing)  # it comes from the horizon's market
        return self._gains(plan, clearing, self._cuts_of(plan, clearing, clearing))

    def _gains(
        self, plan: Plan, clearing: HorizonClearing, cuts: list[YearCut]
    ) -> tuple[Floats, Sized]:
        """By plant: what its place would save at these prices, in all years, over its cost."""
        problem = self.problem
        if (sized := best_sizes(problem, plan, self.horizon, cuts, "each alone")) is None:
            raise SolverError("A plant cannot be run as planned.")
        power_eur, cost_eur = np.zeros((2, len(plan.plants)))
        for at, operation in enumerate(problem.operations_of(plan.plants)):
            zone = problem.zones.index(operation.zone)
            bills_eur = (
                clearing.prices[:, zone] + operation.charge_eur_per_mwh
            ) * clearing.schedule_mw[:, at]
            weight = self.horizon.weights[zone // len(self.horizon.zones)]
            power_eur[at], cost_eur[at] = weight * bills_eur.sum(), weight * np.abs(bills_eur).sum()
        equipment_eur = (Margins(problem, plan).slope_eur * plan.sizes[:, EQUIPMENT]).sum(axis=1)
        lineage = (
            np.arange(len(plan.plants))
            if problem.lineages is None
            else problem.lineages.of_candidate[plan.plants]
        )
        saved_eur = np.bincount(lineage, power_eur - sized.power_eur - sized.change_eur)
        total_eur = np.bincount(lineage, cost_eur) + np.abs(np.bincount(lineage, equipment_eur))
        return (np.maximum(saved_eur, 0) / np.maximum(total_eur, 1.0))[lineage], sized

    def _cuts_of(
        self, plan: Plan, clearing: HorizonClearing, baseline: HorizonClearing
    ) -> list[YearCut]:
        return [
            YearCut(self.problem, plan, self.horizon, year, own.cut(alone.cost_eur))
            for year, own, alone in zip(
                self.horizon.years, clearing.years, baseline.years, strict=True
            )
        ]

    def _feasibility_cuts(self, plan: Plan, cut: Cut) -> list[YearCut]:
        cuts = []
        for year in self.horizon.years:
            if (prices := cut.prices[self.horizon.cells_of(year)]).any():
                constant_eur = cut.constant_eur / self.horizon.weights[year.period]
                own = Cut(prices, constant_eur + _ROOM * abs(constant_eur), is_feasibility=True)
                cuts.append(YearCut(self.problem, plan, self.horizon, year, own))
        return cuts
