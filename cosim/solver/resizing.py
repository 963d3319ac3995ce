"""A linear program some of whose limits follow from sizes that are chosen too.

With the sizes held, such limits are bounds, and the program solves quickly. The program with the
sizes free goes on from that basis. A size is in thousands of rows, so every pivot is slow while one
is basic; each size is therefore let out in a box, which grows only while it presses on a side.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from cosim.scenario.settings import Solver
from cosim.solver.basis import AT_LOWER, AT_UPPER, BASIC
from cosim.solver.bounds import BoundedProgram
from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Basis, Floats, Indices, Program
from cosim.solver.session import Session, basis_of, open_session, resume_session

USUAL_MW = 100.0  # the scale of a change in what a market builds
LEAST_MW = 0.01  # with no size at all, the duals say nothing of what one would earn
_FIRST_STEP = 0.02  # of a size's scale
_STEP_GROWTH = 1.6
_FEW_PIVOTS, _QUICK_GROWTH = 10, 8.0  # a solve with so few spends its time on setting up
_AT_A_SIDE = 1e-9


@dataclass(frozen=True, eq=False)
class HeldSizes:
    """Columns of a program that are each in a row for every hour, and values near their best."""

    columns: Indices
    values: Floats

    def freed(self, program: Program, basis: Basis, solver: Solver) -> tuple[Session, Outcome]:
        """The optimum of `program`, from a basis in which the sizes are held at the values."""
        session = resume_session(program, solver, basis)
        lower, upper = program.lower[self.columns], program.upper[self.columns]
        # Emptying what is not worth building takes many pivots, quick only while the rest is held.
        values = np.where(self.values <= lower + 2 * LEAST_MW, lower, self.values)
        session.set_bounds(self.columns, values, values)
        session.solve(Limits(), None)
        let_out(session, program, self.columns, values, np.full(len(values), USUAL_MW))
        session.set_bounds(self.columns, lower, upper)
        return session, session.solve(Limits(), None)


@dataclass(frozen=True, eq=False)
class Resizing:
    """In place of their upper bounds, `x[capped] <= caps @ size`, `rows[limited] <= limits @ size`.

    A column may be capped more than once.
    """

    sizes: Program
    """The sizes' own costs, bounds and rows."""
    start: Floats
    """The sizes at which the held program's bounds stand."""
    scale: Floats
    """A typical value of each of the first sizes, which are those in `caps` and `limits`."""
    capped: Indices
    caps: sparse.csr_array
    limited: Indices
    limits: sparse.csr_array

    def placed(self, columns: Indices, rows: Indices) -> "Resizing":
        """For a larger held program, in which this one's columns and rows have these places."""
        return replace(self, capped=columns[self.capped], limited=rows[self.limited])

    def sizes_in(self, values: Floats) -> Floats:
        return np.asarray(np.clip(values[-len(self.start) :], self.sizes.lower, self.sizes.upper))

    def solve(
        self,
        held: Program,
        basis: Basis | None,
        duals: Floats,
        solver: Solver,
        others: HeldSizes | None = None,
    ) -> tuple[Program, Session, Outcome]:
        """Go on from the held program's optimum, if it has one. The cost is that of the change.

        `others` are sizes that the program has already. They are let out last.
        """
        program = self._program(held)
        own_basis = basis and self._own_basis(solver)
        if basis is None or own_basis is None:
            cold = open_session(program, solver)
            return program, cold, cold.solve(Limits(), None)
        columns, rows = zip(self._lifted(held, basis, duals), own_basis, strict=True)
        basis = np.concatenate(columns), np.concatenate(rows)
        boxed, start = len(held.cost) + np.arange(len(self.scale)), self.start[: len(self.scale)]
        if others is None:
            # A wrong guess is dear here: with a size in the basis, factorising takes seconds.
            restless = np.arange(len(program.cost)) >= len(held.cost)
            restless[self.capped] = True
            session = resume_session(program, solver, basis, restless)
            return program, session, let_out(session, program, boxed, start, self.scale)
        smaller = BoundedProgram.holding(program, others.columns, others.values)
        session = resume_session(smaller.program, solver, smaller.own_basis(*basis))
        outcome = let_out(session, smaller.program, boxed, start, self.scale)
        if reached := basis_of(session, smaller.program, outcome):
            basis = smaller.original_basis(reached, outcome.duals)
        return program, *others.freed(program, basis, solver)

    def _program(self, held: Program) -> Program:
        """The sizes' columns come last. The caps' rows, and then the sizes' own, come last."""
        sizes, (rows, columns) = self.sizes, held.matrix.shape
        upper, row_upper = held.upper.copy(), held.row_upper.copy()
        # Bounds that can never bind spare the dual simplex method its first phase.
        out_of_reach = self.caps @ sizes.upper + 1
        upper[self.capped], row_upper[self.limited] = np.inf, 0.0
        np.minimum.at(upper, self.capped, out_of_reach)
        blocks = [
            [held.matrix, -_selector(self.limited, rows).T @ self.limits],
            [_selector(self.capped, columns), -self.caps],
            [None, sizes.matrix],
        ]
        return Program(
            cost=np.concatenate([held.cost, sizes.cost]),
            lower=np.concatenate([held.lower, sizes.lower]),
            upper=np.concatenate([upper, sizes.upper]),
            integer=np.concatenate([held.integer, sizes.integer]),
            matrix=sparse.block_array(blocks, format="csr"),
            row_lower=np.concatenate([held.row_lower, -out_of_reach, sizes.row_lower]),
            row_upper=np.concatenate([row_upper, np.zeros_like(out_of_reach), sizes.row_upper]),
            offset=held.offset - float(sizes.cost @ self.start),
        )

    def _own_basis(self, solver: Solver) -> Basis | None:
        """Of the sizes' own program, with the first sizes held."""
        lower, upper, first = self.sizes.lower.copy(), self.sizes.upper.copy(), len(self.scale)
        lower[:first] = upper[:first] = self.start[:first]
        held = replace(self.sizes, lower=lower, upper=upper)
        session = open_session(held, solver, presolve="off")
        return basis_of(session, held, session.solve(Limits(), None))

    def _lifted(self, held: Program, basis: Basis, duals: Floats) -> Basis:
        """A column that its bound held enters the basis, and its tightest cap holds it instead."""
        columns = basis[0].copy()
        rows = np.pad(basis[1], (0, len(self.capped)), constant_values=BASIC)
        tightest_first = np.argsort(self.caps @ self.start, kind="stable")
        capped, first = np.unique(self.capped[tightest_first], return_index=True)
        is_nonbasic = columns[capped] != BASIC
        is_fixed = held.lower[capped] == held.upper[capped]
        wants_more = held.reduced_cost(duals)[capped] < 0
        is_held = is_nonbasic & np.where(is_fixed, wants_more, columns[capped] == AT_UPPER)
        columns[capped[is_nonbasic]] = np.where(is_held[is_nonbasic], BASIC, AT_LOWER)
        rows[len(held.row_lower) + tightest_first[first[is_held]]] = AT_UPPER
        return columns, rows


def let_out(
    session: Session, program: Program, boxed: Indices, start: Floats, scale: Floats
) -> Outcome:
    """Solve with the columns `boxed` in a box around `start`, which grows until none presses."""
    limits = np.array([program.lower[boxed], program.upper[boxed]])
    steps = np.outer([-1, 1], _FIRST_STEP * scale)
    sides = start + steps
    while True:
        sides = np.clip(sides, *limits)
        session.set_bounds(boxed, *sides)
        outcome = session.solve(Limits(), None)
        presses = sides != limits
        if outcome.has_solution:
            presses &= np.abs(outcome.values[boxed] - sides) <= _AT_A_SIDE * scale
        if not presses.any():
            return outcome
        steps[presses] *= _STEP_GROWTH if outcome.iterations > _FEW_PIVOTS else _QUICK_GROWTH
        sides[presses] += steps[presses]


def _selector(positions: Indices, count: int) -> sparse.csr_array:
    entries = (np.arange(len(positions)), positions)
    return sparse.csr_array((np.ones(len(positions)), entries), shape=(len(positions), count))
