from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import linprog

from cosim import SolverError
from cosim.scenario.settings import Solver
from cosim.solver.bounds import BoundedProgram
from cosim.solver.models import strict_model
from cosim.solver.outcome import Limits
from cosim.solver.program import Program
from cosim.solver.session import solve
from cosim.solver.sifting import SiftedProgram
from tests.market.small import solve_model

HIGHS = Solver()
either_solver = pytest.mark.parametrize(
    "solver", [HIGHS, Solver(name="scip")], ids=["highs", "scip"]
)


def cover(solver, need, integer):
    with strict_model() as model:
        names = pd.Index(["cheap", "dear"], name="kind")
        bought = model.add_variables(0, 10, coords=[names], name="bought", integer=integer)
        model.add_constraints(bought.sum() >= need, name="need")
        model.add_objective((bought * pd.Series([1.0, 2.0], names)).sum())
    return solve_model(model, solver), model


@either_solver
def test_values_duals_and_bounds_come_back(solver):
    outcome, model = cover(solver, 12.5, integer=False)
    assert (outcome.objective, float(model.constraints["need"].dual)) == (15, 2)
    outcome, model = cover(solver, 12.5, integer=True)
    assert list(model.variables["bought"].solution) == [10, 3]
    assert 15 <= outcome.bound <= outcome.objective == 16
    assert cover(solver, 21, integer=False)[0].status == "infeasible"


def test_a_time_limit_without_a_solution_is_not_a_solution():
    weights = np.random.default_rng(0).integers(100, size=(6, 60)).astype(float)
    half, zeros = weights.sum(axis=1) // 2, np.zeros(60)
    program = Program(zeros, zeros, zeros + 1, zeros == 0, sparse.csr_array(weights), half, half)
    outcome = solve(program, HIGHS, Limits(seconds=0.01))
    assert (outcome.status, outcome.has_solution, outcome.gap) == ("empty", False, np.inf)
    with pytest.raises(SolverError, match="not a number"):
        replace(program, cost=zeros * np.nan)


def test_misaligned_labels_raise():
    with strict_model() as model:
        variable = model.add_variables(coords=[pd.Index(["a", "b"], name="zone")])
        with pytest.raises(ValueError, match="zone"):
            variable * pd.Series([1, 2], pd.Index(["b", "c"], name="zone"))


@pytest.mark.parametrize("seed", range(5))
def test_rows_turned_into_bounds_keep_the_optimum_and_its_duals(seed):
    random = np.random.default_rng(seed)
    single = np.diag(random.choice([-2.0, 1.0, 3.0], 8))
    rows = np.vstack([random.normal(size=(3, 8)), single, -single, single[:2]])
    most, cost = random.uniform(1, 2, len(rows)), random.normal(size=8)
    free = np.full(8, np.inf)
    program = Program(cost, -free, free, free < 0, sparse.csr_array(rows), most - np.inf, most)
    bounded = BoundedProgram(program, np.array([3]))
    outcome, reference = (
        solve(bounded.program, HIGHS),
        linprog(cost, rows, most, bounds=(None, None)),
    )
    assert list(bounded.kept_rows) == [0, 1, 2, 3]
    assert outcome.objective == pytest.approx(reference.fun)
    assert bounded.original_duals(outcome.duals) == pytest.approx(reference.ineqlin.marginals)


@pytest.mark.parametrize("seed", range(5))
def test_sifting_reaches_the_whole_optimum_from_an_infeasible_start(seed):
    cost = np.random.default_rng(seed).uniform(size=(30, 30)).ravel()
    ones, each = np.ones((1, 30)), sparse.eye_array(30)
    matrix = sparse.vstack([sparse.kron(each, ones), sparse.kron(ones, each)], format="csr")
    program = Program(cost, 0 * cost, 0 * cost + 1, cost < 0, matrix, np.ones(60), np.ones(60))
    columns = np.arange(900)
    sifted = SiftedProgram(
        program, columns, columns // 30, columns * 0 - 1, columns % 30 == 0, HIGHS
    )
    optimum = linprog(cost, A_eq=matrix, b_eq=np.ones(60)).fun
    assert sifted.solve(Limits(absolute_gap=5)).bound <= optimum + 1e-9
    assert sifted.solve(Limits()).bound == pytest.approx(optimum)
