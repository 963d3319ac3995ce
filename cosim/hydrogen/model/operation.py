"""How a plant of given sizes may run. Plants that differ only in size share an `Operation`."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cosim.bids import Bid, day_sums
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.hydrogen.policies.rfnbo import ZoneRules
from cosim.hydrogen.sizes import Size, in_sizes
from cosim.solver.program import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class Operation:
    """Each array has a last axis by size, so that `array @ size` gives a part of the bid."""

    zone: str
    need: Floats
    """MWh by day."""
    store: Floats
    """MWh; all zero without storage."""
    keep_per_day: float
    limit_hours: sparse.csr_array | None
    limit: Floats
    """The right-hand sides of `limit_hours`."""
    matched_hours: Flags
    """The hours in which load may not exceed `contracted`."""
    contracted: Floats
    """MW by hour."""
    charge_eur_per_mwh: float = 0.0
    """Charges per MWh, where boil-off makes the energy drawn depend on the schedule."""

    @property
    def is_daily(self) -> bool:
        """Whether each day stands alone, so that sorting its prices gives the best schedule."""
        return not self.store.any() and self.limit_hours is None

    def bid(self, size: Floats) -> Bid:
        max_mw = np.full(len(self.matched_hours), size[Size.POWER])
        max_mw[self.contract_binds(size)] = (self.contracted @ size)[self.contract_binds(size)]
        limit_mwh = None if self.limit_hours is None else self.limit @ size
        store_mwh = float(self.store @ size)
        return Bid(
            self.zone,
            max_mw,
            self.need @ size,
            store_mwh,
            self.keep_per_day,
            self.limit_hours,
            limit_mwh,
            charge_eur_per_mwh=self.charge_eur_per_mwh,
        )

    def caps(self) -> tuple[Indices, Floats]:
        """Columns of the bid's program for all hours, and their upper bounds per unit of size.

        Capacity caps each hour, the contracts each matched hour, and the store each day's level.
        """
        hours, days = len(self.matched_hours), len(self.need)
        matched = np.flatnonzero(self.matched_hours)
        columns = np.concatenate([np.arange(hours), matched, hours + np.arange(days)])
        power, store = in_sizes({Size.POWER: 1}, hours), np.tile(self.store, (days, 1))
        return columns, np.vstack([power, self.contracted[matched], store])

    def contract_binds(self, size: Floats) -> Flags:
        """The hours in which the contract, and not the plant's capacity, caps the load."""
        binds: Flags = self.matched_hours & (self.contracted @ size < size[Size.POWER])
        return binds


def build_operation(
    zone: str,
    profile: Floats,
    keep_per_day: float | None,
    has_converter: bool,
    rules: ZoneRules | None,
    rule: str,
    charge_eur_per_mwh: float = 0.0,
) -> Operation:
    """`keep_per_day` is None without storage, and `rules` is None unless they are enforced."""
    days = len(profile)
    hours = days * HOURS_PER_DAY
    limits = []
    if has_converter:
        limits.append((day_sums(days), in_sizes({Size.DAILY: 1}, days)))
    matched_hours, contracted = np.zeros(hours, dtype=bool), in_sizes({}, hours)
    if rules is not None:
        limits.append(rules.limits(rule))
        if rules.grid_share is None:
            contracted = rules.contracted
            matched_hours = rules.must_match & (rule == "hourly")
    stores = float(keep_per_day is not None)
    return Operation(
        zone=zone,
        need=in_sizes({Size.NEED: profile, Size.LEVEL_NEED: 1}, days),
        store=in_sizes({Size.TANK: stores, Size.CAVERN: stores}, 1)[0],
        keep_per_day=1.0 if keep_per_day is None else keep_per_day,
        limit_hours=sparse.vstack([rows for rows, _ in limits], format="csr") if limits else None,
        limit=np.vstack([in_sizes({}, 0), *(sides for _, sides in limits)]),
        matched_hours=matched_hours,
        contracted=contracted,
        charge_eur_per_mwh=charge_eur_per_mwh,
    )
