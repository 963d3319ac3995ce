"""Driving distances and routes: as the crow flies with a detour, or over the pack's road graph."""

from dataclasses import dataclass

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from shapely import LineString

from cosim.data.geography import haversine_km
from cosim.data.packs.pack import Pack
from cosim.errors import InputError
from cosim.hydrogen.demand.figures import demand_figures
from cosim.solver.program import Floats, Indices
from cosim.technologies.truck import Trucks

_DEGREES = "EPSG:4326"


def driving_km(
    origins: pd.DataFrame, destinations: pd.DataFrame, pack: Pack, trucks_settings: Trucks
) -> Floats:
    """One-way distances, by origin and destination; inf where no road joins the two."""
    detour = trucks_settings.detour_factor
    if trucks_settings.distances == "straight":
        return straight_km(origins, destinations) * detour
    network = RoadNetwork(pack, detour)
    start, end = network.nearest(origins), network.nearest(destinations)
    between_towns = np.full((len(network.towns),) * 2, np.inf)
    for town in np.unique(start.towns):
        reached = nx.single_source_dijkstra_path_length(network.graph, town)
        between_towns[town, list(reached)] = list(reached.values())
    on_road = np.where(
        start.stretch[:, None] == end.stretch,
        np.abs(start.to_towns_km[:, :1] - end.to_towns_km[:, 0]),
        np.inf,
    )
    for leave, enter in np.ndindex(2, 2):
        through = between_towns[np.ix_(start.towns[:, leave], end.towns[:, enter])]
        through += start.to_towns_km[:, [leave]] + end.to_towns_km[:, enter]
        np.minimum(on_road, through, out=on_road)
    access = start.access_km[:, None] + end.access_km
    direct = _local_km(straight_km(origins, destinations), access, detour)
    return np.asarray(np.minimum(access + on_road, direct))


def route_lines(
    origins: pd.DataFrame, destinations: pd.DataFrame, pack: Pack, trucks_settings: Trucks
) -> list[LineString]:
    """The way that `driving_km` measures from each origin to the destination in the same row."""
    pairs = list(zip(_lon_lat(origins), _lon_lat(destinations), strict=True))
    if trucks_settings.distances == "straight":
        return [LineString(pair) for pair in pairs]
    network = RoadNetwork(pack, trucks_settings.detour_factor)
    start, end = network.nearest(origins), network.nearest(destinations)
    access = start.access_km + end.access_km
    crow_km = _row_km(_lon_lat(origins), _lon_lat(destinations))
    direct = _local_km(crow_km, access, trucks_settings.detour_factor)
    town_points = _lon_lat(network.towns)
    lines = []
    for row, (origin, destination) in enumerate(pairs):
        on_road, towns = _shortest_way(network.graph, start, end, row)
        via = [start.lon_lat[row], *town_points[towns], end.lon_lat[row]]
        is_direct = direct[row] <= access[row] + on_road
        lines.append(LineString([origin, *([] if is_direct else via), destination]))
    return lines


def road_lines(pack: Pack) -> gpd.GeoDataFrame:
    """The rows of `roads.csv` as lines in EPSG:4326; empty if the pack has no roads."""
    if pack.roads is None or pack.towns is None:
        columns = ["road", "from_town", "to_town", "length_km", "core"]
        return gpd.GeoDataFrame(columns=columns, geometry=[], crs=_DEGREES)
    ends = [_lon_lat(pack.towns.loc[pack.roads[end]]) for end in ("from_town", "to_town")]
    lines = shapely.linestrings(np.stack(ends, axis=1))
    return gpd.GeoDataFrame(pack.roads, geometry=lines, crs=_DEGREES)


def straight_km(origins: pd.DataFrame, destinations: pd.DataFrame) -> Floats:
    """Great-circle distances, by origin and destination."""
    return _row_km(_lon_lat(origins)[:, None], _lon_lat(destinations)[None])


def has_roads(pack: Pack) -> bool:
    return pack.roads is not None and not pack.roads.empty


@dataclass(frozen=True, eq=False)
class Access:
    """Where places meet the road graph; every array has a row per place."""

    stretch: Indices
    lon_lat: Floats
    access_km: Floats
    """The drive from the place to the road."""
    towns: Indices
    """The two ends of the stretch."""
    to_towns_km: Floats
    """The drive along the stretch to each end."""


class RoadNetwork:
    """Straight stretches between towns. Towns and stretches are known by their row numbers."""

    def __init__(self, pack: Pack, detour_factor: float, *, core_only: bool = False) -> None:
        if pack.roads is None or pack.towns is None or pack.roads.empty:
            raise InputError(
                f"Pack '{pack.name}' has no roads.csv, which road distances "
                "(hydrogen.trucks.distances: roads) and AFIR need."
            )
        roads = pack.roads[pack.roads["core"]] if core_only else pack.roads
        if roads.empty:
            raise InputError(f"Pack '{pack.name}': no row of roads.csv has core set to true.")
        self.detour_factor = detour_factor
        self.towns = pack.towns.loc[sorted({*roads["from_town"], *roads["to_town"]})]
        ends = [self.towns.index.get_indexer(roads[end]) for end in ("from_town", "to_town")]
        first, second = np.sort(ends, axis=0)
        points = _lon_lat(self.towns)
        estimate_km = _row_km(points[first], points[second]) * detour_factor
        given_km = roads["length_km"].to_numpy(float)
        stretches = pd.DataFrame(
            {
                "road": roads["road"].to_numpy(),
                "core": roads["core"].to_numpy(),
                "first": first,
                "second": second,
                "length_km": np.where(np.isnan(given_km), estimate_km, given_km),
            }
        )
        # Roads that run together between two towns are one stretch.
        shortest = stretches.sort_values(["length_km", "core"], ascending=[True, False])
        self.stretches = shortest.drop_duplicates(["first", "second"]).reset_index(drop=True)
        self._ends = self.stretches[["first", "second"]].to_numpy()
        self.graph = nx.Graph()
        self.graph.add_weighted_edges_from(
            self.stretches[["first", "second", "length_km"]].itertuples(index=False)
        )
        lon, lat = points.mean(axis=0)
        self._metres = f"+proj=aeqd +lat_0={lat} +lon_0={lon} +datum=WGS84"
        town_xy = shapely.get_coordinates(self._project(self.towns))
        self._lines = shapely.linestrings(town_xy[self._ends])

    def nearest(self, places: pd.DataFrame) -> Access:
        """Join each place to the nearest point of a road."""
        points = self._project(places)
        stretch = shapely.STRtree(self._lines).query_nearest(points, all_matches=False)[1]
        return self._access(places, points, stretch)

    def passing(self, places: pd.DataFrame, within_km: float) -> tuple[pd.Index, Access]:
        """Join each place to its nearest road, and to every other that passes it between towns."""
        points = self._project(places)
        tree = shapely.STRtree(self._lines)
        rows, stretch = tree.query(points, "dwithin", distance=within_km * 1000)
        access = self._access(places.iloc[rows], points[rows], stretch)
        is_nearest = stretch == tree.query_nearest(points, all_matches=False)[1][rows]
        passes = is_nearest | (access.to_towns_km.min(axis=1) > 1e-6)
        rows, stretch = (part[passes & (access.access_km <= within_km)] for part in (rows, stretch))
        return places.index[rows], self._access(places.iloc[rows], points[rows], stretch)

    def places_at(self, stretch: Indices, share: Floats) -> pd.DataFrame:
        """Points part of the way along stretches, with the nearer town's region and zone."""
        lon, lat = self._lon_lat_at(stretch, share).T
        nearer = self.towns.iloc[self._ends[stretch, (share > 0.5).astype(int)]]
        roads = self.stretches["road"].to_numpy()[stretch]
        names = [f"{road} {town}" for road, town in zip(roads, nearer.index, strict=True)]
        return nearer[["region", "zone"]].assign(lat=lat, lon=lon).set_axis(names)

    def _access(
        self, places: pd.DataFrame, points: NDArray[np.object_], stretch: Indices
    ) -> Access:
        lines = self._lines[stretch]
        # At least a millimetre, since two towns may share their coordinates.
        share = shapely.line_locate_point(lines, points) / np.maximum(shapely.length(lines), 1e-3)
        share = share.clip(0, 1)
        lon_lat = self._lon_lat_at(stretch, share)
        length_km = self.stretches["length_km"].to_numpy()[stretch]
        return Access(
            stretch=stretch,
            lon_lat=lon_lat,
            access_km=_row_km(_lon_lat(places), lon_lat) * self.detour_factor,
            towns=self._ends[stretch],
            to_towns_km=np.column_stack([share, 1 - share]) * length_km[:, None],
        )

    def _project(self, places: pd.DataFrame) -> NDArray[np.object_]:
        points = gpd.GeoSeries(shapely.points(_lon_lat(places)), crs=_DEGREES)
        return np.asarray(points.to_crs(self._metres))

    def _lon_lat_at(self, stretch: Indices, share: Floats) -> Floats:
        points = shapely.line_interpolate_point(self._lines[stretch], share, normalized=True)
        in_degrees = gpd.GeoSeries(points, crs=self._metres).to_crs(_DEGREES)
        return np.asarray(shapely.get_coordinates(in_degrees))


def _shortest_way(graph: nx.Graph, start: Access, end: Access, row: int) -> tuple[float, list[int]]:
    """The length on the road graph of one row's route, and the towns that it passes."""
    ways: list[tuple[float, list[int]]] = [(np.inf, [])]
    if start.stretch[row] == end.stretch[row]:
        ways.append((abs(start.to_towns_km[row, 0] - end.to_towns_km[row, 0]), []))
    for leave, enter in np.ndindex(2, 2):
        try:
            length_km, towns = nx.bidirectional_dijkstra(
                graph, start.towns[row, leave], end.towns[row, enter]
            )
        except nx.NetworkXNoPath:
            break
        ways.append(
            (start.to_towns_km[row, leave] + length_km + end.to_towns_km[row, enter], towns)
        )
    return min(ways)


def _local_km(crow_km: Floats, access_km: Floats, detour_factor: float) -> Floats:
    """The drive off the graph, for places that are near or nearer than the roads; else inf."""
    direct_km = crow_km * detour_factor
    is_local = (crow_km <= demand_figures().local_driving_km) | (direct_km <= access_km)
    return np.where(is_local, direct_km, np.inf)


def _lon_lat(places: pd.DataFrame) -> Floats:
    return np.asarray(places[["lon", "lat"]], dtype=float)


def _row_km(start: Floats, end: Floats) -> Floats:
    return np.asarray(haversine_km(start[..., 1], start[..., 0], end[..., 1], end[..., 0]))
