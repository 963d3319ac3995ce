"""The economy of scale, log10(cost) = a − b log10(size): equation 4 of Coutsiers et al."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import stats

from cosim.errors import InputError


@dataclass(frozen=True)
class ScaleFit:
    a: float
    a_standard_error: float
    b: float
    b_standard_error: float
    r2: float
    points: int
    residual_sd: float
    mean_log_kg: float

    @classmethod
    def of(cls, capacity_kg: Any, usd_per_kg: Any) -> Self:
        if len(capacity_kg) < 3 or np.ptp(capacity_kg) == 0 or np.min(usd_per_kg) <= 0:
            raise InputError(
                "The scale fit needs three stores of two sizes at least, with costs above 0."
            )
        sizes, costs = np.log10(np.asarray(capacity_kg)), np.log10(np.asarray(usd_per_kg))
        slope, a = np.polyfit(sizes, costs, 1)
        residual_sd = np.sqrt(((costs - a - slope * sizes) ** 2).sum() / (len(sizes) - 2))
        b_error = residual_sd / np.sqrt(len(sizes) * sizes.var())
        a_error = b_error * np.sqrt((sizes**2).mean())
        r2 = slope**2 * sizes.var() / costs.var() if np.ptp(costs) else 1.0
        return cls(a, a_error, -slope, b_error, r2, len(sizes), residual_sd, sizes.mean())

    def bands(self, capacity_kg: Any, confidence: float) -> pd.DataFrame:
        """USD/kg on the curve, the band of the curve, and the wider one of a single store."""
        sizes = np.log10(capacity_kg)
        middle = self.a - self.b * sizes
        variance = self.residual_sd**2 / self.points
        variance += (self.b_standard_error * (sizes - self.mean_log_kg)) ** 2
        reach = stats.t.ppf((1 + confidence) / 2, self.points - 2)
        curve, store = reach * np.sqrt(variance), reach * np.sqrt(variance + self.residual_sd**2)
        logs = {
            "fit": middle,
            "fit_low": middle - curve,
            "fit_high": middle + curve,
            "store_low": middle - store,
            "store_high": middle + store,
        }
        costs = {f"{name}_usd_per_kg": 10**log for name, log in logs.items()}
        return pd.DataFrame({"capacity_kg": capacity_kg, **costs})
