"""A condensed program has the optimum that HiGHS finds for the whole one, from any start."""

import time
from dataclasses import replace

import linopy
import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy import sparse

import cosim
from cosim.market import warm_start
from cosim.scenario.settings import Solver
from cosim.solver import condensed_session, condensing, parts, session, sifting, threads, ties
from cosim.solver.basis import AT_LOWER, BASIC, Vertex
from cosim.solver.condensed_session import CondensedSession
from cosim.solver.condensing import Condensed
from cosim.solver.models import strict_model
from cosim.solver.outcome import Limits
from cosim.solver.program import Program
from cosim.solver.session import basis_of, open_session, solve
from cosim.solver.ties import share_pro_rata
from tests.market.test_investment import expandable
from tests.paths import CASES

HOURS, STEPS = 60, 6


def lake_market(random):
    """Rows: each hour's power and water. Columns: generators, the turbine, spill and the level."""
    each_hour = sparse.eye_array(HOURS)
    turbined = random.choice([1.0, 1.25])
    stored = each_hour - sparse.eye_array(HOURS, k=-1)
    blocks = [
        [sparse.hstack([each_hour] * STEPS), each_hour, None, None],
        [None, turbined * each_hour, each_hour, stored],
    ]
    level_cost = random.choice([0, 0.01]) * random.uniform(-1, 1, HOURS)
    cost = np.r_[random.uniform(0, 100, HOURS * STEPS).round(), np.zeros(2 * HOURS), level_cost]
    upper = np.repeat([*[10.0] * STEPS, 20, np.inf, random.uniform(40, 200)], HOURS)
    sides = np.r_[random.uniform(20, 50, HOURS), 20, random.uniform(0, 25, HOURS - 1)]
    matrix, zeros = sparse.block_array(blocks, format="csr"), np.zeros(len(cost))
    return Program(cost, zeros, upper, zeros.astype(bool), matrix, sides, sides, offset=7.0)


def optimal_basis(program):
    whole = open_session(program, Solver())
    return basis_of(whole, program, whole.solve(Limits(), None))


def assert_proves_itself(program, outcome):
    """Feasible, as dear as a cold solve's optimum, and with duals whose bound is that cost."""
    assert outcome.objective == approx(solve(program, Solver()).objective, rel=1e-9)
    assert program.cost @ outcome.values + program.offset == approx(outcome.objective, rel=1e-9)
    assert program.matrix @ outcome.values == approx(program.row_lower, abs=1e-6)
    assert outcome.values == approx(outcome.values.clip(program.lower, program.upper), abs=1e-6)
    reduced = program.reduced_cost(outcome.duals).round(9)
    at_bounds = reduced @ np.where(reduced < 0, program.upper, program.lower)
    assert outcome.duals @ program.row_lower + at_bounds + 7 == approx(outcome.objective, rel=1e-7)


def watch_condensing(module, monkeypatch):
    """Even small stores count as far from their limits. Gets each program that is condensed."""
    monkeypatch.setattr(condensing, "_FAR_RANGES", 0.1)
    made = []
    monkeypatch.setattr(module, "Condensed", lambda *of: made.append(Condensed(*of)) or made[-1])
    return made


@pytest.fixture
def condensed(monkeypatch):
    return watch_condensing(condensed_session, monkeypatch)


def test_changed_programs_end_at_their_own_optimum_whatever_was_guessed(condensed):
    put_back = let_in = 0
    for seed in range(40):
        random = np.random.default_rng(seed)
        program = lake_market(random)
        warm = CondensedSession(program, Solver(), optimal_basis(program))
        condensed.clear()
        sides = program.row_lower * random.uniform(0.8, 1.15, 2 * HOURS)
        warm.set_row_bounds(sides, sides)
        program = replace(program, row_lower=sides, row_upper=sides)
        assert_proves_itself(program, warm.solve(Limits(), None))
        put_back += condensed[0].is_eliminated.sum() > condensed[-1].is_eliminated.sum()
        let_in += (condensed[0].is_held & ~condensed[-1].is_held).any()

        for changed in (condensed[-1].kept[:20], np.arange(0, len(program.cost), 7)):
            upper = program.upper.copy()
            upper[changed] *= 0.9
            warm.set_bounds(changed, program.lower[changed], upper[changed])
            program = replace(program, upper=upper)
            assert_proves_itself(program, warm.solve(Limits(), None))

        cost = program.cost * random.uniform(0.5, 1.5, len(program.cost))
        warm.set_costs(np.arange(len(cost)), cost)
        program = replace(program, cost=cost)
        assert_proves_itself(program, warm.solve(Limits(), None))
    assert put_back > 5
    assert let_in > 0


def test_a_program_is_infeasible_only_if_the_whole_one_is(condensed):
    program = lake_market(np.random.default_rng(0))
    for load_mw, is_feasible in ((59.0, True), (81.0, False)):
        warm = CondensedSession(program, Solver(), optimal_basis(program))
        sides = np.r_[np.full(HOURS, load_mw), program.row_lower[HOURS:]]
        warm.set_row_bounds(sides, sides)
        assert warm.solve(Limits(), None).has_solution == is_feasible


def test_a_singular_basis_is_mended(condensed):
    program = lake_market(np.random.default_rng(1))
    columns, rows = np.full(len(program.cost), AT_LOWER), np.full(2 * HOURS, AT_LOWER)
    columns[: 2 * HOURS] = BASIC  # two generators in each hour, and nothing for the water
    warm = CondensedSession(program, Solver(), (columns, rows))
    assert_proves_itself(program, warm.solve(Limits(), None))


def test_two_hours_of_a_store_become_one_equation():
    """release[0] + level = 10 and release[1] - level = 4, so the releases add up to 14."""
    matrix, sides = sparse.csr_array([[1.0, 0, 1], [0, 1, -1]]), np.array([10.0, 4])
    cost, zeros = np.array([3.0, 1, 0.5]), np.zeros(3)
    program = Program(cost, zeros, zeros + 99, zeros.astype(bool), matrix, sides, sides)
    vertex = Vertex.of(program, (np.array([AT_LOWER, BASIC, BASIC]), np.full(2, AT_LOWER)))
    assert (vertex.values, vertex.duals) == (approx([0, 14, 10]), approx([1.5, 1]))
    part = Condensed(program, vertex, np.array([False, False, True]), zeros.astype(bool))
    assert part.program.matrix.toarray().tolist() == [[1, 1]]
    assert part.program.row_lower.tolist() == [14]
    assert solve(part.program, Solver()).objective == approx(14 * 1 + 10 * 0.5)


def test_a_program_in_one_part_gets_a_basis_unless_only_parts_are_wanted(monkeypatch):
    """Batteries chain the hours that are left once the reservoirs have been taken out."""
    monkeypatch.setattr(parts, "_COLUMNS_PER_SOLVE", 50)
    program = lake_market(np.random.default_rng(2))
    assert parts.basis_by_parts(program, Solver(), only_if_apart=True) is None
    vertex = Vertex.of(program, parts.basis_by_parts(program, Solver()))
    assert not vertex.columns_at_fault(program).any()


def test_threads_find_the_same_basis_as_one_does(monkeypatch):
    monkeypatch.setattr(parts, "_COLUMNS_PER_SOLVE", 20)
    program = lake_market(np.random.default_rng(3)).with_only_rows(np.arange(HOURS))
    monkeypatch.setattr(threads, "core_count", lambda: 1)
    alone = parts.basis_by_parts(program, Solver())
    monkeypatch.setattr(threads, "core_count", lambda: 4)
    for one, several in zip(alone, parts.basis_by_parts(program, Solver()), strict=True):
        assert one.tolist() == several.tolist()


def test_ties_are_shared_alike_with_and_without_the_levels(monkeypatch):
    """Water is worth the same for many hours, so its use is tied, and limits of the lake bind."""
    put_back, condensed = 0, watch_condensing(ties, monkeypatch)
    for seed in range(20):
        program = lake_market(np.random.default_rng(seed))
        program = replace(program, cost=(program.cost / 30).round() * 30)
        optimum = solve(program, Solver())
        shares = np.diff(program.matrix[:HOURS].tocsc().indptr) == 1
        found = []
        for far_ranges in (np.inf, 0.1):
            condensed.clear()
            monkeypatch.setattr(condensing, "_FAR_RANGES", far_ranges)
            values, is_complete = share_pro_rata(program, optimum.values, optimum.duals, shares)
            assert is_complete
            found.append(values)
        put_back += condensed[0].is_eliminated.sum() > condensed[-1].is_eliminated.sum()
        assert found[1][shares] == approx(found[0][shares], abs=1e-3)
        assert (found[1] >= program.lower - 1e-6).all()
        assert (found[1] <= program.upper + 1e-6).all()
        assert program.matrix @ found[1] == approx(program.row_lower, abs=1e-5)
    assert put_back > 2


def test_a_basis_found_by_parts_is_optimal(monkeypatch):
    monkeypatch.setattr(parts, "_COLUMNS_PER_SOLVE", 50)
    program = lake_market(np.random.default_rng(2)).with_only_rows(np.arange(HOURS))
    assert len(parts.independent_columns(program.matrix, 50)) > 5
    vertex = Vertex.of(program, parts.basis_by_parts(program, Solver()))
    assert program.cost @ vertex.values + 7 == approx(solve(program, Solver()).objective)
    assert not vertex.columns_at_fault(program).any()


@pytest.mark.slow
@pytest.mark.parametrize(
    "overrides", [{}, {"market.investment": True}, {"hydrogen.storage.enabled": True}]
)
def test_a_run_gives_the_same_cost_and_prices_by_the_ways_of_a_long_market(
    overrides, condensed, monkeypatch
):
    options = {"network": expandable(1, 3), "overrides": overrides}
    plain = cosim.run("thesis", **options)
    assert not condensed
    monkeypatch.setattr(session, "_FEWEST_ROWS_TO_CONDENSE", 0)
    monkeypatch.setattr(warm_start, "_FEWEST_SNAPSHOTS", 0)
    monkeypatch.setattr(sifting, "_ROWS_TO_LEAVE_UNSCALED", 0)
    long = cosim.run("thesis", **options)
    assert any(part.is_eliminated.any() for part in condensed)
    key = "added_system_cost_eur"
    assert long.summary[key] == approx(plain.summary[key], rel=1e-7)
    assert long.prices.to_numpy() == approx(plain.prices.to_numpy(), abs=1e-4)
    assert long.prices_before.to_numpy() == approx(plain.prices_before.to_numpy(), abs=1e-4)


def test_a_long_market_without_stores_starts_from_the_optimum_of_its_hours(monkeypatch):
    options = {"scenario": "thesis", "network": CASES / "case-2"}
    plain = cosim.run_market(**options)
    monkeypatch.setattr(warm_start, "_FEWEST_SNAPSHOTS", 0)
    monkeypatch.setattr(parts, "_COLUMNS_PER_SOLVE", 50)
    found = []
    monkeypatch.setattr(
        warm_start,
        "basis_by_parts",
        lambda *of, **how: found.append(1) or parts.basis_by_parts(*of, **how),
    )
    long = cosim.run_market(**options)
    assert found
    assert long.summary["market_cost_eur"] == approx(plain.summary["market_cost_eur"], rel=1e-9)
    assert long.prices.to_numpy() == approx(plain.prices.to_numpy(), abs=1e-6)


def test_threads_that_build_models_leave_linopys_options_as_they_were(monkeypatch):
    def semantics_while_building(seconds):
        with strict_model():
            time.sleep(seconds)
            return linopy.options["semantics"]

    monkeypatch.setattr(threads, "core_count", lambda: 2)
    before = linopy.options["semantics"]
    assert threads.in_threads(semantics_while_building, [0.05, 0.1], Solver()) == ["v1", "v1"]
    assert linopy.options["semantics"] == before != "v1"
