"""Any other solver that linopy knows. Each solve starts cold."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from cosim.errors import SolverError
from cosim.scenario.settings import Solver
from cosim.solver.bounds import BoundedProgram
from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Floats, Indices, Program, strict_model

# Each solver's names for the relative gap, the time limit and the threads.
_OPTION_NAMES = {
    "cbc": ("ratioGap", "sec", "threads"),
    "copt": ("RelGap", "TimeLimit", "Threads"),
    "cplex": ("mip.tolerances.mipgap", "timelimit", "threads"),
    "glpk": ("mipgap", "tmlim", None),
    "gurobi": ("MIPGap", "TimeLimit", "Threads"),
    "mosek": ("MSK_DPAR_MIO_TOL_REL_GAP", "MSK_DPAR_OPTIMIZER_MAX_TIME", "MSK_IPAR_NUM_THREADS"),
    "scip": ("limits/gap", "limits/time", None),
    "xpress": ("miprelstop", "timelimit", "threads"),
}
_STOPPED = ("time_limit", "terminated_by_limit", "suboptimal")
_ROUNDING = 1e-7
_DEFAULT_GAP = 1e-4  # what solvers prove when they are not told


class LinopySession:
    """The same interface as `HighsSession`, without its warm starts."""

    def __init__(self, program: Program, settings: Solver) -> None:
        self._program = program
        self._settings = settings

    def add_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        self._program = self._program.with_rows(matrix, lower, upper)

    def add_columns(self, new: Program) -> None:
        old = self._program
        names = ("cost", "lower", "upper", "integer")
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(old, name), getattr(new, name)]) for name in names
        }
        matrix = sparse.hstack([old.matrix, new.matrix], format="csr")
        self._program = replace(old, matrix=matrix, **joined)

    def set_row_bounds(self, lower: Floats, upper: Floats) -> None:
        self._program = replace(
            self._program,
            row_lower=np.concatenate([lower, self._program.row_lower[len(lower) :]]),
            row_upper=np.concatenate([upper, self._program.row_upper[len(upper) :]]),
        )

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        new_lower, new_upper = self._program.lower.copy(), self._program.upper.copy()
        new_lower[columns], new_upper[columns] = lower, upper
        self._program = replace(self._program, lower=new_lower, upper=new_upper)

    def set_costs(self, columns: Indices, costs: Floats) -> None:
        cost = self._program.cost.copy()
        cost[columns] = costs
        self._program = replace(self._program, cost=cost)

    def keep_costs_exact(self) -> None:
        """This matters only to a warm start."""

    def basic_variables(self) -> Indices | None:
        return None

    def basic_change(self, right_side: Floats) -> Floats:
        raise NotImplementedError("These solvers give no basis.")

    def start_from_basis(self, columns: Indices, rows: Indices) -> None:
        """A basis is only a hint, and these solvers start cold."""

    def solve(self, limits: Limits, start: Floats | None) -> Outcome:
        if self._program.integer.any():
            return self._solve(self._program, limits)
        # SCIP turns a row with one variable into a bound, and then gives it no dual.
        bounded = BoundedProgram(self._program, protected_rows=np.empty(0, dtype=np.intp))
        program = bounded.program
        if (program.lower > program.upper + _ROUNDING).any():
            return Outcome("infeasible", bound=np.inf)
        if not program.matrix.nnz:  # linopy needs a row
            return self._solve(self._program, limits)
        outcome = self._solve(
            replace(program, upper=np.maximum(program.lower, program.upper)), limits
        )
        if not outcome.has_solution:
            return outcome
        return replace(outcome, duals=bounded.original_duals(outcome.duals))

    def _solve(self, program: Program, limits: Limits) -> Outcome:
        with strict_model(sparse_rows=False) as model, tempfile.TemporaryDirectory() as scratch:
            order, row_groups = _rebuild(program, model)
            _, condition = model.solve(
                self._settings.name,
                log_fn=Path(scratch) / "solver.log",
                progress=False,
                **self._options(limits),
            )
        if condition == "user_interrupt":  # the solver has taken the Ctrl-C for itself
            raise KeyboardInterrupt
        if condition in ("infeasible", "infeasible_or_unbounded"):
            return Outcome("infeasible", bound=np.inf)
        may_stop = limits.seconds is not None or program.integer.any()
        if condition != "optimal" and not (may_stop and condition in _STOPPED):
            raise SolverError(f"{self._settings.name} ended with '{condition}'.")
        values = np.full(len(order), np.nan)
        if model.status == "ok" and all("solution" in v.data for _, v in model.variables.items()):
            values[order] = np.concatenate([v.solution.values for _, v in model.variables.items()])
        # linopy calls a time limit "ok" even when there is no solution.
        if not _is_feasible(program, values):
            if condition == "optimal":
                raise SolverError(f"{self._settings.name} returned an infeasible solution.")
            return Outcome("empty")
        objective = float(program.cost @ values) + program.offset
        status: Any = "optimal" if condition == "optimal" else "stopped"
        if program.integer.any():
            return Outcome(status, objective, self._bound(model, objective, limits), values)
        if condition != "optimal":
            return Outcome("empty")
        duals = np.zeros(len(program.row_lower))
        for name, rows in row_groups.items():
            duals[rows] += model.constraints[name].dual.values
        self._check_duals(program, duals, objective)
        return Outcome(status, objective, objective, values, duals)

    def _options(self, limits: Limits) -> dict[str, Any]:
        seconds = None if limits.seconds is None else max(int(limits.seconds), 1)
        wanted = (limits.gap, seconds, self._settings.threads)
        names = _OPTION_NAMES.get(self._settings.name, (None, None, None))
        options = {name: value for name, value in zip(names, wanted, strict=True) if name and value}
        if self._settings.name == "scip":
            options["display/verblevel"] = 0
            if not self._program.integer.any():  # SCIP's duals are wrong after any reduction
                options |= {
                    "presolving/maxrounds": 0,
                    "propagating/maxrounds": 0,
                    "propagating/maxroundsroot": 0,
                }
        return {**options, **self._settings.options}

    def _bound(self, model: linopy.Model, objective: float, limits: Limits) -> float:
        report = model.solver.report if model.solver else None
        if report is not None and report.dual_bound is not None:
            return float(report.dual_bound) + self._program.offset
        if model.termination_condition != "optimal":
            return -np.inf
        gap = limits.gap if self._settings.name in _OPTION_NAMES else _DEFAULT_GAP
        return objective - gap * abs(objective - self._program.offset)

    def _check_duals(self, program: Program, duals: Floats, objective: float) -> None:
        """Duals become prices, so make sure that they prove the optimum."""
        reduced = program.reduced_cost(duals)
        proved = program.offset
        for slope, lower, upper in (
            (duals, program.row_lower, program.row_upper),
            (reduced, program.lower, program.upper),
        ):
            limit = np.where(slope > 0, lower, upper)
            counts = np.isfinite(limit) | (np.abs(slope) > 1e-5)
            proved += float(slope[counts] @ limit[counts])
        if not abs(proved - objective) <= 1e-5 * max(abs(objective), 1.0):
            raise SolverError(
                f"The duals that {self._settings.name} returned do not prove its optimum, so they "
                "cannot be used as prices. Choose another solver.name."
            )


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
    is_equation = program.row_lower == program.row_upper
    row_groups: dict[str, Indices] = {}
    for sign, side, applies in (
        ("=", program.row_lower, is_equation),
        (">=", program.row_lower, ~is_equation & np.isfinite(program.row_lower)),
        ("<=", program.row_upper, ~is_equation & np.isfinite(program.row_upper)),
    ):
        # linopy pads the rows of a constraint to one length, so group them by length.
        for length in np.unique(lengths[applies & (lengths > 0)]):
            rows = np.flatnonzero(applies & (lengths == length))
            entries = matrix.indptr[rows][:, None] + np.arange(length)
            name = f"rows{len(row_groups)}"
            left = expression(matrix.data[entries], matrix.indices[entries], [name, "_term"])
            model.add_constraints(left, sign, xr.DataArray(side[rows], dims=name), name=name)
            row_groups[name] = rows
    model.add_objective(expression(program.cost, np.arange(len(order)), ["_term"]))
    return order, row_groups


def _is_feasible(program: Program, values: Floats) -> bool:
    activity = program.matrix @ values
    slack = 1e-5 * (1 + abs(program.matrix) @ np.abs(values))
    return bool(
        np.isfinite(values).all()
        and (activity >= program.row_lower - slack).all()
        and (activity <= program.row_upper + slack).all()
    )
