import numpy as np
import pandas as pd
import pytest

from cosim.data.packs.usage import notes_on_settings
from cosim.errors import InputError
from cosim.hydrogen.demand.consumers import build_demand
from tests.hydrogen.small_country import THESIS, consumers, country, places, scenario

STATIONS = consumers(a=100.0, b=300.0)
TEMPERATURE = pd.Series([-10.0, 0.0, 10.0, 20.0])
USE_BY_HAND = np.array([1.12566, 1.0397, 0.99654, 1.01922])


def test_given_stations_are_scaled_and_flat():
    demand = build_demand(country(stations=STATIONS), scenario(demand__scale=2.5))
    assert demand.consumers["demand_kg_per_day"].to_dict() == {"a": 250, "b": 750}
    assert set(demand.consumers["kind"]) == {"station"}
    assert demand.profiles.to_dict("list") == {"stations": [1, 1, 1, 1]}
    assert demand.notes == ()


def test_seasons_follow_the_corrected_polynomial():
    pack = country(stations=STATIONS, temperature_c=TEMPERATURE)
    factors = build_demand(pack, scenario(demand__seasonal=True)).profiles["stations"]
    np.testing.assert_allclose(factors, USE_BY_HAND / USE_BY_HAND.mean())


@pytest.mark.parametrize("ratio", [1, 1.02, 1.3])
def test_peak_ratio_stretches_the_shape_and_keeps_the_mean(ratio):
    pack = country(stations=STATIONS, temperature_c=TEMPERATURE)
    settings = scenario(demand__seasonal=True, demand__peak_ratio=ratio)
    factors = build_demand(pack, settings).profiles["stations"]
    assert (factors[0], factors.max(), factors.mean()) == pytest.approx((ratio, ratio, 1))


def test_the_packs_profile_wins_over_temperature():
    profile = pd.Series([0.5, 1.5, 1, 1])
    pack = country(stations=STATIONS, temperature_c=TEMPERATURE, demand_profile=profile)
    for seasonal in (False, True):
        settings = scenario(demand__seasonal=seasonal)
        assert build_demand(pack, settings).profiles["stations"].tolist() == profile.tolist()
        assert "demand_profile.csv" in notes_on_settings(settings, "run", pack)[0]


def test_offtakers_are_unscaled_and_share_equal_shapes():
    shapes = pd.DataFrame({"steel": [2.0, 0, 1, 1], "twin": [2.0, 0, 1, 1]})
    pack = country(
        stations=STATIONS,
        temperature_c=TEMPERATURE,
        offtakers=consumers(steel=9e4, twin=1e4, stations=5e3),
        offtaker_profiles=shapes,
    )
    assert list(build_demand(pack, THESIS).consumers.index) == ["a", "b"]
    settings = scenario(demand__offtakers=True, demand__scale=3, demand__seasonal=True)
    demand = build_demand(pack, settings)
    offtakers = demand.consumers.query("kind == 'offtaker'")
    daily_kg = demand.profiles[offtakers["profile"]].to_numpy() @ offtakers["demand_kg_per_day"]
    assert daily_kg.tolist() == [205e3, 5e3, 105e3, 105e3]
    assert demand.profiles.shape == (4, 3)


def test_offtakers_need_no_fleet():
    settings = scenario(
        demand__offtakers=True, demand__trucks__vehicles=0, demand__cars__vehicles=0
    )
    demand = build_demand(country(offtakers=consumers(steel=9e4)), settings)
    assert demand.consumers["demand_kg_per_day"].to_dict() == {"steel": 9e4}
    assert demand.consumers["cavern"].dtype == bool


def test_a_station_without_demand_is_left_out_by_name():
    demand = build_demand(country(stations=consumers(a=100.0, idle=0.0)), THESIS)
    assert list(demand.consumers.index) == ["a"]
    assert "'idle'" in demand.notes[0]


@pytest.mark.parametrize(("key", "value"), [("afir", True), ("peak_ratio", 1.3)])
def test_a_setting_without_effect_is_named(key, value):
    settings = scenario(**{f"demand__{key}": value})
    (note,) = notes_on_settings(settings, "run", country(stations=STATIONS))
    assert f"demand.{key} has no effect" in note


@pytest.mark.parametrize(
    ("fields", "overrides", "message"),
    [
        ({}, {"demand__seasonal": True}, "temperature.csv"),
        ({}, {"demand__offtakers": True}, "offtakers.csv"),
        ({"offtakers": consumers(a=1.0)}, {"demand__offtakers": True}, "same name as 'a'"),
        ({"stations": consumers(a=0.0)}, {}, "no demand"),
        ({"stations": None}, {}, "regions.csv and towns.csv"),
        (
            {"stations": None, "towns": places(A=(0, 0)).assign(region="other")},
            {},
            "no town for the stations of 'R'",
        ),
        (
            {"temperature_c": TEMPERATURE},
            {"demand__seasonal": True, "demand__peak_ratio": 3},
            "allow up to 2.64",
        ),
        (
            {"temperature_c": TEMPERATURE * 0},
            {"demand__seasonal": True, "demand__peak_ratio": 1.3},
            "never changes",
        ),
    ],
)
def test_impossible_requests_name_their_cause(fields, overrides, message):
    with pytest.raises(InputError, match=message):
        build_demand(country(**{"stations": STATIONS, **fields}), scenario(**overrides))
