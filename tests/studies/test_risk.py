import numpy as np
import pytest

from cosim.errors import InputError
from cosim.studies.shared.risk import conditional_value_at_risk, risk_table, value_at_risk


def test_one_to_a_hundred():
    table = risk_table(np.random.default_rng(0).permutation(100) + 1, [0.29, 0.1, 0.025, 0.01])
    assert table["var"].tolist() == [71, 90, 98, 99]
    assert table["cvar"].tolist() == pytest.approx([86, 95.5, (100 + 99 + 98 / 2) / 2.5, 100])


def test_a_tail_thinner_than_one_draw_is_the_worst_draw():
    assert value_at_risk([3, 1, 2], 0.01) == conditional_value_at_risk([3, 1, 2], 0.01) == 3


def test_normal_sample_agrees_with_the_closed_form():
    sample = np.random.default_rng(1).normal(size=400_000)
    assert value_at_risk(sample, 0.05) == pytest.approx(1.6449, abs=0.01)
    assert conditional_value_at_risk(sample, 0.05) == pytest.approx(2.0627, abs=0.01)


@pytest.mark.parametrize(("costs", "level"), [([], 0.1), ([1, np.nan], 0.1), ([1], 5), ([1], 0)])
def test_bad_input(costs, level):
    with pytest.raises(InputError):
        value_at_risk(costs, level)
