"""The price year of each cost in a scenario, and all of them in that of `finance.price_year`."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from cosim.errors import InputError, name_some
from cosim.scenario.keys import flatten, merge, nest
from cosim.scenario.settings import Scenario
from cosim.technologies.inflation import inflation_factor

KEY = "price_years"
# Rules and laws state these in the money of any year.
_NOMINAL = ("market.lost_load_eur_per_mwh", "hydrogen.renewable.low_price_eur_per_mwh")
_CONVERTED = re.compile(r"(?<=converted to )\d{4}(?=\.$)")
DIGITS = 6


def is_cost(key: str) -> bool:
    has_unit = "eur" in key.rpartition(".")[2].split("_")
    return has_unit and key.startswith(("hydrogen.", "market.")) and key not in _NOMINAL


def converted(amount_eur: float, from_year: int | None, to_year: int | None) -> float:
    """As it is, if either year is not known."""
    if from_year is None or to_year is None or from_year == to_year:
        return amount_eur
    return float(f"{amount_eur * inflation_factor(from_year, to_year):.{DIGITS}g}")


def with_conversion_told(source: str, from_year: int | None, to_year: int | None) -> str:
    if from_year is None or to_year is None or from_year == to_year:
        return source
    if _CONVERTED.search(source):
        return _CONVERTED.sub(str(to_year), source)
    return f"{source} Taken as EUR {from_year}, and converted to {to_year}.".strip()


def split_layer(layer: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """A file's or the overrides' other keys, and the price years that it states."""
    own = {key: value for key, value in layer.items() if key.split(".")[0] == KEY}
    stated = {key.removeprefix(f"{KEY}."): year for key, year in flatten(own) if year != {}}
    return {key: value for key, value in layer.items() if key not in own}, stated


def after_layer(
    years: Mapping[str, int], keys: Iterable[str], stated: Mapping[str, Any]
) -> dict[str, int]:
    """A cost among `keys` has the year of its nearest section in `stated`, or else none."""
    found, unused = dict(years), set(stated)
    for key in filter(is_cost, keys):
        found.pop(key, None)
        if sections := [section for section in stated if f"{key}.".startswith(f"{section}.")]:
            found[key] = stated[max(sections, key=len)]
            unused -= set(sections)
    if unused:
        raise InputError(f"{KEY}: no cost is set beside it under {name_some(sorted(unused))}.")
    return found


def in_one_price_year(scenario: Scenario) -> Scenario:
    """A cost with no price year is in that of the scenario already."""
    if (year := scenario.finance.price_year) is None:
        return scenario
    values, sources = scenario.model_dump(mode="json"), dict(scenario.sources)
    costs = {key: eur for key, eur in flatten(values) if is_cost(key)}
    for key, own_year in scenario.price_years.items():
        if costs.get(key):
            costs[key] = converted(costs[key], own_year, year)
            sources[key] = with_conversion_told(sources.get(key, ""), own_year, year)
    labels = {KEY: dict.fromkeys(costs, year), "sources": sources, "notes": scenario.notes}
    return Scenario.model_validate(merge(values, nest(costs)) | labels)
