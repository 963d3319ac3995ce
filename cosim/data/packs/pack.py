"""A pack: one country's input, checked and ready to use."""

from dataclasses import dataclass, field

import geopandas as gpd
import pandas as pd

from cosim.data.packs.market_tables import MarketTables

FORMAT_VERSION = 1
HOURS_PER_DAY = 24


@dataclass(frozen=True, eq=False)
class Pack:
    """Hourly tables share the index `time`: whole days of consecutive hours in `timezone`.

    Tables of named things have the index `name`. Every place has `lat`, `lon` and `zone`.
    Sites, stations and offtakers also have `grid_limit_mw` (inf if none),
    `tariff_eur_per_kw_year` and `tariff_eur_per_mwh` (NaN: use the scenario's) and `cavern` (bool).
    They may have `existing_mw`, `build` ("yes", "no" or ""), `min_mw` and `max_mw` (NaN: use the
    scenario's) and `fixed_eur_per_year`.
    """

    name: str
    timezone: str
    load_mw: pd.DataFrame
    """A column per zone."""
    generators: pd.DataFrame
    """`zone`, `carrier`, `capacity_mw`, `marginal_cost_eur_per_mwh`, and the optional columns
    `co2_t_per_mwh` (NaN: unknown), `fuel` (""), `efficiency` (1), `ramp_share_per_h` (NaN),
    `follows_neighbour` ("") and `follows_share` (0)."""
    availability: pd.DataFrame
    """0 to 1, with a column for each generator that is not always available."""
    links: pd.DataFrame
    """`from_zone`, `to_zone`, `forward_mw`, `backward_mw`; may be empty."""
    sites: pd.DataFrame
    """Candidate central plants; may be empty."""
    market: MarketTables = field(default_factory=MarketTables)
    """Reservoirs, storage, borders and the like."""
    stations: pd.DataFrame | None = None
    """Places with a mean `demand_kg_per_day`."""
    demand_profile: pd.Series | None = None
    """One factor for each day, in order, with mean 1."""
    offtakers: pd.DataFrame | None = None
    """Industrial places with a mean `demand_kg_per_day`."""
    offtaker_profiles: pd.DataFrame | None = None
    """One factor for each day, with mean 1, in a column for each offtaker that is not flat."""
    temperature_c: pd.Series | None = None
    """One mean for each day, in order."""
    regions: pd.DataFrame | None = None
    """`population`."""
    towns: pd.DataFrame | None = None
    """Places with `region`, `population` and `urban_node` (bool)."""
    roads: pd.DataFrame | None = None
    """`road`, `from_town`, `to_town`, `length_km` (NaN: estimate it) and `core` (bool)."""
    zone_shapes: gpd.GeoDataFrame | None = None
    """Polygons in EPSG:4326, with the index `zone`."""
    description: str = ""
    synthetic: str = ""
    """A sentence on which data is synthetic or illustrative; empty if none is."""
    input_hashes: dict[str, str] = field(default_factory=dict)
    """SHA-256 of each file that was read, by file name."""
    notes: tuple[str, ...] = ()
    """What the user should know about the reading: filled gaps, snapped points, odd units."""
    distances: pd.DataFrame | None = None
    """`site`, `station` and the one-way `km`, for the pairs that have their own."""
    ferries: pd.DataFrame | None = None
    """`from_town`, `to_town` and the `hours` of one crossing, either way."""
    price_year: int | None = None
    """The year whose money its costs and prices are in."""
    synthetic_parts: dict[str, str] = field(default_factory=dict)
    """The sentences of `synthetic` that are about one kind of data, by that kind."""

    @property
    def zones(self) -> list[str]:
        return list(self.load_mw.columns)

    @property
    def times(self) -> pd.DatetimeIndex:
        return self.load_mw.index

    @property
    def days(self) -> int:
        return len(self.load_mw) // HOURS_PER_DAY
