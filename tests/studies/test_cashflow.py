import json

import numpy as np
import numpy_financial as npf
import pandas as pd
import pytest

import cosim
from cosim.studies.cashflow import flows
from cosim.studies.cashflow.study import cash_flows
from tests.hydrogen.option_cases import solved
from tests.paths import ROOT


def assets(*rows):
    return pd.DataFrame(rows, columns=["investment_eur", "existing_eur", "life_years"])


def test_flows_by_hand():
    """Of 100 EUR a year that are not variable, 50 + 10 pay off the two assets."""
    table = flows.yearly_costs(
        [flows.Period(0, assets((100, 0, 2), (0, 60, 6)), 100, 3, 2)], [0.5, 1], 3, 0
    )
    assert table.to_dict("list") == {
        "sold_kg": [0, 50, 100, 100],
        "investment_eur": [100, 0, 0, 0],
        "replacement_eur": [0, 0, 100, 0],
        "fixed_cost_eur": [0, 40, 40, 40],
        "variable_cost_eur": [0, 100, 200, 200],
        "residual_value_eur": [0, 0, 0, 50],
    }


@pytest.mark.parametrize("seed", range(8))
def test_at_full_sales_the_break_even_price_is_the_levelised_cost(seed):
    random = np.random.default_rng(seed)
    years, wacc = int(random.integers(1, 40)), random.choice([0, 0.04, 0.11])
    rows = assets(*((random.uniform(1e3, 1e5), 0, life) for life in (0.7, 7.5, 10, 25)))
    table = flows.yearly_costs([flows.Period(0, rows, 1e5, 5.0, 1.5)], [1], years, wacc)
    net_eur = 5.0 * table["sold_kg"] + table["residual_value_eur"] - table[flows.COSTS].sum(axis=1)
    assert npf.npv(wacc, net_eur) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("price", [4.0, 5.5, 8.0])
def test_the_figures_are_those_of_numpy_financial(price):
    result = solved("pressure tanks")
    found = cash_flows(result, price=price, ramp_up=[0.3, 0.6, 1], years=18)
    figures, net_eur = found.figures["stations"], found.flows["net_eur"].to_numpy()
    assert -net_eur[0] == pytest.approx(result.summary["investment_eur"]["total"])
    assert figures["npv_eur"] == pytest.approx(npf.npv(0.04, net_eur))
    assert figures["irr"] == pytest.approx(npf.irr(net_eur))
    sold_kg, premium = found.flows["sold_kg"].to_numpy(), figures["break_even_eur_per_kg"] - price
    assert npf.npv(0.04, net_eur + premium * sold_kg) == pytest.approx(0, abs=1e-3)
    assert figures["support_eur_per_kg"] == max(premium, 0)
    assert figures["support_eur"] == pytest.approx(npf.npv(0.04, max(premium, 0) * sold_kg))


def test_stations_and_industry_each_break_even_at_their_own_cost(tmp_path):
    result = solved("offtakers, tanks on site")
    found = cash_flows(result, industry_price=1, years=13)
    for group, own in result.summary["by_consumer"].items():
        due = own["cost_eur_per_kg"]["total"]
        assert found.figures[group]["break_even_eur_per_kg"] == pytest.approx(due)
    found.write(tmp_path / "out")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text(encoding="utf-8"))
    assert "npv_eur" not in summary["stations"]
    assert summary["industry"]["payback_year"] is None
    assert any("4 day(s) stand for" in note for note in summary["notes"])


def test_payback_counts_a_later_relapse_and_several_rates_are_no_irr():
    assert flows.payback_year([-10, 6, 6, -5, 6, 6]) == 4
    assert flows.payback_year([-10, 6, 3]) is None
    assert flows.rates_of_return([-100, 230, -132]) == pytest.approx([0.1, 0.2])
    assert flows.rates_of_return([-100, -5]) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ramp_up": [30, 60, 100]}, "shares from 0 to 1"),
        ({"ramp_up": [0]}, "not all 0"),
        ({"ramp_up": [0.5, 1], "years": 1}, "more than --years"),
        ({"years": 0}, "--years 0"),
        ({"price": float("nan")}, "--price nan"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(cosim.InputError, match=message):
        cash_flows(solved("pressure tanks"), **options)


def test_a_run_without_investments_is_told_to_repeat():
    with pytest.raises(cosim.InputError, match="Repeat it"):
        cash_flows(ROOT / "tests" / "stored" / "format-1" / "result")
