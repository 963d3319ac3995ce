"""What each plant would do at given prices, on its routes, and what that would save it."""

from dataclasses import replace

import numpy as np
import scipy

from cosim.bids import GAIN_TOLERANCE, Clearing, Response, by_day
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.errors import SolverError
from cosim.hydrogen.equilibrium.margins import Margins
from cosim.hydrogen.equilibrium.offers import in_proportion, plant_bid, size_offer
from cosim.hydrogen.model.plans import tidy_sizes
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import EQUIPMENT, Size
from cosim.solver.ordering import numbered
from cosim.solver.outcome import Limits
from cosim.solver.program import Flags, Floats, Indices
from cosim.solver.session import basis_of, open_session

_MOST_CAVERN_STEPS = 8
_AT_REST = 0.02  # of a cavern's size: so small a step hardly changes its marginal cost


def best_response(problem: Problem, plan: Plan, clearing: Clearing) -> Response[Plan]:
    everyone = np.ones(len(plan.plants), dtype=bool)
    sizes, gains = gain_shares(problem, plan, Margins(problem, plan), clearing, everyone)
    sizes = np.where((gains > GAIN_TOLERANCE)[:, None], sizes, plan.sizes)
    return Response(replace(plan, sizes=sizes), float(gains.max()))


def has_one_size(problem: Problem, plan: Plan) -> Flags:
    """The plants that choose only their capacity, and then run in each day's cheapest hours."""
    return np.array([operation.is_daily for operation in problem.operations_of(plan.plants)])


def gain_shares(
    problem: Problem, plan: Plan, margins: Margins, clearing: Clearing, asked: Flags
) -> tuple[Floats, Floats]:
    """The best sizes of the plants that are `asked`, and their savings over their own costs."""
    sizes, gains = plan.sizes.copy(), np.zeros(len(plan.plants))
    is_simple = has_one_size(problem, plan)
    proportions = (plan.sizes / plan.need_mwh[:, None]).round(9)
    alone = is_simple * (plan.plants + 1)  # these are quick, so each has its own limits
    alike = numbered(margins.kinds(), alone, proportions)
    for number in np.unique(alike[asked]):
        pool = np.flatnonzero(asked & (alike == number))
        operation = problem.operations_of(plan.plants[pool[:1]])[0]
        prices = clearing.prices[:, problem.zones.index(operation.zone)]
        find = _best_capacity if is_simple[pool[0]] else _best_sizes
        sizes[pool], best_eur = find(problem, plan, margins, pool, prices)
        load_mw = clearing.schedule_mw[:, pool].sum(axis=1)
        power_eur = (prices + operation.charge_eur_per_mwh) * load_mw
        equipment_eur = margins.slope_eur[pool] * plan.sizes[pool, EQUIPMENT]
        # Negative prices can cancel the other costs, so the saving is measured on their sizes.
        cost_eur = np.abs(power_eur).sum() + np.abs(equipment_eur).sum()
        gains[pool] = max(power_eur.sum() - best_eur, 0) / max(cost_eur, 1.0)
    return sizes, gains


def with_caverns_at_rest(problem: Problem, plan: Plan, prices: Floats, asked: Flags) -> Plan:
    """The caverns `asked` go along their cost curves, until they hardly move at these prices."""
    for plant in np.flatnonzero(asked):
        alone, where = np.array([plant]), (plant, Size.CAVERN)
        zone = problem.zones.index(problem.operations_of(plan.plants[alone])[0].zone)
        for _ in range(_MOST_CAVERN_STEPS):
            sizes, margins = plan.sizes.copy(), Margins(problem, plan)
            sizes[alone] = _best_sizes(problem, plan, margins, alone, prices[:, zone])[0]
            if np.isclose(sizes[where], plan.sizes[where], rtol=_AT_REST):
                break
            plan = replace(plan, sizes=tidy_sizes(problem, plan.plants, plan.routes, sizes))
    return plan


def _best_capacity(
    problem: Problem, plan: Plan, margins: Margins, pool: Indices, prices: Floats
) -> tuple[Floats, float]:
    """The sizes, and their power cost plus the change in CAPEX. That is convex in capacity."""
    (plant,) = pool
    where = (plant, Size.POWER)
    bid, size = plant_bid(problem, plan, plant, plan.sizes[plant]), plan.sizes[plant].copy()
    now_mw, steps = size[Size.POWER], margins.steps.get(where)
    least_mw = np.zeros_like(prices) if bid.min_mw is None else bid.min_mw
    free_mwh = bid.need_mwh - by_day(least_mw).sum(axis=1)
    # What each day needs beyond the minimum goes into its cheapest hours on.
    by_price = np.sort(by_day(np.where(bid.max_mw > 0, prices, np.inf)), axis=1)
    hours_on = np.isfinite(by_price).sum(axis=1)
    by_price[np.isinf(by_price)] = 0

    def cost_eur(power_mw: float) -> float:
        room_mw = max(power_mw - least_mw.max(), 0)
        load_mw = np.clip(free_mwh[:, None] - room_mw * np.arange(HOURS_PER_DAY), 0, room_mw)
        change_eur = margins.cost_eur[where] * (power_mw - now_mw)
        if steps is not None:
            change_eur += steps.slopes_eur @ (steps.filled(power_mw) - steps.filled(now_mw))
        return float((load_mw * by_price).sum() + least_mw @ prices + change_eur)

    lower_mw = max(margins.lower[where], (bid.need_mwh / np.maximum(hours_on, 1)).max())
    upper_mw = max(min(margins.upper[where], bid.need_mwh.max()), lower_mw)  # more is never used
    found = scipy.optimize.minimize_scalar(
        cost_eur, bounds=(lower_mw, upper_mw), options={"xatol": 1e-9 * now_mw}
    )
    tried_mw = (max(now_mw, lower_mw), lower_mw, upper_mw, float(found.x))
    size[Size.POWER] = min(tried_mw, key=cost_eur)
    return size, cost_eur(size[Size.POWER])


def _best_sizes(
    problem: Problem, plan: Plan, margins: Margins, pool: Indices, prices: Floats
) -> tuple[Floats, float]:
    """The same from a linear program, for plants that have the same proportions."""
    offer, solver = size_offer(problem, plan, margins, [pool]), problem.scenario.solver
    held = offer.bids[0].program_at(prices)
    session = open_session(held, solver, presolve="off")
    outcome = session.solve(Limits(), None)
    basis = basis_of(session, held, outcome)
    outcome = offer.resizing.solve(held, basis, outcome.duals, solver)[2]
    if not outcome.has_solution:
        raise SolverError(f"A plant in {offer.bids[0].zone} cannot be run as planned.")
    sizes = in_proportion(plan, [pool], offer.resizing.sizes_in(outcome.values))[pool]
    equipment = sizes[:, EQUIPMENT]
    fits = (equipment >= margins.lower[pool] * (1 - 1e-9)) & (
        equipment <= margins.upper[pool] * (1 + 1e-9)
    )
    return np.where(fits.all(axis=1, keepdims=True), sizes, plan.sizes[pool]), outcome.objective
