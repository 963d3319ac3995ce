"""All periods as one problem: their candidates, consumers and routes side by side."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from cosim.errors import InputError, name_some
from cosim.horizon import Horizon
from cosim.hydrogen.demand.consumers import HydrogenDemand
from cosim.hydrogen.horizon.stages import Stage, with_costs_times
from cosim.hydrogen.horizon.vintages import weighted_costs
from cosim.hydrogen.model.cost_parts import PlantCosts
from cosim.hydrogen.model.lineages import Lineages, amounts_per_size
from cosim.hydrogen.model.operation import HorizonOperation, Operation
from cosim.hydrogen.model.problem import Layout, Plan, Problem
from cosim.hydrogen.policies.rfnbo import ZoneRules
from cosim.hydrogen.sizes import Size
from cosim.solver.program import Indices

PLACE = ["role", "place"]


def check_places(layouts: Sequence[Layout], years: Sequence[int | None]) -> None:
    """What may be built must be allowed to stay, in the same spot."""
    for earlier, later, year in zip(layouts, layouts[1:], years[1:], strict=False):
        before, after = (
            layout.candidates.drop_duplicates(PLACE).set_index(PLACE) for layout in (earlier, later)
        )
        if len(gone := before.index.difference(after.index)):
            raise InputError(
                f"periods, {year}: no plant may stand at {name_some(gone.unique('place'))}, where "
                "one may be built before. Plants never move, so keep the place and its demand, or "
                "forbid it from the start."
            )
        after = after.loc[before.index]
        faults = {
            "has moved or changed its zone": (
                after[["zone", "lat", "lon"]] != before[["zone", "lat", "lon"]]
            ).any(axis=1),
            "has another existing_mw than in the first period. To force a later plant, give it "
            "build and min_mw": after["existing_mw"] != before["existing_mw"],
            "no longer allows a cavern": before["cavern"] & ~after["cavern"],
        }
        for fault, applies in faults.items():
            if applies.any():
                raise InputError(
                    f"periods, {year}: {name_some(before.index[applies].unique('place'))} {fault}."
                )
        if len(
            new := later.candidates.query("existing_mw > 0")
            .set_index(PLACE)
            .index.difference(before.index)
        ):
            raise InputError(
                f"periods, {year}: {name_some(new.unique('place'))} exists only from then. To "
                "force a later plant, give it build and min_mw."
            )


def horizon_problem(
    stages: Sequence[Stage], horizon: Horizon, standing: pd.DataFrame | None = None
) -> Problem:
    """`standing` has the amounts of plants from before, by role and place, and by size.

    A horizon with fewer weather years than the stages has their first, which then stand for all.
    """
    problems, weights = [stage.problem for stage in stages], horizon.weights
    is_linked = len(stages) > 1 or standing is not None
    share = sum(horizon.hours) / sum(year[0].hours for year in stages[0].operations)
    candidates: list[pd.DataFrame] = []
    consumers: list[pd.DataFrame] = []
    operations: list[Operation] = []
    rules: dict[str, ZoneRules] = {}
    routes, costs = [], []
    for period, (stage, problem) in enumerate(zip(stages, problems, strict=True)):
        zones = {zone: horizon.zone_in(period, zone) for zone in horizon.zones}
        weight, later_weight = share * weights[period], share * sum(weights[period + 1 :])
        first_candidate, first_consumer = (
            sum(map(len, tables)) for tables in (candidates, consumers)
        )
        own = problem.candidates
        candidates.append(
            own.assign(
                zone=own["zone"].map(zones),
                operation=own["operation"] + len(operations),
                period=period,
            )
        )
        consumers.append(problem.demand.consumers)
        own = with_costs_times(problem.routes, weight)
        routes.append(
            own.assign(
                candidate=own["candidate"] + first_candidate,
                consumer=own["consumer"] + first_consumer,
            )
        )
        following = problems[period + 1] if period + 1 < len(problems) else None
        costs.append(weighted_costs(problem, following, weight, later_weight))
        rules |= {zones[zone]: own for zone, own in problem.rules.items()}
        for years in zip(*stage.operations[: len(horizon.hours)], strict=True):
            operations.append(HorizonOperation.of(years, zones[years[0].zone], weights[period]))

    every, first = pd.concat(candidates, ignore_index=True), problems[0]
    whole = replace(
        first,
        demand=HydrogenDemand(pd.concat(consumers), first.demand.profiles),
        candidates=every,
        routes=pd.concat(routes, ignore_index=True),
        idle_eur=share * weights[0] * first.idle_eur,
        zones=horizon.all_zones,
        operations=operations,
        costs=_side_by_side(costs),
        rules=rules,
    )
    return _linked(whole, standing) if is_linked else whole


def _side_by_side(costs: list[PlantCosts]) -> PlantCosts:
    starts = np.cumsum([0, *(len(own.per_pooled_truck) for own in costs)])
    by_part = [
        {
            part: np.concatenate([getattr(own, term)[part] for own in costs])
            for part in getattr(costs[0], term)
        }
        for term in ("per_plant", "per_size", "per_mwh")
    ]
    curves = [
        replace(curve, members=curve.members + start)
        for own, start in zip(costs, starts, strict=False)
        for curve in own.curves
    ]
    return PlantCosts(
        by_part[0],
        by_part[1],
        by_part[2],
        np.concatenate([own.per_pooled_truck for own in costs]),
        curves,
    )


def _linked(problem: Problem, standing: pd.DataFrame | None) -> Problem:
    """A plant that serves nobody is now a candidate like any other, since it may have grown."""
    candidates = problem.candidates
    lineage, places = pd.MultiIndex.from_frame(candidates[PLACE]).factorize()
    least = np.zeros((len(places), len(Size)))
    must_stand = candidates["must_stand"].to_numpy()
    if standing is not None:
        least = standing.reindex(places, fill_value=0.0).to_numpy()
        must_stand = must_stand | places.isin(standing.index)[lineage]
    per_size, period = amounts_per_size(candidates), candidates["period"].to_numpy()
    least_mw = candidates["min_drawn_mw"].to_numpy() * per_size[:, Size.POWER]
    curves = [
        replace(curve, lower=least_mw[curve.members])
        if curve.part == "production_capital"
        else curve
        for curve in problem.costs.curves
    ]
    return replace(
        problem,
        costs=replace(problem.costs, curves=curves),
        idle=problem.idle[:0],
        idle_eur=pd.DataFrame(),
        lineages=Lineages(lineage, period, per_size, must_stand, least),
    )


def _starts(stages: Sequence[Stage], table: str) -> Indices:
    return np.cumsum([0, *(len(getattr(stage.problem, table)) for stage in stages)])


def split_plan(plan: Plan, stages: Sequence[Stage]) -> list[Plan]:
    """Each period's, in terms of its own problem."""
    plants, routes = _starts(stages, "candidates"), _starts(stages, "routes")
    plans = []
    for period in range(len(stages)):
        has_plant = (plan.plants >= plants[period]) & (plan.plants < plants[period + 1])
        has_route = (plan.routes >= routes[period]) & (plan.routes < routes[period + 1])
        plans.append(
            Plan(
                plan.routes[has_route] - routes[period],
                plan.plants[has_plant] - plants[period],
                plan.sizes[has_plant],
            )
        )
    return plans


def join_plans(plans: Sequence[Plan], stages: Sequence[Stage]) -> Plan:
    plants, routes = _starts(stages, "candidates"), _starts(stages, "routes")
    return Plan(
        np.concatenate([plan.routes + routes[period] for period, plan in enumerate(plans)]),
        np.concatenate([plan.plants + plants[period] for period, plan in enumerate(plans)]),
        np.vstack([plan.sizes for plan in plans]),
    )
