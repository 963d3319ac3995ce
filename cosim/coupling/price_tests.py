"""The tests that a plan's prices must pass, besides the gap on its cost."""

from dataclasses import dataclass

from cosim.bids import GAIN_TOLERANCE, Clearing, Cut, Goal, PlanT, Response, SizingMarket
from cosim.coupling.protocols import Chain, Market, SizingChain
from cosim.coupling.state import Cleared

_DIGITS = 8  # beyond them, the change would depend on the basis that the market restarts from
_OF_ADDED_COST, _OF_MARKET_COST = 1e-6, 1e-9  # how well a solver knows the two


@dataclass(frozen=True)
class PriceTests:
    clear_the_market: bool
    """Whether the market would choose the plan's dispatch at the plan's prices."""
    price_change: float
    """EUR/MWh, after the plants plan at those prices and the market is cleared again."""
    gain_share: float
    """The most that a plant saves by other hours or sizes, over its cost."""

    def are_passed(self, tolerance_eur_per_mwh: float) -> bool:
        is_still = self.price_change <= tolerance_eur_per_mwh
        return self.clear_the_market and is_still and self.gain_share <= GAIN_TOLERANCE


def run_price_tests(market: Market, chain: Chain[PlanT], cleared: Cleared[PlanT]) -> PriceTests:
    """Plan at the plan's own prices, and clear the market again with what the plants then bid.

    On a step of the supply curve many prices clear the market, so the change is to the nearest.
    """
    reported = cleared.clearing
    response = best_response(chain, cleared)
    bids = chain.bids(response.plan)
    if isinstance(market, SizingMarket):
        again = market.clear_near(bids, reported.prices)
    else:
        again = market.clear(bids)
    # If the market prefers the new dispatch at the reported prices, they did not clear the old one.
    regret_eur = _net_cost_eur(reported, reported) - _net_cost_eur(again, reported)
    slack_eur = _OF_ADDED_COST * abs(cleared.cost_eur) + _OF_MARKET_COST * abs(reported.cost_eur)
    change = round(again.change_from(reported.prices), _DIGITS)
    return PriceTests(regret_eur <= slack_eur, change, response.gain_share)


def _net_cost_eur(clearing: Clearing, at: Clearing) -> float:
    return clearing.cost_eur - at.bill_eur(clearing.load_mw)


def best_response(chain: Chain[PlanT], cleared: Cleared[PlanT]) -> Response[PlanT]:
    plan, clearing = cleared.plan, cleared.clearing
    if isinstance(chain, SizingChain):
        return chain.respond(plan, clearing)
    # Any other chain can only be asked for a whole new plan.
    proposal = chain.propose([Cut(clearing.prices)], plan, Goal(GAIN_TOLERANCE))
    own_eur = chain.own_cost_eur(plan, clearing.schedule_mw)
    bill_eur = clearing.bill_eur(clearing.load_mw)
    gain = max(own_eur + bill_eur - proposal.cost_eur, 0) / max(abs(own_eur) + abs(bill_eur), 1.0)
    return Response(proposal.plan if gain > GAIN_TOLERANCE else plan, gain)
