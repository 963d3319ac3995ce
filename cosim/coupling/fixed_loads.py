"""The methods in which the chain takes prices as given, and feeds a fixed load back."""

from dataclasses import replace
from typing import Generic

import numpy as np

from cosim.bids import GAIN_TOLERANCE, Bid, Clearing, PlanT, ShortageError
from cosim.coupling.ledger import Ledger, Verdict
from cosim.coupling.price_taking import plan_at
from cosim.coupling.price_tests import best_response, run_price_tests
from cosim.coupling.state import Cleared, Status, price_change
from cosim.errors import InputError
from cosim.solver.outcome import relative_gap
from cosim.solver.program import Floats

_SAME_PRICES = 0.1  # of the last step: prices that come back this close have cycled
_SAME_STEP = 0.99
_NO_CHANGE_EUR_PER_MWH = 1e-9


class FixedLoads(Generic[PlanT]):
    """Each method plays a round, updates the state, and says whether the loop has ended."""

    def __init__(self, ledger: Ledger[PlanT]) -> None:
        self._ledger, self._state = ledger, ledger.state

    def single(self) -> Verdict:
        """Plan at the prices before hydrogen, and feed the load back once."""
        cleared, change = self._respond()
        return Verdict(cleared.cost_eur, change, "single_pass")

    def plain(self) -> Verdict:
        """Plan at the last prices, and feed the load back."""
        state = self._state
        cleared, change = self._respond()
        state.cuts.append(cleared.clearing.cut(state.baseline.cost_eur))
        # Prices also come back close in a swing that dies out, but then the steps shrink.
        has_cycled = any(
            price_change(cleared.clearing.prices, cut.prices) <= _SAME_PRICES * change
            and change >= _SAME_STEP * earlier.price_change_eur_per_mwh
            for cut, earlier in zip(state.cuts[1:-2], state.rounds, strict=False)
        )
        status = self._ending(cleared, change) or ("cycling" if has_cycled else None)
        return Verdict(cleared.cost_eur, change, status)

    def averaged(self) -> Verdict:
        """Plan at the prices of the mean load so far.

        The price change is that of the plan's whole load, since the mean's moves less each round
        whether or not the two models agree.
        """
        ledger, state, market = self._ledger, self._state, self._ledger.market
        cleared, change = self._respond()
        if status := self._ending(cleared, change):
            return Verdict(cleared.cost_eur, change, status)
        state.schedules_mw.append(cleared.clearing.schedule_mw)
        count, load_mw = len(state.schedules_mw), cleared.clearing.load_mw
        mean_mw = load_mw if state.mean_load_mw is None else state.mean_load_mw
        state.mean_load_mw = mean_mw = mean_mw + (load_mw - mean_mw) / count
        at_mean = market.clear(
            [Bid.fixed(zone, mean_mw[:, at]) for at, zone in enumerate(market.zones)]
        )
        state.cuts = [at_mean.cut(state.baseline.cost_eur)]

        plan, alike = ledger.chain.blend(state.plans)
        schedule_mw = np.mean([state.schedules_mw[at] for at in alike], axis=0)
        if len(alike) == count:
            clearing = replace(at_mean, schedule_mw=schedule_mw)
            cleared = ledger.consider(ledger.priced(plan, clearing))
        elif len(alike) > 1:
            cleared = ledger.consider(ledger.priced(plan, self._clear(plan, schedule_mw)))
        return Verdict(cleared.cost_eur, change, None)

    def conclude(self, verdict: Verdict) -> Verdict:
        """Share the ties of the plan to be reported, and measure what its prices still lack."""
        ledger = self._ledger
        ledger.tell("Testing the prices")
        best = ledger.with_ties_shared(ledger.best)
        if best.price_change is None:  # a mean of plans, which was never planned at any prices
            tests = run_price_tests(ledger.market, ledger.chain, best)
            best = replace(best, price_change=tests.price_change, gain_share=tests.gain_share)
        elif best.gain_share is None:
            best = replace(best, gain_share=best_response(ledger.chain, best).gain_share)
        self._state.best = best
        return verdict

    def _ending(self, cleared: Cleared[PlanT], change: float) -> Status | None:
        """Once prices stand still, their plan faces the other tests, and is the one reported."""
        settings, state = self._ledger.scenario.coupling, self._state
        if change > settings.price_tolerance_eur_per_mwh:
            return None
        is_stuck = change <= _NO_CHANGE_EUR_PER_MWH
        if relative_gap(cleared.cost_eur, state.lower_bound_eur) > settings.gap:
            return "cycling" if is_stuck else None
        gain = best_response(self._ledger.chain, cleared).gain_share
        if gain > GAIN_TOLERANCE and not is_stuck:
            return None
        state.best = replace(cleared, gain_share=gain)
        return "converged" if gain <= GAIN_TOLERANCE else "cost_converged"

    def _respond(self) -> tuple[Cleared[PlanT], float]:
        """The last prices are a cut, so the chain's bound at them is still valid."""
        ledger, state, cut = self._ledger, self._state, self._state.cuts[-1]
        solver, start = ledger.scenario.solver, state.plans[-1] if state.plans else None
        goal = ledger.goal(solver.gap, offset_eur=cut.constant_eur)
        found = plan_at(ledger.chain, cut.prices, ledger.market.zones, solver, goal, start)
        ledger.note(found.plan, found.bound_eur + cut.constant_eur)
        cleared = ledger.priced(found.plan, self._clear(found.plan, found.schedule_mw))
        change = price_change(cleared.clearing.prices, cut.prices)
        return ledger.consider(replace(cleared, price_change=change)), change

    def _clear(self, plan: PlanT, schedule_mw: Floats) -> Clearing:
        self._ledger.tell("Clearing the market")
        try:
            return self._ledger.market.clear(self._ledger.fixed_bids(plan, schedule_mw))
        except ShortageError as shortage:
            advice = "--method bids looks for hours and sites that the grid can supply."
            raise InputError(f"{shortage} {advice}") from shortage
