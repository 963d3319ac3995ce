"""The entry points: solve a program with the scenario's solver."""

from typing import Any, TypeAlias

import linopy

from cosim.errors import InputError
from cosim.scenario.settings import Solver
from cosim.solver.basis import basis_from
from cosim.solver.condensed_session import CondensedSession
from cosim.solver.highs import WARM, HighsSession
from cosim.solver.options import refuse_unsafe_options
from cosim.solver.others import ColdSession
from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Basis, Flags, Floats, Program

Session: TypeAlias = HighsSession | CondensedSession | ColdSession
DEFAULT_LIMITS = Limits()
_FEWEST_ROWS_TO_CONDENSE = 30_000  # a smaller program is solved sooner as it is


def check_solver(settings: Solver) -> None:
    """Raise unless the chosen solver is installed, and its options keep its proofs true."""
    if settings.name != "highs" and settings.name not in linopy.available_solvers:
        installed = ", ".join(linopy.available_solvers)
        raise InputError(f"solver.name: '{settings.name}' is not installed. Found: {installed}.")
    refuse_unsafe_options(settings)


def open_session(
    program: Program, settings: Solver, **highs_tuning: Any
) -> HighsSession | ColdSession:
    """Hand a program to the solver, to be solved and changed several times."""
    check_solver(settings)
    if settings.name == "highs":
        return HighsSession(program, settings, highs_tuning)
    return ColdSession(program, settings)


def is_long(program: Program) -> bool:
    """Whether pivots cost so much that it pays to prepare a solve with care."""
    return len(program.row_lower) >= _FEWEST_ROWS_TO_CONDENSE


def resume_session(
    program: Program, settings: Solver, basis: Basis | None, restless: Flags | None = None
) -> Session:
    """The same for a linear program that starts from a basis, if there is one.

    The `restless` columns are expected to move, however far they seem to be from the margin.
    """
    if basis is None:
        return open_session(program, settings)
    if settings.name == "highs" and is_long(program):
        check_solver(settings)
        return CondensedSession(program, settings, basis, restless)
    session = open_session(program, settings, **WARM)
    session.start_from_basis(*basis)
    return session


def basis_of(session: Session, program: Program, outcome: Outcome) -> Basis | None:
    """The place of each column and row in the basis that solved `program`, if there is one."""
    basic = session.basic_variables() if outcome.has_solution else None
    return None if basic is None else basis_from(basic, program, outcome.values)


def solve(
    program: Program,
    settings: Solver,
    limits: Limits = DEFAULT_LIMITS,
    start: Floats | None = None,
    **highs_tuning: Any,
) -> Outcome:
    """Solve once. `start` suggests a solution, with NaN for values to be worked out."""
    return open_session(program, settings, **highs_tuning).solve(limits, start)
