"""Everything that feeds or draws on the zones of a solved network, sorted by its role."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import pypsa

from cosim.data.sources.pypsa.carriers import CONVERTERS, is_shedding
from cosim.market.components import DEMAND_RESPONSE, ELECTROLYSIS
from cosim.market.emissions import converter_co2_t_per_mwh, one_port_co2_t_per_mwh

Role = Literal["load", "electrolysis", "lost", "response", "generation", "storage", "transfer"]
_ROLE_OF_CARRIER = {ELECTROLYSIS: "electrolysis", DEMAND_RESPONSE: "response"}
_Part = tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]
"""Components with `zone`, `carrier` and `role`; their MW; and their tonnes of CO2 per MWh."""


@dataclass(frozen=True, eq=False)
class Injections:
    """A row of `parts` (`zone`, `carrier`, `role`) for each column of the frames."""

    parts: pd.DataFrame
    mw: pd.DataFrame
    co2_t_per_mwh: pd.DataFrame
    zones: list[str]

    def of(self, *roles: Role) -> pd.DataFrame:
        return self.mw.loc[:, self.parts["role"].isin(roles)]

    def by_zone(self, values: pd.DataFrame) -> pd.DataFrame:
        """Sum columns of `mw` by zone. A NaN stays a NaN."""
        sums = values.T.groupby(self.parts["zone"]).sum(skipna=False).T
        return sums.reindex(columns=self.zones, fill_value=0.0).rename_axis(columns=None)


def injections(network: pypsa.Network, zones: Sequence[str]) -> Injections:
    parts, powers, factors = [], [], []
    for table, power_mw, co2_t_per_mwh in (*_one_ports(network), *_branch_ends(network, zones)):
        in_zone = table["zone"].isin(zones).to_numpy()
        parts.append(table.loc[in_zone, ["zone", "carrier", "role"]])
        powers.append(power_mw.to_numpy(dtype=float)[:, in_zone])
        factors.append(co2_t_per_mwh.to_numpy(dtype=float)[:, in_zone])
    return Injections(
        pd.concat(parts, ignore_index=True).replace({"carrier": {"": "unknown"}}),
        pd.DataFrame(np.hstack(powers), network.snapshots),
        pd.DataFrame(np.hstack(factors), network.snapshots),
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


def input_and_output(network: pypsa.Network, kind: str) -> tuple[pd.Series, pd.Series]:
    """The first two buses of each link or process. A process may have its input at either."""
    first, second = (network.components[kind].static[port] for port in ("bus0", "bus1"))
    if kind == "Link":
        return first, second
    is_reversed = network.get_switchable_as_dense(kind, "rate0").sum() > 0
    return first.mask(is_reversed, second), second.mask(is_reversed, first)


def _one_ports(network: pypsa.Network) -> Iterator[_Part]:
    for kind in ("Load", "Generator", "StorageUnit", "Store"):
        static = network.components[kind].static
        role = pd.Series("storage", static.index, dtype=object)
        if kind == "Load":
            role[:] = np.where(static["carrier"] == ELECTROLYSIS, "electrolysis", "load")
        elif kind == "Generator":
            role[:] = np.where(static["sign"] < 0, "load", "generation")
            role = static["carrier"].map(_ROLE_OF_CARRIER).fillna(role)
            role = role.mask(is_shedding(network), "lost").mask(is_border_step(network), "transfer")
        elif kind == "StorageUnit":
            has_inflow = (network.get_switchable_as_dense(kind, "inflow") > 0).any()
            role = role.mask(has_inflow, "generation")
            role = role.mask(static["carrier"] == DEMAND_RESPONSE, "response")
        output_mw = result(network, kind, "p")
        factors = one_port_co2_t_per_mwh(network, kind, output_mw)
        yield static.assign(zone=static["bus"], role=role), output_mw * static["sign"], factors


def _branch_ends(network: pypsa.Network, zones: Sequence[str]) -> Iterator[_Part]:
    stores = _storage_buses(network, zones)
    for kind in ("Line", "Transformer", *CONVERTERS):
        static, ports = network.components[kind].static, network.components[kind].ports
        if static.empty:
            continue
        static = static.assign(carrier=static.get("carrier", ""))
        transfers = is_transfer(network, kind, zones)
        is_storage = static[["bus0", "bus1"]].isin(stores).any(axis=1)
        fed_mw = {port: -result(network, kind, f"p{port}") for port in ports}
        factors = converter_co2_t_per_mwh(network, kind, fed_mw, zones)
        for port, power_mw in fed_mw.items():
            draws = (power_mw.sum() < 0) | (port == "0" and kind != "Process")
            role = pd.Series(np.where(draws, "load", "generation"), static.index)
            role = role.mask(is_storage, "storage").mask(transfers, "transfer")
            yield static.assign(zone=static[f"bus{port}"], role=role), power_mw, factors


def _storage_buses(network: pypsa.Network, zones: Sequence[str]) -> list[str]:
    """A charger and a discharger with a bus of their own between them are storage."""
    charged, discharged = set(), set()
    for kind in CONVERTERS:
        ends = input_and_output(network, kind)
        first, second = (buses[~is_transfer(network, kind, zones)] for buses in ends)
        charged |= set(second[first.isin(zones)])
        discharged |= set(first[second.isin(zones)])
    return sorted(charged & discharged)
