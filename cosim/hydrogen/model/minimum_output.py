"""Schedules in which a plant is either off or at its minimum output or above."""

from dataclasses import replace

import numpy as np

from cosim.bids import Bid, by_day, fill_in_order
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.scenario.settings import Solver
from cosim.solver.outcome import Limits
from cosim.solver.program import Expression, Flags, Floats, Indices, Program, Variables
from cosim.solver.session import solve

_ROUNDING = 1e-9
_OFF_MW = 1e-7
_MOST_NODES = 200  # for one plant's schedule; any that is near enough will do


def least_power_mw(need_mwh: Floats, least_mw: float) -> float:
    """A day's energy allows only so many hours at the minimum, and has to fit into them."""
    need_mwh = need_mwh[need_mwh > 0]
    most_hours = np.minimum(np.floor(need_mwh / least_mw + _ROUNDING), HOURS_PER_DAY)
    return float((need_mwh / most_hours).max()) if most_hours.all() else np.inf


def is_too_low(schedule_mw: Floats, least_mw: Floats) -> Flags:
    """By hour and plant: whether it runs, but below its minimum."""
    return np.asarray((schedule_mw > _OFF_MW) & (schedule_mw < least_mw - _OFF_MW))


def can_respect_minimum(bid: Bid, least_mw: float, solver: Solver) -> bool:
    """Whether any schedule does. A no is proved."""
    flat_mw, no_prices = np.repeat(bid.need_mwh / HOURS_PER_DAY, HOURS_PER_DAY), 0 * bid.max_mw
    rounded_mw = _day_by_day(bid, flat_mw, least_mw, no_prices)
    if rounded_mw is None and not bid.store_mwh:
        return False
    if rounded_mw is not None and _is_within_limits(bid, rounded_mw):
        return True
    program = _on_or_off(bid, least_mw, no_prices)
    costless = replace(program, cost=np.zeros_like(program.cost))
    return solve(costless, solver, Limits(first_solution=True)).has_solution


def respect_minimum(
    bid: Bid,
    load_mw: Floats,
    least_mw: float,
    prices: Floats,
    solver: Solver,
    *,
    insist: bool = False,
) -> Floats | None:
    """A schedule close to `load_mw` with no hour between zero and the minimum, if one is found.

    With `insist`, the search goes on until it finds one or proves that there is none.
    """
    rounded_mw = _day_by_day(bid, load_mw, least_mw, prices)
    if rounded_mw is None and not bid.store_mwh:
        return None
    if rounded_mw is not None and _is_within_limits(bid, rounded_mw):
        return rounded_mw
    return _by_integer_program(bid, load_mw, least_mw, prices, solver, insist)


def with_switches(
    program: Program, loads: Indices, least_mw: Floats, most_mw: Floats
) -> tuple[Program, tuple[Expression, Expression]]:
    """Adds a binary for each of these columns:   least × on ≤ load ≤ most × on.

    Also gives the old variables and the binaries.
    """
    program, (x, is_on) = program.with_variables(Variables(np.ones(len(loads)), integer=True))
    program = program.with_rows(x[loads] - is_on * least_mw[:, None], lower=0)
    return program.with_rows(is_on * most_mw[:, None] - x[loads], lower=0), (x, is_on)


def _day_by_day(bid: Bid, load_mw: Floats, least_mw: float, prices: Floats) -> Floats | None:
    """Keeps each day's energy, and so the store's levels. None if some day's cannot be kept."""
    load_mw, prices = by_day(load_mw), by_day(prices)
    energy_mwh = load_mw.sum(axis=1) if bid.store_mwh else bid.need_mwh
    most_mw = by_day(np.where(bid.max_mw >= least_mw * (1 - _ROUNDING), bid.max_mw, 0))
    most = np.minimum(np.floor(energy_mwh / least_mw + _ROUNDING), (most_mw > 0).sum(axis=1))

    def fewest(order: Indices) -> Indices:
        room_mwh = np.take_along_axis(most_mw, order, axis=1).cumsum(axis=1)
        is_short = np.pad(room_mwh, ((0, 0), (1, 0))) < energy_mwh[:, None] * (1 - _ROUNDING)
        return np.asarray(is_short.sum(axis=1))

    # The hours that the market chose come first; or, where those hold too little, the roomiest.
    order = np.lexsort((prices, -load_mw, most_mw == 0))
    order = np.where((fewest(order) > most)[:, None], np.lexsort((prices, -most_mw)), order)
    if (fewest(order) > most).any():
        return None
    hours = np.clip((load_mw >= least_mw / 2).sum(axis=1), fewest(order), most)
    is_on = order.argsort(axis=1) < hours[:, None]
    rounded = is_on * np.clip(load_mw, least_mw, np.maximum(most_mw, least_mw))
    surplus_mwh = rounded.sum(axis=1) - energy_mwh
    rounded -= fill_in_order(surplus_mwh, is_on * (rounded - least_mw), -prices)
    rounded += fill_in_order(-surplus_mwh, is_on * np.maximum(most_mw - rounded, 0), prices)
    return np.asarray(rounded.ravel())


def _is_within_limits(bid: Bid, load_mw: Floats) -> bool:
    if bid.limit_hours is None or bid.limit_mwh is None:
        return True
    return bool((bid.limit_hours @ load_mw <= bid.limit_mwh * (1 + _ROUNDING) + _OFF_MW).all())


def _on_or_off(bid: Bid, least_mw: float, prices: Floats) -> Program:
    hours = len(prices)
    least = np.full(hours, least_mw, dtype=float)
    return with_switches(bid.program_at(prices), np.arange(hours), least, bid.max_mw)[0]


def _by_integer_program(
    bid: Bid, load_mw: Floats, least_mw: float, prices: Floats, solver: Solver, insist: bool
) -> Floats | None:
    """Moving load costs more than any hour's price saves: the market would answer a large move."""
    hours = len(load_mw)
    moves = Variables(np.full(hours, np.inf), cost=np.ptp(prices) + 1)
    program, (x, moved_away_mw) = _on_or_off(bid, least_mw, prices).with_variables(moves)
    load, is_on = x[:hours], x[-hours:]
    program = program.with_rows(load + moved_away_mw, lower=load_mw)
    outcome = solve(program, solver, Limits(gap=solver.gap, nodes=_MOST_NODES))
    if outcome.status == "empty" and insist:
        outcome = solve(program, solver, Limits(first_solution=True))
    if not outcome.has_solution:
        return None
    return np.asarray((load @ outcome.values) * np.round(is_on @ outcome.values))
