"""Plans for several years against independent optima."""

import pandas as pd
import pytest

import cosim
from cosim.scenario.loading import load_scenario
from tests.horizon.cases import CASES, INVEST, Horizon, in_other_weather, random_horizon, solved
from tests.hydrogen.option_cases import at_sites, scenario_with, two_zones
from tests.paths import CASES as FOLDERS

CHORDS = 2e-5  # how far the plain model's chords lie under a scale curve, of the whole cost


def assert_brackets(summary, optimum_eur):
    slack_eur = CHORDS * abs(optimum_eur)
    assert summary["status"] == "converged"
    assert summary["lower_bound_eur"] <= optimum_eur + slack_eur
    assert optimum_eur - slack_eur <= summary["added_system_cost_eur"]


@pytest.mark.parametrize(
    ("case", "optimum_eur"),
    [("weather", 73_888.80), pytest.param("periods", 1_143_866.50, marks=pytest.mark.slow)],
)
def test_the_reference_cases(case, optimum_eur):
    summary = cosim.run(FOLDERS / case / "scenario.yaml").summary
    assert summary["added_system_cost_eur"] == pytest.approx(optimum_eur, rel=1e-3)
    assert summary["lower_bound_eur"] <= optimum_eur + 0.01
    assert summary["status"] == "converged"


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_weather_and_periods_together_match_the_plain_model(name):
    result, optimum_eur = solved(name), CASES[name].horizon.optimum()
    assert CASES[name].is_used(result)
    assert_brackets(result.summary, optimum_eur)
    for other in ("myopic", "first_year_alone"):  # each is a plan, so none beats the optimum
        cost_eur = result.summary.get(other, {}).get("added_system_cost_eur", optimum_eur)
        assert cost_eur >= optimum_eur * (1 - CHORDS)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [3, 4, 8])
def test_random_options_match_the_plain_model(seed):
    horizon = random_horizon(seed)
    assert_brackets(horizon.run().summary, horizon.optimum())


@pytest.mark.slow
@pytest.mark.parametrize(
    "overrides",
    [
        {"weather": [str(FOLDERS / "case-1")]},
        {"periods": [{"year": 2030, "years": 1}]},
    ],
    ids=["one weather year", "one period of one year"],
)
def test_one_year_gives_the_result_and_the_files_of_a_plain_run(tmp_path, overrides):
    options = {"network": FOLDERS / "case-1", "report": False}
    plain = cosim.run("thesis", out=tmp_path / "plain", **options)
    same = cosim.run("thesis", overrides=overrides, out=tmp_path / "same", **options)
    assert same.summary.keys() == plain.summary.keys()
    assert same.summary["files"] == plain.summary["files"]
    for table in ("prices", "plants", "deliveries"):
        pd.testing.assert_frame_equal(getattr(same, table), getattr(plain, table))


@pytest.mark.slow
def test_the_same_year_twice_or_for_ten_years_is_that_year():
    pack, scenario = two_zones(days=2), scenario_with({})
    one = cosim.run(scenario, network=pack)
    twice = cosim.run(scenario, network=pack, weather=[pack, pack])
    long = Horizon(scenario, [pack], ({},)).run()
    weight = sum((1 + scenario.finance.wacc) ** -year for year in range(10))
    for result, factor in ((twice, 1), (long, weight)):
        for key in ("added_system_cost_eur", "hydrogen_kg", "chain_cost_eur"):
            assert result.summary[key] == pytest.approx(factor * one.summary[key], rel=1e-4)
        for year in result.by_year.values():
            assert (year.prices - one.prices).abs().mean().max() < 0.01
    assert twice.summary["first_year_alone"]["extra_share"] == pytest.approx(0, abs=1e-4)


@pytest.mark.slow
def test_the_myopic_plan_starts_as_a_run_of_the_first_period_would():
    horizon = CASES["growing demand and falling costs"].horizon
    first = Horizon(load_scenario(horizon.scenario, horizon.sets[0]), horizon.packs).run()
    myopic = solved("growing demand and falling costs").summary["myopic"]
    assert myopic["electrolyser_mw"][0] == pytest.approx(first.summary["electrolyser_mw"], rel=1e-2)
    assert myopic["extra_share"] > 1e-4


@pytest.mark.slow
def test_a_plan_for_the_first_year_alone_is_told_where_it_fails():
    """With dear electrolysers it is sized for its own peak, and the second year's is higher."""
    pack = at_sites(build=["no", ""])(two_zones(days=2))
    flat = in_other_weather(pack, 0)
    flat = type(flat)(**vars(flat) | {"demand_profile": pd.Series([1.0, 1.0])})
    horizon = Horizon(
        scenario_with({"electrolyser.invest_eur_per_kw": 9000}), [flat, in_other_weather(pack, 1)]
    )
    result = horizon.run()
    alone = result.summary["first_year_alone"]
    mean_mw = 7200 * horizon.scenario.hydrogen.electrolyser.kwh_per_kg / 24 / 1000
    assert alone["fails_in"] == ["w1"]
    assert alone["planned_mw"] == pytest.approx([mean_mw])
    assert alone["electrolyser_mw"] == pytest.approx([1.2 * mean_mw], rel=1e-5)


@pytest.mark.slow
def test_an_addition_keeps_the_cost_of_its_own_period():
    result = solved("growing demand and falling costs")
    scenario, added_mw = result.scenario, result.periods["added_mw"]
    eur_per_kw = [period.set[INVEST] for period in scenario.periods]
    invested_eur = 1000 * added_mw * eur_per_kw
    later = result.summary["periods"][1]
    paid_eur = later["cost_eur_per_kg"]["production_capital"] * later["hydrogen_kg"]
    share = scenario.finance.share(scenario.hydrogen.electrolyser, 2)
    assert paid_eur == pytest.approx(share * invested_eur.sum(), rel=1e-5)
    by_period = result.investments.query("asset == 'electrolyser'").groupby("period")
    assert list(by_period["investment_eur"].sum()) == pytest.approx(list(invested_eur), rel=1e-5)
