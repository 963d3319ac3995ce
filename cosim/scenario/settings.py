"""The scenario schema. Each technology's section is in its file under `technologies`.

Figures have no defaults here: `inputs/scenarios/thesis.yaml` holds them.
"""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from cosim.schema import (
    Amount,
    Count,
    CountOrZero,
    Name,
    Number,
    Positive,
    Settings,
    Share,
    ordered,
)
from cosim.technologies.carriers import Carriers
from cosim.technologies.compressor import Compression
from cosim.technologies.electrolyser import Electrolyser
from cosim.technologies.finance import Finance
from cosim.technologies.pipeline import Pipeline
from cosim.technologies.station import Station
from cosim.technologies.storage import Storage
from cosim.technologies.truck import Trucks

Design: TypeAlias = Literal["centralised", "decentralised", "mixed"]
Method: TypeAlias = Literal["bids", "single", "plain", "averaged", "joint"]
FORMAT_VERSION = 2


class Market(Settings):
    lost_load_eur_per_mwh: Positive
    """The cost of load that cannot be served."""
    co2_eur_per_t: Amount
    """The carbon price, where the pack has no series for it."""
    transfer_share: Share
    """The share of each limit between zones that is offered to the market."""
    border_share: Share
    """The share of each border limit that is offered to the market."""
    load_scale: Positive
    """Multiplies the pack's load."""
    investment: bool = False
    """Let the market build what `expansion.csv` names, or a network's extendable components."""
    neighbours_respond: bool = True
    """Let the neighbours' prices follow hydrogen's effect on trade, as `neighbours.csv` says."""


class Fleet(Settings):
    vehicles: Amount
    """The number of vehicles."""
    km_per_year: Amount
    """The distance that each drives."""
    kg_per_100km: Amount
    """Hydrogen use."""


class Demand(Settings):
    scale: Positive
    """Multiplies the demand of given stations, or the fleet where stations are placed."""
    seasonal: bool
    """Let daily demand follow the pack's temperature, unless it has a `demand_profile.csv`."""
    peak_ratio: Annotated[Number, Field(ge=1)] | None
    """Stretch the seasonal shape until its peak day is this multiple of the mean."""
    trucks: Fleet
    cars: Fleet
    station_kg_per_day: Positive
    """The most that a placed station hands out on its peak day."""
    truck_station_spacing_km: Amount
    """The distance that placed truck stations keep, where the region's roads allow it."""
    afir: bool
    """Place stations so that they meet AFIR's distance rule on the core roads."""
    afir_max_gap_km: Positive
    """The longest stretch of core road that AFIR allows without a station."""
    offtakers: bool
    """Serve the industrial demands in the pack's `offtakers.csv`."""
    top_up: bool = False
    """Keep the pack's stations, and place more for the rest of the fleet's demand."""
    fleet_remark: str = ""
    """Said beside the headline, where stations are placed and you have not changed the fleet."""


class Grid(Settings):
    tariff_eur_per_kw_year: Amount
    """Charged on the connection, where the pack gives no tariff for the place."""
    tariff_eur_per_mwh: Amount
    """Charged on energy drawn, where the pack gives no tariff for the place."""


class Plants(Grid):
    min_mw: Amount
    """The smallest plant that can be built."""
    max_mw: Positive
    """The largest plant that can be built."""
    min_output_mw: Amount
    """The least that a running plant draws; it is off otherwise."""

    _ordered = ordered(("min_mw", "max_mw"), ("min_output_mw", "max_mw"))


class Renewable(Settings):
    rule: Literal["none", "monthly", "hourly"]
    """Enforce the EU rules for renewable hydrogen (RFNBO), with this matching period."""
    zone_rule: bool
    """Exempt zones above `zone_share` from matching, and cap their full-load hours instead."""
    zone_share: Share
    """The renewable share above which a zone's grid power counts."""
    low_price_eur_per_mwh: Number | None
    """Hours at or below this price need no matching; null turns the exemption off."""
    low_price_co2_factor: Amount
    """Nor do hours below this multiple of the allowance price."""
    allowance_eur_per_t: Amount | None = None
    """The price of an EU emission allowance, where the pack has no series for CO2. Null takes
    `market.co2_eur_per_t`."""
    contract_eur_per_mwh: Amount
    """The premium over the market price on each MWh of contracted wind and solar."""
    wind_carriers: tuple[str, ...]
    """The generator carriers that can be contracted as wind."""
    solar_carriers: tuple[str, ...]
    """The generator carriers that can be contracted as solar."""
    other_carriers: tuple[str, ...]
    """Further carriers that count towards a zone's renewable share."""


class Hydrogen(Settings):
    design: Design
    """Who serves the stations: central plants, their own, or either."""
    carrier: str
    """How central plants deliver: a name under `carriers`, or `best` to let each plant choose."""
    best_of: Annotated[tuple[str, ...], Field(min_length=1)] = ("gh2", "lh2", "lohc")
    """The carriers that `best` chooses from."""
    build: tuple[Name, ...] = ()
    """The places at which a plant is forced, as by `build: yes` in the pack."""
    forbid: tuple[Name, ...] = ()
    """The places at which a plant is forbidden, as by `build: no` in the pack."""
    conversion_scale: Literal["system", "plant"]
    """Price conversion as one unit for the whole system, as the thesis does, or per plant."""
    electrolyser: Electrolyser
    central: Plants
    onsite: Plants
    industrial: Plants
    station: Station
    trucks: Trucks
    carriers: Carriers
    compression: Compression
    storage: Storage
    pipeline: Pipeline
    renewable: Renewable

    def offered_carriers(self) -> list[str]:
        """Those that central plants may make, in the order of `carriers`."""
        named = self.best_of if self.carrier == "best" else (self.carrier,)
        return [name for name in self.carriers.by_name() if name in named]

    @model_validator(mode="after")
    def _carriers_are_defined(self) -> Self:
        known = list(self.carriers.by_name())
        for key, names in (("carrier", {self.carrier} - {"best"}), ("best_of", self.best_of)):
            if unknown := sorted(set(names) - set(known)):
                raise ValueError(f"the {key} '{unknown[0]}' is not one of {', '.join(known)}")
        return self


class Coupling(Settings):
    method: Method = "bids"
    """How market and chain are brought to agree."""
    gap: Annotated[Positive, Field(lt=1)] = 0.005
    """The proved relative gap on added system cost within which a run has converged."""
    price_tolerance_eur_per_mwh: Positive = 0.1
    """Prices have settled when the worst zone's mean absolute hourly change is below this."""
    max_rounds: Count = 30
    """The most rounds."""


class Solver(Settings):
    name: str = "highs"
    """Any installed solver that linopy knows."""
    gap: Annotated[Positive, Field(lt=1)] = 0.001
    """The proved relative gap of the chain at given prices."""
    time_limit_s: Positive | None = None
    """Stop searching after this long, and return the best plan with its true gap."""
    threads: Count | None = None
    """The most threads for solving; null leaves the choice to cosim and the solver."""
    options: dict[str, bool | int | float | str] = Field(default_factory=dict)
    """Passed to the solver as they are."""


class Period(Settings):
    year: Count
    """Its first year. It lasts until the next period."""
    set: dict[str, Any] = Field(default_factory=dict)
    """The keys that differ from the scenario's in this period."""
    network: str | None = None
    """Its own pack."""
    weather: tuple[Name, ...] = ()
    """Its own weather years."""
    years: Count | None = None
    """How long the last period lasts."""


class Scenario(Settings):
    format_version: int = FORMAT_VERSION
    """The version of this file's format."""
    name: str
    """Defaults to the file's name."""
    description: str = ""
    """Shown in the report."""
    network: str
    """A bundled pack, or a folder relative to the scenario file."""
    weather: tuple[Name, ...] = ()
    """Packs that are equally likely years. One plan has the least mean cost over them."""
    weather_years: CountOrZero = 0
    """In their place, draw this many synthetic years from a Swedish pack."""
    periods: tuple[Period, ...] = ()
    """Plan a build-out over time. Each has `year`, and may have `set`, `network` and `weather`;
    the last has `years`."""
    finance: Finance
    market: Market
    demand: Demand
    hydrogen: Hydrogen
    coupling: Coupling = Coupling()
    solver: Solver = Solver()
    sources: dict[str, str] = Field(default_factory=dict)
    """Source and price year by key; an entry also covers the keys below it that its file sets."""
    price_years: dict[str, Count] = Field(default_factory=dict)
    """The price year of the costs that a file sets, by key or section. Without one, a cost is in
    the money of `finance.price_year`."""
    user_keys: tuple[str, ...] = ()
    """The keys that you have set. cosim keeps this list."""
    notes: tuple[str, ...] = Field(default=(), exclude=True)
    """What you should know about how the scenario was read. cosim writes these."""


LABELS = frozenset(
    {"name", "description", "network", "weather", "sources", "price_years", "user_keys", "notes"}
)
"""The keys that are no figures. Packs are known by their content, and not by their paths."""
