"""The length of each route, measured again from coordinates and from the written roads."""

import numpy as np
import pandas as pd
import shapely

from cosim.data.geography import haversine_km
from cosim.results.audit.plan import WrittenPlan
from cosim.solver.program import Floats

# Places join roads on a flat map, and are measured here on a sphere.
_ON_ROAD = 1e-3
_MAP_ERROR = 0.01
_SAME_POINT_KM = 1e-3


def driven_km(plan: WrittenPlan) -> tuple[pd.Series, pd.Series, pd.Series]:
    """The least and the most that each consumer's route can measure, and its hours on ferries.

    The first two are NaN if it leaves the roads.
    """
    trucks, consumers = plan.settings.trucks, plan.consumers
    origins = plan.plants.loc[plan.deliveries["plant"], ["lon", "lat"]].to_numpy(float)
    destinations = consumers[["lon", "lat"]].to_numpy(float)
    least_km = pd.Series(_km(origins, destinations) * trucks.detour_factor, consumers.index)
    is_moved = (plan.deliveries["mode"] != "onsite").to_numpy()
    ferry_h = pd.Series(0.0, consumers.index)
    if trucks.distances == "straight" or not is_moved.any():
        return least_km, least_km, ferry_h

    most_km, layers = least_km.copy(), plan.result.layers
    least_km[is_moved] = most_km[is_moved] = np.nan
    if not {"routes", "roads"} <= set(layers):
        return least_km, most_km, ferry_h
    lines = layers["routes"].set_index("station").geometry.reindex(consumers.index).to_numpy()
    points, route = shapely.get_coordinates(lines, return_index=True)
    is_step = route[1:] == route[:-1]
    starts, ends, route = points[:-1][is_step], points[1:][is_step], route[1:][is_step]

    # A route's first and last steps are off the roads.
    is_first, is_last = np.diff(route, prepend=-1) > 0, np.diff(route, append=len(lines)) > 0
    is_astray = (is_first & (_km(starts, origins[route]) > _SAME_POINT_KM)) | (
        is_last & (_km(ends, destinations[route]) > _SAME_POINT_KM)
    )
    steps_km = np.tile(_km(starts, ends) * trucks.detour_factor, (2, 1))
    on_road = ~is_first & ~is_last
    steps, which = np.unique(np.hstack([starts, ends])[on_road], axis=0, return_inverse=True)
    steps_km[:, on_road] = _along_roads(steps, layers["roads"], trucks.detour_factor)[:, which]
    if "ferries" in layers:
        steps_h = _on_ferries(starts, ends, layers["ferries"]) * on_road
        # A port need not lie on any road.
        is_in_port = np.isnan(steps_km[0]) & (_km(starts, ends) < _SAME_POINT_KM)
        # Between the same two towns, a truck takes the quicker of road and ferry.
        steps_h[steps_km.mean(axis=0) <= steps_h * trucks.speed_km_per_h] = 0
        steps_km[:, (steps_h > 0) | is_in_port] = 0
        ferry_h[:] = np.bincount(route, steps_h, len(lines))
    steps_km[:, is_astray] = np.nan
    drawn = np.unique(route)
    least_km.iloc[drawn], most_km.iloc[drawn] = (np.bincount(route, km)[drawn] for km in steps_km)
    return least_km, most_km, ferry_h


def _on_ferries(starts: Floats, ends: Floats, ferries: pd.DataFrame) -> Floats:
    """By step: the hours of the quickest ferry between its two ends, or 0 if there is none."""
    ports = shapely.get_coordinates(ferries["geometry"].to_numpy())
    first, second = ports[0::2], ports[1::2]
    apart_km = np.minimum(
        _km(starts[:, None], first) + _km(ends[:, None], second),
        _km(starts[:, None], second) + _km(ends[:, None], first),
    )
    hours = np.where(apart_km < _SAME_POINT_KM, ferries["hours"], np.inf).min(axis=1)
    return np.where(np.isinf(hours), 0.0, hours)


def _along_roads(steps: Floats, roads: pd.DataFrame, detour_factor: float) -> Floats:
    """The least and the most for each step, as a share of any road on which both its ends lie."""
    towns = shapely.get_coordinates(roads["geometry"].to_numpy())
    first, second = towns[0::2], towns[1::2]
    crow_km, given_km = _km(first, second), roads["length_km"].to_numpy(float)
    length_km = np.where(np.isnan(given_km), crow_km * detour_factor, given_km)

    lies_on = np.ones((len(steps), len(roads)), dtype=bool)
    for point in (steps[:, None, :2], steps[:, None, 2:]):
        via_km = _km(first, point) + _km(point, second)
        lies_on &= via_km <= crow_km * (1 + _ON_ROAD) + _SAME_POINT_KM
    is_point = crow_km < _SAME_POINT_KM  # two towns may share their coordinates
    share = _km(steps[:, :2], steps[:, 2:])[:, None] / np.where(is_point, np.inf, crow_km)
    least_km = np.where(lies_on, share * length_km, np.inf).min(axis=1)
    most_km = np.where(lies_on, (share + is_point) * length_km, -np.inf).max(axis=1)
    found_km = np.array([least_km * (1 - _MAP_ERROR), most_km * (1 + _MAP_ERROR)])
    return np.where(lies_on.any(axis=1), found_km, np.nan)


def _km(start: Floats, end: Floats) -> Floats:
    """Between points of longitude and latitude."""
    return haversine_km(start[..., 1], start[..., 0], end[..., 1], end[..., 0])
