"""An order of a program's rows and columns that follows from its numbers alone.

A search for integers stops within a gap, and which solution it has by then depends on the order.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from cosim.solver.program import Floats, Indices, Program

_REFINEMENTS = 3  # each tells apart entries whose neighbours, one step further out, differ


def in_own_order(program: Program, row_labels: Floats) -> tuple[Program, Indices]:
    """The same program, and the old position of each of its rows.

    `row_labels` may tell rows apart further. A column may change sign, as a link's direction is
    arbitrary too.
    """
    magnitude = abs(program.matrix)
    row = numbered(row_labels, program.row_lower, program.row_upper)
    column = numbered(np.abs(program.cost), program.upper - program.lower)
    for _ in range(_REFINEMENTS):
        column = numbered(column, (magnitude.T @ np.sqrt(row + 1)).astype(np.float32))
        row = numbered(row, (magnitude @ np.sqrt(column + 1)).astype(np.float32))
    rows = np.argsort(row, kind="stable")
    ordered = program.with_only_rows(rows).with_only_columns(np.argsort(column, kind="stable"))

    by_column = ordered.matrix.tocsc().sorted_indices()
    first_entry = np.append(by_column.data, 0)[by_column.indptr[:-1]]
    sign = np.where((first_entry < 0) & (np.diff(by_column.indptr) > 0), -1.0, 1.0)
    lower, upper = np.sort([sign * ordered.lower, sign * ordered.upper], axis=0)
    matrix = sparse.csr_array(by_column @ sparse.diags_array(sign)).sorted_indices()
    return replace(ordered, cost=sign * ordered.cost, lower=lower, upper=upper, matrix=matrix), rows


def numbered(*keys: Floats | Indices) -> Indices:
    """The same number for rows that agree in every key, rising with the keys."""
    return np.asarray(np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel())
