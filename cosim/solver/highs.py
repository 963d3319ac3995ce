"""HiGHS, spoken to directly, so that a program stays in the solver between solves."""

import logging
import threading
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from cosim.errors import InputError, SolverError, name_some
from cosim.scenario.settings import Solver
from cosim.solver.outcome import CHECK_TOLERANCE, Limits, Outcome, without_solution
from cosim.solver.program import Floats, Indices, Program
from cosim.waiting import use_the_wait

logger = logging.getLogger(__name__)

WARM: dict[str, Any] = {"simplex_dual_edge_weight_strategy": 1}
"""For a start from a basis: exact edge weights take longer to set up than a short solve."""
UNSCALED: dict[str, Any] = {"simplex_scale_strategy": 0}
EXACT_EDGE_WEIGHTS: dict[str, Any] = {"simplex_dual_edge_weight_strategy": 2}
FINDING: dict[str, Any] = {"mip_heuristic_run_root_reduced_cost": False, "mip_pool_soft_limit": 50}
"""For a good solution with no proof: with few cuts, and without the slowest heuristic."""
PROVING: dict[str, Any] = {
    f"mip_heuristic_run_{name}": False
    for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}
"""For an integer program with a good start: without the heuristics that look for another."""

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kSolutionLimit, _Status.kIterationLimit)
_INFEASIBLE = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)
_NO_LIMIT = 2**31 - 1
_LOOK_UP_EVERY_S = 0.25
_FEW_ROWS = 1000  # a program with fewer is solved in a moment
_MANY_ROWS = 30_000  # a linear one with so many takes long enough for a small job meanwhile
_SET_BY_COSIM = {
    "mip_rel_gap",
    "mip_abs_gap",
    "mip_max_nodes",
    "mip_max_improving_sols",
    "time_limit",
}


class _Search:
    """Follows a search for integers, and ends it once nobody waits for its answer."""

    def __init__(self) -> None:
        self.bounds: tuple[float, float] | None = None
        self.is_cancelled = False

    def __call__(self, event: Any) -> None:
        self.bounds = (event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
        if self.is_cancelled:
            event.interrupt()


class HighsSession:
    """One program in one HiGHS instance. A changed linear program restarts from its last basis."""

    def __init__(self, program: Program, settings: Solver, tuning: dict[str, Any]) -> None:
        self._highs: Any = highspy.Highs()  # its type stubs lack some methods
        self._is_integer = bool(program.integer.any())
        self._has_user_options = bool(settings.options)
        self._search = _Search()
        if self._is_integer:
            self._highs.cbMipInterrupt.subscribe(self._search)
        if taken := _SET_BY_COSIM & settings.options.keys():
            raise InputError(
                f"solver.options: cosim sets {name_some(sorted(taken))} for each solve. "
                "Use coupling.gap, solver.gap or solver.time_limit_s."
            )
        threads = {"threads": settings.threads} if settings.threads else {}
        for key, value in {"output_flag": False, **threads, **tuning, **settings.options}.items():
            if self._highs.setOptionValue(key, value) == highspy.HighsStatus.kError:
                raise InputError(f"solver.options: HiGHS does not accept {key}={value!r}.")
        chosen = {"solver": "choose", "presolve": "choose", **tuning, **settings.options}
        self._method, self._presolve = chosen["solver"], chosen["presolve"]
        matrix = program.matrix
        status = self._highs.passModel(
            matrix.shape[1],
            matrix.shape[0],
            matrix.nnz,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            program.offset,
            program.cost,
            program.lower,
            program.upper,
            program.row_lower,
            program.row_upper,
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
            program.integer.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the model; an input may be far out of scale.")

    def add_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        starts, columns = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
        self._highs.addRows(len(lower), lower, upper, matrix.nnz, starts, columns, matrix.data)

    def add_columns(self, new: Program) -> None:
        """Add the continuous columns of a program that has the same rows."""
        matrix = new.matrix.tocsc()
        starts, rows = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
        self._highs.addCols(
            len(new.cost), new.cost, new.lower, new.upper, matrix.nnz, starts, rows, matrix.data
        )

    def set_row_bounds(self, lower: Floats, upper: Floats) -> None:
        """Change the bounds of the first rows."""
        self._highs.changeRowsBounds(
            len(lower), np.arange(len(lower), dtype=np.int32), lower, upper
        )

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def set_costs(self, columns: Indices, costs: Floats) -> None:
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), costs)

    def keep_costs_exact(self) -> None:
        """For a basis that is optimal or nearly so, from which perturbed costs would lead away."""
        self._highs.setOptionValue("dual_simplex_cost_perturbation_multiplier", 0.0)

    def basic_variables(self) -> Indices | None:
        """After a solve, for each place in the basis: a column, or -1 - row."""
        status, basic = self._highs.getBasicVariables()
        return None if status == highspy.HighsStatus.kError else basic.astype(np.intp)

    def basic_change(self, right_side: Floats) -> Floats:
        """How the basic variables follow this change in the rows' bounds, up to their sign."""
        return np.asarray(self._highs.getBasisSolve(right_side)[1], dtype=float)

    def start_from_basis(self, columns: Indices, rows: Indices, *, is_sound: bool = False) -> None:
        """A basis `is_sound` if it is known not to be singular."""
        statuses = np.array([highspy.HighsBasisStatus(value) for value in range(5)], dtype=object)
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = statuses[columns].tolist(), statuses[rows].tolist()
        basis.alien = not is_sound  # HiGHS would factorise it an extra time, to mend it
        self._highs.setBasis(basis)
        self._presolve = "off"  # HiGHS skips it when it has a basis

    def solve(self, limits: Limits, start: Floats | None) -> Outcome:
        highs = self._highs
        highs.setOptionValue("mip_rel_gap", limits.gap)
        highs.setOptionValue("mip_abs_gap", max(limits.absolute_gap, 1e-9))
        highs.setOptionValue("mip_max_nodes", limits.nodes or _NO_LIMIT)
        highs.setOptionValue("mip_max_improving_sols", 1 if limits.first_solution else _NO_LIMIT)
        highs.setOptionValue("solver", "ipm" if limits.interior_point else self._method)
        started_s = highs.getRunTime()  # HiGHS' clock runs on over the solves of an instance
        seconds = np.inf if limits.seconds is None else max(limits.seconds, 1e-3)
        highs.setOptionValue("time_limit", seconds + (0 if self._is_integer else started_s))
        if start is not None:
            known = np.flatnonzero(~np.isnan(start))
            highs.setSolution(len(known), known.astype(np.int32), start[known])
        self._run(limits)
        if highs.getModelStatus() in (_Status.kUnknown, _Status.kNotset, _Status.kSolveError):
            # A stale basis, or threads set up for another count, fails where a new start does not.
            highs.clearSolver()
            highspy.Highs.resetGlobalScheduler(True)
            self._run(limits)
        if highs.getModelStatus() in _INFEASIBLE and self._presolve != "off":
            # Presolve can misjudge a tight model, and infeasibility is taken as proof.
            highs.setOptionValue("presolve", "off")
            highs.clearSolver()
            self._run(limits)
            highs.setOptionValue("presolve", self._presolve)
        outcome = self._outcome(limits)
        logger.debug(
            "HiGHS: %d rows, %d columns, %s, objective %.9g, bound %.9g, %d iterations, %.2f s",
            *(highs.getNumRow(), highs.getNumCol(), outcome.status, outcome.objective),
            *(outcome.bound, highs.getInfo().simplex_iteration_count),
            highs.getRunTime() - started_s,
        )
        return outcome

    def _run(self, limits: Limits) -> None:
        """Solve in a thread, since Python handles Ctrl-C only while its main thread is free."""
        rows = self._highs.getNumRow()
        is_quick = not self._is_integer and rows < _FEW_ROWS
        is_long = rows >= (_FEW_ROWS if self._is_integer else _MANY_ROWS)
        if is_quick or threading.current_thread() is not threading.main_thread():
            self._highs.run()
            return
        worker = threading.Thread(target=self._highs.run, daemon=True)
        worker.start()
        try:
            if is_long:
                use_the_wait(worker.is_alive)
            worker.join(_LOOK_UP_EVERY_S)
            while worker.is_alive():
                if limits.on_bounds is not None and self._search.bounds is not None:
                    limits.on_bounds(*self._search.bounds)
                worker.join(_LOOK_UP_EVERY_S)
        except BaseException:
            self._search.is_cancelled = True
            raise

    def _outcome(self, limits: Limits) -> Outcome:
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        if status in _INFEASIBLE:
            return Outcome("infeasible", bound=np.inf)
        said = self._highs.modelStatusToString(status)
        if status != _Status.kOptimal and status not in _STOPPED:
            raise SolverError(f"HiGHS ended with '{said}'.")
        is_optimal = status == _Status.kOptimal
        if self._is_integer:
            bound = info.mip_dual_bound
            if info.primal_solution_status != highspy.kSolutionStatusFeasible:
                return without_solution("HiGHS", said, limits, bound)
        elif is_optimal:
            bound = info.objective_function_value
            if self._has_user_options:
                bound -= _unproved(info)
        else:
            return without_solution("HiGHS", said, limits)
        solution = self._highs.getSolution()
        return Outcome(
            "optimal" if is_optimal else "stopped",
            info.objective_function_value,
            bound,
            np.array(solution.col_value),
            np.empty(0) if self._is_integer else np.array(solution.row_dual),
            info.simplex_iteration_count,
        )


def _unproved(info: Any) -> float:
    """How much of a linear optimum its duals leave open. HiGHS accepts what its options allow."""
    share = info.primal_dual_objective_error
    errors = (share, info.max_relative_primal_infeasibility, info.max_dual_infeasibility)
    if not max(errors) <= CHECK_TOLERANCE:
        raise SolverError(
            "HiGHS's solution is too inexact to give prices or a bound. Tighten the tolerances in "
            "solver.options, or leave them out."
        )
    # HiGHS gives the difference as a share of 1 + |primal| + |dual|.
    return float(share * (1 + 2 * abs(info.objective_function_value)))
