"""What every method does with the loop's state: note proposals and clearings, and keep the best."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple

import numpy as np

from cosim.bids import Bid, Clearing, Goal, PlanT, Proposal, SizingMarket
from cosim.coupling.protocols import Chain, Market
from cosim.coupling.state import Activity, Cleared, State, Status
from cosim.scenario.settings import Scenario
from cosim.solver.outcome import relative_gap
from cosim.solver.program import Floats


class Verdict(NamedTuple):
    """How a round ended. A status ends the loop."""

    cost_eur: float
    price_change: float
    status: Status | None


@dataclass(frozen=True, eq=False)
class Ledger(Generic[PlanT]):
    market: Market
    chain: Chain[PlanT]
    scenario: Scenario
    state: State[PlanT]
    deadline: float | None
    on_activity: Callable[[Activity], None] | None

    @property
    def best(self) -> Cleared[PlanT]:
        assert self.state.best is not None  # asked for only once a plan has been cleared
        return self.state.best

    @property
    def is_proved(self) -> bool:
        return self.state.gap <= self.scenario.coupling.gap

    def goal(self, gap: float, known_bound_eur: float = -np.inf, offset_eur: float = 0) -> Goal:
        """For a search that is about to begin. `offset_eur` makes its costs added system costs."""

        def on_bounds(cost_eur: float, bound_eur: float) -> None:
            self.tell("Planning", cost_eur + offset_eur, bound_eur + offset_eur)

        self.tell("Planning")
        return Goal(gap, known_bound_eur, self.deadline, on_bounds=on_bounds)

    def tell(self, text: str, cost_eur: float = np.inf, bound_eur: float = -np.inf) -> None:
        state = self.state
        if self.on_activity is not None:
            cost_eur = cost_eur if state.best is None else state.best.cost_eur
            gap = relative_gap(cost_eur, max(bound_eur, state.lower_bound_eur))
            self.on_activity(Activity(len(state.rounds) + 1, text, gap))

    def accept(self, proposal: Proposal[PlanT]) -> bool:
        """Says whether an earlier proposal made the same bids at the same cost."""
        state = self.state
        is_repeat = self._fingerprint(proposal.plan) in map(self._fingerprint, state.plans)
        self.note(proposal.plan, proposal.bound_eur)
        return is_repeat

    def note(self, plan: PlanT, bound_eur: float) -> None:
        self.raise_bound(bound_eur)
        self.state.plans.append(plan)

    def raise_bound(self, bound_eur: float) -> None:
        self.state.lower_bound_eur = max(self.state.lower_bound_eur, float(bound_eur))

    def priced(self, plan: PlanT, clearing: Clearing) -> Cleared[PlanT]:
        own_eur = self.chain.own_cost_eur(plan, clearing.schedule_mw)
        return Cleared(plan, clearing, clearing.cost_eur - self.state.baseline.cost_eur + own_eur)

    def consider(self, cleared: Cleared[PlanT]) -> Cleared[PlanT]:
        if self.state.best is None or cleared.cost_eur < self.state.best.cost_eur:
            self.state.best = cleared
        return cleared

    def fixed_bids(self, plan: PlanT, schedule_mw: Floats) -> list[Bid]:
        loads = zip(self.chain.bids(plan), schedule_mw.T, strict=True)
        return [Bid.fixed(bid.zone, load_mw) for bid, load_mw in loads]

    def with_ties_shared(self, cleared: Cleared[PlanT]) -> Cleared[PlanT]:
        """Only a settled plan's bids state all of its rules, so only its hours may move too."""
        if not isinstance(self.market, SizingMarket):
            return cleared
        bids = self.chain.bids(cleared.plan)
        if not cleared.is_settled:
            bids = self.fixed_bids(cleared.plan, cleared.clearing.schedule_mw)
        return replace(cleared, clearing=self.market.share_ties(bids, cleared.clearing))

    def _fingerprint(self, plan: PlanT) -> bytes:
        bids = self.chain.bids(plan)
        at_most_mw = np.column_stack([bid.max_mw for bid in bids])
        amounts = [[bid.max_mw.sum(), bid.need_mwh.sum(), bid.store_mwh] for bid in bids]
        own_eur = self.chain.own_cost_eur(plan, at_most_mw)
        zones = " ".join(bid.zone for bid in bids).encode()
        return zones + np.array([own_eur, *np.ravel(amounts)], dtype=np.float32).tobytes()
