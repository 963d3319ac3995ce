"""The storage study's schema. Its figures are in `inputs/studies/storage_cost.yaml`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cosim.schema import Amount, Count, Efficiency, Loss, Number, Positive, Settings, Share
from cosim.studies.shared.inputs import StudySettings
from cosim.technologies.compressor import ScaledCompressor


class Place(Settings):
    name: str
    wacc: Loss
    power_usd_per_mwh: Number
    wage_factor: Amount = 1


class Labour(Settings):
    usd_per_h: Amount
    hours_per_year: Amount
    """At the reference throughput."""
    reference_kg_per_day: Positive
    scale_exponent: Share


class Compressor(ScaledCompressor):
    inlet_bar: Positive
    filling_share: Efficiency
    """The part of each cycle in which the store is filled."""
    om_share: Share
    auxiliaries_share: Amount


class Kind(Settings):
    min_kg: Positive
    max_kg: Positive
    bar: Positive
    invest_eur_per_kg: Positive | None = None
    """A flat price, which takes the place of any curve."""
    curve: Literal["buried_pipe", "salt_cavern", "rock_cavern"] | None = None
    includes_compressor: bool = False

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.invest_eur_per_kg is None and self.curve is None:
            raise ValueError("give invest_eur_per_kg or curve")
        if self.min_kg > self.max_kg:
            raise ValueError("min_kg must not exceed max_kg")
        return self


class StorageSettings(StudySettings):
    size_kg: Positive
    """The usable content at which the kinds are compared."""
    table: str | None
    """The user's own stores, which the fit then uses in place of ours."""
    sizes_per_kind: Annotated[Count, Field(le=1000)]
    confidence: Annotated[Positive, Field(lt=1)]
    here: Place
    places: tuple[Place, ...]
    life_years: Count
    cycles_per_year: Positive
    usd_per_eur: Positive
    om_share: Share
    loss_share: Loss
    """Of what goes in."""
    electrolysis_kwh_per_kg: Amount
    """Losses are valued at the power that it takes to make them again."""
    labour: Labour
    compressor: Compressor
    kinds: dict[str, Kind | None]
    """null leaves a kind out, such as salt caverns where there is no salt."""

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        if len({place.name for place in (self.here, *self.places)}) <= len(self.places):
            raise ValueError("two places have the same name")
        if not any(self.kinds.values()):
            raise ValueError("kinds must hold at least one kind of store")
        return self
