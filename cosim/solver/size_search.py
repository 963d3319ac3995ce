"""A long linear program with a few sizes, each of which is in a row for every hour.

A pivot is slow while such a column is basic. With the sizes held, those rows are bounds, pivots are
quick, and the sizes' reduced costs are the gradient of the cost. So a quasi-Newton search brings
the sizes close first. `HeldSizes.freed` is then exact, wherever the search has ended.
"""

import numpy as np
import scipy

from cosim.scenario.settings import Solver
from cosim.solver.bounds import BoundedProgram
from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Basis, Floats, Indices, Program
from cosim.solver.resizing import LEAST_MW, USUAL_MW, HeldSizes
from cosim.solver.session import basis_of, resume_session

_NEAR_SHARE = 1e-3  # of the mean cost: the search ends when each size earns its own so nearly
_MOST_SOLVES = 40


class _InfeasibleError(Exception):
    """The held sizes leave no solution, and so no gradient."""


def held_inside(program: Program, sizes: Indices, values: Floats | float) -> Floats:
    """These values for the sizes, within their limits and a little above the lower."""
    return np.asarray(np.clip(values, program.lower[sizes] + LEAST_MW, program.upper[sizes]))


def search_sizes(
    program: Program, start: HeldSizes, basis: Basis, solver: Solver
) -> tuple[HeldSizes, Basis, int]:
    """Sizes near the optimum, a basis of `program` that holds them, and the pivots that it took."""
    try:
        return _search(program, start, basis, solver)
    except _InfeasibleError:
        return start, basis, 0


def _search(
    program: Program, start: HeldSizes, basis: Basis, solver: Solver
) -> tuple[HeldSizes, Basis, int]:
    sizes = start.columns
    first = held_inside(program, sizes, start.values)
    held = BoundedProgram.holding(program, sizes, first)
    session = resume_session(held.program, solver, held.own_basis(*basis))
    entries, usual_cost = program.matrix[:, sizes].T, np.abs(program.cost[sizes]).mean() or 1.0
    costs: list[float] = []
    pivots, outcome = 0, Outcome("infeasible")

    def cost_and_gradient(units: Floats) -> tuple[float, Floats]:
        nonlocal held, outcome, pivots
        held = BoundedProgram.holding(program, sizes, first + USUAL_MW * units)
        session.set_bounds(np.arange(len(program.cost)), held.program.lower, held.program.upper)
        session.set_row_bounds(held.program.row_lower, held.program.row_upper)
        outcome = session.solve(Limits(), None)
        if not outcome.has_solution:
            raise _InfeasibleError
        costs.append(outcome.objective)
        pivots += outcome.iterations
        gradient = program.cost[sizes] - entries @ held.original_duals(outcome.duals)
        return (costs[-1] - costs[0]) / usual_cost / USUAL_MW, gradient / usual_cost

    limits = (held_inside(program, sizes, side) for side in (-np.inf, np.inf))
    scipy.optimize.minimize(
        cost_and_gradient,
        np.zeros(len(sizes)),
        jac=True,
        method="L-BFGS-B",
        bounds=scipy.optimize.Bounds(*((limit - first) / USUAL_MW for limit in limits)),
        options={"gtol": _NEAR_SHARE, "ftol": 0, "maxfun": _MOST_SOLVES},
    )
    if (reached := basis_of(session, held.program, outcome)) is None:
        return start, basis, pivots
    found = HeldSizes(sizes, outcome.values[sizes])
    return found, held.original_basis(reached, outcome.duals), pivots
