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


def driven_km(plan: WrittenPlan) -> tuple[pd.Series, pd.Series]:
    """The least and the most that each consumer's route can measure; NaN if it leaves the roads."""
    trucks, consumers = plan.settings.trucks, plan.consumers
    origins = plan.plants.loc[plan.deliveries["plant"], ["lon", "lat"]].to_numpy(float)
    destinations = consumers[["lon", "lat"]].to_numpy(float)
    least_km = pd.Series(_km(origins, destinations) * trucks.detour_factor, consumers.index)
    is_moved = (plan.deliveries["mode"] != "onsite").to_numpy()
    if trucks.distances == "straight" or not is_moved.any():
        return least_km, least_km

    most_km, layers = least_km.copy(), plan.result.layers
    least_km[is_moved] = most_km[is_moved] = np.nan
    if not {"routes", "roads"} <= set(layers):
        return least_km, most_km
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
    steps_km[:, is_astray] = np.nan
    drawn = np.unique(route)
    least_km.iloc[drawn], most_km.iloc[drawn] = (np.bincount(route, km)[drawn] for km in steps_km)
    return least_km, most_km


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
