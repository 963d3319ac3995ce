"""A plant's least power bill at given prices, and the planes that bound it from below.

The least bill is convex in the plant's sizes and doubles when they all do. So a tangent at one
plant passes through zero and bounds the bill of every plant with the same operation.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from cosim.bids import by_day, fill_in_order
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.errors import SolverError
from cosim.hydrogen.model.operation import Operation
from cosim.hydrogen.sizes import EQUIPMENT, NEEDS, Size
from cosim.scenario.settings import Solver
from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Floats, Program
from cosim.solver.session import Session, open_session

SPARE = 1e-7
"""Equipment is taken this much larger than stated, lest rounding make an exact fit infeasible."""


def with_spare(size: Floats) -> Floats:
    spared = size.copy()
    spared[..., EQUIPMENT] *= 1 + SPARE
    return spared


class Bill:
    """The bill of one operation at one zone's hourly prices."""

    def __init__(
        self, operation: Operation, prices: Floats, solver: Solver, *, with_charges: bool = True
    ) -> None:
        self._operation, self._solver = operation, solver
        self._prices = prices + with_charges * operation.charge_eur_per_mwh
        self._sorted = np.sort(by_day(self._prices), axis=1)
        self._session: Session | None = None

    def tangent(self, size: Floats) -> Floats | None:
        """EUR per unit of each size, exact at `size`. None if the plant cannot meet its need."""
        operation = self._operation
        if operation.is_daily:
            running_h = operation.need @ size / max(size[Size.POWER], 1e-12)
            return self._plane(size, self._last_price(running_h), np.empty(0))
        outcome = self._solve(size)
        if not outcome.has_solution:
            return None
        days = len(operation.need)
        return self._plane(size, outcome.duals[:days], np.minimum(outcome.duals[days:], 0))

    def rough_planes(self) -> list[Floats]:
        """Valid planes for typical ways to run, found without a solve.

        The lowest worth sees no gain in any equipment, which stops a plant with no customers from
        seeming to earn money.
        """
        profile = self._operation.need[:, Size.NEED]
        full_days = (24, 21, 17, 10, 1)
        worths = [self._last_price(hours * profile / profile.max()) for hours in full_days]
        if not self._operation.is_daily:
            prices = [self._prices.min(), *np.maximum(np.quantile(self._prices, [0.6, 0.9]), 0)]
            worths += [np.full(len(profile), price) for price in prices]
        no_limits = np.zeros(len(self._operation.limit))
        return [self._plane(np.zeros(len(Size)), worth, no_limits) for worth in worths]

    def schedule_mw(self, size: Floats) -> Floats:
        """The cheapest load by hour."""
        if self._operation.is_daily:
            bid = self._operation.bid(size)
            return fill_in_order(bid.need_mwh, by_day(bid.max_mw), by_day(self._prices)).ravel()
        outcome = self._solve(size)
        if not outcome.has_solution:
            raise SolverError(f"A plant in {self._operation.zone} cannot be run as planned.")
        return outcome.values[: len(self._prices)] * _scale(size)

    def _last_price(self, running_h: Floats) -> Floats:
        """The price of the dearest hour that is used each day, when the cheapest come first."""
        last_hour = np.clip(np.ceil(running_h - 1e-9) - 1, 0, HOURS_PER_DAY - 1).astype(int)
        prices: Floats = self._sorted[np.arange(len(last_hour)), last_hour]
        return prices

    def _solve(self, size: Floats) -> Outcome:
        bid = self._operation.bid(with_spare(size) / _scale(size))
        program = self._priced(bid.program(np.arange(len(self._prices))))
        if self._session is None:
            self._session = open_session(program, self._solver, presolve="off")
        else:
            self._session.set_bounds(np.arange(len(program.cost)), program.lower, program.upper)
            self._session.set_row_bounds(program.row_lower, program.row_upper)
        return self._session.solve(Limits(), None)

    def _priced(self, program: Program) -> Program:
        return replace(program, cost=np.concatenate([self._prices, np.zeros(len(self._sorted))]))

    def _plane(self, size: Floats, worth: Floats, limit_duals: Floats) -> Floats:
        """By weak duality, any worth of each day's energy gives a valid plane."""
        operation = self._operation
        margin = np.repeat(worth, HOURS_PER_DAY) - self._prices
        plane: Floats = worth @ operation.need
        if operation.limit_hours is not None:
            margin += limit_duals @ operation.limit_hours
            plane += limit_duals @ operation.limit
        gain = np.maximum(margin, 0)
        binds = operation.contract_binds(size)
        plane[Size.POWER] -= gain[~binds].sum()
        plane -= gain[binds] @ operation.contracted[binds]
        carrying_gain = np.maximum(operation.keep_per_day * np.roll(worth, -1) - worth, 0)
        plane -= carrying_gain.sum() * operation.store
        return plane


class Shortfall(Bill):
    """The energy that a plant fails to make. A plant is feasible where every tangent is <= 0."""

    def __init__(self, operation: Operation, solver: Solver) -> None:
        super().__init__(
            operation, np.zeros(len(operation.matched_hours)), solver, with_charges=False
        )

    def _priced(self, program: Program) -> Program:
        days = len(self._sorted)
        missing = sparse.eye_array(len(program.row_lower), days)
        return super()._priced(program).with_columns(missing, cost=np.ones(days))


def _scale(size: Floats) -> float:
    """Solve every plant at one size, so that tolerances mean the same for all."""
    return float(size[NEEDS].sum()) / 2400
