"""The best sizes for a plan's routes, under cuts that each year's market has given.

    min   Σ marginal cost × size  +  Σ weight[y] × market[y]
    market[y] ≥ constant[y, k] + Σ power_cost[p, y, k]       for each cut k of year y
    power_cost[p, y, k] ≥ cut · size[p]                      from the plant's subproblem

The duals of the first rows mix each year's prices into those that pay for the sizes. Those of the
second say what each size earns in each year.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
from scipy import sparse

from cosim.bids import Cut
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.errors import SolverError
from cosim.horizon import Horizon, Year
from cosim.hydrogen.benders.cuts import CutPool
from cosim.hydrogen.equilibrium.margins import Margins
from cosim.hydrogen.equilibrium.offers import sizes_program
from cosim.hydrogen.model.lineages import LASTING
from cosim.hydrogen.model.operation import HorizonOperation
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import EQUIPMENT, NEEDS, Size, with_spare
from cosim.solver.outcome import Limits
from cosim.solver.program import Floats, Indices, Program, Variables
from cosim.solver.session import open_session

_MOST_STEPS = 2000  # a guard against an endless loop
_UNIT_EUR_PER_DAY = 10.0  # as in the master problem
_VIOLATED = 1e-10  # of a plant's power cost
_COUNT = EQUIPMENT.stop
_Row: TypeAlias = tuple[int, int, Floats, bool]
"""A cut k, a plant among its own, a cut by size, and whether that is on the cost."""
Limit: TypeAlias = Literal["shared", "each alone", "no smaller"]
"""Plants share out the contracts; or each may add only those that are free; or none may shrink."""


class YearCut:
    """A cut of one year's market, with the subproblems of the plan's plants at its prices."""

    def __init__(
        self, problem: Problem, plan: Plan, horizon: Horizon, year: Year, cut: Cut
    ) -> None:
        self.year, self.cut = year, cut
        candidates = problem.candidates.iloc[plan.plants]
        self.plants: Indices = np.flatnonzero(
            (candidates["period"] == year.period) & (plan.need_mwh > 0)
        )
        """Positions in the plan: those that serve in this year."""
        used, own = np.unique(candidates["operation"].iloc[self.plants], return_inverse=True)
        stacked = [problem.operations[at] for at in used]
        operations = [
            one.years[year.weather] for one in stacked if isinstance(one, HorizonOperation)
        ]
        self.operations = [operations[at] for at in own]
        alone = replace(
            problem,
            candidates=candidates.iloc[self.plants].assign(operation=own),
            operations=operations,
            zones=list(horizon.zones),
        )
        self.pool = CutPool(alone, [cut])

    def cuts_at(self, sizes: Floats, *, exactly: bool) -> tuple[Floats, Floats]:
        """By plant and size: the highest cut on its power cost, and on its feasibility."""
        own = np.arange(len(self.plants))
        if exactly:
            self.pool.explore(own, sizes[self.plants])
        numbers = self.pool.highest(own, sizes[self.plants])[0]
        cuts = [
            [self.pool.cut(at) if at >= 0 else np.zeros(len(Size)) for at in row]
            for row in numbers.T
        ]
        return np.array(cuts[0]), np.array(cuts[1])

    def is_met_by(self, sizes: Floats) -> bool:
        """Whether these sizes can meet the year's demand, by its rules."""
        own = sizes[self.plants]
        covers = ((self.covering_the_need() * with_spare(own)).sum(axis=1) <= 0).all()
        return bool(covers) and self.pool.explore(np.arange(len(own)), own)

    def covering_the_need(self) -> Floats:
        """By plant and size:   the hardest day's need − 24 × POWER ≤ 0"""
        rows = np.array(
            [
                one.need.mean(axis=0) if one.store.any() else one.need.max(axis=0)
                for one in self.operations
            ]
        )
        rows[:, Size.POWER] = -HOURS_PER_DAY
        return rows


@dataclass(frozen=True, eq=False)
class Sized:
    sizes: Floats
    change_eur: Floats
    """By plant: the change in the cost of its equipment."""
    power_eur: Floats
    """By plant: its weighted bill under the cuts."""
    prices: Floats
    """By hour and zone of the horizon."""
    rents_eur: Floats
    """By weather year, plant and equipment: what one more unit would save in that year."""


def best_sizes(
    problem: Problem, plan: Plan, horizon: Horizon, cuts: Sequence[YearCut], limit: Limit = "shared"
) -> Sized | None:
    """None if no sizes will do."""
    return _SizesModel(problem, plan, horizon, cuts, limit).solve()


class _SizesModel:
    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        horizon: Horizon,
        cuts: Sequence[YearCut],
        limit: Limit,
    ) -> None:
        self._plan, self._horizon, self._cuts = plan, horizon, cuts
        self._unit_eur = _UNIT_EUR_PER_DAY * problem.days
        self._margins = margins = Margins(problem, plan)
        if each_alone := limit == "each alone":
            _leave_others_their_contracts(problem, plan, margins)
        alone = list(np.arange(len(plan.plants))[:, None])
        start = np.clip(plan.sizes[:, EQUIPMENT], margins.lower, margins.upper)
        program = sizes_program(
            replace(problem, rules={}) if each_alone else problem, plan, margins, alone, start
        )[0]
        program = _never_shrinking(
            replace(program, cost=program.cost / self._unit_eur), problem, plan
        )

        if limit == "no smaller":
            program.lower[: start.size] = start.ravel()

        years = horizon.years
        free = [
            Variables(
                np.full(len(years), np.inf), np.array([horizon.weights[y.period] for y in years])
            )
        ]
        free += [Variables(np.full(len(cut.plants), np.inf)) for cut in cuts]
        first = len(program.cost)
        program, (_, market, *power_costs) = program.with_variables(*free)
        program.lower[first:] = -np.inf
        self._power_columns = [own.indices for own in power_costs]
        self._first_cut_row = len(program.row_lower)
        rows = [
            (not cut.cut.is_feasibility) * market[[years.index(cut.year)]]
            - sparse.csr_array(np.ones((1, own.shape[0]))) @ own
            for cut, own in zip(cuts, power_costs, strict=True)
        ]
        constants = np.array([cut.cut.constant_eur for cut in cuts]) / self._unit_eur
        program = program.with_rows(sparse.vstack(rows, format="csr"), lower=constants)
        self._session, self._width = (
            open_session(program, problem.scenario.solver),
            len(program.cost),
        )
        self._first_plant_row = len(program.row_lower)
        self._rows: list[tuple[int, int, Floats]] = []
        """Of each further row: its weather year, its plant, and its cut in the model's unit."""
        self._known: set[tuple[int, int, bytes]] = set()

    def solve(self) -> Sized | None:
        sizes, cuts = self._plan.sizes.copy(), self._cuts
        newest = {cut.year: k for k, cut in enumerate(cuts)}.values()
        for k in newest:
            self._add([(k, at, row, False) for at, row in enumerate(cuts[k].covering_the_need())])
        for k, cut in enumerate(cuts):
            pairs = zip(*cut.pool.pairs(cut.pool.seeds, np.arange(len(cut.plants))), strict=True)
            self._add([(k, at, cut.pool.cut(number), True) for number, at in pairs])
        for _ in range(_MOST_STEPS):
            outcome = self._session.solve(Limits(), None)
            if not outcome.has_solution:
                return None
            values, duals = outcome.values, np.maximum(outcome.duals, 0)
            sizes[:, EQUIPMENT] = np.maximum(values[: _COUNT * len(sizes)].reshape(-1, _COUNT), 0)
            weights = duals[self._first_cut_row : self._first_plant_row]
            # Solving a subproblem is slow with storage, so only for the cuts that decide the sizes.
            if not (
                self._add_violated(sizes, values, weights < 0)
                or self._add_violated(sizes, values, weights > 0)
            ):
                return self._sized(sizes, values, weights, duals[self._first_plant_row :])
        raise SolverError("The sizing of the plants over the years does not settle.")

    def _add_violated(self, sizes: Floats, values: Floats, exactly: np.ndarray) -> bool:
        rows: list[_Row] = []
        for k, cut in enumerate(self._cuts):
            on_cost, on_feasibility = cut.cuts_at(sizes, exactly=bool(exactly[k]))
            own, allowed_eur = sizes[cut.plants], values[self._power_columns[k]] * self._unit_eur
            is_over = (on_cost * own).sum(axis=1) > allowed_eur + _VIOLATED * (
                1 + np.abs(allowed_eur)
            )
            rows += [(k, at, on_cost[at], True) for at in np.flatnonzero(is_over).tolist()]
            is_over = (on_feasibility * own).sum(axis=1) > _VIOLATED
            rows += [(k, at, on_feasibility[at], False) for at in np.flatnonzero(is_over).tolist()]
        return self._add(rows)

    def _add(self, rows: list[_Row]) -> bool:
        matrix = sparse.lil_array((len(rows), self._width))
        lower: list[float] = []
        for k, at, cut, is_on_cost in rows:
            if (key := (k, int(at), cut.tobytes())) in self._known:
                continue
            self._known.add(key)
            plant, scaled = (
                int(self._cuts[k].plants[at]),
                cut / (self._unit_eur if is_on_cost else 1),
            )
            row = len(lower)
            matrix.rows[row] = (
                list(range(plant * _COUNT, (plant + 1) * _COUNT))
                + [int(self._power_columns[k][at])] * is_on_cost
            )
            matrix.data[row] = [*-scaled[EQUIPMENT], *[1.0] * is_on_cost]
            lower.append(float(scaled[NEEDS] @ self._plan.sizes[plant, NEEDS]))
            self._rows.append((self._cuts[k].year.weather, plant, scaled))
        if lower:
            added = sparse.csr_array(matrix)[: len(lower)]
            added.eliminate_zeros()
            self._session.add_rows(added, np.array(lower), np.full(len(lower), np.inf))
        return bool(lower)

    def _sized(self, sizes: Floats, values: Floats, weights: Floats, duals: Floats) -> Sized:
        horizon, margins, before = self._horizon, self._margins, self._plan.sizes[:, EQUIPMENT]
        change_eur = (margins.cost_eur * (sizes[:, EQUIPMENT] - before)).sum(axis=1)
        for where, steps in margins.steps.items():
            change_eur[where[0]] += steps.slopes_eur @ (
                steps.filled(sizes[where]) - steps.filled(before[where])
            )
        prices = np.zeros((sum(horizon.hours), len(horizon.all_zones)))
        power_eur, year_weights = np.zeros((2, len(sizes)))
        for cut, weight, columns in zip(self._cuts, weights, self._power_columns, strict=True):
            year_weights[cut.plants] = horizon.weights[cut.year.period]
            prices[horizon.cells_of(cut.year)] += (
                weight / horizon.weights[cut.year.period] * cut.cut.prices
            )
            power_eur[cut.plants] += weight * values[columns] * self._unit_eur
        rents_eur = np.zeros((len(horizon.hours), len(sizes), _COUNT))
        for (weather, plant, row), dual in zip(self._rows, duals, strict=True):
            rents_eur[weather, plant] -= (
                dual * row[EQUIPMENT] * self._unit_eur / year_weights[plant]
            )
        return Sized(sizes, change_eur, power_eur, prices, rents_eur)


def _never_shrinking(program: Program, problem: Problem, plan: Plan) -> Program:
    """A plant's amounts are at least those of the period before. Sizes are the first columns."""
    if (lineages := problem.lineages) is None:
        return program
    keys = list(zip(lineages.of_candidate[plan.plants], lineages.period[plan.plants], strict=True))
    position, per_size = {key: at for at, key in enumerate(keys)}, lineages.per_size[plan.plants]
    matrix = sparse.lil_array((len(keys) * len(LASTING), len(program.cost)))
    lower = np.zeros(matrix.shape[0])
    for at, (lineage, period) in enumerate(keys):
        for row, size in enumerate(LASTING, start=at * len(LASTING)):
            matrix[row, at * _COUNT + size] = per_size[at, size]
            if (earlier := position.get((lineage, period - 1))) is not None:
                matrix[row, earlier * _COUNT + size] = -per_size[earlier, size]
            lower[row] = lineages.least[lineage, size] * (period == 0)
    return program.with_rows(sparse.csr_array(matrix), lower=lower)


def _leave_others_their_contracts(problem: Problem, plan: Plan, margins: Margins) -> None:
    zones = problem.candidates["zone"].to_numpy()[plan.plants]
    for zone, rules in problem.rules.items():
        for size in (Size.WIND, Size.SOLAR):
            taken_mw = plan.sizes[zones == zone, size]
            most_mw = taken_mw + max(rules.installed_mw[size] - taken_mw.sum(), 0)
            margins.upper[zones == zone, size] = np.minimum(
                margins.upper[zones == zone, size], most_mw
            )
