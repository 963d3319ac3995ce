"""Default emission factors by carrier."""

import functools

import pandas as pd

from cosim.technology.figures import technology_figures


@functools.cache
def _factors_by_carrier() -> dict[str, float]:
    groups = technology_figures("emissions")["groups"]
    return {name: float(group["co2_t_per_mwh"]) for group in groups for name in group["carriers"]}


def default_co2_t_per_mwh(carriers: pd.Series) -> pd.Series:
    """Tonnes per MWh of electricity for each entry; NaN where the carrier is not known."""
    factors = _factors_by_carrier()
    known = [factors.get(str(carrier).strip().casefold()) for carrier in carriers]
    return pd.Series(known, carriers.index, dtype=float)
