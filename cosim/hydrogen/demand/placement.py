"""From a fleet to stations: tonnes, shared among regions by population, then placed."""

import math
from collections import Counter

import numpy as np
import pandas as pd
import shapely

from cosim.data.packs.pack import Pack
from cosim.data.packs.plant_rules import unrestricted
from cosim.errors import InputError, name_some
from cosim.hydrogen.demand.figures import demand_figures
from cosim.hydrogen.demand.roads import RoadNetwork, has_roads, lon_lat_of, row_km, straight_km
from cosim.hydrogen.policies.afir import required_stations
from cosim.scenario.settings import Fleet, Scenario
from cosim.solver.program import Floats
from cosim.technologies.finance import DAYS_PER_YEAR

_PLACE = ["region", "zone", "lat", "lon"]
_ROADSIDE_STEP_KM = 4


def fleet_kg_per_day(fleet: Fleet) -> float:
    return fleet.vehicles * fleet.km_per_year * fleet.kg_per_100km / 100 / DAYS_PER_YEAR


def place_stations(
    pack: Pack,
    scenario: Scenario,
    peak_factor: float = 1,
    given: pd.DataFrame | None = None,
    kept: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Stations in the form of `Pack.stations`, with their `region` and whom they `serve`.

    Each region gets the fewest stations that can hand out its peak day, which is `peak_factor`
    times its mean, and they share its demand equally. They are for what the `given` ones leave.
    Those that are `kept` from an earlier placing are among them, under their names.
    """
    settings = scenario.demand
    trucks_kg, cars_kg = fleet_kg_per_day(settings.trucks), fleet_kg_per_day(settings.cars)
    # Untyped, its columns would turn the numbers of any table that it joins into objects.
    numbers = dict.fromkeys(["lat", "lon", "demand_kg_per_day"], float)
    nothing = pd.DataFrame(columns=[*_PLACE, "serves", "demand_kg_per_day"]).astype(numbers)
    taken = nothing.index if given is None else given.index
    given = nothing if given is None else given[given["demand_kg_per_day"] > 0]
    if (trucks_kg + cars_kg) * settings.scale * (1 - 1e-9) <= given["demand_kg_per_day"].sum():
        return _as_stations(nothing, taken)
    population, towns = _population_and_towns(pack)
    region_kg = (trucks_kg + cars_kg) * settings.scale * population / population.sum()
    if len(given):
        region_kg = _left_over(region_kg, given, towns)
    # The margin keeps rounding errors from adding a station.
    counts = np.ceil(region_kg * peak_factor / settings.station_kg_per_day * (1 - 1e-12))
    car_share = cars_kg / (trucks_kg + cars_kg)

    required = towns.iloc[:0][_PLACE].assign(serves="")
    kept = required if kept is None else kept[[*_PLACE, "serves"]]
    if settings.afir:
        standing = pd.concat([given, kept.assign(demand_kg_per_day=np.nan)]) if len(kept) else given
        required = required_stations(pack, scenario, standing, peak_factor)
        if unpeopled := sorted(set(required["region"]) - set(population.index)):
            raise InputError(
                f"demand.afir needs a station in {name_some(unpeopled)}, where regions.csv has "
                "no population and so no demand."
            )
        if sated := sorted(set(required["region"]) & set(region_kg.index[region_kg == 0])):
            raise InputError(
                f"demand.afir needs another station in {name_some(sated)}, where the given ones "
                "leave no demand. Add it to stations.csv; `cosim afir` shows where."
            )
    if len(kept):
        required = pd.concat([kept.assign(is_kept=True), required])
    stops = _truck_stops(pack, towns, scenario.hydrogen.trucks.detour_factor)
    clearance_km = np.minimum.reduce(
        [
            straight_km(stops, others).min(axis=1, initial=np.inf)
            for others in (required[required["serves"] == "trucks"], given)
        ]
    )
    served_towns = towns.index[straight_km(given, towns).argmin(axis=1)]
    placed = [required]
    # Regions with few stations choose first: the crowded ones have to give up spacing anyway.
    for region, count in counts.astype(int).sort_values(kind="stable").items():
        present = required[required["region"] == region]
        free = max(count - len(present), 0)
        in_towns = present.index[present["serves"] == "cars"]
        for_cars = min(max(math.floor(count * car_share + 0.5) - len(in_towns), 0), free)
        own_towns = towns.loc[towns["region"] == region, _PLACE]
        placed.append(
            _largest(own_towns, for_cars, [*in_towns, *served_towns]).assign(serves="cars")
        )
        chosen = _spaced(
            stops, region, free - for_cars, clearance_km, settings.truck_station_spacing_km
        )
        placed.append(stops.iloc[chosen].assign(serves="trucks"))

    stations = pd.concat([table for table in placed if not table.empty])
    stations = stations.sort_values("region", kind="stable")
    per_station = region_kg / stations["region"].value_counts()
    stations["demand_kg_per_day"] = stations["region"].map(per_station).to_numpy()
    is_kept = (
        stations.pop("is_kept").notna().to_numpy() if len(kept) else np.zeros(len(stations), bool)
    )
    new = _as_stations(_zoned_by_shape(stations[~is_kept].copy(), pack), taken.union(kept.index))
    return (
        pd.concat([unrestricted(stations[is_kept]), new]).rename_axis("name") if len(kept) else new
    )


def region_of(places: pd.DataFrame, towns: pd.DataFrame) -> pd.Series:
    """That of the nearest town."""
    towns = towns.sort_index()
    return towns["region"].iloc[straight_km(places, towns).argmin(axis=1)].set_axis(places.index)


def _left_over(region_kg: pd.Series, given: pd.DataFrame, towns: pd.DataFrame) -> pd.Series:
    """What given stations sell beyond their region's share comes off the others in proportion."""
    given_kg = given["demand_kg_per_day"].groupby(region_of(given, towns)).sum()
    left_kg = (region_kg - given_kg.reindex(region_kg.index, fill_value=0.0)).clip(lower=0)
    return left_kg * (region_kg.sum() - given_kg.sum()) / left_kg.sum()


def _population_and_towns(pack: Pack) -> tuple[pd.Series, pd.DataFrame]:
    """The regions where people live, and all towns with the largest first."""
    if pack.regions is None or pack.towns is None:
        raise InputError(
            f"Pack '{pack.name}' needs {'stations.csv, or ' * (pack.stations is None)}regions.csv "
            "and towns.csv from which to place stations."
        )
    population = pack.regions.loc[pack.regions["population"] > 0, "population"].sort_index()
    if population.empty:
        raise InputError("regions.csv: no region has a population above 0.")
    townless = population.index.difference(pack.towns["region"])
    if not townless.empty:
        raise InputError(f"towns.csv has no town for the stations of {name_some(townless)}.")
    towns = pack.towns.sort_index().sort_values("population", ascending=False, kind="stable")
    return population, towns


def _truck_stops(pack: Pack, towns: pd.DataFrame, detour_factor: float) -> pd.DataFrame:
    """Points along the roads, and the towns of regions without any.

    The busiest come first: core roads before others, and then by the people around.
    """
    stops = towns[_PLACE].assign(core=False)
    if has_roads(pack):
        network = RoadNetwork(pack, detour_factor)
        # At least two, so that the region at each end has one.
        pieces = np.maximum(np.ceil(network.stretches["length_km"] / _ROADSIDE_STEP_KM), 2)
        stretch = np.repeat(np.arange(len(pieces)), pieces.astype(int))
        share = np.concatenate([(np.arange(count) + 0.5) / count for count in pieces])
        is_core = network.stretches["core"].to_numpy()[stretch]
        roadside = network.places_at(stretch, share).assign(core=is_core)
        if pack.zone_shapes is not None:  # a straight stretch may cut across a bay
            land = shapely.union_all(shapely.make_valid(pack.zone_shapes.geometry))
            roadside = roadside[shapely.intersects_xy(land, roadside["lon"], roadside["lat"])]
        stops = pd.concat([roadside, stops[~stops["region"].isin(roadside["region"])]])
    nearness = 1 / (1 + (straight_km(stops, towns) / demand_figures().catchment_km) ** 2)
    people = (nearness @ towns["population"].to_numpy(float)).round(3)
    return stops.iloc[np.lexsort([-people, ~stops["core"].to_numpy(bool)])][_PLACE]


def _largest(towns: pd.DataFrame, count: int, served: list[str]) -> pd.DataFrame:
    """One station for each town in turn, those that have one already coming last."""
    order = np.argsort(towns.index.isin(served), kind="stable")
    return towns.iloc[np.resize(order, count)]


def _spaced(
    stops: pd.DataFrame, region: str, count: int, clearance_km: Floats, spacing_km: float
) -> list[int]:
    """Take the busiest stop that keeps the spacing, or else the one that comes closest to it.

    `clearance_km`, each stop's distance to the nearest truck station, is kept up to date.
    """
    own = np.flatnonzero(stops["region"] == region)
    chosen: list[int] = []
    points = lon_lat_of(stops)
    for _ in range(min(count, len(own))):
        unused = own[~np.isin(own, chosen)]
        best = int(unused[np.minimum(clearance_km[unused], spacing_km).round(6).argmax()])
        np.minimum(clearance_km, row_km(points, points[best]), out=clearance_km)
        chosen.append(best)
    return [chosen[turn % len(chosen)] for turn in range(count)]


def _zoned_by_shape(stations: pd.DataFrame, pack: Pack) -> pd.DataFrame:
    """A roadside point has its nearer town's zone, unless a zone's polygon says otherwise."""
    if pack.zone_shapes is None or pack.towns is None:
        return stations
    on_road = ~stations.index.isin(pack.towns.index)
    for zone, shape in pack.zone_shapes.geometry.items():
        if zone in pack.zones:
            inside = shapely.contains_xy(shape, stations["lon"], stations["lat"])
            stations.loc[on_road & inside, "zone"] = zone
    return stations


def _as_stations(places: pd.DataFrame, taken: pd.Index) -> pd.DataFrame:
    """Number the repeated and `taken` names, and add the columns of a pack's own stations."""
    seen, known, names = Counter(taken), {*places.index, *taken}, []
    for name in places.index:
        seen[name] += 1
        while seen[name] > 1 and f"{name} {seen[name]}" in known:
            seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} {seen[name]}")
    return unrestricted(places.set_axis(pd.Index(names, name="name")))
