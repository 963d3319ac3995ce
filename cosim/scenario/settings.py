"""The scenario schema. Figures have no defaults here: `inputs/scenarios/thesis.yaml` holds them."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

Design: TypeAlias = Literal["centralised", "decentralised", "mixed"]
Carrier: TypeAlias = Literal["gh2", "lh2", "lohc"]
Method: TypeAlias = Literal["bids", "single", "plain", "averaged", "joint"]
FORMAT_VERSION = 2
CARRIERS: tuple[Carrier, ...] = ("gh2", "lh2", "lohc")


def _refuse_truth_values(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("Input should be a number, not true or false")
    return value


Number = Annotated[float, BeforeValidator(_refuse_truth_values)]
Amount = Annotated[Number, Field(ge=0)]
Positive = Annotated[Number, Field(gt=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Loss = Annotated[Number, Field(ge=0, lt=1)]
Count = Annotated[int, BeforeValidator(_refuse_truth_values), Field(ge=1)]


class Settings(BaseModel):
    """Frozen, finite, and strict about unknown keys. A field's docstring is its documentation."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )


class Asset(Settings):
    life_years: Positive
    """Years over which the investment is paid off."""
    om_share: Share
    """Fixed operation and maintenance per year; see `finance.om_basis`."""


class Finance(Settings):
    wacc: Loss
    """Weighted average cost of capital, as a share: 0.04 is 4 %."""
    om_basis: Literal["annuity", "investment"]
    """What fixed O&M is a share of. The thesis uses the annuity, which understates it."""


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


class Electrolyser(Asset):
    technology: Literal["aec", "pem", "soec"] | None
    """The catalogue's entry. It fills in investment, life, O&M, stack and energy use, but for those
    that you set."""
    year: Literal[2030, 2040, 2050]
    """The catalogue's year of investment."""
    catalogue: Literal["dea", "technology-data"]
    """The Danish Energy Agency's investment, or the far higher default of technology-data."""
    invest_eur_per_kw: Amount
    """Investment per kW of electrical input. If you set this alone, it holds at every size."""
    large_invest_eur_per_kw: Amount | None = None
    """The same from 100 MW up. `invest_eur_per_kw` then holds up to 10 MW."""
    kwh_per_kg: Positive
    """Electricity use."""
    heat_kwh_per_kg: Amount = 0
    """Heat use."""
    stack_eur_per_kw: Amount = 0
    """The cost of a new stack, per kW of electrical input."""
    stack_life_h: Positive | None = None
    """The full-load hours that a stack lasts; null never replaces it."""
    water_l_per_kg: Amount
    """Water use."""
    water_eur_per_m3: Amount
    """The price of water."""
    heat_eur_per_mwh: Amount
    """The price of heat, for SOEC and for releasing hydrogen from LOHC."""


class PlantSize(Settings):
    min_mw: Amount
    """The smallest plant that can be built."""
    max_mw: Positive
    """The largest plant that can be built."""
    min_output_mw: Amount
    """The least that a running plant draws; it is off otherwise."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if max(self.min_mw, self.min_output_mw) > self.max_mw:
            raise ValueError("min_mw and min_output_mw must not exceed max_mw")
        return self


class Grid(Settings):
    tariff_eur_per_kw_year: Amount
    """Charged on the connection, where the pack gives no tariff for the place."""
    tariff_eur_per_mwh: Amount
    """Charged on energy drawn, where the pack gives no tariff for the place."""


class Plants(PlantSize, Grid):
    pass


class Station(Asset):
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


class Vehicle(Asset):
    invest_eur: Amount
    """Investment per vehicle."""


class Trucks(Settings):
    fleet: Literal["per_station", "pooled"]
    """Give each station its own trucks, or share a plant's trucks by driving and loading hours."""
    hours_per_day: Annotated[Positive, Field(le=24)]
    """The hours that a truck can work on the peak day."""
    distances: Literal["straight", "roads"]
    """Great-circle distance times the detour factor, or the way over the pack's road graph."""
    detour_factor: Annotated[Number, Field(ge=1)]
    """Driven distance over great-circle distance, off the road graph."""
    speed_km_per_h: Positive
    """Mean speed."""
    max_one_way_h: Positive
    """The longest drive from a plant to a station."""
    fuel_eur_per_km: Amount
    """Fuel cost."""
    toll_eur_per_km: Amount
    """Road toll."""
    driver_eur_per_h: Amount
    """Wage, for driving and loading."""
    tractor: Vehicle


class ConversionUnit(Asset):
    invest_eur: Amount
    """Investment at the reference size."""
    reference_t_per_day: Positive
    """The reference size."""
    scale_exponent: Annotated[Positive, Field(le=1)]
    """Investment grows with size to this power."""
    kwh_per_kg: Amount
    """Electricity use, drawn at the plant in the hour of production."""
    loss_share: Loss
    """The share of the hydrogen that enters and is lost."""


class Tank(Asset):
    invest_eur_per_kg: Amount
    """Investment per kg of usable content."""
    boil_off_per_day: Loss
    """The share of the content that is lost each day."""


class CarrierSettings(Settings):
    trailer: Vehicle
    payload_kg: Positive
    """Hydrogen per trip."""
    loading_h: Amount
    """Loading and unloading, per trip."""
    station_cost_factor: Amount
    """γ of the station cost curve."""
    station_scale_exponent: Amount
    """α of the station cost curve."""
    station_kwh_per_kg: Amount
    """The station's own electricity use."""
    station_heat_kwh_per_kg: Amount
    """The station's heat use."""
    station_loss_share: Loss
    """The share of the hydrogen that reaches a station and is lost."""
    tank: Tank


class ConvertedCarrier(CarrierSettings):
    conversion: ConversionUnit
    reconversion: ConversionUnit


class Carriers(Settings):
    gh2: CarrierSettings
    lh2: ConvertedCarrier
    lohc: ConvertedCarrier


class Compression(Asset):
    enabled: bool
    """Compress the output of gaseous plants, as a cost and as a load on the market."""
    inlet_bar: Positive
    """The electrolyser's outlet pressure."""
    central_bar: Positive
    """The pressure to which central plants compress."""
    onsite_bar: Positive
    """The pressure to which plants at stations and offtakers compress."""
    invest_eur_per_kw: Amount
    """Investment per kW of the compressor's electrical input."""
    loss_share: Loss
    """The share of the hydrogen that is lost in compression."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if min(self.central_bar, self.onsite_bar) < self.inlet_bar:
            raise ValueError("central_bar and onsite_bar must not be below inlet_bar")
        return self


class Cavern(Asset):
    enabled: bool
    """Offer lined rock caverns to gaseous plants where the pack's `cavern` column allows them."""
    min_t: Positive
    """The smallest cavern."""
    max_t: Positive
    """The largest cavern storage at one place."""
    eur_per_usd: Positive
    """Converts the cost curve, which is in USD of 2019."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min_t >= self.max_t:
            raise ValueError("min_t must be below max_t")
        return self


class Storage(Settings):
    enabled: bool
    """Let plants and stations build storage, so that production moves between days."""
    cavern: Cavern


class Pipeline(Asset):
    enabled: bool
    """Offer a dedicated pipeline in place of GH2 trucks on each route."""
    fixed_eur_per_km: Amount
    """Investment that does not depend on the flow."""
    eur_per_mw_km: Amount
    """Investment per MW of hydrogen (lower heating value) on the peak day."""
    max_km: Positive
    """The longest pipeline."""


class Renewable(Settings):
    rule: Literal["none", "monthly", "hourly"]
    """Enforce the EU rules for renewable hydrogen, with this matching period."""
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
    carrier: Carrier | Literal["best"]
    """How central plants deliver; `best` lets each plant choose."""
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
    """The solver's threads; null leaves the choice to the solver."""
    options: dict[str, bool | int | float | str] = Field(default_factory=dict)
    """Passed to the solver as they are."""


class Scenario(Settings):
    format_version: int = FORMAT_VERSION
    """The version of this file's format."""
    name: str
    """Defaults to the file's name."""
    description: str = ""
    """Shown in the report."""
    network: str
    """A bundled pack, or a folder relative to the scenario file."""
    finance: Finance
    market: Market
    demand: Demand
    hydrogen: Hydrogen
    coupling: Coupling = Coupling()
    solver: Solver = Solver()
    sources: dict[str, str] = Field(default_factory=dict)
    """Source and price year by key; an entry also covers the keys below it that its file sets."""
    user_keys: tuple[str, ...] = ()
    """The keys that you have set. cosim keeps this list."""
    notes: tuple[str, ...] = Field(default=(), exclude=True)
    """What you should know about how the scenario was read. cosim writes these."""


LABELS = frozenset({"name", "description", "network", "sources", "user_keys", "notes"})
"""The keys that change no number."""
