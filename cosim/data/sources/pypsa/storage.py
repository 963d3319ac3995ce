"""A network's storage units and stores, as a pack's storage and reservoirs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cosim.data.packs.market_columns import RESERVOIRS, STORAGE
from cosim.data.sources.pypsa.fuels import attached_to_buses
from cosim.data.sources.pypsa.generators import Plant, distinct, unit_plants
from cosim.data.sources.pypsa.units import Unit, read_unit
from cosim.data.sources.pypsa.view import Hourly, NetworkView
from cosim.yaml_files import bundled_figures

_LEVELS = ("max_hours", "cyclic_state_of_charge", "state_of_charge_initial")


@dataclass(frozen=True, eq=False)
class Hydro:
    reservoirs: pd.DataFrame
    inflow_mw: pd.DataFrame
    turbines: list[Plant]


@dataclass(frozen=True, eq=False)
class _Way:
    """Into or out of storage. Power and cost are measured at the electricity bus."""

    bus: str
    most_mw: Hourly
    efficiency: Hourly
    cost_eur_per_mwh: Hourly


def hydro_units(view: NetworkView, zone_of_bus: pd.Series) -> Hydro:
    """Storage units that have an inflow or cannot charge."""
    kind, reservoirs, inflows = "StorageUnit", {}, {}
    turbines: list[Plant] = []
    for name in view.electric(kind):
        row, unit = view.rows(kind)[name], read_unit(view, kind, name)
        inflow_mw = view.hourly(kind, "inflow", name)
        pumps = (unit.least_mw < 0).any() and view.hourly(kind, "efficiency_store", name).any()
        if not unit.size_mw or (pumps and not (inflow_mw > 0).any()):
            continue
        view.keep(kind, name, ["inflow", "efficiency_store", "efficiency_dispatch", *_LEVELS])
        if pumps:
            view.drop("the pumps of storage units with an inflow", [name])
        if (inflow_mw < 0).any():
            view.drop("negative inflows", [name])
        energy_mwh = unit.size_mw * row["max_hours"]
        start_mwh, end_mwh = min(row["state_of_charge_initial"], energy_mwh), 0.0
        if row["cyclic_state_of_charge"]:
            share = bundled_figures("technology/network_import")["reservoir_level_share"]
            start_mwh = end_mwh = share * energy_mwh
            consequence = f"they start and end {share:.0%} full"
            view.drop("the free starting level of cyclic reservoirs", [name], consequence)
        reservoirs[name] = (energy_mwh, start_mwh, end_mwh, 0.0, 0.0)
        inflows[name] = np.broadcast_to(inflow_mw.clip(min=0), len(view.hours.times))
        efficiencies = view.hourly(kind, "efficiency_dispatch", name)
        efficiency = view.mean(efficiencies, "the efficiency of turbines", name)
        unit = replace(unit, attributes=("p_min_pu", "p_max_pu", "p_set"))
        plants = unit_plants(view, unit, zone_of_bus[row["bus"]], np.ones(1), np.array([np.nan]))
        turbines += [replace(plant, fuel=name, efficiency=efficiency) for plant in plants]
    columns = [column.name for column in RESERVOIRS[1:]]
    table = pd.DataFrame.from_dict(reservoirs, "index", columns=columns).rename_axis("name")
    return Hydro(table, pd.DataFrame(inflows, view.hours.times), turbines)


def storage_table(view: NetworkView, units: list[Unit], zone_of_bus: pd.Series) -> pd.DataFrame:
    """The storage units that are not yet dealt with, and the stores that serve one zone."""
    rows = []
    for kind, name, energy_mwh, into, out in (
        *_storage_units(view),
        *_stores(view, units, zone_of_bus),
    ):
        row = view.rows(kind)[name]
        power_mw, charging_mw = (
            view.mean(way.most_mw, "the power of storage", name) for way in (out, into)
        )
        charge, discharge = (
            view.mean(way.efficiency, "the efficiency of storage", name) for way in (into, out)
        )
        if min(power_mw, energy_mwh, charge, discharge) <= 0:
            view.drop("storage that can deliver nothing", [name])
            continue
        if not np.isclose(power_mw, charging_mw, rtol=1e-3):
            consequence = "they charge as fast as they discharge"
            view.drop("the charging limit of storage", [name], consequence)
        if not row["e_cyclic" if kind == "Store" else "cyclic_state_of_charge"]:
            view.drop("the starting level of storage", [name], "each ends as full as it starts")
        costs = out.cost_eur_per_mwh + into.cost_eur_per_mwh / (charge * discharge)
        cost = view.mean(costs, "the cost of storage", name)
        if energy_mwh == np.inf:
            energy_mwh = view.unlimited_mw * len(view.hours.times)
        zone, carrier = zone_of_bus[out.bus], row["carrier"] or "unknown"
        rows.append((name, zone, carrier, power_mw, energy_mwh, charge, discharge, cost))
    table = pd.DataFrame(rows, columns=[column.name for column in STORAGE]).round(9)
    return table.set_index(distinct(table.pop("name"))).rename_axis("name")


def _storage_units(view: NetworkView) -> Iterator[tuple[str, str, float, _Way, _Way]]:
    kind = "StorageUnit"
    attributes = (
        "p_min_pu",
        "p_max_pu",
        "efficiency_store",
        "efficiency_dispatch",
        "marginal_cost",
    )
    for name in (name for name in view.electric(kind) if name not in view.understood[kind]):
        view.keep(kind, name, [*attributes, *_LEVELS])
        least, most, charge, discharge, cost = (view.hourly(kind, one, name) for one in attributes)
        row, size_mw = view.rows(kind)[name], read_unit(view, kind, name).size_mw
        into = _Way(row["bus"], -least * size_mw, charge, np.zeros(1))
        out = _Way(row["bus"], most * size_mw, discharge, cost)
        yield kind, name, size_mw * row["max_hours"], into, out


def _stores(
    view: NetworkView, units: list[Unit], zone_of_bus: pd.Series
) -> Iterator[tuple[str, str, float, _Way, _Way]]:
    """Stores at an electricity bus, or alone on a bus with one way in and one way out."""
    kind, attached = "Store", attached_to_buses(view)
    for name, store in view.rows(kind).items():
        bus = store["bus"]
        into = out = _Way(bus, np.array([view.unlimited_mw]), np.ones(1), np.zeros(1))
        if bus not in zone_of_bus:
            links = [unit for unit in units if bus in unit.rates]
            if len(attached[bus]) > 1 or not (ways := _ways(bus, links, zone_of_bus)):
                continue
            into, out = ways
            for link in links:
                view.keep(link.kind, link.name, [*link.attributes, "marginal_cost"])
                if (link.least_mw > 0).any() or (link.most_mw < 0).any():
                    view.drop("the minimum flow or p_set of the links of stores", [link.name])
                if len(link.rates) > 2:
                    view.drop("the further ports of the links of stores", [link.name])
        view.keep(kind, name, ["e_min_pu", "e_max_pu", "e_cyclic", "e_initial"])
        lowest, highest = (
            view.mean(view.hourly(kind, limit, name), "the level limits of stores", name)
            for limit in ("e_min_pu", "e_max_pu")
        )
        energy_mwh = view.size(kind, name) * (highest - lowest) if highest > lowest else 0.0
        yield kind, name, energy_mwh, into, out


def _ways(bus: str, links: list[Unit], zone_of_bus: pd.Series) -> tuple[_Way, _Way] | None:
    """The ways into and out of a store's bus. A link that runs both ways is both."""
    into, out = [], []
    for link in links:
        electric = [end for end in link.rates if end in zone_of_bus]
        if len(electric) != 1:
            return None
        fed, stored = link.rates[electric[0]], link.rates[bus]
        if not (fed * stored < 0).all():
            return None
        reverse = [(-1, -link.least_mw)] if (link.least_mw < 0).any() else []
        for sign, most_mw in ((1, link.most_mw), *reverse):
            power_mw, cost = most_mw.clip(min=0) * abs(fed), sign * link.cost_eur_per_mwh / abs(fed)
            if sign * fed[0] < 0:
                into.append(_Way(electric[0], power_mw, -stored / fed, cost))
            else:
                out.append(_Way(electric[0], power_mw, -fed / stored, cost))
    if len(into) != 1 or len(out) != 1 or zone_of_bus[into[0].bus] != zone_of_bus[out[0].bus]:
        return None
    return (
        (into[0], out[0]) if max(into[0].efficiency.max(), out[0].efficiency.max()) <= 1 else None
    )
