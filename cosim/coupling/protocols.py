"""What the controller needs of a market and of a chain. Any models that fit can be coupled."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from cosim.bids import (
    Bid,
    Clearing,
    Cut,
    Goal,
    LoadProgram,
    PlanT,
    Proposal,
    Response,
    SizingMarket,
)
from cosim.solver.program import Floats


class Market(Protocol):
    """The proof holds if its cost is convex in load and its prices are marginal costs."""

    zones: list[str]

    def clear(self, bids: list[Bid]) -> Clearing:
        """The least-cost dispatch with these bids; an empty list gives the baseline."""


class Chain(Protocol[PlanT]):
    """Prices are by hour and zone; schedules are in MW by hour and bid."""

    def propose(self, cuts: Sequence[Cut], start: PlanT | None, goal: Goal) -> Proposal[PlanT]:
        """The plan with the least own cost plus highest cut, and a bound on that sum."""

    def bids(self, plan: PlanT) -> list[Bid]:
        """The freedom that the plan has in its hours."""

    def operate(self, plan: PlanT, prices: Floats) -> Floats:
        """The cheapest schedule at given prices."""

    def make_operable(self, plan: PlanT, schedule_mw: Floats, prices: Floats) -> Floats | None:
        """The schedule changed to meet rules that bids cannot state; None if it meets them."""

    def own_cost_eur(self, plan: PlanT, schedule_mw: Floats) -> float:
        """Every cost but the power bought on the market."""

    def blend(self, plans: Sequence[PlanT]) -> tuple[PlanT, list[int]]:
        """The mean of those plans that can be mixed with the last, and their positions."""


@runtime_checkable
class JointMarket(Market, Protocol):
    """A market that can also be solved in one problem with a chain."""

    def joint_part(self) -> LoadProgram: ...


@runtime_checkable
class JointChain(Chain[PlanT], Protocol[PlanT]):
    """A chain that can also be solved in one problem with a market."""

    def solve_jointly(
        self, market: LoadProgram, baseline_eur: float, plans: Sequence[PlanT], goal: Goal
    ) -> Proposal[PlanT]:
        """`plans` are the earlier answers, which did not yet meet the goal."""


@runtime_checkable
class SizingChain(Chain[PlanT], Protocol[PlanT]):
    """A chain that can leave its sizes to a `SizingMarket`, and so reach an equilibrium."""

    def settle(self, plan: PlanT, market: SizingMarket) -> tuple[PlanT, Clearing]:
        """The plan with the best sizes for its routes, and the prices that pay for them."""

    def refine(self, cuts: Sequence[Cut], plan: PlanT, goal: Goal) -> Proposal[PlanT] | None:
        """The best whole-numbered equipment for the plan's routes; None if there is no choice."""

    def is_operable(self, plan: PlanT, schedule_mw: Floats) -> bool:
        """Whether the schedule meets the rules that the search leaves out."""

    def repair(
        self, plan: PlanT, clearing: Clearing, market: SizingMarket, baseline_eur: float, goal: Goal
    ) -> tuple[PlanT, Clearing]:
        """A settled plan that breaks those rules, changed to meet them and settled again."""

    def solve_exactly(
        self, market: SizingMarket, baseline_eur: float, plans: Sequence[PlanT], goal: Goal
    ) -> Proposal[PlanT] | None:
        """A plan whose bound counts those rules too, from the last of `plans`; None if not."""

    def respond(self, plan: PlanT, clearing: Clearing) -> Response[PlanT]:
        """What the plants would do at the clearing's prices, on their routes."""
