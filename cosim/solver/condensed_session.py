"""A long linear program that goes on from a basis, and that HiGHS sees in its condensed form.

Each solution is checked in the whole program. Where condensing has changed the optimum, less is
condensed and the solve goes on, so the answer is exact.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from cosim.errors import SolverError
from cosim.scenario.settings import Solver
from cosim.solver.basis import (
    AT_LOWER,
    BASIC,
    FactorisedBasis,
    SingularBasisError,
    Vertex,
    basis_from,
)
from cosim.solver.condensing import (
    LONG,
    NEAR_SHARE,
    NEAR_SHARE_IF_RESTLESS,
    Condensed,
    far_from_bounds,
    far_from_margin,
)
from cosim.solver.edited import EditedProgram
from cosim.solver.highs import EXACT_EDGE_WEIGHTS, UNSCALED, WARM, HighsSession
from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Basis, Flags, Floats, Indices, Program

_MANY_FAULTS = 100  # from here on, exact edge weights save more time than they take to set up
_MOST_WRONG_HOLDS = 3  # each costs a further solve
_FAR_FAULTS = 4000  # with more, the prices will move too far for columns to be held


class CondensedSession(EditedProgram):
    """The same interface as `HighsSession`, for a linear program and a basis to start from."""

    def __init__(
        self, program: Program, settings: Solver, basis: Basis, restless: Flags | None = None
    ) -> None:
        """The `restless` columns may move whatever their reduced cost, so they are never held.

        They move others too, so fewer of those are held.
        """
        super().__init__(program)
        self._settings, self._basis = settings, basis
        self._keeps_costs_exact = False
        self._may_hold = np.ones(len(program.cost), bool) if restless is None else ~restless
        self._near_share = NEAR_SHARE if restless is None else NEAR_SHARE_IF_RESTLESS
        self._wrong_holds = 0
        self._open: tuple[Condensed, HighsSession] | None = None
        """Stays in the solver for as long as only the bounds of its columns change."""

    def add_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        super().add_rows(matrix, lower, upper)
        columns, rows = self._basis
        self._basis = columns, np.pad(rows, (0, len(lower)), constant_values=BASIC)
        self._open = None

    def add_columns(self, new: Program) -> None:
        super().add_columns(new)
        columns, rows = self._basis
        self._basis = np.pad(columns, (0, len(new.cost)), constant_values=AT_LOWER), rows
        self._may_hold = np.pad(self._may_hold, (0, len(new.cost)), constant_values=True)
        self._open = None

    def set_row_bounds(self, lower: Floats, upper: Floats) -> None:
        super().set_row_bounds(lower, upper)
        self._open = None

    def set_costs(self, columns: Indices, costs: Floats) -> None:
        super().set_costs(columns, costs)
        self._open = None

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        super().set_bounds(columns, lower, upper)
        if self._open is None or not np.isin(columns, self._open[0].kept).all():
            self._open = None
            return
        part, session = self._open
        session.set_bounds(np.searchsorted(part.kept, columns), lower, upper)

    def keep_costs_exact(self) -> None:
        self._keeps_costs_exact, self._open = True, None

    def basic_variables(self) -> Indices:
        """For each place in the basis: a column, or -1 - row."""
        columns, rows = (np.flatnonzero(places == BASIC) for places in self._basis)
        return np.concatenate([columns, -1 - rows])

    def basic_change(self, right_side: Floats) -> Floats:
        """How the basic variables follow this change in the rows' bounds, up to their sign."""
        matrix = self._program.matrix
        factors, change = FactorisedBasis(matrix, self._basis), np.zeros(matrix.shape[1])
        change[factors.columns] = factors.solve(right_side)
        slack_change = (right_side - matrix @ change)[self._basis[1] == BASIC]
        return np.concatenate([change[factors.columns], slack_change])

    def solve(self, limits: Limits, start: Floats | None) -> Outcome:
        program, iterations = self._program, 0
        may_eliminate = np.ones(len(program.cost), dtype=bool)
        while True:
            if self._open is None and (optimum := self._start(may_eliminate)) is not None:
                cost = float(program.cost @ optimum.values) + program.offset
                return Outcome("optimal", cost, cost, optimum.values, optimum.duals, iterations)
            part, outcome, reached = self._solve_condensed(limits)
            iterations += outcome.iterations
            if reached is not None:
                self._basis = reached.basis
                is_wrong = reached.columns_at_fault(program) & (part.is_eliminated | part.is_held)
                if not is_wrong.any():
                    values, duals = reached.values, reached.duals
                    return replace(outcome, values=values, duals=duals, iterations=iterations)
                self._wrong_holds += bool(is_wrong[part.is_held].any())
                self._may_hold &= ~is_wrong & (self._wrong_holds < _MOST_WRONG_HOLDS)
                may_eliminate &= part.is_eliminated & ~is_wrong
            elif part.is_held.any():
                self._may_hold[:] = False
            elif part.is_eliminated.any():
                may_eliminate[:] = False
            else:
                return outcome
            self._open = None

    def _start(self, may_eliminate: Flags) -> Vertex | None:
        """The basis' vertex if it is optimal already. If not, the program is condensed near it."""
        program = self._program
        is_held = np.zeros(len(program.cost), dtype=bool)
        try:
            vertex = Vertex.of(program, self._basis)
        except SingularBasisError:  # HiGHS mends such a basis
            unknown = Vertex(self._basis, np.zeros(len(is_held)), np.zeros(len(self._basis[1])))
            self._open_at(Condensed(program, unknown, is_held, is_held), 0, is_sound=False)
            return None
        self._basis = vertex.basis
        faults = vertex.columns_at_fault(program), vertex.rows_at_fault(program)
        if not (fault_count := sum(map(np.count_nonzero, faults))):
            return vertex
        may_go = may_eliminate & far_from_bounds(program, vertex.values)
        # While a long column is basic, a second solve can take minutes, so none is risked.
        may_move = _is_long(program) & (program.lower < program.upper) & self._may_hold
        if fault_count < _FAR_FAULTS and self._may_hold.any() and not may_move.any():
            is_held = self._may_hold & far_from_margin(program, vertex, *faults, self._near_share)
        self._open_at(Condensed(program, vertex, may_go, is_held), fault_count, is_sound=True)
        return None

    def _solve_condensed(self, limits: Limits) -> tuple[Condensed, Outcome, Vertex | None]:
        """Also gives the solution as a vertex of the whole program, if there is one."""
        assert self._open is not None  # `_condense` has set it
        part, session = self._open
        try:
            outcome = session.solve(limits, None)
        except SolverError:
            if len(part.kept) == len(self._program.cost):
                raise
            outcome = Outcome("empty")  # without the eliminated bounds, it may be unbounded
        if not outcome.has_solution:
            return part, outcome, None
        basic, basis = session.basic_variables(), part.basis
        if basic is not None:
            lower, upper = self._program.lower[part.kept], self._program.upper[part.kept]
            solved = replace(part.program, lower=lower, upper=upper)
            basis = basis_from(basic, solved, outcome.values)
        return part, outcome, part.expanded(Vertex(basis, outcome.values, outcome.duals))

    def _open_at(self, part: Condensed, fault_count: int, *, is_sound: bool) -> None:
        has_long_column = _is_long(part.program)[part.basis[0] == BASIC].any()
        # While a long column is basic, setting up exact edge weights can take minutes.
        is_worth_it = fault_count > _MANY_FAULTS and not has_long_column
        tuning = EXACT_EDGE_WEIGHTS if is_worth_it else WARM
        if part.is_held.any():  # so few pivots are expected that scaling would take longer
            tuning = tuning | UNSCALED
        session = HighsSession(part.program, self._settings, tuning)
        session.start_from_basis(*part.basis, is_sound=is_sound)
        if self._keeps_costs_exact:
            session.keep_costs_exact()
        self._open = part, session


def _is_long(program: Program) -> Flags:
    """By column: whether it is in the rows of many hours, as a size is."""
    return np.bincount(program.matrix.indices, minlength=len(program.cost)) >= LONG
