"""The columns of a pack's tables."""

import math
from collections.abc import Collection
from dataclasses import replace

from cosim.data.parsing.tables import Column, Flag, Number, Text, with_defaults

__all__ = [
    "DISTANCES",
    "FERRIES",
    "GENERATORS",
    "LINKS",
    "OFFTAKERS",
    "PLANT_COLUMNS",
    "PLANT_RULES",
    "REGIONS",
    "ROADS",
    "SITES",
    "STATIONS",
    "TOWNS",
    "referring_to",
    "with_defaults",
]

GENERATORS: tuple[Column, ...] = (
    Text("name"),
    Text("zone"),
    Text("carrier", is_category=True),
    Number("capacity_mw", at_least=0),
    Number("marginal_cost_eur_per_mwh"),
    Number("co2_t_per_mwh", default=math.nan),
    Text("fuel", default=""),
    Number("efficiency", default=1.0, above=0, at_most=1),
    Number("ramp_share_per_h", default=math.nan, at_least=0, at_most=1),
    Text("follows_neighbour", default=""),
    Number("follows_share", default=0.0, at_least=0),
)
LINKS: tuple[Column, ...] = (
    Text("from_zone"),
    Text("to_zone"),
    Number("forward_mw", at_least=0),
    Number("backward_mw", at_least=0),
)
_PLACE: tuple[Column, ...] = (
    Text("name"),
    Number("lat", aliases=("latitude",), at_least=-90, at_most=90),
    Number("lon", aliases=("longitude", "lng", "long"), at_least=-180, at_most=180),
    Text("zone", default=""),
)
_CONNECTION: tuple[Column, ...] = (
    Number("grid_limit_mw", default=math.inf, at_least=0),
    Number("tariff_eur_per_kw_year", default=math.nan, at_least=0),
    Number("tariff_eur_per_mwh", default=math.nan, at_least=0),
    Flag("cavern", default=False),
)
PLANT_RULES: tuple[Column, ...] = (
    Number("existing_mw", default=0.0, at_least=0),
    Text("build", default="", is_yes_or_no=True),
    Number("min_mw", default=math.nan, at_least=0),
    Number("max_mw", default=math.nan, at_least=0),
    Number("fixed_eur_per_year", default=0.0, at_least=0),
)
PLANT_COLUMNS = (*_CONNECTION, *PLANT_RULES)
"""All that a place may say of a plant there."""
SITES = (*_PLACE, *PLANT_COLUMNS)
STATIONS = (*_PLACE, Number("demand_kg_per_day", at_least=0), *PLANT_COLUMNS)
OFFTAKERS = STATIONS
DISTANCES: tuple[Column, ...] = (
    Text("site"),
    Text("station"),
    Number("km", aliases=("distance_km",), at_least=0),
)
REGIONS: tuple[Column, ...] = (Text("name", aliases=("region",)), Number("population", at_least=0))
TOWNS = (
    *_PLACE,
    Text("region"),
    Number("population", at_least=0),
    Flag("urban_node", default=False),
)
ROADS: tuple[Column, ...] = (
    Text("road", is_category=True),
    Text("from_town"),
    Text("to_town"),
    Number("length_km", default=math.nan, above=0),
    Flag("core", default=False),
)
FERRIES: tuple[Column, ...] = (Text("from_town"), Text("to_town"), Number("hours", above=0))


def referring_to(columns: tuple[Column, ...], **names: Collection[str] | None) -> list[Column]:
    """`columns`, with the given text columns limited to known names."""
    return [
        replace(column, one_of=names[column.name])
        if isinstance(column, Text) and column.name in names
        else column
        for column in columns
    ]
