"""Electrolysers: the catalogue, and the investment by size."""

from typing import Any

import numpy as np

from cosim.scenario.catalogue import electrolyser_data, reference_sizes_mw
from cosim.scenario.settings import Electrolyser

__all__ = ["electrolyser_data", "investment_eur", "investment_kinks_mw"]


def investment_kinks_mw(electrolyser: Electrolyser) -> tuple[float, ...]:
    """The sizes at which the marginal investment changes; none if it is the same at every size."""
    return () if electrolyser.large_invest_eur_per_kw is None else reference_sizes_mw()


def investment_eur(electrolyser: Electrolyser, capacity_mw: Any) -> Any:
    """A straight line between the two reference sizes, and their cost per kW outside them."""
    small, large = electrolyser.invest_eur_per_kw, electrolyser.large_invest_eur_per_kw
    sizes_mw = np.array(reference_sizes_mw())
    between_mw = np.clip(capacity_mw, *sizes_mw)
    at_sizes = sizes_mw * [small, small if large is None else large]
    return 1000 * capacity_mw * np.interp(between_mw, sizes_mw, at_sizes) / between_mw
