"""Schedules in which a plant is either off or at its minimum output or above."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from cosim.bids import Bid, by_day, fill_in_order
from cosim.data.pack import HOURS_PER_DAY
from cosim.scenario.settings import Solver
from cosim.solver.outcome import Limits
from cosim.solver.program import Flags, Floats, Indices, Program
from cosim.solver.session import solve

_ROUNDING = 1e-9
_OFF_MW = 1e-7
_MOST_NODES = 200


def least_power_mw(need_mwh: Floats, least_mw: float) -> float:
    """A day's energy allows only so many hours at the minimum, and has to fit into them."""
    need_mwh = need_mwh[need_mwh > 0]
    most_hours = np.minimum(np.floor(need_mwh / least_mw + _ROUNDING), HOURS_PER_DAY)
    return float((need_mwh / most_hours).max()) if most_hours.all() else np.inf


def is_too_low(schedule_mw: Floats, least_mw: Floats) -> Flags:
    """By hour and plant: whether it runs, but below its minimum."""
    too_low: Flags = (schedule_mw > _OFF_MW) & (schedule_mw < least_mw - _OFF_MW)
    return too_low


def can_respect_minimum(bid: Bid, least_mw: float, solver: Solver) -> bool:
    """Whether any schedule does. A no is proved."""
    is_steady = bid.limit_hours is None and np.ptp(bid.max_mw) == 0
    if is_steady and least_power_mw(bid.need_mwh, least_mw) <= bid.max_mw[0] * (1 + _ROUNDING):
        return True
    if is_steady and bid.is_daily:
        return False
    program = _on_or_off(bid, least_mw, np.zeros_like(bid.max_mw))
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
    if bid.is_daily and np.ptp(bid.max_mw) == 0:
        return _day_by_day(bid, by_day(load_mw), least_mw, by_day(prices))
    return _by_integer_program(bid, load_mw, least_mw, prices, solver, insist)


def with_switches(program: Program, loads: Indices, least_mw: Floats, most_mw: Floats) -> Program:
    """Adds a binary for each of these columns: least × on <= load <= most × on."""
    count, first = len(loads), len(program.cost)
    no_entries = sparse.csr_array((len(program.row_lower), count))
    program = program.with_columns(no_entries, np.zeros(count), upper=1, integer=True)
    each = sparse.eye_array(len(program.cost), format="csr")
    load, is_on = each[loads], each[first:]
    rows = sparse.vstack(
        [load - sparse.diags_array(least_mw) @ is_on, sparse.diags_array(most_mw) @ is_on - load]
    )
    return program.with_rows(rows, np.zeros(2 * count), np.full(2 * count, np.inf))


def _day_by_day(bid: Bid, load_mw: Floats, least_mw: float, prices: Floats) -> Floats | None:
    most_mw = bid.max_mw[0]
    fewest = np.ceil(bid.need_mwh / most_mw - _ROUNDING)
    most = np.floor(bid.need_mwh / least_mw + _ROUNDING)
    if (fewest > most).any():
        return None
    hours = np.clip((load_mw >= least_mw / 2).sum(axis=1), fewest, most)
    is_on = np.lexsort((prices, -load_mw)).argsort(axis=1) < hours[:, None]
    rounded = is_on * np.clip(load_mw, least_mw, most_mw)
    surplus_mwh = rounded.sum(axis=1) - bid.need_mwh
    rounded -= fill_in_order(surplus_mwh, is_on * (rounded - least_mw), -prices)
    rounded += fill_in_order(-surplus_mwh, is_on * (most_mw - rounded), prices)
    schedule_mw: Floats = rounded.ravel()
    return schedule_mw


def _on_or_off(bid: Bid, least_mw: float, prices: Floats) -> Program:
    hours = len(prices)
    least = np.full(hours, least_mw, dtype=float)
    return with_switches(bid.program_at(prices), np.arange(hours), least, bid.max_mw)


def _by_integer_program(
    bid: Bid, load_mw: Floats, least_mw: float, prices: Floats, solver: Solver, insist: bool
) -> Floats | None:
    """Moving load costs more than any hour's price saves: the market would answer a large move."""
    hours = len(load_mw)
    program = _on_or_off(bid, least_mw, prices)
    first_move, no_entries = len(program.cost), sparse.csr_array((len(program.row_lower), hours))
    program = program.with_columns(no_entries, np.full(hours, np.ptp(prices) + 1))
    load, is_on, moved_away = (
        sparse.eye_array(hours, len(program.cost), k=first, format="csr")
        for first in (0, first_move - hours, first_move)
    )
    program = program.with_rows(load + moved_away, load_mw, np.full(hours, np.inf))
    outcome = solve(program, solver, Limits(gap=solver.gap, nodes=_MOST_NODES))
    if outcome.status == "empty" and insist:
        outcome = solve(program, solver, Limits(first_solution=True))
    if not outcome.has_solution:
        return None
    schedule_mw: Floats = (load @ outcome.values) * np.round(is_on @ outcome.values)
    return schedule_mw
