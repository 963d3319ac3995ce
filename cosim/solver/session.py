"""The entry points: solve a program or a linopy model with the scenario's solver."""

from typing import Any, TypeAlias

import linopy

from cosim.errors import InputError
from cosim.scenario.settings import Solver
from cosim.solver.highs import HighsSession
from cosim.solver.others import LinopySession
from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Floats, ModelProgram, Program

Session: TypeAlias = HighsSession | LinopySession
DEFAULT_LIMITS = Limits()


def check_solver(settings: Solver) -> None:
    """Raise unless the chosen solver is installed."""
    if settings.name != "highs" and settings.name not in linopy.available_solvers:
        installed = ", ".join(linopy.available_solvers)
        raise InputError(f"solver.name: '{settings.name}' is not installed. Found: {installed}.")


def open_session(program: Program, settings: Solver, **highs_tuning: Any) -> Session:
    """Hand a program to the solver, to be solved and changed several times."""
    check_solver(settings)
    if settings.name == "highs":
        return HighsSession(program, settings, highs_tuning)
    return LinopySession(program, settings)


def solve(
    program: Program,
    settings: Solver,
    limits: Limits = DEFAULT_LIMITS,
    start: Floats | None = None,
    **highs_tuning: Any,
) -> Outcome:
    """Solve once. `start` suggests a solution, with NaN for values to be worked out."""
    return open_session(program, settings, **highs_tuning).solve(limits, start)


def solve_model(
    model: linopy.Model, settings: Solver, limits: Limits = DEFAULT_LIMITS, **highs_tuning: Any
) -> Outcome:
    """Solve a linopy model, and write the solution into it if there is one."""
    translated = ModelProgram(model)
    outcome = solve(translated.program, settings, limits, **highs_tuning)
    if outcome.has_solution:
        translated.assign(outcome.values, outcome.duals)
    return outcome
