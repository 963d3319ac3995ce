"""Reading `expansion.csv`, whose names may be those of generators, stores or links."""

from collections.abc import Iterator

import pandas as pd

from cosim.data.packs.columns import referring_to
from cosim.data.packs.files import PackFiles
from cosim.data.packs.market_columns import EXPANSION
from cosim.data.packs.market_tables import MarketTables, link_names
from cosim.errors import name_some


def read_expansion(
    files: PackFiles, plants: list[str] | None, links: pd.DataFrame | None, tables: MarketTables
) -> pd.DataFrame | None:
    """Names are checked only if the tables that they refer to could be read."""
    stores = [] if tables.storage is None else list(tables.storage.index)
    known = [*(plants or ()), *stores, *(() if links is None else link_names(links))]
    referred = {"generators": plants, "links": links, "storage": tables.storage}
    is_known = not any(files.has(stem) and table is None for stem, table in referred.items())
    # An inherited table may name what this pack's own tables have replaced.
    is_inherited = files.is_inherited("expansion")
    names = list(dict.fromkeys(known)) if is_known and not is_inherited else None
    expansion = files.table("expansion", referring_to(EXPANSION, name=names), index="name")
    if expansion is None or not is_known:
        return None
    faults = dict(_faults(expansion, known, tables))
    if not is_inherited:
        source = files.source("expansion")
        files.problems += [f"{source}: '{name}' {fault}" for name, fault in faults.items()]
    elif faults:
        files.notes.append(
            f"The inherited expansion.csv has {name_some(faults)}, which this pack cannot build."
        )
    expansion = expansion.drop(list(faults))
    return None if expansion.empty else expansion


def _faults(
    expansion: pd.DataFrame, known: list[str], tables: MarketTables
) -> Iterator[tuple[str, str]]:
    for name, hours in zip(expansion.index, expansion["storage_hours"], strict=True):
        if known.count(name) != 1:
            yield name, "must be just one of a generator, a store and a link."
        elif tables.chp is not None and name in tables.chp.index:
            yield name, "follows its heat demand, so added capacity would make nothing."
        elif tables.storage is not None and name in tables.storage.index:
            if pd.isna(hours) and not tables.storage.at[name, "power_mw"]:
                yield name, "has no power yet, so give it a storage_hours."
        elif pd.notna(hours):
            yield name, "has a storage_hours, but is not in storage.csv."
