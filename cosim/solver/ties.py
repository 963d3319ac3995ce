"""One solution out of the many optima of a linear program, whatever the order of its rows.

The simplex method gives all of a tie to one column. Among the optima, the one with the least
`sum((x - lower)² / (upper - lower))` instead uses tied columns in proportion to their ranges, as
far as the rows allow. That is a quadratic program, which PIQP solves by interior point.
"""

from dataclasses import replace

import numpy as np
import piqp
from scipy import sparse

from cosim.solver.basis import AT_LOWER, BASIC, Vertex
from cosim.solver.condensing import Condensed, far_from_bounds
from cosim.solver.parts import independent_columns
from cosim.solver.program import DUAL_TOLERANCE, Flags, Floats, Indices, Program

_MOST_PEELS = 30  # later passes remove next to nothing
_BATCH_COLUMNS = 20_000  # PIQP does not answer Ctrl-C, so each solve is kept short
_ROUNDING = 1e-7
_SLIVER = 1e-3  # room this narrow comes from rounding, and stalls an interior-point method
_MOST_IMBALANCE = 1e-5
_MOST_ITERATIONS = 80
_NEAR_ENOUGH = 1e-6


def share_pro_rata(
    program: Program, values: Floats, duals: Floats, shares: Flags
) -> tuple[Floats, bool]:
    """The optimum in which the columns `shares` take ties pro rata. The others follow.

    `values` and `duals` are any optimum. The optima are the solutions that differ from it only in
    columns with no reduced cost, and in rows with no dual. Also says whether every tie was shared;
    one that the solver fails on stays as it was.
    """
    span = program.upper - program.lower
    weight = np.divide(1, span, out=np.zeros_like(span), where=shares & (span > 0))
    used = np.where(weight > 0, values - program.lower, 0.0)
    is_tied = (np.abs(program.reduced_cost(duals)) <= DUAL_TOLERANCE) & (span > _ROUNDING)
    moves = _moves(program, values, duals, weight * used)
    slacks = len(moves.cost) - len(values)
    weight, is_tied = np.pad(weight, (0, slacks)), np.pad(is_tied, (0, slacks), constant_values=1)
    is_tied &= moves.lower < moves.upper

    move, is_complete = np.zeros(len(moves.cost)), True
    movable = _movable(moves.matrix, np.flatnonzero(is_tied))
    for batch in independent_columns(moves.matrix[:, movable], _BATCH_COLUMNS):
        columns = movable[batch]
        if weight[columns].any():
            found = _best_move(moves.with_only_columns(columns), weight[columns])
            move[columns] = 0 if found is None else found
            is_complete &= found is not None
    shared = values + move[: len(values)]
    for bound in (program.lower, program.upper):
        shared = np.where(np.abs(shared - bound) < _ROUNDING, bound, shared)
    return shared, is_complete


def _moves(program: Program, values: Floats, duals: Floats, slope: Floats) -> Program:
    """Changes from `values`, as equations with a slack column for each row that may move."""
    activity = program.matrix @ values
    loose = np.flatnonzero(
        (program.row_lower < program.row_upper) & (np.abs(duals) <= DUAL_TOLERANCE)
    )
    slack = -sparse.eye_array(len(duals), format="csc")[:, loose]
    lower = np.concatenate([program.lower - values, (program.row_lower - activity)[loose]])
    upper = np.concatenate([program.upper - values, (program.row_upper - activity)[loose]])
    moves = replace(program, cost=slope).with_columns(slack, np.zeros(len(loose)))
    sliver = _SLIVER * np.clip(upper - lower, 0, 1)
    return replace(moves, lower=lower * (lower < -sliver), upper=upper * (upper > sliver))


def _movable(matrix: sparse.csr_array, columns: Indices) -> Indices:
    """Leaves out columns that are alone in an equation, since they cannot move."""
    part = matrix[:, columns]
    part = part[np.diff(part.indptr) > 0]
    for _ in range(_MOST_PEELS):
        alone = part.indices[part.indptr[:-1][np.diff(part.indptr) == 1]]
        if not len(alone):
            break
        kept = np.delete(np.arange(len(columns)), alone)
        columns, part = columns[kept], part[:, kept]
    return columns


def _best_move(moves: Program, weight: Floats) -> Floats | None:
    """Most columns are a reservoir's levels, which only follow. They are eliminated if they can be.

    One that then passes a limit is put back, so the answer is that of the whole problem.
    """
    moves = moves.with_only_rows(np.flatnonzero(np.diff(moves.matrix.indptr)))
    no_move, no_sides = np.zeros(len(weight)), np.zeros(len(moves.row_lower))
    moves = replace(moves, row_lower=no_sides, row_upper=no_sides)
    basis = np.full(len(weight), BASIC), np.full(len(no_sides), AT_LOWER)
    may_go = (weight == 0) & far_from_bounds(moves, no_move, usual_among=weight > 0)
    is_held = np.zeros_like(may_go)
    while True:
        part = Condensed(moves, Vertex(basis, no_move, no_sides), may_go, is_held)
        if (found := _least_squares(part.program, weight[part.kept])) is None:
            return None
        move = part.expanded(Vertex(part.basis, found, part.program.row_lower)).values
        is_wrong = (move < moves.lower - _ROUNDING) | (move > moves.upper + _ROUNDING)
        if not is_wrong.any():
            return move
        may_go = part.is_eliminated & ~is_wrong


def _least_squares(moves: Program, weight: Floats) -> Floats | None:
    """Each column is scaled by its range, since a reservoir's is millions of MWh."""
    equations, span = moves.matrix[np.diff(moves.matrix.indptr) > 0], moves.upper - moves.lower
    span = np.where(np.isfinite(span), span, span[weight > 0].max())
    # PIQP stalls if it scales these units much further. The later ones are for rare other cases.
    for unit, scaling_passes in ((np.sqrt(span), 1), (np.sqrt(span), 10), (span, 10)):
        curvature = weight * unit**2
        solver = piqp.SparseSolver()
        solver.settings.preconditioner_iter = scaling_passes
        solver.settings.eps_duality_gap_abs, solver.settings.eps_duality_gap_rel = 1e-11, 1e-12
        solver.settings.max_iter = _MOST_ITERATIONS
        solver.setup(
            P=sparse.diags(curvature / curvature.max(), format="csc"),
            c=moves.cost * unit / curvature.max(),
            A=sparse.csc_matrix(equations @ sparse.diags_array(unit)),
            b=np.zeros(equations.shape[0]),
            x_l=moves.lower / unit,
            x_u=moves.upper / unit,
        )
        solver.solve()
        move: Floats = np.clip(solver.result.x * unit, moves.lower, moves.upper)
        is_balanced = np.abs(equations @ move).max(initial=0) <= _MOST_IMBALANCE
        if is_balanced and solver.result.info.duality_gap_rel <= _NEAR_ENOUGH:
            return move
    return None
