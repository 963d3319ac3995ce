"""A network's storage units and stores, as a pack's storage and reservoirs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cosim.data.pypsa_generators import Plants, distinct, plants_of
from cosim.data.pypsa_view import NetworkView, import_figures


@dataclass(frozen=True, eq=False)
class Hydro:
    reservoirs: pd.DataFrame
    inflow_mw: pd.DataFrame
    turbines: Plants


def hydro_units(view: NetworkView, zone_of_bus: pd.Series) -> Hydro:
    """Storage units that have an inflow or cannot charge."""
    units = view.electric("StorageUnit")
    inflow_mw = view.hourly("StorageUnit", "inflow", units.index)
    pumps = view.hourly("StorageUnit", "p_min_pu", units.index).lt(0).any()
    pumps &= units["efficiency_store"] > 0
    power_mw = view.size("StorageUnit", units.index)
    units = units[(inflow_mw.gt(0).any() | ~pumps) & (power_mw > 0)]
    names = units.index
    view.drop("the pumps of storage units with an inflow", names[pumps[names]])
    view.drop("negative inflows", names[inflow_mw[names].lt(0).any()])
    energy_mwh = power_mw[names] * units["max_hours"]
    cyclic = units["cyclic_state_of_charge"].astype(bool)
    level_share = import_figures()["reservoir_level_share"]
    view.drop(
        "the free starting level of cyclic reservoirs",
        names[cyclic],
        f"they start and end {level_share:.0%} full",
    )
    start_mwh = units["state_of_charge_initial"].clip(upper=energy_mwh)
    reservoirs = pd.DataFrame(
        {
            "energy_mwh": energy_mwh,
            "start_mwh": start_mwh.mask(cyclic, level_share * energy_mwh),
            "end_mwh": (level_share * energy_mwh).where(cyclic, 0.0),
            "min_level_mwh": 0.0,
            "min_flow_mw": 0.0,
        }
    ).rename_axis("name")
    table = pd.DataFrame(
        {
            "zone": units["bus"].map(zone_of_bus),
            "carrier": units["carrier"],
            "capacity_mw": power_mw[names],
            "fuel": names,
            "efficiency": view.hourly("StorageUnit", "efficiency_dispatch", names).mean(),
        }
    )
    costs = view.hourly("StorageUnit", "marginal_cost", names)
    turbines = plants_of(view, "StorageUnit", table, costs)
    return Hydro(reservoirs, inflow_mw[names].clip(lower=0), turbines)


def storage_table(
    view: NetworkView, zone_of_bus: pd.Series, reservoirs: pd.Index, unlimited_mw: float
) -> tuple[pd.DataFrame, dict[str, list[str]]]:
    """The pack's storage, and the names of the components that it stands for, by kind."""
    units = _storage_units(view, zone_of_bus, reservoirs)
    stores, used = _stores(view, zone_of_bus, unlimited_mw)
    table = pd.concat([table for table in (units, stores) if len(table)] or [units])
    works = table[["power_mw", "energy_mwh", "discharge_efficiency"]].gt(0).all(axis="columns")
    view.drop("storage that can deliver nothing", table.index[~works])
    table = table[works]
    table = table.assign(
        carrier=table["carrier"].fillna("").replace("", "unknown"),
        power_mw=table["power_mw"].replace(np.inf, unlimited_mw),
        energy_mwh=table["energy_mwh"].replace(np.inf, unlimited_mw * len(view.hours.times)),
    )
    return table.set_axis(distinct(table.index)).rename_axis("name"), used


def _storage_units(view: NetworkView, zone_of_bus: pd.Series, others: pd.Index) -> pd.DataFrame:
    kind = "StorageUnit"
    units = view.electric(kind).drop(others)
    names = units.index
    attributes = (
        "p_max_pu",
        "p_min_pu",
        "efficiency_store",
        "efficiency_dispatch",
        "marginal_cost",
    )
    hourly = {attribute: view.hourly(kind, attribute, names) for attribute in attributes}
    for attribute, values in hourly.items():
        varying = names[values.max() > values.min()]
        view.drop(f"the changes in {attribute} of storage units", varying, "its mean is used")
    mean = pd.DataFrame({attribute: values.mean() for attribute, values in hourly.items()})
    view.drop(
        "the charging limit of storage units",
        names[~np.isclose(mean["p_max_pu"], -mean["p_min_pu"])],
        "they charge as fast as they discharge",
    )
    view.drop("p_set of storage units", view.customised(kind, "p_set", names))
    not_cyclic = names[~units["cyclic_state_of_charge"].astype(bool)]
    view.drop("the starting level of storage units", not_cyclic, "each ends as full as it starts")
    size_mw = view.size(kind, names)
    return pd.DataFrame(
        {
            "zone": units["bus"].map(zone_of_bus),
            "carrier": units["carrier"],
            "power_mw": size_mw * mean["p_max_pu"],
            "energy_mwh": size_mw * units["max_hours"],
            "charge_efficiency": mean["efficiency_store"],
            "discharge_efficiency": mean["efficiency_dispatch"],
            "marginal_cost_eur_per_mwh": mean["marginal_cost"],
        }
    ).round(9)


def _stores(
    view: NetworkView, zone_of_bus: pd.Series, unlimited_mw: float
) -> tuple[pd.DataFrame, dict[str, list[str]]]:
    """Stores at an electricity bus, or alone on a bus between one charger and one discharger."""
    stores, links = view.active("Store"), view.active("Link")
    attached = pd.concat(
        view.active(kind)["bus"] for kind in ("Store", "Generator", "Load", "StorageUnit")
    ).value_counts()
    link_mw, energy_mwh = view.size("Link", links.index), view.size("Store", stores.index)
    rows, used_links, uneven = {}, [], []
    for name, store in stores.iterrows():
        row = {"zone": zone_of_bus.get(store["bus"]), "power_mw": unlimited_mw}
        efficiencies, cost = (1.0, 1.0), 0.0
        if row["zone"] is None:
            into, out = links[links["bus1"] == store["bus"]], links[links["bus0"] == store["bus"]]
            if (attached[store["bus"]], len(into), len(out)) != (1, 1, 1):
                continue
            charger, discharger = into.iloc[0], out.iloc[0]
            zone = zone_of_bus.get(charger["bus0"])
            if zone is None or zone != zone_of_bus.get(discharger["bus1"]):
                continue
            efficiencies = charger["efficiency"], discharger["efficiency"]
            if min(efficiencies) <= 0:
                continue
            row = {"zone": zone, "power_mw": link_mw[discharger.name] * efficiencies[1]}
            per_mwh_stored = (
                discharger["marginal_cost"] + charger["marginal_cost"] / efficiencies[0]
            )
            cost = per_mwh_stored / efficiencies[1]
            used_links += [charger.name, discharger.name]
            if not np.isclose(link_mw[charger.name], row["power_mw"], rtol=1e-3):
                uneven.append(name)
        rows[name] = row | {
            "carrier": store["carrier"],
            "energy_mwh": energy_mwh[name] * (store["e_max_pu"] - store["e_min_pu"]),
            "charge_efficiency": efficiencies[0],
            "discharge_efficiency": efficiencies[1],
            "marginal_cost_eur_per_mwh": cost,
        }
    kept = stores.loc[list(rows)]
    view.drop("the charging limit of stores", uneven, "they charge as fast as they discharge")
    not_cyclic = kept.index[~kept["e_cyclic"].astype(bool)]
    view.drop("the starting level of stores", not_cyclic, "each ends as full as it starts")
    varying = view.network.components["Store"].dynamic
    limited = kept.index.intersection([*varying["e_min_pu"], *varying["e_max_pu"]])
    view.drop("the hourly level limits of stores", limited)
    return pd.DataFrame.from_dict(rows, orient="index"), {"Store": list(rows), "Link": used_links}
