"""AFIR's Article 6: a station at intervals along the core roads, and one in every urban node."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from cosim.data.packs.columns import STATIONS
from cosim.data.packs.files import SHAPE_SUFFIXES
from cosim.data.packs.pack import Pack
from cosim.data.packs.places import frame_as_sheet
from cosim.data.parsing.shapes import read_shapes
from cosim.data.parsing.tables import Number, read_table
from cosim.errors import InputError, name_some
from cosim.hydrogen.demand.figures import demand_figures
from cosim.hydrogen.demand.roads import RoadNetwork, straight_km
from cosim.scenario.settings import Scenario

_TOLERANCE_KM = 1e-3
# A place whose mirror image is this much nearer to the pack's towns has lat and lon swapped.
_SWAPPED_KM = 500


@dataclass(frozen=True, eq=False)
class AfirCheck:
    gaps: pd.DataFrame
    """The drives that are too long, longest first: `start`, `end`, `roads`, `via`, `length_km`."""
    longest_km: float
    """The longest drive on core roads without a station."""
    urban_nodes: pd.DataFrame
    """By `name`: the `nearest` station, its `distance_km`, and `covered`."""
    too_small: tuple[str, ...]
    """The stations that do not count for the roads because of their size."""

    @property
    def passed(self) -> bool:
        return self.gaps.empty and bool(self.urban_nodes["covered"].all())


def check_afir(
    stations: pd.DataFrame, pack: Pack, scenario: Scenario, peak_factor: float = 1
) -> AfirCheck:
    """Check stations, by name, with `lat`, `lon` and perhaps a mean `demand_kg_per_day`.

    A station has the size that the chain would build: its peak day, or the scenario's minimum.
    """
    figures = demand_figures()
    mean_kg = stations.reindex(columns=["demand_kg_per_day"])["demand_kg_per_day"]
    is_large = _is_large(mean_kg, scenario, peak_factor)

    core = _core_roads(pack, scenario)
    pieces = _cut_at_stations(core, stations[is_large])
    drives = _drives(pieces)
    limit_km = scenario.demand.afir_max_gap_km + _TOLERANCE_KM
    gaps = [_describe(core, pieces, *drive) for drive in drives if drive[0] > limit_km]

    nodes, counted = _urban_nodes(pack), stations[mean_kg != 0]  # here any size will do
    # A last column for "none", so that a check without any station needs no case of its own.
    distances = np.column_stack([straight_km(nodes, counted), np.full(len(nodes), np.inf)])
    urban_nodes = pd.DataFrame(
        {
            "nearest": np.append(counted.index, "")[distances.argmin(axis=1)],
            "distance_km": distances.min(axis=1),
            "covered": distances.min(axis=1) <= figures.afir_urban_radius_km,
        },
        index=nodes.index,
    )
    return AfirCheck(
        gaps=pd.DataFrame(gaps, columns=["start", "end", "roads", "via", "length_km"]),
        longest_km=drives[0][0] if drives else 0.0,
        urban_nodes=urban_nodes,
        too_small=tuple(stations.index[~is_large]),
    )


def read_stations(path: Path, pack: Pack, notes: list[str]) -> pd.DataFrame:
    """Stations to check, from a table or a layer of points. Zones and demand are not needed."""
    columns = [column for column in STATIONS if column.name in ("name", "lat", "lon")]
    demand = Number("demand_kg_per_day", default=math.nan, at_least=0)
    is_layer = path.suffix.lower() in SHAPE_SUFFIXES
    table = frame_as_sheet(read_shapes(path, "stations"), str(path)) if is_layer else path
    stations = read_table(table, [*columns, demand], index="name", notes=notes)
    if pack.towns is not None:
        mirrored = stations.rename(columns={"lat": "lon", "lon": "lat"})
        as_given_km, mirrored_km = (
            straight_km(places, pack.towns).min(axis=1, initial=np.inf)
            for places in (stations, mirrored)
        )
        swapped = stations.index[mirrored_km + _SWAPPED_KM < as_given_km]
        if not swapped.empty:
            raise InputError(f"{path}: lat and lon seem to be swapped for {name_some(swapped)}.")
    return stations


def required_stations(
    pack: Pack, scenario: Scenario, given: pd.DataFrame | None = None, peak_factor: float = 1
) -> pd.DataFrame:
    """Places that meet AFIR with the `given` stations: urban nodes, then even splits of gaps."""
    core, limit_km = _core_roads(pack, scenario), scenario.demand.afir_max_gap_km
    stations = _urban_nodes(pack)[["region", "zone", "lat", "lon"]].assign(serves="cars")
    if given is not None and len(given):
        is_covered = (
            straight_km(stations, given).min(axis=1) <= demand_figures().afir_urban_radius_km
        )
        large = given[_is_large(given["demand_kg_per_day"], scenario, peak_factor)]
        stations = pd.concat([large[["lat", "lon"]].assign(serves="given"), stations[~is_covered]])
    while True:
        pieces = _cut_at_stations(core, stations)
        length_km, nodes = next(iter(_drives(pieces)), (0.0, []))
        if length_km <= limit_km + _TOLERANCE_KM:
            return stations[stations["serves"] != "given"]
        parts = math.ceil(length_km / limit_km)
        points = [_along(pieces, nodes, length_km * part / parts) for part in range(1, parts)]
        stretch, km = map(np.array, zip(*points, strict=True))
        share = km / core.stretches["length_km"].to_numpy()[stretch]
        added = core.places_at(stretch, share).assign(serves="trucks")
        if (straight_km(added, stations).min(axis=1, initial=np.inf) < _TOLERANCE_KM).all():
            raise InputError(
                f"roads.csv: no station closes the gap at {name_some(added.index)}. "
                "Check its length_km and the positions of its towns."
            )
        stations = pd.concat([stations, added])


def _is_large(mean_kg: pd.Series, scenario: Scenario, peak_factor: float) -> pd.Series:
    size_kg = np.fmax(mean_kg * peak_factor, scenario.hydrogen.station.min_kg_per_day)
    return (size_kg >= demand_figures().afir_min_kg_per_day * (1 - 1e-9)) & (mean_kg != 0)


def _core_roads(pack: Pack, scenario: Scenario) -> RoadNetwork:
    return RoadNetwork(pack, scenario.hydrogen.trucks.detour_factor, core_only=True)


def _urban_nodes(pack: Pack) -> pd.DataFrame:
    assert pack.towns is not None  # the roads run between them
    return pack.towns[pack.towns["urban_node"]].sort_index()


def _cut_at_stations(core: RoadNetwork, stations: pd.DataFrame) -> nx.Graph:
    """The core roads in pieces without a station.

    Each side of a cut is a node of its own with a `label`; the other nodes are towns. An edge
    has its `stretch`, and in `km` the position of each of its nodes along that stretch.
    """
    cuts, junctions = _served_points(core, stations)
    pieces = nx.Graph()
    new_nodes = itertools.count(len(core.towns))

    def node_at(place: int | str) -> int:
        label = place if isinstance(place, str) else junctions.get(place)
        if label is None:
            return int(place)
        pieces.add_node(node := next(new_nodes), label=label)
        return node

    rows = core.stretches[["first", "second", "length_km"]].itertuples()
    for stretch, first, second, length_km in rows:
        stops = [(0.0, first), *sorted(cuts[stretch]), (length_km, second)]
        for (start_km, start), (end_km, end) in itertools.pairwise(stops):
            km = {node_at(start): start_km, (last := node_at(end)): end_km}
            pieces.add_edge(next(iter(km)), last, weight=end_km - start_km, stretch=stretch, km=km)
    return pieces


def _served_points(
    core: RoadNetwork, stations: pd.DataFrame
) -> tuple[dict[int, list[tuple[float, str]]], dict[int, str]]:
    """Where roads pass the stations, by stretch, and the junctions within their reach."""
    reach_km = demand_figures().afir_road_reach_km
    names, access = core.passing(stations, reach_km)
    cuts: dict[int, list[tuple[float, str]]] = defaultdict(list)
    junctions: dict[int, str] = {}
    for row, name in enumerate(names):
        spare_km = reach_km - access.access_km[row]
        label = f"station '{name}'"
        cuts[access.stretch[row]].append((access.to_towns_km[row, 0], label))
        for town, km in zip(access.towns[row], access.to_towns_km[row], strict=True):
            if km <= spare_km:
                near = nx.single_source_dijkstra_path_length(core.graph, town, spare_km - km)
                junctions |= {other: label for other in near if core.graph.degree[other] > 2}
    return cuts, junctions


def _drives(pieces: nx.Graph) -> list[tuple[float, list[int]]]:
    """Length and nodes of drives that cover the pieces, each the longest over some of its road."""
    drives = [
        (nx.path_weight(pieces, nodes, "weight"), nodes)
        for members in nx.connected_components(pieces)
        for nodes in _ways_between_ends(pieces.subgraph(members).copy())
    ]
    covered: set[frozenset[int]] = set()
    longest = []
    for length_km, nodes in sorted(drives, reverse=True):
        edges = set(map(frozenset, itertools.pairwise(nodes)))
        if not edges <= covered:
            covered |= edges
            longest.append((float(length_km), nodes))
    return longest


def _ways_between_ends(piece: nx.Graph) -> Iterator[list[int]]:
    """The shortest way between each two ends, and the shortest over each road that those skip."""
    # A ring has no end, so any town will do.
    ends = sorted(node for node, degree in piece.degree if degree == 1) or [min(piece)]
    skipped = set(map(frozenset, piece.edges))
    for position, start in enumerate(ends):
        ways = nx.single_source_dijkstra_path(piece, start)
        for end in ends[position + 1 :]:
            skipped -= set(map(frozenset, itertools.pairwise(ways[end])))
            yield ways[end]
    for edge in sorted(tuple(sorted(edge)) for edge in skipped if len(edge) == 2):
        ways = nx.multi_source_dijkstra_path(nx.restricted_view(piece, [], [edge]), ends)
        if edge[0] in ways and edge[1] in ways:
            yield ways[edge[0]] + ways[edge[1]][::-1]


def _along(pieces: nx.Graph, nodes: list[int], distance_km: float) -> tuple[int, float]:
    """The stretch that a drive is on after `distance_km`, and the position along it."""
    for start, end in itertools.pairwise(nodes):
        edge = pieces.edges[start, end]
        if distance_km <= edge["weight"]:
            break
        distance_km -= edge["weight"]
    start_km, end_km = edge["km"][start], edge["km"][end]
    return edge["stretch"], start_km + math.copysign(distance_km, end_km - start_km)


def _describe(
    core: RoadNetwork, pieces: nx.Graph, length_km: float, nodes: list[int]
) -> tuple[str, str, str, str, float]:
    start, end = (
        pieces.nodes[node].get("label") or f"the core road's end at {core.towns.index[node]}"
        for node in (nodes[0], nodes[-1])
    )
    edges = [pieces.edges[edge] for edge in itertools.pairwise(nodes)]
    driven = [edge["stretch"] for edge in edges if edge["weight"] > _TOLERANCE_KM]
    roads = core.stretches["road"].iloc[driven].astype(str).unique()
    return start, end, ", ".join(roads), ", ".join(core.towns.index[nodes[1:-1]]), length_km
