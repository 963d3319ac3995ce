import itertools

import numpy as np
import pandas as pd
import pytest

from cosim.studies.sweep.effects import effect_table, find_responses
from cosim.studies.sweep.tables import COST, PRICE, risk_of


def runs_of(rows, columns, cost):
    table = pd.DataFrame(rows, columns=columns)
    return table.assign(**{COST: cost(table), f"{PRICE}North": 10 * cost(table)}, counted=True)


def bars(runs, keys, sampled=()):
    table = effect_table(find_responses(runs, keys, list(sampled))).set_index("key")
    return (table["most_eur_per_kg"] - table["least_eur_per_kg"]).to_dict(), table


def test_a_run_that_is_left_out_does_not_bias_the_other_keys():
    runs = runs_of(itertools.product([1, 2], [0, 10, 20]), ["a", "b"], lambda t: t["a"] + t["b"])
    runs.loc[5, ["counted", COST]] = False, 1000
    widths, table = bars(runs, ["a", "b"])
    assert list(widths.items()) == [("b", 20), ("a", 1)]
    assert table["runs"].to_dict() == {"b": 3, "a": 4}
    assert risk_of(runs)["cvar_eur_per_kg"].max() == 21


def test_one_at_a_time_compares_with_the_base_run():
    rows = [(1.0, "x"), (0.5, "x"), (2.0, "x"), (1.0, "y")]
    runs = runs_of(rows, ["a", "b"], lambda t: 4 / t["a"] + (t["b"] == "y"))
    _, table = bars(runs, ["a", "b"])
    assert table.iloc[:, :4].to_numpy().tolist() == [["2", 2, "0.5", 8], ["x", 4, "y", 5]]
    assert find_responses(runs, ["a", "b"], [])[0].curve[f"{PRICE}North"].tolist() == [80, 40, 20]


def test_keys_that_only_move_together_have_no_effect_of_their_own():
    assert not find_responses(
        runs_of([(1, 1), (2, 2)], ["a", "b"], lambda t: t["a"]), ["a", "b"], []
    )


def test_drawn_keys_are_fitted_beside_a_grid():
    random = np.random.default_rng(0)
    draws = zip(random.uniform(0, 1, 12), random.choice(["wet", "dry"], 12), strict=True)
    rows = [(*draw, grid) for draw in draws for grid in (0, 1)]
    runs = runs_of(rows, ["a", "b", "c"], lambda t: 3 * t["a"] + (t["b"] == "dry") + 5 * t["c"])
    widths, table = bars(runs, ["a", "b", "c"], ["a", "b"])
    span = np.ptp(runs["a"].quantile([0.1, 0.9]).to_numpy())
    assert widths == pytest.approx({"c": 5, "a": 3 * span, "b": 1}, 1e-3)
    assert table["dearest_at"]["b"] == "dry"
    assert list(bars(runs.head(4), ["a", "b", "c"], ["a", "b"])[0]) == ["c"]  # too few draws
