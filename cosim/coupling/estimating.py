"""A plan's cost to the gap, without settling its prices: for plans that are only compared."""

from collections.abc import Callable

from cosim.bids import PlanT, ShortageError
from cosim.coupling.ledger import Ledger
from cosim.coupling.settling import clear_plan
from cosim.coupling.state import State

_MOST_ROUNDS = 6
_OF_THE_GAP = 0.5  # for the search; the market's answer to the plan needs the rest


def search_until(
    ledger: Ledger[PlanT], is_enough: Callable[[State[PlanT]], bool], *, hold_sizes: bool
) -> None:
    """Propose and clear plans for a few rounds, or until the ledger's state `is_enough`."""
    state, gap = ledger.state, _OF_THE_GAP * ledger.scenario.coupling.gap
    while len(state.plans) < _MOST_ROUNDS or state.best is None:
        start = None if state.best is None else state.best.plan
        proposal = ledger.chain.propose(state.cuts, start, ledger.goal(gap, state.lower_bound_eur))
        is_repeat = ledger.accept(proposal)
        if is_enough(state):
            return
        try:
            if state.best is None or not is_repeat:
                clear_plan(ledger, proposal.plan, hold_sizes=hold_sizes)
        except ShortageError as shortage:
            if is_repeat:
                raise
            state.cuts.append(shortage.cut)
            continue
        if is_enough(state) or ledger.goal(gap).seconds_left() == 0:
            return
        if ledger.is_proved or is_repeat:
            gap /= 2
