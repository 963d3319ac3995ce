"""The pack and the settings of each year of a run."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np

from cosim.api.inputs import Inputs, digest, resolve_inputs
from cosim.data.packs.fitting import synthetic_in_use
from cosim.data.packs.pack import Pack
from cosim.data.packs.reading import bundled_packs
from cosim.errors import InputError, name_some
from cosim.horizon import Horizon
from cosim.results.folder import folder_name
from cosim.scenario.paths import with_packs
from cosim.scenario.periods import PeriodSettings, notes_on_periods, period_settings
from cosim.scenario.saved import settings_hash
from cosim.scenario.settings import Scenario

Weather: TypeAlias = Sequence[str | Path | Pack]
_PLACES = (
    "sites",
    "stations",
    "offtakers",
    "regions",
    "towns",
    "roads",
    "ferries",
    "distances",
    "zone_shapes",
)
_DAILY_SERIES = ("demand_profile", "temperature_c", "offtaker_profiles")
_MOST_YEARS = 200


@dataclass(frozen=True, eq=False)
class YearInputs:
    name: str
    weather: str
    inputs: Inputs
    market_key: str
    """The same for years that have the same market."""


@dataclass(frozen=True, eq=False)
class HorizonInputs:
    whole: Inputs
    """The scenario as it was given, and its own pack, with the hashes and notes of all years."""
    periods: list[PeriodSettings]
    years: list[list[YearInputs]]
    """By period and weather year."""

    @property
    def horizon(self) -> Horizon:
        hours = tuple(len(year.inputs.pack.times) for year in self.years[0])
        weights = tuple(period.weight / len(hours) for period in self.periods)
        return Horizon(tuple(self.whole.pack.zones), hours, weights)

    @property
    def all_years(self) -> list[YearInputs]:
        return [year for years in self.years for year in years]

    @property
    def is_one_year(self) -> bool:
        return len(self.all_years) == 1 and self.periods[0].years == 1

    def as_one_year(self) -> Inputs:
        """With the packs and periods as they were given, so that its stored scenario repeats it."""
        own, given = self.all_years[0].inputs, self.whole.scenario
        keys = ("network", "weather", "weather_years", "periods")
        scenario = own.scenario.model_copy(update={key: getattr(given, key) for key in keys})
        hashes = self.whole.hashes | {"scenario": settings_hash(scenario.model_dump(mode="json"))}
        return Inputs(
            scenario, replace(own.pack, notes=self.whole.pack.notes), own.snapshot_of_hour, hashes
        )


def asks_for_years(scenario: Scenario) -> bool:
    return bool(scenario.weather or scenario.weather_years or scenario.periods)


def names_of(weather: Weather) -> list[str]:
    return [pack.name if isinstance(pack, Pack) else str(pack) for pack in weather]


def resolve_horizon(whole: Inputs, weather: Weather = ()) -> HorizonInputs:
    """`weather` has the packs that the scenario names, where some are in memory."""
    if whole.own_network is not None:
        raise InputError(
            "weather and periods need packs. `cosim import pypsa` makes one of a network."
        )
    scenario = _with_whole_paths(whole.scenario)
    if scenario.weather and scenario.weather_years:
        raise InputError("Give weather or weather_years, not both.")
    periods, packs = period_settings(scenario), _Packs(whole, weather)
    years = [packs.years_of(period) for period in periods]
    every = [year for own in years for year in own]
    notes = [
        *notes_on_periods(scenario),
        *packs.notes,
        *_notes_by_year({year.name: year.inputs.pack.notes for year in every}),
    ]
    synthetic = " ".join(dict.fromkeys(packs.synthetic))
    pack = replace(whole.pack, notes=tuple(dict.fromkeys(notes)), synthetic=synthetic)
    hashes = whole.hashes | {f"year {year.name}": digest(year.inputs.hashes) for year in every}
    found = HorizonInputs(
        replace(whole, scenario=scenario, pack=pack, hashes=hashes), periods, years
    )
    if not found.is_one_year and (problems := list(dict.fromkeys(_refusals(found)))):
        raise InputError(problems)
    return found


def _with_whole_paths(scenario: Scenario) -> Scenario:
    def whole(pack: str) -> str:
        return (
            str(Path(pack).resolve())
            if Path(pack).is_dir() and pack not in bundled_packs()
            else pack
        )

    values = with_packs(scenario.model_dump(mode="json"), whole)
    return Scenario.model_validate(values | {"network": scenario.network, "notes": scenario.notes})


def _notes_by_year(notes: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """A note that not every year has says which have it."""
    by_note: dict[str, list[str]] = {}
    for year, own in notes.items():
        for note in dict.fromkeys(own):
            by_note.setdefault(note, []).append(year)
    for note, years in by_note.items():
        yield note if len(years) == len(notes) else f"In {name_some(years, 3)}: {note}"


class _Packs:
    """Reads or draws each pack once."""

    def __init__(self, whole: Inputs, weather: Weather) -> None:
        self._whole, self._in_memory = whole, list(weather)
        self._read = {whole.scenario.network: whole}
        self._drawn: dict[tuple[str, int], list[Pack]] = {}
        self.notes: list[str] = []
        self.synthetic: list[str] = []

    def years_of(self, period: PeriodSettings) -> list[YearInputs]:
        scenario = period.scenario
        own = self._named(scenario.network)
        sources = [own]
        if scenario.weather_years:
            packs = self._draw(scenario.network, own.pack, scenario.weather_years)
            sources = [
                replace(own, pack=pack, hashes={"pack": digest([own.hashes, pack.name])})
                for pack in packs
            ]
        elif scenario.weather:
            is_given = self._in_memory and not period.has_own_weather
            sources = [
                self._named(pack) for pack in (self._in_memory if is_given else scenario.weather)
            ]
            if scenario.network != self._whole.scenario.network and not period.has_own_weather:
                self.notes.append(
                    f"In {period.year}, the period's network gives the places alone: its markets "
                    "are those of weather. Give the period its own weather to change them."
                )
        labels = _distinct(
            [
                source.pack.name if scenario.weather_years else Path(source.scenario.network).name
                for source in sources
            ]
        )
        if scenario.weather_years:
            self.synthetic.append(f"The {scenario.weather_years} weather years are synthetic.")
        years = []
        for source, label in zip(sources, labels, strict=True):
            parts = [str(period.year)] * (period.year is not None) + [label] * (
                len(sources) > 1 or period.year is None
            )
            inputs = self._in_year(scenario, own, source, label)
            described = own.pack if scenario.weather_years else inputs.pack
            self.synthetic += filter(None, [synthetic_in_use(described, scenario, "run")])
            of_pack = {key: value for key, value in source.hashes.items() if key != "scenario"}
            key = digest(
                [
                    of_pack,
                    scenario.market.model_dump_json(),
                    scenario.hydrogen.renewable.model_dump_json(),
                ]
            )
            years.append(YearInputs("-".join(parts), label, inputs, key))
        return years

    def _named(self, pack: str | Path | Pack) -> Inputs:
        if isinstance(pack, Pack):
            return resolve_inputs(self._whole.scenario, pack, None, {}, {})
        if str(pack) not in self._read:
            self._read[str(pack)] = resolve_inputs(self._whole.scenario, pack, None, {}, {})
        return self._read[str(pack)]

    def _draw(self, network: str, pack: Pack, count: int) -> list[Pack]:
        from cosim.data.sources.sweden.weather_years import draw_weather_years

        if count > _MOST_YEARS:
            raise InputError(f"weather_years is {count:,}, and the limit is {_MOST_YEARS}.")
        if (network, count) not in self._drawn:
            self._drawn[network, count] = draw_weather_years(pack, count)
        return self._drawn[network, count]

    def _in_year(self, scenario: Scenario, own: Inputs, source: Inputs, label: str) -> Inputs:
        """The market and the series of `source`, with the places of `own`."""
        pack, zones = source.pack, self._whole.pack.zones
        for other in (own.pack, pack):
            if strangers := sorted(set(other.zones) ^ set(zones)):
                raise InputError(
                    f"Every year needs the same zones, and {name_some(strangers)} is in only one "
                    f"of the packs '{self._whole.pack.name}' and '{other.name}'."
                )
        changes = {name: getattr(own.pack, name) for name in _PLACES}
        if others := [name for name in _PLACES[:3] if _has_others(pack, own.pack, name)]:
            self.notes.append(
                f"The {' and '.join(others)} of the weather years are not used: places come from "
                "network."
            )
        for name in _DAILY_SERIES:
            if getattr(pack, name) is None and (series := getattr(own.pack, name)) is not None:
                if len(series) != pack.days:
                    raise InputError(
                        f"The weather year '{label}' lacks {name.removesuffix('_c')}.csv, and that "
                        "of network has other days."
                    )
                changes[name] = series
                self.notes.append(
                    f"A weather year without {name.removesuffix('_c')}.csv has that of network."
                )
        synthetic = pack.synthetic
        if own.pack.synthetic and not synthetic:
            synthetic = f"The places come from '{own.pack.name}'. {own.pack.synthetic}"
        notes = tuple(dict.fromkeys([*own.pack.notes, *pack.notes]))
        pack = replace(
            pack, load_mw=pack.load_mw[zones], synthetic=synthetic, notes=notes, **changes
        )
        alone = scenario.model_copy(update={"network": label, "weather": (), "weather_years": 0})
        hashes = {
            f"network/{key}": value
            for key, value in own.hashes.items()
            if key not in ("scenario", "cosim")
        }
        hashes |= source.hashes | {"scenario": settings_hash(alone.model_dump(mode="json"))}
        return Inputs(alone, pack, np.arange(len(pack.times)), hashes).with_notes_for("run")


def _has_others(pack: Pack, own: Pack, name: str) -> bool:
    table = getattr(pack, name)
    return table is not None and len(table) > 0 and not table.equals(getattr(own, name))


def _distinct(names: list[str]) -> list[str]:
    """Each is fit for a folder, also where letter case does not count."""
    names = [folder_name(name) for name in names]
    counts = Counter(name.casefold() for name in names)
    if max(counts.values()) == 1:
        return names
    return [f"{number}-{name}" for number, name in enumerate(names, start=1)]


def _refusals(inputs: HorizonInputs) -> Iterator[str]:
    asked = "periods" if inputs.whole.scenario.periods else "weather years"
    days = [[year.inputs.pack.days for year in years] for years in inputs.years]
    for period, own_days in zip(inputs.periods, days, strict=True):
        if own_days != days[0]:
            yield (
                f"periods, {period.year}: its packs must be as many as the first period's, and "
                "have as many days each."
            )
        for fault in _never_exact(period.scenario, has_periods=len(inputs.periods) > 1):
            yield f"With {asked}, cosim cannot take {fault}."


def _never_exact(scenario: Scenario, *, has_periods: bool) -> Iterator[str]:
    """The settings that cannot be planned exactly across years, each with its reason."""
    hydrogen, method = scenario.hydrogen, scenario.coupling.method
    if method != "bids":
        yield f"coupling.method={method}: only `bids` splits the work by year"
    if scenario.market.investment:
        yield "market.investment: each year's market would build on its own"
    for role in ("central", "onsite", "industrial"):
        if getattr(hydrogen, role).min_output_mw > 0:
            yield f"hydrogen.{role}.min_output_mw: hours on and off are exact only for a few days"
    if not has_periods:
        return
    if hydrogen.pipeline.enabled:
        yield "hydrogen.pipeline.enabled: a pipeline is not carried from one period to the next"
    if hydrogen.offered_carriers() != ["gh2"]:
        yield (
            f"hydrogen.carrier={hydrogen.carrier}: a conversion unit is not carried from one "
            "period to the next"
        )
    if hydrogen.storage.enabled and hydrogen.carriers.gh2.tank.boil_off_per_day > 0:
        yield "hydrogen.carriers.gh2.tank.boil_off_per_day: an idle plant could earn by waste"
