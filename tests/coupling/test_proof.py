"""Properties that must hold on any pack."""

import numpy as np
import pytest

import cosim
from cosim.coupling import bidding
from tests.market.rich_pack import rich_pack
from tests.random_packs import random_pack

pytestmark = pytest.mark.slow

DESIGNS = [
    ("centralised", "gh2"),
    ("decentralised", "gh2"),
    ("mixed", "gh2"),
    ("centralised", "lh2"),
]
ROOMY = {"hydrogen.onsite.max_mw": 1000, "hydrogen.central.max_mw": 1000}


def run(pack, design="mixed", carrier="gh2", method="bids", **overrides):
    choices = {"design": design, "carrier": carrier, "method": method}
    return cosim.run("thesis", network=pack, overrides=overrides, **choices)


def assert_brackets_the_joint_optimum(pack, design, carrier="gh2", methods=("bids",), **overrides):
    joint = run(pack, design, carrier, "joint", **{"solver.gap": 1e-6}, **overrides).summary
    assert joint["gap"] <= 1e-5
    optimum, slack = joint["added_system_cost_eur"], 1e-5 * abs(joint["added_system_cost_eur"])
    results = [run(pack, design, carrier, method, **overrides) for method in methods]
    for result in results:
        assert result.rounds["lower_bound_eur"].max() <= optimum + slack
        assert result.rounds["cost_eur"].min() >= optimum - slack
    assert results[0].summary["status"] == "converged"
    assert results[0].summary["gap"] <= 0.005
    return results[0]


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_and_everything_balances(seed):
    pack, (design, carrier) = random_pack(seed), DESIGNS[seed]
    result = assert_brackets_the_joint_optimum(pack, design, carrier, ("bids", "single"))

    made_kg = result.schedule.to_numpy().reshape(pack.days, -1).sum(axis=1) * 1000 / 47.6
    needed_kg = pack.stations["demand_kg_per_day"].sum() * pack.demand_profile.to_numpy()
    assert made_kg == pytest.approx(needed_kg)
    drawn_mw = result.electrolyser_load.sum(axis=1).to_numpy()
    per_electrolyser_mw = (47.6 + 6.78 + 0.6) / 47.6 if carrier == "lh2" else 1
    assert drawn_mw == pytest.approx(per_electrolyser_mw * result.schedule.sum(axis=1).to_numpy())
    generated_mw = result.network.generators_t.p.sum(axis=1).to_numpy()
    assert generated_mw == pytest.approx(pack.load_mw.sum(axis=1).to_numpy() + drawn_mw)
    parts = dict(result.summary["cost_eur_per_kg"])
    assert parts.pop("total") == pytest.approx(sum(parts.values()))


def test_a_search_ahead_on_the_plans_own_cut_keeps_the_proof(monkeypatch):
    monkeypatch.setattr(bidding, "_LONG_HOURS", 0)
    monkeypatch.setattr(bidding, "_FAR_OFF", np.inf)
    answers, ask = set(), bidding.Bidding._is_proved_ahead

    def noting(self):
        has_searched, is_proved = self._ahead is not None, ask(self)
        if has_searched:
            answers.add(is_proved)
        return is_proved

    monkeypatch.setattr(bidding.Bidding, "_is_proved_ahead", noting)
    cheap_tanks = {
        "hydrogen.storage.enabled": True,
        "hydrogen.storage.cavern.enabled": False,
        "hydrogen.carriers.gh2.tank.invest_eur_per_kg": 20,
    }
    for scale in (0.3, 10):  # the larger load moves the prices too far for one cut
        settings = {"demand.scale": scale, **cheap_tanks, **ROOMY}
        result = assert_brackets_the_joint_optimum(random_pack(0, days=2), "mixed", **settings)
        assert result.storage.max(axis=None) > 0
    assert answers == {True, False}


@pytest.mark.parametrize("seed", [10, 11])
def test_more_demand_never_costs_less(seed):
    pack, design = random_pack(seed), DESIGNS[seed % 2][0]
    less, more = (run(pack, design, **{"demand.scale": scale}).summary for scale in (1, 1.05))
    assert more["lower_bound_eur"] >= less["added_system_cost_eur"]


@pytest.mark.parametrize(
    ("pack", "design", "overrides", "shows"),
    [
        pytest.param({}, "decentralised", {"demand.scale": 10, **ROOMY}, None, id="10 x demand"),
        pytest.param({}, "centralised", {"demand.scale": 20, **ROOMY}, None, id="20 x demand"),
        pytest.param({"wind_cost": -40}, "mixed", {}, lambda p: p.min() == -40, id="negative"),
        pytest.param({"thermal_share": 0.9}, "mixed", {}, lambda p: p.max() == 4000, id="scarcity"),
        pytest.param(
            {"thermal_steps": 1}, "centralised", {}, lambda p: (p == 30).mean() > 0.5, id="ties"
        ),
        pytest.param({"zones": 1}, "mixed", {}, None, id="one zone"),
        pytest.param({"islanded": True}, "centralised", {}, None, id="an island"),
        pytest.param({"days": 1}, "mixed", {"hydrogen.storage.enabled": True}, None, id="one day"),
    ],
)
def test_hard_cases_converge(pack, design, overrides, shows):
    result = assert_brackets_the_joint_optimum(random_pack(20, **pack), design, **overrides)
    assert shows is None or shows(result.prices.to_numpy())


@pytest.mark.parametrize("stores", [False, True])
def test_the_bound_holds_with_reservoirs_borders_ramps_and_the_rest(stores):
    overrides = {
        "hydrogen.storage.enabled": stores,
        "hydrogen.carriers.gh2.tank.invest_eur_per_kg": 50,
    }
    assert_brackets_the_joint_optimum(rich_pack(int(stores)), "centralised", **overrides)


def test_a_day_without_demand_has_no_load():
    pack = random_pack(3, days=3)
    pack.demand_profile[:] = [1.5, 0, 1.5]
    result = assert_brackets_the_joint_optimum(pack, "centralised")
    assert np.all(result.electrolyser_load.iloc[24:48] == 0)


def test_the_joint_problem_of_many_plants_on_site_is_solved_in_groups(monkeypatch):
    pack = random_pack(5, days=4)
    tight = {"solver.gap": 1e-6, "hydrogen.onsite.max_mw": 3.2}
    one_by_one = run(pack, "decentralised", method="joint", **tight).summary
    monkeypatch.setattr("cosim.hydrogen.model.joint.MOST_PLANT_HOURS_WITH_SITING", 0)
    grouped = run(pack, "decentralised", method="joint", **tight)
    optimum = one_by_one["added_system_cost_eur"]
    assert grouped.summary["added_system_cost_eur"] == pytest.approx(optimum, rel=1e-5)
    assert grouped.rounds["lower_bound_eur"].max() <= optimum * (1 + 1e-7)


@pytest.mark.parametrize("seed", [0, 2])
def test_the_bound_holds_on_the_path_for_large_models(monkeypatch, seed):
    monkeypatch.setattr("cosim.hydrogen.benders.search._MANY_ROUTES", 0)
    monkeypatch.setattr("cosim.market.linear._PIVOTS_WORTH_SAVING", 0)
    monkeypatch.setattr("cosim.solver.sifting._ROWS_FOR_INTERIOR_POINT", 0)
    assert_brackets_the_joint_optimum(random_pack(seed), *DESIGNS[seed])


def test_mending_a_stored_plants_schedule_keeps_to_the_hours_that_the_market_chose():
    overrides = {"hydrogen.storage.enabled": True, "hydrogen.central.min_output_mw": 2}
    summary = run(
        random_pack(217, days=2, zones=1, wind_cost=0, thermal_share=1.6),
        "centralised",
        **overrides,
    ).summary
    assert (summary["status"], summary["gap"] <= 0.005) == ("converged", True)
