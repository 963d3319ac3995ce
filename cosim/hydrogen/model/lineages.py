"""What ties a plant in one period to itself in the next: it never shrinks or moves."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cosim.hydrogen.sizes import Size, in_sizes
from cosim.solver.program import Flags, Floats, Indices

LASTING = (Size.POWER, Size.TANK, Size.CAVERN)
"""Contracts, like routes and trucks, are chosen anew."""
_ROUNDING = 1e-7


def amounts_per_size(candidates: pd.DataFrame) -> Floats:
    """MW of electrolyser and tonnes of storage, which stay the same if the efficiency changes."""
    t_per_mwh = 1e-3 / candidates["mwh_per_kg"]
    per_size = {
        Size.POWER: 1 / candidates["drawn_per_mw"],
        Size.TANK: t_per_mwh,
        Size.CAVERN: t_per_mwh,
    }
    return in_sizes(per_size, len(candidates))


@dataclass(frozen=True, eq=False)
class Lineages:
    """A lineage is the candidates of one place, in all periods and classes of size."""

    of_candidate: Indices
    period: Indices
    """By candidate."""
    per_size: Floats
    """By candidate: its `amounts_per_size`."""
    must_stand: Flags
    """By candidate."""
    least: Floats
    """By lineage and size: the amounts that stand before the first period."""

    @property
    def periods(self) -> int:
        return int(self.period.max()) + 1

    def with_kin(self, is_used: Flags) -> Flags:
        """By candidate: whether a plant may stand there, given the candidates that serve."""
        return np.isin(self.of_candidate, self.of_candidate[is_used | self.must_stand])

    def amounts(self, plants: Indices, sizes: Floats) -> Floats:
        """By period, lineage and size."""
        found = np.zeros((self.periods, *self.least.shape))
        found[self.period[plants], self.of_candidate[plants]] = sizes * self.per_size[plants]
        return found

    def never_shrink(self, plants: Indices, sizes: Floats) -> bool:
        amounts = self.amounts(plants, sizes)
        before = np.concatenate([self.least[None], amounts[:-1]])
        return bool((amounts >= before * (1 - _ROUNDING)).all())
