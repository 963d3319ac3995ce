"""A dedicated pipeline from a plant to one station.

CAPEX = km × (fixed_eur_per_km + eur_per_mw_km × the peak day's mean flow in MW)
"""

from typing import Any

from cosim.schema import Amount, Positive
from cosim.technologies import HYDROGEN_KWH_PER_KG
from cosim.technologies.finance import Asset


class Pipeline(Asset):
    enabled: bool
    """Offer a dedicated pipeline in place of GH2 trucks on each route."""
    fixed_eur_per_km: Amount
    """Investment that does not depend on the flow."""
    eur_per_mw_km: Amount
    """Investment per MW of hydrogen (lower heating value) on the peak day."""
    max_km: Positive
    """The longest pipeline."""

    def capex_eur(self, km: Any, peak_kg_per_day: Any) -> Any:
        peak_mw = peak_kg_per_day * HYDROGEN_KWH_PER_KG / 1000 / 24
        return km * (self.fixed_eur_per_km + self.eur_per_mw_km * peak_mw)
