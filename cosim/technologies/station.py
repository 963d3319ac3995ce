"""Refuelling stations, with economies of scale and learning.

    size        = max(min_kg_per_day, peak demand) / reference_kg_per_day
    CAPEX       = invest_eur × γ × size^α × (1 − learning_rate)^log2(Σ size / reference_count)
    OPEX per kg = electricity × power_eur_per_mwh + heat × its price

γ, α, electricity and heat are those of the carrier that serves the station.
"""

from typing import Any

import numpy as np

from cosim.schema import Amount, Loss, Positive
from cosim.technologies.carriers import CarrierSettings
from cosim.technologies.finance import UncertainAsset


class Station(UncertainAsset):
    invest_eur: Amount
    """Investment in a reference station, before the carrier's factor."""
    reference_kg_per_day: Positive
    """The size of the reference station."""
    reference_count: Positive
    """The number of reference stations at which learning starts."""
    learning_rate: Loss
    """The fall in investment for each doubling of all stations' capacity."""
    min_kg_per_day: Amount
    """The smallest station that is built."""
    power_eur_per_mwh: Amount
    """The retail price of a station's own power, which is not fed back to the market."""

    def capex_eur(self, peak_kg_per_day: Any, carrier: CarrierSettings) -> Any:
        """Takes all stations at once, since they learn from each other."""
        size = np.maximum(self.min_kg_per_day, peak_kg_per_day) / self.reference_kg_per_day
        learnt = (1 - self.learning_rate) ** np.log2(size.sum() / self.reference_count)
        scale = size**carrier.station_scale_exponent
        return self.invest_eur * self.cost_factor() * carrier.station_cost_factor * scale * learnt

    def opex_eur_per_t(self, carrier: CarrierSettings, heat_eur_per_mwh: float) -> float:
        power_eur = carrier.station_kwh_per_kg * self.power_eur_per_mwh
        return power_eur + carrier.station_heat_kwh_per_kg * heat_eur_per_mwh
