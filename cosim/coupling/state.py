"""Everything that the loop knows after a round. It is all that a checkpoint needs to hold."""

from dataclasses import dataclass, field
from typing import Generic, Literal, TypeAlias

import numpy as np

from cosim.bids import Clearing, Cut, PlanT
from cosim.bids import price_change as price_change
from cosim.solver.outcome import relative_gap
from cosim.solver.program import Floats

Status: TypeAlias = Literal[
    "converged", "cost_converged", "cycling", "round_limit", "time_limit", "single_pass", "solved"
]


@dataclass(frozen=True)
class Round:
    """One line of `rounds.csv`. Costs are added system costs."""

    round: int
    cost_eur: float
    """Of this round's plan."""
    best_cost_eur: float
    lower_bound_eur: float
    gap: float
    price_change_eur_per_mwh: float
    seconds: float
    """Since the loop began."""


@dataclass(frozen=True)
class Activity:
    """What a round is doing."""

    round: int
    text: str
    gap: float
    """Infinite until there is a plan and a bound. Before the first clearing it is an estimate."""


@dataclass(frozen=True, eq=False)
class Cleared(Generic[PlanT]):
    """A plan with its own schedule and prices."""

    plan: PlanT
    clearing: Clearing
    cost_eur: float
    is_settled: bool = False
    """Whether the market chose its sizes too."""
    price_change: float | None = None
    """How far planning at prices and feeding this plan back moved them, once that is measured."""
    gain_share: float | None = None
    """The most that a plant could save at these prices, once that is measured."""


@dataclass(eq=False)
class State(Generic[PlanT]):
    alone: Clearing
    """The market without hydrogen."""
    cuts: list[Cut]
    """The last one has the prices that the next round plans against."""
    rounds: list[Round] = field(default_factory=list)
    plans: list[PlanT] = field(default_factory=list)
    """As they were proposed."""
    tried: list[tuple[float, Floats]] = field(default_factory=list)
    """The cost and prices of each cleared plan, for `bids` and `joint`."""
    least_relaxed_eur: float = np.inf
    """The least cost of a cleared plan before any repair. The cuts know no more than that."""
    schedules_mw: list[Floats] = field(default_factory=list)
    """By round, for `averaged` alone."""
    mean_load_mw: Floats | None = None
    """For `averaged` alone."""
    best: Cleared[PlanT] | None = None
    lower_bound_eur: float = -np.inf
    status: Status | None = None
    """None while the loop runs."""

    @property
    def baseline(self) -> Clearing:
        """The usual word for `alone`, whose name is released."""
        return self.alone

    @property
    def gap(self) -> float:
        return (
            np.inf if self.best is None else relative_gap(self.best.cost_eur, self.lower_bound_eur)
        )

    def prices_of_equal_plans(self, gap: float) -> list[Floats]:
        """The prices of the cleared plans that are within `gap` of the bound."""
        return [
            prices for eur, prices in self.tried if relative_gap(eur, self.lower_bound_eur) <= gap
        ]
