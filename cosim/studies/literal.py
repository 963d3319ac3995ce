"""The thesis's MILP as it is printed: a readable reference, and the baseline for speed.

Equation numbers are those of Rodrigues' thesis, sections 4.1 to 4.3. A station's own plant is a
plant with one route, so that one model serves all three designs. It differs in two ways, so that
its optimum is that of `cosim chain`: a plant makes exactly what it ships (4.18 lets it make more),
and it has a least size besides its least output (4.19).
"""

import time
from dataclasses import dataclass

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from cosim.data.packs.pack import HOURS_PER_DAY, Pack
from cosim.errors import InputError, SolverError
from cosim.hydrogen.demand.consumers import build_demand
from cosim.hydrogen.model.cost_parts import terms_of
from cosim.hydrogen.model.problem import Problem, build_problem, lay_out
from cosim.hydrogen.sizes import NEEDS, Size
from cosim.scenario.settings import Hydrogen, Scenario
from cosim.solver.models import ModelProgram, strict_model
from cosim.solver.outcome import Limits, relative_gap
from cosim.solver.session import solve


@dataclass(frozen=True)
class LiteralOutcome:
    cost_eur: float
    """As `chain_cost_eur`; infinite if the time ran out before any plan was found."""
    bound_eur: float
    gap: float
    build_seconds: float
    solve_seconds: float
    variables: int
    binaries: int


def solve_literal(pack: Pack, scenario: Scenario, prices: pd.DataFrame) -> LiteralOutcome:
    """Plan the chain at `prices`, by hour and zone, to `solver.gap` or `solver.time_limit_s`."""
    _refuse_options(scenario.hydrogen)
    if not prices.index.equals(pack.times) or not set(pack.zones) <= set(prices.columns):
        raise InputError("prices must have the pack's hours as its index, and a column per zone.")
    started = time.monotonic()
    layout = lay_out(pack, scenario, build_demand(pack, scenario), as_given=True)
    if len(layout.idle) or layout.candidates["fixed_eur_per_year"].any():
        raise InputError("The thesis's MILP has no existing or forced plants, and no fixed costs.")
    with strict_model() as model:
        add_chain(model, build_problem(layout, pack, scenario, None), prices)
        program = ModelProgram(model).program
    built = time.monotonic()

    solver = scenario.solver
    outcome = solve(program, solver, Limits(gap=solver.gap, seconds=solver.time_limit_s))
    if outcome.status == "infeasible":
        raise SolverError("No plan meets the demand within the plants' sizes and minimum output.")
    return LiteralOutcome(
        cost_eur=outcome.objective,
        bound_eur=outcome.bound,
        gap=relative_gap(outcome.objective, outcome.bound),
        build_seconds=built - started,
        solve_seconds=time.monotonic() - built,
        variables=len(program.cost),
        binaries=int(program.integer.sum()),
    )


def add_chain(model: linopy.Model, problem: Problem, prices: pd.DataFrame) -> None:
    """Hydrogen is in tonnes. Routes over the time limit are left out, which is 4.21."""
    plants = problem.candidates.rename_axis("plant")
    routes = problem.routes.rename_axis("route")
    hours, days = pd.RangeIndex(len(prices), name="hour"), pd.RangeIndex(problem.days, name="day")
    plant_of_route = routes["candidate"].rename("plant")
    mwh_per_t = 1000 * plants["mwh_per_kg"]
    factors = problem.demand.profiles[problem.demand.consumers["profile"].iloc[routes["consumer"]]]
    demand_t = xr.DataArray(
        factors.to_numpy() * routes["shipped_kg"].to_numpy() / 1000, [days, routes.index]
    )

    is_on = model.add_variables(coords=[plants.index, hours], binary=True, name="is_on")  # x
    made = model.add_variables(0, coords=[plants.index, hours], name="made")  # hp
    serves = model.add_variables(coords=[routes.index], binary=True, name="serves")  # y
    shipped = model.add_variables(0, coords=[days, routes.index], name="shipped")  # ht
    capacity = model.add_variables(0, coords=[plants.index], name="capacity")  # Mhp

    add = model.add_constraints
    add(shipped - serves * demand_t == 0, name="4.14 a route carries its station's demand")
    add(serves.groupby(routes["consumer"]).sum() == 1, name="4.20 one plant for each station")
    day_of_hour = pd.Series(hours // HOURS_PER_DAY, hours, name="day")
    add(
        made.groupby(day_of_hour).sum() - shipped.groupby(plant_of_route).sum() == 0,
        name="4.18 daily balance",
    )
    add(made - is_on * (plants["min_running_mw"] / mwh_per_t) >= 0, name="4.19 least output")
    add(made - is_on * (plants["max_drawn_mw"] / mwh_per_t) <= 0, name="4.19 most output")
    add(capacity - made >= 0, name="4.3 capacity is the highest hourly output")
    has_least_size = plants["min_drawn_mw"] > plants["min_running_mw"]
    if has_least_size.any():
        at_plant = xr.DataArray(plant_of_route)
        least_t = xr.DataArray(plants["min_drawn_mw"] / mwh_per_t).isel(plant=at_plant)
        of_route = capacity.isel(plant=at_plant).to_linexpr().drop_vars("plant")
        add(of_route - serves * least_t.drop_vars("plant") >= 0, name="least size")

    costs = problem.costs
    eur_per_mw = sum(by_size[:, Size.POWER] for by_size in costs.per_size.values())
    eur_per_mwh = xr.DataArray(
        prices[plants["zone"]].to_numpy(float) + sum(costs.per_mwh.values()), [hours, plants.index]
    )
    # Every station is served once, so what is the same for any plan can be shared among the routes.
    route_eur = routes[list(terms_of("per_route"))].sum(axis=1)
    route_eur += _conversion_eur(problem) / len(problem.demand.consumers)
    model.add_objective(
        (capacity * (mwh_per_t * eur_per_mw)).sum()  # 4.3
        + (made * (eur_per_mwh * xr.DataArray(mwh_per_t))).sum()  # 4.7 and 4.8
        + (serves * route_eur).sum()  # 4.4 to 4.6, and 4.9 to 4.13
    )


def _conversion_eur(problem: Problem) -> float:
    """One unit for the system's peak day (4.4), which no choice of plants changes."""
    sizes = np.zeros((len(problem.candidates), len(Size)))
    sizes[:, NEEDS] = problem.needs(problem.routes.drop_duplicates("consumer").index.to_numpy())
    return sum(curve.total_eur(sizes) for curve in problem.costs.curves)


def _refuse_options(hydrogen: Hydrogen) -> None:
    converts = hydrogen.design != "decentralised" and hydrogen.carrier != "gh2"
    is_asked = {
        "storage.enabled": hydrogen.storage.enabled,
        "pipeline.enabled": hydrogen.pipeline.enabled,
        "trucks.fleet": hydrogen.trucks.fleet != "per_station",
        "electrolyser.technology": hydrogen.electrolyser.technology is not None,
        "electrolyser.large_invest_eur_per_kw": hydrogen.electrolyser.technology is None
        and hydrogen.electrolyser.large_invest_eur_per_kw is not None,
        "electrolyser.forced_outage_share": hydrogen.electrolyser.forced_outage_share > 0,
        "electrolyser.planned_outage_days": hydrogen.electrolyser.planned_outage_days > 0,
        "renewable.rule": hydrogen.renewable.rule != "none",
        "carrier": converts and (hydrogen.carrier == "best" or hydrogen.design == "mixed"),
        "conversion_scale": converts and hydrogen.conversion_scale != "system",
    }
    problems = [
        f"The thesis's MILP cannot model this hydrogen.{key}. Set it as the thesis scenario does."
        for key, asked in is_asked.items()
        if asked
    ]
    if problems:
        raise InputError(problems)
