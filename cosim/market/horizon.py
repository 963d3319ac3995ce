"""The markets of all weather years and periods as one, each cleared by a worker."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from operator import methodcaller
from typing import Any

import numpy as np

from cosim.bids import Bid, Clearing, Cut, LoadProgram, ShortageError, SizeOffer
from cosim.horizon import Horizon, HorizonBid, HorizonClearing, Year
from cosim.market.linear import LinearMarket
from cosim.market.restart import Restart
from cosim.market.years import Shortage, YearMarket, ask
from cosim.solver.program import Floats
from cosim.workers import Workers

Question = Callable[[LinearMarket], Clearing]


class HorizonMarket:
    """Each year goes on from its own last clearing. The chain settles the sizes across years."""

    def __init__(
        self,
        horizon: Horizon,
        markets: Sequence[YearMarket],
        names: Sequence[str],
        workers: Workers,
    ) -> None:
        """`markets` and `names` are those of the horizon's years."""
        self.horizon, self.zones = horizon, horizon.all_zones
        self._markets, self._names, self._workers = list(markets), list(names), workers
        self._restarts: list[Restart] = [market.restart for market in markets]
        self._baseline = HorizonClearing.of(horizon, [market.baseline for market in markets], [])
        self._last: tuple[bytes, HorizonClearing] | None = None

    def part(self, horizon: Horizon, years: Sequence[Year]) -> "HorizonMarket":
        """The markets of some years, as a horizon of their own."""
        at = [self.horizon.years.index(year) for year in years]
        markets = [replace(self._markets[one], restart=self._restarts[one]) for one in at]
        return HorizonMarket(horizon, markets, [self._names[one] for one in at], self._workers)

    def clear(self, bids: list[Bid]) -> HorizonClearing:
        if not bids:
            return self._baseline
        digest = _digest(bids)
        if self._last is None or self._last[0] != digest:
            self._last = digest, self._ask_each(bids, lambda own, _: partial(_clear, own))
        return self._last[1]

    def clear_near(self, bids: list[Bid], prices: Floats) -> HorizonClearing:
        return self._near(bids, prices, to_report=False)

    def clear_as_near_as_they_allow(self, bids: list[Bid], prices: Floats) -> HorizonClearing:
        return self._near(bids, prices, to_report=True)

    def share_ties(self, bids: list[Bid], clearing: Clearing) -> HorizonClearing:
        assert isinstance(clearing, HorizonClearing)  # it came from here
        of_year = dict(zip(self.horizon.years, clearing.years, strict=True))
        return self._ask_each(
            bids, lambda own, year: methodcaller("share_ties", own, of_year[year])
        )

    def clear_with_sizes(
        self, bids: list[Bid], offer: SizeOffer | None, *, near: Clearing | None = None
    ) -> tuple[Clearing, Floats]:
        assert offer is None  # no year can choose sizes for the others
        assert near is None
        return self.clear(bids), np.empty(0)

    def joint_part(self) -> LoadProgram:
        raise NotImplementedError("The years of a horizon are never solved as one problem.")

    def _near(self, bids: list[Bid], prices: Floats, *, to_report: bool) -> HorizonClearing:
        twins = self._twins(bids)

        def question(own: list[Bid], year: Year) -> Question:
            # Equal years can split a size's rent among them in any way, so they get equal shares.
            own_prices = np.mean([prices[self.horizon.cells_of(twin)] for twin in twins[year]], 0)
            return methodcaller("clear_near", own, own_prices, to_report=to_report)

        return self._ask_each(bids, question)

    def _twins(self, bids: list[Bid]) -> dict[Year, list[Year]]:
        """By year: those of its period with the same market and bids, itself included."""
        periods = self._periods_of(bids)
        kinds = {
            year: (year.period, market.key, _digest(_bids_in(year, bids, periods)))
            for year, market in zip(self.horizon.years, self._markets, strict=True)
        }
        return {year: [twin for twin in kinds if kinds[twin] == kinds[year]] for year in kinds}

    def _periods_of(self, bids: list[Bid]) -> list[int]:
        return [self.zones.index(bid.zone) // len(self.horizon.zones) for bid in bids]

    def _ask_each(
        self, bids: list[Bid], question: Callable[[list[Bid], Year], Question]
    ) -> HorizonClearing:
        horizon, periods = self.horizon, self._periods_of(bids)
        questions = [question(_bids_in(year, bids, periods), year) for year in horizon.years]
        answers: dict[int, Any] = dict.fromkeys(range(len(questions)))
        for is_cold in (False, True):  # only a worker that lacks a market is sent what builds it
            jobs = {
                self._names[at]: partial(
                    ask, questions[at], market.key, self._restarts[at], market if is_cold else None
                )
                for at, market in enumerate(self._markets)
                if answers[at] is None
            }
            answers |= {self._names.index(name): found for name, found in self._workers.run(jobs)}
        years, self._restarts = (list(column) for column in zip(*answers.values(), strict=True))
        for year, name, answer in zip(horizon.years, self._names, years, strict=True):
            if isinstance(answer, Shortage):
                raise self._shortage(year, name, answer)
        return HorizonClearing.of(horizon, years, periods)

    def _shortage(self, year: Year, name: str, shortage: Shortage) -> ShortageError:
        prices = np.zeros_like(self._baseline.prices)
        prices[self.horizon.cells_of(year)] = shortage.cut.prices
        constant_eur = self.horizon.weights[year.period] * shortage.cut.constant_eur
        cut = Cut(prices, constant_eur, is_feasibility=True)
        return ShortageError(f"In {name}: {shortage.message}", cut, shortage.supplied_mw)


def _clear(bids: list[Bid], market: LinearMarket) -> Clearing:
    return market.clear_with_sizes(bids, None)[0]


def _bids_in(year: Year, bids: list[Bid], periods: list[int]) -> list[Bid]:
    own = [bid for bid, period in zip(bids, periods, strict=True) if period == year.period]
    assert all(isinstance(bid, HorizonBid) for bid in own)  # a horizon's chain makes no others
    return [bid.years[year.weather] for bid in own if isinstance(bid, HorizonBid)]


def _digest(bids: list[Bid]) -> bytes:
    found = hashlib.sha256()
    for bid in bids:
        for one in bid.years if isinstance(bid, HorizonBid) else (bid,):
            limits = np.empty(0) if one.limit_mwh is None else one.limit_mwh
            found.update(bid.zone.encode())
            found.update(np.r_[one.max_mw, one.need_mwh, one.store_mwh, limits].tobytes())
    return found.digest()
