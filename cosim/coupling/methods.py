"""One round of each coupling method."""

from collections.abc import Callable
from dataclasses import replace
from typing import Generic, NamedTuple

import numpy as np

from cosim.bids import Bid, Clearing, Cut, Goal, PlanT, Proposal
from cosim.coupling.protocols import Chain, JointChain, JointMarket, Market
from cosim.coupling.state import Cleared, State, Status, price_change
from cosim.errors import InputError
from cosim.scenario.settings import Method, Scenario
from cosim.solver.program import Floats

_CHEAPER = 0.01  # of the tolerated gap: a smaller saving is not a cheaper plan
_SAME_PRICES = 0.1  # of the last step: prices that come back this close have cycled
_SAME_STEP = 0.99


class Verdict(NamedTuple):
    cost_eur: float
    price_change: float
    status: Status | None


class Methods(Generic[PlanT]):
    """Each method plays a round, updates the state, and says whether the loop has ended."""

    def __init__(
        self,
        market: Market,
        chain: Chain[PlanT],
        scenario: Scenario,
        state: State[PlanT],
        deadline: float | None,
    ) -> None:
        self._market, self._chain, self._state, self._deadline = market, chain, state, deadline
        self._settings, self._solver = scenario.coupling, scenario.solver

    def of(self, method: Method) -> Callable[[], Verdict]:
        play_round: Callable[[], Verdict] = getattr(self, method)
        return play_round

    def bids(self) -> Verdict:
        """The chain plans against every cut so far, and the market chooses the hours."""
        state, gap = self._state, self._settings.gap
        earlier, prices = state.best, state.cuts[-1].prices
        # While the cuts are far off, a long proof against them is wasted.
        chain_gap = max(0.9 * gap, min(state.gap / 4, 2 * gap))
        known_eur = state.lower_bound_eur if state.gap <= gap else -np.inf
        worth_eur = earlier.cost_eur - gap / 3 * abs(earlier.cost_eur) if earlier else -np.inf
        goal = Goal(chain_gap, known_eur, self._deadline, worth_eur)
        proposal = self._chain.propose(state.cuts, earlier.plan if earlier else None, goal)
        plan = self._accept(proposal)
        if earlier is not None:
            is_proved = state.gap <= gap
            if is_proved and not self._is_cheaper(proposal.cost_eur, earlier):
                return Verdict(earlier.cost_eur, 0.0, "converged")
            if self._is_repeat(plan):  # its cut is known, so only a longer search can help
                has_searched = chain_gap <= gap or state.gap > chain_gap
                status: Status | None = "cycling" if has_searched else None
                return Verdict(earlier.cost_eur, 0.0, "converged" if is_proved else status)
        cleared = self._clear_bids(plan)
        change = price_change(state.cuts[-1].prices, prices)
        has_settled = earlier is not None and (
            change <= self._settings.price_tolerance_eur_per_mwh
            or not self._is_cheaper(cleared.cost_eur, earlier)
        )
        is_done = has_settled and state.gap <= gap
        return Verdict(cleared.cost_eur, change, "converged" if is_done else None)

    def single(self) -> Verdict:
        """Plan at the prices before hydrogen, and feed the load back once."""
        cleared, change = self._respond()
        return Verdict(cleared.cost_eur, change, "single_pass")

    def plain(self) -> Verdict:
        """Plan at the last prices, and feed the load back."""
        state = self._state
        cleared, change = self._respond()
        state.cuts.append(cleared.clearing.cut(state.alone.cost_eur))
        if change <= self._settings.price_tolerance_eur_per_mwh:
            return Verdict(cleared.cost_eur, change, "converged")
        # Prices also come back close in a swing that dies out, but then the steps shrink.
        has_cycled = any(
            price_change(cleared.clearing.prices, cut.prices) <= _SAME_PRICES * change
            and change >= _SAME_STEP * earlier.price_change_eur_per_mwh
            for cut, earlier in zip(state.cuts[1:-2], state.rounds, strict=False)
        )
        return Verdict(cleared.cost_eur, change, "cycling" if has_cycled else None)

    def averaged(self) -> Verdict:
        """Plan at the prices of the mean load so far.

        The price change is that of the plan's whole load, since the mean's moves less each round
        whether or not the two models agree.
        """
        state, market = self._state, self._market
        cleared, change = self._respond()
        if change <= self._settings.price_tolerance_eur_per_mwh:
            return Verdict(cleared.cost_eur, change, "converged")
        state.schedules_mw.append(cleared.clearing.schedule_mw)
        count, load_mw = len(state.schedules_mw), cleared.clearing.load_mw
        mean_mw = load_mw if state.mean_load_mw is None else state.mean_load_mw
        state.mean_load_mw = mean_mw = mean_mw + (load_mw - mean_mw) / count
        at_mean = market.clear(
            [Bid.fixed(zone, mean_mw[:, at]) for at, zone in enumerate(market.zones)]
        )
        state.cuts = [at_mean.cut(state.alone.cost_eur)]

        plan, alike = self._chain.blend(state.plans)
        schedule_mw = np.mean([state.schedules_mw[at] for at in alike], axis=0)
        if len(alike) == count:
            cleared = self._consider(plan, replace(at_mean, schedule_mw=schedule_mw))
        elif len(alike) > 1:
            cleared = self._consider(plan, self._clear_schedule(plan, schedule_mw))
        return Verdict(cleared.cost_eur, change, None)

    def joint(self) -> Verdict:
        """Solve market and chain as one problem; further rounds refine its approximations."""
        state, market, chain = self._state, self._market, self._chain
        if not (isinstance(market, JointMarket) and isinstance(chain, JointChain)):
            raise InputError("This market and chain cannot be solved as one problem.")
        gap, prices = min(self._settings.gap, self._solver.gap), state.cuts[-1].prices
        goal = Goal(gap / 2, state.lower_bound_eur, self._deadline)
        proposal = chain.solve_jointly(market.joint_part(), state.alone.cost_eur, state.plans, goal)
        plan = self._accept(proposal)
        is_repeat, cleared = self._is_repeat(plan), self._clear_bids(plan)
        change = price_change(state.cuts[-1].prices, prices)
        if state.gap <= gap or (is_repeat and state.gap <= self._settings.gap):
            return Verdict(cleared.cost_eur, change, "solved")
        return Verdict(cleared.cost_eur, change, "cycling" if is_repeat else None)

    def _accept(self, proposal: Proposal[PlanT]) -> PlanT:
        self._state.lower_bound_eur = max(self._state.lower_bound_eur, float(proposal.bound_eur))
        self._state.plans.append(proposal.plan)
        return proposal.plan

    def _is_cheaper(self, cost_eur: float, than: Cleared[PlanT]) -> bool:
        return cost_eur < than.cost_eur - _CHEAPER * self._settings.gap * abs(than.cost_eur)

    def _is_repeat(self, plan: PlanT) -> bool:
        """Whether an earlier round made the same bids at the same cost."""
        return self._fingerprint(plan) in map(self._fingerprint, self._state.plans[:-1])

    def _fingerprint(self, plan: PlanT) -> bytes:
        bids = self._chain.bids(plan)
        at_most_mw = np.column_stack([bid.max_mw for bid in bids])
        amounts = [[bid.max_mw.sum(), bid.need_mwh.sum(), bid.store_mwh] for bid in bids]
        own_eur = self._chain.own_cost_eur(plan, at_most_mw)
        zones = " ".join(bid.zone for bid in bids).encode()
        return zones + np.array([own_eur, *np.ravel(amounts)], dtype=np.float32).tobytes()

    def _clear_bids(self, plan: PlanT) -> Cleared[PlanT]:
        clearing = self._market.clear(self._chain.bids(plan))
        self._state.cuts.append(clearing.cut(self._state.alone.cost_eur))
        operable_mw = self._chain.make_operable(plan, clearing.schedule_mw, clearing.prices)
        if operable_mw is not None:
            clearing = self._clear_schedule(plan, operable_mw)
        cleared = self._consider(plan, clearing)
        self._state.cleared_costs_eur.append(cleared.cost_eur)
        return cleared

    def _respond(self) -> tuple[Cleared[PlanT], float]:
        """The chain takes the last prices as given. They are a cut, so its bound is still valid."""
        state, cut = self._state, self._state.cuts[-1]
        goal = Goal(self._solver.gap, deadline=self._deadline)
        start = state.plans[-1] if state.plans else None
        proposal = self._chain.propose([Cut(cut.prices)], start, goal)
        plan = self._accept(replace(proposal, bound_eur=proposal.bound_eur + cut.constant_eur))
        clearing = self._clear_schedule(plan, schedule_at(self._chain, plan, cut.prices))
        return self._consider(plan, clearing), price_change(clearing.prices, cut.prices)

    def _clear_schedule(self, plan: PlanT, schedule_mw: Floats) -> Clearing:
        zones = [bid.zone for bid in self._chain.bids(plan)]
        return self._market.clear(
            [Bid.fixed(*load) for load in zip(zones, schedule_mw.T, strict=True)]
        )

    def _consider(self, plan: PlanT, clearing: Clearing) -> Cleared[PlanT]:
        state = self._state
        own_eur = self._chain.own_cost_eur(plan, clearing.schedule_mw)
        cleared = Cleared(plan, clearing, clearing.cost_eur - state.alone.cost_eur + own_eur)
        if state.best is None or cleared.cost_eur < state.best.cost_eur:
            state.best = cleared
        return cleared


def schedule_at(chain: Chain[PlanT], plan: PlanT, prices: Floats) -> Floats:
    """How a plan runs if it takes prices as given."""
    schedule_mw = chain.operate(plan, prices)
    operable_mw = chain.make_operable(plan, schedule_mw, prices)
    return schedule_mw if operable_mw is None else operable_mw
