"""The planes found so far for each operation's bill, and the rows that they make."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from cosim.bids import Cut
from cosim.hydrogen.benders.subproblem import Bill, Shortfall
from cosim.hydrogen.model.master import SitingProgram
from cosim.hydrogen.model.problem import Problem
from cosim.hydrogen.sizes import NEEDS
from cosim.solver.program import Floats, Indices

FEASIBILITY = -1
"""In place of a cut's number: the plane must be at most zero."""


class Tangents:
    """Planes are numbered in the order in which they are found."""

    def __init__(self, problem: Problem, cuts: Sequence[Cut]) -> None:
        solver = problem.scenario.solver
        self._operation_of = problem.candidates["operation"].to_numpy()
        self._bills = [
            [
                Bill(
                    operation,
                    cut.prices[:, problem.zones.index(operation.zone)],
                    solver,
                    with_charges=not cut.is_feasibility,
                )
                for cut in cuts
            ]
            for operation in problem.operations
        ]
        self._shortfalls = [Shortfall(operation, solver) for operation in problem.operations]
        self._known: set[tuple[int, int, bytes]] = set()
        self._explored: dict[tuple[int, bytes], bool] = {}
        self._planes: list[Floats] = []
        self._keys: list[tuple[int, int]] = []
        for operation, bills in enumerate(self._bills):
            for cut, bill in enumerate(bills):
                for plane in bill.rough_planes():
                    self._add(operation, cut, plane)
        self.seeds = list(range(len(self._planes)))
        """Enough planes to keep the siting model bounded from its first solve."""
        self.constants_eur = np.array([cut.constant_eur for cut in cuts])
        self.bounds_cost = np.array([not cut.is_feasibility for cut in cuts])
        """By cut: whether it bounds the market's cost, and not the load that it can supply."""

    def explore(self, plants: Indices, sizes: Floats) -> bool:
        """Find the exact planes at these plants' sizes; say whether all can meet their need."""
        feasible = [
            self._explore(self._operation_of[plant], size)
            for plant, size in zip(plants, sizes, strict=True)
        ]
        return all(feasible)

    def highest(self, plants: Indices, sizes: Floats) -> tuple[Indices, Floats]:
        """The highest known plane and its value, by plant and cut; feasibility is the last cut."""
        planes, keys = np.array(self._planes), np.array(self._keys)
        shape = (len(plants), len(self._bills[0]) + 1)
        numbers, values = np.full(shape, -1), np.full(shape, -np.inf)
        for operation, cut in set(self._keys):
            at = np.flatnonzero(self._operation_of[plants] == operation)
            among = np.flatnonzero((keys == (operation, cut)).all(axis=1))
            heights = sizes[at] @ planes[among].T
            numbers[at, cut] = among[heights.argmax(axis=1)]
            values[at, cut] = heights.max(axis=1)
        return numbers, values

    def pairs(self, numbers: Sequence[int], plants: Indices) -> tuple[Indices, Indices]:
        """Each of these planes with each of these plants that it applies to."""
        wanted = np.array(numbers, dtype=np.intp)
        operations = np.array(self._keys)[wanted, 0]
        plane, plant = np.nonzero(operations[:, None] == self._operation_of[plants])
        return wanted[plane], plants[plant]

    def rows(
        self, siting: SitingProgram, numbers: Indices, plants: Indices
    ) -> tuple[sparse.csr_array, Floats, Floats]:
        """For each pair of plane and plant, the row `bill - plane @ size >= 0` with its bounds."""
        cut = np.array(self._keys)[numbers, 1]
        is_bill = cut != FEASIBILITY
        planes = np.array(self._planes)[numbers] / np.where(is_bill, siting.unit_eur, 1.0)[:, None]
        values = np.column_stack([is_bill, -planes])
        columns = np.column_stack([siting.bill[plants, cut], siting.size[plants]])
        row, entry = np.nonzero((values != 0) & (columns >= 0))
        shape = (len(numbers), len(siting.program.cost))
        matrix = sparse.csr_array((values[row, entry], (row, columns[row, entry])), shape=shape)
        return matrix, np.zeros(len(numbers)), np.full(len(numbers), np.inf)

    def _explore(self, operation: int, size: Floats) -> bool:
        key = (operation, np.round(size / size[NEEDS].sum(), 10).tobytes())
        if key not in self._explored:
            self._explored[key] = self._add_planes_at(operation, size)
        return self._explored[key]

    def _add_planes_at(self, operation: int, size: Floats) -> bool:
        for cut, bill in enumerate(self._bills[operation]):
            plane = bill.tangent(size)
            if plane is None:
                shortfall = self._shortfalls[operation].tangent(size)
                assert shortfall is not None  # falling short is always possible
                # Per day of need, so that the solver's tolerance means the same in every row.
                self._add(operation, FEASIBILITY, shortfall / max(shortfall[NEEDS].max(), 1e-9))
                return False
            self._add(operation, cut, plane)
        return True

    def _add(self, operation: int, cut: int, plane: Floats) -> None:
        key = (operation, cut, plane.astype(np.float32).tobytes())
        if key not in self._known:
            self._known.add(key)
            self._planes.append(plane)
            self._keys.append((operation, cut))
