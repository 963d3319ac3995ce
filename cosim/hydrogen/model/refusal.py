"""Why no plan meets the demand."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from cosim.errors import InputError, name_some
from cosim.hydrogen.model.problem import Problem
from cosim.solver.outcome import Limits
from cosim.solver.program import Indices, Program
from cosim.solver.session import solve

_MOST_SECONDS = 30  # for the names in a message, which can do without them


def explain_no_plan(
    problem: Problem, program: Program, served_once: Indices, *, may_lack_power: bool
) -> InputError:
    """Name the consumers that are left over when as many as possible are served."""
    count, solver = len(served_once), problem.scenario.solver
    left_over = sparse.csr_array(
        (np.ones(count), (served_once, np.arange(count))), shape=(len(program.row_lower), count)
    )
    elastic = replace(program, cost=np.zeros_like(program.cost), offset=0.0)
    elastic = elastic.with_columns(left_over, cost=np.ones(count))
    outcome = solve(elastic.relaxed(), solver)
    if outcome.objective < 1e-6:
        outcome = solve(elastic, solver, Limits(seconds=_MOST_SECONDS))
    names = problem.demand.consumers.index
    unserved = names[outcome.values[-count:] > 1e-6] if outcome.has_solution else names[:0]
    hydrogen = problem.scenario.hydrogen
    advice = "Raise the plants' max_mw or grid limits, add sites, or lower demand.scale."
    if may_lack_power:
        advice += " A plant also needs generation or links that can bring its power to its zone."
    if hydrogen.renewable.rule != "none":
        advice += (
            f" With hydrogen.renewable.rule={hydrogen.renewable.rule}, plants also need "
            "enough wind or solar in their zone, and storage for calm spells."
        )
    if roles := problem.candidates.query("min_running_mw > 0")["role"].unique().tolist():
        keys = " and ".join(f"hydrogen.{role}.min_output_mw" for role in roles)
        advice += f" A plant may also be unable to keep to {keys}."
    whom = name_some(unserved) if len(unserved) else "all demand"
    return InputError(f"The plants within reach cannot serve {whom} within their limits. {advice}")
