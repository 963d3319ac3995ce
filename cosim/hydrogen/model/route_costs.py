"""The costs that follow from a route alone, in EUR over the modelled days and by route."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from cosim.scenario.settings import Scenario
from cosim.technologies.carriers import CarrierSettings
from cosim.technologies.finance import Asset
from cosim.technologies.truck import trip_hours, trip_opex, whole_trucks


@dataclass(frozen=True, eq=False)
class RouteBasis:
    """Routes of one carrier and mode, with all that their costs may depend on."""

    routes: pd.DataFrame
    carrier: CarrierSettings
    mode: str
    stations: pd.DataFrame
    """All stations, by their position among the consumers: `mean_kg` and `peak_kg` a day."""
    scenario: Scenario
    days: int

    def share(self, asset: Asset) -> float:
        return self.scenario.finance.share(asset, self.days)

    def at_their_station(self, by_station: pd.Series) -> Any:
        """Zero for a route to an offtaker."""
        return by_station.reindex(self.routes["consumer"], fill_value=0.0).to_numpy()


def transport_capex(basis: RouteBasis) -> Any:
    """Pooled trucks belong to the plant, and not to a route."""
    routes, scenario = basis.routes, basis.scenario
    trucks, pipeline = scenario.hydrogen.trucks, scenario.hydrogen.pipeline
    if basis.mode == "pipeline":
        capex_eur = pipeline.capex_eur(routes["distance_km"], routes["peak_shipped_kg"])
        return capex_eur * basis.share(pipeline)
    set_eur = trucks.set_eur(basis.carrier.trailer, scenario.finance, basis.days)
    has_own = basis.mode == "truck" and trucks.fleet == "per_station"
    return whole_trucks(routes["busy_trucks"]) * set_eur * has_own


def transport_opex(basis: RouteBasis) -> Any:
    trucks, km = basis.scenario.hydrogen.trucks, basis.routes["distance_km"]
    trips = basis.routes["shipped_kg"] * basis.days / basis.carrier.payload_kg
    trip_h = trip_hours(km, trucks.speed_km_per_h, basis.carrier.loading_h, basis.routes["ferry_h"])
    eur_per_km = trucks.fuel_eur_per_km + trucks.toll_eur_per_km
    trip_eur = trip_opex(km, eur_per_km, trip_h, trucks.driver_eur_per_h)
    fare_eur = 2 * basis.routes["ferry_h"] * trucks.ferry_eur_per_h
    return trips * (trip_eur + fare_eur) * (basis.mode == "truck")


def station_capex(basis: RouteBasis) -> Any:
    station = basis.scenario.hydrogen.station
    if basis.stations.empty:
        return 0.0
    capex_eur = station.capex_eur(basis.stations["peak_kg"], basis.carrier)
    return basis.at_their_station(capex_eur * basis.share(station))


def station_opex(basis: RouteBasis) -> Any:
    hydrogen = basis.scenario.hydrogen
    heat_eur_per_mwh = hydrogen.electrolyser.heat_eur_per_mwh
    eur_per_t = hydrogen.station.opex_eur_per_t(basis.carrier, heat_eur_per_mwh)
    return basis.at_their_station(basis.stations["mean_kg"] * basis.days * eur_per_t / 1000)


def station_tanks(basis: RouteBasis) -> Any:
    tank = basis.carrier.tank
    return basis.routes["tank_kg"] * (tank.invest_eur_per_kg * basis.share(tank))
