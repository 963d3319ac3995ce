"""What it takes to make a kilogram ready to leave a plant, by the plant's role and carrier."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from cosim.scenario.settings import Carrier, CarrierSettings, ConvertedCarrier, Hydrogen
from cosim.technologies.compressor import compression_kwh_per_kg

Role: TypeAlias = Literal["central", "onsite", "industrial"]


@dataclass(frozen=True)
class Process:
    """Amounts per kg that leaves the plant, so that losses at the plant are included."""

    electrolyser_kwh: float
    conversion_kwh: float
    compression_kwh: float
    consumables_eur: float
    """Stack wear, water and heat."""

    @property
    def drawn_kwh(self) -> float:
        return self.electrolyser_kwh + self.conversion_kwh + self.compression_kwh


def carrier_settings(hydrogen: Hydrogen, carrier: Carrier) -> CarrierSettings:
    settings: CarrierSettings = getattr(hydrogen.carriers, carrier)
    return settings


def shipped_per_dispensed(settings: CarrierSettings) -> float:
    """The kg that must leave a plant for each kg that a station hands out."""
    kept = 1 - settings.station_loss_share
    if isinstance(settings, ConvertedCarrier):
        kept *= 1 - settings.reconversion.loss_share
    return 1 / kept


def build_process(hydrogen: Hydrogen, role: Role, carrier: Carrier) -> Process:
    """Each step's electricity is per kg that enters the step."""
    settings, compression = carrier_settings(hydrogen, carrier), hydrogen.compression
    made_kg, conversion_kwh, compression_kwh = 1.0, 0.0, 0.0
    if isinstance(settings, ConvertedCarrier):
        made_kg = 1 / (1 - settings.conversion.loss_share)
        conversion_kwh = made_kg * settings.conversion.kwh_per_kg + settings.reconversion.kwh_per_kg
    elif compression.enabled:
        made_kg = 1 / (1 - compression.loss_share)
        outlet_bar = compression.central_bar if role == "central" else compression.onsite_bar
        compression_kwh = made_kg * float(compression_kwh_per_kg(compression.inlet_bar, outlet_bar))

    electrolyser = hydrogen.electrolyser
    kwh_per_kg = electrolyser.kwh_per_kg
    consumables_eur = electrolyser.water_l_per_kg * electrolyser.water_eur_per_m3 / 1000
    consumables_eur += electrolyser.heat_kwh_per_kg * electrolyser.heat_eur_per_mwh / 1000
    if electrolyser.stack_life_h is not None:
        consumables_eur += kwh_per_kg * electrolyser.stack_eur_per_kw / electrolyser.stack_life_h
    return Process(made_kg * kwh_per_kg, conversion_kwh, compression_kwh, made_kg * consumables_eur)
