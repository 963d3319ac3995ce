"""Candidate sites and stations for a network that has none."""

import math
from pathlib import Path
from typing import TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd

from cosim.data.geography import haversine_km
from cosim.data.packs.columns import SITES, STATIONS, referring_to, with_defaults
from cosim.data.packs.files import SHAPE_SUFFIXES
from cosim.data.packs.places import frame_as_sheet
from cosim.data.parsing.shapes import FAR_KM, locate, read_shapes
from cosim.data.parsing.sheets import Sheet
from cosim.data.parsing.tables import Column, read_table
from cosim.data.sources.pypsa.generators import distinct
from cosim.data.sources.pypsa.view import NetworkView
from cosim.errors import InputError, name_some
from cosim.yaml_files import bundled_figures

Places: TypeAlias = pd.DataFrame | str | Path
_DAYS_PER_YEAR = 365
_MOST_STATIONS = 20_000


def substation_sites(view: NetworkView, buses: pd.DataFrame) -> pd.DataFrame:
    """One site at each place with a substation. If no bus is marked as one, all count."""
    static = view.buses.loc[buses.index]
    marked = pd.Series(False, buses.index)
    if "typ" in static:  # SciGRID
        marked |= static["typ"] == "substation"
    if "substation_lv" in static:  # PyPSA-Eur
        marked |= static["substation_lv"].isin([True])
    sites = buses[marked] if marked.any() else buses
    return with_defaults(sites.drop_duplicates(["lat", "lon"]), SITES)


def stations_by_load(
    buses: pd.DataFrame, mean_load_mw: pd.Series, tonnes_per_year: float
) -> pd.DataFrame:
    """Stations of one size, each at the middle of an equal share of the load.

    The load is lined up zone by zone, so each zone gets its share to within one station.
    """
    kg_per_day = tonnes_per_year * 1000 / _DAYS_PER_YEAR
    station_kg_per_day = bundled_figures("technology/network_import")["station_kg_per_day"]
    most = _MOST_STATIONS * station_kg_per_day * _DAYS_PER_YEAR / 1000
    if not 0 < tonnes_per_year <= most:
        raise InputError(
            f"The demand must be above 0 and at most {most:,.0f} tonnes a year, "
            f"but is {tonnes_per_year:g}."
        )
    loaded = buses.assign(load_mw=mean_load_mw, band=buses["lat"].round()).query("load_mw > 0")
    if loaded.empty:
        raise InputError("No bus has both load and coordinates, so stations cannot go by load.")
    ordered = loaded.sort_values(["band", "lon", "lat"], kind="stable")
    if ordered["zone"].duplicated().any():
        ordered = ordered.sort_values("zone", kind="stable")
    count = math.ceil(round(kg_per_day / station_kg_per_day, 9))
    shares = ordered["load_mw"].cumsum() / ordered["load_mw"].sum()
    hosts = ordered.iloc[shares.searchsorted((np.arange(count) + 0.5) / count)]
    stations = hosts[["lat", "lon", "zone"]].assign(demand_kg_per_day=kg_per_day / count)
    names = distinct("station at " + stations.index).rename("name")
    return with_defaults(stations.set_axis(names), STATIONS)


def given_places(
    places: Places,
    what: str,
    columns: tuple[Column, ...],
    buses: pd.DataFrame,
    zones: list[str],
    zone_shapes: gpd.GeoDataFrame | None,
    notes: list[str],
) -> pd.DataFrame:
    """The user's places. One without a zone gets that of its shape, or of the nearest bus."""
    source = what if isinstance(places, pd.DataFrame) else str(Path(places))
    table: Sheet | Path
    if isinstance(places, pd.DataFrame):
        named = places if "name" in places else places.rename_axis("name").reset_index()
        table = frame_as_sheet(named, source)
    elif Path(places).suffix.lower() in SHAPE_SUFFIXES:
        table = frame_as_sheet(read_shapes(Path(places), what), source)
    else:
        table = Path(places)
    remarks: list[str] = []
    found = read_table(table, referring_to(columns, zone=zones), index="name", notes=remarks)
    if zone_shapes is not None:
        found["zone"] = locate(found, zone_shapes, source, remarks)
    notes += [note.replace(source, Path(source).name, 1) for note in remarks]
    unzoned = found[found["zone"] == ""]
    if unzoned.empty:
        return found
    if buses.empty:
        if len(zones) == 1:
            return found.assign(zone=zones[0])
        raise InputError(
            f"{source}: {name_some(unzoned.index)} needs a zone, since no bus has coordinates."
        )
    distances = haversine_km(unzoned[["lat"]], unzoned[["lon"]], buses["lat"], buses["lon"])
    # The buses of a coarse network lie far apart, and so may a place from its nearest one.
    spread_km = haversine_km(buses["lat"], buses["lon"], *buses[["lat", "lon"]].median()).max()
    reach_km = max(FAR_KM, spread_km) if len(buses) > 3 else 4 * FAR_KM
    if len(far := unzoned.index[distances.min(axis=1) > reach_km]):
        raise InputError(
            f"{source}: {name_some(far)} lies over {reach_km:.0f} km from every bus. "
            "Check that lat and lon are not swapped, or give it a zone."
        )
    found.loc[unzoned.index, "zone"] = buses["zone"].to_numpy()[distances.argmin(axis=1)]
    return found
