"""An hour-by-hour check of a plan against the rules, without the model that made it."""

from collections.abc import Iterator

import numpy as np

from cosim.errors import AuditError
from cosim.solver.program import Flags, Floats
from cosim.studies.depot.plan import Plan

_SLACK = 1e-3
"""In kW, kWh or kg."""


def audit(plan: Plan) -> None:
    """Raise AuditError, naming the first rule that is broken and its hour."""
    checks = [*_vehicle_rules(plan), *_power_rules(plan)]
    if plan.case.is_hydrogen:
        checks += _plant_rules(plan)
    for fault, is_broken in checks:
        if is_broken.any():
            hour = plan.case.times[is_broken.argmax() - len(is_broken)]
            raise AuditError(f"The depot's plan fails its audit at {hour:%Y-%m-%d %H:%M}: {fault}.")


def _outside(values: Floats, low: Floats | float, high: Floats | float) -> Flags:
    return ~((values >= low - _SLACK) & (values <= high + _SLACK))


def _vehicle_rules(plan: Plan) -> Iterator[tuple[str, Flags]]:
    case = plan.case
    for tank, start, fills in zip(case.tanks, plan.start_levels, plan.fills, strict=True):
        levels = start + np.cumsum(fills - tank.use)
        before = np.append(start, levels[:-1])
        yield f"'{tank.name}' refuels while away or too fast", _outside(fills, 0, tank.max_fill)
        is_small = (fills > 0) & (fills < tank.min_fill - _SLACK)
        yield f"'{tank.name}' takes less than the minimum", is_small
        is_outside = _outside(before, tank.reserve, tank.size)
        is_outside |= _outside(levels, tank.reserve, tank.size)
        yield f"'{tank.name}' is below its reserve or overfull", is_outside
    yield "too many vehicles refuel", (plan.fills > 0).sum(axis=0) > case.vehicles_per_hour
    gain = np.array([plan.fills.sum() - case.total_use])
    yield "the fleet does not end as it started", _outside(gain, 0, 1e-9 * case.total_use)


def _power_rules(plan: Plan) -> Iterator[tuple[str, Flags]]:
    case, hourly = plan.case, {name: column.to_numpy() for name, column in plan.hourly.items()}
    demand_kw = case.kwh_per_unit * (hourly["made_kg"] if case.is_hydrogen else plan.fills.sum(0))
    solar_kw = min(plan.pv_kw, case.max_pv_kw) * case.solar_kw_per_kw
    surplus_kw = hourly["sold_kw"] + hourly["curtailed_kw"]
    supply_kw = solar_kw - surplus_kw + hourly["bought_kw"]
    yield "power does not balance", _outside(supply_kw, demand_kw, demand_kw)
    for name in ("sold_kw", "curtailed_kw"):
        yield (
            "more solar power is given away than is made",
            _outside(surplus_kw, hourly[name], solar_kw),
        )
    yield "a negative amount is bought", _outside(hourly["bought_kw"], 0, np.inf)


def _plant_rules(plan: Plan) -> Iterator[tuple[str, Flags]]:
    settings, plant = plan.case.settings, plan.case.settings.hydrogen(plan.case.technology)
    running, made_kg, storage_kg, station_kg = (
        plan.hourly[name].to_numpy() for name in ("running", "made_kg", "storage_kg", "station_kg")
    )
    most_kw = running * plan.electrolyser_kw
    load_kw = made_kg * settings.electrolyser.kwh_per_kg
    is_outside = _outside(load_kw, settings.electrolyser.min_load_share * most_kw, most_kw)
    yield "the electrolyser is outside its range of load", is_outside
    yield "the storage is overdrawn or overfull", _outside(storage_kg, 0, plan.storage_kg)
    yield "the station is overdrawn or overfull", _outside(station_kg, 0, plant.station_kg)
    sent_kg = made_kg - (storage_kg - np.roll(storage_kg, 1))
    yield "hydrogen flows back into the storage", _outside(sent_kg, 0, np.inf)
    due_kg = np.roll(station_kg, 1) + np.roll(sent_kg, plant.delay_h) - plan.fills.sum(axis=0)
    yield "the station's hydrogen does not balance", _outside(station_kg, due_kg, due_kg)
