"""The hours in which each plant is on, chosen plant by plant, for a minimum output.

Small problems choose them together with the market instead; see `joint`.
"""

from dataclasses import replace

import numpy as np

from cosim.bids import Clearing
from cosim.errors import SolverError
from cosim.hydrogen.equilibrium.margins import Margins
from cosim.hydrogen.model.minimum_output import can_respect_minimum, is_too_low, respect_minimum
from cosim.hydrogen.model.plans import fit_minimum_output
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import EQUIPMENT, Size, with_spare
from cosim.solver.program import Flags, Floats, Indices

_GROWTHS = (1, 1.05, 1.25, 1.5, 2, 4, 16)  # a plant is tried this much larger, then at its limits


class Operability:
    """Which plants could keep to their minimum output with any sizes. Remembers its answers."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._known: dict[tuple[int, bytes], bool] = {}

    def impossible_duties(self, plan: Plan) -> list[Indices]:
        """The routes of each plant that cannot serve just these."""
        problem = self._problem
        owners = problem.routes["candidate"].to_numpy()[plan.routes]
        plants = np.flatnonzero(problem.least_mw(plan))
        largest = _largest(problem, plan) if len(plants) else plan.sizes
        return [
            plan.routes[owners == plan.plants[at]]
            for at in plants.tolist()
            if not self._is_possible(plan, at, largest[at])
        ]

    def _is_possible(self, plan: Plan, at: int, size: Floats) -> bool:
        problem, key = self._problem, (int(plan.plants[at]), size.tobytes())
        if key not in self._known:
            bid = problem.operations_of(plan.plants[[at]])[0].bid(size)
            least_mw = problem.least_mw(plan)[at]
            self._known[key] = can_respect_minimum(bid, least_mw, problem.scenario.solver)
        return self._known[key]


def with_hours_on(problem: Problem, plan: Plan, schedule_mw: Floats) -> Plan:
    """The plan, committed to the hours of a schedule that respects the minimum outputs."""
    least_mw = problem.least_mw(plan)
    if plan.is_on is not None or not least_mw.any() or is_too_low(schedule_mw, least_mw).any():
        return plan
    return replace(plan, is_on=_is_on(schedule_mw, least_mw))


def commit_each_plant(problem: Problem, plan: Plan, clearing: Clearing) -> Plan:
    """Hours near those that the market chose, with larger equipment where they need it."""
    plan, largest = fit_minimum_output(problem, plan), _largest(problem, plan)
    largest[:, Size.CAVERN] = plan.sizes[:, Size.CAVERN]  # a cavern stays as it is
    sizes, schedule_mw = plan.sizes.copy(), clearing.schedule_mw.copy()
    least_mw, operations = problem.least_mw(plan), problem.operations_of(plan.plants)
    for at in np.flatnonzero(is_too_low(schedule_mw, least_mw).any(axis=0)):
        prices = clearing.prices[:, problem.zones.index(operations[at].zone)]
        for size in _growing(plan.sizes[at], largest[at], least_mw[at]):
            load_mw = respect_minimum(
                operations[at].bid(with_spare(size)),
                schedule_mw[:, at],
                least_mw[at],
                prices,
                problem.scenario.solver,
                insist=np.array_equal(size, largest[at]),
            )
            if load_mw is not None:
                sizes[at], schedule_mw[:, at] = size, load_mw
                break
        else:
            raise SolverError(f"A plant in {operations[at].zone} cannot be run as planned.")
    return replace(plan, sizes=sizes, is_on=_is_on(schedule_mw, least_mw))


def _is_on(schedule_mw: Floats, least_mw: Floats) -> Flags:
    return schedule_mw >= least_mw / 2 - 1e-9


def _largest(problem: Problem, plan: Plan) -> Floats:
    largest = plan.sizes.copy()
    largest[:, EQUIPMENT] = Margins(problem, plan).upper
    largest[:, Size.CAVERN] = 0  # the largest tank holds all that a plant can make
    return largest


def _growing(size: Floats, largest: Floats, least_mw: float) -> list[Floats]:
    """A tank that holds an hour at the minimum lets each day's output be rounded to whole hours."""
    sizes = []
    for growth in _GROWTHS:
        grown = size.copy()
        grown[EQUIPMENT] *= growth
        grown[[Size.TANK, Size.DAILY]] += (growth > 1) * least_mw
        sizes.append(np.minimum(grown, largest))
    return [*sizes, largest]
