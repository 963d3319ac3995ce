"""The entry points: solve a program with the scenario's solver."""

from typing import Any, TypeAlias

import linopy
import numpy as np

from cosim.errors import InputError
from cosim.scenario.settings import Solver
from cosim.solver.highs import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, HighsSession
from cosim.solver.options import refuse_unsafe_options
from cosim.solver.others import ColdSession
from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Floats, Indices, Program

Session: TypeAlias = HighsSession | ColdSession
DEFAULT_LIMITS = Limits()


def check_solver(settings: Solver) -> None:
    """Raise unless the chosen solver is installed, and its options keep its proofs true."""
    if settings.name != "highs" and settings.name not in linopy.available_solvers:
        installed = ", ".join(linopy.available_solvers)
        raise InputError(f"solver.name: '{settings.name}' is not installed. Found: {installed}.")
    refuse_unsafe_options(settings)


def open_session(program: Program, settings: Solver, **highs_tuning: Any) -> Session:
    """Hand a program to the solver, to be solved and changed several times."""
    check_solver(settings)
    if settings.name == "highs":
        return HighsSession(program, settings, highs_tuning)
    return ColdSession(program, settings)


def basis_of(
    session: Session, program: Program, outcome: Outcome
) -> tuple[Indices, Indices] | None:
    """The place of each column and row in the basis that solved `program`, if there is one."""
    basic = session.basic_variables() if outcome.has_solution else None
    if basic is None:
        return None
    columns = _nearer_bound(outcome.values, program.lower, program.upper)
    rows = _nearer_bound(program.matrix @ outcome.values, program.row_lower, program.row_upper)
    columns[basic[basic >= 0]], rows[-1 - basic[basic < 0]] = BASIC, BASIC
    return columns, rows


def _nearer_bound(values: Floats, lower: Floats, upper: Floats) -> Indices:
    places = np.where(upper - values < values - lower, AT_UPPER, AT_LOWER)
    places[lower == upper] = AT_LOWER
    places[np.isinf(lower) & np.isinf(upper)] = AT_ZERO
    return places


def solve(
    program: Program,
    settings: Solver,
    limits: Limits = DEFAULT_LIMITS,
    start: Floats | None = None,
    **highs_tuning: Any,
) -> Outcome:
    """Solve once. `start` suggests a solution, with NaN for values to be worked out."""
    return open_session(program, settings, **highs_tuning).solve(limits, start)
