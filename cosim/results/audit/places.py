"""Plants that exist, are forced or are forbidden."""

import pandas as pd

from cosim.data.parsing.tables import name_key
from cosim.results.audit.findings import SLACK_MW, Findings
from cosim.results.audit.plan import WrittenPlan, own_rules

_CHECK = "existing, forced and forbidden"


def check_rules_of_places(plan: WrittenPlan, findings: Findings) -> None:
    plants, rules, places = plan.plants, plan.rules, own_rules(plan.result).reset_index()
    # With periods a plant may outlast its demand, or be built before it.
    is_needless = plan.is_idle & (plan.year.get("period") is None)
    findings.holds("served once", rules["must_stand"] | ~is_needless, "a plant serves nobody")
    findings.holds(_CHECK, rules["build"] != "no", "a plant stands where it is forbidden")
    if "place" not in plants:  # in a result from before places had rules
        findings.holds(_CHECK, places.empty, "plants.csv does not give the plants' places")
        return
    findings.equal(_CHECK, "existing_mw", plants.get("existing_mw", 0), rules["existing_mw"], 0)
    idle_mw = plants.loc[is_needless, "capacity_mw"]
    findings.equal(
        _CHECK, "an idle plant's MW", idle_mw, rules["least_mw"][idle_mw.index], SLACK_MW
    )

    hosts = plan.deliveries.index.to_series().groupby(plan.deliveries["plant"]).first()
    due = (
        hosts.reindex(plants.index)
        .fillna(plants["place"])
        .where(plants["role"] != "central", plants.index)
    )
    findings.holds("places", plants["place"] == due, "a plant names another place than its own")
    needed = places[(places["existing_mw"] > 0) | (places["build"] == "yes")]
    standing = set(zip(plants["role"], plants["place"], strict=True))
    stands = [place in standing for place in zip(needed["role"], needed["name"], strict=True)]
    findings.holds(_CHECK, pd.Series(stands, needed["name"], bool), "a plant is missing")

    for key, choice in (("build", "yes"), ("forbid", "no")):
        names = places.loc[places["build"] == choice, "name"]
        listed = {name_key(name + ending) for name in names for ending in ("", " (on site)")}
        is_listed = {name: name_key(name) in listed for name in getattr(plan.settings, key)}
        findings.holds(
            _CHECK, pd.Series(is_listed, dtype=bool), f"places.csv lacks a hydrogen.{key}"
        )
