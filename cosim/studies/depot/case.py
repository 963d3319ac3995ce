"""One fleet with one technology at one set of prices, ready to be solved."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.solver.program import Floats
from cosim.studies.depot.annual_costs import Costs
from cosim.studies.depot.fleet import Fleet, tank_column
from cosim.studies.depot.settings import LABELS, DepotSettings, Technology
from cosim.studies.depot.tanks import Tank
from cosim.studies.shared.inputs import HOURS_PER_YEAR
from cosim.technologies import HYDROGEN_KWH_PER_KG

_MOST_NAMED = 10


@dataclass(frozen=True, eq=False)
class Case:
    settings: DepotSettings
    technology: Technology
    times: pd.DatetimeIndex
    tanks: list[Tank]
    buy_eur_per_mwh: Floats
    sell_eur_per_mwh: Floats
    """Never below 0, since solar power can be curtailed."""
    solar_kw_per_kw: Floats

    @property
    def costs(self) -> Costs:
        return Costs(self.settings, self.technology)

    @property
    def is_hydrogen(self) -> bool:
        return self.technology != "battery"

    @property
    def max_pv_kw(self) -> float:
        return self.settings.pv.max_kw if self.is_hydrogen or self.settings.battery.with_pv else 0.0

    @property
    def vehicles_per_hour(self) -> int:
        return self.settings.station(self.technology).vehicles_per_hour

    @property
    def periods_per_year(self) -> float:
        return HOURS_PER_YEAR / len(self.times)

    @property
    def total_use(self) -> float:
        return sum(float(tank.use.sum()) for tank in self.tanks)

    @property
    def kwh_per_unit(self) -> float:
        """The electricity behind one kg or kWh in a vehicle."""
        if not self.is_hydrogen:
            return 1 / self.settings.battery.efficiency
        return self.settings.electrolyser.kwh_per_kg + self.costs.conversion_kwh_per_kg


def vehicle_tanks(fleet: Fleet, settings: DepotSettings, technology: Technology) -> list[Tank]:
    """Each vehicle's tank. Raises if a vehicle cannot make a mission, and names it."""
    tanks = []
    for row, (name, vehicle) in enumerate(fleet.vehicles.iterrows()):
        size = float(vehicle[tank_column(technology)])
        use = fleet.km[row] * float(vehicle[f"{technology}_kwh_per_km"])
        reserve = settings.reserve_share * size
        min_fill, max_fill = settings.min_fill_share * size, size - reserve
        if technology == "battery":
            # A slow charger never reaches the minimum in an hour; ask half an hour of it.
            min_fill = min(min_fill, settings.battery.charger_kw / 2)
            max_fill = min(max_fill, settings.battery.charger_kw)
        else:
            use = use / HYDROGEN_KWH_PER_KG
        if min_fill > max_fill:
            raise InputError("min_fill_share and reserve_share together must not exceed 1.")
        hourly_fill = np.where(fleet.away[row], 0, max_fill)
        tanks.append(Tank.of_vehicle(name, size, reserve, use, min_fill, hourly_fill))
    faults = [_failed_mission(fleet, row, tank, technology) for row, tank in enumerate(tanks)]
    problems = [fault for fault in faults if fault]
    if len(problems) > _MOST_NAMED:
        problems[_MOST_NAMED:] = [f"Nor can {len(problems) - _MOST_NAMED} more vehicles."]
    if problems:
        raise InputError(problems)
    return tanks


def _failed_mission(fleet: Fleet, row: int, tank: Tank, technology: Technology) -> str | None:
    """The first mission on which the vehicle runs short, even if it fills up whenever it can."""
    gained = np.cumsum(tank.max_fill - tank.use)
    level = tank.size + gained - np.maximum(np.maximum.accumulate(gained), 0)
    short = np.flatnonzero(level < tank.reserve - 1e-9 * tank.size)
    if not len(short):
        return None
    at_depot = np.flatnonzero(~fleet.away[row])
    start = at_depot[at_depot < short[0]].max(initial=-1) + 1
    end = at_depot[at_depot > short[0]].min(initial=len(level))
    unit = "kWh" if technology == "battery" else "kg"
    available = (level[start - 1] if start else tank.size) - tank.reserve
    return (
        f"With {LABELS[technology]}, '{tank.name}' cannot make its mission from "
        f"{fleet.times[start]:%Y-%m-%d %H:%M}: {fleet.km[row, start:end].sum():,.0f} km without a "
        f"whole hour at the depot take {tank.use[start:end].sum():,.1f} {unit}, and it can leave "
        f"with {available:,.1f} {unit} above its reserve."
    )
