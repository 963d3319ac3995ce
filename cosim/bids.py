"""What market and chain say to each other: bids one way, prices the other."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, Protocol, TypeVar, runtime_checkable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.errors import InputError
from cosim.flexible_load import daily_balance
from cosim.solver.program import Floats, Indices, Program
from cosim.solver.resizing import Resizing

PlanT = TypeVar("PlanT")

GAIN_TOLERANCE = 1e-4
"""A plant that could save no more than this share of its cost is content with its plan."""


@dataclass(frozen=True, eq=False)
class Bid:
    """A load that needs energy each day and leaves the hours to the market."""

    zone: str
    max_mw: Floats
    """The most that it can draw, by hour."""
    need_mwh: Floats
    """The energy that it uses, by day."""
    store_mwh: float = 0.0
    """The most that it can carry from one day to the next; the year is a cycle."""
    keep_per_day: float = 1.0
    """The share of what is stored that is left a day later."""
    limit_hours: sparse.csr_array | None = None
    """Further limits: `limit_hours @ load_mw <= limit_mwh`."""
    limit_mwh: Floats | None = None
    min_mw: Floats | None = None
    """The least that it can draw, by hour."""
    charge_eur_per_mwh: float = 0.0
    """What it pays besides the price. This decides its hours only if its store loses energy."""

    @classmethod
    def fixed(cls, zone: str, load_mw: Floats) -> "Bid":
        """A load that leaves the market no choice."""
        return cls(zone, load_mw, by_day(load_mw).sum(axis=1))

    @property
    def is_daily(self) -> bool:
        """Whether each day stands alone, with nothing but `max_mw` to respect."""
        return self.store_mwh == 0 and self.limit_hours is None

    @property
    def is_fixed(self) -> bool:
        room_mwh = by_day(self.max_mw).sum(axis=1)
        return self.is_daily and bool((room_mwh <= self.need_mwh * (1 + 1e-12)).all())

    def program(self, hours: Indices) -> Program:
        """The bid's rules, and its own charge as the cost.

        The columns are the load in `hours`, then the store at the end of each day. The rows are
        the `daily_balance` of `cosim.flexible_load`, then the limits.
        """
        days = len(self.need_mwh)
        upper = np.concatenate([self.max_mw[hours], np.full(days, self.store_mwh)])
        cost, lower = np.zeros((2, len(upper)))
        cost[: len(hours)] = self.charge_eur_per_mwh
        if self.min_mw is not None:
            lower[: len(hours)] = self.min_mw[hours]
        columns = np.concatenate([hours, len(self.max_mw) + np.arange(days)])
        balance, need = daily_balance(days, self.keep_per_day)[:, columns], self.need_mwh
        program = Program(cost, lower, upper, np.zeros(len(upper), bool), balance, need, need)
        if self.limit_hours is None or self.limit_mwh is None:
            return program
        limits = self.limit_hours[:, hours] @ sparse.eye_array(len(hours), len(upper))
        return program.with_rows(limits, upper=self.limit_mwh)

    def program_at(self, prices: Floats) -> Program:
        """`program` for all hours, with the bill at the zone's `prices` in its cost."""
        program = self.program(np.arange(len(prices)))
        return replace(program, cost=program.cost + np.pad(prices, (0, len(self.need_mwh))))

    def stored_mwh(self, load_mw: Floats) -> Floats:
        """The least that its store holds at the end of each day, with this load."""
        surplus_mwh = by_day(load_mw).sum(axis=1) - self.need_mwh
        if not self.store_mwh:
            return np.zeros(len(surplus_mwh))
        if self.keep_per_day == 1:
            levels_mwh = surplus_mwh.cumsum() - surplus_mwh.cumsum().min()
        else:
            levels_mwh = spsolve(store_change(len(surplus_mwh), self.keep_per_day), -surplus_mwh)
        return np.asarray(np.maximum(levels_mwh, 0))


@dataclass(frozen=True, eq=False)
class SizeOffer:
    """Bids that leave their sizes to the market too."""

    bids: list[Bid]
    """At the sizes to start from."""
    resizing: Resizing
    """Of the bids' programs for all hours, side by side."""


@dataclass(frozen=True, eq=False)
class Cut:
    """A Benders cut from the market:   added market cost ≥ constant_eur + Σ prices × load.

    A market that is a linear program has a cost that is convex in load, and its prices are a
    subgradient, so each clearing gives one such optimality cut.
    """

    prices: Floats
    """EUR/MWh, by hour and zone."""
    constant_eur: float = 0.0
    is_feasibility: bool = False
    """If set, it says nothing of cost: the market can supply a load only if that sum is <= 0."""


class ShortageError(InputError):
    """The market cannot supply some bids, even by shedding all other load."""

    def __init__(self, message: str, cut: Cut, supplied_mw: Floats) -> None:
        super().__init__(message)
        self.cut = cut
        self.supplied_mw = supplied_mw
        """By hour and bid: what could be supplied; infinite where the market had more."""


@dataclass(frozen=True, eq=False)
class Clearing:
    """A market's answer to some bids."""

    cost_eur: float
    prices: Floats
    """EUR/MWh, by hour and zone."""
    schedule_mw: Floats
    """By hour and bid."""
    load_mw: Floats
    """The bids' load, by hour and zone."""
    solution: tuple[Floats, ...] = ()
    """Whatever the market needs in order to show this clearing in full."""
    lowest_prices: Floats | None = None
    """The lowest prices that would do as well as `prices`, if the market can tell."""
    has_unshared_ties: bool = False
    """Whether the market has tried to share its ties pro rata, and failed."""

    def cut(self, cost_without_hydrogen_eur: float) -> Cut:
        added_eur = self.cost_eur - cost_without_hydrogen_eur
        return Cut(self.prices, added_eur - self.bill_eur(self.load_mw))

    def bill_eur(self, load_mw: Floats) -> float:
        """What this load pays at these prices."""
        return float((self.prices * load_mw).sum())

    def change_from(self, prices: Floats) -> float:
        return price_change(self.prices, prices)


@dataclass(frozen=True)
class Goal:
    """When a chain may stop looking for a better plan."""

    gap: float
    known_bound_eur: float = -np.inf
    deadline: float | None = None
    """On the clock of `time.monotonic`."""
    worth_clearing_eur: float = -np.inf
    """A plan that seems to cost less than this may be proposed at once, with no proof."""
    on_bounds: Callable[[float, float], None] | None = None
    """Hears the best cost and the bound, in EUR, as the search goes on."""

    def seconds_left(self) -> float | None:
        return None if self.deadline is None else max(self.deadline - time.monotonic(), 0.0)


@dataclass(frozen=True, eq=False)
class Proposal(Generic[PlanT]):
    """A chain's answer to some cuts."""

    plan: PlanT
    cost_eur: float
    """What the plan costs under those cuts, which the market can only raise."""
    bound_eur: float
    """Under those cuts, no plan costs less."""


@dataclass(frozen=True, eq=False)
class Response(Generic[PlanT]):
    """What a plan's plants would do at given prices, on their routes."""

    plan: PlanT
    """A plant that gains no more than `GAIN_TOLERANCE` keeps its sizes."""
    gain_share: float
    """The most that a plant saves by other hours or sizes, over its cost."""


@dataclass(frozen=True, eq=False)
class LoadProgram:
    """One side of a joint problem. `load` ties it to the other, with a row per hour and zone."""

    program: Program
    load: sparse.csr_array
    """For a chain: MW per unit of each column. For a market: each MW's share in each row."""


@runtime_checkable
class SizingMarket(Protocol):
    """A market that is a linear program, and can choose the bidders' sizes with its dispatch."""

    def joint_part(self) -> LoadProgram: ...

    def clear_with_sizes(
        self,
        bids: list[Bid],
        offer: SizeOffer | None,
        *,
        near: Clearing | None = None,
    ) -> tuple[Clearing, Floats]: ...

    def clear_near(self, bids: list[Bid], prices: Floats) -> Clearing: ...

    def share_ties(self, bids: list[Bid], clearing: Clearing) -> Clearing: ...


def price_change(prices: Floats, earlier: Floats) -> float:
    """The mean absolute hourly change in the zone where it is largest."""
    return float(np.abs(prices - earlier).mean(axis=0).max())


def by_day(hourly: Floats) -> Floats:
    """Hourly values as days by hours."""
    return hourly.reshape(-1, HOURS_PER_DAY)


def day_sums(days: int) -> sparse.csr_array:
    """The matrix that sums hours into days."""
    return daily_balance(days, 1.0)[:, : days * HOURS_PER_DAY]


def store_change(days: int, keep_per_day: float) -> sparse.csr_array:
    """The matrix that gives each day's withdrawal from the levels at the end of each day."""
    return daily_balance(days, keep_per_day)[:, days * HOURS_PER_DAY :]


def zone_loads(bids: list[Bid], schedule_mw: Floats, zones: list[str]) -> Floats:
    """Sum a schedule by hour and bid into one by hour and zone."""
    membership = np.array([[bid.zone == zone for zone in zones] for bid in bids], dtype=float)
    return np.asarray(schedule_mw @ membership.reshape(len(bids), len(zones)))


def fill_in_order(amount: Floats, room: Floats, rank: Floats) -> Floats:
    """Spread each row's amount over its entries, lowest rank first, each up to its room."""
    order = np.argsort(rank, axis=1, kind="stable")
    ordered = np.take_along_axis(room, order, axis=1)
    taken = np.clip(amount[:, None] - (ordered.cumsum(axis=1) - ordered), 0, ordered)
    filled: Floats = np.empty_like(taken)
    np.put_along_axis(filled, order, taken, axis=1)
    return filled
