"""What plants cost when they are built in steps.

An addition pays the CAPEX of its own period q, in that period and all later ones. With F_q the
yearly capital cost at q's prices, S_q what stands in q, and W_q the weights from q on:

    Σ W_q × (F_q(S_q) − F_q(S_q−1))  =  Σ (W_q × F_q(S_q) − W_q+1 × F_q+1(S_q))

The right-hand side is a cost of each period's sizes alone, so each period keeps its own candidates.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from cosim.hydrogen.model.cost_parts import COST_PARTS, PlantCosts
from cosim.hydrogen.model.piecewise import Curve
from cosim.hydrogen.model.problem import Plan, Problem, plant_costs
from cosim.solver.program import Floats


def capital_parts() -> list[str]:
    return [name for name, part in COST_PARTS.items() if part.kind == "capex"]


def at_prices_of(problem: Problem, other: Problem) -> PlantCosts:
    """The costs of the problem's candidates, at the other's prices."""
    return plant_costs(problem, other.scenario, problem.rules)


def weighted_costs(
    problem: Problem, following: Problem | None, weight: float, later_weight: float
) -> PlantCosts:
    """One period's terms of the sum. `later_weight` is that of all periods after it."""
    own, capital = problem.costs, capital_parts()
    refund = own if following is None else at_prices_of(problem, following)

    def weighted(own_eur: dict[str, Floats], refund_eur: dict[str, Floats]) -> dict[str, Floats]:
        return {
            part: weight * eur + later_weight * (part in capital) * (eur - refund_eur[part])
            for part, eur in own_eur.items()
        }

    curves = [(curve, weight + later_weight) for curve in own.curves]
    if following is not None:
        curves = _paired([*curves, *((curve, -later_weight) for curve in refund.curves)])
    return PlantCosts(
        weighted(own.per_plant, refund.per_plant),
        weighted(own.per_size, refund.per_size),
        {part: weight * eur for part, eur in own.per_mwh.items()},
        weight * own.per_pooled_truck,
        [replace(curve, cost_eur=_sum_of([(curve.cost_eur, factor)])) for curve, factor in curves],
    )


def _paired(curves: list[tuple[Curve, float]]) -> list[tuple[Curve, float]]:
    """A part's curves at two periods' prices have the same amounts, and so become one."""
    by_part: dict[str, list[tuple[Curve, float]]] = {}
    for curve, factor in curves:
        by_part.setdefault(curve.part, []).append((curve, factor))
    return [
        (
            replace(
                own[0][0], cost_eur=_sum_of([(curve.cost_eur, factor) for curve, factor in own])
            ),
            1.0,
        )
        for own in by_part.values()
    ]


def _sum_of(terms: list[tuple[Callable[[Floats], Floats], float]]) -> Callable[[Floats], Floats]:
    return lambda amounts: np.asarray(sum(factor * cost_eur(amounts) for cost_eur, factor in terms))


def carried_eur(problems: Sequence[Problem], plans: Sequence[Plan]) -> list[pd.DataFrame]:
    """By period: what each plant pays beyond that period's prices, for what it built before.

    The tables are by role and place, and by part.
    """
    capital = capital_parts()
    carried = [
        pd.DataFrame(
            index=pd.MultiIndex.from_tuples([], names=["role", "place"]),
            columns=capital,
            dtype=float,
        )
    ]
    for problem, following, plan in zip(problems, problems[1:], plans, strict=False):
        places = pd.MultiIndex.from_frame(problem.candidates[["role", "place"]].iloc[plan.plants])
        then_eur, now_eur = (
            pd.DataFrame(costs.equipment_eur(plan.plants, plan.sizes), places)[capital]
            for costs in (problem.costs, at_prices_of(problem, following))
        )
        carried.append((then_eur - now_eur).add(carried[-1], fill_value=0.0))
    return carried
