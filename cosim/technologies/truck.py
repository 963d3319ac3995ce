"""Trucks, which drive from a plant to one station and back.

trip hours  = 2 × km / speed + 2 × ferry hours + loading hours
trip OPEX   = 2 × km × cost per km + 2 × ferry hours × fare + trip hours × wage
busy trucks = kg a day / payload × trip hours / working hours a day
"""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from cosim.schema import Amount, Number, Positive, Settings
from cosim.technologies.finance import Asset, Finance


class Vehicle(Asset):
    invest_eur: Amount
    """Investment per vehicle."""


class Trucks(Settings):
    fleet: Literal["per_station", "pooled"]
    """Give each station its own trucks, or share a plant's trucks by driving and loading hours."""
    hours_per_day: Annotated[Positive, Field(le=24)]
    """The hours that a truck can work on the peak day."""
    distances: Literal["straight", "roads"]
    """Great-circle distance times the detour factor, or the way over roads and ferries."""
    detour_factor: Annotated[Number, Field(ge=1)]
    """Driven distance over great-circle distance, off the road graph."""
    speed_km_per_h: Positive
    """Mean speed."""
    max_one_way_h: Positive
    """The longest drive from a plant to a station, with any ferry."""
    fuel_eur_per_km: Amount
    """Fuel cost."""
    toll_eur_per_km: Amount
    """Road toll."""
    driver_eur_per_h: Amount
    """Wage, for driving, loading and waiting on a ferry."""
    ferry_eur_per_h: Amount = 0
    """The fare for a truck, per hour of the crossing."""
    tractor: Vehicle

    def set_eur(self, trailer: Vehicle, finance: Finance, days: int) -> float:
        """What these days bear of a tractor and its trailer."""
        return sum(part.invest_eur * finance.share(part, days) for part in (self.tractor, trailer))


def trip_hours(km: Any, speed_km_per_h: Any, loading_h: Any, ferry_h: Any = 0) -> Any:
    return 2 * km / speed_km_per_h + 2 * ferry_h + loading_h


def trip_opex(km: Any, cost_per_km: Any, trip_h: Any, wage_per_h: Any) -> Any:
    return 2 * km * cost_per_km + trip_h * wage_per_h


def busy_trucks(kg_per_day: Any, payload_kg: Any, trip_h: Any, hours_per_day: Any) -> Any:
    return kg_per_day / payload_kg * trip_h / hours_per_day


def whole_trucks(trucks: Any, rounding: float = 1e-6) -> Any:
    """So little as `rounding` calls for no further truck. The default is a solver's tolerance."""
    return np.maximum(1, np.ceil(trucks - rounding))
