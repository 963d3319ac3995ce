import itertools
import math

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from cosim.errors import InputError
from cosim.hydrogen.demand.driving import drives, route_lines
from cosim.hydrogen.demand.roads import road_lines
from tests.hydrogen.small_country import KM_PER_DEGREE, THESIS, country, places, scenario

STRAIGHT = THESIS.hydrogen.trucks
ROADS = scenario(hydrogen__trucks__distances="roads").hydrogen.trucks
# Three sides of a square around a lake.
LAKE = country(
    places(A=(0, 0), B=(100, 0), C=(100, 100), D=(0, 100)),
    [("A", "B", 110), ("C", "B", math.nan), ("C", "D", 120), ("B", "A", 150)],
)


def test_straight_distance_is_the_great_circle_with_a_detour():
    distances = drives(places(a=(0, 0)), places(b=(0, 0), c=(0, 200)), country(), STRAIGHT).km
    np.testing.assert_allclose(distances, [[0, 260]])


@pytest.mark.parametrize(
    ("origin", "destination", "expected_km"),
    [
        ((0, 0), (0, 100), 110 + 130 + 120),  # around the lake, one length being estimated
        ((20, -10), (80, 5), 13 + 0.6 * 110 + 6.5),  # within one stretch
        ((50, -10), (110, 50), 13 + 55 + 65 + 13),
        ((-40, 0), (100, 0), 52 + 110),  # from beyond the road's end
        ((20, -10), (40, -10), 26),  # near, so by local roads
        ((20, -200), (80, -200), 78),  # nearer to each other than to the road
        ((30, 20), (30, 20), 0),
    ],
)
def test_road_distance_by_hand(origin, destination, expected_km):
    a, b = places(a=origin), places(b=destination)
    for pair in ((a, b), (b, a)):
        assert drives(*pair, LAKE, ROADS).km[0, 0] == pytest.approx(expected_km, rel=2e-3)


@pytest.mark.parametrize("seed", range(3))
def test_distances_between_towns_match_floyd_warshall(seed):
    random = np.random.default_rng(seed)
    towns = places(**{f"t{i}": (80 * i, random.uniform(0, 300)) for i in range(9)})
    lengths = np.zeros((9, 9))
    for i, j in itertools.combinations(range(9), 2):
        if j == i + 1 or random.random() < 0.2:
            lengths[i, j] = random.uniform(100, 900)
    roads = [(f"t{i}", f"t{j}", lengths[i, j]) for i, j in np.argwhere(lengths)]
    distances = drives(towns, towns, country(towns, roads), ROADS).km
    np.testing.assert_allclose(distances, floyd_warshall(lengths, directed=False), atol=1e-3)


def test_drawn_routes_are_as_long_as_the_distances():
    random = np.random.default_rng(0)
    origins, destinations = (
        places(**{f"p{i}": random.uniform(-20, 120, 2) for i in range(40)}) for _ in range(2)
    )
    pack = country(LAKE.towns, [(*ends, math.nan) for ends in ("AB", "BC", "CD")])
    for trucks in (STRAIGHT, ROADS):
        lines = route_lines(origins, destinations, pack, trucks)
        drawn_km = [line.length * KM_PER_DEGREE * 1.3 for line in lines]
        expected_km = drives(origins, destinations, pack, trucks).km.diagonal()
        np.testing.assert_allclose(drawn_km, expected_km, rtol=1e-3)
        assert lines[0].coords[0] == tuple(origins.iloc[0][["lon", "lat"]])


def test_separate_road_networks_are_not_joined():
    pack = country(LAKE.towns, [("A", "B", 100), ("C", "D", 100)])
    a, d = pack.towns.loc[["A"]], pack.towns.loc[["D"]]
    assert drives(a, d, pack, ROADS).km[0, 0] == math.inf
    assert len(route_lines(a, d, pack, ROADS)[0].coords) == 2


@pytest.mark.parametrize("trucks", [STRAIGHT, ROADS])
def test_no_places_give_no_distances(trucks):
    assert drives(places(), LAKE.towns, LAKE, trucks).km.shape == (0, 4)
    assert drives(LAKE.towns, places(), LAKE, trucks).km.shape == (4, 0)
    assert route_lines(places(), places(), LAKE, trucks) == []


def test_road_distances_need_roads():
    with pytest.raises(InputError, match=r"no roads\.csv"):
        drives(LAKE.towns, LAKE.towns, country(), ROADS)


def test_road_lines_run_from_town_to_town():
    lines = road_lines(LAKE)
    assert lines.crs == "EPSG:4326"
    np.testing.assert_allclose(
        np.array(lines.geometry[0].coords) * KM_PER_DEGREE, [[0, 0], [100, 0]]
    )
    assert road_lines(country()).empty
