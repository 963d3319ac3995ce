"""A proposed plan, cleared: at its equilibrium where market and chain can find one."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from cosim.bids import Clearing, Goal, PlanT, ShortageError, SizingMarket, zone_loads
from cosim.coupling.ledger import Ledger
from cosim.coupling.protocols import SizingChain
from cosim.coupling.state import Cleared
from cosim.solver.outcome import relative_gap

FOR_THE_SOLVER = 0.5  # of the gap, in one problem with the market; the segments need the rest
_CHEAPER = 0.01  # of the tolerated gap: a smaller saving is not a cheaper plan
_FAR_HOURS = 100.0  # the cuts' error times the hours: beyond it, rounds are quicker than settling


def is_cheaper(cost_eur: float, than_eur: float, gap: float, share: float = _CHEAPER) -> bool:
    return cost_eur + share * gap * abs(cost_eur) < than_eur


def can_settle(ledger: Ledger[PlanT]) -> bool:
    return isinstance(ledger.market, SizingMarket) and isinstance(ledger.chain, SizingChain)


def clear_plan(
    ledger: Ledger[PlanT],
    plan: PlanT,
    expected_eur: float | None = None,
    *,
    hold_sizes: bool = False,
    before_settling: Callable[[PlanT, Clearing], None] | None = None,
) -> Cleared[PlanT]:
    """Find the plan's equilibrium, and repair it if it breaks rules that bids cannot state.

    If it costs far more than the cuts `expected`, its sizes are held, for a cut at less effort.
    With `hold_sizes` they are held in any case, unless it then cannot run, and the market goes on
    from its last clearing. That is for trying many plans that are much alike.
    `before_settling` is told of the plan and its clearing with held sizes, if it can run with them.
    """
    state, market, chain = ledger.state, ledger.market, ledger.chain
    gap = ledger.scenario.coupling.gap
    ledger.tell("Clearing the market")
    if not (isinstance(market, SizingMarket) and isinstance(chain, SizingChain)):
        return _clear_as_it_is(ledger, plan)

    held = None
    with suppress(ShortageError):  # other sizes may yet fit
        bids = chain.bids(plan)
        held = market.clear_with_sizes(bids, None)[0] if hold_sizes else market.clear(bids)
    if held and chain.is_operable(plan, held.schedule_mw):
        cost_eur = ledger.priced(plan, held).cost_eur
        error = 0.0 if expected_eur is None else relative_gap(cost_eur, expected_eur)
        if hold_sizes or error * len(held.prices) > _FAR_HOURS:
            return ledger.consider(_learn(ledger, plan, held))
        if before_settling is not None:
            before_settling(plan, held)

    ledger.tell("Settling sizes and prices")
    proposed, (plan, clearing) = plan, chain.settle(plan, market)
    if held and _still_tempts(ledger, proposed, ledger.priced(plan, clearing)):
        state.cuts.append(held.cut(state.baseline.cost_eur))
    cleared = _learn(ledger, plan, clearing)
    if not chain.is_operable(plan, clearing.schedule_mw):
        ledger.tell("Repairing the plan")
        goal = Goal(gap, deadline=ledger.deadline)
        cleared = _learn(
            ledger, *chain.repair(plan, clearing, market, state.baseline.cost_eur, goal)
        )
    state.tried.append((cleared.cost_eur, cleared.clearing.prices))
    return ledger.consider(replace(cleared, is_settled=True))


def _still_tempts(ledger: Ledger[PlanT], proposed: PlanT, settled: Cleared[PlanT]) -> bool:
    """With economies of scale, the proposed sizes can seem cheaper even at the settled prices."""
    chain, clearing = ledger.chain, settled.clearing
    schedule_mw = chain.operate(proposed, clearing.prices)
    load_mw = zone_loads(chain.bids(proposed), schedule_mw, ledger.market.zones)
    market_eur = clearing.cut(ledger.state.baseline.cost_eur).constant_eur
    market_eur += clearing.bill_eur(load_mw)
    seeming_eur = market_eur + chain.own_cost_eur(proposed, schedule_mw)
    return is_cheaper(seeming_eur, settled.cost_eur, ledger.scenario.coupling.gap)


def _clear_as_it_is(ledger: Ledger[PlanT], plan: PlanT) -> Cleared[PlanT]:
    market, chain = ledger.market, ledger.chain
    clearing = _learn(ledger, plan, market.clear(chain.bids(plan))).clearing
    operable_mw = chain.make_operable(plan, clearing.schedule_mw, clearing.prices)
    if operable_mw is not None:
        clearing = market.clear(ledger.fixed_bids(plan, operable_mw))
    return ledger.consider(ledger.priced(plan, clearing))


def _learn(ledger: Ledger[PlanT], plan: PlanT, clearing: Clearing) -> Cleared[PlanT]:
    state, cleared = ledger.state, ledger.priced(plan, clearing)
    state.cuts.append(clearing.cut(state.baseline.cost_eur))
    state.least_relaxed_eur = min(state.least_relaxed_eur, cleared.cost_eur)
    return cleared
