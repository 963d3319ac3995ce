"""A plan's bids: with its sizes fixed, or with them left to the market."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from cosim.bids import Bid, SizeOffer
from cosim.hydrogen.equilibrium.margins import Margins
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import EQUIPMENT, NEEDS, Size
from cosim.solver.program import Floats, Indices, Program
from cosim.solver.resizing import Resizing

_COUNT = EQUIPMENT.stop
_ROUNDING = 1e-6  # relative: by this much, the sizes to start from may pass a shared limit


def plant_bids(problem: Problem, plan: Plan) -> list[Bid]:
    sizes = _with_room(problem, plan)
    return [plant_bid(problem, plan, plant, size) for plant, size in enumerate(sizes)]


def size_offer(problem: Problem, plan: Plan, margins: Margins, pools: list[Indices]) -> SizeOffer:
    """Each pool of plants has one schedule, which the sum of its members' sizes must allow.

    The sizes are those of each pool, then those of each member, then the steps of their costs.
    """
    sizes = _with_room(problem, plan)
    sizes[:, EQUIPMENT] = np.clip(sizes[:, EQUIPMENT], margins.lower, margins.upper)
    program, start = sizes_program(problem, plan, margins, pools, sizes[:, EQUIPMENT])
    bids, capped, caps, limited, limits = [], [], [], [], []
    first_column = first_row = 0
    for pool in pools:
        bids.append(plant_bid(problem, plan, pool[0], sizes[pool].sum(axis=0)))
        operation = problem.operations_of(plan.plants[pool[:1]])[0]
        columns, per_size = operation.capped, operation.caps
        hours, days = operation.hours, operation.days
        may_use = np.ones(hours + days, dtype=bool)
        if plan.is_on is not None:
            may_use[:hours] = plan.is_on[:, pool[0]]
        capped.append(first_column + columns[may_use[columns]])
        caps.append(sparse.csr_array(per_size[may_use[columns], EQUIPMENT]))
        limited.append(first_row + np.arange(days, len(operation.sides)))
        limits.append(sparse.csr_array(operation.sides[days:, EQUIPMENT]))
        first_column += hours + days
        first_row += len(operation.sides)

    def on_sizes(blocks: list[sparse.csr_array]) -> sparse.csr_array:
        matrix = sparse.block_diag(blocks, format="csr")
        matrix.resize(matrix.shape[0], len(start))
        return matrix

    resizing = Resizing(
        program,
        start,
        np.concatenate([_scale(sizes[pool].sum(axis=0)) for pool in pools]),
        np.concatenate(capped),
        on_sizes(caps),
        np.concatenate(limited),
        on_sizes(limits),
    )
    return SizeOffer(bids, resizing)


def in_proportion(plan: Plan, pools: list[Indices], chosen: Floats) -> Floats:
    """The plan's sizes, with what was `chosen` for each pool shared among its members by need."""
    sizes = plan.sizes.copy()
    for pool, total in zip(pools, chosen[: _COUNT * len(pools)].reshape(-1, _COUNT), strict=True):
        sizes[pool, EQUIPMENT] = np.outer(plan.need_mwh[pool] / plan.need_mwh[pool].sum(), total)
    return sizes


def _with_room(problem: Problem, plan: Plan) -> Floats:
    plants = zip(problem.operations_of(plan.plants), plan.sizes, strict=True)
    return np.array([operation.size_to_bid(size) for operation, size in plants])


def _scale(size: Floats) -> Floats:
    """A size that is zero now is measured on the plant's capacity, or on its day's need."""
    scale: Floats = np.maximum(size[EQUIPMENT], size[Size.POWER])
    in_mwh = [Size.TANK, Size.CAVERN, Size.DAILY]
    scale[in_mwh] = np.maximum(size[in_mwh], size[NEEDS].sum())
    return scale


def plant_bid(problem: Problem, plan: Plan, plant: int, size: Floats) -> Bid:
    bid = problem.operations_of(plan.plants[[plant]])[0].bid(size)
    least_mw = problem.least_mw(plan)[plant]
    if plan.is_on is None or not least_mw:
        return bid
    is_on = plan.is_on[:, plant]
    return replace(bid, min_mw=is_on * least_mw, max_mw=is_on * np.maximum(bid.max_mw, least_mw))


def sizes_program(
    problem: Problem, plan: Plan, margins: Margins, pools: list[Indices], sizes: Floats
) -> tuple[Program, Floats]:
    """Also gives the values at `sizes`."""
    members = np.concatenate(pools)
    pooled = len(pools) * _COUNT
    column = np.full(sizes.shape, -1)
    column[members] = pooled + np.arange(len(members) * _COUNT).reshape(-1, _COUNT)

    def by_column(by_plant: Floats) -> list[Floats]:
        return [*(by_plant[pool].sum(axis=0) for pool in pools), by_plant[members].ravel()]

    start, lower, upper = map(by_column, (sizes, margins.lower, margins.upper))
    cost = [np.zeros(pooled), margins.cost_eur[members].ravel()]
    rows: list[tuple[dict[int, float], float, float]] = []

    for number, pool in enumerate(pools):
        for size in range(_COUNT):  # a pool's size is the sum of its members'
            parts = dict.fromkeys(column[pool, size], -1.0)
            rows.append(({number * _COUNT + size: 1.0, **parts}, 0.0, 0.0))

    for where, steps in margins.steps.items():
        if column[where] >= 0:  # a size is its least plus the steps that it takes up
            first, widths = sum(map(len, start)), np.diff(steps.ends)
            parts = dict.fromkeys(range(first, first + len(widths)), -1.0)
            rows.append(({column[where]: 1.0, **parts}, steps.ends[0], steps.ends[0]))
            start.append(steps.filled(sizes[where]))
            cost.append(steps.slopes_eur)
            lower.append(np.zeros_like(widths))
            upper.append(widths)

    zones = problem.candidates["zone"].to_numpy()[plan.plants]
    for zone, rules in problem.rules.items():
        for size in (Size.WIND, Size.SOLAR):  # contracts cannot exceed what is installed
            is_offered = column[:, size] >= 0
            free_mw = rules.installed_mw[size] - sizes[(zones == zone) & ~is_offered, size].sum()
            offered = (zones == zone) & is_offered
            rounding_mw = _ROUNDING * rules.installed_mw[size]
            most_mw = np.clip(sizes[offered, size].sum(), free_mw, free_mw + rounding_mw)
            if offered.any():
                rows.append((dict.fromkeys(column[offered, size], 1.0), -np.inf, most_mw))

    values = np.concatenate(start)
    matrix = sparse.lil_array((len(rows), len(values)))
    for row, (entries, _, _) in enumerate(rows):
        matrix[row, list(entries)] = list(entries.values())
    row_lower, row_upper = np.array([sides for _, *sides in rows]).T
    program = Program(
        np.concatenate(cost),
        np.concatenate(lower),
        np.concatenate(upper),
        np.zeros(len(values), dtype=bool),
        matrix.tocsr(),
        row_lower,
        row_upper,
    )
    return program, values
