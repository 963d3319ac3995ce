"""The LCOH of each pathway: equations 1 to 20 of Erazo-Cifuentes et al.

Any number in the settings may be an array, so that a sweep or all draws take one pass.
"""

from typing import Any, get_args

import numpy as np

from cosim.studies.pathways.settings import (
    PATHWAYS,
    Converted,
    Gas,
    Generator,
    PathwaysSettings,
    Site,
    Trailer,
    Year,
)
from cosim.technologies.conversion import ConversionUnit
from cosim.technologies.electrolyser import electrolyser_data
from cosim.technologies.finance import Asset, annuity, fixed_charge_rate
from cosim.technologies.truck import busy_trucks, trip_hours, trip_opex, whole_trucks

PARTS = ("power", "heat", "water", "electrolyser", "conversion", "storage", "transport", "other")


def cost_parts(study: PathwaysSettings, pathway: str) -> dict[str, Any]:
    """USD per delivered kg, by part (eq. 1). What is lost on the way has to be made too."""
    parts: dict[str, Any] = dict.fromkeys(PARTS, 0.0)
    if pathway == "onsite":
        return parts | production(study, "grid", _yearly_kg(study))
    carrier: Gas | Converted = getattr(study, pathway)
    if isinstance(carrier, Gas):
        hauled = 1.0
        made = 1 / (1 - carrier.loss_share)
        parts["conversion"] = made * compression(study, carrier.bar, made * _yearly_kg(study))
    else:
        hauled = 1 / (1 - carrier.reconversion.loss_share)
        made = hauled / (1 - carrier.conversion.loss_share)
        parts["conversion"] = (
            made
            * conversion(study, carrier.conversion, made, power_usd_per_kwh(study, study.source))
            + hauled * conversion(study, carrier.reconversion, hauled, study.grid.usd_per_kwh)
            + carrier.heat_kwh_per_kg * study.heat_usd_per_kwh
        )
    for part, usd_per_kg in production(study, study.source, made * _yearly_kg(study)).items():
        parts[part] = made * usd_per_kg
    if pathway == "lohc":
        parts["storage"] = lohc_storage(study, hauled)
    parts["transport"] = trucking(study, carrier.trailer, hauled)
    parts["other"] = site(study, carrier.site)
    return parts


def totals(study: PathwaysSettings) -> Any:
    """USD per kg, with a first axis that follows `PATHWAYS`."""
    return np.array(
        np.broadcast_arrays(*(sum(cost_parts(study, way).values()) for way in PATHWAYS))
    )


def power_usd_per_kwh(study: PathwaysSettings, source: str) -> Any:
    """Eqs. 3 and 4."""
    if source == "grid":
        return study.grid.usd_per_kwh
    generator: Generator = getattr(study, source)
    column = get_args(Year).index(study.year)
    invest = getattr(generator.invest_usd_per_kw, study.outlook)[column] * generator.invest_factor
    upkeep = getattr(generator.om_usd_per_kw_year, study.outlook)[column]
    return (invest * annuity(study.wacc, generator.life_years) + upkeep) / generator.full_load_h


def water_usd_per_m3(study: PathwaysSettings, source: str) -> Any:
    """Eq. 5. A plant on the grid takes mains water."""
    if source == "grid":
        return study.grid.water_usd_per_m3
    plant = study.desalination
    yearly_usd = plant.invest_eur_per_m3_h * study.usd_per_eur * _yearly_share(study, plant)
    power_usd = plant.kwh_per_m3 * power_usd_per_kwh(study, source)
    return yearly_usd / getattr(study, source).full_load_h + power_usd


def production(study: PathwaysSettings, source: str, yearly_kg: Any) -> dict[str, Any]:
    """Eqs. 6 to 9 and 20, per kg made."""
    data = electrolyser_data(study.technology, study.year, study.electrolyser.catalogue)
    full_load_h = getattr(study, source).full_load_h
    invest_eur = data.invest_eur_per_kw(yearly_kg * data.kwh_per_kg / full_load_h / 1000)
    new_stacks_per_year = np.maximum(full_load_h / data.stack_life_h - 1 / data.life_years, 0)
    yearly_eur = invest_eur * fixed_charge_rate(study.wacc, data.life_years, data.om_share)
    yearly_eur = yearly_eur + new_stacks_per_year * data.stack_eur_per_kw
    yearly_usd = yearly_eur * study.electrolyser.invest_factor * study.usd_per_eur
    return {
        "power": data.kwh_per_kg * power_usd_per_kwh(study, source),
        "heat": data.heat_kwh_per_kg * study.heat_usd_per_kwh,
        "water": study.electrolyser.water_m3_per_kg * water_usd_per_m3(study, source),
        "electrolyser": yearly_usd * data.kwh_per_kg / full_load_h,
    }


def compression(study: PathwaysSettings, bar: Any, yearly_kg: Any) -> Any:
    """Eqs. 11 to 14, per kg compressed."""
    unit = study.compressor
    kwh_per_kg = unit.kwh_per_kg_to(bar, covolume_m3_per_kg=0)
    kw = kwh_per_kg * yearly_kg / (24 * study.days_per_year * study.conversion_capacity_factor)
    invest_usd = unit.capex_usd(kw) * (bar / unit.reference_bar) ** unit.pressure_exponent
    power_usd = kwh_per_kg * power_usd_per_kwh(study, study.source)
    return invest_usd * _yearly_share(study, unit) / yearly_kg + power_usd


def conversion(study: PathwaysSettings, unit: ConversionUnit, flow: Any, usd_per_kwh: Any) -> Any:
    """Eq. 10, per kg that enters. `flow` is that amount for each kg delivered."""
    t_per_day = flow * study.demand_kg_per_day / 1000 / study.conversion_capacity_factor
    yearly_usd = unit.capex_eur(t_per_day) * study.usd_per_eur * _yearly_share(study, unit)
    return yearly_usd / (flow * _yearly_kg(study)) + unit.kwh_per_kg * usd_per_kwh


def lohc_storage(study: PathwaysSettings, hauled: Any) -> Any:
    """Eq. 15: tanks at both ends, the liquid in them and on the road, and its wear."""
    tanks, liquid, trailer = study.lohc.tanks, study.lohc.liquid, study.lohc.trailer
    in_tanks_kg = 2 * tanks.days * hauled * study.demand_kg_per_day
    on_road_kg = _trucks(study, trailer, hauled) * trailer.per_truck * trailer.payload_kg
    liquid_eur = liquid.eur_per_kg * (1 - liquid.hydrogen_share) / liquid.hydrogen_share
    tanks_eur = in_tanks_kg * tanks.invest_eur_per_kg * _yearly_share(study, tanks)
    stock_eur = (in_tanks_kg + on_road_kg) * liquid_eur * annuity(study.wacc, tanks.life_years)
    wear_eur = hauled * liquid.degradation_share * liquid_eur
    return ((tanks_eur + stock_eur) / _yearly_kg(study) + wear_eur) * study.usd_per_eur


def trucking(study: PathwaysSettings, trailer: Trailer, hauled: Any) -> Any:
    """Eq. 16."""
    truck = study.truck
    set_usd = truck.invest_usd * annuity(study.wacc, truck.life_years)
    set_usd = set_usd + trailer.per_truck * trailer.invest_usd * _yearly_share(study, trailer)
    usd_per_km = truck.om_usd_per_km + truck.fuel_l_per_km * truck.fuel_usd_per_l
    trip_usd = trip_opex(study.distance_km, usd_per_km, _trip_h(study), truck.wage_usd_per_h)
    fleet_usd = _trucks(study, trailer, hauled) * set_usd
    return fleet_usd / _yearly_kg(study) + hauled * trip_usd / trailer.payload_kg


def site(study: PathwaysSettings, costs: Site) -> Any:
    """Eqs. 17 to 19."""
    invest_usd = costs.fixed_usd + costs.usd_per_kg_day * study.demand_kg_per_day
    return invest_usd * annuity(study.wacc, study.site_life_years) / _yearly_kg(study)


def _trucks(study: PathwaysSettings, trailer: Trailer, hauled: Any) -> Any:
    kg_per_day, hours = hauled * study.demand_kg_per_day, 24 * study.truck.availability
    trucks = busy_trucks(kg_per_day, trailer.payload_kg, _trip_h(study), hours)
    return whole_trucks(trucks, rounding=1e-9) if study.truck.whole else trucks


def _trip_h(study: PathwaysSettings) -> Any:
    return trip_hours(study.distance_km, study.truck.speed_km_per_h, study.truck.handling_h)


def _yearly_kg(study: PathwaysSettings) -> Any:
    return study.demand_kg_per_day * study.days_per_year


def _yearly_share(study: PathwaysSettings, asset: Asset) -> Any:
    return fixed_charge_rate(study.wacc, asset.life_years, asset.om_share)
