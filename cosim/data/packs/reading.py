"""Reading a pack from its folder."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from cosim.data.packs import columns
from cosim.data.packs.checks import misnamed_files, unit_warnings, unsupplied_zones
from cosim.data.packs.columns import referring_to
from cosim.data.packs.files import PackFiles
from cosim.data.packs.folders import bundled_packs, find_pack
from cosim.data.packs.market_files import read_market_tables
from cosim.data.packs.pack import Pack
from cosim.data.packs.places import read_distances, read_places, read_zones, stray_places
from cosim.data.packs.plant_rules import contradictions
from cosim.data.parsing.series import ANY_UNIT, read_hourly
from cosim.data.parsing.sheets import cell_problems
from cosim.data.parsing.tables import Column, empty_table
from cosim.errors import InputError, name_some

__all__ = ["bundled_packs", "find_pack", "read_pack", "read_prices"]


def read_pack(name_or_folder: str | Path, *, fill_gaps: bool = False) -> Pack:
    """Read a bundled pack or a folder. An `InputError` lists the problems of all its files."""
    files = PackFiles(find_pack(name_or_folder), fill_gaps=fill_gaps)
    for stem in ("load", "generators"):
        if not files.has(stem) and not any(f"'{stem}." in text for text in files.problems):
            files.problems.append(f"{files.source(stem)} is missing.")
    load = files.load()
    zones = files.zones
    generators = files.table(
        "generators", referring_to(columns.GENERATORS, zone=zones), index="name"
    )
    if generators is not None and generators.empty:
        files.problems.append(f"{files.source('generators')} has no rows of data.")
        generators = None
    availability = files.hourly("availability", names=_names(generators), at_least=0, at_most=1)
    links = _read_connections(files, "links", columns.LINKS, "zone", zones)
    market = read_market_tables(files, generators, links)

    zone_shapes = read_zones(files)
    regions = files.table("regions", columns.REGIONS, index="name")
    places = {
        "sites": read_places(files, "sites", columns.SITES, zone_shapes),
        "stations": read_places(files, "stations", columns.STATIONS, zone_shapes),
        "offtakers": read_places(files, "offtakers", columns.OFFTAKERS, zone_shapes),
        "towns": read_places(files, "towns", columns.TOWNS, zone_shapes, regions),
    }
    if zone_shapes is None:
        files.problems += stray_places(
            {files.source(stem): table for stem, table in places.items() if table is not None}
        )
    for stem in ("sites", "stations", "offtakers"):
        if (table := places[stem]) is not None:
            files.problems += contradictions(table, files.source(stem))
    distances = read_distances(files, places["sites"], places["stations"], places["towns"])
    roads = _read_connections(files, "roads", columns.ROADS, "town", _names(places["towns"]))
    ferries = _read_connections(files, "ferries", columns.FERRIES, "town", _names(places["towns"]))
    profile = _read_factors(files, "demand_profile", ["factor"], only=True)
    offtaker_profiles = _read_factors(files, "offtaker_profiles", _names(places["offtakers"]))
    temperature = files.daily(
        "temperature", names=["temperature_c"], every_name=True, ignore_others=True, at_least=-90
    )
    needs = {
        "roads": "towns",
        "ferries": "roads",
        "offtaker_profiles": "offtakers",
        "distances": "sites",
    }
    for stem, needed in needs.items():
        if files.has(stem) and not files.has(needed) and places.get(needed) is None:
            files.problems.append(f"{files.source(stem)} needs {needed}.csv beside it.")

    if files.problems or load is None or generators is None:
        raise InputError(dict.fromkeys(files.problems))
    pack = Pack(
        name=files.settings.name,
        timezone=files.settings.timezone,
        load_mw=load,
        generators=generators,
        availability=load[[]] if availability is None else availability,
        links=empty_table(columns.LINKS) if links is None else links,
        sites=empty_table(columns.SITES, "name") if places["sites"] is None else places["sites"],
        market=market,
        stations=places["stations"],
        demand_profile=None if profile is None else profile["factor"],
        offtakers=places["offtakers"],
        offtaker_profiles=offtaker_profiles,
        temperature_c=None if temperature is None else temperature["temperature_c"],
        regions=regions,
        towns=places["towns"],
        roads=roads,
        distances=distances,
        ferries=ferries,
        price_year=files.settings.price_year,
        synthetic_parts=files.settings.synthetic_parts,
        zone_shapes=zone_shapes,
        description=files.settings.description,
        synthetic=files.settings.synthetic,
        input_hashes=dict(sorted(files.hashes.items())),
    )
    if unsupplied := unsupplied_zones(pack):
        raise InputError(
            f"{files.source('load')}: no generator or link serves {name_some(unsupplied)}. "
            "Every column of numbers there is a zone; remove any that is not."
        )
    notes = (*files.notes, *misnamed_files(files), *unit_warnings(pack))
    return replace(pack, notes=tuple(dict.fromkeys(map(files.without_folders, notes))))


def read_prices(path: str | Path, pack: Pack, notes: list[str] | None = None) -> pd.DataFrame:
    """EUR/MWh for each of the pack's hours and zones. Other hours and columns are left out."""
    remarks: list[str] = []
    prices = read_hourly(
        path,
        pack.timezone,
        cover=pack.times,
        notes=remarks,
        names=pack.zones,
        every_name=True,
        ignore_others=True,
        unit="EUR/MWh",
    )
    if notes is not None:
        notes += [note.replace(str(Path(path)), Path(path).name, 1) for note in remarks]
    return prices


def _names(table: pd.DataFrame | None) -> list[str] | None:
    return None if table is None else table.index.tolist()


def _read_connections(
    files: PackFiles, stem: str, declared: tuple[Column, ...], kind: str, names: list[str] | None
) -> pd.DataFrame | None:
    start, end = f"from_{kind}", f"to_{kind}"
    table = files.table(stem, referring_to(declared, **{start: names, end: names}))
    if table is None:
        return None
    if table.empty:
        files.notes.append(f"{files.source(stem)} has no rows, so no {kind}s are joined.")
    loops = table.loc[table[start] == table[end], end]
    faults = [(row, f"'{name}' is joined to itself.") for row, name in loops.items()]
    files.problems += cell_problems(files.source(stem), end, faults)
    if stem == "links":
        # One row holds both directions, so a row for the way back would double the limits.
        pairs = pd.Series(map(frozenset, zip(table[start], table[end], strict=True)), table.index)
        files.notes += [
            f"{files.source(stem)}, row {row}: '{link[start]}' and '{link[end]}' are joined by an "
            "earlier row too, and the limits add up."
            for row, link in table[pairs.duplicated()].iterrows()
        ]
    return table.reset_index(drop=True)


def _read_factors(
    files: PackFiles, stem: str, names: list[str] | None, *, only: bool = False
) -> pd.DataFrame | None:
    factors = files.daily(
        stem, names=names, every_name=only, ignore_others=only, at_least=0, unit=ANY_UNIT
    )
    if factors is None:
        return None
    means = factors.mean()
    if len(idle := means.index[means == 0]):
        files.problems.append(f"{files.source(stem)}: {name_some(idle)} is zero on every day.")
        return None
    return factors / means
