"""A linear program whose parts have no row in common, such as hours that nothing links."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cosim.scenario.settings import Solver
from cosim.solver.basis import AT_LOWER, BASIC
from cosim.solver.outcome import Limits
from cosim.solver.program import Basis, Indices, Program
from cosim.solver.session import basis_of, open_session
from cosim.solver.threads import in_threads

_COLUMNS_PER_SOLVE = 15_000  # a pivot costs least in a program that fits the processor's cache


def independent_columns(matrix: sparse.csr_array, batch_size: int) -> list[Indices]:
    """All columns, in batches of about this size that share no row with each other."""
    if not matrix.shape[1]:
        return []
    # Each row is a node that points at its columns.
    rows, columns = matrix.shape
    starts = np.pad(matrix.indptr, (columns, 0))
    graph = sparse.csr_array((matrix.data, matrix.indices, starts), shape=(columns + rows,) * 2)
    component = connected_components(graph, directed=False)[1][:columns]
    batch = (np.bincount(component).cumsum() // batch_size)[component]
    order = np.argsort(batch, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(batch[order])) + 1)


def basis_by_parts(
    program: Program, solver: Solver, *, only_if_apart: bool = False
) -> Basis | None:
    """An optimal basis, found a batch of parts at a time, on several cores.

    None if a part has no solution; and with `only_if_apart`, if one has most of the columns.
    """
    batches = independent_columns(program.matrix, _COLUMNS_PER_SOLVE)
    if only_if_apart and 2 * max(map(len, batches), default=0) > len(program.cost):
        return None
    columns, rows = np.full(len(program.cost), AT_LOWER), np.full(len(program.row_lower), BASIC)
    by_column = program.matrix.tocsc()

    def solve_batch(batch: Indices) -> bool:
        entries = by_column[:, batch].tocsr()
        own_rows = np.flatnonzero(np.diff(entries.indptr))
        part = Program(
            program.cost[batch],
            program.lower[batch],
            program.upper[batch],
            program.integer[batch],
            entries[own_rows],
            program.row_lower[own_rows],
            program.row_upper[own_rows],
        )
        session = open_session(part, solver, presolve="off")
        if basis := basis_of(session, part, session.solve(Limits(), None)):
            columns[batch], rows[own_rows] = basis
        return basis is not None

    return (columns, rows) if all(in_threads(solve_batch, batches, solver)) else None
