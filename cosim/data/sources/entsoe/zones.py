"""A country's bidding zones, their neighbours and their outlines, as entsoe-py knows them."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from importlib import resources
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from entsoe.mappings import NEIGHBOURS, Area

from cosim.data.packs.pack import Pack
from cosim.data.parsing.shapes import read_zone_shapes
from cosim.errors import InputError
from cosim.yaml_files import bundled_figures

_FIRST_YEAR = 2015
_OUTLINE_TOLERANCE_DEGREES = 0.01


@dataclass(frozen=True)
class Split:
    """A neighbour that other zones replace in the course of the year."""

    time: pd.Timestamp
    followed_by: tuple[str, ...]
    """Those that border on the country."""


@dataclass(frozen=True)
class Country:
    """Zones and neighbours have entsoe-py's names."""

    code: str
    timezone: str
    zones: tuple[str, ...]
    links: tuple[tuple[str, str], ...]
    borders: tuple[tuple[str, str], ...]
    """A zone and its neighbour abroad, as it was called at the start of the year."""
    splits: Mapping[str, Split] = field(default_factory=dict)


def find_country(code: str, year: int) -> Country:
    figures, code = bundled_figures("importing")["entsoe"], code.strip().upper()
    known = sorted(name for name in Area.__members__ if len(name) == 2)
    if code not in known:
        raise InputError(f"--country {code} is not one of {', '.join(known)}.")
    entry = figures["countries"].get(code, {"since": _FIRST_YEAR, "zones": [code]})
    if not entry["since"] <= year < date.today().year:
        raise InputError(
            f"--year must be a finished year, and for {code} {entry['since']} or later."
        )
    zones = tuple(entry["zones"])
    pairs = [(zone, other) for zone, others in NEIGHBOURS.items() for other in others]
    pairs += [tuple(pair) for pair in figures["more_neighbours"]]
    joined = sorted(
        (zone, other)
        for zone, other in {*pairs, *((other, zone) for zone, other in pairs)}
        if zone in zones and other not in figures["not_neighbours"]
    )
    borders, splits = [pair for pair in joined if pair[1] not in zones], {}
    for name, former in figures["former_zones"].items():
        until, abroad = pd.Timestamp(former["until"]), {other for _, other in borders}
        followed_by = tuple(other for other in former["followed_by"] if other in abroad)
        if followed_by and until > pd.Timestamp(str(year), tz=until.tz):
            borders = [(zone, name if other in followed_by else other) for zone, other in borders]
            if until.year == year:
                splits[name] = Split(until, followed_by)
    return Country(
        code,
        Area[zones[0]].tz,
        zones,
        links=tuple(pair for pair in joined if pair[1] in zones[zones.index(pair[0]) + 1 :]),
        borders=tuple(sorted(set(borders))),
        splits=splits,
    )


def zone_name(area: str) -> str:
    """The market's spelling of a numbered zone, which has no underscore."""
    return re.sub(r"_(\d)$", r"\1", area)


def zone_outlines(zones: tuple[str, ...]) -> gpd.GeoDataFrame | None:
    """None unless entsoe-py has the outline of every zone."""
    folder = Path(str(resources.files("entsoe"))) / "geo" / "geojson"
    paths = [folder / f"{zone}.geojson" for zone in zones]
    if not all(path.is_file() for path in paths):
        return None
    shapes = pd.concat(map(read_zone_shapes, paths)).rename(index=zone_name)
    return shapes.set_geometry(shapes.simplify(_OUTLINE_TOLERANCE_DEGREES).set_precision(1e-4))


def with_stand_in_places(pack: Pack, country: Country, demand_t_per_year: float | None) -> Pack:
    """ENTSO-E knows no places, so sites and stations go on a regular grid within each zone."""
    figures, shapes = bundled_figures("importing")["entsoe"], zone_outlines(country.zones)
    if shapes is None:
        note = f"entsoe-py has no outline of {country.code}: add sites.csv and stations.csv."
        return replace(pack, notes=(*pack.notes, note))
    load_share = pack.load_mw.sum() / pack.load_mw.sum().sum()
    sites = _spread(shapes, load_share * figures["sites"], "site")
    stations, placed = None, "Candidate sites are"
    note = "Add stations.csv, or use --demand-tonnes-per-year to spread stations by load."
    if demand_t_per_year is not None:
        demand_kg_per_day = load_share * demand_t_per_year * 1000 / 365
        stations = _spread(shapes, demand_kg_per_day / figures["station_kg_per_day"], "station")
        each = demand_kg_per_day / stations.groupby("zone").size()
        stations["demand_kg_per_day"] = stations["zone"].map(each)
        placed, note = "Candidate sites and stations are", ""
    label = f"{placed} synthetic points on a regular grid."
    return replace(
        pack,
        zone_shapes=shapes,
        sites=sites,
        stations=stations,
        synthetic=f"{pack.synthetic} {label}",
        notes=(*pack.notes, f"{label} {note}".strip()),
    )


def _spread(shapes: gpd.GeoDataFrame, counts: pd.Series, kind: str) -> pd.DataFrame:
    rows = [
        (f"{zone} {kind} {number}", round(lat, 4), round(lon, 4), zone)
        for zone, count in counts.items()
        for number, (lon, lat) in enumerate(_grid(shapes.geometry[zone], math.ceil(count)), start=1)
    ]
    return pd.DataFrame(rows, columns=["name", "lat", "lon", "zone"]).set_index("name")


def _grid(shape: shapely.Geometry, count: int) -> np.ndarray:
    """Points on the largest landmass, since trucks cannot reach the islands."""
    land = max(shapely.get_parts(shape), key=shapely.area)
    west, south, east, north = land.bounds
    step = math.sqrt(land.area / max(count, 1))
    while True:
        lon, lat = np.meshgrid(
            np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step)
        )
        inside = shapely.contains_xy(land, lon, lat)
        if inside.sum() >= count:
            points = np.column_stack([lon[inside], lat[inside]])
            return points.take(np.linspace(0, len(points) - 1, count).round().astype(int), axis=0)
        step *= 0.95
