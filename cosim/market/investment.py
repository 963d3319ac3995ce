"""What the market may build. Each row of `expansion.csv` is an extendable component of its own.

It stands beside the component that it `adds_to`, whose outages and minimum flow it does not share.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa

from cosim.data.packs.market_tables import link_names
from cosim.data.packs.pack import Pack
from cosim.data.sources.pypsa.view import SIZES
from cosim.market.components import Components, free_name
from cosim.scenario.settings import Market
from cosim.solver.models import ModelProgram
from cosim.solver.program import Indices
from cosim.technologies.finance import DAYS_PER_YEAR


def with_added_generators(pack: Pack, settings: Market) -> tuple[Pack, dict[str, str]]:
    """The pack with an empty twin of each generator that may grow, and the twins' names."""
    expansion, generators = _expansion(pack, settings), pack.generators
    twins: dict[str, str] = {}
    for name in expansion.index.intersection(generators.index):
        twins[name] = free_name(f"{name} added", [*generators.index, *twins.values()])
    if not twins:
        return pack, twins

    def with_twins(hourly: pd.DataFrame | None) -> pd.DataFrame | None:
        if hourly is None:
            return None
        return hourly.join(hourly.filter(list(twins)).rename(columns=twins))

    empty = generators.loc[list(twins)].rename(index=twins).assign(capacity_mw=0.0)
    market = replace(
        pack.market,
        marginal_costs=with_twins(pack.market.marginal_costs),
        minimum_output=with_twins(pack.market.minimum_output),
    )
    generators, availability = pd.concat([generators, empty]), with_twins(pack.availability)
    return replace(pack, generators=generators, availability=availability, market=market), twins


def add_investment(
    components: Components, pack: Pack, settings: Market, twins: dict[str, str]
) -> None:
    """Add the stores and links that may be built, and make them and the twins extendable."""
    storage, reservoirs, links = pack.market.storage, pack.market.reservoirs, link_names(pack.links)
    for name, row in _expansion(pack, settings).iterrows():
        mw_per_unit = 1.0
        if name in twins:
            kind, added = "Generator", twins[name]
            if reservoirs is not None and pack.generators.at[name, "fuel"] in reservoirs.index:
                kind, mw_per_unit = "Link", pack.generators.at[name, "efficiency"]
        elif storage is not None and name in storage.index:
            kind, added = "StorageUnit", _add_store(components, storage.loc[name], row)
        else:
            kind, added = "Link", _add_link(components, pack, *links[name], settings)
        components.update(
            kind,
            added,
            adds_to=name,
            p_nom_extendable=True,
            p_nom_max=row["max_added_mw"] / mw_per_unit,
            capital_cost=row["cost_eur_per_mw_year"] * mw_per_unit * pack.days / DAYS_PER_YEAR,
        )


def size_columns(model: ModelProgram) -> Indices:
    """The columns of all extendable components' sizes, in the order of `SIZES`."""
    names = [f"{kind}-{size}" for kind, size in SIZES.items()]
    columns = [model.columns(name) for name in names if name in model.model.variables]
    return np.concatenate([np.empty(0, np.intp), *(part[part >= 0] for part in columns)])


def extendable(network: pypsa.Network) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """Each kind that has extendable components, the attribute of its size, and their table."""
    for kind, size in SIZES.items():
        static = network.components[kind].static
        if not (table := static[static[f"{size}_extendable"] & static["active"]]).empty:
            yield kind, size, table


def expansion_table(network: pypsa.Network) -> pd.DataFrame | None:
    """What a solved network has added, by `name`. A turbine's MW are those of its output."""
    tables = []
    for kind, size, table in extendable(network):
        names = table.get("adds_to", pd.Series("", table.index)).fillna("")
        per_unit = output_per_unit(kind, table)
        columns = {
            "name": names.where(names != "", table.index),
            "component": kind,
            "unit": "MWh" if kind == "Store" else "MW",
            "cost_eur_per_unit": capital_cost_eur(network, kind)[table.index] / per_unit,
            "max_added": (table[f"{size}_max"] - table[size]) * per_unit,
            "added": ((table[f"{size}_opt"] - table[size]) * per_unit).round(9) + 0.0,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True) if tables else None


def output_per_unit(kind: str, table: pd.DataFrame) -> pd.Series | float:
    """PyPSA sizes a turbine by its intake, and a pack by its output."""
    return table["efficiency"] if kind == "Link" and "adds_to" in table else 1.0


def standing_capital_eur(network: pypsa.Network) -> float:
    """PyPSA's model charges for an extendable component's whole size, and its optimum does not."""
    return float(
        sum(
            capital_cost_eur(network, kind)[table.index] @ table[size]
            for kind, size, table in extendable(network)
        )
    )


def capital_cost_eur(network: pypsa.Network, kind: str) -> pd.Series:
    """Per unit of size and over the modelled time, from `capital_cost` or `overnight_cost`."""
    return network.components[kind].periodized_cost.to_series()


def _expansion(pack: Pack, settings: Market) -> pd.DataFrame:
    expansion = pack.market.expansion
    return expansion if settings.investment and expansion is not None else pd.DataFrame()


def _add_store(components: Components, store: pd.Series, row: pd.Series) -> str:
    hours = row.get("storage_hours")
    return components.add(
        "StorageUnit",
        f"{store.name} added",
        bus=store["zone"],
        carrier=store["carrier"],
        max_hours=store["energy_mwh"] / store["power_mw"] if pd.isna(hours) else hours,
        efficiency_store=store["charge_efficiency"],
        efficiency_dispatch=store["discharge_efficiency"],
        marginal_cost=store["marginal_cost_eur_per_mwh"],
        cyclic_state_of_charge=True,
    )


def _add_link(
    components: Components,
    pack: Pack,
    origin: str,
    destination: str,
    is_both_ways: bool,
    settings: Market,
) -> str:
    """It points as the link that stands does, so that their flows can be summed."""
    pairs = pack.links[["from_zone", "to_zone"]].itertuples(index=False, name=None)
    first, second = next(pair for pair in pairs if set(pair) == {origin, destination})
    return components.add(
        "Link",
        f"{origin}-{destination} added",
        bus0=first,
        bus1=second,
        carrier="AC",
        p_max_pu=settings.transfer_share * (is_both_ways or first == origin),
        p_min_pu=-settings.transfer_share * (is_both_ways or first != origin),
    )
