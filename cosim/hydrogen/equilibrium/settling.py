"""Market and plants as one linear program, with the routes fixed and the sizes and hours free.

A plant often has just the size that brings the market to a step of its supply curve. Any price on
that step clears the market, but only the duals of this program also pay for the plant.

To keep it small, plants of one kind share a schedule, and a plant at a limit bids with its size
held. Each solution is checked for both shortcuts, and solved again where one has cost anything. A
unit with economies of scale is priced at its marginal cost, until that no longer changes.
"""

from dataclasses import replace

import numpy as np

from cosim.bids import GAIN_TOLERANCE, Clearing, ShortageError, SizingMarket
from cosim.errors import SolverError
from cosim.hydrogen.equilibrium.margins import Margins
from cosim.hydrogen.equilibrium.offers import in_proportion, plant_bids, size_offer
from cosim.hydrogen.equilibrium.response import gain_shares, has_one_size, with_caverns_at_rest
from cosim.hydrogen.model.plans import tidy_sizes
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import EQUIPMENT, Size
from cosim.solver.ordering import numbered
from cosim.solver.program import Flags, Floats, Indices

_MOST_SOLVES = 100  # a guard against an endless loop
_MOST_RELEASES = 2  # a plant that has been held in vain this often gets a schedule of its own
_NO_GAIN = 1e-8  # of a plant's cost: far below the tolerance, so that prices depend on no start
_LITTLE_GAIN = GAIN_TOLERANCE / 4  # in a long market, sizes creep along a curve for many solves
_AT_LIMIT = 1e-9
_SMALL_MW = 200.0  # a larger plant moves the prices too far for its response to them to be a guide


def settle(
    problem: Problem, plan: Plan, market: SizingMarket, near: Clearing | None = None
) -> tuple[Plan, Clearing]:
    """The plan with the best sizes for its routes, and its equilibrium.

    A plan with hours on is given `near`, its equilibrium without them. Where that leaves the prices
    open, they are those nearest to its.
    """
    if near is None and not problem.is_short:
        plan = _head_start(problem, plan, market)
    margins, may_hold = Margins(problem, plan), has_one_size(problem, plan)
    limits_mw = np.array([margins.slope_from, margins.slope_to])[..., Size.POWER]
    is_at_limit = np.isclose(limits_mw, plan.sizes[:, Size.POWER], rtol=_AT_LIMIT, atol=0)
    is_held, is_alone = may_hold & is_at_limit.any(axis=0), np.zeros_like(may_hold)
    if near is not None:  # for its hours on, each plant's best size hardly moves the prices
        is_committed = may_hold & (problem.least_mw(plan) > 0)
        plan = replace(plan, sizes=gain_shares(problem, plan, margins, near, is_committed)[0])
        margins, is_held = Margins(problem, plan), is_held | is_committed
    releases = np.zeros(len(plan.plants), dtype=int)
    for _ in range(_MOST_SOLVES):
        kinds = numbered(margins.kinds(), is_alone * (plan.plants + 1))
        pools = [np.flatnonzero(~is_held & (kinds == kind)) for kind in np.unique(kinds[~is_held])]
        try:
            sizes, clearing = _clear(problem, plan, margins, is_held, pools, market, near)
        except ShortageError:
            if not is_held.any():
                raise
            releases, is_held = releases + is_held, np.zeros_like(is_held)
            continue

        nearest = np.clip(sizes[:, EQUIPMENT], margins.slope_from, margins.slope_to)
        is_misfit = ~np.isclose(nearest, sizes[:, EQUIPMENT], rtol=_AT_LIMIT).all(axis=1)
        is_misfit &= np.bincount(kinds, ~is_held)[kinds] > 1
        is_held |= is_misfit & may_hold & (releases < _MOST_RELEASES)
        is_alone |= is_misfit & ~is_held
        sizes[is_misfit, EQUIPMENT] = nearest[is_misfit]
        sizes[is_misfit & ~may_hold] = plan.sizes[is_misfit & ~may_hold]  # those are feasible
        plan = replace(plan, sizes=tidy_sizes(problem, plan.plants, plan.routes, sizes))
        earlier, margins = margins, Margins(problem, plan)
        if is_misfit.any():
            continue
        has_moved = margins.differ_from(earlier)
        gains = gain_shares(problem, plan, margins, clearing, is_held | has_moved)[1]
        if not problem.is_short:
            has_moved &= gains > _LITTLE_GAIN
        would_gain = is_held & (gains > _NO_GAIN)
        if not (would_gain | has_moved).any():
            return plan, clearing
        releases, is_held = releases + would_gain, is_held & ~would_gain
    raise SolverError("The sizes of the plants and the market's prices do not settle.")


def _head_start(problem: Problem, plan: Plan, market: SizingMarket) -> Plan:
    """A step along a cavern's cost curve takes seconds with the market, and a moment without."""
    asked = (plan.sizes[:, Size.CAVERN] > 0) & (plan.sizes[:, Size.POWER] < _SMALL_MW)
    if not asked.any():
        return plan
    try:
        held, _ = market.clear_with_sizes(plant_bids(problem, plan), None)
    except ShortageError:
        return plan
    return with_caverns_at_rest(problem, plan, held.prices, asked)


def _clear(
    problem: Problem,
    plan: Plan,
    margins: Margins,
    is_held: Flags,
    pools: list[Indices],
    market: SizingMarket,
    near: Clearing | None,
) -> tuple[Floats, Clearing]:
    """The sizes and the clearing, both by plant."""
    bids = [bid for bid, held in zip(plant_bids(problem, plan), is_held, strict=True) if held]
    offer = size_offer(problem, plan, margins, pools) if pools else None
    clearing, chosen = market.clear_with_sizes(bids, offer, near=near)
    schedule_mw = np.empty((len(clearing.prices), len(plan.plants)))
    schedule_mw[:, is_held] = clearing.schedule_mw[:, : len(bids)]
    for pool, load_mw in zip(pools, clearing.schedule_mw.T[len(bids) :], strict=True):
        schedule_mw[:, pool] = np.outer(load_mw, plan.need_mwh[pool] / plan.need_mwh[pool].sum())
    return in_proportion(plan, pools, chosen), replace(clearing, schedule_mw=schedule_mw)
