"""A network's power plants: its generators, and its links that turn a fuel into power."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cosim.data.pack_columns import GENERATORS, with_defaults
from cosim.data.pypsa_view import NetworkView

_SHEDDING = r"(?i)load|load[ _-]?shedding|lost[ _-]?load|voll"
_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class Plants:
    """The table has `zone`, `carrier`, `capacity_mw` and any optional column of generators.

    The hourly frames have a column for each of its rows, in the same order.
    """

    table: pd.DataFrame
    most_share: pd.DataFrame
    least_share: pd.DataFrame
    cost_eur_per_mwh: pd.DataFrame

    def generators(self) -> pd.DataFrame:
        costs = self.cost_eur_per_mwh.mean().round(_DECIMALS)
        table = with_defaults(self.table.assign(marginal_cost_eur_per_mwh=costs), GENERATORS)
        return table.rename_axis("name")[[column.name for column in GENERATORS[1:]]]

    def availability(self) -> pd.DataFrame:
        shares = self.most_share.round(_DECIMALS)
        return shares.loc[:, shares.lt(1).any()]

    def minimum_output(self) -> pd.DataFrame | None:
        shares = self.least_share.round(_DECIMALS)
        return shares.loc[:, shares.gt(0).any()] if shares.gt(0).any(axis=None) else None

    def marginal_costs(self) -> pd.DataFrame | None:
        varies = self.cost_eur_per_mwh.max() > self.cost_eur_per_mwh.min()
        return self.cost_eur_per_mwh.loc[:, varies] if varies.any() else None


def plants_of(
    view: NetworkView,
    kind: str,
    table: pd.DataFrame,
    cost_eur_per_mwh: pd.DataFrame,
) -> Plants:
    """Add the components' limits on output to a table with `zone`, `carrier` and `capacity_mw`."""
    names = table.index
    static = view.active(kind).loc[names]
    most = view.hourly(kind, "p_max_pu", names).clip(lower=0)
    least = view.hourly(kind, "p_min_pu", names).clip(lower=0)
    if "committable" in static:
        least.loc[:, static["committable"].astype(bool)] = 0.0
    if len(fixed := view.customised(kind, "p_set", names)):
        size = view.size(kind, fixed).replace(0, np.inf)
        shares = (view.hourly(kind, "p_set", fixed, allow_blank=True) / size).clip(lower=0)
        most[fixed], least[fixed] = shares.fillna(most[fixed]), shares.fillna(least[fixed])
        view.notes.append(f"{len(fixed)} plant(s) have a p_set, and must run at it, as in PyPSA.")
    scale = most.max().clip(lower=1)
    table = table.assign(
        capacity_mw=table["capacity_mw"] * scale,
        carrier=table["carrier"].fillna("").replace("", "unknown"),
    )
    if "ramp_limit_up" in static:
        hourly_steps = view.hours.snapshots.size == len(view.network.snapshots) == len(most)
        kept = (static["ramp_limit_up"] == static["ramp_limit_down"]) & hourly_steps
        table["ramp_share_per_h"] = (static["ramp_limit_up"] / scale).where(kept).clip(0, 1)
        limited = view.customised(kind, "ramp_limit_up", names).union(
            view.customised(kind, "ramp_limit_down", names)
        )
        view.drop(
            "ramp limits that vary, differ by direction or are not per hour",
            limited.difference(names[kept]),
        )
    return Plants(table, most / scale, np.minimum(least, most) / scale, cost_eur_per_mwh)


def generator_plants(view: NetworkView, zone_of_bus: pd.Series, unlimited_mw: float) -> Plants:
    """Every generator at an electricity bus that can feed in, save those for lost load."""
    static = view.electric("Generator")
    shedding = static["carrier"].fillna("").astype(str).str.fullmatch(_SHEDDING)
    view.drop("generators for load shedding", static.index[shedding], "the market adds its own")
    view.drop("generators with a negative sign", static.index[~shedding & (static["sign"] <= 0)])
    static = static[~shedding & (static["sign"] > 0)]
    names = static.index
    least = view.hourly("Generator", "p_min_pu", names)
    view.drop("the negative output of generators", names[least.lt(0).any()], "they only feed in")
    efficiency = view.hourly("Generator", "efficiency", names).mean()
    table = pd.DataFrame(
        {
            "zone": static["bus"].map(zone_of_bus),
            "carrier": static["carrier"],
            "capacity_mw": (view.size("Generator", names) * static["sign"]).replace(
                np.inf, unlimited_mw
            ),
            "co2_t_per_mwh": _co2_t_per_mwh(view, static["carrier"])
            / efficiency.where(efficiency > 0),
        }
    )
    costs = view.hourly("Generator", "marginal_cost", names) / static["sign"]
    return plants_of(view, "Generator", table, costs)


def fuel_link_plants(view: NetworkView, zone_of_bus: pd.Series, unlimited_mw: float) -> Plants:
    """Links from a fuel's bus to an electricity bus, where one generator supplies that fuel."""
    generators = view.active("Generator")
    suppliers = generators[~generators["bus"].isin(view.buses.index)]
    suppliers = suppliers.drop_duplicates("bus", keep=False)
    # Wind or sun behind a converter is no fuel: its supply is what limits the link.
    suppliers = suppliers.drop(view.customised("Generator", "p_max_pu", suppliers.index))
    links = view.active("Link")
    links = links[links["bus0"].isin(suppliers["bus"]) & links["bus1"].isin(view.buses.index)]
    efficiency = view.hourly("Link", "efficiency", links.index).mean()
    links, efficiency = links[efficiency > 0], efficiency[efficiency > 0]
    supplier = links["bus0"].map(pd.Series(suppliers.index, suppliers["bus"]))
    fuel_prices = view.hourly("Generator", "marginal_cost", pd.Index(supplier.unique()))
    costs = view.hourly("Link", "marginal_cost", links.index) + fuel_prices[supplier].to_numpy()
    table = pd.DataFrame(
        {
            "zone": links["bus1"].map(zone_of_bus),
            "carrier": links["carrier"],
            "capacity_mw": (view.size("Link", links.index) * efficiency).replace(
                np.inf, unlimited_mw
            ),
            "co2_t_per_mwh": _co2_t_per_mwh(view, supplier.map(suppliers["carrier"])) / efficiency,
        }
    )
    view.drop(
        "the limits on fuel and the other outputs of links that burn a fuel",
        links.index,
        "they are generators, at their fuel's cost and their mean efficiency",
    )
    return plants_of(view, "Link", table, costs / efficiency)


def joined(*parts: Plants) -> Plants:
    """All plants with any capacity, numbered where names clash."""
    tables = [with_defaults(part.table, GENERATORS) for part in parts]
    table = pd.concat([table for table in tables if len(table)] or tables[:1])
    names = distinct(table.index)
    built = table["capacity_mw"].to_numpy() > 0
    frames = (
        pd.concat([getattr(part, field) for part in parts], axis="columns", sort=False)
        .set_axis(names, axis="columns")
        .loc[:, built]
        for field in ("most_share", "least_share", "cost_eur_per_mwh")
    )
    return Plants(table.set_axis(names)[built], *frames)


def merged(plants: Plants) -> Plants:
    """Sum the plants that a zonal market cannot tell apart, which changes no price or cost."""
    table = plants.table
    costs = pd.util.hash_pandas_object(plants.cost_eur_per_mwh.T, index=False)
    alone = table["ramp_share_per_h"].notna() | (table["fuel"] != "")
    keys = [table["zone"], table["carrier"], table["co2_t_per_mwh"], costs, alone.cumsum() * alone]
    group = table.groupby(keys, sort=False, dropna=False).ngroup()
    first = table[~group.duplicated()]
    capacity_mw = table["capacity_mw"].groupby(group).sum().to_numpy()
    is_single = group.value_counts().sort_index().to_numpy() == 1
    names = distinct(np.where(is_single, first.index, first["zone"] + " " + first["carrier"]))
    most, least = (
        ((shares * table["capacity_mw"]).T.groupby(group).sum().T / capacity_mw)
        .clip(upper=1)
        .set_axis(names, axis="columns")
        for shares in (plants.most_share, plants.least_share)
    )
    return Plants(
        first.assign(capacity_mw=capacity_mw).set_axis(names),
        most,
        least,
        plants.cost_eur_per_mwh[first.index].set_axis(names, axis="columns"),
    )


def distinct(names: Iterable[str]) -> pd.Index:
    """`names`, with a number after each repeat."""
    taken: dict[str, None] = {}
    for name in names:
        free, number = name, 1
        while free in taken:
            number += 1
            free = f"{name} ({number})"
        taken[free] = None
    return pd.Index(list(taken), dtype=str)


def _co2_t_per_mwh(view: NetworkView, carriers: pd.Series) -> pd.Series:
    """Per MWh of fuel. Where no carrier emits anything, the network does not say."""
    factors = view.network.carriers["co2_emissions"]
    return carriers.map(factors if factors.any() else {}).astype(float)
