"""Fewer bids for the solver, with exactly the same freedom.

Summing unlike bids would let one plant make up for another's lack of capacity, and so understate
the cost. Only two kinds of sum are exact: of bids that are multiples of each other, and of bids
that run the same whole number of hours on a day.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from cosim.bids import Bid, by_day
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.solver.program import Floats


@dataclass(frozen=True, eq=False)
class Pool:
    bid: Bid
    shares: dict[int, Floats]
    """By the position of each member: its share of the pool's load on each day."""


def pool_multiples(bids: list[Bid]) -> list[Pool]:
    """Pool the bids that are multiples of each other."""
    alike: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for position, bid in enumerate(bids):
        if bid.need_mwh.any():
            alike[_signature(bid)].append(position)
    return [_sum_of_multiples(bids, members) for members in alike.values()]


def pool_bids(bids: list[Bid]) -> list[Pool]:
    """Pool bids as far as is exact."""
    pools = []
    steady: dict[str, list[Pool]] = defaultdict(list)
    for pool in pool_multiples(bids):
        if pool.bid.is_daily and np.ptp(pool.bid.max_mw) == 0 and pool.bid.min_mw is None:
            steady[pool.bid.zone].append(pool)
        else:
            pools.append(pool)
    for zone, members_of_zone in steady.items():
        blocks = _whole_hour_blocks(zone, members_of_zone)
        pools += min(members_of_zone, blocks, key=_column_count)
    return pools


def share_out(pools: list[Pool], loads_mw: list[Floats], hours: int, bids: int) -> Floats:
    """The members' schedule, by hour and bid, from the pools' loads."""
    schedule_mw = np.zeros((bids, hours))
    for pool, load_mw in zip(pools, loads_mw, strict=True):
        for position, share in pool.shares.items():
            schedule_mw[position] += (by_day(load_mw) * share[:, None]).ravel()
    return schedule_mw.T


def _signature(bid: Bid) -> tuple[object, ...]:
    optional = [part for part in (bid.limit_mwh, bid.min_mw) if part is not None]
    amounts = np.concatenate([bid.max_mw, bid.need_mwh, [bid.store_mwh], *optional])
    shape = np.round(amounts / bid.need_mwh.mean(), 10).tobytes()
    return bid.zone, bid.keep_per_day, bid.charge_eur_per_mwh, id(bid.limit_hours), shape


def _sum_of_multiples(bids: list[Bid], members: list[int]) -> Pool:
    first = bids[members[0]]
    energy_mwh = np.array([bids[position].need_mwh.sum() for position in members])
    factor = float(energy_mwh.sum() / energy_mwh[0])
    total = replace(
        first,
        max_mw=first.max_mw * factor,
        need_mwh=first.need_mwh * factor,
        store_mwh=first.store_mwh * factor,
        limit_mwh=None if first.limit_mwh is None else first.limit_mwh * factor,
        min_mw=None if first.min_mw is None else first.min_mw * factor,
    )
    shares = np.outer(energy_mwh / energy_mwh.sum(), np.ones_like(first.need_mwh))
    return Pool(total, dict(zip(members, shares, strict=True)))


def _whole_hour_blocks(zone: str, pools: list[Pool]) -> list[Pool]:
    """A plant that runs 20.3 hours is 70 % a plant that runs 20 and 30 % one that runs 21."""
    max_mw = np.array([[pool.bid.max_mw[0]] for pool in pools])
    running_h = np.array([pool.bid.need_mwh for pool in pools]) / max_mw
    running_h = np.minimum(np.round(running_h, 11), HOURS_PER_DAY)
    blocks = []
    for hours in range(1, HOURS_PER_DAY + 1):
        parts_mw = max_mw * np.maximum(1 - np.abs(running_h - hours), 0)
        block_mw = parts_mw.sum(axis=0)
        if block_mw.any():
            shares = {
                position: share * part_mw / np.where(block_mw > 0, block_mw, 1)
                for pool, part_mw in zip(pools, parts_mw, strict=True)
                if part_mw.any()
                for position, share in pool.shares.items()
            }
            bid = Bid(zone, np.repeat(block_mw, HOURS_PER_DAY), hours * block_mw)
            blocks.append(Pool(bid, shares))
    return blocks


def _column_count(pools: list[Pool]) -> int:
    return sum(int(np.count_nonzero(pool.bid.max_mw)) for pool in pools if not pool.bid.is_fixed)
