"""CAPEX with economies of scale, and piecewise-linear costs that never overstate it."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from cosim.hydrogen.model.size_classes import CLASS_RATIO
from cosim.solver.program import Floats, Indices

_EXACT = 1e-6  # relative: a line this close to the cost needs no split
_NEAR_END = 0.1  # of a segment: the piece that is split off, which cuts its error a hundredfold
_SAMPLES = 257  # along a segment, to find how far the cost dips below its chord


@dataclass(frozen=True, eq=False)
class Curve:
    """A unit whose cost is a function of its amount, which is linear in plants' sizes."""

    cost_eur: Callable[[Floats], Floats]
    members: Indices
    """The candidates that have the unit."""
    weights: Floats
    """By member and size."""
    lower: Floats
    """The least amount of a unit that is built, by owner."""
    upper: Floats
    is_shared: bool = False
    """Whether all members together own one unit."""
    is_optional: bool = False
    """Whether an owner can do without the unit."""
    kinks: tuple[float, ...] | None = None
    """Given for a cost that is straight between these amounts."""
    part: str = ""
    """The cost part that it belongs to."""

    def amounts(self, sizes: Floats) -> Floats:
        """The amount of each owner, from the sizes of all candidates."""
        amounts: Floats = (self.weights * sizes[self.members]).sum(axis=1)
        return amounts.sum(keepdims=True) if self.is_shared else amounts

    def total_eur(self, sizes: Floats) -> float:
        amounts = self.amounts(sizes)
        return float(self.cost_eur(amounts[amounts > 1e-7]).sum())

    def eur_by_candidate(self, sizes: Floats) -> Floats:
        """The owners of a shared unit pay by their part of its amount."""
        own, costs_eur = (self.weights * sizes[self.members]).sum(axis=1), np.zeros(len(sizes))
        has_unit = own > 1e-7
        if self.is_shared:
            costs_eur[self.members] = self.total_eur(sizes) * own / (own.sum() or 1.0)
        else:
            costs_eur[self.members[has_unit]] = self.cost_eur(own[has_unit])
        return costs_eur

    def segments(self, exact_at: Floats) -> pd.DataFrame:
        """A row for each owner and segment, with a line that is exact at the segment's ends if the
        cost is concave there, and is lowered until it lies under the cost if not."""
        rows: list[dict[str, float]] = []
        ranges = pd.DataFrame({"lower": self.lower, "upper": np.maximum(self.lower, self.upper)})
        for (lower, upper), owners in ranges.groupby(["lower", "upper"]).indices.items():
            points = np.array(self.kinks or ())
            if self.kinks is None:  # segments are split where a plan lands, so they start coarse
                count = int(np.ceil(np.log(upper / lower) / np.log(CLASS_RATIO) - 1e-3))
                points = np.union1d(np.geomspace(lower, upper, count + 1), exact_at)
            inner = points[(points > lower * (1 + 1e-6)) & (points < upper * (1 - 1e-6))]
            inner = inner[np.diff(inner, prepend=0) > 1e-6 * inner]
            pieces = pairwise([lower, *inner, upper])
            lines = [line for ends in pieces for line in self._lines(*ends, exact_at)]
            rows += [{"owner": owner, **line} for owner in owners for line in lines]
        return pd.DataFrame(rows)

    def _lines(self, start: float, end: float, exact_at: Floats) -> list[dict[str, float]]:
        """A lowered line is exact at neither end, so it is split towards an end where a plan is."""
        line, ends = self._line(start, end), np.array([start, end])
        modelled = line["intercept_eur"] + line["slope_eur"] * ends
        is_off = self.cost_eur(ends) * (1 - _EXACT) > modelled
        is_off &= np.isclose(ends[:, None], exact_at, rtol=1e-5).any(axis=1)
        if not is_off.any():
            return [line]
        split = start + (end - start) * (_NEAR_END if is_off[0] else 1 - _NEAR_END)
        return self._lines(start, split, exact_at) + self._lines(split, end, exact_at)

    def _line(self, start: float, end: float) -> dict[str, float]:
        amounts = np.linspace(start, end, _SAMPLES)
        costs = self.cost_eur(amounts)
        slope = (costs[-1] - costs[0]) / (end - start) if end > start else 0.0
        intercept = (costs - slope * amounts).min()
        return {"start": start, "end": end, "slope_eur": slope, "intercept_eur": intercept}
