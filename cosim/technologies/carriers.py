"""The forms in which hydrogen travels. All amounts are of the hydrogen that a carrier holds.

GH2 is the gas itself. Every other carrier has a unit for conversion and one for reconversion, and a
scenario may define further ones beside LH2 and LOHC.

    shipped = dispensed / (1 − station_loss_share) / (1 − reconversion.loss_share)
"""

import re
from typing import Any

from pydantic import ConfigDict, Field, model_validator

from cosim.schema import Amount, Loss, Positive, Settings
from cosim.technologies.conversion import ConversionUnit
from cosim.technologies.storage import Tank
from cosim.technologies.truck import Vehicle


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

    def shipped_per_dispensed(self) -> float:
        kept = 1 - self.station_loss_share
        if isinstance(self, ConvertedCarrier):
            kept *= 1 - self.reconversion.loss_share
        return 1 / kept


class ConvertedCarrier(CarrierSettings):
    conversion: ConversionUnit
    reconversion: ConversionUnit


class Carriers(Settings):
    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, ConvertedCarrier] = Field(init=False)

    gh2: CarrierSettings
    lh2: ConvertedCarrier
    lohc: ConvertedCarrier

    def by_name(self) -> dict[str, CarrierSettings]:
        return dict(self)

    @model_validator(mode="before")
    @classmethod
    def _are_named_and_whole(cls, carriers: Any) -> Any:
        """A misspelt name would otherwise be a new carrier that lacks twenty keys."""
        for name in set(carriers if isinstance(carriers, dict) else ()) - set(cls.model_fields):
            if not re.fullmatch(r"[a-z][a-z0-9_]*", name) or name == "best":
                raise ValueError(f"name a carrier in small letters and digits, and not '{name}'")
            if isinstance(carriers[name], dict) and "conversion" not in carriers[name]:
                raise ValueError(f"'{name}' is not gh2, lh2 or lohc, so it needs every key of lh2")
        return carriers
