"""Sweden's bidding zones: entsoe-py's coarse polygons, with their borders corrected.

The figures under `zone_borders` in `sweden_figures.yaml` give the rules and their sources.
"""

import itertools
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

METRES = "EPSG:3006"
DEGREES = "EPSG:4326"
GRID_DEGREES = 0.001
# A line that is straight in metres is curved in degrees.
_LINE_STEP_M = 20_000
_SHORE_STEP_M = 2000
_SEAM_DEGREES = 0.003


def corrected_zones(
    coarse: gpd.GeoDataFrame,
    municipalities: gpd.GeoDataFrame,
    places: gpd.GeoSeries,
    figures: dict[str, Any],
) -> gpd.GeoDataFrame:
    """The same land, divided anew. The zones run from north to south, and from cheap to dear.

    `places` are points in metres, by name.
    """
    shapes = coarse.set_index("zone").to_crs(METRES).geometry
    areas = _with_their_waters(municipalities.to_crs(METRES).geometry)
    known = _known_zones(municipalities, figures)
    doubt_m = 1000 * figures["zone_borders"]["doubt_km"]
    rest, divided = _land(coarse), []
    for south in shapes.index[1:]:
        southern = shapes.loc[south:]
        stated = [
            name
            for source in figures["zone_borders"]["sources"]
            if source["zone"] in southern.index
            for name in source["places"]
        ]
        beyond = shapely.union_all([*southern, *places[stated]]).buffer(doubt_m)
        is_southern = known.isin(southern.index)
        beyond = beyond.union(areas[is_southern].union_all())
        beyond = beyond.difference(areas[known.notna() & ~is_southern].union_all())
        in_degrees = gpd.GeoSeries([beyond], crs=METRES).segmentize(_LINE_STEP_M).to_crs(DEGREES)
        beyond = _polygons(in_degrees.make_valid(method="structure").iloc[0])
        divided.append(_polygons(rest.difference(beyond, grid_size=GRID_DEGREES)))
        rest = _polygons(rest.intersection(beyond, grid_size=GRID_DEGREES))
    return coarse.set_geometry([*divided, rest], crs=DEGREES)


def _land(coarse: gpd.GeoDataFrame) -> shapely.MultiPolygon:
    """All zones as one, without the slits where neighbouring polygons do not quite meet."""
    land = coarse.union_all()
    closed = land.buffer(_SEAM_DEGREES).buffer(-_SEAM_DEGREES)
    grown = shapely.buffer(coarse.geometry.to_numpy(), _SEAM_DEGREES)
    seams = [closed & north & south for north, south in itertools.pairwise(grown)]
    return _polygons(shapely.union_all([land, *seams], grid_size=GRID_DEGREES))


def _known_zones(municipalities: gpd.GeoDataFrame, figures: dict[str, Any]) -> pd.Series:
    """By municipality: the zone of its undivided county or of a source, or else missing."""
    of_county = {county["scb"]: county.get("zone") for county in figures["counties"].values()}
    stated = {
        name: source["zone"]
        for source in figures["zone_borders"]["sources"]
        for name in source["municipalities"]
    }
    if unknown := set(stated) - set(municipalities["kommun"]):
        raise ValueError(f"zone_borders: no such municipalities: {sorted(unknown)}")
    county_zone = municipalities["kommun_kod"].str[:2].map(of_county)
    return county_zone.fillna(municipalities["kommun"].map(stated))


def _with_their_waters(outlines: gpd.GeoSeries) -> gpd.GeoSeries:
    """Each outline with the sea and lakes nearest to it, since the two maps' shores differ."""
    land = outlines.union_all()
    shores = outlines.boundary.intersection(land.boundary).segmentize(_SHORE_STEP_M)
    # Points that all but coincide would give invalid cells.
    points = shores.get_coordinates().round(-1).drop_duplicates()
    cells = shapely.voronoi_polygons(shapely.multipoints(points.to_numpy()), ordered=True)
    nearest = gpd.GeoDataFrame(geometry=list(cells.geoms), index=points.index, crs=outlines.crs)
    waters = nearest.dissolve(level=0).difference(land).reindex(outlines.index)
    return outlines.union(waters.fillna(shapely.Polygon()))


def _polygons(shape: shapely.Geometry) -> shapely.MultiPolygon:
    """Without the lines and points that an overlay leaves where shapes touch."""
    return shapely.MultiPolygon([part for part in shapely.get_parts(shape) if part.area > 0])
