"""The pathways study's schema. Its figures are in `inputs/studies/pathways.yaml`."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BaseModel, Field, model_validator

from cosim.schema import Amount, Count, Efficiency, Loss, Number, Positive, Settings, Share, ordered
from cosim.studies.shared.distributions import Uncertain
from cosim.studies.shared.inputs import HOURS_PER_YEAR, StudySettings
from cosim.technologies.compressor import ScaledCompressor, Stages
from cosim.technologies.conversion import ConversionUnit
from cosim.technologies.finance import Asset

Year: TypeAlias = Literal[2030, 2040, 2050]
Outlook: TypeAlias = Literal["optimistic", "moderate", "conservative"]
Technology: TypeAlias = Literal["aec", "pem", "soec"]
ByYear: TypeAlias = tuple[Amount, Amount, Amount]
Hours = Annotated[Positive, Field(le=HOURS_PER_YEAR)]

LABELS = {
    "gh2_200": "GH2 at 200 bar",
    "gh2_350": "GH2 at 350 bar",
    "lh2": "LH2",
    "lohc": "LOHC",
    "onsite": "on site",
}
PATHWAYS = tuple(LABELS)


class ByOutlook(Settings):
    optimistic: ByYear
    moderate: ByYear
    conservative: ByYear


class Generator(Settings):
    full_load_h: Hours
    """Also those of the electrolyser and the desalination that it feeds."""
    life_years: Positive
    invest_factor: Amount
    invest_usd_per_kw: ByOutlook
    om_usd_per_kw_year: ByOutlook


class Grid(Settings):
    usd_per_kwh: Number
    full_load_h: Hours
    water_usd_per_m3: Amount


class Electrolyser(Settings):
    catalogue: Literal["dea", "technology-data"]
    invest_factor: Amount
    water_m3_per_kg: Amount


class Desalination(Asset):
    invest_eur_per_m3_h: Amount
    kwh_per_m3: Amount


class Compressor(Stages, ScaledCompressor, Asset):
    reference_bar: Positive
    """The pressure at which `usd_per_kw` holds."""
    pressure_exponent: Amount


class Truck(Settings):
    invest_usd: Amount
    life_years: Positive
    om_usd_per_km: Amount
    fuel_l_per_km: Amount
    fuel_usd_per_l: Amount
    speed_km_per_h: Positive
    wage_usd_per_h: Amount
    availability: Efficiency
    handling_h: Amount
    """Per round trip, at both ends together."""
    whole: bool
    """Round the fleet up to whole trucks; otherwise they are shared with other work."""


class Trailer(Asset):
    invest_usd: Amount
    payload_kg: Positive
    per_truck: Positive


class Site(Settings):
    fixed_usd: Amount
    usd_per_kg_day: Amount


class Trucked(Settings):
    trailer: Trailer
    site: Site


class Gas(Trucked):
    bar: Positive
    loss_share: Loss


class Converted(Trucked):
    conversion: ConversionUnit
    reconversion: ConversionUnit
    heat_kwh_per_kg: Amount
    """To release the hydrogen."""


class Tanks(Asset):
    invest_eur_per_kg: Amount
    days: Amount
    """Of demand, at each end."""


class Liquid(Settings):
    eur_per_kg: Amount
    hydrogen_share: Efficiency
    degradation_share: Share


class Lohc(Converted):
    tanks: Tanks
    liquid: Liquid


class Span(Settings):
    key: str
    low: Number
    high: Number

    _ordered = ordered(("low", "high"), strictly=True)


class Map(Settings):
    min_km: Positive
    max_km: Positive
    min_kg_per_day: Positive
    max_kg_per_day: Positive

    _ordered = ordered(("min_km", "max_km"), ("min_kg_per_day", "max_kg_per_day"), strictly=True)


class RiskCase(Settings):
    name: str
    vary: Annotated[tuple[Uncertain, ...], Field(min_length=1)]
    """Drawn independently of each other."""

    @model_validator(mode="after")
    def _once_each(self) -> Self:
        if len({uncertain.key for uncertain in self.vary}) < len(self.vary):
            raise ValueError("a key is varied twice")
        return self


class Risk(Settings):
    draws: Annotated[Count, Field(le=1_000_000)]
    seed: Annotated[int, Field(ge=0)]
    levels: Annotated[tuple[Annotated[Positive, Field(lt=1)], ...], Field(min_length=1)]
    cases: tuple[RiskCase, ...]

    @model_validator(mode="after")
    def _named_once(self) -> Self:
        if len({case.name for case in self.cases}) < len(self.cases):
            raise ValueError("two cases have the same name")
        return self


class PathwaysSettings(StudySettings):
    demand_kg_per_day: Positive
    distance_km: Amount
    """One way, by road."""
    year: Year
    outlook: Outlook
    source: Literal["wind", "solar", "grid"]
    """With `technology`, the central plant whose sensitivity and risk are worked out."""
    technology: Technology
    wacc: Loss
    usd_per_eur: Positive
    days_per_year: Annotated[Positive, Field(le=366)]
    heat_usd_per_kwh: Amount
    grid: Grid
    wind: Generator
    solar: Generator
    electrolyser: Electrolyser
    desalination: Desalination
    compressor: Compressor
    conversion_capacity_factor: Efficiency
    site_life_years: Positive
    truck: Truck
    gh2_200: Gas
    gh2_350: Gas
    lh2: Converted
    lohc: Lohc
    sensitivity: tuple[Span, ...]
    map: Map
    risk: Risk

    def varied(self, values: dict[str, Any]) -> Self:
        """A copy with other values by dotted key. They are not checked, so they may be arrays."""

        def changed(section: BaseModel, key: str, value: Any) -> Any:
            name, _, rest = key.partition(".")
            inner = changed(getattr(section, name), rest, value) if rest else value
            return section.model_copy(update={name: inner})

        settings = self
        for key, value in values.items():
            settings = changed(settings, key, value)
        return settings
