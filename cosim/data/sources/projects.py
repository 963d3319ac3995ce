"""A list of hydrogen projects, such as the IEA's, as places for plants.

What operates exists, what is decided is forced at its size, and the rest may be built up to theirs.
"""

import math
import re
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import pandas as pd

from cosim.data.geography import haversine_km
from cosim.data.packs.columns import OFFTAKERS, SITES, with_defaults
from cosim.data.packs.pack import HOURS_PER_DAY, Pack
from cosim.data.packs.places import with_zones
from cosim.data.parsing.shapes import distances_to_zones_km
from cosim.data.parsing.sheets import header_key, read_sheet
from cosim.data.parsing.tables import Flag, Names, Number, Text, name_key, read_table
from cosim.errors import InputError, name_some
from cosim.yaml_files import bundled_figures

_INDUSTRY = ("Refining", "Ammonia", "Methanol", "Iron&Steel", "Other Ind", "Biofuels", "Synfuels")
_COLUMNS = (
    Text("name", aliases=("project name", "project")),
    Text("status"),
    Number("capacity_mw", math.nan, ("capacity_mwel", "mwel", "mw"), at_least=0),
    Number("lat", math.nan, ("latitude",), at_least=-90, at_most=90),
    Number("lon", math.nan, ("longitude", "lng", "long"), at_least=-180, at_most=180),
    Text("country", default=""),
    Text("zone", default=""),
    Text("location", default=""),
    Text("technology", default=""),
    Number("closes", math.nan, ("decomission date", "decommission date")),
    Number("opens", math.nan, ("date online",)),
)
_USES = {use: Flag(f"End use {use}", default=False) for use in ("Mobility", *_INDUSTRY)}
# By stage: the statuses that mean it. The IEA's file spells "Decommisioned" so.
_STAGES = {
    "operating": "operational, operating, in operation, existing, online",
    "decided": "fid/construction, fid, construction, under construction",
    "planned": "feasibility study, concept, planned, announced, proposed, permitting",
    "a demonstration": "demo, demonstration",
    "closed": "decommisioned, decommissioned",
    "cancelled or on hold": "cancelled, canceled, on hold, dormant",
    "of unknown status": "other/unknown, unknown, other",
}
_NOT_ELECTROLYSIS = r"ccu?s|biomass|pyrolysis|^other$"
_ABROAD_KM = 5  # enough for a coarse coastline
_FAR_FROM_ITS_TOWN_KM = 60
_VAGUE = r"approx|aprox|\barea\b|\bmap\b|close to|\bkm\b"
_MOST_NAMES = 12


def read_projects(
    path: str | Path,
    notes: list[str],
    *,
    countries: tuple[str, ...] = (),
    year: int | None = None,
    zone_shapes: gpd.GeoDataFrame | None = None,
) -> pd.DataFrame:
    """By `name`: the columns of sites, the project's `capacity_mw` and `is_industrial`.

    With `year`, only those that are to operate by then and have not closed.
    """
    sheet = read_sheet(Path(path))
    notes += sheet.notes
    headers = {header_key(cell) for _, cells in sheet.top_rows() for cell in cells}
    uses = {use: column for use, column in _USES.items() if header_key(column.name) in headers}
    remarks: list[str] = []
    table = read_table(sheet, [*_COLUMNS, *uses.values()], notes=remarks)
    notes += [remark for remark in remarks if "ignored the column" not in remark]
    if table.empty:
        raise InputError(f"{path} has no rows of data.")
    table = _in_countries(table, countries, str(path))
    stage = _stages(table, str(path))
    for_trucks = (
        table[uses.pop("Mobility").name] if "Mobility" in uses else pd.Series(False, table.index)
    )
    table = table.assign(
        stage=stage,
        is_industrial=table[[use.name for use in uses.values()]].any(axis=1) & ~for_trucks,
    ).set_index(_unique_names(table["name"], notes))

    def leave_out(is_unwanted: pd.Series, why: str) -> None:
        nonlocal table
        if is_unwanted.any():
            notes.append(f"Left out {why}: {name_some(table.index[is_unwanted], _MOST_NAMES)}.")
        table = table[~is_unwanted]

    leave_out(table["technology"].str.contains(_NOT_ELECTROLYSIS, case=False), "as no electrolysis")
    for unwanted in list(_STAGES)[3:]:
        leave_out(table["stage"] == unwanted, f"as {unwanted}")
    if year is None:
        leave_out(
            table["closes"].notna(), "for having a date of closing (--year keeps those open then)"
        )
    else:
        leave_out((table["closes"] <= year) | (table["opens"] > year), f"as not open in {year}")
    leave_out(table[["lat", "lon"]].isna().any(axis=1), "for lack of a position")
    leave_out(~(table["capacity_mw"] > 0), "for lack of a capacity in MW")
    if zone_shapes is not None and len(table):
        km = distances_to_zones_km(table["lat"], table["lon"], zone_shapes).min(axis=1)
        leave_out(
            pd.Series(km > _ABROAD_KM, table.index), f"as over {_ABROAD_KM} km from every zone"
        )
    if table.empty:
        raise InputError([f"{path} has no project that qualifies.", *notes])
    notes += _on_positions(table)
    return _as_places(table)


def with_projects(pack: Pack, projects: pd.DataFrame, notes: list[str]) -> Pack:
    """The pack with the projects among its sites. Industrial ones become its offtakers."""
    projects = with_zones(projects, pack.zones, pack.zone_shapes, "The projects", notes)
    if unknown := sorted(set(projects["zone"]) - set(pack.zones)):
        raise InputError(f"The projects name the zone {name_some(unknown)}, which the pack lacks.")
    if pack.towns is not None:
        notes += _far_from_their_towns(projects, pack.towns)
    industrial, sites = projects[projects["is_industrial"]], projects[~projects["is_industrial"]]
    if len(replaced := pack.sites.index.intersection(sites.index)):
        notes.append(f"Projects replace the pack's sites of the same name: {name_some(replaced)}.")
    names = [column.name for column in SITES[1:]]
    every = [with_defaults(pack.sites.drop(replaced), SITES)[names], sites[names]]
    pack = replace(pack, sites=pd.concat([table for table in every if len(table)] or every))

    is_sure = (industrial["existing_mw"] > 0) | (industrial["build"] == "yes")
    if not is_sure.all():
        undecided = name_some(industrial.index[~is_sure], _MOST_NAMES)
        notes.append(
            f"Left out as industrial and not yet decided, so with no sure demand: {undecided}."
        )
    if not is_sure.any():
        return pack
    figures = bundled_figures("technology/projects")
    kg_per_mw = HOURS_PER_DAY * figures["utilisation"] * 1000 / figures["kwh_per_kg"]
    offtakers = industrial[is_sure].assign(demand_kg_per_day=kg_per_mw * industrial["capacity_mw"])
    notes.append(
        f"Offtakers, which count with demand.offtakers: {name_some(offtakers.index, _MOST_NAMES)}. "
        f"Their demand is assumed: {figures['utilisation']:.0%} of what their MW make at "
        f"{figures['kwh_per_kg']:g} kWh/kg. Correct it in offtakers.csv."
    )
    if pack.offtakers is not None:
        notes.append(
            f"They replace the pack's own, lest one count twice: {name_some(pack.offtakers.index)}."
        )
    offtakers = offtakers[[column.name for column in OFFTAKERS[1:]]]
    return replace(pack, offtakers=offtakers, offtaker_profiles=None)


def _in_countries(table: pd.DataFrame, countries: tuple[str, ...], source: str) -> pd.DataFrame:
    known = Names(sorted(set(table["country"]) - {""}))
    if unknown := [name for name in countries if known.find(name) is None]:
        raise InputError(f"{source}, --country: {known.explain(unknown[0])}")
    wanted = {name_key(name) for name in countries}
    return table[table["country"].map(name_key).isin(wanted)] if countries else table


def _stages(table: pd.DataFrame, source: str) -> pd.Series:
    stages = {
        header_key(word): stage for stage, words in _STAGES.items() for word in words.split(", ")
    }
    found = table["status"].map(header_key).map(stages)
    if len(unknown := table.loc[found.isna(), "status"]):
        raise InputError(
            f"{source}, row {unknown.index[0]}: the status {name_some(unknown.unique())} is not "
            f"known. Use one of: {', '.join(_STAGES.values())}."
        )
    return found


def _unique_names(given: pd.Series, notes: list[str]) -> pd.Index:
    names = given.str.strip()
    is_repeated = names.duplicated(keep=False)
    if is_repeated.any():
        notes.append(
            "Names that occur twice got their row's number: "
            f"{name_some(names[is_repeated].unique())}."
        )
    return pd.Index(
        names.mask(is_repeated, names + names.index.map(" (row {})".format)), name="name"
    )


def _as_places(table: pd.DataFrame) -> pd.DataFrame:
    """A plant that exists may grow as far as the scenario allows; a planned one may be smaller."""
    size_mw, stage = table["capacity_mw"], table["stage"]
    places = table.assign(
        lat=table["lat"].round(5),
        lon=table["lon"].round(5),
        existing_mw=size_mw.where(stage == "operating", 0.0),
        build=(stage == "decided").map({True: "yes", False: ""}),
        min_mw=size_mw.where(
            stage == "decided", pd.Series(0.0, table.index).where(stage == "planned")
        ),
        max_mw=size_mw.where(stage != "operating"),
    )
    kept = [column.name for column in SITES[1:]]
    return with_defaults(places, SITES)[[*kept, "capacity_mw", "is_industrial", "location"]]


def _on_positions(table: pd.DataFrame) -> list[str]:
    notes = [
        "Positions are as the list has them, and decide each project's zone. Lists often put a "
        "project at its owner's town or in the middle of a region, so check them on `cosim map`."
    ]
    if len(vague := table.index[table["location"].str.contains(_VAGUE, case=False)]):
        notes.append(
            f"The list itself calls the place approximate: {name_some(vague, _MOST_NAMES)}."
        )
    points = table[["lat", "lon"]].round(3)
    if len(shared := table.index[points.duplicated(keep=False)]):
        notes.append(f"At the very point of another project: {name_some(shared, _MOST_NAMES)}.")
    return notes


def _far_from_their_towns(projects: pd.DataFrame, towns: pd.DataFrame) -> list[str]:
    notes = []
    for project in projects.itertuples():
        words = set(re.findall(r"\w+", name_key(f"{project.Index} {project.location}")))
        named = towns[towns.index.map(name_key).isin(words)]
        km = pd.Series(
            haversine_km(named["lat"], named["lon"], project.lat, project.lon), named.index
        )
        if len(km) and km.min() > _FAR_FROM_ITS_TOWN_KM:
            notes.append(
                f"'{project.Index}' names {km.idxmin()}, but lies {km.min():,.0f} km from it."
            )
    return notes
