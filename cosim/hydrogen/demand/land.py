"""Which places can reach each other over land, as far as the zones' outlines tell."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from cosim.data.packs.pack import Pack
from cosim.hydrogen.demand.figures import demand_figures
from cosim.solver.program import Flags, Indices


class Landmasses:
    """The mainland and the islands, by number. A pack without outlines is all one."""

    def __init__(self, pack: Pack) -> None:
        self._tree = None
        if pack.zone_shapes is None or pack.zone_shapes.empty:
            return
        west, south, east, north = pack.zone_shapes.total_bounds
        centre = f"+lat_0={(south + north) / 2} +lon_0={(west + east) / 2}"
        self._metres = f"+proj=aeqd {centre} +datum=WGS84"
        pieces = shapely.get_parts(np.asarray(pack.zone_shapes.geometry.to_crs(self._metres)))
        widened = shapely.buffer(pieces, 1000 * demand_figures().bridged_km / 2, quad_segs=2)
        self._tree = shapely.STRtree(shapely.get_parts(shapely.union_all(widened)))
        shapely.prepare(self._tree.geometries)

    def of(self, places: pd.DataFrame) -> Indices:
        """The nearest, since a coarse outline leaves some coastal places at sea."""
        if self._tree is None or places.empty:
            return np.zeros(len(places), dtype=np.intp)
        points, landmass = self._points(places), np.full(len(places), -1, dtype=np.intp)
        # Most places lie on land, which is far quicker to find out than what is nearest.
        land, on_it = shapely.STRtree(points).query(self._tree.geometries, predicate="contains")
        landmass[on_it] = land
        at_sea = landmass < 0
        landmass[at_sea] = self._tree.query_nearest(points[at_sea], all_matches=False)[1]
        return landmass

    def are_touched(self, landmass: int, starts: pd.DataFrame, ends: pd.DataFrame) -> Flags:
        """By straight line from a start to its end: whether it touches this landmass."""
        is_touched: Flags = (self.of(starts) == landmass) | (self.of(ends) == landmass)
        if self._tree is None or is_touched.all():
            return is_touched
        lines = shapely.shortest_line(self._points(starts), self._points(ends))
        return np.asarray(is_touched | shapely.intersects(self._tree.geometries[landmass], lines))

    def _points(self, places: pd.DataFrame) -> np.ndarray:
        points = gpd.GeoSeries.from_xy(places["lon"], places["lat"], crs="EPSG:4326")
        return np.asarray(points.to_crs(self._metres))
