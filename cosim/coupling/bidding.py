"""The methods in which the market chooses the plants' hours and sizes: `bids` and `joint`."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Generic

import numpy as np

from cosim.bids import Clearing, Goal, PlanT, Proposal, ShortageError, SizingMarket
from cosim.coupling.ledger import Ledger, Verdict
from cosim.coupling.price_tests import run_price_tests
from cosim.coupling.protocols import JointChain, JointMarket, SizingChain
from cosim.coupling.settling import FOR_THE_SOLVER, can_settle, clear_plan, is_cheaper
from cosim.coupling.state import Cleared, Status
from cosim.errors import InputError
from cosim.solver.outcome import relative_gap
from cosim.workers.helper import beside

_OF_THE_GAP = 0.9  # what a search aims for, so that rounding leaves it within the gap
_LEAST_ROOM = 0.1  # of the gap: if a repair leaves less for the search, no search will do
_LONG_HOURS = 1000  # a market this long takes seconds to settle
_WORTH_SETTLING = 0.2  # of the gap: the saving that pays for that, once the gap is proved
_REFINED = 0.05  # of the gap, on the routes that are reported
_MOST_REFINEMENTS = 8  # a guard against an endless loop
_FAR_OFF, _LOOSE = 8, 2  # times the gap: while the cuts are far off, a long proof is wasted
_SURE_SAVING = 1 / 3  # of the gap: such a plan is cleared before a large search


class Bidding(Generic[PlanT]):
    """Each method plays a round, updates the state, and says whether the loop has ended.

    A round that ends the loop leaves its price change to `conclude`.
    """

    def __init__(self, ledger: Ledger[PlanT]) -> None:
        self._ledger, self._state = ledger, ledger.state
        self._gap = ledger.scenario.coupling.gap
        self._is_long = len(ledger.state.baseline.prices) > _LONG_HOURS
        self._ahead: Callable[[], Proposal[PlanT]] | None = None

    def repeat_first_clearing(self) -> None:
        """For a resumed run, since a market may restart later clearings from its first."""
        with suppress(ShortageError):
            self._ledger.market.clear(self._ledger.chain.bids(self._state.plans[0]))

    def bids(self) -> Verdict:
        """The chain plans against every cut so far, and the market settles the plan."""
        ledger, state, gap = self._ledger, self._state, self._gap
        earlier, prices = state.best, state.cuts[-1].prices
        chain_gap = gap * (_LOOSE if state.gap > _FAR_OFF * gap else _OF_THE_GAP)
        while (cleared := self._clear_a_new_plan(chain_gap)) is None:
            if ledger.is_proved:
                return Verdict(ledger.best.cost_eur, np.nan, "converged")
            # The cuts show nothing better, so only a longer search can narrow the gap.
            room = gap - relative_gap(ledger.best.cost_eur, state.least_relaxed_eur)
            if room < _LEAST_ROOM * gap or chain_gap <= _OF_THE_GAP * room:
                return self._search_exactly("converged")
            chain_gap = _OF_THE_GAP * room
        if self._is_proved_ahead():
            return Verdict(ledger.best.cost_eur, np.nan, "converged")
        has_improved = earlier is None or is_cheaper(cleared.cost_eur, earlier.cost_eur, gap)
        is_done = ledger.is_proved and not has_improved and not self._is_best_unsettled()
        change = cleared.clearing.change_from(prices)
        return Verdict(cleared.cost_eur, change, "converged" if is_done else None)

    def joint(self) -> Verdict:
        """Solve market and chain as one problem; further rounds refine its approximations."""
        ledger, state = self._ledger, self._state
        market, chain, prices = ledger.market, ledger.chain, state.cuts[-1].prices
        if not (isinstance(market, JointMarket) and isinstance(chain, JointChain)):
            raise InputError("This market and chain cannot be solved as one problem.")
        gap = min(self._gap, ledger.scenario.solver.gap)
        goal = ledger.goal(FOR_THE_SOLVER * gap, state.lower_bound_eur)
        proposal = chain.solve_jointly(
            market.joint_part(), state.baseline.cost_eur, state.plans, goal
        )
        if not ledger.accept(proposal):
            cleared = clear_plan(ledger, proposal.plan)
            change = cleared.clearing.change_from(prices)
            if state.gap <= gap:
                return Verdict(cleared.cost_eur, change, "solved")
            if relative_gap(state.least_relaxed_eur, state.lower_bound_eur) > gap:
                return Verdict(cleared.cost_eur, change, None)
        if ledger.is_proved:
            return Verdict(ledger.best.cost_eur, np.nan, "solved")
        return self._search_exactly("solved")

    def conclude(self, verdict: Verdict) -> Verdict:
        """Share the ties of the plan to be reported, and put its prices to the test."""
        ledger, status = self._ledger, verdict.status
        if status in ("converged", "solved"):
            self._refine()
        ledger.tell("Testing the prices")
        best = ledger.with_ties_shared(ledger.best)
        tests = run_price_tests(ledger.market, ledger.chain, best)
        self._state.best = replace(
            best, price_change=tests.price_change, gain_share=tests.gain_share
        )
        tolerance = ledger.scenario.coupling.price_tolerance_eur_per_mwh
        if status in ("converged", "solved") and not tests.are_passed(tolerance):
            status = "cost_converged"
        return Verdict(verdict.cost_eur, tests.price_change, status)

    def _search_ahead(self, plan: PlanT, held: Clearing) -> None:
        """While the first plan is settled, the helper searches under its first clearing's cut.

        That may prove it. It is worth trying where cuts take long: for plants with linked days.
        """
        ledger, state = self._ledger, self._state
        if state.rounds or not self._is_long:
            return
        gap = relative_gap(ledger.priced(plan, held).cost_eur, state.lower_bound_eur)
        if gap > _FAR_OFF * self._gap or all(bid.is_daily for bid in ledger.chain.bids(plan)):
            return
        cuts = [held.cut(state.baseline.cost_eur)]
        goal = Goal(_OF_THE_GAP * self._gap, deadline=ledger.deadline)
        self._ahead = beside(partial(ledger.chain.propose, cuts, plan, goal))

    def _is_proved_ahead(self) -> bool:
        ahead, self._ahead = self._ahead, None
        if ahead is None:
            return False
        self._ledger.tell("Planning")
        proposal = ahead()
        self._ledger.raise_bound(proposal.bound_eur)
        return self._ledger.is_proved and not self._is_promising(proposal)

    def _clear_a_new_plan(self, chain_gap: float) -> Cleared[PlanT] | None:
        """None if the chain has nothing better to propose, and the best plan is settled."""
        ledger, state = self._ledger, self._state
        while True:
            best = state.best
            goal = ledger.goal(chain_gap, state.lower_bound_eur if ledger.is_proved else -np.inf)
            if best is not None:
                sure_eur = best.cost_eur - _SURE_SAVING * self._gap * abs(best.cost_eur)
                goal = replace(goal, worth_clearing_eur=sure_eur)
            proposal = ledger.chain.propose(state.cuts, best.plan if best else None, goal)
            is_repeat = ledger.accept(proposal)
            if best is not None and (is_repeat or not self._is_promising(proposal)):
                break
            try:
                return clear_plan(
                    ledger, proposal.plan, proposal.cost_eur, before_settling=self._search_ahead
                )
            except ShortageError as shortage:
                if is_repeat:
                    raise
                state.cuts.append(shortage.cut)
        if not self._is_best_unsettled():
            return None
        state.best = clear_plan(ledger, best.plan)
        return state.best

    def _is_best_unsettled(self) -> bool:
        return can_settle(self._ledger) and not self._ledger.best.is_settled

    def _is_promising(self, proposal: Proposal[PlanT]) -> bool:
        least_eur = self._state.least_relaxed_eur
        if self._ledger.is_proved and self._is_long:
            return is_cheaper(proposal.cost_eur, least_eur, self._gap, _WORTH_SETTLING)
        return is_cheaper(proposal.cost_eur, least_eur, self._gap)

    def _search_exactly(self, if_proved: Status) -> Verdict:
        """The last resort, where the repair of a plan is what keeps the gap open."""
        ledger, state = self._ledger, self._state
        market, chain = ledger.market, ledger.chain
        while isinstance(market, SizingMarket) and isinstance(chain, SizingChain):
            goal, gap_before = (
                ledger.goal(FOR_THE_SOLVER * self._gap, state.lower_bound_eur),
                state.gap,
            )
            if goal.seconds_left() == 0:
                break
            plans = [*state.plans, ledger.best.plan]
            proposal = chain.solve_exactly(market, state.baseline.cost_eur, plans, goal)
            if proposal is None:
                break
            ledger.note(proposal.plan, proposal.bound_eur)
            clear_plan(ledger, proposal.plan)
            if ledger.is_proved:
                return Verdict(ledger.best.cost_eur, np.nan, if_proved)
            if state.gap > _OF_THE_GAP * gap_before:
                break  # otherwise the cost curves' new segments have helped, and may do so again
        return Verdict(ledger.best.cost_eur, np.nan, "cycling")

    def _refine(self) -> None:
        """Within the gap, make the equipment depend on the routes and not on the search's path."""
        ledger, chain = self._ledger, self._ledger.chain
        if not isinstance(chain, SizingChain):
            return
        goal = Goal(_REFINED * self._gap, deadline=ledger.deadline)
        for _ in range(_MOST_REFINEMENTS):
            proposal = chain.refine(self._state.cuts, ledger.best.plan, goal)
            if proposal is None or not self._is_promising(proposal):
                return
            try:
                clear_plan(ledger, proposal.plan)
            except ShortageError as shortage:
                self._state.cuts.append(shortage.cut)
