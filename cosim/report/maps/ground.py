"""The plane that a map is drawn on, and an area for each zone. Coordinates are in km."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from cosim.errors import name_some
from cosim.report.maps.borders import border_layer
from cosim.results.layers import centre, link_layer

Bounds = tuple[float, float, float, float]
_LEAST_SPAN_KM = 20


@dataclass(frozen=True, eq=False)
class Ground:
    layers: dict[str, gpd.GeoDataFrame]
    """Projected. `zones` holds polygons, and in `centre` the points where links meet."""
    bounds: Bounds
    remarks: list[str]
    has_scale: bool = True


def lay_ground(
    layers: Mapping[str, gpd.GeoDataFrame], zone_names: list[str], links: pd.DataFrame | None
) -> Ground:
    """Project onto a Lambert equal-area plane that touches the Earth in the layers' middle."""
    if "zones" not in layers:
        return _diagram(zone_names, links)
    lon, lat = np.concatenate([layer.get_coordinates() for layer in layers.values()]).T
    # A mean of directions, so that a country may straddle the 180th meridian.
    middle_lon = np.degrees(np.angle(np.exp(1j * np.radians(lon)).mean()))
    middle_lat = (lat.min() + lat.max()) / 2
    crs = f"+proj=laea +lat_0={middle_lat:.0f} +lon_0={middle_lon:.0f} +datum=WGS84 +units=km"
    projected = {name: layer.to_crs(crs) for name, layer in layers.items()}
    zones = projected["zones"]
    zones["centre"] = gpd.GeoSeries(map(centre, layers["zones"].geometry), crs=4326).to_crs(crs)
    span_km = _span_km(_bounds(projected))

    remarks = ["Lambert equal-area projection."]
    is_point = zones.geom_type == "Point"
    if is_point.all():
        zones.geometry = _nearest_areas(projected, span_km / 14)
        remarks.append("Zones have no polygons, so each is drawn around its places.")
    else:
        outlines = zones.simplify(span_km / 4000)
        zones.geometry = outlines.where(~is_point, zones["centre"].buffer(span_km / 40))
        if is_point.any():
            remarks.append(f"A disc stands in for {name_some(zones['zone'][is_point])}.")
    if missing := [zone for zone in zone_names if zone not in set(zones["zone"])]:
        remarks.append(f"Not drawn, for lack of a place: {name_some(missing)}.")
    return _with_borders(projected, zone_names, links, remarks)


def scale_bar_km(bounds: Bounds) -> float:
    """A round length of about a quarter of the map's width."""
    most_km = (bounds[2] - bounds[0]) / 3
    unit_km = 10 ** np.floor(np.log10(most_km))
    return float(max(step * unit_km for step in (1, 2, 5) if step * unit_km <= most_km))


def _diagram(zone_names: list[str], links: pd.DataFrame | None) -> Ground:
    """Zones in a ring, where nothing has coordinates."""
    angles = np.pi / 2 - np.linspace(0, 2 * np.pi, len(zone_names), endpoint=False)
    centres = gpd.GeoSeries.from_xy(100 * np.cos(angles), 100 * np.sin(angles))
    zones = gpd.GeoDataFrame({"zone": zone_names}, geometry=centres)
    layers = {} if links is None else {"links": link_layer(links, zones)}
    discs = centres.buffer(min(35, 220 / len(zone_names)))
    layers["zones"] = zones.set_geometry(discs).assign(centre=centres)
    layers = {name: layer for name, layer in layers.items() if not layer.empty}
    remark = "A diagram, not to scale: no zone has a polygon or a place."
    return replace(_with_borders(layers, zone_names, links, [remark]), has_scale=False)


def _with_borders(
    layers: dict[str, gpd.GeoDataFrame],
    zone_names: list[str],
    links: pd.DataFrame | None,
    remarks: list[str],
) -> Ground:
    span_km = _span_km(_bounds(layers))
    if (
        links is None
        or (borders := border_layer(links, zone_names, layers["zones"], span_km)).empty
    ):
        return Ground(layers, _padded(_bounds(layers)), remarks)
    remark = (
        "A short arrow at a zone's edge stands for each border; it is not where the cables run."
    )
    if len(unaimed := borders.loc[~borders["is_aimed"], "to_zone"].unique()):
        remark += f" The side on which it lies means nothing for {name_some(unaimed)}."
    # The labels lie beyond the arrows.
    with_labels = layers | {"borders": borders.buffer(0.025 * span_km)}
    return Ground(layers | {"borders": borders}, _padded(_bounds(with_labels)), [*remarks, remark])


def _nearest_areas(layers: Mapping[str, gpd.GeoDataFrame], margin_km: float) -> gpd.GeoSeries:
    """For each zone, the land that is nearer to one of its places than to any other zone's."""
    zones = layers["zones"]
    tables = [layers[name] for name in ("zones", "sites", "stations") if name in layers]
    places = pd.concat([table[["zone", "geometry"]] for table in tables], ignore_index=True)
    places = places[~places.get_coordinates().round(2).duplicated()]
    points = shapely.MultiPoint(list(places.geometry))
    land = points.convex_hull.buffer(margin_km)
    cells = [land]
    if len(places) > 1:
        cells = shapely.voronoi_polygons(points, extend_to=land, ordered=True).geoms
    owned = gpd.GeoDataFrame({"zone": places["zone"].array}, geometry=list(cells), crs=zones.crs)
    areas = owned.set_geometry(owned.make_valid()).dissolve("zone").intersection(land)
    areas = areas.reindex(zones["zone"]).set_axis(zones.index)
    # A zone has no cell if it shares its only place with another.
    return areas.where(areas.notna(), zones["centre"].buffer(margin_km / 10))


def _bounds(layers: Mapping[str, gpd.GeoDataFrame]) -> Bounds:
    corners = np.array([layer.total_bounds for layer in layers.values()])
    (west, south), (east, north) = corners[:, :2].min(axis=0), corners[:, 2:].max(axis=0)
    return west, south, east, north


def _span_km(bounds: Bounds) -> float:
    return max(bounds[2] - bounds[0], bounds[3] - bounds[1], _LEAST_SPAN_KM)


def _padded(bounds: Bounds) -> Bounds:
    """Leaves room for labels beside a narrow country, and for the scale bar below."""
    west, south, east, north = bounds
    span_km = _span_km(bounds)
    beside = max(0.03 * span_km, (0.68 * span_km - (east - west)) / 2)
    above = max(0.02 * span_km, (0.68 * span_km - (north - south)) / 2)
    return west - beside, south - above - 0.04 * span_km, east + beside, north + above
