"""One round of each coupling method."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Generic, NamedTuple

import numpy as np

from cosim.bids import Bid, Clearing, Goal, PlanT, Proposal, ShortageError, SizingMarket
from cosim.coupling.price_taking import plan_at
from cosim.coupling.price_tests import run_price_tests
from cosim.coupling.protocols import Chain, JointChain, JointMarket, Market, SizingChain
from cosim.coupling.state import Activity, Cleared, State, Status, price_change
from cosim.errors import InputError
from cosim.scenario.settings import Method, Scenario
from cosim.solver.outcome import relative_gap
from cosim.solver.program import Floats

_CHEAPER = 0.01  # of the tolerated gap: a smaller saving is not a cheaper plan
_MUCH_CHEAPER = 0.2
_LONG_HOURS = 1000
_OF_THE_GAP = 0.9  # what a search aims for, so that rounding leaves it within the gap
_FAR_HOURS = 100.0  # the cuts' error times the hours: beyond it, rounds are quicker than settling
_REFINED = 0.05  # of the tolerated gap, on the routes that are reported
_MOST_REFINEMENTS = 8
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
        on_activity: Callable[[Activity], None] | None = None,
    ) -> None:
        self._market, self._chain, self._state, self._deadline = market, chain, state, deadline
        self._settings, self._solver = scenario.coupling, scenario.solver
        self._on_activity = on_activity
        self._is_bidding = self._settings.method in ("bids", "joint")

    def of(self, method: Method) -> Callable[[], Verdict]:
        play_round: Callable[[], Verdict] = getattr(self, method)
        return play_round

    def repeat_first_clearing(self) -> None:
        """For a resumed run, since a market may restart later clearings from its first."""
        if self._is_bidding:
            with suppress(ShortageError):
                self._market.clear(self._chain.bids(self._state.plans[0]))

    def conclude(self, verdict: Verdict) -> Verdict:
        """Share the ties of the plan to be reported, and put its prices to the test."""
        is_proved = self._is_bidding and verdict.status in ("converged", "solved")
        if is_proved:
            self._refine()
        state, market, best = self._state, self._market, self._state.best
        assert best is not None  # every round has a plan
        self._tell("Testing the prices")
        if isinstance(market, SizingMarket):
            bids = self._chain.bids(best.plan)
            # Only a settled plan's bids state all of its rules, and so can have their hours moved.
            if not (self._is_bidding and isinstance(self._chain, SizingChain)) or best.is_rough:
                bids = _fixed(bids, best.clearing.schedule_mw)
            best = replace(best, clearing=market.share_ties(bids, best.clearing))
        if best.price_change is None:
            tests = run_price_tests(market, self._chain, best)
            best = replace(best, price_change=tests.price_change, gain_share=tests.gain_share)
            if self._is_bidding:
                verdict = verdict._replace(price_change=tests.price_change)
                if is_proved and not tests.are_passed(self._settings.price_tolerance_eur_per_mwh):
                    verdict = verdict._replace(status="cost_converged")
        state.best = best
        return verdict

    def bids(self) -> Verdict:
        """The chain plans against every cut so far, and the market chooses hours and sizes."""
        state, gap = self._state, self._settings.gap
        earlier, prices = state.best, state.cuts[-1].prices
        # While the cuts are far off, a long proof against them is wasted.
        chain_gap = max(_OF_THE_GAP * gap, min(state.gap / 4, 2 * gap))
        while True:
            proposal = self._propose(chain_gap)
            is_repeat = self._is_repeat(proposal.plan)
            if earlier is None or (not is_repeat and self._is_promising(proposal)):
                try:
                    cleared = self._clear_plan(proposal.plan, proposal.cost_eur)
                    break
                except ShortageError as shortage:
                    if is_repeat:
                        raise
                    state.cuts.append(shortage.cut)
                    continue
            if earlier.is_rough:
                cleared = state.best = self._clear_plan(earlier.plan)
                break
            if state.gap <= gap:
                return Verdict(earlier.cost_eur, np.nan, "converged")
            # The cuts show nothing better, so only a longer search can narrow the gap.
            room = gap - relative_gap(earlier.cost_eur, state.least_relaxed_eur)
            if room < gap / 10 or chain_gap <= _OF_THE_GAP * room:
                return self._search_exactly(earlier, "converged")
            chain_gap = _OF_THE_GAP * room
        is_done = earlier is not None and not self._is_cheaper(cleared.cost_eur, earlier.cost_eur)
        is_done = is_done and state.gap <= gap and not (state.best or cleared).is_rough
        status: Status | None = "converged" if is_done else None
        return Verdict(cleared.cost_eur, price_change(cleared.clearing.prices, prices), status)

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
            return self._converged_at(cleared, change)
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
            return self._converged_at(cleared, change)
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
        goal = self._goal(gap / 2, state.lower_bound_eur)
        proposal = chain.solve_jointly(market.joint_part(), state.alone.cost_eur, state.plans, goal)
        plan = self._accept(proposal)
        is_repeat = self._is_repeat(plan)
        if state.best is None or not is_repeat:
            cleared = self._clear_plan(plan)
            change = price_change(cleared.clearing.prices, prices)
            if state.gap <= gap:
                return Verdict(cleared.cost_eur, change, "solved")
            if relative_gap(state.least_relaxed_eur, state.lower_bound_eur) > gap:
                return Verdict(cleared.cost_eur, change, None)
        assert state.best is not None
        if state.gap <= self._settings.gap:
            return Verdict(state.best.cost_eur, np.nan, "solved")
        return self._search_exactly(state.best, "solved")

    def _search_exactly(self, best: Cleared[PlanT], if_proved: Status) -> Verdict:
        """The last resort, where the repair of a plan is what keeps the gap open."""
        state, market, chain, gap = self._state, self._market, self._chain, self._settings.gap
        while isinstance(market, SizingMarket) and isinstance(chain, SizingChain):
            goal = self._goal(gap / 2, state.lower_bound_eur)
            plans, gap_before = [*state.plans, best.plan], state.gap
            proposal = chain.solve_exactly(market, state.alone.cost_eur, plans, goal)
            if proposal is None:
                break
            self._clear_plan(self._accept(proposal))
            best = state.best or best
            if state.gap <= gap:
                return Verdict(best.cost_eur, np.nan, if_proved)
            if state.gap > _OF_THE_GAP * gap_before or goal.seconds_left() == 0:
                break  # otherwise the cost curves' new segments have helped, and may do so again
        return Verdict(best.cost_eur, np.nan, "cycling")

    def _refine(self) -> None:
        """Within the gap, make the equipment depend on the routes and not on the search's path."""
        state, chain = self._state, self._chain
        goal = Goal(_REFINED * self._settings.gap, deadline=self._deadline)
        for _ in range(_MOST_REFINEMENTS):
            if state.best is None or not isinstance(chain, SizingChain):
                return
            proposal = chain.refine(state.cuts, state.best.plan, goal)
            if proposal is None or not self._is_promising(proposal):
                return
            try:
                self._clear_plan(proposal.plan)
            except ShortageError as shortage:
                state.cuts.append(shortage.cut)

    def _converged_at(self, cleared: Cleared[PlanT], change: float) -> Verdict:
        """The plan whose prices have settled is the one to report."""
        self._state.best = cleared
        return Verdict(cleared.cost_eur, change, "converged")

    def _propose(self, chain_gap: float) -> Proposal[PlanT]:
        state, gap, best = self._state, self._settings.gap, self._state.best
        goal = self._goal(chain_gap, state.lower_bound_eur if state.gap <= gap else -np.inf)
        if best is not None:
            goal = replace(goal, worth_clearing_eur=best.cost_eur - gap / 3 * abs(best.cost_eur))
        proposal = self._chain.propose(state.cuts, best.plan if best else None, goal)
        self._accept(proposal)
        return proposal

    def _goal(self, gap: float, known_bound_eur: float = -np.inf, offset_eur: float = 0) -> Goal:
        """`offset_eur` turns the search's costs into added system costs."""

        def on_bounds(cost_eur: float, bound_eur: float) -> None:
            self._tell("Planning", cost_eur + offset_eur, bound_eur + offset_eur)

        self._tell("Planning")
        return Goal(gap, known_bound_eur, self._deadline, on_bounds=on_bounds)

    def _tell(self, text: str, cost_eur: float = np.inf, bound_eur: float = -np.inf) -> None:
        state = self._state
        if self._on_activity is not None:
            cost_eur = cost_eur if state.best is None else state.best.cost_eur
            gap = relative_gap(cost_eur, max(bound_eur, state.lower_bound_eur))
            self._on_activity(Activity(len(state.rounds) + 1, text, gap))

    def _accept(self, proposal: Proposal[PlanT]) -> PlanT:
        self._state.lower_bound_eur = max(self._state.lower_bound_eur, float(proposal.bound_eur))
        self._state.plans.append(proposal.plan)
        return proposal.plan

    def _is_cheaper(self, cost_eur: float, than_eur: float, share: float = _CHEAPER) -> bool:
        return than_eur == np.inf or cost_eur < than_eur - share * self._settings.gap * abs(
            than_eur
        )

    def _is_promising(self, proposal: Proposal[PlanT]) -> bool:
        """Once the gap is proved, a small saving is not worth clearing a long market again."""
        state = self._state
        is_dear = state.gap <= self._settings.gap and len(state.alone.prices) > _LONG_HOURS
        share = _MUCH_CHEAPER if is_dear else _CHEAPER
        return self._is_cheaper(proposal.cost_eur, state.least_relaxed_eur, share)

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

    def _clear_plan(self, plan: PlanT, expected_eur: float | None = None) -> Cleared[PlanT]:
        """Find the plan's equilibrium, and repair it if it breaks rules that bids cannot state.

        If it costs far more than the cuts `expected`, its sizes are held, for a cut at less effort.
        """
        state, market, chain = self._state, self._market, self._chain
        self._tell("Clearing the market")
        if not (isinstance(market, SizingMarket) and isinstance(chain, SizingChain)):
            clearing = self._learn_from(plan, market.clear(chain.bids(plan)))
            operable_mw = chain.make_operable(plan, clearing.schedule_mw, clearing.prices)
            if operable_mw is not None:
                clearing = market.clear(_fixed(chain.bids(plan), operable_mw))
            return self._consider(plan, clearing)

        held, least_eur = None, state.least_relaxed_eur
        with suppress(ShortageError):  # other sizes may yet fit
            held = market.clear(chain.bids(plan))
            error = relative_gap(self._cost_eur(plan, held), expected_eur or np.inf)
            if error * len(held.prices) > _FAR_HOURS and chain.is_operable(plan, held.schedule_mw):
                return self._consider(plan, self._learn_from(plan, held), is_rough=True)
        self._tell("Settling sizes and prices")
        plan, clearing = chain.settle(plan, market)
        if held is not None and not self._is_cheaper(self._cost_eur(plan, clearing), least_eur):
            # Economies of scale can lead back to a known equilibrium, whose cut let this plan pass.
            state.cuts.append(held.cut(state.alone.cost_eur))
        self._learn_from(plan, clearing)
        if not chain.is_operable(plan, clearing.schedule_mw):
            self._tell("Repairing the plan")
            goal = Goal(self._settings.gap, deadline=self._deadline)
            plan, clearing = chain.repair(plan, clearing, market, state.alone.cost_eur, goal)
            self._learn_from(plan, clearing)
        cleared = self._consider(plan, clearing)
        state.tried.append((cleared.cost_eur, clearing.prices))
        return cleared

    def _learn_from(self, plan: PlanT, clearing: Clearing) -> Clearing:
        state = self._state
        state.cuts.append(clearing.cut(state.alone.cost_eur))
        state.least_relaxed_eur = min(state.least_relaxed_eur, self._cost_eur(plan, clearing))
        return clearing

    def _respond(self) -> tuple[Cleared[PlanT], float]:
        """The chain takes the last prices as given. They are a cut, so its bound is still valid."""
        state, cut = self._state, self._state.cuts[-1]
        goal = self._goal(self._solver.gap, offset_eur=cut.constant_eur)
        start = state.plans[-1] if state.plans else None
        found = plan_at(self._chain, cut.prices, self._market.zones, self._solver, goal, start)
        self._accept(Proposal(found.plan, np.nan, found.bound_eur + cut.constant_eur))
        clearing = self._clear_schedule(found.plan, found.schedule_mw)
        change = price_change(clearing.prices, cut.prices)
        return self._consider(found.plan, clearing, change), change

    def _clear_schedule(self, plan: PlanT, schedule_mw: Floats) -> Clearing:
        self._tell("Clearing the market")
        try:
            return self._market.clear(_fixed(self._chain.bids(plan), schedule_mw))
        except ShortageError as shortage:
            advice = "--method bids looks for hours and sites that the grid can supply."
            raise InputError(f"{shortage} {advice}") from shortage

    def _cost_eur(self, plan: PlanT, clearing: Clearing) -> float:
        own_eur = self._chain.own_cost_eur(plan, clearing.schedule_mw)
        return clearing.cost_eur - self._state.alone.cost_eur + own_eur

    def _consider(
        self,
        plan: PlanT,
        clearing: Clearing,
        change: float | None = None,
        *,
        is_rough: bool = False,
    ) -> Cleared[PlanT]:
        state = self._state
        cleared = Cleared(plan, clearing, self._cost_eur(plan, clearing), is_rough, change)
        if state.best is None or cleared.cost_eur < state.best.cost_eur:
            state.best = cleared
        return cleared


def _fixed(bids: list[Bid], schedule_mw: Floats) -> list[Bid]:
    return [Bid.fixed(bid.zone, load_mw) for bid, load_mw in zip(bids, schedule_mw.T, strict=True)]
