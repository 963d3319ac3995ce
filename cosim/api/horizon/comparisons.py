"""What a plan would have cost that knew less: only the first weather year, or only its own period.

Each is found to the run's gap, and then cleared in every year for its true cost.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from cosim.coupling.estimating import search_until
from cosim.coupling.ledger import Ledger
from cosim.coupling.state import State
from cosim.errors import InputError
from cosim.horizon import Horizon, HorizonClearing, Year
from cosim.hydrogen.horizon.chain import HorizonChain
from cosim.hydrogen.horizon.problem import PLACE, horizon_problem, join_plans, split_plan
from cosim.hydrogen.horizon.stages import Stage
from cosim.hydrogen.model.lineages import amounts_per_size
from cosim.hydrogen.model.problem import Plan
from cosim.hydrogen.sizes import Size
from cosim.market.horizon import HorizonMarket


@dataclass(frozen=True, eq=False)
class Comparisons:
    stages: Sequence[Stage]
    market: HorizonMarket
    chain: HorizonChain
    names: Sequence[str]
    """Of the horizon's years."""
    clearing: HorizonClearing
    cost_eur: float
    """Both are those of the run's own plan."""

    def first_year_alone(self) -> dict[str, Any]:
        """Stations and trucks are still sized for the highest peak of any year."""
        whole = self.chain.horizon
        weights = tuple(weight * len(whole.hours) for weight in whole.weights)
        years = [year for year in whole.years if year.weather == 0]
        planned = self._cheapest(self.stages, Horizon(whole.zones, whole.hours[:1], weights), years)
        plan, failed = self.chain.made_to_fit(planned, self.clearing)
        figures = {
            "planned_mw": self._capacities_mw(planned),
            "fails_in": [self.names[whole.years.index(year)] for year in failed],
        }
        if plan is None:
            return figures | {"why_none": "It cannot be enlarged enough within its limits."}
        return figures | self._priced(plan)

    def myopic(self) -> dict[str, Any]:
        """Each period is planned as if it were the last, with what the earlier ones have built."""
        whole, plans = self.chain.horizon, []
        alone = replace(whole, weights=(1 / len(whole.hours),))
        standing = pd.DataFrame(
            index=pd.MultiIndex.from_tuples([], names=PLACE), columns=list(Size), dtype=float
        )
        for period, stage in enumerate(self.stages):
            years = [year for year in whole.years if year.period == period]
            try:
                plans.append(plan := self._cheapest([stage], alone, years, standing))
            except InputError as refusal:
                return {"why_none": f"In period {period + 1}: {refusal}"}
            plants = stage.problem.candidates.iloc[plan.plants]
            standing = pd.DataFrame(
                plan.sizes * amounts_per_size(plants), pd.MultiIndex.from_frame(plants[PLACE])
            )
        return self._priced(join_plans(plans, self.stages))

    def _cheapest(
        self,
        stages: Sequence[Stage],
        horizon: Horizon,
        years: list[Year],
        standing: pd.DataFrame | None = None,
    ) -> Plan:
        """The search starts from the cuts of the run's own clearing in these years."""
        market, whole = self.market.part(horizon, years), self.chain.horizon
        chain = HorizonChain(horizon_problem(stages, horizon, standing), horizon)
        known = [self.clearing.years[whole.years.index(year)] for year in years]
        unscheduled = [replace(one, schedule_mw=one.schedule_mw[:, :0]) for one in known]
        baseline = market.clear([])
        cuts = [
            one.cut(baseline.cost_eur)
            for one in (baseline, HorizonClearing.of(horizon, unscheduled, []))
        ]
        state: State[Plan] = State(baseline, cuts)
        ledger = Ledger(market, chain, chain.problem.scenario, state, None, None)
        search_until(ledger, lambda _: ledger.is_proved, hold_sizes=not chain.is_short)
        return ledger.best.plan

    def _priced(self, plan: Plan) -> dict[str, Any]:
        try:
            clearing = self.market.clear(self.chain.bids(plan))
        except InputError as shortage:
            return {"why_none": str(shortage)}
        cost_eur = clearing.cost_eur - self.market.clear([]).cost_eur
        cost_eur += self.chain.own_cost_eur(plan, clearing.schedule_mw)
        return {
            "added_system_cost_eur": cost_eur,
            "extra_share": (cost_eur - self.cost_eur) / abs(self.cost_eur),
            "electrolyser_mw": self._capacities_mw(plan),
        }

    def _capacities_mw(self, plan: Plan) -> list[float]:
        """By period."""
        found = []
        for stage, own in zip(self.stages, split_plan(plan, self.stages), strict=True):
            problem = stage.problem
            if len(self.stages) == 1:
                problem, own = problem.with_idle_plants(own)
            per_size = amounts_per_size(problem.candidates.iloc[own.plants])
            found.append(float((own.sizes * per_size)[:, Size.POWER].sum()))
        return found
