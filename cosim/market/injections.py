"""Everything that feeds or draws on the zones of a solved network, sorted by its role."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import pypsa

from cosim.market.components import DEMAND_RESPONSE, ELECTROLYSIS, LOST_LOAD
from cosim.market.emissions import default_co2_t_per_mwh

Role = Literal["load", "electrolysis", "lost", "response", "generation", "storage", "transfer"]
_ROLE_OF_CARRIER = {
    ELECTROLYSIS: "electrolysis",
    DEMAND_RESPONSE: "response",
    LOST_LOAD: "lost",
    "load shedding": "lost",
    "load": "lost",  # PyPSA-Eur's name for the generators that shed load
}


@dataclass(frozen=True, eq=False)
class Injections:
    """A row of `parts` (`zone`, `carrier`, `role`, `co2_t_per_mwh`) for each column of `mw`."""

    parts: pd.DataFrame
    mw: pd.DataFrame
    zones: list[str]

    def of(self, *roles: Role) -> pd.DataFrame:
        return self.mw.loc[:, self.parts["role"].isin(roles)]

    def by_zone(self, values: pd.DataFrame) -> pd.DataFrame:
        """Sum columns of `mw` by zone. A NaN stays a NaN."""
        sums = values.T.groupby(self.parts["zone"]).sum(skipna=False).T
        return sums.reindex(columns=self.zones, fill_value=0.0).rename_axis(columns=None)


def injections(network: pypsa.Network, zones: Sequence[str]) -> Injections:
    parts, series = [], []
    for table, power_mw in (*_one_ports(network), *_branch_ends(network, zones)):
        in_zone = table["zone"].isin(zones).to_numpy()
        parts.append(table.loc[in_zone, ["zone", "carrier", "role", "co2_t_per_mwh"]])
        series.append(power_mw.to_numpy(dtype=float)[:, in_zone])
    return Injections(
        pd.concat(parts, ignore_index=True).astype({"co2_t_per_mwh": float}),
        pd.DataFrame(np.hstack(series), network.snapshots),
        list(zones),
    )


def result(network: pypsa.Network, kind: str, attribute: str) -> pd.DataFrame:
    """A result for all components of a kind. netCDF leaves out the columns that are all zero."""
    component = network.components[kind]
    values = component.dynamic.get(attribute, pd.DataFrame())
    return values.reindex(index=network.snapshots, columns=component.static.index).fillna(0.0)


def is_border_step(network: pypsa.Network) -> pd.Series:
    neighbours = network.generators.get("neighbour", pd.Series("", network.generators.index))
    return neighbours.fillna("") != ""


def is_transfer(network: pypsa.Network, kind: str, zones: Sequence[str]) -> pd.Series:
    """Which branches carry electricity from a zone to another, or out of the zones."""
    branches, buses = network.components[kind].static, network.buses
    electric = buses.index[buses["carrier"].isin(["AC", "DC"]) | buses.index.isin(zones)]
    ends = branches[["bus0", "bus1"]]
    return ends.isin(list(electric)).all(axis=1) & ends.isin(list(zones)).any(axis=1)


def _one_ports(network: pypsa.Network) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    for kind in ("Load", "Generator", "StorageUnit", "Store"):
        static = network.components[kind].static
        role = pd.Series("storage", static.index, dtype=object)
        if kind == "Load":
            role[:] = np.where(static["carrier"] == ELECTROLYSIS, "electrolysis", "load")
        elif kind == "Generator":
            role[:] = np.where(static["sign"] < 0, "load", "generation")
            role = static["carrier"].map(_ROLE_OF_CARRIER).fillna(role)
            role = role.mask(is_border_step(network), "transfer")
        elif kind == "StorageUnit":
            has_inflow = (network.get_switchable_as_dense(kind, "inflow") > 0).any()
            role = role.mask(has_inflow, "generation")
            role = role.mask(static["carrier"] == DEMAND_RESPONSE, "response")
        table = static.assign(zone=static["bus"], role=role)
        table["co2_t_per_mwh"] = _co2_t_per_mwh(network, static)
        yield table, result(network, kind, "p") * static["sign"]


def _branch_ends(
    network: pypsa.Network, zones: Sequence[str]
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    for kind in ("Line", "Transformer", "Link"):
        static = network.components[kind].static
        if static.empty:
            continue
        static = static.assign(carrier=static.get("carrier", ""))
        transfers = is_transfer(network, kind, zones)
        # A charger and a discharger with a bus of their own between them are storage.
        charged = static.loc[static["bus0"].isin(zones) & ~transfers, "bus1"]
        discharged = static.loc[static["bus1"].isin(zones) & ~transfers, "bus0"]
        stores = sorted(set(charged) & set(discharged))
        is_storage = static[["bus0", "bus1"]].isin(stores).any(axis=1)
        for port in network.components[kind].ports:
            power_mw = -result(network, kind, f"p{port}")
            draws = (power_mw.sum() < 0) | (port == "0")
            role = pd.Series(np.where(draws, "load", "generation"), static.index)
            role = role.mask(is_storage, "storage").mask(transfers, "transfer")
            table = static.assign(zone=static[f"bus{port}"], role=role)
            table["co2_t_per_mwh"] = _co2_t_per_mwh(network, static)
            yield table, power_mw


def _co2_t_per_mwh(network: pypsa.Network, static: pd.DataFrame) -> pd.Series:
    """A component's own factor, else its carrier's in the network, else the default."""
    own = static.get("co2_t_per_mwh", pd.Series(np.nan, static.index)).astype(float)
    # PyPSA's default for a carrier is zero, which cannot be told from "not given".
    per_mwh_of_fuel = static["carrier"].map(network.carriers["co2_emissions"]).astype(float)
    stated = per_mwh_of_fuel.where(per_mwh_of_fuel != 0) / static.get("efficiency", 1.0)
    return own.fillna(stated).fillna(default_co2_t_per_mwh(static["carrier"]))
