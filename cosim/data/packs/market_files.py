"""Reading a pack's optional market files. Each is named after its field in `MarketTables`."""

from collections.abc import Collection
from dataclasses import replace
from typing import Unpack

import pandas as pd

from cosim.data.packs.columns import referring_to
from cosim.data.packs.expansion import read_expansion
from cosim.data.packs.files import PackFiles
from cosim.data.packs.market_columns import TABLES
from cosim.data.packs.market_tables import CO2_COLUMN, MarketTables, direction_name
from cosim.data.parsing.series import SeriesOptions
from cosim.data.parsing.sheets import cell_problems
from cosim.data.parsing.tables import Names
from cosim.data.parsing.times import parse_times
from cosim.errors import name_some

_NEEDS = {
    "reservoirs": "inflow",
    "inflow": "reservoirs",
    "min_levels": "reservoirs",
    "max_levels": "reservoirs",
    "borders": "border_prices",
    "border_prices": "borders",
    "chp": "heat_demand",
    "heat_demand": "chp",
}


def read_market_tables(
    files: PackFiles, generators: pd.DataFrame | None, links: pd.DataFrame | None
) -> MarketTables:
    """Faults go to `files.problems`. Gives each of the generators' fuels its table's spelling."""
    files.problems += [
        f"{files.source(stem)} needs {needed}.csv beside it."
        for stem, needed in _NEEDS.items()
        if files.has(stem) and not files.has(needed)
    ]
    plants = _names(generators)
    fuels = _table(files, "fuels")
    fuel_names = _names(fuels) if files.has("fuels") else []
    borders = _read_borders(files)
    neighbours = None if borders is None else borders["neighbour"].unique().tolist()
    directions = _directions(files, links, borders)
    chp = _table(files, "chp", name=plants)
    tables = replace(
        _read_reservoirs(files),
        storage=_table(files, "storage", zone=files.zones),
        marginal_costs=files.hourly("marginal_costs", names=plants, unit="EUR/MWh"),
        minimum_output=files.hourly("minimum_output", names=plants, at_least=0, at_most=1),
        borders=borders,
        border_prices=_for_each(files, "border_prices", neighbours, unit="EUR/MWh"),
        transfer_limits=_read_transfer_limits(files, directions),
        outages=_read_outages(files, plants, directions),
        chp=chp,
        heat_demand=_for_each(files, "heat_demand", _names(chp), at_least=0, unit="MW"),
        fuels=fuels,
        fuel_prices=files.hourly(
            "fuel_prices",
            names=None if fuel_names is None else [*fuel_names, CO2_COLUMN],
            unit="EUR/MWh",
            other_units={CO2_COLUMN: "EUR/t"},
        ),
        demand_response=_table(files, "demand_response", zone=files.zones),
        neighbours=_read_neighbours(files, neighbours),
    )
    if generators is not None:
        _match_fuels(files, generators, tables)
        _match_followed(files, generators, neighbours)
    return replace(tables, expansion=read_expansion(files, plants, links, tables))


def _names(table: pd.DataFrame | None) -> list[str] | None:
    return None if table is None else table.index.tolist()


def _table(files: PackFiles, stem: str, **known: Collection[str] | None) -> pd.DataFrame | None:
    index = None if stem in ("borders", "outages") else "name"
    return files.table(stem, referring_to(TABLES[stem], **known), index=index)


def _for_each(
    files: PackFiles, stem: str, owners: list[str] | None, **options: Unpack[SeriesOptions]
) -> pd.DataFrame | None:
    """A column for each row of another table. If that has no rows, the file is not needed."""
    if owners == []:
        return None
    options |= {"names": owners, "every_name": True, "ignore_others": owners is not None}
    return files.hourly(stem, **options)


def _read_reservoirs(files: PackFiles) -> MarketTables:
    reservoirs = _table(files, "reservoirs")
    names = _names(reservoirs)
    inflow = _for_each(files, "inflow", names, unit="MW")
    levels = {
        stem: files.hourly(stem, names=names, at_least=0, unit="MWh")
        for stem in ("min_levels", "max_levels")
    }
    if reservoirs is not None:
        # Without an end level, a reservoir would be emptied for nothing.
        reservoirs["end_mwh"] = reservoirs["end_mwh"].fillna(reservoirs["start_mwh"])
        stated = [
            (f"{files.source('reservoirs')}: the {column}", reservoirs[column])
            for column in ("start_mwh", "end_mwh", "min_level_mwh")
        ]
        stated += [
            (f"{files.source(stem)}: a level", table.max())
            for stem, table in levels.items()
            if table is not None
        ]
        files.problems += [
            f"{what} of '{name}' is {mwh:,g}, which is more than its energy_mwh."
            for what, levels_mwh in stated
            for name, mwh in levels_mwh.items()
            if mwh > reservoirs.at[name, "energy_mwh"]
        ]
    return MarketTables(reservoirs=reservoirs, inflow=inflow, **levels)


def _read_borders(files: PackFiles) -> pd.DataFrame | None:
    borders = _table(files, "borders", zone=files.zones)
    if borders is None:
        return None
    zones = Names(files.zones or ())
    for column, is_wrong, fault in (
        ("steps", borders["steps"] % 1 != 0, "is not a whole number."),
        ("neighbour", borders.duplicated(["zone", "neighbour"]), "is there twice for this zone."),
        (
            "neighbour",
            borders["neighbour"].map(zones.find).notna(),
            "is a zone of the pack. Join zones in links.csv.",
        ),
    ):
        faults = [(row, f"'{value}' {fault}") for row, value in borders[column][is_wrong].items()]
        files.problems += cell_problems(files.source("borders"), column, faults)
    return borders.reset_index(drop=True)


def _read_neighbours(files: PackFiles, names: list[str] | None) -> pd.DataFrame | None:
    """An inherited table may name neighbours that this pack's own borders do not reach."""
    names = names if files.has("borders") else []
    if not files.is_inherited("neighbours"):
        return _table(files, "neighbours", name=names)
    neighbours = _table(files, "neighbours")
    if neighbours is None or names is None:
        return None
    if others := [name for name in neighbours.index if name not in names]:
        files.notes.append(f"The inherited neighbours.csv has {name_some(others)}, with no border.")
    return neighbours.drop(others)


def _match_followed(
    files: PackFiles, generators: pd.DataFrame, neighbours: list[str] | None
) -> None:
    if neighbours is None and files.has("borders"):
        return
    known, source = Names(neighbours or ()), files.source("generators")
    followed, shares = generators["follows_neighbour"], generators["follows_share"]
    if (is_half := (followed != "") != (shares > 0)).any():
        files.problems.append(
            f"{source}: give {name_some(generators.index[is_half])} both a follows_neighbour and "
            "a follows_share, or neither."
        )
    for neighbour in followed[followed != ""].unique():
        generators.loc[followed == neighbour, "follows_neighbour"] = (
            known.find(neighbour) or neighbour
        )
        if known.find(neighbour) is None:
            found = files.notes if files.is_inherited("generators") else files.problems
            found.append(f"{source}: no bid can follow '{neighbour}', which is not in borders.csv.")


def _directions(
    files: PackFiles, links: pd.DataFrame | None, borders: pd.DataFrame | None
) -> dict[str, str] | None:
    """Each direction's name, by the ways to spell it. None if a table that has some is faulty."""
    pairs: list[tuple[str, str]] = []
    for stem, table, ends in (
        ("links", links, ["from_zone", "to_zone"]),
        ("borders", borders, ["zone", "neighbour"]),
    ):
        if table is not None:
            pairs += table[ends].itertuples(index=False, name=None)
        elif files.has(stem):
            return None
    return {
        arrow.join(ends): direction_name(*ends)
        for arrow in (">", " > ", "->", " -> ")
        for pair in pairs
        for ends in (pair, pair[::-1])
    }


def _read_transfer_limits(
    files: PackFiles, directions: dict[str, str] | None
) -> pd.DataFrame | None:
    limits = files.hourly("transfer_limits", names=directions, at_least=0, unit="MW")
    if limits is None or directions is None:
        return None
    limits = limits.rename(columns=directions)
    files.problems += [
        f"{files.source('transfer_limits')} has the column '{name}' twice."
        for name in limits.columns[limits.columns.duplicated()]
    ]
    return limits


def _read_outages(
    files: PackFiles, plants: list[str] | None, directions: dict[str, str] | None
) -> pd.DataFrame | None:
    known = None if plants is None or directions is None else [*plants, *directions]
    outages = _table(files, "outages", name=known)
    if outages is None or outages.empty:
        return None
    source, timezone = files.source("outages"), files.settings.timezone
    times: dict[str, dict[int, pd.Timestamp]] = {"start": {}, "end": {}}
    for column, parsed in times.items():
        for row in outages.index:  # one by one, since their order says nothing about their form
            with files.collecting():
                parsed[row] = parse_times(outages.loc[[row], column], source, timezone)[row]
    if any(len(parsed) < len(outages) for parsed in times.values()):
        return None
    outages = outages.assign(**{column: pd.Series(parsed) for column, parsed in times.items()})
    backwards = outages.index[outages["end"] <= outages["start"]]
    fault = "the end must be after the start; it is the first moment back in service."
    files.problems += cell_problems(source, "end", [(row, fault) for row in backwards])
    if files.times is not None:
        last = files.times[-1] + pd.Timedelta(hours=1)
        outside = (outages["end"] <= files.times[0]) | (outages["start"] >= last)
        if outside.any():
            files.notes.append(f"{source}: {outside.sum()} outage(s) lie outside the pack's hours.")
    spelled = {name: (directions or {}).get(name, name) for name in outages["name"]}
    outages["name"] = [
        name if name in (plants or ()) else spelled[name] for name in outages["name"]
    ]
    return outages.reset_index(drop=True)


def _match_fuels(files: PackFiles, generators: pd.DataFrame, tables: MarketTables) -> None:
    if any(files.has(stem) and getattr(tables, stem) is None for stem in ("fuels", "reservoirs")):
        return
    fuels, reservoirs = _names(tables.fuels) or [], _names(tables.reservoirs) or []
    stated = generators["fuel"][generators["fuel"] != ""]
    source = files.source("generators")
    if not fuels and not reservoirs:
        if len(stated):
            files.notes.append(
                f"{source}: its fuels cost nothing extra, since the pack has neither fuels.csv "
                "nor reservoirs.csv."
            )
        return
    known = Names([*fuels, *reservoirs])
    for name, fuel in stated.items():
        generators.at[name, "fuel"] = known.find(fuel) or fuel
        if known.find(fuel) is None:
            files.problems.append(
                f"{source}: the fuel of '{name}' must be in fuels.csv or reservoirs.csv, but "
                + known.explain(fuel)
            )
    if taken := [name for name in fuels if name in reservoirs or name.casefold() == CO2_COLUMN]:
        files.problems.append(
            f"{files.source('fuels')}: rename {name_some(taken)}. A fuel cannot share its name "
            f"with a reservoir, nor with the carbon price '{CO2_COLUMN}' of fuel_prices.csv."
        )
    if idle := [name for name in reservoirs if name not in set(generators["fuel"])]:
        files.problems.append(
            f"{files.source('reservoirs')}: no generator draws on {name_some(idle)}. In "
            "generators.csv, give its turbines the reservoir's name as their fuel."
        )
