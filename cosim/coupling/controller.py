"""The loop: rounds of one method until it has an outcome."""

import time
from collections.abc import Callable

from cosim.bids import PlanT
from cosim.coupling.methods import Methods
from cosim.coupling.protocols import Chain, Market
from cosim.coupling.state import Round, State
from cosim.errors import SolverError
from cosim.scenario.settings import Scenario


def couple(
    market: Market,
    chain: Chain[PlanT],
    scenario: Scenario,
    state: State[PlanT] | None = None,
    on_round: Callable[[State[PlanT]], None] | None = None,
) -> State[PlanT]:
    """Run the loop to its end, from `state` if an earlier one was interrupted.

    The result holds the cheapest plan that any round found, with that plan's own prices.
    """
    started = time.monotonic() - (state.rounds[-1].seconds if state else 0.0)
    limit_s = scenario.solver.time_limit_s
    deadline = None if limit_s is None else started + limit_s
    if state is None:
        alone = market.clear([])
        state = State(alone, [alone.cut(alone.cost_eur)])
    elif state.status is None and scenario.coupling.method in ("bids", "joint"):
        market.clear(chain.bids(state.plans[0]))  # a market may restart from its first clearing
    play_round = Methods(market, chain, scenario, state, deadline).of(scenario.coupling.method)

    while state.status is None:
        cost_eur, change, state.status = play_round()
        assert state.best is not None  # every round has a plan
        best_eur = state.best.cost_eur
        if state.lower_bound_eur > best_eur + 1e-6 * abs(best_eur) + 1e-9 * abs(
            state.alone.cost_eur
        ):
            raise SolverError(
                f"The lower bound ({state.lower_bound_eur:,.2f} EUR) passes the cost of a plan "
                f"({best_eur:,.2f} EUR), so one of them is wrong. No result is reported."
            )
        state.lower_bound_eur = min(state.lower_bound_eur, best_eur)
        number, now = len(state.rounds) + 1, time.monotonic()
        state.rounds.append(
            Round(
                number, cost_eur, best_eur, state.lower_bound_eur, state.gap, change, now - started
            )
        )
        if state.status in (None, "cycling") and deadline is not None and now >= deadline:
            state.status = "time_limit"
        elif state.status is None and number >= scenario.coupling.max_rounds:
            state.status = "round_limit"
        if on_round:
            on_round(state)
    return state
