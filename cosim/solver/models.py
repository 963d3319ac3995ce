"""linopy models, and their translation to a `Program` and back."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import linopy
import numpy as np
from linopy.constants import Result, Solution, Status
from numpy.typing import NDArray
from scipy import sparse

from cosim.errors import SolverError
from cosim.solver.program import Floats, Indices, Program

_ONE_AT_A_TIME = threading.RLock()  # linopy has one set of options for all threads


@contextmanager
def strict_model(sparse_rows: bool = True) -> Iterator[linopy.Model]:
    """A linopy model in which misaligned labels and NaN raise errors. Build it inside the block."""
    with _ONE_AT_A_TIME, linopy.options as options:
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
        self.row_count = len(matrices.clabels)
        shape = (self.row_count, len(matrices.vlabels))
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

    def drop_rows(self) -> None:
        """Frees the memory of `program`'s rows, once they have been taken into another program."""
        self.program = self.program.with_only_rows(np.empty(0, np.intp))

    def columns(self, variable: str) -> Indices:
        """The column of each entry of a variable, in its shape; -1 where it is masked."""
        return _positions(self._variable_labels, self.model.variables[variable].labels.values)

    def rows(self, constraint: str) -> Indices:
        """The row of each entry of a constraint, in its shape; -1 where it is masked."""
        return _positions(self._constraint_labels, self.model.constraints[constraint].labels.values)

    def assign(
        self, values: Floats, duals: Floats | None = None, cost: Floats | None = None
    ) -> None:
        """Write a solution into the linopy model. With `cost`, the objective is at those costs."""
        primal = np.full(max(v.range[1] for _, v in self.model.variables.items()), np.nan)
        primal[self._variable_labels] = values
        dual = np.array([])
        if duals is not None and len(duals):
            dual = np.full(max(c.range[1] for _, c in self.model.constraints.items()), np.nan)
            dual[self._constraint_labels] = duals
        objective = float((self.program.cost if cost is None else cost) @ values)
        solution = Solution(primal, dual, objective)
        self.model.assign_result(Result(Status.from_termination_condition("optimal"), solution))


def _positions(active_labels: NDArray[Any], labels: NDArray[Any]) -> Indices:
    position = np.full(max(active_labels.max(initial=0), labels.max(initial=0)) + 2, -1)
    position[active_labels] = np.arange(len(active_labels))
    return np.asarray(position[labels])
