"""The optional market data of a pack."""

from dataclasses import dataclass

import pandas as pd

CO2_COLUMN = "co2"
"""The column of `fuel_prices` that holds the carbon price, in EUR/t."""


def direction_name(origin: str, destination: str) -> str:
    """How `transfer_limits` and `outages` name one direction of a link or border."""
    return f"{origin}>{destination}"


def link_names(links: pd.DataFrame) -> dict[str, tuple[str, str, bool]]:
    """The names that `expansion` knows a link by: its ends, and whether it means both ways."""
    pairs = list(links[["from_zone", "to_zone"]].itertuples(index=False, name=None))
    return {
        name: (ends[0], ends[1], is_both_ways)
        for pair in pairs
        for ends in (pair, pair[::-1])
        for name, is_both_ways in (("-".join(ends), True), (direction_name(*ends), False))
    }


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
    reservoirs: pd.DataFrame | None = None
    """By `name`: `energy_mwh`, `start_mwh`, `end_mwh`, `min_level_mwh`, `min_flow_mw`.
    A reservoir feeds the generators that name it as their `fuel`."""
    inflow: pd.DataFrame | None = None
    """Hourly MW, in a column for each reservoir."""
    min_levels: pd.DataFrame | None = None
    """Hourly MWh, in a column for each reservoir whose lowest level varies."""
    max_levels: pd.DataFrame | None = None
    """Hourly MWh, in a column for each reservoir whose highest level varies."""
    borders: pd.DataFrame | None = None
    """`zone`, `neighbour`, `export_mw`, `import_mw`, `steps`, `step_eur_per_mwh`, `step_share`."""
    border_prices: pd.DataFrame | None = None
    """Hourly EUR/MWh, in a column for each neighbour."""
    transfer_limits: pd.DataFrame | None = None
    """Hourly MW, in a column `A>B` for each direction of a link or border whose limit varies."""
    outages: pd.DataFrame | None = None
    """`name` (a generator, or `A>B`), `start`, `end` (not included), `unavailable_mw`."""
    chp: pd.DataFrame | None = None
    """Heat-led generators, by `name`: `power_to_heat`, `bypass_share`, `condensing` (bool)."""
    heat_demand: pd.DataFrame | None = None
    """Hourly MW of heat, in a column for each generator in `chp`."""
    fuels: pd.DataFrame | None = None
    """By `name`, per MWh of fuel: `price_eur_per_mwh`, `co2_t_per_mwh` (NaN: unknown)."""
    fuel_prices: pd.DataFrame | None = None
    """Hourly EUR/MWh, in a column for each fuel whose price varies; `co2` is in EUR/t."""
    demand_response: pd.DataFrame | None = None
    """By `name`: `zone`, `capacity_mw`, `price_eur_per_mwh`, `shift_hours` (0: load is shed)."""
    expansion: pd.DataFrame | None = None
    """What the market may build, by `name` (a generator, a store, or a link as `A-B` or `A>B`):
    `cost_eur_per_mw_year`, `max_added_mw`, `storage_hours` (NaN: as the store has)."""
    neighbours: pd.DataFrame | None = None
    """By `name`: `rise_eur_per_mwh_per_twh`, and `co2_t_per_mwh` of its trade (NaN: unknown)."""

    @property
    def has_responding_neighbours(self) -> bool:
        return self.neighbours is not None and self.neighbours["rise_eur_per_mwh_per_twh"].any()

    @property
    def co2_eur_per_t(self) -> pd.Series | None:
        return None if self.fuel_prices is None else self.fuel_prices.get(CO2_COLUMN)
