"""The subproblems' cuts, and their rows in the master problem.

Each operation has a subproblem at the prices of each of the market's cuts, k. For every plant p
with that operation:

    optimality cut:    power_cost[p, k] ≥ cut · size[p]
    feasibility cut:                  0 ≥ cut · size[p]
"""

from collections import ChainMap
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from scipy import sparse

from cosim.bids import Cut
from cosim.hydrogen.benders.subproblem import feasibility_of, subproblem_of
from cosim.hydrogen.model.master import MasterProblem
from cosim.hydrogen.model.problem import Problem, TriedSize
from cosim.hydrogen.sizes import NEEDS
from cosim.solver.program import Floats, Indices
from cosim.solver.threads import in_threads

_FEASIBILITY = -1  # in place of k, so that it comes last in arrays by k
_NO_NEED_MWH = 1e-8  # what rounding in a solver leaves of none

_Key: TypeAlias = tuple[int, bytes]
"""An operation, and the proportions of a plant's sizes."""


class CutPool:
    """Cuts are numbered in the order in which they are found."""

    def __init__(self, problem: Problem, market_cuts: Sequence[Cut]) -> None:
        self._solver = solver = problem.scenario.solver
        self._operation_of = problem.candidates["operation"].to_numpy()
        self._is_daily = np.array([operation.is_daily for operation in problem.operations])
        self.needs_solves = not self._is_daily.all()
        """Whether a cut can take a linear program. Sorting a day's prices takes no time."""
        self._subproblems = [
            [
                subproblem_of(one, cut.prices[:, zone], solver, with_charges=not cut.is_feasibility)
                for cut in market_cuts
            ]
            for one in problem.operations
            for zone in [problem.zones.index(one.zone)]
        ]
        self._feasibility = [feasibility_of(one, solver) for one in problem.operations]
        self._known: set[tuple[int, int, bytes]] = set()
        self._explored: dict[_Key, bool] = {}
        self._found_at: dict[int, _Key] = {}
        self._cuts: list[Floats] = []
        self._keys: list[tuple[int, int]] = []
        """By cut: its operation and k."""
        for operation, subproblems in enumerate(self._subproblems):
            for k, subproblem in enumerate(subproblems):
                for cut in subproblem.initial_cuts():
                    self._add(operation, k, cut)
        self.seeds = list(range(len(self._cuts)))
        """Enough cuts to keep the master problem bounded from its first solve."""
        self.constants_eur = np.array([cut.constant_eur for cut in market_cuts])
        self.bounds_cost = np.array([not cut.is_feasibility for cut in market_cuts])
        """By k: whether it bounds the market's cost, and not the load that it can supply."""

    def __len__(self) -> int:
        return len(self._cuts)

    def explore(self, plants: Indices, sizes: Floats) -> bool:
        """Find the exact cuts at these plants' sizes; say whether all can meet their need."""
        return all(self._explore(self._operation_of[plants], sizes))

    def sizes_behind(self, numbers: Iterable[int]) -> list[TriedSize]:
        """Where these cuts were found, for those that took a solve."""
        found = (self._found_at[number] for number in sorted(numbers) if number in self._found_at)
        return [(operation, np.frombuffer(size)) for operation, size in dict.fromkeys(found)]

    def revisit(self, tried: Sequence[TriedSize]) -> None:
        """Find the cuts at the sizes that mattered to an earlier search, at other prices."""
        # Any sizes give valid cuts, so it does no harm if that search was of another problem.
        own = [(operation, size) for operation, size in tried if operation < len(self._is_daily)]
        self._explore([operation for operation, _ in own], [size for _, size in own])

    def largest_that_need_a_solve(self, plants: Indices, sizes: Floats) -> Indices:
        """Positions among `plants`: one for each operation whose subproblem is a linear program."""
        by_need = np.argsort(-sizes[:, NEEDS].sum(axis=1), kind="stable")
        operations, first = np.unique(self._operation_of[plants[by_need]], return_index=True)
        return np.asarray(by_need[first[~self._is_daily[operations]]])

    def highest(self, plants: Indices, sizes: Floats) -> tuple[Indices, Floats]:
        """The highest known cut and its value, by plant and k."""
        cuts, keys = np.array(self._cuts), np.array(self._keys)
        shape = (len(plants), len(self.constants_eur) + 1)
        numbers, values = np.full(shape, -1), np.full(shape, -np.inf)
        for operation, k in set(self._keys):
            at = np.flatnonzero(self._operation_of[plants] == operation)
            among = np.flatnonzero((keys == (operation, k)).all(axis=1))
            heights = sizes[at] @ cuts[among].T
            numbers[at, k], values[at, k] = among[heights.argmax(axis=1)], heights.max(axis=1)
        return numbers, values

    def cut(self, number: int) -> Floats:
        """EUR per unit of each size."""
        return self._cuts[number]

    def pairs(self, numbers: Sequence[int], plants: Indices) -> tuple[Indices, Indices]:
        """Each of these cuts with each of these plants that it applies to."""
        wanted = np.array(numbers, dtype=np.intp)
        operations = np.array(self._keys)[wanted, 0]
        cut, plant = np.nonzero(operations[:, None] == self._operation_of[plants])
        return wanted[cut], plants[plant]

    def rows(
        self, master: MasterProblem, numbers: Indices, plants: Indices
    ) -> tuple[sparse.csr_array, Floats, Floats]:
        """For each pair of cut and plant, the row and its bounds."""
        k = np.array(self._keys)[numbers, 1]
        is_optimality = k != _FEASIBILITY
        unit = np.where(is_optimality, master.unit_eur, 1.0)[:, None]
        values = np.column_stack([is_optimality, -np.array(self._cuts)[numbers] / unit])
        columns = np.column_stack([master.power_cost[plants, k], master.size[plants]])
        row, entry = np.nonzero((values != 0) & (columns >= 0))
        shape = (len(numbers), len(master.program.cost))
        matrix = sparse.csr_array((values[row, entry], (row, columns[row, entry])), shape=shape)
        return matrix, np.zeros(len(numbers)), np.full(len(numbers), np.inf)

    def _explore(self, operations: Iterable[int], sizes: Iterable[Floats]) -> list[bool]:
        """Whether each is feasible. The operations are solved side by side."""
        plants = list(zip(operations, sizes, strict=True))
        keys = [_key_of(operation, size) for operation, size in plants]
        wanted: dict[int, dict[_Key, Floats]] = {}
        for key, (operation, size) in zip(keys, plants, strict=True):
            if key is not None and key not in self._explored:
                wanted.setdefault(operation, {}).setdefault(key, size)

        def cuts_of(operation: int) -> dict[_Key, dict[int, Floats]]:
            return {key: self._cuts_at(operation, size) for key, size in wanted[operation].items()}

        solved = [operation for operation in wanted if not self._is_daily[operation]]
        found = ChainMap(
            *in_threads(cuts_of, solved, self._solver), *map(cuts_of, wanted.keys() - solved)
        )
        for key in keys:  # in the order given, whichever thread came first
            if key is not None and key not in self._explored:
                self._explored[key] = _FEASIBILITY not in found[key]
                for k, cut in found[key].items():
                    if self._add(key[0], k, cut) and not self._is_daily[key[0]]:
                        self._found_at[len(self._cuts) - 1] = key
        return [key is None or self._explored[key] for key in keys]

    def _cuts_at(self, operation: int, size: Floats) -> dict[int, Floats]:
        """By k. They end with a feasibility cut if the plant cannot meet its need."""
        cuts: dict[int, Floats] = {}
        for k, subproblem in enumerate(self._subproblems[operation]):
            if (cut := subproblem.cut_at(size)) is None:
                cut = self._feasibility[operation].cut_at(size)
                assert cut is not None  # falling short is always possible
                # Per day of need, so that the solver's tolerance means the same in every row.
                return cuts | {_FEASIBILITY: cut / max(cut[NEEDS].max(), 1e-9)}
            cuts[k] = cut
        return cuts

    def _add(self, operation: int, k: int, cut: Floats) -> bool:
        """Says whether it was new."""
        key = (operation, k, cut.astype(np.float32).tobytes())
        if is_new := key not in self._known:
            self._known.add(key)
            self._cuts.append(cut)
            self._keys.append((operation, k))
        return is_new


def _key_of(operation: int, size: Floats) -> _Key | None:
    """None for an idle plant, for which the first cuts are exact."""
    need_mwh = size[NEEDS].sum()
    return None if need_mwh < _NO_NEED_MWH else (operation, np.round(size / need_mwh, 10).tobytes())
