"""A pack and a result as map layers, in longitude and latitude."""

import geopandas as gpd
import pandas as pd
import shapely

from cosim.data.pack import Pack
from cosim.hydrogen.roads import road_lines, route_lines
from cosim.results.stored import StoredResult

CRS = "EPSG:4326"


def points(places: pd.DataFrame) -> gpd.GeoDataFrame:
    geometry = gpd.points_from_xy(places["lon"], places["lat"])
    return gpd.GeoDataFrame(places, geometry=geometry, crs=CRS)


def zone_layer(pack: Pack) -> gpd.GeoDataFrame:
    """A zone's polygon, or else a point among its places. A zone with neither is left out."""
    tables = [pack.sites, pack.stations, pack.towns, pack.offtakers]
    places = pd.concat([table[["zone", "lon", "lat"]] for table in tables if table is not None])
    centres = places.groupby("zone").mean()
    shapes = {
        zone: shapely.Point(centre)
        for zone, centre in zip(centres.index, centres.to_numpy(), strict=True)
    }
    if pack.zone_shapes is not None:
        shapes |= pack.zone_shapes.geometry.to_dict()
    zones = [zone for zone in pack.zones if zone in shapes]
    return gpd.GeoDataFrame({"zone": zones}, geometry=[shapes[zone] for zone in zones], crs=CRS)


def link_layer(links: pd.DataFrame, zones: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Straight lines between zones. Borders have no second end, and are left out."""
    centres = dict(zip(zones["zone"], shapely.point_on_surface(zones.geometry.array), strict=True))
    drawn = links[links["from_zone"].isin(centres) & links["to_zone"].isin(centres)]
    ends = zip(drawn["from_zone"], drawn["to_zone"], strict=True)
    lines = [shapely.LineString([centres[start], centres[end]]) for start, end in ends]
    return gpd.GeoDataFrame(drawn.reset_index(drop=True), geometry=lines, crs=CRS)


def result_layers(result: StoredResult, pack: Pack) -> dict[str, gpd.GeoDataFrame]:
    """From the bottom of a map to its top."""
    zones = zone_layer(pack)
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
        lines = route_lines(origins, destinations, pack, trucks) if len(moved) else []
        layers |= {
            "roads": road_lines(pack),
            "sites": points(pack.sites[["zone", "lat", "lon"]].reset_index()),
            "routes": gpd.GeoDataFrame(moved, geometry=lines, crs=CRS),
            "stations": points(result.stations.assign(plant=result.deliveries["plant"])),
            "plants": points(result.plants),
        }
    return {name: layer for name, layer in layers.items() if not layer.empty}
