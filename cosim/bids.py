"""What market and chain say to each other: bids one way, prices the other."""

import time
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from scipy import sparse

from cosim.data.pack import HOURS_PER_DAY
from cosim.solver.program import Floats, Indices, Program

PlanT = TypeVar("PlanT")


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
        """The bid's rules, at no cost.

        The columns are the load in `hours`, then the store at the end of each day. The rows are
        each day's balance, then the limits.
        """
        days = len(self.need_mwh)
        row_lower = row_upper = self.need_mwh
        blocks = [[day_sums(days)[:, hours], store_change(days, self.keep_per_day)]]
        if self.limit_hours is not None and self.limit_mwh is not None:
            blocks.append([self.limit_hours[:, hours], None])
            row_lower = np.concatenate([row_lower, np.full(len(self.limit_mwh), -np.inf)])
            row_upper = np.concatenate([row_upper, self.limit_mwh])
        upper = np.concatenate([self.max_mw[hours], np.full(days, self.store_mwh)])
        zeros = np.zeros_like(upper)
        matrix = sparse.block_array(blocks, format="csr")
        return Program(zeros, zeros, upper, zeros.astype(bool), matrix, row_lower, row_upper)


@dataclass(frozen=True, eq=False)
class Cut:
    """Whatever its load, hydrogen adds at least `constant_eur` plus its bill at these prices.

    A market that is a linear program has a cost that is convex in load, and its prices are a
    subgradient, so each clearing gives one such cut.
    """

    prices: Floats
    """EUR/MWh, by hour and zone."""
    constant_eur: float = 0.0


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

    def cut(self, cost_without_hydrogen_eur: float) -> Cut:
        bill_eur = float((self.prices * self.load_mw).sum())
        return Cut(self.prices, self.cost_eur - cost_without_hydrogen_eur - bill_eur)


@dataclass(frozen=True)
class Goal:
    """When a chain may stop looking for a better plan."""

    gap: float
    known_bound_eur: float = -np.inf
    deadline: float | None = None
    """On the clock of `time.monotonic`."""
    worth_clearing_eur: float = -np.inf
    """A plan that seems to cost less than this may be proposed at once, with no proof."""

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
class LoadProgram:
    """One side of a joint problem. `load` ties it to the other, with a row per hour and zone."""

    program: Program
    load: sparse.csr_array
    """For a chain: MW per unit of each column. For a market: each MW's share in each row."""


def by_day(hourly: Floats) -> Floats:
    """Hourly values as days by hours."""
    return hourly.reshape(-1, HOURS_PER_DAY)


def day_sums(days: int) -> sparse.csr_array:
    """The matrix that sums hours into days."""
    hours = days * HOURS_PER_DAY
    starts = np.arange(0, hours + 1, HOURS_PER_DAY)
    return sparse.csr_array((np.ones(hours), np.arange(hours), starts), shape=(days, hours))


def store_change(days: int, keep_per_day: float) -> sparse.csr_array:
    """The matrix that gives each day's withdrawal from the levels at the end of each day."""
    today = sparse.eye_array(days, format="csr")
    return sparse.csr_array(keep_per_day * today[np.arange(days) - 1] - today)


def zone_loads(bids: list[Bid], schedule_mw: Floats, zones: list[str]) -> Floats:
    """Sum a schedule by hour and bid into one by hour and zone."""
    membership = np.array([[bid.zone == zone for zone in zones] for bid in bids], dtype=float)
    load_mw: Floats = schedule_mw @ membership.reshape(len(bids), len(zones))
    return load_mw


def fill_in_order(amount: Floats, room: Floats, rank: Floats) -> Floats:
    """Spread each row's amount over its entries, lowest rank first, each up to its room."""
    order = np.argsort(rank, axis=1, kind="stable")
    ordered = np.take_along_axis(room, order, axis=1)
    taken = np.clip(amount[:, None] - (ordered.cumsum(axis=1) - ordered), 0, ordered)
    filled: Floats = np.empty_like(taken)
    np.put_along_axis(filled, order, taken, axis=1)
    return filled
