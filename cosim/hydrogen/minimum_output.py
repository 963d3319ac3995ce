"""Schedules in which a plant is either off or at its minimum output or above."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from cosim.bids import Bid, by_day, fill_in_order
from cosim.data.pack import HOURS_PER_DAY
from cosim.scenario.settings import Solver
from cosim.solver.outcome import Limits
from cosim.solver.program import Floats
from cosim.solver.session import solve

_ROUNDING = 1e-9


def least_power_mw(need_mwh: Floats, least_mw: float) -> float:
    """A day's energy allows only so many hours at the minimum, and has to fit into them."""
    need_mwh = need_mwh[need_mwh > 0]
    most_hours = np.minimum(np.floor(need_mwh / least_mw + _ROUNDING), HOURS_PER_DAY)
    return float((need_mwh / most_hours).max()) if most_hours.all() else np.inf


def respect_minimum(
    bid: Bid, load_mw: Floats, least_mw: float, prices: Floats, solver: Solver
) -> Floats | None:
    """A schedule close to `load_mw` with no hour between zero and the minimum, if there is one."""
    if bid.is_daily and np.ptp(bid.max_mw) == 0:
        return _day_by_day(bid, by_day(load_mw), least_mw, by_day(prices))
    return _by_integer_program(bid, load_mw, least_mw, prices, solver)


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


def _by_integer_program(
    bid: Bid, load_mw: Floats, least_mw: float, prices: Floats, solver: Solver
) -> Floats | None:
    """Moving load costs more than any hour's price saves: the market would answer a large move."""
    hours = len(load_mw)
    program = bid.program(np.arange(hours))
    first_switch, no_entries = len(program.cost), sparse.csr_array((len(program.row_lower), hours))
    program = (
        replace(program, cost=np.pad(prices, (0, first_switch - hours)))
        .with_columns(no_entries, np.zeros(hours), upper=1, integer=True)
        .with_columns(no_entries, np.full(hours, np.ptp(prices) + 1))
    )
    load, is_on, moved_away = (
        sparse.eye_array(hours, len(program.cost), k=first, format="csr")
        for first in (0, first_switch, first_switch + hours)
    )
    most = sparse.diags_array(bid.max_mw) @ is_on
    rows = sparse.vstack([load - least_mw * is_on, most - load, load + moved_away])
    lower = np.concatenate([np.zeros(2 * hours), load_mw])
    program = program.with_rows(rows, lower, np.full(3 * hours, np.inf))
    outcome = solve(program, solver, Limits(gap=solver.gap, nodes=200))
    if not outcome.has_solution:
        return None
    schedule_mw: Floats = (load @ outcome.values) * np.round(is_on @ outcome.values)
    return schedule_mw
