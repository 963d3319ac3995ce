"""One period's problem over its weather years, and each year's problem on its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.hydrogen.demand.consumers import build_demand, build_stations, station_factors
from cosim.hydrogen.model.cost_parts import terms_of
from cosim.hydrogen.model.operation import Operation
from cosim.hydrogen.model.problem import Layout, Plan, Problem, build_problem, lay_out, plant_costs
from cosim.hydrogen.policies.rfnbo import GridFacts, ZoneRules
from cosim.scenario.settings import Scenario


@dataclass(frozen=True, eq=False)
class Stage:
    """A period as if it stood alone. Its costs are the sum over its weather years."""

    problem: Problem
    operations: list[list[Operation]]
    """By weather year: those that the problem's candidates refer to."""


def lay_out_periods(periods: Sequence[tuple[Scenario, Sequence[Pack]]]) -> list[Layout]:
    """From each period's scenario and weather years. A station that has been placed stays."""
    layouts, stations = [], None
    for scenario, packs in periods:
        pack = _in_a_row(packs, scenario)
        stations = build_stations(pack, scenario, stations)
        demand = replace(
            build_demand(pack, scenario, stations), year_days=tuple(one.days for one in packs)
        )
        layouts.append(lay_out(pack, scenario, demand, keep_unused=len(periods) > 1))
    return layouts


def _in_a_row(packs: Sequence[Pack], scenario: Scenario) -> Pack:
    """The places, with the days of all years. Each year's daily factors have a mean of 1."""
    factors = np.concatenate([station_factors(pack, scenario.demand) for pack in packs])
    shapes = [
        pd.DataFrame(index=range(pack.days))
        if own is None
        else (own / own.mean()).reset_index(drop=True)
        for pack in packs
        for own in [pack.offtaker_profiles]
    ]
    return replace(
        packs[0],
        load_mw=pd.concat([pack.load_mw for pack in packs]),
        demand_profile=pd.Series(factors),
        offtaker_profiles=pd.concat(shapes, ignore_index=True).fillna(1.0),
    )


def layout_in_year(layout: Layout, weather: int) -> Layout:
    """Every cost of a route is in proportion to the days, since the factors have a mean of 1."""
    demand = layout.demand.in_year(weather)
    share = len(demand.profiles) / len(layout.demand.profiles)
    own = {
        field: getattr(layout, field) for field in ("candidates", "idle", "distances", "own_rules")
    }
    routes = with_costs_times(layout.routes, share)
    return Layout(demand, routes=routes, idle_eur=share * layout.idle_eur, **own)


def with_costs_times(routes: pd.DataFrame, factor: float) -> pd.DataFrame:
    return routes.assign(**{part: factor * routes[part] for part in terms_of("per_route")})


def only_as_built(layout: Layout, plan: Plan) -> tuple[Layout, Plan]:
    """Without the candidates that the plan does not build, and their routes."""
    is_kept = layout.routes["candidate"].isin(plan.plants).to_numpy()
    routes = layout.routes[is_kept].reset_index(drop=True)
    routes["candidate"] = plan.plants.searchsorted(routes["candidate"])
    candidates = layout.candidates.iloc[plan.plants].reset_index(drop=True)
    kept = Plan(
        np.flatnonzero(is_kept).searchsorted(plan.routes), np.arange(len(candidates)), plan.sizes
    )
    return replace(layout, candidates=candidates, routes=routes), kept


def build_stage(
    layout: Layout, scenario: Scenario, packs: Sequence[Pack], facts: Sequence[GridFacts]
) -> Stage:
    years = [
        build_problem(layout_in_year(layout, weather), pack, scenario, own)
        for weather, (pack, own) in enumerate(zip(packs, facts, strict=True))
    ]
    rules = {zone: _in_any_year([year.rules[zone] for year in years]) for zone in years[0].rules}
    problem = replace(
        years[0],
        demand=layout.demand,
        routes=layout.routes,
        idle_eur=layout.idle_eur,
        costs=plant_costs(layout, scenario, rules),
        rules=rules,
    )
    return Stage(problem, [year.operations for year in years])


def _in_any_year(years: list[ZoneRules]) -> ZoneRules:
    """For the contracts, which all years share. Each year's own rules are in its operations."""
    needs_contracts = any(year.grid_share is None for year in years)
    sources = years[0].installed_mw
    return replace(
        years[0],
        grid_share=None if needs_contracts else years[0].grid_share,
        contracted=np.vstack([year.contracted for year in years]),
        installed_mw={size: min(year.installed_mw[size] for year in years) for size in sources},
    )
