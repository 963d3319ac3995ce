"""Geography files in any reference system, and the zone of each place."""

import warnings
from collections.abc import Collection
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from cosim.data.geography import haversine_km
from cosim.data.parsing.sheets import header_key
from cosim.data.parsing.tables import Names
from cosim.errors import InputError, name_some
from cosim.text_files import read_text

SNAP_KM = 25
"""A place without a zone joins the nearest one within this distance."""
FAR_KM = 250
"""A place with a stated zone may lie this far from it, as on an island that the shapes omit."""
_ZONE_PROPERTIES = ("zone", "zonename", "name")
_LON_LAT = "EPSG:4326"


def read_shapes(path: Path, layer: str | None = None) -> gpd.GeoDataFrame:
    """Read GeoJSON, a GeoPackage or a shapefile, as longitudes and latitudes.

    `layer` picks among several layers; a file's only layer is read whatever its name.
    """
    if not path.is_file():
        raise InputError(f"Cannot read {path}: there is no such file.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on form
            shapes = _read_layer(path, layer)
    except InputError:
        raise
    except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
        reason = "" if path.suffix.lower() != ".shp" else " Its .shx and .dbf must lie beside it."
        raise InputError(
            f"{path} cannot be read as GeoJSON, a GeoPackage or a shapefile.{reason}"
        ) from error
    if not isinstance(shapes, gpd.GeoDataFrame) or shapes.geometry.count_coordinates().sum() == 0:
        raise InputError(f"{path} holds no shapes.")
    shapes = shapes.set_crs(_LON_LAT) if shapes.crs is None else shapes.to_crs(_LON_LAT)
    west, south, east, north = shapes.total_bounds
    if not (-360 <= west <= east <= 360 and -90 <= south <= north <= 90):
        raise InputError(
            f"{path}: the coordinates are not degrees, and the file does not state their reference "
            "system. Save it with one (for a shapefile, keep the .prj file beside it)."
        )
    return shapes.set_geometry(shapes.geometry.force_2d())


def read_zone_shapes(
    path: Path, zones: Collection[str] | None = None, notes: list[str] | None = None
) -> gpd.GeoDataFrame:
    """One shape for each zone, indexed by `zone`. Shapes that are not among `zones` are dropped."""
    shapes = read_shapes(path, "zones")
    properties = {header_key(name): name for name in shapes.columns.drop(shapes.geometry.name)}
    key = next((key for key in _ZONE_PROPERTIES if key in properties), None)
    if key is None:
        raise InputError(f"{path} lacks the property 'zone'. It has {name_some(shapes.columns)}.")
    labels = shapes[properties[key]]
    if labels.isna().any():
        raise InputError(f"{path}: shape {labels.isna().argmax() + 1} has no {labels.name}.")
    labels = labels.convert_dtypes().astype(str).str.strip().str.normalize("NFC")
    is_area = shapes.geom_type.isin(["Polygon", "MultiPolygon", "GeometryCollection"])
    if not is_area.all():
        raise InputError(f"{path}: the shape of {name_some(labels[~is_area])} is not a polygon.")
    if zones is not None:
        known = labels.map(Names(zones).find)
        absent = [zone for zone in zones if zone not in set(known)]
        if absent:
            raise InputError(
                f"{path} has no shape for zone {name_some(absent)}. "
                f"It has {name_some(labels.unique(), 8)}."
            )
        if known.isna().any() and notes is not None:
            notes.append(f"{path}: ignored {name_some(labels[known.isna()].unique())}: not zones.")
        labels = known
    areas = shapes.geometry.copy()
    broken = ~areas.is_valid
    areas[broken] = areas[broken].make_valid(method="structure", keep_collapsed=False)
    merged = {
        zone: parts.iloc[0] if len(parts) == 1 else parts.union_all()
        for zone, parts in areas.groupby(labels, sort=False)
    }
    index = pd.Index(list(merged if zones is None else zones), name="zone")
    return gpd.GeoDataFrame(geometry=[merged[zone] for zone in index], index=index, crs=_LON_LAT)


def distances_to_zones_km(
    lat: pd.Series, lon: pd.Series, zone_shapes: gpd.GeoDataFrame
) -> pd.DataFrame:
    """A row for each point and a column for each zone; zero inside the zone."""
    # Shrinking longitudes makes the nearest point on the map nearly the nearest on the globe.
    scale = np.array([np.cos(np.radians(zone_shapes.total_bounds[1::2].mean())), 1])
    points = shapely.points(np.column_stack([lon, lat]) * scale)
    distances = np.zeros((len(points), len(zone_shapes)))
    for at, shape in enumerate(zone_shapes.geometry):
        area = shapely.transform(shape, lambda corners: corners * scale)
        shapely.prepare(area)
        outside = ~shapely.intersects(area, points)
        ends = shapely.get_coordinates(shapely.shortest_line(area, points[outside]))[::2] / scale
        distances[outside, at] = haversine_km(lat[outside], lon[outside], ends[:, 1], ends[:, 0])
    return pd.DataFrame(distances, index=lat.index, columns=zone_shapes.index)


def locate(
    places: pd.DataFrame, zone_shapes: gpd.GeoDataFrame, source: str, notes: list[str]
) -> pd.Series:
    """The zone of each place: the one that it states, else the one that it lies in or just off."""
    stated = places.get("zone", pd.Series("", index=places.index, dtype=str))
    if places.empty:
        return stated
    distances = distances_to_zones_km(places["lat"], places["lon"], zone_shapes)
    has_zone = stated != ""
    zones = stated.where(has_zone, distances.idxmin(axis="columns")).astype(str)
    own = (np.arange(len(places)), distances.columns.get_indexer(zones))
    off_km = pd.Series(distances.to_numpy()[own], index=places.index)
    stray = places[distances.min(axis="columns") > SNAP_KM]
    mirrored = distances_to_zones_km(stray["lon"], stray["lat"], zone_shapes).min(axis="columns")
    swapped = stray.index[mirrored <= SNAP_KM]
    far = off_km[off_km > np.where(has_zone, FAR_KM, SNAP_KM)].drop(swapped, errors="ignore")
    problems = []
    if len(swapped):
        problems.append(f"{source}: lat and lon seem to be swapped for {name_some(swapped)}.")
    if len(far):
        first = far.index[0]
        others = f" So too for {name_some(far.index[1:])}." if len(far) > 1 else ""
        problems.append(
            f"{source}: '{first}' lies {far.iloc[0]:,.0f} km outside "
            f"{'its' if has_zone[first] else 'the nearest'} zone, '{zones[first]}'. "
            f"Check its lat, lon and zone.{others}"
        )
    if problems:
        raise InputError(problems)
    snapped = off_km[~has_zone & (off_km > 0)]
    if len(snapped):
        notes.append(
            f"{source}: {len(snapped)} place(s) up to {snapped.max():.1f} km outside the zones "
            f"joined the nearest one: {name_some(snapped.index, 3)}."
        )
    elsewhere = off_km.index[has_zone & (off_km > SNAP_KM)]
    if len(elsewhere):
        notes.append(f"{source}: the stated zone is over {SNAP_KM} km from {name_some(elsewhere)}.")
    return zones


def _read_layer(path: Path, layer: str | None) -> pd.DataFrame:
    if path.suffix.lower() in (".geojson", ".json"):
        return gpd.read_file(read_text(path).encode())
    layers = gpd.list_layers(path).dropna(subset="geometry_type")["name"].tolist()
    named = [name for name in layers if layer and header_key(name) == header_key(layer)]
    if len(layers) > 1 and not named:
        wanted = f"Name the one to use '{layer}'" if layer else "Keep only the one to use"
        raise InputError(f"{path} has the layers {name_some(layers)}. {wanted}.")
    return gpd.read_file(path, layer=next(iter(named or layers), None))
