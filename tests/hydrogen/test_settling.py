"""The head start that caverns get before a long market settles their sizes."""

from dataclasses import replace

import pytest

import cosim
from cosim.hydrogen.equilibrium import settling
from cosim.hydrogen.equilibrium.response import with_caverns_at_rest
from cosim.hydrogen.sizes import Size
from tests.hydrogen.option_cases import CASES, optimum
from tests.hydrogen.test_options import CURVE_ERROR


@pytest.mark.slow
def test_a_cavern_comes_to_rest_from_any_start_and_the_optimum_stays(monkeypatch):
    caverns_mwh = []

    def from_too_large(problem, plan, prices, asked):
        sizes = plan.sizes.copy()
        sizes[asked, Size.CAVERN] *= 1.5
        starts = plan, replace(plan, sizes=sizes)
        rested = [with_caverns_at_rest(problem, start, prices, asked) for start in starts]
        caverns_mwh.append([one.sizes[asked, Size.CAVERN].sum() for one in rested])
        return rested[1]

    monkeypatch.setattr("cosim.hydrogen.model.problem._SHORT_DAYS", 0)
    monkeypatch.setattr(settling, "with_caverns_at_rest", from_too_large)
    summary = cosim.run(CASES["caverns"].scenario, network=CASES["caverns"].pack).summary

    from_the_plan_mwh, from_too_large_mwh = caverns_mwh[-1]
    assert from_too_large_mwh == pytest.approx(from_the_plan_mwh, rel=0.05)
    assert summary["status"] == "converged"
    best_eur = optimum("caverns", coupled=True)
    assert summary["added_system_cost_eur"] == pytest.approx(best_eur, rel=CURVE_ERROR)
