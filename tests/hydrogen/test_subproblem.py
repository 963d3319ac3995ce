from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from cosim.bids import Bid, Cut, Goal
from cosim.hydrogen.benders.subproblem import FeasibilitySubproblem, Subproblem
from cosim.hydrogen.chain import HydrogenChain
from cosim.hydrogen.model.minimum_output import least_power_mw, respect_minimum
from cosim.hydrogen.model.operation import Operation
from cosim.hydrogen.model.piecewise import Curve
from cosim.hydrogen.model.problem import build_problem, layout_of
from cosim.hydrogen.sizes import Size, in_sizes
from cosim.scenario.settings import Solver
from cosim.technologies.storage import invest_usd_per_kg
from tests.hydrogen.option_cases import scenario_with, two_zones

PROFILE = np.array([1.2, 0.7, 1.1])


def plant(power_mw, tank_mwh, need_mwh):
    return in_sizes({Size.POWER: power_mw, Size.TANK: tank_mwh, Size.NEED: need_mwh}, 1)[0]


def least_power_cost(prices, size, keep, **limit):
    """Written out for scipy: three days of hours, then three levels."""
    balance = np.hstack(
        [np.kron(np.eye(3), np.ones(24)), (keep or 0) * np.eye(3)[[2, 0, 1]] - np.eye(3)]
    )
    bounds = [(0, size[Size.POWER])] * 72 + [(0, size[Size.TANK] if keep else 0)] * 3
    return linprog(
        [*prices, 0, 0, 0], A_eq=balance, b_eq=size[Size.NEED] * PROFILE, bounds=bounds, **limit
    ).fun


@pytest.mark.parametrize("keep", [None, 1.0, 0.9])
@pytest.mark.parametrize("seed", range(3))
def test_a_cut_is_exact_at_its_plant_and_below_every_other(seed, keep):
    random = np.random.default_rng(seed)
    prices = (random.normal(20, 30, 72) + np.repeat(random.normal(0, 30, 3), 24)).round()
    subproblem = Subproblem(Operation.build(PROFILE, keep, False, None), prices, Solver())
    sizes = np.array([plant(*random.uniform((5, 0, 20), (12, 90, 100))) for _ in range(6)])
    costs = np.array([least_power_cost(prices, size, keep) for size in sizes])
    heights = np.array([subproblem.cut_at(size) for size in sizes]) @ sizes.T
    assert heights.diagonal() == pytest.approx(costs)
    assert (np.vstack([heights, subproblem.initial_cuts() @ sizes.T]) <= costs + 1e-6).all()
    assert [subproblem.schedule_mw(size) @ prices for size in sizes] == pytest.approx(
        costs, abs=1e-2
    )


@pytest.mark.parametrize("seed", range(3))
def test_hours_of_one_price_give_an_exact_cut_though_their_limits_differ(seed):
    """Half of the hours, in any day, share a limit that leaves the cheap ones too little room."""
    random = np.random.default_rng(seed)
    prices, is_limited = random.choice([5.0, 20.0, 60.0], 72), random.random(72) < 0.5
    limit_row = np.append(is_limited, np.zeros(3))
    plain = Operation.build(PROFILE, 1.0, False, None)
    operation = replace(
        plain,
        matrix=sparse.vstack([plain.matrix, sparse.csr_array([limit_row])], format="csr"),
        sides=np.vstack([plain.sides, in_sizes({Size.POWER: 3.0}, 1)]),
    )
    subproblem = Subproblem(operation, prices, Solver())
    for size in (plant(*random.uniform((8, 0, 70), (10, 90, 80))) for _ in range(4)):
        limit = {"A_ub": [limit_row], "b_ub": [3 * size[Size.POWER]]}
        cost = least_power_cost(prices, size, 1.0, **limit)
        assert cost > least_power_cost(prices, size, 1.0) + 1
        assert subproblem.cut_at(size) @ size == pytest.approx(cost)


@pytest.mark.parametrize("keep", [None, 1.0])
def test_a_plant_without_customers_cannot_seem_to_earn_money(keep):
    prices = np.random.default_rng(0).normal(20, 30, 72)
    subproblem = Subproblem(Operation.build(PROFILE, keep, False, None), prices, Solver())
    assert (subproblem.initial_cuts() @ plant(100, 500, 0)).max() == 0


def test_a_plant_that_is_too_small_gets_a_cut_that_excludes_it():
    operation = Operation.build(PROFILE, 1.0, False, None)
    small = plant(1, 5, 24)  # the two heavy days need 7.2 MWh more than they can make
    assert Subproblem(operation, np.ones(72), Solver()).cut_at(small) is None
    cut = FeasibilitySubproblem(operation, Solver()).cut_at(small)
    assert cut @ small == pytest.approx(2.2)
    assert cut @ plant(1, 7.2, 24) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("store_mwh", [0, 30])
@pytest.mark.parametrize("seed", range(3))
def test_no_hour_is_left_between_off_and_the_minimum(seed, store_mwh):
    random = np.random.default_rng(seed)
    load_mw = 10 * random.uniform(-0.5, 1.5, 72).clip(0, 1)
    bid = Bid("A", np.full(72, 10.0), load_mw.reshape(3, 24).sum(axis=1), store_mwh)
    repaired = respect_minimum(bid, load_mw, 6, random.uniform(size=72), Solver())
    assert ((repaired < 1e-9) | (repaired > 6 - 1e-6)).all()
    assert repaired.max() <= 10 + 1e-6
    level_mwh = np.cumsum(repaired.reshape(3, 24).sum(axis=1) - bid.need_mwh)
    assert level_mwh[-1] == pytest.approx(0, abs=1e-6)
    assert np.ptp(level_mwh) <= store_mwh + 1e-6


def test_a_minimum_output_can_ask_for_more_capacity():
    assert least_power_mw(np.array([176.0, 0.0]), 10) == pytest.approx(176 / 17)
    assert least_power_mw(np.array([9.0]), 10) == np.inf


def test_segments_never_overstate_a_curve_that_is_not_concave():
    def cost(tonnes):
        return tonnes * invest_usd_per_kg("rock_cavern", tonnes)

    curve = Curve(cost, np.zeros(1), np.zeros(1), np.array([20.0]), np.array([9000.0]))
    for line in curve.segments(np.array([333.0])).itertuples():
        tonnes = np.linspace(line.start, line.end, 1000)
        shortfall = 1 - (line.intercept_eur + line.slope_eur * tonnes) / cost(tonnes)
        assert -1e-6 <= shortfall.min() <= shortfall.max() <= 0.02


def test_the_sizes_that_an_earlier_search_tried_change_no_cost_and_no_proof():
    pack, scenario = two_zones(), scenario_with({"storage.enabled": True})
    chain = HydrogenChain(build_problem(layout_of(pack, scenario), pack, scenario, None))
    random, goal = np.random.default_rng(0), Goal(1e-5)
    by_day = np.repeat(random.uniform(0, 150, pack.days), 24)[:, None]
    first, second = (Cut(by_day + random.uniform(0, 30, (len(by_day), 2))) for _ in range(2))
    plan = chain.propose([first], None, goal).plan
    assert len(plan.tried) > 0
    plain = chain.propose([first, second], replace(plan, tried=()), goal)
    for tried in (plan.tried, [(99, plant(1, 1, 1)), (0, plant(0, 0, 1))]):
        helped = chain.propose([first, second], replace(plan, tried=tried), goal)
        assert helped.cost_eur == pytest.approx(plain.cost_eur, rel=2e-5)
        assert helped.bound_eur <= plain.cost_eur * (1 + 1e-9)
