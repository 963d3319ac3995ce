"""What a solve asks for and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from cosim.errors import SolverError
from cosim.solver.program import Floats

CHECK_TOLERANCE = 1e-5
"""How far a solver's answer may miss a constraint or its own proof, as a share, and be used."""
Ending: TypeAlias = Literal["optimal", "limit", "infeasible", "interrupted", "failed"]


@dataclass(frozen=True)
class Limits:
    """How to solve, and when to stop short of the optimum."""

    gap: float = 1e-4
    absolute_gap: float = 0.0
    seconds: float | None = None
    nodes: int | None = None
    """Unlike seconds, a node limit gives the same answer on every machine."""
    first_solution: bool = False
    interior_point: bool = False
    """Use that method for this solve of a linear program. HiGHS only."""
    on_bounds: Callable[[float, float], None] | None = None
    """Hears the best cost and the bound while a long search for integers goes on. HiGHS only."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """`stopped` has a solution but no proof of the gap asked for; `empty` has no solution."""

    status: Literal["optimal", "stopped", "empty", "infeasible"]
    objective: float = np.inf
    bound: float = -np.inf
    """No solution costs less than this."""
    values: Floats = field(default_factory=lambda: np.empty(0))
    duals: Floats = field(default_factory=lambda: np.empty(0))
    """One for each row of a linear program that was solved to optimality; otherwise empty."""
    iterations: int = 0
    """Of the simplex method, where the solver tells."""

    @property
    def has_solution(self) -> bool:
        return self.status in ("optimal", "stopped")

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)


@dataclass(eq=False)
class Reply:
    """What a solver says, before it is checked."""

    ending: Ending
    said: str
    """The solver's own name for the ending."""
    bound: float = -np.inf
    values: Floats = field(default_factory=lambda: np.empty(0))
    duals: Floats = field(default_factory=lambda: np.empty(0))


def without_solution(solver: str, said: str, limits: Limits, bound: float = -np.inf) -> Outcome:
    """A caller that set no limit would take `empty` for proof that there is no solution."""
    if limits.seconds is None and limits.nodes is None:
        raise SolverError(f"{solver} stopped without a solution ('{said}'). Check solver.options.")
    return Outcome("empty", bound=bound)


def relative_gap(cost: float, bound: float) -> float:
    """How much of `cost` a better solution could save at most."""
    if not np.isfinite(cost):
        return np.inf
    return max(cost - bound, 0.0) / max(abs(cost), 1e-9)
