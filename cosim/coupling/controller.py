"""The loop: rounds of one method until it has an outcome."""

import time
from collections.abc import Callable

from cosim.bids import PlanT
from cosim.coupling.bidding import Bidding
from cosim.coupling.fixed_loads import FixedLoads
from cosim.coupling.ledger import Ledger, Verdict
from cosim.coupling.protocols import Chain, Market
from cosim.coupling.state import Activity, Round, State
from cosim.errors import SolverError
from cosim.scenario.settings import Scenario


def couple(
    market: Market,
    chain: Chain[PlanT],
    scenario: Scenario,
    state: State[PlanT] | None = None,
    on_round: Callable[[State[PlanT]], None] | None = None,
    on_activity: Callable[[Activity], None] | None = None,
) -> State[PlanT]:
    """Run the loop to its end, from `state` if an earlier one was interrupted.

    The result holds the plan that converged, or else the cheapest, with that plan's own prices.
    """
    started = time.monotonic() - (state.rounds[-1].seconds if state else 0.0)
    limit_s = scenario.solver.time_limit_s
    deadline = None if limit_s is None else started + limit_s
    is_resumed = state is not None
    if state is None:
        alone = market.clear([])
        state = State(alone, [alone.cut(alone.cost_eur)])
    ledger = Ledger(market, chain, scenario, state, deadline, on_activity)
    name = scenario.coupling.method
    methods = Bidding(ledger) if name in ("bids", "joint") else FixedLoads(ledger)
    if is_resumed and state.status is None and isinstance(methods, Bidding):
        methods.repeat_first_clearing()
    play_round: Callable[[], Verdict] = getattr(methods, name)

    while state.status is None:
        verdict, number = play_round(), len(state.rounds) + 1
        is_late = deadline is not None and time.monotonic() >= deadline
        if verdict.status in (None, "cycling") and is_late:
            verdict = verdict._replace(status="time_limit")
        elif verdict.status is None and number >= scenario.coupling.max_rounds:
            verdict = verdict._replace(status="round_limit")
        cost_eur, change, status = methods.conclude(verdict) if verdict.status else verdict
        best_eur = ledger.best.cost_eur
        slack_eur = 1e-6 * abs(best_eur) + 1e-9 * abs(state.baseline.cost_eur)
        if state.lower_bound_eur > best_eur + slack_eur:
            raise SolverError(
                f"The lower bound ({state.lower_bound_eur:,.2f} EUR) passes the cost of a plan "
                f"({best_eur:,.2f} EUR), so one of them is wrong. No result is reported."
            )
        state.lower_bound_eur, state.status = min(state.lower_bound_eur, best_eur), status
        seconds = time.monotonic() - started
        state.rounds.append(
            Round(number, cost_eur, best_eur, state.lower_bound_eur, state.gap, change, seconds)
        )
        if on_round:
            on_round(state)
    return state
