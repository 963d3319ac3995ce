"""The columns of a pack's optional market tables."""

import math

from cosim.data.parsing.tables import Column, Flag, Number, Text

_MOST_BORDER_STEPS = 20

STORAGE: tuple[Column, ...] = (
    Text("name"),
    Text("zone"),
    Text("carrier", default="storage"),
    Number("power_mw", at_least=0),
    Number("energy_mwh", at_least=0),
    Number("charge_efficiency", above=0, at_most=1),
    Number("discharge_efficiency", above=0, at_most=1),
    Number("marginal_cost_eur_per_mwh", default=0.0),
)
RESERVOIRS: tuple[Column, ...] = (
    Text("name"),
    Number("energy_mwh", at_least=0),
    Number("start_mwh", at_least=0),
    Number("end_mwh", default=math.nan, at_least=0),
    Number("min_level_mwh", default=0.0, at_least=0),
    Number("min_flow_mw", default=0.0, at_least=0),
)
BORDERS: tuple[Column, ...] = (
    Text("zone"),
    Text("neighbour"),
    Number("export_mw", at_least=0),
    Number("import_mw", at_least=0),
    Number("steps", default=1.0, at_least=1, at_most=_MOST_BORDER_STEPS),
    Number("step_eur_per_mwh", default=0.0, at_least=0),
    Number("step_share", default=0.0, at_least=0, at_most=1),
)
OUTAGES: tuple[Column, ...] = (
    Text("name"),
    Text("start"),
    Text("end"),
    Number("unavailable_mw", at_least=0),
)
CHP: tuple[Column, ...] = (
    Text("name"),
    Number("power_to_heat", above=0),
    Number("bypass_share", default=0.0, at_least=0, at_most=1),
    Flag("condensing", default=False),
)
FUELS: tuple[Column, ...] = (
    Text("name"),
    Number("price_eur_per_mwh"),
    Number("co2_t_per_mwh", default=math.nan, at_least=0),
)
DEMAND_RESPONSE: tuple[Column, ...] = (
    Text("name"),
    Text("zone"),
    Number("capacity_mw", at_least=0),
    Number("price_eur_per_mwh", at_least=0),
    Number("shift_hours", default=0.0, at_least=0),
)
EXPANSION: tuple[Column, ...] = (
    Text("name"),
    Number("cost_eur_per_mw_year", above=0),
    Number("max_added_mw", at_least=0),
    Number("storage_hours", default=math.nan, above=0),
)
NEIGHBOURS: tuple[Column, ...] = (
    Text("name"),
    Number("rise_eur_per_mwh_per_twh", default=0.0, at_least=0),
    Number("co2_t_per_mwh", default=math.nan, at_least=0),
)

TABLES = {
    "storage": STORAGE,
    "reservoirs": RESERVOIRS,
    "borders": BORDERS,
    "outages": OUTAGES,
    "chp": CHP,
    "fuels": FUELS,
    "demand_response": DEMAND_RESPONSE,
    "expansion": EXPANSION,
    "neighbours": NEIGHBOURS,
}
"""By file stem. The other fields of `MarketTables` are hourly."""
