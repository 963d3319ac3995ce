"""A solved depot: its sizes, its hours and what it costs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from cosim.solver.program import Floats
from cosim.studies.depot.case import Case
from cosim.studies.depot.model import DepotProgram

COST_PARTS = (
    "pv", "electrolyser", "conversion", "storage", "station", "power", "start_ups", "sales"
)  # fmt: skip
_NOTHING = 1e-6


@dataclass(frozen=True, eq=False)
class Plan:
    case: Case
    pv_kw: float
    electrolyser_kw: float
    storage_kg: float
    fills: Floats
    """A row for each vehicle and a column for each hour."""
    start_levels: Floats
    hourly: pd.DataFrame
    """Flows during each hour, and stocks at its end."""

    @classmethod
    def read(cls, case: Case, depot: DepotProgram, values: Floats) -> Self:
        amounts = np.zeros((len(case.tanks), len(case.times) + 1))
        amounts[depot.fills["tank"], depot.fills["hour"] + 1] = depot.read(values, "amount")
        amounts[amounts < _NOTHING] = 0
        refuelled = amounts[:, 1:].sum(axis=0)
        pv_kw = max(float(depot.read(values, "pv_kw")), 0.0)
        electrolyser_kw = storage_kg = 0.0
        if case.is_hydrogen:
            electrolyser_kw = float(depot.read(values, "electrolyser_kw"))
            storage_kg = float(depot.read(values, "storage_kg"))
            columns = _hydrogen_hours(case, depot, values) | {"refuelled_kg": refuelled}
            demand_kw = columns["electrolyser_kw"] + columns["conversion_kw"]
        else:
            demand_kw = refuelled * case.kwh_per_unit
            columns = {"charger_kw": demand_kw}
        solar_kw = case.solar_kw_per_kw * pv_kw
        used_kw = np.clip(depot.read(values, "solar_used_kw"), 0, np.minimum(solar_kw, demand_kw))
        sold_kw = np.where(case.sell_eur_per_mwh > 0, solar_kw - used_kw, 0)
        power = {
            "buy_eur_per_mwh": case.buy_eur_per_mwh,
            "solar_kw": solar_kw,
            "bought_kw": demand_kw - used_kw,
            "sold_kw": sold_kw,
            "curtailed_kw": solar_kw - used_kw - sold_kw,
        }
        hourly = pd.DataFrame(power | columns, case.times)
        return cls(case, pv_kw, electrolyser_kw, storage_kg, amounts[:, 1:], amounts[:, 0], hourly)

    @cached_property
    def cost_eur(self) -> dict[str, float]:
        """Each part for a whole year; sales are negative."""
        case, costs, scale = self.case, self.case.costs, self.case.periods_per_year
        parts = dict.fromkeys(COST_PARTS, 0.0) | {
            "pv": costs.pv(self.pv_kw),
            "station": costs.station(),
            "power": scale * self.hourly["bought_kw"] @ case.buy_eur_per_mwh / 1000,
            "sales": 0 - scale * self.hourly["sold_kw"] @ case.sell_eur_per_mwh / 1000,
        }
        if case.is_hydrogen:
            parts["electrolyser"] = costs.electrolyser(self.electrolyser_kw)
            parts["conversion"] = costs.conversion(self.electrolyser_kw)
            parts["storage"] = costs.storage(self.storage_kg)
            parts["start_ups"] = scale * self.starts * case.settings.electrolyser.start_eur
        return {part: float(eur) for part, eur in parts.items()}

    @property
    def total_eur(self) -> float:
        return sum(self.cost_eur.values())

    @property
    def starts(self) -> int:
        if not self.case.is_hydrogen:
            return 0
        is_on = self.hourly["running"].to_numpy()
        return int((is_on & ~np.roll(is_on, 1)).sum())

    def refuellings(self) -> pd.DataFrame:
        """A row for each refuelling, in kWh for batteries and in kg for hydrogen."""
        tanks = self.case.tanks
        changes = self.fills - [tank.use for tank in tanks]
        levels = self.start_levels[:, None] + np.cumsum(changes, axis=1)
        hours, rows = np.nonzero(self.fills.T)
        return pd.DataFrame(
            {
                "time": self.case.times[hours],
                "vehicle": [tanks[row].name for row in rows],
                "amount": self.fills[rows, hours],
                "level_after": levels[rows, hours],
                "unit": "kg" if self.case.is_hydrogen else "kWh",
            }
        )


def _hydrogen_hours(case: Case, depot: DepotProgram, values: Floats) -> dict[str, np.ndarray]:
    plant = case.settings.hydrogen(case.technology)
    made_kg = depot.read(values, "made_kg")
    made_kg = np.where(made_kg < _NOTHING, 0, made_kg)
    stock_kg = np.maximum(depot.read(values, "stock_kg"), 0)
    # The station is filled first. What it cannot hold waits in the storage, a delay earlier.
    station_kg = np.minimum(stock_kg, plant.station_kg)
    return {
        "running": depot.read(values, "on") > 0.5,
        "electrolyser_kw": made_kg * case.settings.electrolyser.kwh_per_kg,
        "conversion_kw": made_kg * case.costs.conversion_kwh_per_kg,
        "made_kg": made_kg,
        "storage_kg": np.roll(stock_kg - station_kg, -plant.delay_h),
        "station_kg": station_kg,
    }
