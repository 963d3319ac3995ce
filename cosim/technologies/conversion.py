"""Units that turn hydrogen into a carrier or release it again, such as a liquefier or a cracker.

CAPEX = invest_eur × (tonnes a day / reference_t_per_day)^scale_exponent
"""

from typing import Any

from cosim.schema import Amount, Exponent, Loss, Positive
from cosim.technologies.finance import Asset, scaled_capex


class ConversionUnit(Asset):
    invest_eur: Amount
    """Investment at the reference size."""
    reference_t_per_day: Positive
    """The reference size."""
    scale_exponent: Exponent
    """Investment grows with size to this power."""
    kwh_per_kg: Amount
    """Electricity use, drawn at the plant in the hour of production."""
    loss_share: Loss
    """The share of the hydrogen that enters and is lost."""

    def capex_eur(self, t_per_day: Any) -> Any:
        reference = self.reference_t_per_day
        return scaled_capex(self.invest_eur, t_per_day, reference, self.scale_exponent)
