"""A long linear program, cut down to the part that matters near one of its vertices.

A reservoir's level links each hour to the next, so that every pivot runs through the whole year:

    level(t) = level(t - 1) + inflow(t) - release(t)

Where the level is far from its limits, it is **eliminated** by adding up the two equations that it
is in. A few days then share one equation. That relaxes the level's limits and changes nothing else.
A column that is far from the margin, such as a generator that costs much more than the price, can
be **held** at its bound. Both are guesses, so a solution must be checked in the whole program.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from cosim.solver.basis import AT_UPPER, AT_ZERO, BASIC, Vertex
from cosim.solver.program import DUAL_TOLERANCE, Basis, Flags, Floats, Indices, Program

LONG = 100
"""A row or column with this many entries spans many hours."""
_FAR_RANGES = 20  # a level is far from a limit at this many times the median range of a column
_KEEP_EVERY = 101  # so that those between cannot stray far; a prime, so that it meets every store
NEAR_SHARE, NEAR_SHARE_IF_RESTLESS = 1 / 3, 1 / 2
"""Of the columns that could enter the basis, those that are not held."""


def far_from_bounds(program: Program, values: Floats, usual_among: Flags | bool = True) -> Flags:
    """The columns whose bounds are unlikely to matter to solutions near these values."""
    ranges = program.upper - program.lower
    usual = ranges[np.isfinite(ranges) & (ranges > 0) & usual_among]
    room = np.minimum(values - program.lower, program.upper - values)
    is_far: Flags = room > _FAR_RANGES * (np.median(usual) if len(usual) else 0.0)
    is_far[np.flatnonzero(is_far & np.isfinite(room))[::_KEEP_EVERY]] = False
    return is_far


def far_from_margin(
    program: Program,
    vertex: Vertex,
    faulty_columns: Flags,
    faulty_rows: Flags,
    near_share: float,
) -> Flags:
    """The nonbasic columns that are unlikely to move in solutions near this vertex."""
    is_nonbasic, is_fixed = vertex.basis[0] != BASIC, program.lower == program.upper
    reduced_cost = program.reduced_cost(vertex.duals)
    distance = np.where(vertex.basis[0] == AT_UPPER, -reduced_cost, reduced_cost)
    distance[vertex.basis[0] == AT_ZERO] = 0.0
    candidates = distance[is_nonbasic & ~is_fixed]
    near = np.quantile(candidates, near_share) if len(candidates) else 0.0
    # A row that is to be mended may need any of its columns, unless it has very many.
    entries = abs(program.matrix)
    is_broken = faulty_rows | (entries @ faulty_columns > 0)
    may_mend = entries.T @ (is_broken & (np.diff(entries.indptr) < LONG)) > 0
    is_far = (distance > max(near, DUAL_TOLERANCE)) & ~may_mend
    return np.asarray(is_nonbasic & (is_fixed | is_far))


class Condensed:
    """`program` is the whole program in its `kept` columns, and `basis` the same basis in it."""

    def __init__(self, whole: Program, vertex: Vertex, may_go: Flags, is_held: Flags) -> None:
        """Of the columns that `may_go`, those are eliminated that are basic and link two rows."""
        self.vertex, basis = vertex, vertex.basis
        self.is_eliminated, self.is_held = _linking_columns(whole, basis, may_go), is_held
        self._eliminated = np.flatnonzero(self.is_eliminated)
        self.kept = np.flatnonzero(~self.is_eliminated & ~is_held)
        self._whole, self._held_values = whole, np.where(is_held, vertex.values, 0.0)
        row_count = len(whole.row_lower)

        # Each group of linked rows is added up into one, which takes the place of its first.
        links = whole.matrix[:, self._eliminated]
        group = _groups(links.tocsc().indices.reshape(-1, 2).T, row_count)
        self._first = np.unique(group, return_index=True)[1]
        self._others = np.delete(np.arange(row_count), self._first)
        self._links = splu(links[self._others].tocsc(), relax=1, panel_size=1)
        signs = np.ones(row_count)
        signs[self._others] = np.sign(-self._links.solve(links[self._first].sum(axis=0), "T"))
        self._sums = sparse.csr_array((signs, (group, np.arange(row_count))))

        # These duals pass the costs of the eliminated columns on to the others.
        self._passed_on = np.zeros(row_count)
        self._passed_on[self._others] = self._links.solve(whole.cost[self._eliminated], "T")

        used = whole.matrix @ self._held_values
        lower, upper = whole.row_lower - used, whole.row_upper - used
        constant = whole.cost @ self._held_values
        constant += self._passed_on[self._others] @ lower[self._others]
        part = whole.with_only_columns(self.kept)
        self.program = replace(
            part,
            cost=part.reduced_cost(self._passed_on),
            matrix=sparse.csr_array(self._sums @ part.matrix),
            row_lower=self._sums @ lower,
            row_upper=self._sums @ upper,
            offset=whole.offset + float(constant),
        )
        self.basis = basis[0][self.kept], basis[1][self._first]

    def expanded(self, vertex: Vertex) -> Vertex:
        """A vertex of the condensed program, as one of the whole. It need not be optimal there."""
        whole, values = self._whole, self._held_values.copy()
        values[self.kept] = vertex.values
        carried = (whole.row_lower - whole.matrix @ values)[self._others]
        values[self._eliminated] = self._links.solve(carried)
        columns, rows = (places.copy() for places in self.vertex.basis)
        columns[self.kept], rows[self._first] = vertex.basis
        return Vertex((columns, rows), values, self._sums.T @ vertex.duals + self._passed_on)


def _linking_columns(program: Program, basis: Basis, among: Flags) -> Flags:
    """The basic columns that are in two nonbasic equations, with entries of the same size."""
    basic = np.flatnonzero(among & (basis[0] == BASIC))
    matrix = program.matrix[:, basic].tocsc()
    pairs = np.flatnonzero(np.diff(matrix.indptr) == 2)
    entries = matrix.indptr[pairs] + np.array([[0], [1]])
    sizes, ends = np.abs(matrix.data[entries]), matrix.indices[entries]
    is_equation = (program.row_lower == program.row_upper) & (basis[1] != BASIC)
    is_link = is_equation[ends].all(axis=0) & (sizes[0] == sizes[1]) & (sizes[0] > 0)
    pairs, ends = pairs[is_link], ends[:, is_link]
    # Equations that are linked in a ring cannot be added up so that every link drops out.
    group = _groups(ends, len(is_equation))
    is_tree = np.bincount(group[ends[0]], minlength=group.max() + 1) < np.bincount(group)
    is_linking = np.zeros_like(among)
    is_linking[basic[pairs[is_tree[group[ends[0]]]]]] = True
    return is_linking


def _groups(ends: Indices, row_count: int) -> Indices:
    """A number for each row, which is the same for rows that are linked."""
    graph = sparse.coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(row_count, row_count))
    return np.asarray(connected_components(graph, directed=False)[1])
