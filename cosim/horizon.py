"""Several weather years and periods, as market and chain see them together.

Each period has a market for each weather year. To the loop they are one market: its hours are those
of all weather years in a row, and its zones those of all periods side by side. Its cost is their
weighted sum, while its prices stay those of each year.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, Protocol, Self

import numpy as np

from cosim.bids import Bid, Clearing, price_change
from cosim.solver.program import Floats


class Year(NamedTuple):
    """Positions among the periods and among the weather years."""

    period: int
    weather: int


@dataclass(frozen=True)
class Horizon:
    zones: tuple[str, ...]
    """Of one market."""
    hours: tuple[int, ...]
    """By weather year."""
    weights: tuple[float, ...]
    """By period: that of each of its weather years."""

    @property
    def years(self) -> list[Year]:
        return [Year(*at) for at in product(range(len(self.weights)), range(len(self.hours)))]

    @property
    def all_zones(self) -> list[str]:
        return [
            self.zone_in(period, zone) for period in range(len(self.weights)) for zone in self.zones
        ]

    def zone_in(self, period: int, zone: str) -> str:
        return f"{zone} in period {period + 1}" if len(self.weights) > 1 else zone

    def hours_of(self, year: Year) -> slice:
        return slice(sum(self.hours[: year.weather]), sum(self.hours[: year.weather + 1]))

    def cells_of(self, year: Year) -> tuple[slice, slice]:
        """A year's part of a table by hour and zone."""
        first = year.period * len(self.zones)
        return self.hours_of(year), slice(first, first + len(self.zones))

    def joined(self, by_year: Sequence[Floats]) -> Floats:
        """One table by hour and zone, from one for each of `years`."""
        table = np.empty((sum(self.hours), len(self.all_zones)))
        for year, part in zip(self.years, by_year, strict=True):
            table[self.cells_of(year)] = part
        return table


@dataclass(frozen=True, eq=False)
class HorizonBid(Bid):
    """A plant's bids in the weather years of its period. Its other fields are theirs in a row."""

    years: tuple[Bid, ...] = ()

    @classmethod
    def of(cls, zone: str, years: Sequence[Bid]) -> Self:
        max_mw = np.concatenate([bid.max_mw for bid in years])
        need_mwh = np.concatenate([bid.need_mwh for bid in years])
        return cls(zone, max_mw, need_mwh, years[0].store_mwh, years=tuple(years))


@dataclass(frozen=True, eq=False, kw_only=True)
class HorizonClearing(Clearing):
    horizon: Horizon
    years: tuple[Clearing, ...]
    """Those of the horizon's `years`."""

    @classmethod
    def of(
        cls, horizon: Horizon, years: Sequence[Clearing], periods_of_bids: Sequence[int]
    ) -> Self:
        schedule_mw = np.empty((sum(horizon.hours), len(periods_of_bids)))
        cost_eur = 0.0
        for year, clearing in zip(horizon.years, years, strict=True):
            is_own = np.array(periods_of_bids, dtype=int) == year.period
            schedule_mw[horizon.hours_of(year), is_own] = clearing.schedule_mw
            cost_eur += horizon.weights[year.period] * clearing.cost_eur
        prices = horizon.joined([clearing.prices for clearing in years])
        load_mw = horizon.joined([clearing.load_mw for clearing in years])
        return cls(cost_eur, prices, schedule_mw, load_mw, horizon=horizon, years=tuple(years))

    def bill_eur(self, load_mw: Floats) -> float:
        weights = np.repeat(self.horizon.weights, len(self.horizon.zones))
        return float((self.prices * load_mw).sum(axis=0) @ weights)

    def change_from(self, prices: Floats) -> float:
        """In the year in which it is largest."""
        cells = map(self.horizon.cells_of, self.horizon.years)
        return max(price_change(self.prices[own], prices[own]) for own in cells)


class YearlyMarkets(Protocol):
    """What settling the sizes needs of the markets of a horizon."""

    def clear(self, bids: list[Bid]) -> HorizonClearing: ...

    def clear_as_near_as_they_allow(self, bids: list[Bid], prices: Floats) -> HorizonClearing:
        """Of the prices that clear these bids, those nearest to `prices`."""
