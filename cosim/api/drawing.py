"""The parts of a run's report that its helper process can draw before the run has ended."""

from functools import partial
from typing import cast

from cosim.api.assembly import price_table
from cosim.api.inputs import Inputs
from cosim.coupling.state import State
from cosim.hydrogen.model.problem import Plan
from cosim.report import draw_prices_ahead
from cosim.results.stored import StoredResult
from cosim.results.summary import Summary
from cosim.workers.helper import if_idle


def draw_best_prices(inputs: Inputs, state: State[Plan]) -> None:
    """The last round seldom finds a better plan, so these are likely to be the reported prices."""
    assert state.best is not None  # every round has a plan
    so_far = StoredResult(
        cast(Summary, {}),
        inputs.scenario,
        prices=price_table(inputs, state.best.clearing.prices),
        prices_before=price_table(inputs, state.baseline.prices),
        electrolyser_load=price_table(inputs, state.best.clearing.load_mw),
    )
    if_idle(partial(draw_prices_ahead, so_far))
