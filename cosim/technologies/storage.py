"""Tanks, caverns and buried pipe.

    CAPEX of a tank   = kg × invest_eur_per_kg
    CAPEX of a cavern = kg × exp(a x² − b x + c) USD,   with x = ln(tonnes)

The balance of a store is in `cosim.flexible_load`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cosim.errors import InputError, name_some
from cosim.schema import Amount, Loss, Positive, Settings, ordered
from cosim.technologies.finance import Asset
from cosim.yaml_files import bundled_figures


class Tank(Asset):
    invest_eur_per_kg: Amount
    """Investment per kg of usable content."""
    boil_off_per_day: Loss
    """The share of the content that is lost each day."""


class Cavern(Asset):
    enabled: bool
    """Offer lined rock caverns to gaseous plants where the pack's `cavern` column allows them."""
    min_t: Positive
    """The smallest cavern."""
    max_t: Positive
    """The largest cavern storage at one place."""
    eur_per_usd: Positive
    """Converts the cost curve, which is in USD of 2019."""

    _ordered = ordered(("min_t", "max_t"), strictly=True)

    def capex_usd(self, tonnes: Any) -> Any:
        return 1000 * tonnes * invest_usd_per_kg("rock_cavern", tonnes)


class Storage(Settings):
    enabled: bool
    """Let plants and stations build storage, so that production moves between days."""
    cavern: Cavern


@dataclass(frozen=True)
class Levelling:
    """A station's tank that turns a varying demand into equal daily deliveries."""

    delivery: float
    """The daily delivery over the mean demand; above 1 where the tank boils off."""
    tank_days: float
    """The tank over the mean daily demand."""


def level(profile: Any, keep_per_day: float) -> Levelling:
    """The least constant delivery that never lets the tank run dry in a cyclic year."""
    if keep_per_day == 1:
        return Levelling(1.0, float(np.ptp(np.cumsum(1 - profile))))
    # In the steady cycle, each day's level is a geometric sum over the days before it.
    weights = keep_per_day ** np.arange(len(profile)) / (1 - keep_per_day ** len(profile))
    drawn = np.array([weights @ np.roll(profile[::-1], day + 1) for day in range(len(profile))])
    return Levelling(float(drawn.max() * (1 - keep_per_day)), float(np.ptp(drawn)))


def level_years(profiles: Sequence[Any], keep_per_day: float) -> Levelling:
    """One delivery and one tank for several cyclic years."""
    years = [level(profile, keep_per_day) for profile in profiles]
    delivery = max(year.delivery for year in years)
    # What a year gets beyond its own least delivery piles up until it boils off as fast.
    piled_days = [(delivery - year.delivery) / (1 - keep_per_day or 1) for year in years]
    return Levelling(
        delivery, max(year.tank_days + more for year, more in zip(years, piled_days, strict=True))
    )


def invest_usd_per_kg(kind: str, tonnes: Any) -> Any:
    """USD of 2019 per usable kg of `rock_cavern`, `salt_cavern` or `buried_pipe`.

    Takes numbers or arrays. The fitted curves turn up again at large sizes, where one would build
    several stores instead, so the cost is held at its least from there on.
    """
    a, b, c = _curve(kind)
    if not np.all(np.asarray(tonnes) > 0):
        raise InputError(f"The size of a {kind} must be above 0 t.")
    size = np.log(np.minimum(tonnes, cheapest_size_t(kind)))
    return np.exp(a * size**2 - b * size + c)


def cheapest_size_t(kind: str) -> float:
    """The size beyond which the investment per kg falls no further."""
    a, b, _ = _curve(kind)
    return float(np.exp(b / (2 * a)))


def cheapest_store_t(kind: str) -> float:
    """The size whose whole investment is least. On the fitted curves, smaller stores cost more."""
    a, b, _ = _curve(kind)
    return float(np.exp((b - 1) / (2 * a)))


def _curve(kind: str) -> tuple[float, float, float]:
    curves = bundled_figures("technology/bulk_storage")["curves"]
    if kind not in curves:
        raise InputError(f"No bulk storage '{kind}'. Choose from {name_some(curves)}.")
    return curves[kind]["a"], curves[kind]["b"], curves[kind]["c"]
