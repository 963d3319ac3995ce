"""A pack's sites, stations, offtakers and towns, each with its zone."""

from pathlib import Path

import geopandas as gpd
import pandas as pd

from cosim.data.geography import haversine_km
from cosim.data.packs.columns import DISTANCES, referring_to
from cosim.data.packs.files import SHAPE_SUFFIXES, TABLE_SUFFIXES, PackFiles
from cosim.data.packs.folders import find_file
from cosim.data.parsing.shapes import locate, read_shapes, read_zone_shapes
from cosim.data.parsing.sheets import Sheet, cell_problems, header_key, stored_text
from cosim.data.parsing.tables import Column, read_table
from cosim.errors import InputError, name_some

_STRAY_KM = 1000


def read_zones(files: PackFiles) -> gpd.GeoDataFrame | None:
    if path := files.find("zones", SHAPE_SUFFIXES):
        with files.collecting():
            shapes = read_zone_shapes(path, files.zones, files.notes)
            _hash_layer(files, path)
            return shapes
    return None


def read_places(
    files: PackFiles,
    stem: str,
    columns: tuple[Column, ...],
    zone_shapes: gpd.GeoDataFrame | None,
    regions: pd.DataFrame | None = None,
) -> pd.DataFrame | None:
    """Places from a table, or from a geography file of points."""
    region_names = None if regions is None else regions.index
    declared = referring_to(columns, zone=files.zones, region=region_names)
    places = None
    path = files.find(stem, (*TABLE_SUFFIXES, *SHAPE_SUFFIXES))
    if path and path.suffix.lower() in SHAPE_SUFFIXES:
        with files.collecting():
            sheet = frame_as_sheet(read_shapes(path, stem), str(path))
            places = read_table(sheet, declared, index="name", notes=files.notes)
            _hash_layer(files, path)
    elif path:
        places = files.table(stem, declared, index="name")
    if places is None:
        return None
    # Shapes that could not be read have their own message.
    if zone_shapes is not None or not files.find("zones", SHAPE_SUFFIXES):
        with files.collecting():
            return with_zones(places, files.zones, zone_shapes, str(path), files.notes)
    return places


def read_distances(
    files: PackFiles,
    sites: pd.DataFrame | None,
    stations: pd.DataFrame | None,
    towns: pd.DataFrame | None,
) -> pd.DataFrame | None:
    """Where there are towns, stations may yet be placed, so a run checks their names."""
    names = {
        "site": None if sites is None else sites.index,
        "station": stations.index if stations is not None and towns is None else None,
    }
    table = files.table("distances", referring_to(DISTANCES, **names))
    if table is None:
        return None
    faults = [
        (pair.Index, f"the way from '{pair.site}' to '{pair.station}' is in an earlier row too.")
        for pair in table[table.duplicated(["site", "station"])].itertuples()
    ]
    files.problems += cell_problems(files.source("distances"), "station", faults)
    return table.reset_index(drop=True)


def frame_as_sheet(table: pd.DataFrame, source: str) -> Sheet:
    """A table's cells, with `lat` and `lon` from its geometry if it has one. Rows count from 1."""
    if isinstance(table, gpd.GeoDataFrame):
        points = (table.to_crs(4326) if table.crs else table).geometry.representative_point()
        others = pd.DataFrame(table.drop(columns=table.geometry.name))
        others = others[[name for name in others if header_key(str(name)) not in ("lat", "lon")]]
        table = others.assign(lat=points.y, lon=points.x)
    values = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    rows = [[stored_text(value) for value in row] for row in (list(table), *values)]
    return Sheet(source, pd.DataFrame(rows, dtype=object), separator="")


def with_zones(
    places: pd.DataFrame,
    zones: list[str] | None,
    zone_shapes: gpd.GeoDataFrame | None,
    source: str,
    notes: list[str],
) -> pd.DataFrame:
    """`places` with every blank `zone` filled in."""
    if zone_shapes is not None:
        return places.assign(zone=locate(places, zone_shapes, source, notes))
    if zones is None:
        return places
    if len(zones) == 1:
        return places.assign(zone=zones[0])
    blank = places.index[places["zone"] == ""]
    if len(blank):
        raise InputError(
            f"{source}: no zone is given for {name_some(blank)}. "
            "Fill in the column 'zone', or add the zones' shapes as zones.geojson."
        )
    return places


def stray_places(places_by_source: dict[str, pd.DataFrame]) -> list[str]:
    """Without shapes, a swapped place is one that lies far from the rest, unlike its mirror."""
    tables = [places[["lat", "lon"]] for places in places_by_source.values() if len(places)]
    if not tables:
        return []
    everywhere = pd.concat(tables)
    centre = everywhere.quantile(0.5, interpolation="lower")
    from_centre = haversine_km(everywhere["lat"], everywhere["lon"], *centre)
    limit_km = max(_STRAY_KM, 3 * pd.Series(from_centre).quantile(0.5, interpolation="lower"))
    problems = []
    for source, places in places_by_source.items():
        as_given = haversine_km(places["lat"], places["lon"], *centre)
        mirrored = haversine_km(places["lon"], places["lat"], *centre)
        swapped = places.index[(as_given > limit_km) & (mirrored < as_given / 3)]
        if len(swapped):
            problems.append(
                f"{source}: lat and lon seem to be swapped for {name_some(swapped)}, since the "
                f"pack's other places lie around lat {centre['lat']:.0f}, lon {centre['lon']:.0f}."
            )
    return problems


def _hash_layer(files: PackFiles, path: Path) -> None:
    files.hash(path)
    if path.suffix.lower() == ".shp":
        for suffix in (".dbf", ".prj"):
            if companion := find_file(path.parent, path.stem.lower(), (suffix,)):
                files.hash(companion)
