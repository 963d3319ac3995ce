"""Every way to serve each consumer, with the costs that follow from the way alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY, Pack
from cosim.errors import InputError
from cosim.hydrogen.demand.consumers import HydrogenDemand
from cosim.hydrogen.demand.roads import driving_km
from cosim.hydrogen.model.processes import carrier_settings, shipped_per_dispensed
from cosim.scenario.settings import Asset, Carrier, Scenario
from cosim.solver.program import Floats, Indices
from cosim.technologies import HYDROGEN_KWH_PER_KG
from cosim.technologies.finance import DAYS_PER_YEAR, yearly_share

MOST_ROUTES = 6_000_000
MODES = ("onsite", "truck", "pipeline")
COST_PARTS = (
    "transport_capital",
    "transport_operation",
    "station_capital",
    "station_operation",
    "storage_capital",
)


@dataclass(frozen=True)
class Levelling:
    """A station's tank that turns a varying demand into equal daily deliveries."""

    delivery: float
    """The daily delivery over the mean demand; above 1 where the tank boils off."""
    tank_days: float
    """The tank over the mean daily demand."""


def level(profile: Floats, keep_per_day: float) -> Levelling:
    """The least constant delivery that never lets the tank run dry in a cyclic year."""
    if keep_per_day == 1:
        return Levelling(1.0, float(np.ptp(np.cumsum(1 - profile))))
    # In the steady cycle, each day's level is a geometric sum over the days before it.
    weights = keep_per_day ** np.arange(len(profile)) / (1 - keep_per_day ** len(profile))
    drawn = np.array([weights @ np.roll(profile[::-1], day + 1) for day in range(len(profile))])
    return Levelling(float(drawn.max() * (1 - keep_per_day)), float(np.ptp(drawn)))


def truck_set_eur(scenario: Scenario, carrier: Carrier, days: int) -> float:
    """A tractor and a trailer, for the modelled days."""
    vehicles = (
        scenario.hydrogen.trucks.tractor,
        carrier_settings(scenario.hydrogen, carrier).trailer,
    )
    return sum(part.invest_eur * period_share(part, scenario, days) for part in vehicles)


def period_share(asset: Asset, scenario: Scenario, days: int) -> float:
    """The share of an investment that the modelled days bear."""
    return yearly_share(asset, scenario.finance) * days / DAYS_PER_YEAR


def whole_trucks(trucks: Any) -> Any:
    return np.maximum(1, np.ceil(trucks - 1e-6))


def build_routes(
    candidates: pd.DataFrame, demand: HydrogenDemand, pack: Pack, scenario: Scenario
) -> pd.DataFrame:
    """A row for each route, with `candidate` and `consumer` as positions."""
    builder = RouteBuilder(demand, scenario)
    own = candidates[candidates["consumer"] >= 0]
    at = own["consumer"].to_numpy()
    tables = [builder.table(own.index.to_numpy(), at, np.zeros(len(own)), "gh2", "onsite")]
    central = candidates[candidates["consumer"] < 0]
    if not central.empty:
        tables += _deliveries(builder, central, demand, pack, scenario)
    routes = pd.concat(tables, ignore_index=True)
    routes["need_mwh"] = (
        routes["shipped_kg"] * candidates["mwh_per_kg"].to_numpy()[routes["candidate"]]
    )
    return routes


def _deliveries(
    builder: "RouteBuilder",
    central: pd.DataFrame,
    demand: HydrogenDemand,
    pack: Pack,
    scenario: Scenario,
) -> list[pd.DataFrame]:
    hydrogen = scenario.hydrogen
    stations = np.flatnonzero(demand.consumers["kind"] == "station")
    profile = demand.profiles[central["profile"].iloc[0]].to_numpy()
    may_level = hydrogen.storage.enabled and np.ptp(profile) > 0
    ways = 1 + may_level + hydrogen.pipeline.enabled
    if len(central) * len(stations) * ways > MOST_ROUTES:
        raise InputError(
            f"{len(central):,} candidate plants and {len(stations):,} stations make up to "
            f"{len(central) * len(stations) * ways:,} routes, and the limit is {MOST_ROUTES:,}. "
            "Use fewer sites, merge stations that are close, or allow fewer carriers."
        )
    sites = central[central["carrier"] == central["carrier"].iloc[0]]
    km = driving_km(sites, demand.consumers.iloc[stations], pack, hydrogen.trucks)
    tables = []
    for carrier, plants in central.groupby("carrier", sort=False):
        reach_km = hydrogen.trucks.max_one_way_h * hydrogen.trucks.speed_km_per_h
        options: list[tuple[str, float, Levelling | None]] = [("truck", reach_km, None)]
        if may_level:
            keep = 1 - carrier_settings(hydrogen, carrier).tank.boil_off_per_day
            options.append(("truck", reach_km, level(profile, keep)))
        if hydrogen.pipeline.enabled and carrier == "gh2":
            options.append(("pipeline", hydrogen.pipeline.max_km, None))
        for mode, most_km, levelling in options:
            site, station = np.nonzero(km <= most_km)
            ends = plants.index.to_numpy()[site], stations[station]
            tables.append(builder.table(*ends, km[site, station], carrier, mode, levelling))
    return tables


class RouteBuilder:
    """Makes the table of routes of one carrier and mode."""

    def __init__(self, demand: HydrogenDemand, scenario: Scenario) -> None:
        self._scenario = scenario
        self._days = len(demand.profiles)
        consumers = demand.consumers
        self._mean_kg = consumers["demand_kg_per_day"].to_numpy()
        self._peak_kg = self._mean_kg * demand.profiles.max()[consumers["profile"]].to_numpy()
        self._is_station = (consumers["kind"] == "station").to_numpy()

    def table(
        self,
        candidate: Indices,
        consumer: Indices,
        km: Floats,
        carrier: Carrier,
        mode: str,
        levelling: Levelling | None = None,
    ) -> pd.DataFrame:
        settings = carrier_settings(self._scenario.hydrogen, carrier)
        shipped = np.where(self._is_station, shipped_per_dispensed(settings), 1.0)
        mean_kg, peak_kg = (shipped * self._mean_kg)[consumer], (shipped * self._peak_kg)[consumer]
        tank_kg = np.zeros(len(km))
        if levelling:
            tank_kg = levelling.tank_days * mean_kg
            mean_kg = peak_kg = levelling.delivery * mean_kg
        tank_eur_per_kg = settings.tank.invest_eur_per_kg * self._share(settings.tank)
        capital_eur, operation_eur = self._station_costs(carrier)
        columns = {
            "candidate": candidate,
            "consumer": consumer,
            "mode": pd.Categorical.from_codes(np.full(len(km), MODES.index(mode)), MODES),
            "distance_km": km,
            "shipped_kg": mean_kg,
            "peak_shipped_kg": peak_kg,
            "is_levelled": levelling is not None,
            "tank_kg": tank_kg,
            "busy_trucks": 0.0,
            "transport_capital": 0.0,
            "transport_operation": 0.0,
            "station_capital": capital_eur[consumer],
            "station_operation": operation_eur[consumer],
            "storage_capital": tank_kg * tank_eur_per_kg,
        }
        if mode == "truck":
            columns |= self._by_truck(carrier, km, mean_kg, peak_kg)
        elif mode == "pipeline":
            pipeline = self._scenario.hydrogen.pipeline
            peak_mw = peak_kg * HYDROGEN_KWH_PER_KG / 1000 / HOURS_PER_DAY
            invest_eur = km * (pipeline.fixed_eur_per_km + pipeline.eur_per_mw_km * peak_mw)
            columns["transport_capital"] = invest_eur * self._share(pipeline)
        return pd.DataFrame(columns)

    def _by_truck(
        self, carrier: Carrier, km: Floats, mean_kg: Floats, peak_kg: Floats
    ) -> dict[str, Floats]:
        trucks = self._scenario.hydrogen.trucks
        settings = carrier_settings(self._scenario.hydrogen, carrier)
        trip_h = 2 * km / trucks.speed_km_per_h + settings.loading_h
        trip_eur = 2 * km * (trucks.fuel_eur_per_km + trucks.toll_eur_per_km)
        trip_eur += trip_h * trucks.driver_eur_per_h
        busy = peak_kg / settings.payload_kg * trip_h / trucks.hours_per_day
        columns = {
            "busy_trucks": busy,
            "transport_operation": mean_kg * self._days / settings.payload_kg * trip_eur,
        }
        if trucks.fleet == "per_station":
            set_eur = truck_set_eur(self._scenario, carrier, self._days)
            columns["transport_capital"] = whole_trucks(busy) * set_eur
        return columns

    def _station_costs(self, carrier: Carrier) -> tuple[Floats, Floats]:
        """Capital and operation by consumer; zero for offtakers."""
        hydrogen = self._scenario.hydrogen
        station, settings = hydrogen.station, carrier_settings(hydrogen, carrier)
        if not self._is_station.any():
            return np.zeros_like(self._mean_kg), np.zeros_like(self._mean_kg)
        size = np.maximum(station.min_kg_per_day, self._peak_kg) / station.reference_kg_per_day
        doublings = np.log2(size[self._is_station].sum() / station.reference_count)
        invest_eur = (
            station.invest_eur
            * settings.station_cost_factor
            * size**settings.station_scale_exponent
            * (1 - station.learning_rate) ** doublings
        )
        eur_per_t = settings.station_kwh_per_kg * station.power_eur_per_mwh
        eur_per_t += settings.station_heat_kwh_per_kg * hydrogen.electrolyser.heat_eur_per_mwh
        operation_eur = self._mean_kg * self._days * eur_per_t / 1000
        return invest_eur * self._share(
            station
        ) * self._is_station, operation_eur * self._is_station

    def _share(self, asset: Asset) -> float:
        return period_share(asset, self._scenario, self._days)
