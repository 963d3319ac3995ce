"""A vehicle's tank or battery hour by hour, and several of them pooled into one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from cosim.solver.program import Flags, Floats


@dataclass(frozen=True, eq=False)
class Tank:
    """Amounts are in kWh for a battery and in kg for hydrogen. Levels are at the end of an hour."""

    name: str
    size: float
    reserve: float
    use: Floats
    min_fill: float
    max_fill: Floats
    """Per hour; 0 while the vehicle is away."""
    max_vehicle_fill: float
    """The most that one of its vehicles takes in an hour."""
    lowest: Floats
    """The reserve, and what is used before the next chance to fill."""
    highest: Floats
    """The size, less what was used since the last chance to fill."""

    @classmethod
    def of_vehicle(
        cls, name: str, size: float, reserve: float, use: Floats, min_fill: float, max_fill: Floats
    ) -> Self:
        used = np.cumsum(use)
        can_fill = max_fill > 0
        used_at_last_chance = np.maximum.accumulate(np.where(can_fill, used, 0))
        used_at_chance = np.append(np.where(can_fill, used, used[-1])[1:], used[-1])
        used_at_next_chance = np.minimum.accumulate(used_at_chance[::-1])[::-1]
        lowest = reserve + used_at_next_chance - used
        highest = size - (used - used_at_last_chance)
        return cls(name, size, reserve, use, min_fill, max_fill, max_fill.max(), lowest, highest)

    def filled_only_in(self, hours: Flags) -> Self:
        return replace(self, max_fill=np.where(hours, self.max_fill, 0))

    @property
    def usable(self) -> float:
        return self.size - self.reserve


def pool(tanks: Sequence[Tank], groups: int, vehicles_per_hour: int) -> list[Tank]:
    """At most `groups` tanks that can do all that the vehicles can, and so bound their cost.

    Pooling lets fuel pass between vehicles. That gains least among those that turn their tanks
    over equally often, so the fleet is cut where that rate jumps most.
    """
    turnover = np.log1p([tank.use.sum() / tank.usable for tank in tanks])
    order = np.argsort(turnover, kind="stable")
    jumps = np.diff(turnover[order])
    cuts = [place + 1 for place in np.argsort(-jumps)[: groups - 1] if jumps[place] > 1e-9]
    members = np.split(order, sorted(cuts))
    return [_pooled([tanks[member] for member in group], vehicles_per_hour) for group in members]


def _pooled(tanks: Sequence[Tank], vehicles_per_hour: int) -> Tank:
    fills = np.sort([tank.max_fill for tank in tanks], axis=0)
    return Tank(
        name=", ".join(tank.name for tank in tanks),
        size=sum(tank.size for tank in tanks),
        reserve=sum(tank.reserve for tank in tanks),
        use=np.sum([tank.use for tank in tanks], axis=0),
        min_fill=0.0,
        max_fill=fills[-vehicles_per_hour:].sum(axis=0),
        max_vehicle_fill=fills.max(),
        lowest=np.sum([tank.lowest for tank in tanks], axis=0),
        highest=np.sum([tank.highest for tank in tanks], axis=0),
    )
