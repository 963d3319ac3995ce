"""The pack's roads as a graph, and where places join it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from cosim.data.geography import haversine_km
from cosim.data.packs.pack import Pack
from cosim.errors import InputError
from cosim.hydrogen.demand.land import Landmasses
from cosim.solver.program import Floats, Indices

_DEGREES = "EPSG:4326"


def road_lines(pack: Pack) -> gpd.GeoDataFrame:
    """The rows of `roads.csv` as lines in EPSG:4326; empty if the pack has no roads."""
    if pack.roads is None or pack.towns is None:
        columns = ["road", "from_town", "to_town", "length_km", "core"]
        return gpd.GeoDataFrame(columns=columns, geometry=[], crs=_DEGREES)
    return _as_lines(pack.roads, pack.towns)


def ferry_lines(pack: Pack) -> gpd.GeoDataFrame:
    """The rows of `ferries.csv` likewise."""
    if pack.ferries is None or pack.towns is None or pack.ferries.empty:
        return gpd.GeoDataFrame(geometry=[], crs=_DEGREES)
    return _as_lines(pack.ferries, pack.towns)


def _as_lines(rows: pd.DataFrame, towns: pd.DataFrame) -> gpd.GeoDataFrame:
    ends = [lon_lat_of(towns.loc[rows[end]]) for end in ("from_town", "to_town")]
    return gpd.GeoDataFrame(
        rows, geometry=shapely.linestrings(np.stack(ends, axis=1)), crs=_DEGREES
    )


def straight_km(origins: pd.DataFrame, destinations: pd.DataFrame) -> Floats:
    """Great-circle distances, by origin and destination."""
    return row_km(lon_lat_of(origins)[:, None], lon_lat_of(destinations)[None])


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

    def __init__(
        self,
        pack: Pack,
        detour_factor: float,
        *,
        core_only: bool = False,
        ports: Iterable[str] = (),
    ) -> None:
        """Each of the towns in `ports` that no road reaches is a stretch of no length."""
        if pack.roads is None or pack.towns is None or pack.roads.empty:
            raise InputError(
                f"Pack '{pack.name}' has no roads.csv, which road distances "
                "(hydrogen.trucks.distances: roads) and AFIR need."
            )
        roads = pack.roads[pack.roads["core"]] if core_only else pack.roads
        if roads.empty:
            raise InputError(f"Pack '{pack.name}': no row of roads.csv has core set to true.")
        if lonely := sorted(set(ports) - {*roads["from_town"], *roads["to_town"]}):
            quays = {"road": "", "from_town": lonely, "to_town": lonely, "length_km": 0.0}
            roads = pd.concat([roads, pd.DataFrame(quays).assign(core=False)])
        self.detour_factor = detour_factor
        self.towns = pack.towns.loc[sorted({*roads["from_town"], *roads["to_town"]})]
        ends = [self.towns.index.get_indexer(roads[end]) for end in ("from_town", "to_town")]
        first, second = np.sort(ends, axis=0)
        points = lon_lat_of(self.towns)
        estimate_km = row_km(points[first], points[second]) * detour_factor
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

    def nearest(self, places: pd.DataFrame, land: Landmasses) -> Access:
        """Join each place to the nearest road on its land; `access_km` is inf if there is none."""
        points, own_land = self._project(places), land.of(places)
        starts, ends = (self.towns.iloc[towns] for towns in self._ends.T)
        stretch, has_road = np.zeros(len(places), np.intp), np.zeros(len(places), bool)
        for landmass in np.unique(own_land):
            is_here = own_land == landmass
            if len(own := np.flatnonzero(land.are_touched(landmass, starts, ends))):
                tree = shapely.STRtree(self._lines[own])
                stretch[is_here] = own[tree.query_nearest(points[is_here], all_matches=False)[1]]
                has_road[is_here] = True
        access = self._access(places, points, stretch)
        return replace(access, access_km=np.where(has_road, access.access_km, np.inf))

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
            access_km=row_km(lon_lat_of(places), lon_lat) * self.detour_factor,
            towns=self._ends[stretch],
            to_towns_km=np.column_stack([share, 1 - share]) * length_km[:, None],
        )

    def _project(self, places: pd.DataFrame) -> NDArray[np.object_]:
        points = gpd.GeoSeries(shapely.points(lon_lat_of(places)), crs=_DEGREES)
        return np.asarray(points.to_crs(self._metres))

    def _lon_lat_at(self, stretch: Indices, share: Floats) -> Floats:
        points = shapely.line_interpolate_point(self._lines[stretch], share, normalized=True)
        in_degrees = gpd.GeoSeries(points, crs=self._metres).to_crs(_DEGREES)
        return np.asarray(shapely.get_coordinates(in_degrees))


def lon_lat_of(places: pd.DataFrame) -> Floats:
    return np.column_stack([places["lon"].to_numpy(float), places["lat"].to_numpy(float)])


def row_km(start: Floats, end: Floats) -> Floats:
    return np.asarray(haversine_km(start[..., 1], start[..., 0], end[..., 1], end[..., 0]))
