"""What a plan costs, by part."""

import numpy as np
import pandas as pd

from cosim.hydrogen.model.cost_parts import COST_PARTS, terms_of
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.solver.program import Floats
from cosim.technologies.truck import whole_trucks


def own_costs_eur(problem: Problem, plan: Plan, drawn_mwh: Floats) -> dict[str, float]:
    """Every cost but the power bought on the market. `drawn_mwh` is by plant."""
    costs, parts = problem.costs, dict.fromkeys(COST_PARTS, 0.0)
    for part in terms_of("per_route"):
        parts[part] += float(problem.routes[part].to_numpy()[plan.routes].sum())
    for part, by_plant in _plant_parts_eur(problem, plan, drawn_mwh).items():
        parts[part] += float(by_plant.sum())
    for part, by_plant in problem.idle_eur.iloc[problem.idle_in(plan)].items():
        parts[part] += float(by_plant.sum())
    parts["transport_capital"] += float(costs.per_pooled_truck[plan.plants] @ trucks(problem, plan))
    return parts


def cost_parts_eur(
    problem: Problem, plan: Plan, schedule_mw: Floats, prices: Floats
) -> dict[str, float]:
    """Every cost, with the power at `prices` (by hour and zone)."""
    parts = own_costs_eur(problem, plan, schedule_mw.sum(axis=0))
    for part, by_plant in _power_parts_eur(problem, plan, schedule_mw, prices).items():
        parts[part] += float(by_plant.sum())
    return parts


def gate_costs_eur(
    problem: Problem, plan: Plan, schedule_mw: Floats, prices: Floats
) -> pd.DataFrame:
    """By plant and part: every cost up to the plant's gate."""
    parts = _plant_parts_eur(problem, plan, schedule_mw.sum(axis=0))
    for part, by_plant in _power_parts_eur(problem, plan, schedule_mw, prices).items():
        parts[part] += by_plant
    return pd.DataFrame(parts)


def _plant_parts_eur(problem: Problem, plan: Plan, drawn_mwh: Floats) -> dict[str, Floats]:
    parts = problem.costs.equipment_eur(plan.plants, plan.sizes)
    for part, per_mwh in problem.costs.per_mwh.items():
        parts[part] += per_mwh[plan.plants] * drawn_mwh
    return parts


def _power_parts_eur(
    problem: Problem, plan: Plan, schedule_mw: Floats, prices: Floats
) -> dict[str, Floats]:
    plants = problem.candidates.iloc[plan.plants]
    power_eur = power_costs_eur(problem, plan, schedule_mw, prices)
    drawn_kwh = 1000 * plants["mwh_per_kg"]
    terms = terms_of("power_kwh").items()
    return {part: power_eur * (plants[kwh] / drawn_kwh).to_numpy() for part, kwh in terms}


def power_costs_eur(problem: Problem, plan: Plan, schedule_mw: Floats, prices: Floats) -> Floats:
    zones = [
        problem.zones.index(operation.zone) for operation in problem.operations_of(plan.plants)
    ]
    return np.asarray((schedule_mw * prices[:, zones]).sum(axis=0))


def trucks(problem: Problem, plan: Plan) -> Floats:
    """The trucks of each plant."""
    routes = problem.routes.iloc[plan.routes]
    by_truck = routes[routes["mode"] == "truck"]
    busy, plant = by_truck["busy_trucks"], by_truck["candidate"]
    if problem.scenario.hydrogen.trucks.fleet == "pooled":
        counts = whole_trucks(busy.groupby(plant).sum())
    else:
        counts = whole_trucks(busy).groupby(plant).sum()
    return np.asarray(counts.reindex(plan.plants, fill_value=0), dtype=float)
