"""Who needs hydrogen, where, and on which days."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cosim.data.packs.columns import PLANT_COLUMNS
from cosim.data.packs.pack import Pack
from cosim.data.packs.plant_rules import must_stand, with_rules
from cosim.errors import InputError, name_some
from cosim.hydrogen.demand.figures import demand_figures
from cosim.hydrogen.demand.placement import fleet_kg_per_day, place_stations
from cosim.scenario.settings import Demand, Scenario
from cosim.solver.program import Floats

MOST_STATIONS = 20_000  # many times what all of Europe plans; more is a mistake of units
STATION_PROFILE = "stations"
_COLUMNS = [
    "kind",
    "lat",
    "lon",
    "zone",
    "demand_kg_per_day",
    "profile",
    *(column.name for column in PLANT_COLUMNS),
]


@dataclass(frozen=True, eq=False)
class HydrogenDemand:
    """A consumer needs its `demand_kg_per_day` times its profile's factor on each day."""

    consumers: pd.DataFrame
    """By `name`: `kind` ("station" or "offtaker"), `lat`, `lon`, `zone`, `demand_kg_per_day` (the
    mean, above 0), `profile`, and the `PLANT_COLUMNS` of a pack's places."""
    profiles: pd.DataFrame
    """A row per day and a column per distinct shape, each with mean 1."""
    notes: tuple[str, ...] = ()
    """What the user should know."""
    year_days: tuple[int, ...] = ()
    """The days of each weather year, if `profiles` has several in a row."""
    planned_peaks: pd.Series | None = None
    """By profile, if these days are one weather year of several: the highest factor of them all."""

    @property
    def peaks(self) -> pd.Series:
        """By profile: the factor that stations, trucks and pipelines are sized for."""
        return self.profiles.max() if self.planned_peaks is None else self.planned_peaks

    def by_year(self, profile: str) -> list[Floats]:
        return np.split(
            self.profiles[profile].to_numpy(), np.cumsum(self.year_days[:-1], dtype=int)
        )

    def in_year(self, weather: int) -> "HydrogenDemand":
        first = sum(self.year_days[:weather])
        profiles = self.profiles.iloc[first : first + self.year_days[weather]].reset_index(
            drop=True
        )
        return replace(self, profiles=profiles, year_days=(), planned_peaks=self.peaks)


def build_demand(
    pack: Pack, scenario: Scenario, stations: pd.DataFrame | None = None
) -> HydrogenDemand:
    """The pack's stations, placed ones or both, and its offtakers if the scenario asks for them.

    `stations` are given where `build_stations` has been called already.
    """
    settings = scenario.demand
    profiles = {STATION_PROFILE: station_factors(pack, settings)}
    stations = build_stations(pack, scenario) if stations is None else stations
    tables = [stations.assign(kind="station", profile=STATION_PROFILE)]
    if settings.offtakers:
        offtakers = with_rules(_offtakers(pack, stations.index))
        shapes = [_add_profile(profiles, pack, name) for name in offtakers.index]
        tables.append(offtakers.assign(kind="offtaker", profile=shapes))

    notes = _notes_on_afir(pack, scenario) + _notes_on_top_up(pack, settings, stations)
    idle = pd.concat([table[table["demand_kg_per_day"] <= 0] for table in tables])
    if len(idle):
        notes.append(f"Left out for having no demand: {name_some(idle.index)}.")
    if len(lost := idle.index[must_stand(idle)]):
        notes.append(f"The plant at {name_some(lost)} is left out too. As a site, it would count.")
    tables = [table.loc[table["demand_kg_per_day"] > 0, _COLUMNS] for table in tables]
    if all(table.empty for table in tables):
        cause = (
            "demand.trucks and demand.cars use none"
            if pack.stations is None
            else "no row of stations.csv has a demand_kg_per_day above 0"
        )
        raise InputError(f"There is no demand for hydrogen: {cause}.")
    consumers = pd.concat([table for table in tables if not table.empty]).rename_axis("name")
    used = pd.DataFrame(profiles)[list(consumers["profile"].unique())].rename_axis("day")
    return HydrogenDemand(consumers, used, tuple(notes))


def build_stations(
    pack: Pack, scenario: Scenario, earlier: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The pack's stations with their demand scaled, placed ones, or with `top_up` both.

    Those that were placed among the `earlier` ones, of the period before, stay.
    """
    settings, given = scenario.demand, None
    if pack.stations is not None:
        scaled = pack.stations["demand_kg_per_day"] * settings.scale
        given = with_rules(pack.stations).assign(demand_kg_per_day=scaled)
        if not settings.top_up:
            return given
    peak_factor = station_factors(pack, settings).max()
    mean_kg = settings.scale * sum(map(fleet_kg_per_day, (settings.trucks, settings.cars)))
    if (count := peak_factor * mean_kg / settings.station_kg_per_day) > MOST_STATIONS:
        raise InputError(
            f"A demand of {mean_kg / 1000:,.0f} t a day takes {count:,.0f} stations, and the "
            f"limit is {MOST_STATIONS:,}. Lower demand.scale (now {settings.scale:,g}) or the "
            "fleet, or raise demand.station_kg_per_day."
        )
    kept = None if earlier is None or "serves" not in earlier else earlier.dropna(subset="serves")
    placed = place_stations(pack, scenario, peak_factor, given, kept)
    if given is None:
        return placed
    return given if placed.empty else pd.concat([given, placed])


def station_factors(pack: Pack, settings: Demand) -> Floats:
    """Each day's demand at a station over its mean."""
    if pack.demand_profile is not None:
        return _mean_one(pack.demand_profile)
    if not settings.seasonal:
        return np.ones(pack.days)
    if pack.temperature_c is None:
        raise InputError(
            f"demand.seasonal needs temperature.csv or demand_profile.csv, and pack "
            f"'{pack.name}' has neither."
        )
    use = np.polynomial.Polynomial(demand_figures().use_by_temperature)
    factors = _mean_one(use(pack.temperature_c.to_numpy(float)))
    return factors if settings.peak_ratio is None else _stretch(factors, settings.peak_ratio)


def _stretch(factors: Floats, peak_ratio: float) -> Floats:
    if peak_ratio == 1:
        return np.ones_like(factors)
    swing = factors - 1
    if swing.max() < 1e-9:
        raise InputError(
            f"demand.peak_ratio {peak_ratio:g} cannot be met: temperature.csv never changes."
        )
    highest = 1 - swing.max() / swing.min()
    if peak_ratio > highest:
        raise InputError(
            f"demand.peak_ratio {peak_ratio:g} would make demand negative on mild days. "
            f"This pack's temperatures allow up to {np.floor(highest * 100) / 100:.2f}."
        )
    return np.asarray(np.maximum(1 + swing * (peak_ratio - 1) / swing.max(), 0))


def _mean_one(factors: pd.Series | Floats) -> Floats:
    values = np.asarray(factors, dtype=float)
    return np.asarray(values / values.mean())


def _offtakers(pack: Pack, station_names: pd.Index) -> pd.DataFrame:
    if pack.offtakers is None or pack.offtakers.empty:
        raise InputError(f"demand.offtakers is on, but pack '{pack.name}' has no offtakers.csv.")
    shared = pack.offtakers.index.intersection(station_names)
    if not shared.empty:
        raise InputError(
            f"offtakers.csv: a station has the same name as {name_some(shared)}. "
            "Rename the offtaker."
        )
    return pack.offtakers


def _add_profile(profiles: dict[str, Floats], pack: Pack, offtaker: str) -> str:
    """Name the offtaker's shape, and add it unless it is there: each shape costs solving time."""
    if pack.offtaker_profiles is not None and offtaker in pack.offtaker_profiles:
        name, factors = f"offtaker {offtaker}", _mean_one(pack.offtaker_profiles[offtaker])
    else:
        name, factors = "flat", np.ones(pack.days)
    for known, known_factors in profiles.items():
        if np.allclose(factors, known_factors, rtol=0, atol=1e-12):
            return known
    profiles[name] = factors
    return name


def _notes_on_top_up(pack: Pack, settings: Demand, stations: pd.DataFrame) -> list[str]:
    if pack.stations is None or not settings.top_up:
        return []
    placed_kg = stations["demand_kg_per_day"].drop(pack.stations.index)
    if placed_kg.empty:
        return ["demand.top_up places nothing: the given stations meet the fleet's demand."]
    return [
        f"The {len(pack.stations):,} given stations are topped up by {len(placed_kg):,} placed "
        f"ones, which hand out {placed_kg.sum():,.0f} kg a day."
    ]


def _notes_on_afir(pack: Pack, scenario: Scenario) -> list[str]:
    afir_size = demand_figures().afir_min_kg_per_day
    is_placed_for_afir = scenario.demand.afir and (pack.stations is None or scenario.demand.top_up)
    if not is_placed_for_afir or scenario.hydrogen.station.min_kg_per_day >= afir_size:
        return []
    return [
        f"Stations are spaced as AFIR asks, but hydrogen.station.min_kg_per_day lets them be "
        f"smaller than its {afir_size:g} kg a day. `cosim afir` checks them."
    ]
