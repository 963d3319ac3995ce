"""Value at risk and conditional value at risk of a sample of costs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cosim.errors import InputError

DEFAULT_LEVELS = (0.1, 0.05, 0.025, 0.01)


def value_at_risk(costs: ArrayLike, level: float) -> float:
    """The least cost that is exceeded in at most the share `level` of the sample."""
    sample = np.sort(np.asarray(costs, dtype=float).ravel())
    if not (len(sample) and np.isfinite(sample).all()):
        raise InputError("Risk measures need at least one cost, and every cost must be a number.")
    if not 0 < level < 1:
        raise InputError(f"A risk level is a share between 0 and 1, such as 0.05, not {level}.")
    above = int(level * len(sample) + 1e-9)  # 0.29 × 100 is just under 29 in floating point
    return float(sample[max(len(sample) - 1 - above, 0)])


def conditional_value_at_risk(costs: ArrayLike, level: float) -> float:
    """The mean of the dearest share `level` of the sample; a draw on the edge counts in part."""
    threshold = value_at_risk(costs, level)
    excess = np.maximum(np.asarray(costs, dtype=float) - threshold, 0)
    return threshold + float(excess.mean()) / level


def risk_table(costs: ArrayLike, levels: Sequence[float] = DEFAULT_LEVELS) -> pd.DataFrame:
    """A row for each level, with the columns `level`, `var` and `cvar`, in the costs' unit."""
    return pd.DataFrame(
        {
            "level": list(levels),
            "var": [value_at_risk(costs, level) for level in levels],
            "cvar": [conditional_value_at_risk(costs, level) for level in levels],
        }
    )
