"""The best plan with some sites forbidden, and a bound on the cost of all such plans.

A run's prices before and after hydrogen are two Benders cuts that hold for any plan, so a search
starts where the run ended. Each plan that it proposes is cleared in the market for its true cost.
"""

import time
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from cosim.api.assembly import baseline_totals, facts_at_given_prices
from cosim.api.inputs import Inputs
from cosim.bids import Cut, Goal, ShortageError
from cosim.coupling.estimating import search_until
from cosim.coupling.ledger import Ledger
from cosim.coupling.price_taking import plan_at
from cosim.coupling.state import State
from cosim.errors import InputError, SolverError
from cosim.hydrogen import tables
from cosim.hydrogen.chain import HydrogenChain
from cosim.hydrogen.demand.consumers import build_demand
from cosim.hydrogen.model.accounts import cost_parts_eur
from cosim.hydrogen.model.problem import Plan, build_problem, lay_out
from cosim.hydrogen.policies.rfnbo import GridFacts
from cosim.results.stored import StoredResult
from cosim.solver.program import Floats

_ROUNDING = 1e-5


@dataclass(frozen=True)
class Question:
    """Whether some plan costs no more than `cheap_eur`, or every plan more than `dear_eur`."""

    cheap_eur: float
    dear_eur: float
    needs_plan: bool
    """Whether the best plan is wanted too, to the run's gap."""

    def is_answered(self, cost_eur: float, bound_eur: float) -> bool:
        return cost_eur <= self.cheap_eur or bound_eur > self.dear_eur


@dataclass(frozen=True, eq=False)
class Alternative:
    """Costs are those that the run minimised. That of a plan is infinite if none was found."""

    cost_eur: float
    bound_eur: float
    plants: pd.DataFrame = field(default_factory=pd.DataFrame)
    """As in `plants.csv`."""
    deliveries: pd.DataFrame = field(default_factory=pd.DataFrame)
    why_none: str = ""
    """Given if there is no such plan at all."""


class Replanner:
    def __init__(self, run: StoredResult, inputs: Inputs) -> None:
        self._inputs, summary = inputs, run.summary
        pack, scenario = inputs.pack, inputs.scenario
        self._demand, self._known_bound_eur = (
            build_demand(pack, scenario),
            summary["lower_bound_eur"],
        )
        self._prices = run.prices[pack.zones].to_numpy()
        self._market = self._facts = None
        if run.prices_before is None:
            self.cost_eur, self.gap = summary["chain_cost_eur"], scenario.solver.gap
            self._facts = facts_at_given_prices(inputs, run.prices[pack.zones])
            return
        self.cost_eur, self.gap = summary["added_system_cost_eur"], scenario.coupling.gap
        self._market, before = inputs.open_market(), run.prices_before[pack.zones]
        # The chain's cost is its own and its bill, so the rest is the cut's constant.
        after = Cut(self._prices, self.cost_eur - summary["chain_cost_eur"])
        self._cuts = [Cut(before.to_numpy()), after]
        if scenario.hydrogen.renewable.rule != "none":
            self._facts = GridFacts(before, baseline_totals(inputs, self._market).renewable_share)

    def without(self, sites: list[str], question: Question) -> Alternative:
        pack, scenario = self._inputs.pack, self._inputs.scenario
        hydrogen = scenario.hydrogen.model_copy(
            update={"forbid": (*scenario.hydrogen.forbid, *sites)}
        )
        scenario = scenario.model_copy(update={"hydrogen": hydrogen})
        try:
            layout = lay_out(pack, scenario, self._demand)
            chain = HydrogenChain(build_problem(layout, pack, scenario, self._facts))
            if self._market is None:
                return self._at_given_prices(chain)
            return self._coupled(chain, question)
        except ShortageError:
            raise
        except InputError as refusal:
            return Alternative(np.inf, np.inf, why_none=str(refusal))

    def _deadline(self) -> float | None:
        """The run's time limit holds for each search."""
        limit_s = self._inputs.scenario.solver.time_limit_s
        return None if limit_s is None else time.monotonic() + limit_s

    def _at_given_prices(self, chain: HydrogenChain) -> Alternative:
        problem, prices = chain.problem, self._prices
        goal = Goal(self.gap, self._known_bound_eur, self._deadline())
        found = plan_at(chain, prices, problem.zones, problem.scenario.solver, goal)
        cost_eur = sum(cost_parts_eur(problem, found.plan, found.schedule_mw, prices).values())
        return _described(chain, found.plan, found.schedule_mw, prices, cost_eur, found.bound_eur)

    def _coupled(self, chain: HydrogenChain, question: Question) -> Alternative:
        assert self._market is not None  # the run was coupled
        state: State[Plan] = State(self._market.clear([]), list(self._cuts))
        state.lower_bound_eur = self._known_bound_eur
        ledger = Ledger(self._market, chain, chain.problem.scenario, state, self._deadline(), None)

        def is_enough(reached: State[Plan]) -> bool:
            cost_eur = np.inf if reached.best is None else reached.best.cost_eur
            is_answered = question.is_answered(cost_eur, reached.lower_bound_eur)
            return is_answered and (ledger.is_proved or not question.needs_plan)

        search_until(ledger, is_enough, hold_sizes=not chain.problem.is_short)
        if state.best is None:
            return Alternative(np.inf, state.lower_bound_eur)
        best = ledger.best
        clearing = best.clearing
        return _described(
            chain,
            best.plan,
            clearing.schedule_mw,
            clearing.prices,
            best.cost_eur,
            state.lower_bound_eur,
        )


def _described(
    chain: HydrogenChain,
    plan: Plan,
    schedule_mw: Floats,
    prices: Floats,
    cost_eur: float,
    bound_eur: float,
) -> Alternative:
    if bound_eur > cost_eur + _ROUNDING * abs(cost_eur):
        raise SolverError(
            f"A plan costs {cost_eur:,.2f} EUR, which is below the bound of {bound_eur:,.2f} EUR. "
            "If the run is from an earlier cosim or has been edited, repeat it."
        )
    problem, plan = chain.problem.with_idle_plants(plan)
    plants = tables.plant_table(problem, plan, plan.padded(schedule_mw), prices)
    return Alternative(
        cost_eur, min(bound_eur, cost_eur), plants, tables.delivery_table(problem, plan)
    )
