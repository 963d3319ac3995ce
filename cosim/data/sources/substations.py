"""Substations as candidate sites, from a map layer or a table of coordinates."""

import math
import re
from pathlib import Path

import geopandas as gpd
import pandas as pd

from cosim.data.parsing.shapes import distances_to_zones_km, locate, read_shapes
from cosim.data.parsing.sheets import header_key, read_sheet
from cosim.data.parsing.tables import Number, Text, read_table
from cosim.errors import InputError
from cosim.text_files import read_bytes

_MAP_SUFFIXES = (".geojson", ".json", ".gpkg", ".shp")
_NAMES = ("name", "bus_id", "station_id", "id")
_VOLTAGES = ("voltage", "voltage_kv", "v_nom", "kv")
_VOLTS = ("volts", "voltage_v")
_COLUMNS = (
    Text("name", default="", aliases=_NAMES[1:]),
    Number("lat", aliases=("latitude", "y"), at_least=-90, at_most=90),
    Number("lon", aliases=("longitude", "lng", "long", "x"), at_least=-180, at_most=180),
    Text("voltage", default="", aliases=_VOLTAGES[1:]),
    Text("volts", default="", aliases=_VOLTS[1:]),
    Text("symbol", default=""),
    Text("under_construction", default=""),
)
# No grid runs above this many kV, so a file with a higher figure is in volts, as OpenStreetMap's.
_HIGHEST_KV = 1200
# Enough for a coarse coastline, and too little for most of the neighbours' substations.
_ABROAD_KM = 5


def read_substations(
    path: str | Path,
    notes: list[str],
    *,
    zone_shapes: gpd.GeoDataFrame | None = None,
    min_kv: float | None = None,
) -> pd.DataFrame:
    """`lat` and `lon` by `name`. With `zone_shapes`, also `zone`, and only those near a zone."""
    path = Path(path)
    places = _from_map(path) if path.suffix.lower() in _MAP_SUFFIXES else _from_table(path, notes)
    places = places.set_axis(_unique_names(places["name"]))
    if min_kv is not None:
        voltage_kv = _highest_kv(places, path, notes)
        if voltage_kv.isna().all():
            raise InputError(f"{path} states no voltages, so --min-kv cannot apply.")
        places = _without(places, voltage_kv.isna(), "without a voltage", path, notes)
        places = _without(places, voltage_kv < min_kv, f"below {min_kv:g} kV", path, notes)
    sites = places[["lat", "lon"]].round(5)
    if zone_shapes is not None and len(sites):
        abroad = (
            distances_to_zones_km(sites["lat"], sites["lon"], zone_shapes).min(axis=1) > _ABROAD_KM
        )
        if not abroad.all():  # else `locate` says why: far away, or swapped
            sites = _without(sites, abroad, f"over {_ABROAD_KM} km from every zone", path, notes)
        sites = sites.assign(zone=locate(sites, zone_shapes, str(path), notes))
    if sites.empty:
        raise InputError(f"{path} has no substation that qualifies.")
    return sites


def _from_map(path: Path) -> pd.DataFrame:
    shapes = read_shapes(path, "substations")
    unfit = ~shapes.geom_type.isin(["Point", "MultiPoint", "Polygon", "MultiPolygon"])
    if (unfit := unfit | shapes.is_empty).any():
        raise InputError(f"{path}: shape {unfit.argmax() + 1} is neither a point nor an area.")
    points = shapes.geometry.representative_point()
    return pd.DataFrame(
        {
            "name": _property(shapes, _NAMES),
            "lat": points.y,
            "lon": points.x,
            "voltage": _property(shapes, _VOLTAGES),
            "volts": _property(shapes, _VOLTS),
        }
    )


def _property(shapes: gpd.GeoDataFrame, names: tuple[str, ...]) -> pd.Series:
    headers = {header_key(header): header for header in shapes.columns}
    for key in map(header_key, names):
        if key in headers and shapes[headers[key]].notna().any():
            return shapes[headers[key]].convert_dtypes().astype(str).fillna("").str.strip()
    return pd.Series("", index=shapes.index)


def _from_table(path: Path, notes: list[str]) -> pd.DataFrame:
    # GridKit's extracts, as PyPSA-Eur ships them, put apostrophes around cells.
    is_gridkit = re.search(rb"[,;\t]'\"\w+\"=>", read_bytes(path)) is not None
    sheet = read_sheet(path, quote="'" if is_gridkit else '"')
    notes += sheet.notes
    table = read_table(sheet, _COLUMNS)
    is_joint = table["symbol"].str.casefold() == "joint"
    is_unbuilt = table["under_construction"].str.casefold().isin(["t", "true", "1", "yes"])
    table = _without(table, is_joint, "where lines merely join", path, notes)
    return _without(table, is_unbuilt, "under construction", path, notes)


def _without(
    places: pd.DataFrame, unwanted: pd.Series, reason: str, path: Path, notes: list[str]
) -> pd.DataFrame:
    unwanted = unwanted[places.index]
    if unwanted.any():
        notes.append(f"{path}: left out {unwanted.sum()} place(s) {reason}.")
    return places[~unwanted]


def _highest_kv(places: pd.DataFrame, path: Path, notes: list[str]) -> pd.Series:
    """Figures without a unit are all in kV or all in volts, since 400 is common as either."""
    says_volts = (places["volts"] != "").any()
    levels = places["volts" if says_volts else "voltage"].map(_levels)
    bare = [figure for place in levels for figure, unit in place if not unit]
    in_volts = says_volts or max(bare, default=0) > _HIGHEST_KV
    if in_volts and not says_volts and min(bare) <= _HIGHEST_KV:
        low = max(figure for figure in bare if figure <= _HIGHEST_KV)
        notes.append(f"{path} has voltages up to {max(bare):g}, so {low:g} was read as volts too.")
    kv_per = {"kv": 1, "v": 1e-3, "": 1e-3 if in_volts else 1}
    return levels.map(
        lambda place: max((figure * kv_per[unit] for figure, unit in place), default=math.nan)
    )


def _levels(text: str) -> list[tuple[float, str]]:
    """The figures in `380000;110000` or `400/130 kV`, each with its unit if it has one."""
    text = re.sub(r"(?<=\d)[\s,.'’](?=000\b(?! ?kv))", "", text.casefold())
    found = re.findall(r"(\d+(?:\.\d+|,\d\b)?)(?=[\d\s/.,-]*?(k?v)|)", text)
    return [(float(figure.replace(",", ".")), unit) for figure, unit in found]


def _unique_names(given: pd.Series) -> pd.Index:
    names: dict[str, None] = {}
    for number, name in enumerate(given, start=1):
        name = f"substation-{name or number}" if name.isdecimal() or not name else name
        while name in names:
            name = f"{name}-{number}"
        names[name] = None
    return pd.Index(list(names), name="name")
