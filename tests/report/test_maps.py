import itertools
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import cosim
from cosim.data.geography import haversine_km
from cosim.report.maps.content import pack_content, result_content
from cosim.report.maps.ground import lay_ground
from cosim.report.maps.marks import all_marks
from cosim.report.maps.still import draw_still
from cosim.results.layers import points
from tests.paths import CASES
from tests.report.names import ZONE


@pytest.fixture(scope="module")
def pack():
    return cosim.read_pack(CASES / "case-1")


def texts_that_keep_apart(figure):
    """The map's texts, after checking that no text or legend overlaps another or is cut off."""
    figure.draw_without_rendering()
    texts = [text for text in (*figure.texts, *figure.axes[0].texts) if text.get_text()]
    boxes = [artist.get_window_extent() for artist in (*texts, *figure.legends)]
    boxes += [axes.get_tightbbox() for axes in figure.axes[1:]]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    return [text.get_text() for text in texts]


def test_a_runs_map_labels_every_zone_and_link(result):
    texts = texts_that_keep_apart(result.plot_map(colour="change"))
    change = (result.prices - result.prices_before).mean()
    assert f"North\n{change['North']:+.2f}" in texts
    assert any(text.startswith(ZONE.replace("$", r"\$")) for text in texts)
    assert sum("congested" in text for text in texts) == 2
    assert "100 km" in texts
    assert "synthetic data" in texts[1]


@pytest.mark.parametrize("name", ["sweden-2030", "italy"])
def test_a_bundled_packs_map_places_stations_and_labels_everything(name):
    country = cosim.read_pack(name)
    texts = texts_that_keep_apart(draw_still(pack_content(country, cosim.load_scenario(name))))
    assert set(country.zones) <= set(texts)
    assert sum(text.endswith(" MW") for text in texts) == len(country.links)
    assert "placed stations" in texts[1]


def test_without_polygons_each_place_lies_in_its_own_zones_area(pack):
    layers = pack_content(pack, cosim.load_scenario("thesis")).ground.layers
    areas = layers["zones"].set_index("zone").geometry
    for places in (layers["stations"], layers["sites"]):
        assert places.within(areas[places["zone"]], align=False).all()


def test_without_any_place_the_map_is_a_diagram_with_no_scale(pack):
    bare = replace(pack, stations=None, sites=pack.sites.iloc[:0])
    texts = texts_that_keep_apart(draw_still(pack_content(bare, cosim.load_scenario("thesis"))))
    assert {"North", "Mid", "South", "70 / 50 MW", "45 MW"} <= set(texts)
    assert "not to scale" in texts[2]
    assert not any(text.endswith(" km") for text in texts)


@pytest.mark.parametrize(("lon", "lat"), [(15, 63), (-70, -35), (179, -17)])
def test_the_scale_is_true_anywhere_on_earth(lon, lat):
    east, north = np.random.default_rng(0).uniform(-5, 5, (2, 12))
    places = pd.DataFrame({"zone": list("abcdefghijkl"), "lat": lat + north})
    places["lon"] = (lon + east + 180) % 360 - 180
    centres = lay_ground({"zones": points(places)}, list(places["zone"]), None).layers["zones"]
    drawn_km = centres["centre"].distance(centres["centre"][0])
    true_km = haversine_km(places["lat"], places["lon"], places["lat"][0], places["lon"][0])
    np.testing.assert_allclose(drawn_km, true_km, rtol=0.01)


def test_a_zone_without_a_shape_is_a_disc_and_one_without_a_place_is_named():
    shapes = [shapely.box(10, 50, 12, 52), shapely.Point(13, 51)]
    zones = gpd.GeoDataFrame({"zone": ["a", "b"]}, geometry=shapes, crs=4326)
    ground = lay_ground({"zones": zones}, ["a", "b", "c"], None)
    assert (ground.layers["zones"].area > 0).all()
    assert "lack of a place: 'c'" in ground.remarks[-1]


def test_arrows_point_with_the_flow_and_areas_follow_capacity(result):
    layers = result_content(result).ground.layers
    layers["links"] = layers["links"].assign(mean_flow_mw=[50, -20], congested_share=[0.5, 0])
    layers["plants"] = layers["plants"].assign(capacity_mw=[10.0, 40.0])
    marks = {marks.name: marks for marks in all_marks(layers)}
    (southward,) = marks["Flow congested ≥ 10 % of hours"].shapes
    (northward,) = marks["Mean power flow"].shapes
    assert southward.coords[0][1] > southward.coords[1][1]
    assert northward.coords[0][1] < northward.coords[1][1]
    plants = marks["Central GH2 plant"]
    assert plants.sizes_pt[0] == pytest.approx(2 * plants.sizes_pt[1])
    assert plants.sizes_key["40 MW"] == pytest.approx(plants.sizes_pt[0])


def test_explore_gives_a_plotly_figure_with_a_switch_for_each_layer(result):
    switches = {trace.name for trace in result.explore().data if trace.showlegend is not False}
    assert {"Zone", "Station", "Central GH2 plant", "GH2 by truck", "Candidate site"} <= switches


def test_the_geopackage_has_named_layers_in_degrees(runs, result):
    path = runs / "run" / "chain.gpkg"
    names = {"zones", "links", "sites", "routes", "stations", "plants"}
    assert set(gpd.list_layers(path)["name"]) == names
    plants = gpd.read_file(path, layer="plants")
    assert plants.crs.to_epsg() == 4326
    assert list(plants.geometry.y) == list(result.plants["lat"])
    routes = gpd.read_file(path, layer="routes")
    stations = result.stations.set_index("name").loc[routes["station"]]
    assert [line.coords[-1][0] for line in routes.geometry] == list(stations["lon"])
