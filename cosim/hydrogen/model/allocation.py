"""What each consumer's hydrogen costs.

A consumer pays for its own route and station. It shares its plant's costs by the kg shipped, and a
pooled fleet by the trucks that it keeps busy. All stations share the idle plants, by demand.
"""

import numpy as np
import pandas as pd

from cosim.hydrogen.model.accounts import gate_costs_eur, power_costs_eur, trucks
from cosim.hydrogen.model.cost_parts import COST_PARTS, terms_of
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.solver.program import Floats

GROUPS = {"station": "stations", "offtaker": "industry"}
"""By the kind of consumer."""


def bearer_of_idle_plants(problem: Problem) -> str:
    """The kind of consumer."""
    return "station" if (problem.demand.consumers["kind"] == "station").any() else "offtaker"


def consumer_costs_eur(
    problem: Problem, plan: Plan, schedule_mw: Floats, prices: Floats
) -> pd.DataFrame:
    """By consumer and part, for a problem `with_idle_plants`."""
    routes, gate_eur = (
        problem.routes.iloc[plan.routes],
        gate_costs_eur(problem, plan, schedule_mw, prices),
    )
    costs_eur = pd.DataFrame(
        _shares(problem, plan, "shipped_kg") @ gate_eur.to_numpy(), columns=gate_eur.columns
    )
    for part in terms_of("per_route"):
        costs_eur[part] += routes[part].to_numpy()
    fleets_eur = problem.costs.per_pooled_truck[plan.plants] * trucks(problem, plan)
    costs_eur["transport_capital"] += _shares(problem, plan, "busy_trucks") @ fleets_eur
    return costs_eur


def variable_costs_eur(problem: Problem, plan: Plan, schedule_mw: Floats, prices: Floats) -> Floats:
    """By consumer: the part of its cost that follows the kg that it takes."""
    charges = np.sum(list(problem.costs.per_mwh.values()), axis=0)[plan.plants]
    plants_eur = charges * schedule_mw.sum(axis=0) + power_costs_eur(
        problem, plan, schedule_mw, prices
    )
    opex = [part for part in terms_of("per_route") if COST_PARTS[part].kind == "opex"]
    routes_eur = problem.routes.iloc[plan.routes][opex].sum(axis=1).to_numpy()
    return np.asarray(_shares(problem, plan, "shipped_kg") @ plants_eur + routes_eur)


def _shares(problem: Problem, plan: Plan, by: str) -> Floats:
    """Each consumer's share of each plant, in proportion to a column of the routes."""
    routes, consumers = problem.routes.iloc[plan.routes], problem.demand.consumers
    is_served = routes["candidate"].to_numpy()[:, None] == plan.plants
    weights = is_served * routes[by].to_numpy()[:, None]
    if by == "busy_trucks":  # a drive of no length keeps no truck busy, but still needs one
        is_driven = is_served & (routes["mode"] == "truck").to_numpy()[:, None]
        weights = np.where(weights.any(axis=0), weights, is_driven)
    bears_idle = consumers["demand_kg_per_day"] * (
        consumers["kind"] == bearer_of_idle_plants(problem)
    )
    weights = np.where(weights.any(axis=0), weights, bears_idle.to_numpy()[:, None])
    return np.asarray(weights / weights.sum(axis=0))
