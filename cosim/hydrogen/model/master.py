"""The Benders master problem: who serves whom and how large each plant is, with no hour in it.

    min   Σ route cost × serve + Σ fixed cost × built + Σ cost per size × size
          + piecewise CAPEX + trucks + idle plants + market

A flow is demand × assignment, so only the assignment `serve` is a variable. `market` is what
hydrogen adds to the market's cost. `master_equations` has the constraints, and `benders.cuts` adds
those that bound each plant's `power_cost`. Below, p is a candidate plant and k a market's cut.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import linopy
import numpy as np
import pandas as pd
from scipy import sparse

from cosim.bids import Cut
from cosim.hydrogen.model.master_equations import MasterBuilder
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import Size
from cosim.solver.models import ModelProgram, strict_model
from cosim.solver.program import Flags, Floats, Indices, Program, Variables


@dataclass(frozen=True, eq=False)
class MasterProblem:
    """The model as matrices, with the columns and rows of its named parts."""

    program: Program
    unit_eur: float
    """The unit of money, chosen so that coefficients are near 1 for any number of days."""
    serve: Indices
    """By route."""
    built: Indices
    """By candidate."""
    size: Indices
    """By candidate and size; -1 for equipment that the candidate cannot have."""
    power_cost: Indices
    """By candidate and cut of the market."""
    market: Indices
    """What hydrogen adds to the market's cost; empty if there are no cuts."""
    owner: Indices
    """By column: the candidate that it belongs to, or -1."""
    served_once: Indices
    """The row of each consumer."""
    served_if_built: Indices
    """The row of each route."""

    def columns_without(self, is_idle: Flags, others: Indices) -> Indices:
        """All columns but `others` and those of idle candidates."""
        is_kept = ~np.append(is_idle, False)[self.owner]
        is_kept[others] = False
        return np.flatnonzero(is_kept)

    def choosing(self, problem: Problem, routes: Indices) -> Floats:
        """Values in which these routes are used and their plants built, with all else at zero."""
        values = np.zeros(len(self.program.cost))
        values[self.serve[routes]] = 1
        values[self.built[problem.routes["candidate"].to_numpy()[routes]]] = 1
        return values

    def routes_in(self, problem: Problem, values: Floats) -> Indices:
        """The route of each consumer in a whole-numbered solution."""
        routes = np.flatnonzero(values[self.serve] > 0.5)
        return routes[np.argsort(problem.routes["consumer"].to_numpy()[routes])]

    def sizes_in(self, values: Floats) -> Floats:
        return np.where(self.size >= 0, np.maximum(values[self.size], 0), 0.0)


class KeptMaster(NamedTuple):
    """A master problem without the market's cuts."""

    made_for: object
    """The segments of the cost curves, and the routes that are ruled out."""
    master: MasterProblem


_KEPT: WeakKeyDictionary[Problem, KeptMaster] = WeakKeyDictionary()


def first_master(problem: Problem) -> KeptMaster:
    """The one that every search starts with. It can be built before the market is cleared."""
    build_master(problem, [], [])
    return _KEPT[problem]


def keep_master(problem: Problem, kept: KeptMaster) -> None:
    """Takes over one that another process has built."""
    _KEPT[problem] = kept


def build_master(
    problem: Problem,
    market_cuts: Sequence[Cut],
    plans: Sequence[Plan],
    ruled_out: Sequence[Indices] = (),
) -> MasterProblem:
    """Cost curves are made exact at the sizes of `plans`.

    Each entry of `ruled_out` holds the routes of one plant, which cannot serve just these. The part
    without the market is kept between rounds, for as long as those two leave it as it is.
    """
    all_sizes = [problem.all_sizes(plan) for plan in plans]
    segments = [
        curve.segments(np.concatenate([[], *map(curve.amounts, all_sizes)]))
        for curve in problem.costs.curves
    ]
    key = [table.to_numpy().tobytes() for table in segments], [one.tolist() for one in ruled_out]
    if problem not in _KEPT or _KEPT[problem].made_for != key:
        _KEPT[problem] = KeptMaster(key, _without_market(problem, segments, ruled_out))
    master = _KEPT[problem].master
    return _paying_the_market(master, market_cuts) if market_cuts else master


def _paying_the_market(master: MasterProblem, cuts: Sequence[Cut]) -> MasterProblem:
    """market ≥ constant[k] + Σ power_cost[p, k]; a feasibility cut has 0 on the left."""
    candidates, first = len(master.built), len(master.program.cost)
    count = candidates * len(cuts)
    program, (_, power_cost, market) = master.program.with_variables(
        Variables(np.full(count, np.inf)), Variables(np.full(1, np.inf), cost=1.0)
    )
    program.lower[first:] = -np.inf
    bounds_cost = sparse.csr_array([[float(not cut.is_feasibility)] for cut in cuts])
    over_plants = sparse.kron(np.ones((1, candidates)), sparse.eye_array(len(cuts)), "csr")
    constants = np.array([cut.constant_eur / master.unit_eur for cut in cuts])
    return replace(
        master,
        program=program.with_rows(bounds_cost @ market - over_plants @ power_cost, constants),
        power_cost=first + np.arange(count).reshape(candidates, -1),
        market=np.array([first + count]),
        owner=np.concatenate([master.owner, np.arange(candidates).repeat(len(cuts)), [-1]]),
    )


def _without_market(
    problem: Problem, segments: Sequence[pd.DataFrame], ruled_out: Sequence[Indices]
) -> MasterProblem:
    with strict_model() as model:
        builder = MasterBuilder(model, problem)
        builder.serve_each_consumer_once()
        builder.size_plants_within_limits()
        builder.build_one_plant_per_place()
        builder.contract_no_more_than_is_installed()
        builder.never_shrink()
        builder.pool_trucks()
        for number, routes in enumerate(ruled_out):
            builder.rule_out(f"ruled_out{number}", routes)
        for number, curve in enumerate(problem.costs.curves):
            builder.follow_curve(f"curve{number}", curve, segments[number])
        total_eur: Any = linopy.merge(builder.costs_eur)
        model.add_objective(total_eur / builder.unit_eur)
        translated = ModelProgram(model)

    # The part of a station's cost that every route bears would only blunt the solver's tolerances.
    program, serve = translated.program, translated.columns("serve")
    least = pd.Series(program.cost[serve]).groupby(problem.routes["consumer"]).min().to_numpy()
    cost = program.cost.copy()
    cost[serve] -= least[problem.routes["consumer"]]
    offset = float(least.sum() + problem.idle_eur.to_numpy().sum() / builder.unit_eur)
    owner = np.full(len(cost), -1)
    for name, variable in model.variables.items():
        columns = translated.columns(name)
        if "candidate" in variable.dims:
            owner[columns.T] = np.arange(len(problem.candidates))
        elif variable.dims and variable.dims[0] in builder.owners:
            owner[columns] = builder.owners[variable.dims[0]]
    no_columns = np.empty((len(problem.candidates), 0), np.intp)
    return MasterProblem(
        program=replace(program, cost=cost, offset=offset),
        unit_eur=builder.unit_eur,
        serve=serve,
        built=translated.columns("built"),
        size=np.stack([builder.size_columns(translated, size) for size in Size], axis=1),
        power_cost=no_columns,
        market=no_columns.ravel(),
        owner=owner,
        served_once=translated.rows("served_once"),
        served_if_built=translated.rows("served_if_built"),
    )
