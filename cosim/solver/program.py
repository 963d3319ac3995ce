"""A linear or mixed-integer program as sparse matrices, which can be joined and extended."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import linopy
import numpy as np
from linopy.constants import Result, Solution, Status
from numpy.typing import NDArray
from scipy import sparse

from cosim.errors import SolverError

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

DUAL_TOLERANCE = 1e-7
"""Solvers take a smaller dual or reduced cost for zero."""


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `cost @ x + offset` with `row_lower <= matrix @ x <= row_upper`."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    offset: float = 0.0

    def __post_init__(self) -> None:
        bounds = (self.lower, self.upper, self.row_lower, self.row_upper)
        finite = np.isfinite(self.cost).all() and np.isfinite(self.matrix.data).all()
        if not finite or any(np.isnan(values).any() for values in bounds):
            raise SolverError("The model holds a value that is not a number.")

    @classmethod
    def side_by_side(cls, programs: Sequence["Program"]) -> Self:
        """The programs as one, with nothing yet between them."""
        names = ("cost", "lower", "upper", "integer", "row_lower", "row_upper")
        return cls(
            **{name: np.concatenate([getattr(part, name) for part in programs]) for name in names},
            matrix=sparse.block_diag([part.matrix for part in programs], format="csr"),
            offset=sum(part.offset for part in programs),
        )

    def with_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> Self:
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, matrix], format="csr"),
            row_lower=np.concatenate([self.row_lower, lower]),
            row_upper=np.concatenate([self.row_upper, upper]),
        )

    def with_columns(
        self, matrix: sparse.csr_array, cost: Floats, upper: float = np.inf, integer: bool = False
    ) -> Self:
        """The program with further columns, which start at zero."""
        return replace(
            self,
            cost=np.concatenate([self.cost, cost]),
            lower=np.concatenate([self.lower, np.zeros(len(cost))]),
            upper=np.concatenate([self.upper, np.full(len(cost), upper)]),
            integer=np.concatenate([self.integer, np.full(len(cost), integer)]),
            matrix=sparse.hstack([self.matrix, matrix], format="csr"),
        )

    def with_only_rows(self, rows: Indices) -> Self:
        lower, upper = self.row_lower[rows], self.row_upper[rows]
        return replace(self, matrix=self.matrix[rows], row_lower=lower, row_upper=upper)

    def with_only_columns(self, columns: Indices) -> Self:
        """The program with every other column at zero."""
        kept = {
            name: getattr(self, name)[columns] for name in ("cost", "lower", "upper", "integer")
        }
        return replace(self, matrix=self.matrix[:, columns], **kept)

    def restricted(self, columns: Indices, values: Floats) -> Self:
        """The program in `columns` alone. The rest stay at `values`, and their own rows go."""
        fixed = values.copy()
        fixed[columns] = 0
        used = self.matrix @ fixed
        shifted = replace(
            self,
            row_lower=self.row_lower - used,
            row_upper=self.row_upper - used,
            offset=self.offset + float(self.cost @ fixed),
        ).with_only_columns(columns)
        is_broken = (shifted.row_lower > 1e-5) | (shifted.row_upper < -1e-5)
        return shifted.with_only_rows(
            np.flatnonzero(is_broken | (np.diff(shifted.matrix.indptr) > 0))
        )

    def reduced_cost(self, duals: Floats) -> Floats:
        reduced: Floats = self.cost - self.matrix.T @ duals
        return reduced

    def signs_and_sides(self) -> tuple[NDArray[np.str_], Floats]:
        """Each row as `<`, `=` or `>` a number. No row may have two different finite bounds."""
        is_upper = np.isinf(self.row_lower)
        signs = np.select([is_upper, np.isinf(self.row_upper)], ["<", ">"], "=")
        return signs, np.where(is_upper, self.row_upper, self.row_lower)

    def relaxed(self) -> Self:
        return replace(self, integer=np.zeros_like(self.integer))


@contextmanager
def strict_model(sparse_rows: bool = True) -> Iterator[linopy.Model]:
    """A linopy model in which misaligned labels and NaN raise errors. Build it inside the block."""
    with linopy.options as options:
        options(semantics="v1")
        yield linopy.Model(force_dim_names=True, sparse=sparse_rows)


class ModelProgram:
    """A linopy model as a `Program`, with the way back from a solution to the model's names."""

    def __init__(self, model: linopy.Model) -> None:
        if not model.is_linear or model.sense != "min":
            raise SolverError("Only linear models that minimise can be solved.")
        self.model = model
        matrices = model.matrices
        self._variable_labels = matrices.vlabels
        self._constraint_labels = matrices.clabels
        shape = (len(matrices.clabels), len(matrices.vlabels))
        matrix = sparse.csr_array(shape if matrices.A is None else matrices.A)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        self.program = Program(
            cost=np.asarray(matrices.c, dtype=float),
            lower=np.asarray(matrices.lb, dtype=float),
            upper=np.asarray(matrices.ub, dtype=float),
            integer=np.isin(matrices.vtypes, ["B", "I"]),
            matrix=matrix,
            row_lower=np.where(matrices.sense != "<", matrices.b, -np.inf),
            row_upper=np.where(matrices.sense != ">", matrices.b, np.inf),
        )

    def columns(self, variable: str) -> Indices:
        """The column of each entry of a variable, in its shape; -1 where it is masked."""
        return _positions(self._variable_labels, self.model.variables[variable].labels.values)

    def rows(self, constraint: str) -> Indices:
        """The row of each entry of a constraint, in its shape; -1 where it is masked."""
        return _positions(self._constraint_labels, self.model.constraints[constraint].labels.values)

    def assign(self, values: Floats, duals: Floats | None = None) -> None:
        """Write a solution into the linopy model."""
        primal = np.full(max(v.range[1] for _, v in self.model.variables.items()), np.nan)
        primal[self._variable_labels] = values
        dual = np.array([])
        if duals is not None and len(duals):
            dual = np.full(max(c.range[1] for _, c in self.model.constraints.items()), np.nan)
            dual[self._constraint_labels] = duals
        solution = Solution(primal, dual, float(self.program.cost @ values))
        self.model.assign_result(Result(Status.from_termination_condition("optimal"), solution))


def _positions(active_labels: NDArray[Any], labels: NDArray[Any]) -> Indices:
    position = np.full(max(active_labels.max(initial=0), labels.max(initial=0)) + 2, -1)
    position[active_labels] = np.arange(len(active_labels))
    found: Indices = position[labels]
    return found
