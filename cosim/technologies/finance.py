"""CAPEX as a cost per year, and economies of scale.

annuity           = r / (1 − (1 + r)^−life),   with r = wacc
fixed charge rate = annuity + om_share         or, as in the thesis, annuity × (1 + om_share)
"""

from typing import Annotated, Any, Literal, TypeAlias

import numpy as np
from pydantic import Field

from cosim.schema import Count, Loss, Number, Positive, Settings, Share

DAYS_PER_YEAR = 365
CostCase: TypeAlias = Literal["low", "central", "high"]


class Asset(Settings):
    life_years: Positive
    """Years over which the investment is paid off."""
    om_share: Share
    """Fixed operation and maintenance per year; see `finance.om_basis`."""


class UncertainAsset(Asset):
    cost_case: CostCase = "central"
    """Which investment to plan with. `--costs` sets it for electrolysers and stations."""
    low_cost_factor: Annotated[Positive, Field(le=1)] = 1
    """The low investment over the central one."""
    high_cost_factor: Annotated[Number, Field(ge=1)] = 1
    """The high investment over the central one."""

    def cost_factor(self, case: CostCase | None = None) -> float:
        """By default, that of the case which is planned with."""
        factors = {"low": self.low_cost_factor, "central": 1.0, "high": self.high_cost_factor}
        return factors[case or self.cost_case]


class Finance(Settings):
    wacc: Loss
    """Weighted average cost of capital, as a share: 0.04 is 4 %."""
    om_basis: Literal["annuity", "investment"]
    """What fixed O&M is a share of. The thesis uses the annuity, which understates it."""
    price_year: Count | None = None
    """Convert every cost to this year's money. Null takes each as it is stated."""

    def share(self, asset: Asset, days: int) -> float:
        """The share of the asset's CAPEX that these days bear, with its fixed O&M."""
        if self.om_basis == "annuity":
            yearly = annuity(self.wacc, asset.life_years) * (1 + asset.om_share)
        else:
            yearly = fixed_charge_rate(self.wacc, asset.life_years, asset.om_share)
        return float(yearly * days / DAYS_PER_YEAR)


def annuity(rate: Any, life_years: Any) -> Any:
    """The share of an investment that is paid each year. Takes numbers or arrays."""
    rate = np.asarray(rate, dtype=float)
    safe_rate = np.where(rate == 0, 1.0, rate)
    repaid = -np.expm1(-np.asarray(life_years) * np.log1p(safe_rate))
    return np.where(rate == 0, 1 / np.asarray(life_years, dtype=float), safe_rate / repaid)[()]


def fixed_charge_rate(rate: Any, life_years: Any, om_share: Any) -> Any:
    return annuity(rate, life_years) + om_share


def scaled_capex(reference_capex: Any, size: Any, reference_size: Any, exponent: Any) -> Any:
    return reference_capex * (size / reference_size) ** exponent
