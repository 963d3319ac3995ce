"""Every way to serve each consumer, with the costs that follow from the way alone."""

from typing import Literal, TypedDict

import numpy as np
import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.data.parsing.tables import Names
from cosim.errors import InputError, name_some
from cosim.hydrogen.demand.consumers import HydrogenDemand
from cosim.hydrogen.demand.driving import Drives, drives
from cosim.hydrogen.model.cost_parts import terms_of
from cosim.hydrogen.model.route_costs import RouteBasis
from cosim.scenario.settings import Scenario
from cosim.solver.program import Flags, Floats, Indices
from cosim.technologies.storage import Levelling, level_years
from cosim.technologies.truck import Trucks, busy_trucks, trip_hours

MOST_ROUTES = 6_000_000
MODES = ("onsite", "truck", "pipeline")


class Route(TypedDict):
    """The columns of the table of routes. It also has the EUR of each cost part `per_route`."""

    candidate: int
    consumer: int
    """Both are positions in their tables."""
    mode: Literal["onsite", "truck", "pipeline"]
    distance_km: float
    ferry_h: float
    """Both are for one way."""
    shipped_kg: float
    """What leaves the plant on the mean day."""
    peak_shipped_kg: float
    need_mwh: float
    """What the plant draws to make `shipped_kg`."""
    is_levelled: bool
    """Whether the station takes the same each day, into a tank of `tank_kg`."""
    tank_kg: float
    busy_trucks: float
    """On the peak day, not rounded."""


def build_routes(
    candidates: pd.DataFrame, demand: HydrogenDemand, pack: Pack, scenario: Scenario
) -> pd.DataFrame:
    """A row for each `Route`."""
    builder, is_central = (
        RouteBuilder(candidates, demand, scenario),
        candidates["role"] == "central",
    )
    own, at = np.flatnonzero(~is_central), candidates.loc[~is_central, "host"].to_numpy(int)
    tables = [builder.table(own, at, np.zeros(len(own)), "gh2", "onsite")]
    if is_central.any() and (demand.consumers["kind"] == "station").any():
        tables += _deliveries(builder, candidates[is_central], demand, pack, scenario)
    return pd.concat(tables, ignore_index=True)


def given_distances(pack: Pack, consumers: pd.DataFrame) -> pd.DataFrame | None:
    """The pack's own distances, with the names spelled as the places' are."""
    if pack.distances is None:
        return None
    stations = set(consumers.index[consumers["kind"] == "station"])
    stations.update(() if pack.stations is None else pack.stations.index)
    table, problems = pack.distances.copy(), []
    for column, known in (("site", Names(pack.sites.index)), ("station", Names(sorted(stations)))):
        found = {text: known.find(text) for text in table[column].unique()}
        unknown = [text for text, name in found.items() if name is None]
        problems += [f"distances.csv, column '{column}': {known.explain(text)}" for text in unknown]
        table[column] = table[column].map(found)
    if not problems and len(
        wrong := table[table.duplicated(["site", "station"]) | ~(table["km"] >= 0)]
    ):
        problems.append(
            f"distances.csv needs one km for each pair of {name_some(wrong['station'])}."
        )
    if problems:
        raise InputError(problems[:10])
    return table


def drives_between(
    sites: pd.DataFrame, stations: pd.DataFrame, pack: Pack, trucks: Trucks
) -> Drives:
    """The pack's own distance, with no ferry, or else the drive by the scenario's rule."""
    km, ferry_h = drives(sites, stations, pack, trucks)
    if pack.distances is not None:
        site = sites.index.get_indexer(pack.distances["site"])
        station = stations.index.get_indexer(pack.distances["station"])
        is_asked = (site >= 0) & (station >= 0)
        km[site[is_asked], station[is_asked]] = pack.distances["km"].to_numpy()[is_asked]
        ferry_h[site[is_asked], station[is_asked]] = 0
    return Drives(km, ferry_h)


def _deliveries(
    builder: "RouteBuilder",
    central: pd.DataFrame,
    demand: HydrogenDemand,
    pack: Pack,
    scenario: Scenario,
) -> list[pd.DataFrame]:
    hydrogen = scenario.hydrogen
    stations = np.flatnonzero(demand.consumers["kind"] == "station")
    years = demand.by_year(central["profile"].iloc[0])
    may_level = hydrogen.storage.enabled and any(np.ptp(profile) > 0 for profile in years)
    ways = 1 + may_level + hydrogen.pipeline.enabled
    if len(central) * len(stations) * ways > MOST_ROUTES:
        raise InputError(
            f"{len(central):,} candidate plants and {len(stations):,} stations make up to "
            f"{len(central) * len(stations) * ways:,} routes, and the limit is {MOST_ROUTES:,}. "
            "Use fewer sites, merge stations that are close, or allow fewer carriers."
        )
    sites = central[central["carrier"] == central["carrier"].iloc[0]]
    found = drives_between(
        sites.set_index("place"), demand.consumers.iloc[stations], pack, hydrogen.trucks
    )
    can_drive = found.are_within_reach(hydrogen.trucks)
    tables = []
    for carrier, plants in central.groupby("carrier", sort=False):
        options: list[tuple[str, Flags, Levelling | None]] = [("truck", can_drive, None)]
        if may_level:
            keep = 1 - hydrogen.carriers.by_name()[carrier].tank.boil_off_per_day
            options.append(("truck", can_drive, level_years(years, keep)))
        if hydrogen.pipeline.enabled and carrier == "gh2":
            can_pipe = (found.km <= hydrogen.pipeline.max_km) & (found.ferry_h == 0)
            options.append(("pipeline", can_pipe, None))
        for mode, is_offered, levelling in options:
            site, station = np.nonzero(is_offered)
            ends = plants.index.to_numpy()[site], stations[station]
            km, ferry_h = found.km[site, station], found.ferry_h[site, station]
            tables.append(builder.table(*ends, km, carrier, mode, levelling, ferry_h))
    return tables


class RouteBuilder:
    """Makes the table of routes of one carrier and mode."""

    def __init__(
        self, candidates: pd.DataFrame, demand: HydrogenDemand, scenario: Scenario
    ) -> None:
        self._scenario, self._days = scenario, len(demand.profiles)
        self._mwh_per_kg = candidates["mwh_per_kg"].to_numpy()
        mean_kg = demand.consumers["demand_kg_per_day"].to_numpy()
        peak_kg = mean_kg * demand.peaks[demand.consumers["profile"]].to_numpy()
        self._daily_kg = pd.DataFrame({"mean_kg": mean_kg, "peak_kg": peak_kg})
        self._is_station = (demand.consumers["kind"] == "station").to_numpy()

    def table(
        self,
        candidate: Indices,
        consumer: Indices,
        km: Floats,
        carrier: str,
        mode: str,
        levelling: Levelling | None = None,
        ferry_h: Floats | float = 0.0,
    ) -> pd.DataFrame:
        hydrogen = self._scenario.hydrogen
        settings, trucks = hydrogen.carriers.by_name()[carrier], hydrogen.trucks
        shipped = np.where(self._is_station, settings.shipped_per_dispensed(), 1.0)
        mean_kg, peak_kg = (shipped * self._daily_kg.to_numpy().T)[:, consumer]
        tank_kg = np.zeros(len(km))
        if levelling:
            tank_kg = levelling.tank_days * mean_kg
            mean_kg = peak_kg = levelling.delivery * mean_kg
        trip_h = trip_hours(km, trucks.speed_km_per_h, settings.loading_h, ferry_h) * (
            mode == "truck"
        )
        columns = {
            "candidate": candidate,
            "consumer": consumer,
            "mode": pd.Categorical.from_codes(np.full(len(km), MODES.index(mode)), MODES),
            "distance_km": km,
            "ferry_h": ferry_h,
            "shipped_kg": mean_kg,
            "peak_shipped_kg": peak_kg,
            "need_mwh": mean_kg * self._mwh_per_kg[candidate],
            "is_levelled": levelling is not None,
            "tank_kg": tank_kg,
            "busy_trucks": busy_trucks(peak_kg, settings.payload_kg, trip_h, trucks.hours_per_day),
        }
        routes = pd.DataFrame(columns)[list(Route.__annotations__)]
        stations = self._daily_kg[self._is_station]
        basis = RouteBasis(routes, settings, mode, stations, self._scenario, self._days)
        return routes.assign(**{part: cost(basis) for part, cost in terms_of("per_route").items()})
