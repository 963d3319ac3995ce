"""A pack and a result as map layers, in longitude and latitude."""

from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from cosim.data.packs.pack import Pack
from cosim.hydrogen.demand.driving import route_lines
from cosim.hydrogen.demand.roads import ferry_lines, road_lines
from cosim.results.stored import StoredResult

if TYPE_CHECKING:
    import pypsa

CRS = "EPSG:4326"


def points(places: pd.DataFrame) -> gpd.GeoDataFrame:
    geometry = gpd.points_from_xy(places["lon"], places["lat"])
    return gpd.GeoDataFrame(places, geometry=geometry, crs=CRS)


def zone_layer(pack: Pack, network: "pypsa.Network | None" = None) -> gpd.GeoDataFrame:
    """A zone's polygon, its bus, or a point among its places. A zone with none is left out."""
    tables = [pack.sites, pack.stations, pack.towns, pack.offtakers]
    places = pd.concat([table[["zone", "lon", "lat"]] for table in tables if table is not None])
    centres = places.groupby("zone").mean()
    shapes = dict(zip(centres.index, map(shapely.Point, centres.to_numpy(float)), strict=True))
    if network is not None:
        # PyPSA puts a bus without coordinates at (0, 0).
        buses = network.buses[["x", "y"]].dropna().query("x != 0 or y != 0")
        shapes |= gpd.GeoSeries.from_xy(buses["x"], buses["y"], crs=network.crs).to_crs(CRS).items()
    if pack.zone_shapes is not None:
        shapes |= pack.zone_shapes.geometry.to_dict()
    zones = [zone for zone in pack.zones if zone in shapes]
    return gpd.GeoDataFrame({"zone": zones}, geometry=[shapes[zone] for zone in zones], crs=CRS)


def centre(shape: shapely.Geometry) -> shapely.Point:
    """A point in the middle of a shape's largest part."""
    largest = max(shapely.get_parts(shape), key=shapely.area)
    return largest.centroid if largest.contains(largest.centroid) else largest.point_on_surface()


def link_layer(links: pd.DataFrame, zones: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Straight lines between zones. Borders have no second end, and are left out."""
    centres = dict(zip(zones["zone"], map(centre, zones.geometry), strict=True))
    drawn = links[links["from_zone"].isin(centres) & links["to_zone"].isin(centres)]
    ends = zip(drawn["from_zone"], drawn["to_zone"], strict=True)
    lines = [shapely.LineString([centres[start], centres[end]]) for start, end in ends]
    return gpd.GeoDataFrame(drawn.reset_index(drop=True), geometry=lines, crs=zones.crs)


def pack_layers(pack: Pack, stations: pd.DataFrame | None) -> dict[str, gpd.GeoDataFrame]:
    """What there is before any solve. `stations` are the pack's own, or placed ones."""
    zones = zone_layer(pack)
    layers = {"zones": zones, "links": link_layer(pack.links, zones), "roads": road_lines(pack)}
    layers["ferries"] = ferry_lines(pack)
    layers["sites"] = points(pack.sites[["zone", "lat", "lon"]].reset_index())
    consumers = [
        table[["zone", "lat", "lon", "demand_kg_per_day"]].assign(kind=kind).reset_index()
        for kind, table in (("station", stations), ("offtaker", pack.offtakers))
        if table is not None
    ]
    if consumers:
        layers["stations"] = points(pd.concat(consumers, ignore_index=True))
    return {name: layer for name, layer in layers.items() if not layer.empty}


def result_layers(result: StoredResult, pack: Pack) -> dict[str, gpd.GeoDataFrame]:
    """From the bottom of a map to its top."""
    zones = zone_layer(pack, result.network)
    zones["mean_price_eur_per_mwh"] = zones["zone"].map(result.prices.mean())
    if result.prices_before is not None:
        change = (result.prices - result.prices_before).mean()
        zones["price_change_eur_per_mwh"] = zones["zone"].map(change)
    layers = {"zones": zones}
    if result.links is not None:
        layers["links"] = link_layer(result.links, zones)
    if result.plants is not None and result.stations is not None and result.deliveries is not None:
        moved = result.deliveries[result.deliveries["mode"] != "onsite"].reset_index(drop=True)
        origins = result.plants.set_index("name").loc[moved["plant"]]
        destinations = result.stations.set_index("name").loc[moved["station"]]
        trucks = result.scenario.hydrogen.trucks
        # A distance of the user's own is no way over the pack's roads, and is drawn straight.
        straight = trucks.model_copy(update={"distances": "straight"})
        own = [] if result.distances is None else result.distances["station"]
        is_own, lines = moved["station"].isin(own).to_numpy(), np.empty(len(moved), dtype=object)
        for rows, settings in ((is_own, straight), (~is_own, trucks)):
            if rows.any():
                lines[rows] = route_lines(origins[rows], destinations[rows], pack, settings)
        layers |= {
            "roads": road_lines(pack),
            "ferries": ferry_lines(pack),
            "sites": points(pack.sites[["zone", "lat", "lon"]].reset_index()),
            "routes": gpd.GeoDataFrame(moved, geometry=lines, crs=CRS),
            "stations": points(result.stations.assign(plant=result.deliveries["plant"])),
            "plants": points(result.plants),
        }
    return {name: layer for name, layer in layers.items() if not layer.empty}
