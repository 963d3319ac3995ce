"""Any further solver that linopy knows. Few of them give linopy a bound."""

import tempfile
from pathlib import Path
from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from cosim.solver.models import strict_model
from cosim.solver.options import has_time_limit
from cosim.solver.outcome import Ending, Reply
from cosim.solver.program import Floats, Indices, Program

_ENDINGS: dict[str, Ending] = {
    "optimal": "optimal",
    "user_interrupt": "interrupted",
    **dict.fromkeys(("infeasible", "infeasible_or_unbounded"), "infeasible"),
    **dict.fromkeys(("time_limit", "iteration_limit", "terminated_by_limit"), "limit"),
    # Nothing is taken on trust after a limit, so this also suits CBC's, which are all "unknown".
    **dict.fromkeys(("suboptimal", "unknown"), "limit"),
}


def run_through_linopy(solver: str, program: Program, options: dict[str, Any]) -> Reply:
    """Solve a program whose rows have one side. After a limit, the values may be no solution."""
    with strict_model(sparse_rows=False) as model, tempfile.TemporaryDirectory() as scratch:
        order, row_groups = _rebuild(program, model)
        log = Path(scratch) / "solver.log"
        _, condition = model.solve(solver, log_fn=log, progress=False, **options)
    assert model.solver is not None
    report, status = model.solver.report, model.solver.status
    said = str(status.legacy_status if status else "").strip() or condition
    is_infeasible = said.startswith("Integer infeasible")  # CBC's words, which linopy misses
    reply = Reply("infeasible" if is_infeasible else _ENDINGS.get(condition, "failed"), said)
    if reply.ending == "infeasible" and has_time_limit(solver, options):
        reply.ending = "limit"  # for some solvers, linopy has one word for both
    if report is not None and report.dual_bound is not None:
        reply.bound = float(report.dual_bound) + program.offset
    variables = [variable for _, variable in model.variables.items()]
    if model.status == "ok" and all("solution" in variable.data for variable in variables):
        reply.values = np.empty(len(order))
        reply.values[order] = np.concatenate([variable.solution.values for variable in variables])
    if reply.ending == "optimal" and not program.integer.any():
        reply.duals = np.zeros(len(program.row_lower))
        for name, rows in row_groups.items():
            reply.duals[rows] = model.constraints[name].dual.values
    return reply


def _rebuild(program: Program, model: linopy.Model) -> tuple[Indices, dict[str, Indices]]:
    """Write a program into `model`; give the columns in label order, and each constraint's rows."""
    order = np.argsort(program.integer, kind="stable")
    labels = np.argsort(order)
    for name, is_integer in (("continuous", False), ("integer", True)):
        columns = np.flatnonzero(program.integer == is_integer)
        if len(columns):
            index = pd.Index(columns, name=f"{name}_column")
            lower = pd.Series(program.lower[columns], index)
            upper = pd.Series(program.upper[columns], index)
            model.add_variables(lower, upper, name=name, integer=is_integer)

    def expression(coefficients: Floats, columns: Indices, dims: list[str]) -> Any:
        terms = {"coeffs": (dims, coefficients), "vars": (dims, labels[columns])}
        return linopy.LinearExpression(xr.Dataset(terms), model)

    matrix = program.matrix
    lengths = np.diff(matrix.indptr)
    signs, sides = program.signs_and_sides()
    row_groups: dict[str, Indices] = {}
    for sign, written in (("=", "="), (">", ">="), ("<", "<=")):
        # linopy pads the rows of a constraint to one length, so group them by length.
        for length in np.unique(lengths[signs == sign]):
            rows = np.flatnonzero((signs == sign) & (lengths == length))
            entries = matrix.indptr[rows][:, None] + np.arange(length)
            name = f"rows{len(row_groups)}"
            left = expression(matrix.data[entries], matrix.indices[entries], [name, "_term"])
            model.add_constraints(left, written, xr.DataArray(sides[rows], dims=name), name=name)
            row_groups[name] = rows
    model.add_objective(expression(program.cost, np.arange(len(order)), ["_term"]))
    return order, row_groups
