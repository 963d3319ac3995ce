"""The depot as a linopy model: equations 5 to 28 of Vincenti et al.

One builder serves the relaxation (pooled tanks), the plan for a given schedule, and the paper's
full program with a binary for each vehicle and hour.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from cosim.solver.models import ModelProgram, strict_model
from cosim.solver.outcome import Outcome
from cosim.solver.program import Floats
from cosim.studies.depot.case import Case
from cosim.studies.depot.tanks import Tank

Fills: TypeAlias = Literal["any", "given", "binary"]
"""Whether a chance to fill may be used for any amount, must be used, or is a yes or no."""


@dataclass(frozen=True, eq=False)
class DepotProgram:
    translated: ModelProgram
    fills: pd.DataFrame
    """A row for each chance to fill: its `tank` and `hour`. Hour -1 is the starting level."""
    constant_eur: float
    """The yearly cost that the objective leaves out."""

    def read(self, values: Floats, variable: str) -> Any:
        return values[self.translated.columns(variable)]

    def dual(self, outcome: Outcome, constraint: str) -> Any:
        """0 for an entry that has no row."""
        return np.append(outcome.duals, 0)[self.translated.rows(constraint)]


def build_program(
    case: Case, tanks: Sequence[Tank], fills: Fills, sizes_kw: tuple[float, float], commit: bool
) -> DepotProgram:
    """The electrolyser lies within `sizes_kw`; `commit` adds its minimum load and start-ups.

    The compressor's concave cost is replaced by its chord over `sizes_kw`, which never exceeds it.
    """
    chances = pd.concat([_chances(tank, number) for number, tank in enumerate(tanks)])
    chances = chances.reset_index(drop=True).rename_axis("fill")
    hours = pd.RangeIndex(len(case.times), name="hour")
    constant_eur = case.costs.station()
    with strict_model() as model:
        filled = refuelled = model.add_variables(0, coords=[hours], name="refuelled")
        _add_vehicles(model, case, chances, fills)
        cost: Any = 0
        if case.is_hydrogen:
            filled = _add_production(model, case, sizes_kw, commit)
            storage_kg = _add_stock(model, case, filled, refuelled)
            low, high = (case.costs.conversion(kw) for kw in sizes_kw)
            slope = (high - low) / max(sizes_kw[1] - sizes_kw[0], 1e-9)
            constant_eur += low - slope * sizes_kw[0]
            cost = (case.costs.electrolyser(1) + slope) * model.variables["electrolyser_kw"]
            cost += case.costs.storage(1) * storage_kg
            if commit:
                start_eur = case.settings.electrolyser.start_eur * case.periods_per_year
                cost += start_eur * model.variables["start"].sum()
        model.add_objective(_add_power(model, case, case.kwh_per_unit * filled) + cost)
        return DepotProgram(ModelProgram(model), chances, constant_eur)


def _chances(tank: Tank, number: int) -> pd.DataFrame:
    """Nothing is decided between two chances to fill, so only the level after each is needed."""
    hours = np.flatnonzero(tank.max_fill > 0)
    used = np.append(0, np.cumsum(tank.use))  # from here on, place 0 is the start
    places = np.append(0, hours + 1)
    lowest = np.maximum.reduceat(np.append(tank.reserve, tank.lowest) + used, places)
    highest = np.append(tank.size, tank.highest)[places]
    return pd.DataFrame(
        {
            "tank": number,
            "hour": places - 1,
            "used_since": np.diff(used[places], prepend=0),
            "lowest": lowest - used[places],
            "highest": highest,
            "least": np.append(0, np.full(len(hours), tank.min_fill)),
            "most": np.append(tank.size, tank.max_fill[hours]),
            "most_per_vehicle": tank.max_vehicle_fill,
        }
    )


def _add_vehicles(model: linopy.Model, case: Case, chances: pd.DataFrame, fills: Fills) -> None:
    column = {name: xr.DataArray(values) for name, values in chances.items()}
    refuelled = model.variables["refuelled"]

    def by_hour(expression: Any) -> Any:
        summed = expression.groupby(column["hour"].rename("hour")).sum()
        return summed.reindex(hour=refuelled.indexes["hour"]).fillna(0)

    least = column["least"] * (fills == "given")
    amount = model.add_variables(least, column["most"], name="amount")
    level = model.add_variables(column["lowest"], column["highest"], name="level")
    before = level.roll(fill=1) * (column["hour"] >= 0).astype(float)
    model.add_constraints(level - before - amount == -column["used_since"], name="tank")
    model.add_constraints(refuelled - by_hour(1 * amount) == 0, name="dispensed")
    # The fleet ends with the energy that it starts with.
    is_first = column["hour"] < 0
    ends = is_first.roll(fill=-1).astype(float) - is_first
    used_after = case.total_use - chances["used_since"].sum()
    model.add_constraints((ends * level).sum() == used_after, name="closure")
    if fills == "binary":
        filling = model.add_variables(coords=[chances.index], binary=True, name="filling")
        model.add_constraints(amount - column["most"] * filling <= 0, name="max_fill")
        model.add_constraints(amount - column["least"] * filling >= 0, name="min_fill")
        model.add_constraints(by_hour(1 * filling) <= case.vehicles_per_hour, name="slots")
    elif fills == "any" and chances["tank"].nunique() > 1:
        slots = by_hour(amount / column["most_per_vehicle"].clip(min=1e-9))
        model.add_constraints(slots <= case.vehicles_per_hour, name="slots")


def _add_production(
    model: linopy.Model, case: Case, sizes_kw: tuple[float, float], commit: bool
) -> linopy.Variable:
    unit, hours = case.settings.electrolyser, model.variables["refuelled"].indexes["hour"]
    size_kw = model.add_variables(*sizes_kw, name="electrolyser_kw")
    made_kg = model.add_variables(0, coords=[hours], name="made_kg")
    load_kw = unit.kwh_per_kg * made_kg
    model.add_constraints(load_kw - size_kw <= 0, name="capacity")
    if commit:
        largest_kw, share = sizes_kw[1], unit.min_load_share
        on = model.add_variables(coords=[hours], binary=True, name="on")
        start = model.add_variables(0, 1, coords=[hours], name="start")
        model.add_constraints(load_kw - largest_kw * on <= 0, name="off")
        least_kw = share * (size_kw + largest_kw * on)
        model.add_constraints(load_kw - least_kw >= -share * largest_kw, name="min_load")
        model.add_constraints(start - on + on.roll(hour=1) >= 0, name="starts")
    return made_kg


def _add_stock(model: linopy.Model, case: Case, made_kg: Any, refuelled: Any) -> linopy.Variable:
    """Storage and station act as one store, since any amount can pass from one to the other."""
    plant = case.settings.hydrogen(case.technology)
    largest_kg = np.inf if plant.storage.max_kg is None else plant.storage.max_kg
    storage_kg = model.add_variables(plant.storage.min_kg, largest_kg, name="storage_kg")
    stock_kg = model.add_variables(0, coords=[made_kg.indexes["hour"]], name="stock_kg")
    arriving_kg = made_kg.roll(hour=plant.delay_h)
    change_kg = stock_kg - stock_kg.roll(hour=1)
    model.add_constraints(change_kg - arriving_kg + refuelled == 0, name="stock")
    model.add_constraints(stock_kg - storage_kg <= plant.station_kg, name="room")
    return storage_kg


def _add_power(model: linopy.Model, case: Case, demand_kw: Any) -> Any:
    """The yearly cost of power and panels. Solar power that is not used is sold or curtailed."""
    hours = demand_kw.indexes["hour"]
    solar = xr.DataArray(case.solar_kw_per_kw, [hours])
    buy, sell = (
        xr.DataArray(prices * case.periods_per_year / 1000, [hours])
        for prices in (case.buy_eur_per_mwh, case.sell_eur_per_mwh)
    )
    pv_kw = model.add_variables(0, case.max_pv_kw, name="pv_kw")
    used_kw = model.add_variables(0, solar * case.max_pv_kw, name="solar_used_kw")
    if case.max_pv_kw and solar.any():
        model.add_constraints(used_kw - solar * pv_kw <= 0, name="sun", mask=solar > 0)
        model.add_constraints(used_kw - demand_kw <= 0, name="own_use", mask=solar > 0)
    panels_eur = (case.costs.pv(1) - float((sell * solar).sum())) * pv_kw
    return (buy * demand_kw).sum() + ((sell - buy) * used_kw).sum() + panels_eur
