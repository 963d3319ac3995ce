"""A scenario and a pack, each fitted to the other."""

from dataclasses import replace

import pandas as pd

from cosim.data.packs.market_columns import TABLES
from cosim.data.packs.pack import Pack
from cosim.data.packs.usage import places_of
from cosim.scenario.keys import merge, nest
from cosim.scenario.settings import Scenario
from cosim.scenario.usage import unused_settings, why_unused
from cosim.technologies.inflation import inflation_factor

_HOURLY_MONEY = ("marginal_costs", "border_prices", "fuel_prices")


def within_what_the_pack_has(scenario: Scenario, pack: Pack) -> Scenario:
    """Roads are needed only where the user has asked for them, and not by a bundled scenario."""
    has_roads = pack.roads is not None and not pack.roads.empty
    is_placing = pack.stations is None or scenario.demand.top_up
    changes: dict[str, object] = {}
    if scenario.hydrogen.trucks.distances == "roads" and not has_roads:
        changes["hydrogen.trucks.distances"] = "straight"
    if scenario.demand.afir and is_placing and (pack.roads is None or not pack.roads["core"].any()):
        changes["demand.afir"] = False
    changes = {key: value for key, value in changes.items() if key not in scenario.user_keys}
    if not changes:
        return scenario
    sources = scenario.sources | dict.fromkeys(changes, "The pack lacks the roads for it.")
    values = merge(scenario.model_dump(mode="json"), nest(changes))
    return Scenario.model_validate(values | {"sources": sources, "notes": scenario.notes})


def in_price_year(pack: Pack, year: int | None) -> Pack:
    """Every column whose unit has EUR, and the hourly costs and prices."""
    if year is None or pack.price_year in (None, year):
        return pack
    factor = inflation_factor(pack.price_year or year, year)

    def converted(table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(**table.filter(regex="(^|_)eur(_|$)") * factor)

    market = {
        name: table * factor if name in _HOURLY_MONEY else converted(table)
        for name, table in vars(pack.market).items()
        if table is not None and (name in _HOURLY_MONEY or name in TABLES)
    }
    tables = {
        name: converted(table)
        for name in ("generators", "sites", "stations", "offtakers")
        if (table := getattr(pack, name)) is not None
    }
    return replace(pack, market=replace(pack.market, **market), price_year=year, **tables)


def synthetic_in_use(pack: Pack, scenario: Scenario, kind: str) -> str:
    """The pack's words on synthetic data, less those on data that this command does not use."""
    if not pack.synthetic_parts:
        return pack.synthetic
    unused = unused_settings(scenario, kind, places_of(pack, scenario))
    demand, hydrogen = scenario.demand, scenario.hydrogen

    def counts(key: str) -> bool:
        return why_unused(key, unused) is None

    drives_on_roads = hydrogen.trucks.distances == "roads" and counts("hydrogen.trucks.distances")
    is_used = {
        "series": kind != "chain" or hydrogen.renewable.rule != "none",
        "temperature": demand.seasonal and counts("demand.seasonal"),
        "sites": counts("hydrogen.central"),
        "caverns": hydrogen.storage.cavern.enabled and counts("hydrogen.storage.cavern"),
        "roads": drives_on_roads or counts("demand.trucks"),
        "offtakers": demand.offtakers and counts("demand.offtakers"),
    }
    text = pack.synthetic
    for part, sentence in pack.synthetic_parts.items():
        text = text if is_used[part] else text.replace(sentence, "")
    return " ".join(text.split())
