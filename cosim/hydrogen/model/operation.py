"""How a plant may run. The subproblems, bids, joint problem and stress test all follow from this.

Every constraint is linear in the plant's sizes, with no constant. So plants that differ only in
size share an `Operation`: it is written once in linopy, and then used as matrices, since a search
evaluates it for thousands of sizes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache

import linopy
import numpy as np
import pandas as pd
from scipy import sparse

from cosim.bids import Bid
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.flexible_load import add_flexible_load, daily_mwh
from cosim.horizon import HorizonBid
from cosim.hydrogen.policies.rfnbo import ZoneRules
from cosim.hydrogen.sizes import Size, with_spare
from cosim.solver.models import ModelProgram, strict_model
from cosim.solver.program import Floats, Indices, Program

# These bound one variable each, and so go to the solver as bounds. The others bind the load alone.
_CAPS = ("capacity", "hourly_matching", "store_capacity")


def _add_operation(
    model: linopy.Model,
    profile: Floats,
    keep: float | None,
    converts: bool,
    rules: ZoneRules | None,
) -> None:
    """Beside the `daily_balance` of a flexible load, and RFNBO's limits where they are enforced:

    need[d] = NEED × profile[d] + LEVEL_NEED

    capacity:              load[h] ≤ POWER
    store_capacity:        level[d] ≤ TANK + CAVERN
    conversion_capacity:   Σ load[hours of d] ≤ DAILY
    """
    add = model.add_constraints
    size = {one: model.add_variables(name=one.name) for one in Size}
    need_mwh = size[Size.NEED] * pd.Series(profile).rename_axis("day") + size[Size.LEVEL_NEED]
    load_mw, level_mwh = add_flexible_load(model, len(profile), keep or 1.0, need_mwh)
    store_mwh = (size[Size.TANK] + size[Size.CAVERN]) * float(keep is not None)
    add(load_mw - size[Size.POWER] <= 0, name="capacity")
    add(level_mwh - store_mwh <= 0, name="store_capacity")
    if converts:
        add(daily_mwh(load_mw) - size[Size.DAILY] <= 0, name="conversion_capacity")
    if rules is not None:
        rules.add_limits(model, load_mw, size)


@dataclass(frozen=True, eq=False)
class Operation:
    """With x the load by hour and then the level by day:

    matrix @ x  =  sides @ size     in the row of each day's balance
    matrix @ x  ≤  sides @ size     in the further rows, the limits
    x[capped]   ≤  caps @ size
    """

    days: int
    keep_per_day: float
    matrix: sparse.csr_array
    sides: Floats
    capped: Indices
    caps: Floats
    zone: str = ""
    charge_eur_per_mwh: float = 0.0
    """Charges per MWh, where boil-off makes the energy drawn depend on the schedule."""

    @classmethod
    def build(
        cls, profile: Floats, keep_per_day: float | None, converts: bool, rules: ZoneRules | None
    ) -> "Operation":
        """`keep_per_day` is None without storage, and `rules` is None unless they are enforced."""
        if rules is None:
            return _without_rules(np.asarray(profile, float).tobytes(), keep_per_day, converts)
        return cls.translated(profile, keep_per_day, converts, rules)

    @classmethod
    def translated(
        cls, profile: Floats, keep_per_day: float | None, converts: bool, rules: ZoneRules | None
    ) -> "Operation":
        with strict_model(sparse_rows=False) as model:
            _add_operation(model, profile, keep_per_day, converts, rules)
            translated = ModelProgram(model)

        def rows_of(names: list[str]) -> tuple[sparse.csr_array, Floats]:
            rows = np.concatenate([translated.rows(name).ravel() for name in names])
            entries = translated.program.matrix[rows[rows >= 0]]
            return entries[:, len(Size) :], -entries[:, : len(Size)].toarray()

        matrix, sides = rows_of([name for name in model.constraints if name not in _CAPS])
        capped, caps = rows_of([name for name in _CAPS if name in model.constraints])
        return cls(len(profile), keep_per_day or 1.0, matrix, sides, capped.indices, caps)

    @property
    def hours(self) -> int:
        return self.days * HOURS_PER_DAY

    @property
    def need(self) -> Floats:
        """MWh by day and size."""
        return self.sides[: self.days]

    @property
    def store(self) -> Floats:
        """MWh by size; all zero without storage."""
        return np.asarray(self.caps[-1])

    @cached_property
    def limit_hours(self) -> sparse.csr_array | None:
        return self.matrix[self.days :, : self.hours] if len(self.sides) > self.days else None

    @cached_property
    def is_daily(self) -> bool:
        """Whether each day stands alone, so that sorting its prices gives the best schedule."""
        return not self.store.any() and self.limit_hours is None

    def binding_caps(self, size: Floats) -> Floats:
        """By variable and size: its tightest cap, and the first of equal ones."""
        if len(self.capped) == self.hours + self.days:
            return self.caps
        limits, (tightest, *rivals) = self.caps @ size, self._caps_by_variable
        for rival in rivals:
            tightest = np.where(limits[rival] < limits[tightest], rival, tightest)
        return np.asarray(self.caps.take(tightest, axis=0))

    @cached_property
    def _caps_by_variable(self) -> Indices:
        """A column for each variable. One with fewer caps than others has its last repeated."""
        order = np.argsort(self.capped, kind="stable")
        _, starts, counts = np.unique(self.capped[order], return_index=True, return_counts=True)
        return order[starts + np.minimum(np.arange(counts.max())[:, None], counts - 1)]

    def bid(self, size: Floats) -> Bid:
        upper, sides = (self.caps @ size)[self._caps_by_variable].min(axis=0), self.sides @ size
        return Bid(
            self.zone,
            max_mw=upper[: self.hours],
            need_mwh=sides[: self.days],
            store_mwh=float(upper[-1]),
            keep_per_day=self.keep_per_day,
            limit_hours=self.limit_hours,
            limit_mwh=None if self.limit_hours is None else sides[self.days :],
            charge_eur_per_mwh=self.charge_eur_per_mwh,
        )

    def size_to_bid(self, size: Floats) -> Floats:
        """A subproblem solves it `with_spare`, and the market's rounding needs as much again."""
        return size if self.is_daily else with_spare(with_spare(size))

    def with_sizes_free(self) -> tuple[Program, Floats]:
        """All constraints as rows, and their right-hand sides by size."""
        program = self.bid(np.zeros(len(Size))).program(np.arange(self.hours))
        program, (x,) = replace(program, upper=np.full_like(program.upper, np.inf)).with_variables()
        return program.with_rows(x[self.capped], upper=0), np.vstack([self.sides, self.caps])


@lru_cache(maxsize=16)
def _without_rules(profile: bytes, keep_per_day: float | None, converts: bool) -> Operation:
    """Weather years and periods often share these equations."""
    return Operation.translated(np.frombuffer(profile), keep_per_day, converts, None)


@dataclass(frozen=True, eq=False, kw_only=True)
class HorizonOperation(Operation):
    """A plant in each weather year of its period. Only the sizes tie the years together."""

    years: tuple[Operation, ...]
    weight: float
    """That of each year's cost."""

    @classmethod
    def of(cls, years: Sequence[Operation], zone: str, weight: float) -> "HorizonOperation":
        own = {field.name: getattr(years[0], field.name) for field in fields(Operation)}
        own |= {"days": sum(year.days for year in years), "zone": zone}
        return cls(**own, years=tuple(years), weight=weight)

    @cached_property
    def need(self) -> Floats:
        return np.vstack([year.need for year in self.years])

    @cached_property
    def is_daily(self) -> bool:
        return all(year.is_daily for year in self.years)

    def bid(self, size: Floats) -> Bid:
        return HorizonBid.of(self.zone, [year.bid(size) for year in self.years])
