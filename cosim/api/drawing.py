"""The parts of a run's report that its helper process can draw before the run has ended."""

from functools import partial
from typing import cast

from cosim.api.assembly import price_table, round_table
from cosim.api.inputs import Inputs
from cosim.bids import zone_loads
from cosim.coupling.protocols import Chain
from cosim.coupling.state import State
from cosim.hydrogen.model.problem import Plan
from cosim.report import draw_ahead
from cosim.results.stored import StoredResult
from cosim.results.summary import Summary
from cosim.workers.helper import beside, if_idle


def draw_best_so_far(inputs: Inputs, chain: Chain[Plan], state: State[Plan]) -> None:
    """The last round seldom finds a better plan, so the prices are worth drawing before it."""
    assert state.best is not None  # every round has a plan
    bids, clearing = chain.bids(state.best.plan), state.best.clearing
    load_mw = zone_loads(bids, clearing.schedule_mw, inputs.pack.zones)
    so_far = StoredResult(
        cast(Summary, {}),
        inputs.scenario,
        prices=price_table(inputs, clearing.prices),
        prices_before=price_table(inputs, state.baseline.prices),
        electrolyser_load=price_table(inputs, load_mw),
        rounds=round_table(state),
    )
    if state.status is None:
        if_idle(partial(draw_ahead, so_far, is_final=False))
    else:
        beside(partial(draw_ahead, so_far, is_final=True))
