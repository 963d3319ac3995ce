"""Borders as short lines that leave their zone. A pack has no shapes of its neighbours."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from cosim.report.maps.neighbours import middle_of

_DIRECTIONS = np.exp(2j * np.pi * np.arange(72) / 72)
_LENGTH_SHARE = 0.045  # of the map's span
_FARTHEST_KM = 1500
"""A country that is farther away than this only shares its code with the neighbour."""
# The turn, in radians, that a line would rather make than lie on a zone or beside another line.
_ON_A_ZONE, _CROWDED = 1.0, 0.8


def border_layer(
    links: pd.DataFrame, zone_names: list[str], zones: gpd.GeoDataFrame, span_km: float
) -> gpd.GeoDataFrame:
    """The `links` from a drawn zone to a neighbour. `is_aimed` if the line points towards that."""
    borders = links[links["from_zone"].isin(zones["zone"]) & ~links["to_zone"].isin(zone_names)]
    length_km, choices = _LENGTH_SHARE * span_km, {}
    for zone in zones[zones["zone"].isin(borders["from_zone"])].itertuples():
        middle = complex(zone.centre.x, zone.centre.y)
        starts = middle + _DIRECTIONS * _reaches_km(zone.geometry, middle, 2 * span_km)
        choices[zone.zone] = middle, _lines(starts, starts + length_km * _DIRECTIONS)
    land = shapely.STRtree(zones.geometry)
    lines: list[shapely.LineString] = []
    is_aimed = []
    for border in borders.itertuples():
        middle, stubs = choices[border.from_zone]
        towards = _towards(border.to_zone, middle, zones)
        turns = np.zeros(len(stubs)) if towards is None else np.abs(np.angle(_DIRECTIONS / towards))
        turns[land.query(shapely.centroid(stubs), predicate="intersects")[0]] += _ON_A_ZONE
        if lines:
            apart_km = shapely.distance(stubs, shapely.MultiLineString(lines))
            turns += _CROWDED * np.clip(1 - apart_km / (0.7 * length_km), 0, 1)
        lines.append(stubs[turns.argmin()])
        is_aimed.append(towards is not None)
    return gpd.GeoDataFrame(borders.assign(is_aimed=is_aimed), geometry=lines, crs=zones.crs)


def _lines(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    points = np.stack(np.broadcast_arrays(starts, ends), axis=1)
    return np.asarray(shapely.linestrings(points.real, points.imag))


def _reaches_km(area: shapely.Geometry, middle: complex, far_km: float) -> np.ndarray:
    """How far the zone's largest part reaches from its middle, in each direction."""
    mainland = max(shapely.get_parts(shapely.make_valid(area)), key=shapely.area)
    rays = _lines(np.array([middle]), middle + far_km * _DIRECTIONS)
    points, ray_at = shapely.get_coordinates(
        shapely.intersection(rays, mainland), return_index=True
    )
    reaches_km = np.zeros(len(rays))
    np.maximum.at(reaches_km, ray_at, np.abs(points @ [1, 1j] - middle))
    return reaches_km


def _towards(neighbour: str, middle: complex, zones: gpd.GeoDataFrame) -> complex | None:
    if zones.crs is None or (lon_lat := middle_of(neighbour)) is None:
        return None
    point = gpd.GeoSeries([shapely.Point(lon_lat)], crs=4326).to_crs(zones.crs).iloc[0]
    step_km = complex(point.x, point.y) - middle
    return step_km if 0 < abs(step_km) <= _FARTHEST_KM else None
