"""The chain's best plan and schedule at prices that it takes as given."""

from dataclasses import dataclass, replace
from typing import Generic

from cosim.bids import Cut, Goal, PlanT
from cosim.coupling.protocols import Chain, SizingChain
from cosim.coupling.settling import FOR_THE_SOLVER
from cosim.market.linear import GivenPrices
from cosim.scenario.settings import Solver
from cosim.solver.outcome import relative_gap
from cosim.solver.program import Floats


@dataclass(frozen=True, eq=False)
class PriceTaking(Generic[PlanT]):
    plan: PlanT
    schedule_mw: Floats
    bound_eur: float
    """At these prices, no plan costs less."""


def plan_at(
    chain: Chain[PlanT],
    prices: Floats,
    zones: list[str],
    solver: Solver,
    goal: Goal,
    start: PlanT | None = None,
) -> PriceTaking[PlanT]:
    proposal = chain.propose([Cut(prices)], start, goal)
    plan, bound_eur = proposal.plan, proposal.bound_eur
    schedule_mw = chain.operate(plan, prices)
    if not isinstance(chain, SizingChain):
        operable_mw = chain.make_operable(plan, schedule_mw, prices)
        return PriceTaking(plan, schedule_mw if operable_mw is None else operable_mw, bound_eur)
    if chain.is_operable(plan, schedule_mw):
        return PriceTaking(plan, schedule_mw, bound_eur)

    market = GivenPrices(prices, zones, solver)

    def repaired(plan: PlanT) -> tuple[float, PriceTaking[PlanT]]:
        plan, clearing = chain.settle(plan, market)
        if not chain.is_operable(plan, clearing.schedule_mw):
            plan, clearing = chain.repair(plan, clearing, market, 0.0, goal)
        cost_eur = clearing.cost_eur + chain.own_cost_eur(plan, clearing.schedule_mw)
        return cost_eur, PriceTaking(plan, clearing.schedule_mw, bound_eur)

    cost_eur, best = repaired(plan)
    if relative_gap(cost_eur, bound_eur) <= goal.gap:
        return best
    tighter = replace(goal, gap=FOR_THE_SOLVER * goal.gap)
    exact = chain.solve_exactly(market, 0.0, [plan, best.plan], tighter)
    if exact is None:
        return best
    exact_eur, other = repaired(exact.plan)
    return replace(
        other if exact_eur < cost_eur else best, bound_eur=max(bound_eur, exact.bound_eur)
    )
