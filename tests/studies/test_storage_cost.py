import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cosim.errors import InputError
from cosim.studies.storage_cost import storage_cost
from cosim.studies.storage_cost.fit import ScaleFit
from cosim.technologies.compressor import compression_kwh_per_kg
from tests.studies.study_helpers import cosim, finished_run


def test_a_cylinder_by_discounting_year_by_year():
    out_kg = 12 * 1500
    kwh = out_kg / 0.995 * compression_kwh_per_kg(30, 500)
    vessel, compressor = 1500 * 500 * 1.14, 1313 * 4000 * (kwh / 4380 / 4000) ** 0.8
    labour = 8760 * (out_kg / 365 / 100_000) ** 0.25 * 56.1 * 0.75
    power = (kwh + (out_kg / 0.995 - out_kg) * 53.6) * 0.0741
    yearly = labour + power + 0.031 * (vessel + 0.2 * compressor) + 0.061 * compressor
    discount = [1.2424**-year for year in range(1, 31)]
    expected = (vessel + 1.2 * compressor + sum(yearly * d for d in discount)) / sum(
        out_kg * d for d in discount
    )
    costs = storage_cost().tables["costs"].query("place == 'Argentina' and name == 'cylinder'")
    assert costs["total_usd_per_kg"].iloc[-1] == pytest.approx(expected)


def test_argentina_is_dearest_and_chile_cheapest_at_every_size():
    curves = storage_cost().tables["curves"].query("place != 'here'")
    costs = curves.pivot(index="capacity_kg", columns="place", values="fit_usd_per_kg")
    assert set(costs.idxmax(axis=1)) == {"Argentina"}
    assert set(costs.idxmin(axis=1)) == {"Chile"}


def test_the_fit_agrees_with_scipy_and_its_bands_hold_what_they_claim():
    random, sizes = np.random.default_rng(0), np.geomspace(60, 60_000, 8)
    curve_hits = store_hits = 0
    for _ in range(500):
        costs = 10 ** (1.5 + random.normal(0, 0.1, 8)) * sizes**-0.2
        fit = ScaleFit.of(sizes, costs)
        band = fit.bands(np.array([100.0]), 0.8).iloc[0]
        true = 10**1.5 * 100**-0.2
        curve_hits += band["fit_low_usd_per_kg"] < true < band["fit_high_usd_per_kg"]
        store = true * 10 ** random.normal(0, 0.1)
        store_hits += band["store_low_usd_per_kg"] < store < band["store_high_usd_per_kg"]
    assert (curve_hits / 500, store_hits / 500) == pytest.approx((0.8, 0.8), abs=0.05)
    line = stats.linregress(np.log10(sizes), np.log10(costs))
    assert (fit.a, fit.b, fit.r2) == pytest.approx((line.intercept, -line.slope, line.rvalue**2))
    errors = (line.intercept_stderr, line.stderr)
    assert (fit.a_standard_error, fit.b_standard_error) == pytest.approx(errors)


def test_the_users_costs_are_fitted_as_they_are(tmp_path):
    table = tmp_path / "mine.csv"
    table.write_text("name;capacity_kg;cost_usd_per_kg\n<b>a;1;100\n=1+1;100;10\n$c^$;10000;1\n")
    assert cosim("storage-cost", "--table", table, "--out", tmp_path / "out").exit_code == 0
    (fit,) = json.loads((tmp_path / "out" / "summary.json").read_text(encoding="utf-8"))["fits"]
    assert (fit["a"], fit["b"], fit["r2"]) == pytest.approx((2, 0.5, 1))
    table.write_text("capacity_kg,cost_usd_per_kg\n1,100\n100,10\n")
    with pytest.raises(InputError, match=r"mine\.csv: The scale fit needs three"):
        storage_cost(overrides={"table": table})


def test_the_users_stores_are_costed_like_ours(tmp_path):
    ours = storage_cost().tables["costs"]
    ours.query("place == 'here'").drop(columns="place").to_csv(tmp_path / "mine.csv", index=False)
    again = storage_cost(overrides={"table": tmp_path / "mine.csv"}).tables["costs"]
    pd.testing.assert_frame_equal(again, ours)


def test_only_kinds_that_suit_the_size_and_place_can_win():
    assert storage_cost(overrides={"size_kg": 100}).summary["cheapest"]["name"] == "cylinder"
    assert storage_cost(overrides={"size_kg": 5e5}).summary["cheapest"]["name"] == "salt_cavern"
    no_salt = storage_cost(overrides={"size_kg": 5e5, "kinds.salt_cavern": None})
    assert no_salt.summary["cheapest"]["name"] == "rock_cavern"
    assert "extrapolated" in storage_cost(overrides={"size_kg": 5}).notes[0]


def test_a_run_sets_the_price_here_in_usd(tmp_path):
    run = finished_run(tmp_path / "run", [20.0, 60.0] * 12)
    out = tmp_path / "out"
    assert cosim("storage-cost", "--prices", run, "--zone", "South", "--out", out).exit_code == 0
    losses = pd.read_csv(out / "at_size.csv")["losses_usd_per_kg"][0]
    assert losses == pytest.approx(0.005 / 0.995 * 53.6 * 0.040 * 1.14)
