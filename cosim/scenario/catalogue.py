"""The catalogue of electrolysers, and the scenario keys that it fills in."""

import itertools
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from cosim.bundled import bundled_folder
from cosim.errors import InputError, name_some
from cosim.scenario.keys import flatten
from cosim.scenario.settings import Scenario
from cosim.yaml_files import read_yaml

CATALOGUES = ("dea", "technology-data")
SECTION = "hydrogen.electrolyser."
INVEST, LARGE_INVEST = SECTION + "invest_eur_per_kw", SECTION + "large_invest_eur_per_kw"
_SAME_NAME = (
    "kwh_per_kg",
    "heat_kwh_per_kg",
    "stack_eur_per_kw",
    "stack_life_h",
    "life_years",
    "om_share",
)
FILLED_KEYS = (INVEST, LARGE_INVEST, *(SECTION + name for name in _SAME_NAME))

Values = dict[str, float | None]


@dataclass(frozen=True)
class ElectrolyserData:
    """One technology in one year. Power is electrical input."""

    invest_small_eur_per_kw: float
    invest_large_eur_per_kw: float
    small_mw: float
    large_mw: float
    kwh_per_kg: float
    heat_kwh_per_kg: float
    stack_life_h: float
    stack_eur_per_kw: float
    """At `small_mw`."""
    om_share: float
    """Fixed O&M per year, as a share of the investment."""
    life_years: float
    source: str

    def invest_eur_per_kw(self, capacity_mw: Any) -> Any:
        """A power law between the catalogue's two sizes, and flat outside them."""
        sizes = np.log([self.small_mw, self.large_mw])
        prices = np.log([self.invest_small_eur_per_kw, self.invest_large_eur_per_kw])
        return np.exp(np.interp(np.log(np.maximum(capacity_mw, self.small_mw)), sizes, prices))

    def settings(self) -> Values:
        """The values of `FILLED_KEYS`."""
        small, large = self.invest_small_eur_per_kw, self.invest_large_eur_per_kw
        return {
            INVEST: small,
            LARGE_INVEST: None if large == small else large,
            **{SECTION + name: getattr(self, name) for name in _SAME_NAME},
        }


@cache
def _figures() -> Mapping[str, Any]:
    return read_yaml(bundled_folder("inputs") / "technology" / "electrolysers.yaml")


def reference_sizes_mw() -> tuple[float, float]:
    """The small and the large plant for which investments are given."""
    return float(_figures()["small_mw"]), float(_figures()["large_mw"])


def electrolyser_data(technology: str, year: int, catalogue: str = "dea") -> ElectrolyserData:
    """Look up `aec`, `pem` or `soec`. The catalogue `technology-data` has a higher investment."""
    figures = _figures()
    for what, asked, known in (
        ("technology", technology, figures["technologies"]),
        ("year", year, figures["years"]),
        ("catalogue", catalogue, CATALOGUES),
    ):
        if asked not in known:
            raise InputError(f"No electrolyser {what} '{asked}'. Choose from {name_some(known)}.")
    column = figures["years"].index(year)
    values: dict[str, Any] = {
        key: float(value[column] if isinstance(value, list) else value)
        for key, value in figures["technologies"][technology].items()
    }
    values |= {key: float(figures[key]) for key in ("small_mw", "large_mw", "life_years")}
    values["source"] = figures["source"]
    heat_share = values.pop("heat_share_of_input")
    values["heat_kwh_per_kg"] = values["kwh_per_kg"] * heat_share / (1 - heat_share)
    if catalogue != "dea":
        invest = float(figures[catalogue]["invest_eur_per_kw"][column])
        values["invest_small_eur_per_kw"] = values["invest_large_eur_per_kw"] = invest
        values["source"] = figures[catalogue]["source"]
    return ElectrolyserData(**values)


def named_entry(scenario: Scenario) -> ElectrolyserData | None:
    named = scenario.hydrogen.electrolyser
    return named.technology and electrolyser_data(named.technology, named.year, named.catalogue)


def own_values(scenario: Scenario) -> Values:
    electrolyser = scenario.hydrogen.electrolyser
    return {key: getattr(electrolyser, key.removeprefix(SECTION)) for key in FILLED_KEYS}


def filled_in(scenario: Scenario, root: Mapping[str, Any]) -> Scenario:
    """What the user has not set comes from the named entry, or without one from `root`."""
    entry, hydrogen = named_entry(scenario), scenario.hydrogen
    values = _left_to(entry, root, scenario.user_keys)
    sources = {key: entry.source if entry else root["sources"][key] for key in values}
    if INVEST in scenario.user_keys and LARGE_INVEST in values:
        sources[LARGE_INVEST] = scenario.sources.get(INVEST, "")
    electrolyser = hydrogen.electrolyser.model_copy(
        update={key.removeprefix(SECTION): value for key, value in values.items()}
    )
    hydrogen = hydrogen.model_copy(update={"electrolyser": electrolyser})
    return scenario.model_copy(update={"hydrogen": hydrogen, "sources": scenario.sources | sources})


def edited_keys(scenario: Scenario, root: Mapping[str, Any]) -> list[str]:
    """The values that were changed after `filled_in`, as in a stored file.

    If they are still all of one entry, at most the entry's name was changed.
    """
    own = own_values(scenario)
    choices = itertools.product(_figures()["technologies"], _figures()["years"], CATALOGUES)
    for entry in (named_entry(scenario), None, *itertools.starmap(electrolyser_data, choices)):
        if _left_to(entry, root, scenario.user_keys).items() <= own.items():
            return []
    edited: list[str] = []
    for key in FILLED_KEYS:
        due = _left_to(named_entry(scenario), root, [*scenario.user_keys, *edited])
        edited += [key] * (key in due and own[key] != due[key])
    return edited


def _left_to(
    entry: ElectrolyserData | None, root: Mapping[str, Any], user_keys: Collection[str]
) -> Values:
    offered = entry.settings() if entry else dict(flatten(root["hydrogen"], "hydrogen."))
    if INVEST in user_keys:
        offered[LARGE_INVEST] = None
    return {
        key: None if (value := offered[key]) is None else float(value)
        for key in FILLED_KEYS
        if key not in user_keys
    }
