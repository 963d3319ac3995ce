"""The places' own rules, with those that the scenario forces and forbids."""

from dataclasses import dataclass

import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.data.packs.plant_rules import (
    RULE_NAMES,
    contradictions,
    has_rule,
    must_stand,
    with_rules,
)
from cosim.data.parsing.tables import Names
from cosim.errors import InputError, name_some
from cosim.scenario.settings import Hydrogen, Scenario

ON_SITE = " (on site)"
"""After a consumer's name, this means its own plant and not a site of the same name."""
ROLES = {"station": "onsite", "offtaker": "industrial"}
"""Of a consumer's own plant, by its kind."""


@dataclass(frozen=True, eq=False)
class Places:
    """Both tables have every rule's column, and the `role` of a plant there."""

    sites: pd.DataFrame
    consumers: pd.DataFrame
    notes: list[str]

    def with_own_rules(self) -> pd.DataFrame:
        """A row for each place that has any."""
        tables = [table[["role", *RULE_NAMES]] for table in (self.sites, self.consumers)]
        every = pd.concat(tables).rename_axis("name").reset_index()
        return every[has_rule(every)].reset_index(drop=True)


def is_offered(places: pd.DataFrame, hydrogen: Hydrogen) -> pd.Series:
    """Whether a plant may be built. One that exists or is forced is there in any design."""
    left_out = {"centralised": "onsite", "decentralised": "central"}.get(hydrogen.design)
    return ((places["role"] != left_out) & (places["build"] != "no")) | must_stand(places)


def resolve_places(pack: Pack, scenario: Scenario, consumers: pd.DataFrame) -> Places:
    """Raises with every name that is unknown, and every rule that contradicts another."""
    hydrogen = scenario.hydrogen
    sites = with_rules(pack.sites).assign(role="central")
    consumers = with_rules(consumers).assign(role=consumers["kind"].map(ROLES))
    # Of a site and a consumer with one name, the plain name is the site's, as in plants.csv.
    tables = {f"{name}{ON_SITE}": (consumers, name) for name in consumers.index}
    tables |= {name: (table, name) for table in (consumers, sites) for name in table.index}
    names, problems, notes = Names(tables), [], []
    for key, choice, opposite in (("build", "yes", "no"), ("forbid", "no", "yes")):
        for text in getattr(hydrogen, key):
            if (found := names.find(text)) is None:
                problems.append(f"--{key} (hydrogen.{key}): {_why_unknown(text, pack, tables)}")
                continue
            table, name = tables[found]
            if table.at[name, "build"] == opposite:
                problems.append(f"A plant at '{found}' is both forced and forbidden.")
            table.loc[name, "build"] = choice
            if table is sites and name in consumers.index and hydrogen.design != "centralised":
                notes.append(f"--{key} '{name}' means the site. '{name}{ON_SITE}' is the other.")
    problems += contradictions(sites, "Sites") + contradictions(consumers, "Stations and offtakers")
    if problems:
        raise InputError(problems)
    for table in (sites, consumers):
        notes += _notes_on_rules(table, hydrogen)
    if pack.offtakers is not None and not scenario.demand.offtakers:
        offtakers = with_rules(pack.offtakers)
        if len(left_out := offtakers.index[must_stand(offtakers)]):
            notes.append(
                f"The plant at {name_some(left_out)} is left out: demand.offtakers is off."
            )
    return Places(sites, consumers, notes)


def _why_unknown(text: str, pack: Pack, tables: dict[str, tuple[pd.DataFrame, str]]) -> str:
    for consumers in (pack.stations, pack.offtakers):
        if consumers is not None and Names(consumers.index).find(text.removesuffix(ON_SITE)):
            return f"{text!r} is not in this run: it has no demand, or demand.offtakers is off."
    return Names(name for name in tables if not name.endswith(ON_SITE)).explain(text)


def _notes_on_rules(places: pd.DataFrame, hydrogen: Hydrogen) -> list[str]:
    undecided = places.assign(build=places["build"].replace("no", ""))
    is_unused = has_rule(places) & ~is_offered(undecided, hydrogen)
    is_below = (places["existing_mw"] > 0) & (places["existing_mw"] < places["min_mw"])
    remarks = {
        f"The rules for a plant at {{}} have no effect in a {hydrogen.design} design.": is_unused,
        "min_mw has no effect at {}: a plant that exists may stay as it is.": is_below,
    }
    return [
        remark.format(name_some(places.index[applies]))
        for remark, applies in remarks.items()
        if applies.any()
    ]
