"""What a unit with economies of scale costs at the margin."""

from collections.abc import Callable
from typing import Any

import numpy as np

_GRID_RATIO = 1.01  # chords this short are within 0.001 % of the bundled curves
_SMALLEST_SHARE = 1e-3  # of the amount: the grid needs a positive start
_DIFFERENCE = 1e-5
_SAME = 1e-9


def marginal_steps(
    cost: Callable[[Any], Any],
    amount: float,
    lower: float,
    upper: float,
    kinks: tuple[float, ...] | None = None,
) -> tuple[Any, Any]:
    """The ends of some steps from `lower` to `upper`, and the marginal cost on each.

    Further economies of scale are left out: from `amount`, the marginal cost never falls with a
    larger size, nor rises with a smaller one. Prices can pay for a size only on such a convex cost.
    `kinks` are given for a cost that is straight between them.
    """
    if upper <= lower * (1 + _SAME):
        return np.array([lower, max(lower, upper)]), np.zeros(1)
    points = np.array(kinks or ())
    if kinks is None:
        first, last = np.log([max(lower, _SMALLEST_SHARE * amount), upper]) / np.log(_GRID_RATIO)
        points = _GRID_RATIO ** np.arange(np.ceil(first), last)
    inner = points[(points > lower * (1 + 1e-6)) & (points < upper * (1 - 1e-6))]
    ends = np.concatenate([[lower], inner, [upper]])
    slopes = np.diff(cost(ends)) / np.diff(ends)
    at = int(np.searchsorted(inner, amount * (1 - _SAME)))
    if kinks is None and _is_concave(cost, amount):
        below, above = cost(amount * np.array([1 - _DIFFERENCE, 1 + _DIFFERENCE]))
        slopes[at] = (above - below) / (2 * _DIFFERENCE * amount)
    slopes[at:] = np.maximum.accumulate(slopes[at:])
    slopes[: at + 1] = np.minimum.accumulate(slopes[at::-1])[::-1]
    rises = np.diff(slopes) > _SAME * np.abs(slopes[1:])
    return ends[np.r_[True, rises, True]], slopes[np.r_[True, rises]]


def _is_concave(cost: Callable[[Any], Any], amount: float) -> bool:
    below, here, above = cost(amount * (1 + (_GRID_RATIO - 1) * np.array([-1, 0, 1])))
    return bool(below + above <= 2 * here)
