"""Plans that a minimum output or a weak grid rules out, against the plain model."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cosim
from cosim.studies.stress.study import stress_test
from tests.hydrogen.option_cases import scenario_with, two_zones
from tests.hydrogen.plain_market import market_alone
from tests.hydrogen.plain_model import plain_optimum
from tests.paths import CASES

GAP = {"coupling.gap": 0.005, "solver.gap": 0.001}


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr("cosim.hydrogen.model.joint.MOST_SWITCHES", 0)


def optimum(pack, scenario):
    return plain_optimum(pack, scenario, market_alone(pack, scenario), coupled=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "optimum_eur"),
    [
        ("minout-refusal-hourly", 12_533.81),
        ("minout-refusal-mixed", 11_959.59),
        ("minout-storage-19pc", 8_568.23),
    ],
)
def test_plant_by_plant_repair_comes_near_the_optimum(as_if_large, name, optimum_eur):
    summary = cosim.run(CASES / "faults" / name / "scenario.yaml").summary
    assert summary["lower_bound_eur"] <= optimum_eur + 0.01
    assert optimum_eur - 0.01 <= summary["added_system_cost_eur"] <= 1.01 * optimum_eur
    assert summary["plant_gain_share"] <= 1e-4


@pytest.mark.slow
def test_a_duty_that_fits_no_whole_number_of_hours_is_cut_off(as_if_large):
    """Between 9.8 and 10 MW, few sets of stations fit; without the minimum, others are cheaper."""
    pack = replace(two_zones(days=1), demand_profile=None)
    pack = replace(pack, stations=pack.stations.assign(demand_kg_per_day=[1970.0, 1350.0, 2900.0]))
    limits = GAP | {"central.min_mw": 2, "central.max_mw": 10}
    scenario = scenario_with(limits | {"central.min_output_mw": 9.8})
    free, best_eur = cosim.run(scenario_with(limits), network=pack), optimum(pack, scenario)
    for method in ("bids", "joint", "single"):
        result = cosim.run(scenario, network=pack, method=method)
        assert result.deliveries["plant"].tolist() != free.deliveries["plant"].tolist()
        assert result.summary["lower_bound_eur"] <= best_eur * (1 + 1e-6)
        if method != "single":  # which takes no account of its effect on prices
            assert result.summary["added_system_cost_eur"] == pytest.approx(best_eur, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"design": "decentralised", "onsite.min_output_mw": 29, "demand.scale": 0.9},
        {"central.min_output_mw": 99.9},
    ],
)
@pytest.mark.parametrize("method", ["bids", "joint"])
def test_only_what_the_plain_model_cannot_do_is_refused(settings, method):
    pack, scenario = two_zones(days=2), scenario_with(GAP | settings)
    assert optimum(pack, scenario) is None
    with pytest.raises(cosim.InputError, match=r"'(Ash|Birch|Cedar)'.*min_output_mw"):
        cosim.run(scenario, network=pack, method=method)


@pytest.mark.slow
def test_the_chain_alone_proves_its_gap_with_a_minimum_output():
    scenario = cosim.load_scenario(CASES / "faults" / "minout-refusal-hourly" / "scenario.yaml")
    pack = cosim.read_pack(scenario.network)
    alone = market_alone(pack, scenario)
    summary = cosim.run_chain(scenario, prices=alone.prices).summary
    best_eur = plain_optimum(pack, scenario, alone, coupled=False)
    assert summary["chain_cost_eur"] == pytest.approx(best_eur, rel=1e-3)
    assert summary["gap"] <= 1e-3


def with_hub(link_mw):
    """Hill stands in a zone with no load, whose only power is cheap and comes over one link."""
    pack = two_zones(days=2)
    link = {"from_zone": "N", "to_zone": "Hub", "forward_mw": link_mw, "backward_mw": link_mw}
    return replace(
        pack,
        load_mw=pack.load_mw.assign(Hub=0.0),
        links=pd.concat([pack.links, pd.DataFrame([link])], ignore_index=True),
        sites=pack.sites.assign(zone=["Hub", "S"]),
    )


@pytest.mark.slow
@pytest.mark.parametrize("stores", [False, True])
def test_demand_moves_to_a_site_that_the_grid_can_supply(stores):
    scenario = scenario_with({"central.min_mw": 2, "storage.enabled": stores})
    weak, strong = (cosim.run(scenario, network=with_hub(mw)) for mw in (6.5, 100))
    assert weak.summary["status"] == "converged"
    assert weak.electrolyser_load["Hub"].max() <= 6.5 + 1e-6 < strong.electrolyser_load["Hub"].max()
    best_eur = optimum(with_hub(6.5), scenario)
    assert weak.summary["added_system_cost_eur"] == pytest.approx(best_eur, rel=1e-4)


@pytest.mark.slow
def test_a_stress_test_counts_hydrogen_that_no_power_can_make_as_short():
    pack = with_hub(100)
    pack = replace(pack, sites=pack.sites.iloc[:1])
    run = cosim.run(scenario_with(GAP), network=pack)
    weak = replace(pack, links=with_hub(5).links)
    found = stress_test(run, [weak])
    assert found.cases["delivered_kg"].item() == pytest.approx(5 * 48 * 1000 / 47.6, rel=1e-5)
    assert np.all(found.shortfall["limits_reached"] == "power supply")
