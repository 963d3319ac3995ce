"""The depot study's schema. Its figures are in `inputs/studies/depot.yaml`."""

from datetime import date
from typing import Annotated, Literal, TypeAlias
from zoneinfo import available_timezones

from pydantic import Field, field_validator

from cosim.scenario.settings import Solver
from cosim.scenario.usage import Unused
from cosim.schema import (
    Amount,
    Count,
    Efficiency,
    Exponent,
    Loss,
    Number,
    Positive,
    Settings,
    Share,
    ordered,
)
from cosim.studies.shared.inputs import StudySettings
from cosim.technologies import HYDROGEN_KWH_PER_KG
from cosim.technologies.compressor import Stages

Technology: TypeAlias = Literal["battery", "gh2", "lh2"]
LABELS = {"battery": "battery", "gh2": "compressed hydrogen", "lh2": "liquid hydrogen"}


class Grid(Settings):
    buy_eur_per_mwh: Number
    """The price of power, unless it comes from a run."""
    sell_eur_per_mwh: Amount
    """What surplus solar power earns; at 0 it is curtailed."""
    spot_surcharge_eur_per_mwh: Number
    """Tariffs and taxes on top of a run's prices."""
    sell_at_spot: bool
    """Sell surplus solar power at a run's prices."""


class Solar(Settings):
    invest_eur_per_kw: Amount
    om_share: Share
    max_kw: Amount
    profile: str | None
    """A table of `time` and hourly kW per kW of panels; null makes a synthetic year."""
    latitude: Annotated[Number, Field(ge=-80, le=80)]
    longitude: Annotated[Number, Field(ge=-180, le=180)]
    kwh_per_kw_year: Annotated[Positive, Field(le=2500)]
    """The yield of the synthetic year."""
    seed: Annotated[int, Field(ge=0)]
    """Draws the synthetic year's clouds."""


class Electrolyser(Settings):
    invest_eur_per_kw: Amount
    om_share: Share
    stack_share: Amount
    """The cost of a replacement, as a share of the investment."""
    stack_life_years: Annotated[Number, Field(ge=0.1)]
    kwh_per_kg: Annotated[Number, Field(ge=HYDROGEN_KWH_PER_KG)]
    min_load_share: Share
    start_eur: Amount
    """The cost of each start-up."""
    max_kw: Positive


class Station(Settings):
    invest_eur: Amount
    construction_eur: Amount
    """Further investment that bears no O&M."""
    om_share: Share
    vehicles_per_hour: Count


class Storage(Settings):
    invest_eur_per_kg: Amount
    om_share: Share
    min_kg: Amount
    max_kg: Amount | None

    _ordered = ordered(("min_kg", "max_kg"))


class Compressor(Stages):
    invest_eur_at_1_kw: Amount
    scale_exponent: Exponent
    om_share: Share
    outlet_bar: Positive
    kwh_per_kg: Amount | None
    """Electricity use; null works it out from the keys above."""


class Liquefier(Settings):
    fixed_eur: Amount
    eur_per_t_day: Amount
    om_share: Share
    kwh_per_kg: Amount


class Battery(Settings):
    station: Station
    charger_kw: Positive
    """The most that one vehicle takes in."""
    efficiency: Efficiency
    with_pv: bool
    """Offer solar panels to this fleet too; the paper does not."""


class Hydrogen(Settings):
    station: Station
    station_kg: Amount
    """What the station itself holds."""
    delay_h: Annotated[int, Field(ge=0)]
    """The time from leaving the storage until hydrogen can be dispensed."""
    storage: Storage


class Compressed(Hydrogen):
    compressor: Compressor


class Liquid(Hydrogen):
    liquefier: Liquefier


class DepotSettings(StudySettings):
    vehicles: str
    """The table of vehicles."""
    trips: str | None
    """A log of trips, which replaces the vehicles' shifts and sets the period."""
    technologies: Annotated[tuple[Technology, ...], Field(min_length=1)]
    timezone: str
    first_day: date
    days: Annotated[Count, Field(le=731)]
    wacc: Loss
    life_years: Annotated[Positive, Field(le=200)]
    min_fill_share: Share
    """The smallest refuelling, as a share of the tank."""
    reserve_share: Loss
    """The share of the tank that is never used."""
    grid: Grid
    sweep_eur_per_mwh: tuple[Number, ...]
    """Mean purchase prices at which the depot is planned again."""
    pv: Solar
    electrolyser: Electrolyser
    battery: Battery
    gh2: Compressed
    lh2: Liquid
    solver: Solver

    @field_validator("timezone")
    @classmethod
    def _known(cls, name: str) -> str:
        if name not in available_timezones():
            raise ValueError("Input should be a time zone such as Europe/Rome")
        return name

    def hydrogen(self, technology: Technology) -> Hydrogen:
        return self.gh2 if technology == "gh2" else self.lh2

    def station(self, technology: Technology) -> Station:
        return (self.battery if technology == "battery" else self.hydrogen(technology)).station

    @property
    def offers_pv(self) -> bool:
        is_wanted = self.battery.with_pv or set(self.technologies) != {"battery"}
        return is_wanted and self.pv.max_kw > 0

    def unused(self, *, has_prices: bool) -> Unused:
        left_out = [name for name in LABELS if name not in self.technologies]
        if set(self.technologies) == {"battery"}:
            left_out.append("electrolyser")
        yield " ".join(left_out), "no fleet in `technologies` needs it"
        if not self.offers_pv:
            keys = [f"pv.{key}" for key in Solar.model_fields if key != "max_kw" or self.pv.max_kw]
            yield " ".join([*keys, "grid.sell_eur_per_mwh"]), "no panels are offered"
        if self.pv.profile:
            yield "pv.latitude pv.longitude pv.kwh_per_kw_year pv.seed", "pv.profile gives the sun"
        if has_prices:
            yield "grid.buy_eur_per_mwh first_day days", "the run gives the prices and the period"
        if self.trips:
            yield "first_day days", "the log of trips gives the period"
        if self.grid.sell_at_spot:
            yield "grid.sell_eur_per_mwh", "grid.sell_at_spot is on"
        if self.gh2.compressor.kwh_per_kg is not None:
            keys = ["inlet_bar", "outlet_bar", "stages", "temperature_k", "efficiency"]
            yield " ".join(f"gh2.compressor.{key}" for key in keys), "its kwh_per_kg is given"
