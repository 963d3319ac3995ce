"""Rows with one variable, turned into bounds.

PyPSA writes every limit as a row. Presolve would remove them, but a warm start skips presolve, and
the market then has ten times the rows that it needs.
"""

from dataclasses import replace

import numpy as np

from cosim.solver.program import Floats, Indices, Program


class BoundedProgram:
    """`program` has the same columns and optimum as the original, and only `kept_rows`."""

    def __init__(self, original: Program, protected_rows: Indices) -> None:
        is_single = np.diff(original.matrix.indptr) == 1
        is_single[protected_rows] = False
        self.kept_rows = np.flatnonzero(~is_single)
        self._rows = np.flatnonzero(is_single)
        entries = original.matrix.indptr[self._rows]
        self._columns = original.matrix.indices[entries]
        self._factors = original.matrix.data[entries]
        sides = np.array([original.row_lower[self._rows], original.row_upper[self._rows]])
        self._lower, self._upper = np.sort(sides / self._factors, axis=0)
        lower, upper = original.lower.copy(), original.upper.copy()
        np.maximum.at(lower, self._columns, self._lower)
        np.minimum.at(upper, self._columns, self._upper)
        self.program = replace(original.with_only_rows(self.kept_rows), lower=lower, upper=upper)

    def original_duals(self, duals: Floats) -> Floats:
        """The duals of every original row: a reduced cost belongs to the row that set the bound."""
        program = self.program
        reduced = program.reduced_cost(duals)[self._columns]
        binds = np.where(
            reduced > 0,
            self._lower == program.lower[self._columns],
            self._upper == program.upper[self._columns],
        )
        _, first = np.unique(self._columns[binds], return_index=True)
        owners = np.flatnonzero(binds)[first]
        original = np.zeros(len(self.kept_rows) + len(self._rows))
        original[self.kept_rows] = duals
        original[self._rows[owners]] = reduced[owners] / self._factors[owners]
        return original
