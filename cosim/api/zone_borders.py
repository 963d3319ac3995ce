"""A note on plants near a cheaper or dearer zone.

Siting draws plants to the cheap side of a border, which is where a map is least to be trusted.
"""

import functools
from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from cosim.data.geography import EARTH_RADIUS_KM, haversine_km
from cosim.data.packs.pack import Pack
from cosim.hydrogen.demand.roads import straight_km
from cosim.schema import Positive, Settings
from cosim.solver.program import Floats
from cosim.yaml_files import bundled_figures

_MOST_NAMED = 3


class BorderFigures(Settings):
    """`inputs/technology/zone_borders.yaml` gives their meaning."""

    near_km: Positive
    price_difference_eur_per_mwh: Positive
    most_zones_without_shapes: int


@functools.cache
def border_figures() -> BorderFigures:
    return BorderFigures(**bundled_figures("technology/zone_borders"))


def on_borders(
    plants: pd.DataFrame, schedule_mw: Floats, prices: pd.DataFrame, pack: Pack, *, is_nodal: bool
) -> Iterator[str]:
    """`schedule_mw` is all that the plants draw, by hour and row of `plants`."""
    figures, has_shapes = border_figures(), pack.zone_shapes is not None
    if not has_shapes and (is_nodal or len(pack.zones) > figures.most_zones_without_shapes):
        return
    near = plants_near_borders(plants, schedule_mw, prices, pack)
    if near.empty:
        return
    named = [
        f"'{plant.name}' ({plant.capacity_mw:,.1f} MW in {plant.zone}) is {plant.distance_km:.0f} "
        f"km from {plant.other_zone}, at whose prices its schedule would cost "
        f"{abs(plant.change_eur_per_kg):.2f} EUR/kg "
        f"{'more' if plant.change_eur_per_kg > 0 else 'less'}"
        for plant in near.head(_MOST_NAMED).itertuples()
    ]
    if len(near) > _MOST_NAMED:
        named.append(f"and {len(near) - _MOST_NAMED} more")
    measure = (
        "" if has_shapes else "With no zones.geojson, distances are to a zone's nearest place. "
    )
    yield (
        f"{near['capacity_mw'].sum():,.1f} of {plants['capacity_mw'].sum():,.1f} MW stand within "
        f"{figures.near_km:g} km of a cheaper or dearer zone: {'; '.join(named)}. {measure}"
        "Check each plant's zone with the grid company."
    )


def plants_near_borders(
    plants: pd.DataFrame, schedule_mw: Floats, prices: pd.DataFrame, pack: Pack
) -> pd.DataFrame:
    """Working plants, largest first, with the nearest zone whose mean price differs enough.

    It is the `other_zone`, at `distance_km`. `change_eur_per_kg` is what its prices would add to
    the cost of the plant's own hydrogen, with the same schedule, tariffs and contracts.
    """
    figures, mean_prices = border_figures(), prices.mean()
    is_working = (plants["hydrogen_kg"] > 0).to_numpy()
    plants, schedule_mw = plants[is_working], schedule_mw[:, is_working]
    difference = mean_prices.to_numpy() - mean_prices[plants["zone"]].to_numpy()[:, None]
    differs = np.abs(difference) >= figures.price_difference_eur_per_mwh
    distances_km = np.full(differs.shape, np.inf)
    if differs.any():
        measured_km = _to_zones_km(plants, pack).reindex(columns=prices.columns, fill_value=np.inf)
        distances_km[differs] = measured_km.to_numpy(float)[differs]
    is_near = distances_km.min(axis=1) <= figures.near_km
    near, distances_km = plants[is_near], distances_km[is_near]
    other_zones = prices.columns[distances_km.argmin(axis=1)]
    change_eur_per_mwh = prices[other_zones].to_numpy() - prices[near["zone"]].to_numpy()
    change_eur = (schedule_mw[:, is_near] * change_eur_per_mwh).sum(axis=0)
    return near.assign(
        other_zone=other_zones,
        distance_km=distances_km.min(axis=1),
        change_eur_per_kg=change_eur / near["hydrogen_kg"],
    ).sort_values("capacity_mw", ascending=False, kind="stable")


def _to_zones_km(plants: pd.DataFrame, pack: Pack) -> pd.DataFrame:
    """By plant and zone: to its polygon, or else to its nearest place."""
    if pack.zone_shapes is None:
        tables = (pack.sites, pack.stations, pack.offtakers, pack.towns)
        known = [table for table in (plants, *tables) if table is not None and len(table)]
        places = pd.concat(table[["zone", "lat", "lon"]] for table in known)
        by_place = pd.DataFrame(straight_km(places, plants), index=places["zone"])
        return by_place.groupby(level=0).min().T
    return _to_shapes_km(plants, pack.zone_shapes.geometry)


def _to_shapes_km(plants: pd.DataFrame, shapes: gpd.GeoSeries) -> pd.DataFrame:
    """Only pairs that may be near are measured, since there may be hundreds of each; else inf."""
    lat, lon = plants["lat"].to_numpy(float), plants["lon"].to_numpy(float)
    reach_lat = np.degrees(border_figures().near_km / EARTH_RADIUS_KM)
    reach_lon = reach_lat / np.cos(np.radians(np.minimum(np.abs(lat) + reach_lat, 89)))
    boxes = shapely.box(lon - reach_lon, lat - reach_lat, lon + reach_lon, lat + reach_lat)
    plant, zone = shapely.STRtree(shapes).query(boxes)
    # Shrinking longitudes makes the nearest point on the map nearly the nearest on the globe.
    scale = np.array([np.cos(np.radians(lat.mean())), 1])
    areas = shapely.transform(shapes.to_numpy(), lambda corners: corners * scale)
    points = shapely.points(np.column_stack([lon, lat]) * scale)
    ends = shapely.get_coordinates(shapely.shortest_line(areas[zone], points[plant]))[::2] / scale
    distances_km = np.full((len(plants), len(shapes)), np.inf)
    distances_km[plant, zone] = haversine_km(lat[plant], lon[plant], ends[:, 1], ends[:, 0])
    return pd.DataFrame(distances_km, columns=shapes.index)
