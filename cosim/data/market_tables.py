"""The optional market data of a pack."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, eq=False)
class MarketTables:
    """Each table is None where the pack has no such file. Hourly ones share the pack's index."""

    storage: pd.DataFrame | None = None
    """Batteries and pumped storage, by `name`: `zone`, `carrier`, `power_mw`, `energy_mwh`,
    `charge_efficiency`, `discharge_efficiency`, `marginal_cost_eur_per_mwh`."""
    marginal_costs: pd.DataFrame | None = None
    """Hourly EUR/MWh, in a column for each generator whose cost varies."""
    minimum_output: pd.DataFrame | None = None
    """Hourly share of capacity, in a column for each generator that must run."""
