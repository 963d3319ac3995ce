"""The Benders subproblem: a plant's least power cost at given prices, for given sizes s.

    Q(s) = min  prices · load     subject to the plant's `Operation`

The sizes appear only on the right-hand side, and linearly. So Q is convex and positively
homogeneous, Q(t s) = t Q(s), and an optimality cut has no constant term. A cut from one plant
therefore holds for every plant with the same operation, of any size.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy import sparse

from cosim.bids import by_day, fill_in_order
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.errors import SolverError
from cosim.hydrogen.model.operation import HorizonOperation, Operation
from cosim.hydrogen.sizes import NEEDS, Size, with_spare
from cosim.scenario.settings import Solver
from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Floats, Indices, Program
from cosim.solver.session import Session, open_session

_TYPICAL_RUNNING_HOURS = (24, 21, 17, 10, 1)  # on the peak day; closer where plants tend to be
_TYPICAL_PRICE_QUANTILES = (0.6, 0.9)  # of the dearest hour in which a plant with a store runs
_SOLVED_AT_MWH_PER_DAY = 2400  # every plant is scaled to this, so that tolerances mean the same


class Subproblem:
    """One operation at one zone's hourly prices."""

    _TUNING: ClassVar[dict[str, Any]] = {"presolve": "off"}

    def __init__(
        self, operation: Operation, prices: Floats, solver: Solver, *, with_charges: bool = True
    ) -> None:
        self._operation, self._solver = operation, solver
        self._prices = prices + with_charges * operation.charge_eur_per_mwh
        self._cost = np.pad(self._prices, (0, operation.days))
        self._sorted = np.sort(by_day(self._prices), axis=1)
        self._sessions: dict[bool, Session] = {}

    def cut_at(self, size: Floats) -> Floats | None:
        """EUR per unit of each size, exact at `size`. None if the plant cannot meet its need."""
        operation = self._operation
        if operation.is_daily:
            running_h = operation.need @ size / max(size[Size.POWER], 1e-12)
            return self._cut(size, self._marginal_prices(running_h))
        outcome = self._solve(size, is_merged=True)
        return self._cut(size, outcome.duals) if outcome.has_solution else None

    def initial_cuts(self) -> list[Floats]:
        """Valid cuts for typical ways to run, found without a solve.

        The lowest duals see no gain in any equipment, which stops a plant with no customers from
        seeming to earn money.
        """
        operation, profile = self._operation, self._operation.need[:, Size.NEED]
        duals = [self._marginal_prices(h * profile / profile.max()) for h in _TYPICAL_RUNNING_HOURS]
        if not operation.is_daily:
            typical = np.maximum(np.quantile(self._prices, _TYPICAL_PRICE_QUANTILES), 0)
            duals += [np.full(operation.days, price) for price in (self._prices.min(), *typical)]
        limits = (0, len(operation.sides) - operation.days)
        return [self._cut(np.zeros(len(Size)), np.pad(of_days, limits)) for of_days in duals]

    def schedule_mw(self, size: Floats) -> Floats:
        """The cheapest load by hour."""
        if not size[NEEDS].any():
            return np.zeros(len(self._prices))
        if self._operation.is_daily:
            bid = self._operation.bid(size)
            return fill_in_order(bid.need_mwh, by_day(bid.max_mw), by_day(self._prices)).ravel()
        outcome = self._solve(size, is_merged=False)
        if not outcome.has_solution:
            raise SolverError(f"A plant in {self._operation.zone} cannot be run as planned.")
        return outcome.values[: len(self._prices)] * _scale(size)

    def _marginal_prices(self, running_h: Floats) -> Floats:
        """The price of the dearest hour that is used each day: the dual of its balance."""
        last_hour = np.clip(np.ceil(running_h - 1e-9) - 1, 0, HOURS_PER_DAY - 1).astype(int)
        return np.asarray(self._sorted[np.arange(len(last_hour)), last_hour])

    def _solve(self, size: Floats, *, is_merged: bool) -> Outcome:
        """A cut needs only the rows' duals, which stay the same if like columns are merged."""
        bid = self._operation.bid(with_spare(size) / _scale(size))
        upper = np.append(bid.max_mw, np.full(len(bid.need_mwh), bid.store_mwh))
        if is_merged:
            upper = np.bincount(self._kinds, upper)
        if is_merged not in self._sessions:
            program = self._priced(bid.program(np.arange(len(self._prices))))
            if is_merged:
                first_of_kind = np.unique(self._kinds, return_index=True)[1]
                added = np.arange(len(self._kinds), len(program.cost))
                program = program.with_only_columns(np.append(first_of_kind, added))
            self._sessions[is_merged] = open_session(program, self._solver, **self._TUNING)
        session = self._sessions[is_merged]
        limit_mwh = np.empty(0) if bid.limit_mwh is None else bid.limit_mwh
        session.set_bounds(np.arange(len(upper)), np.zeros(len(upper)), upper)
        session.set_row_bounds(
            np.append(bid.need_mwh, np.full(len(limit_mwh), -np.inf)),
            np.append(bid.need_mwh, limit_mwh),
        )
        return session.solve(Limits(), None)

    @cached_property
    def _kinds(self) -> Indices:
        """A number for each column. Hours with one price and the same entries share theirs."""
        matrix = self._operation.matrix
        # One random sum of the rows tells different columns apart.
        entries = np.random.default_rng(0).uniform(1, 2, matrix.shape[0]) @ matrix
        return np.asarray(np.unique(entries + 1j * self._cost, return_inverse=True)[1])

    def _priced(self, program: Program) -> Program:
        return replace(program, cost=self._cost)

    def _cut(self, size: Floats, duals: Floats) -> Floats:
        """By weak duality, for any duals y of the rows that are ≤ 0 on the limits:

        Q(s) ≥ (y · sides + min(cost − y · matrix, 0) · caps) · s
        """
        operation, days = self._operation, self._operation.days
        duals = np.concatenate([duals[:days], np.minimum(duals[days:], 0)])
        reduced_cost = np.minimum(self._cost - duals @ operation.matrix, 0)
        terms = np.multiply(operation.binding_caps(size).T, reduced_cost, order="C")
        of_load, of_levels = (part.sum(axis=1) for part in np.hsplit(terms, [operation.hours]))
        return np.asarray(duals @ operation.sides + of_load + of_levels)


class FeasibilitySubproblem(Subproblem):
    """The energy that a plant fails to make. Its cuts are feasibility cuts:   cut · s ≤ 0."""

    # With no prices, all hours tie, and a first solve without presolve pivots through thousands.
    _TUNING: ClassVar[dict[str, Any]] = {}

    def __init__(self, operation: Operation, solver: Solver) -> None:
        super().__init__(operation, np.zeros(operation.hours), solver, with_charges=False)

    def _priced(self, program: Program) -> Program:
        days = self._operation.days
        missing_mwh = sparse.eye_array(len(program.row_lower), days)  # in each day's balance
        return super()._priced(program).with_columns(missing_mwh, cost=np.ones(days))


class HorizonSubproblem:
    """The weighted sum of the weather years' subproblems, whose cuts add up likewise."""

    def __init__(self, years: list[Subproblem], weight: float) -> None:
        self._years, self._weight = years, weight

    def cut_at(self, size: Floats) -> Floats | None:
        cuts = []
        for year in self._years:
            if (cut := year.cut_at(size)) is None:
                return None
            cuts.append(cut)
        return np.asarray(self._weight * np.sum(cuts, axis=0))

    def initial_cuts(self) -> list[Floats]:
        return list(self._weight * np.sum([year.initial_cuts() for year in self._years], axis=0))

    def schedule_mw(self, size: Floats) -> Floats:
        return np.concatenate([year.schedule_mw(size) for year in self._years])


def subproblem_of(
    operation: Operation, prices: Floats, solver: Solver, *, with_charges: bool = True
) -> Subproblem | HorizonSubproblem:
    if not isinstance(operation, HorizonOperation):
        return Subproblem(operation, prices, solver, with_charges=with_charges)
    by_year = np.split(prices, np.cumsum([year.hours for year in operation.years[:-1]], dtype=int))
    years = [
        Subproblem(year, own, solver, with_charges=with_charges)
        for year, own in zip(operation.years, by_year, strict=True)
    ]
    return HorizonSubproblem(years, operation.weight)


def feasibility_of(operation: Operation, solver: Solver) -> Subproblem | HorizonSubproblem:
    if not isinstance(operation, HorizonOperation):
        return FeasibilitySubproblem(operation, solver)
    return HorizonSubproblem([FeasibilitySubproblem(year, solver) for year in operation.years], 1.0)


def _scale(size: Floats) -> float:
    return float(size[NEEDS].sum()) / _SOLVED_AT_MWH_PER_DAY
