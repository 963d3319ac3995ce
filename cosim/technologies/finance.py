"""Turning an investment into a yearly cost."""

from typing import Any

import numpy as np

from cosim.scenario.settings import Asset, Finance

DAYS_PER_YEAR = 365


def annuity(rate: Any, life_years: Any) -> Any:
    """The share of an investment that is paid each year. Takes numbers or arrays."""
    rate = np.asarray(rate, dtype=float)
    safe_rate = np.where(rate == 0, 1.0, rate)
    repaid = -np.expm1(-np.asarray(life_years) * np.log1p(safe_rate))
    return np.where(rate == 0, 1 / np.asarray(life_years, dtype=float), safe_rate / repaid)[()]


def yearly_share(asset: Asset, finance: Finance) -> float:
    """Capital cost and fixed O&M per year, as a share of the investment."""
    capital = float(annuity(finance.wacc, asset.life_years))
    if finance.om_basis == "annuity":
        return capital * (1 + asset.om_share)
    return capital + asset.om_share
