import numpy as np
import pytest

from cosim.bids import Bid, by_day, fill_in_order
from cosim.market.pooling import pool_bids, share_out


def cheapest_mw(bid, prices):
    return fill_in_order(bid.need_mwh, by_day(bid.max_mw), by_day(prices)).ravel()


@pytest.mark.parametrize("seed", range(6))
def test_pools_have_exactly_the_freedom_of_their_members(seed):
    random = np.random.default_rng(seed)
    shape = random.uniform(0.5, 1, 3)
    bids = [
        Bid("A", np.full(72, max_mw), max_mw * random.uniform(1, 24) * shape)
        for max_mw in random.uniform(1, 50, 60 if seed else 2)
    ]
    bids.append(Bid("A", 2 * bids[0].max_mw, 2 * bids[0].need_mwh))
    prices, pools = random.normal(30, 30, 72), pool_bids(bids)
    assert len(pools) <= min(24, len(bids) - 1)

    schedule_mw = share_out(pools, [cheapest_mw(pool.bid, prices) for pool in pools], 72, len(bids))
    assert schedule_mw == pytest.approx(np.column_stack([cheapest_mw(bid, prices) for bid in bids]))


def test_bids_that_differ_in_zone_or_storage_stay_apart():
    max_mw, need_mwh = np.ones(48), np.array([10.0, 12.0])
    bids = [Bid("A", max_mw, need_mwh), Bid("B", max_mw, need_mwh), Bid("A", max_mw, need_mwh, 5.0)]
    assert sorted(list(pool.shares) for pool in pool_bids(bids)) == [[0], [1], [2]]
