"""RFNBO's low-price test, and the carriers that count as renewable."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cosim.hydrogen.policies.rfnbo import GridFacts, allowance_eur_per_t, zone_rules
from cosim.scenario.loading import load_scenario
from cosim.yaml_files import bundled_figures
from tests.hydrogen.option_cases import scenario_with, two_zones

PRICES = np.resize([19.0, 25, 28.7, 28.9, 35.9, 36.1], 96)


def with_series(pack):
    series = pd.DataFrame({"co2": np.resize([0.0] * 6 + [100.0] * 6, 96)}, pack.times)
    return replace(pack, market=replace(pack.market, fuel_prices=series))


@pytest.mark.parametrize(
    ("settings", "change", "exempt_of_12"),
    [
        ({}, None, [0, 6]),
        ({"market.co2_eur_per_t": 80}, None, [0, 1, 2, 6, 7, 8]),  # below 0.36 x 80 = 28.8
        ({"renewable.allowance_eur_per_t": 80}, None, [0, 1, 2, 6, 7, 8]),
        ({"renewable.allowance_eur_per_t": 0, "market.co2_eur_per_t": 80}, None, [0, 6]),
        ({"renewable.allowance_eur_per_t": 80}, with_series, [0, 6, 7, 8, 9, 10]),
    ],
)
def test_hours_below_a_share_of_the_allowance_price_need_no_match(settings, change, exempt_of_12):
    pack = change(two_zones()) if change else two_zones()
    facts = GridFacts(
        prices=pd.DataFrame({"N": PRICES}, pack.times), renewable_share=pd.Series({"N": 0.0})
    )
    rules = zone_rules("N", pack, scenario_with(settings | {"renewable.rule": "hourly"}), facts)
    assert np.flatnonzero(~rules.must_match[:12]).tolist() == exempt_of_12


def test_the_default_has_an_allowance_price_though_its_market_adds_none():
    scenario = load_scenario("sweden-2030")
    assert scenario.market.co2_eur_per_t == 0
    # 80 EUR of 2023 × 1.026 × 1.025
    assert set(allowance_eur_per_t(two_zones(), scenario)) == {84.132}


def test_every_renewable_carrier_that_is_imported_counts():
    rules = load_scenario("thesis").hydrogen.renewable
    known = {*rules.wind_carriers, *rules.solar_carriers, *rules.other_carriers}
    written = {
        plant["carrier"]
        for kind, plant in bundled_figures("importing")["entsoe"]["generators"].items()
        if not kind.startswith("Fossil")
    }
    for group in bundled_figures("technology/emissions")["groups"]:  # PyPSA's names
        written |= set(group["carriers"]) if group["co2_t_per_mwh"] == 0 else set()
    assert written - known == {"nuclear", "waste", "other"}
