"""A scenario's periods: the settings, the length and the weight of each."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from cosim.errors import InputError, name_some
from cosim.scenario.keys import flatten
from cosim.scenario.layers import source_of
from cosim.scenario.loading import load_scenario
from cosim.scenario.settings import LABELS, Period, Scenario

_ONE_FOR_ALL = (
    *LABELS,
    "format_version",
    "weather_years",
    "periods",
    "finance",
    "coupling",
    "solver",
    "hydrogen.design",
    "hydrogen.carrier",
    "hydrogen.storage.enabled",
    "hydrogen.storage.cavern.enabled",
    "hydrogen.storage.cavern.min_t",
    "hydrogen.storage.cavern.max_t",
    "hydrogen.trucks.fleet",
    "hydrogen.compression.enabled",
    "demand.offtakers",
)
_COST_YEAR = "hydrogen.electrolyser.year"
_MOST_YEARS = 100


@dataclass(frozen=True)
class PeriodSettings:
    year: int | None
    """None for a scenario without periods, which is one period of one year."""
    years: int
    weight: float
    """Its years, each discounted to the first year of all."""
    scenario: Scenario
    """With no periods of its own."""
    has_own_weather: bool = False


def period_settings(scenario: Scenario) -> list[PeriodSettings]:
    """weight = Σ (1 + WACC)^−(year − first year),   over the period's years"""
    if not scenario.periods:
        return [PeriodSettings(None, 1, 1.0, scenario)]
    if problems := list(_faults(scenario.periods)):
        raise InputError(problems)
    first, last = scenario.periods[0].year, scenario.periods[-1]
    ends = [*(period.year for period in scenario.periods[1:]), last.year + (last.years or 0)]
    return [
        PeriodSettings(
            period.year,
            end - period.year,
            sum((1 + scenario.finance.wacc) ** (first - year) for year in range(period.year, end)),
            _in_period(scenario, period),
            bool(period.weather),
        )
        for period, end in zip(scenario.periods, ends, strict=True)
    ]


def notes_on_periods(scenario: Scenario) -> list[str]:
    sets = [set(dict(flatten(period.set))) for period in scenario.periods]
    overridden = [key for key in scenario.user_keys if sets and all(key in keys for keys in sets)]
    return [f"{key} has no effect: every period sets it." for key in overridden]


def _faults(periods: tuple[Period, ...]) -> Iterator[str]:
    for period, following in pairwise(periods):
        if following.year <= period.year:
            yield f"periods: {following.year} comes after {period.year}. List each once, in order."
        elif period.years not in (None, following.year - period.year):
            yield f"periods: {period.year} lasts until {following.year}. Only the last has `years`."
    if periods[-1].years is None:
        yield f"periods: say how many `years` the last one, {periods[-1].year}, lasts."
    elif periods[-1].year + periods[-1].years - periods[0].year > _MOST_YEARS:
        yield f"periods: together they last over {_MOST_YEARS} years."
    for period in periods:
        keys = (key for key, _ in flatten(period.set))
        if fixed := [
            key for key in keys if f"{key}.".startswith(tuple(f"{one}." for one in _ONE_FOR_ALL))
        ]:
            yield (
                f"periods, {period.year}: {name_some(fixed)} must be the same in all periods, so "
                "set it in the scenario. A period's own `network` and `weather` go beside `set`."
            )


def _in_period(scenario: Scenario, period: Period) -> Scenario:
    """The catalogue's electrolyser is that of the period's year, unless the user has chosen one."""
    changes = dict(flatten(period.set))
    credit = source_of("periods", scenario.sources)
    sources = dict.fromkeys(changes, credit) if credit else {}
    user_keys = [key for key in scenario.user_keys if key not in ("periods", "weather_years")]
    user_keys += changes
    if _COST_YEAR not in user_keys:
        changes[_COST_YEAR], sources[_COST_YEAR] = period.year, "The period's first year."
    packs: dict[str, object] = {"network": period.network or scenario.network, "periods": []}
    if period.weather:
        packs |= {"weather": list(period.weather), "weather_years": 0}
    try:
        found = load_scenario(scenario, {**changes, **packs, "sources": sources})
    except InputError as error:
        problems = (problem.partition(": ")[2] for problem in error.problems)
        raise InputError(f"periods, {period.year}: {problem}" for problem in problems) from None
    return found.model_copy(update={"user_keys": tuple(dict.fromkeys(user_keys))})
