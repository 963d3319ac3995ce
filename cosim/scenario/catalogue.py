"""The scenario keys that the catalogue of electrolysers fills in."""

from collections.abc import Collection, Mapping
from typing import Any

from cosim.scenario.keys import flatten
from cosim.scenario.price_years import converted, with_conversion_told
from cosim.scenario.settings import Scenario
from cosim.technologies.electrolyser import (
    Electrolyser,
    ElectrolyserData,
    catalogue_entries,
    catalogue_years,
    electrolyser_data,
)

SECTION = "hydrogen.electrolyser."
INVEST, LARGE_INVEST = SECTION + "invest_eur_per_kw", SECTION + "large_invest_eur_per_kw"
_SAME_NAME = [key for key in ElectrolyserData.__annotations__ if key in Electrolyser.model_fields]
FILLED_KEYS = (INVEST, LARGE_INVEST, *(SECTION + name for name in _SAME_NAME))
_BEYOND_THE_YEARS = "The catalogue of electrolysers covers"

Values = dict[str, float | None]


def named_entry(scenario: Scenario) -> ElectrolyserData | None:
    named = scenario.hydrogen.electrolyser
    return named.technology and electrolyser_data(named.technology, named.year, named.catalogue)


def own_values(scenario: Scenario) -> Values:
    electrolyser = scenario.hydrogen.electrolyser
    return {key: getattr(electrolyser, key.removeprefix(SECTION)) for key in FILLED_KEYS}


def filled_in(scenario: Scenario, root: Mapping[str, Any]) -> Scenario:
    """What the user has not set comes from the named entry, or without one from `root`."""
    entry, hydrogen = named_entry(scenario), scenario.hydrogen
    year, stated_years = scenario.finance.price_year, _price_years(entry, root)
    values = _left_to(entry, root, scenario.user_keys, year)
    sources = {
        key: with_conversion_told(
            entry.source if entry else root["sources"][key], stated_years.get(key), year
        )
        for key in values
    }
    years = {key: year or own for key, own in stated_years.items() if key in values}
    if INVEST in scenario.user_keys and LARGE_INVEST in values:
        sources[LARGE_INVEST] = scenario.sources.get(INVEST, "")
    electrolyser = hydrogen.electrolyser.model_copy(
        update={key.removeprefix(SECTION): value for key, value in values.items()}
    )
    hydrogen = hydrogen.model_copy(update={"electrolyser": electrolyser})
    sources, notes = scenario.sources | sources, _notes_with_year(scenario)
    labels = {"sources": sources, "price_years": scenario.price_years | years, "notes": notes}
    return scenario.model_copy(update={"hydrogen": hydrogen, **labels})


def edited_keys(scenario: Scenario, root: Mapping[str, Any]) -> list[str]:
    """The values that were changed after `filled_in`, as in a stored file.

    If they are still all of one entry, at most the entry's name was changed.
    """
    own, year = own_values(scenario), scenario.finance.price_year
    for entry in (named_entry(scenario), None, *catalogue_entries()):
        if _left_to(entry, root, scenario.user_keys, year).items() <= own.items():
            return []
    edited: list[str] = []
    for key in FILLED_KEYS:
        due = _left_to(named_entry(scenario), root, [*scenario.user_keys, *edited], year)
        edited += [key] * (key in due and own[key] != due[key])
    return edited


def _notes_with_year(scenario: Scenario) -> tuple[str, ...]:
    """A scenario that is loaded again may have another year, so an earlier note on it goes."""
    notes = tuple(note for note in scenario.notes if not note.startswith(_BEYOND_THE_YEARS))
    named, years = scenario.hydrogen.electrolyser, catalogue_years()
    if named.technology is None or named.year in years:
        return notes
    nearest = years[0] if named.year < years[0] else years[-1]
    return (
        *notes,
        f"{_BEYOND_THE_YEARS} {years[0]} to {years[-1]}, so {SECTION}year {named.year} takes the "
        f"figures of {nearest}.",
    )


def _values_of(entry: ElectrolyserData) -> Values:
    small, large = entry.invest_small_eur_per_kw, entry.invest_large_eur_per_kw
    values = {SECTION + name: getattr(entry, name) for name in _SAME_NAME}
    return {INVEST: small, LARGE_INVEST: None if large == small else large, **values}


def _price_years(entry: ElectrolyserData | None, root: Mapping[str, Any]) -> dict[str, int]:
    if entry is None:
        return {key: year for key, year in root["price_years"].items() if key in FILLED_KEYS}
    years = dict.fromkeys((INVEST, LARGE_INVEST), entry.invest_price_year)
    return years | {SECTION + "stack_eur_per_kw": entry.stack_price_year}


def _left_to(
    entry: ElectrolyserData | None,
    root: Mapping[str, Any],
    user_keys: Collection[str],
    price_year: int | None,
) -> Values:
    offered = _values_of(entry) if entry else dict(flatten(root["hydrogen"], "hydrogen."))
    if INVEST in user_keys:
        offered[LARGE_INVEST] = None
    years = _price_years(entry, root)
    return {
        key: None
        if (value := offered[key]) is None
        else converted(float(value), years.get(key), price_year)
        for key in FILLED_KEYS
        if key not in user_keys
    }
