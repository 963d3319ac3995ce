"""The settings that bear on a result, each with its meaning and its source."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from pydantic import BaseModel

from cosim.hydrogen.processes import catalogue_entry
from cosim.scenario.settings import CARRIERS, Scenario

_LABELS = ("format_version", "name", "description", "network", "sources")
_FROM_CATALOGUE = ("invest_eur_per_kw", "kwh_per_kg", "life_years", "om_share")
_PLACING = ("trucks", "cars", "station_kg_per_day", "truck_station_spacing_km", "afir")


def setting_text(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, float):
        return f"{value:,.12g}"
    if isinstance(value, tuple | list):
        return ", ".join(map(str, value))
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {item}" for key, item in value.items()) or "none"
    return "none" if value is None else str(value)


def settings_of(section: BaseModel, prefix: str = "") -> Iterator[tuple[str, Any, str]]:
    """Each setting's dotted key, value and meaning."""
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, BaseModel):
            yield from settings_of(value, f"{prefix}{name}.")
        elif prefix or name not in _LABELS:
            yield prefix + name, value, (field.description or "").replace("`", "")


def assumption_table(scenario: Scenario, summary: Mapping[str, Any]) -> pd.DataFrame:
    """Options that are off are left out, with all of their settings."""
    unused = tuple(f"{key}." for key in _unused(scenario, summary))
    entry = catalogue_entry(scenario.hydrogen.electrolyser)
    rows = []
    for key, value, meaning in settings_of(scenario):
        if f"{key}.".startswith(unused) or value is None or value is False or value == {}:
            continue
        rows.append((key, setting_text(value), meaning, scenario.sources.get(key, "")))
        if key == "hydrogen.electrolyser.catalogue" and entry is not None:
            rows += [
                (f"catalogue: {name}", setting_text(figure), "", entry.source)
                for name, figure in vars(entry).items()
                if name != "source"
            ]
    return pd.DataFrame(rows, columns=["Setting", "Value", "Meaning", "Source"])


def _unused(scenario: Scenario, summary: Mapping[str, Any]) -> Iterator[str]:
    if summary["kind"] == "market":
        yield from ("finance", "demand", "hydrogen", "coupling", "solver.gap")
        return
    hydrogen, demand = scenario.hydrogen, scenario.demand
    if summary["kind"] == "chain":
        yield "coupling"
        if hydrogen.renewable.rule == "none":
            yield "market"
    if any(name.startswith("stations.") for name in summary["input_hashes"]):
        yield from (f"demand.{key}" for key in (*_PLACING, "afir_max_gap_km"))
    if not demand.afir:
        yield "demand.afir_max_gap_km"
    if not demand.offtakers:
        yield "hydrogen.industrial"
    yield from (f"hydrogen.{key}" for key in _unused_in_chain(scenario))


def _unused_in_chain(scenario: Scenario) -> Iterator[str]:
    hydrogen = scenario.hydrogen
    carriers: set[str] = set() if hydrogen.design == "centralised" else {"gh2"}
    if hydrogen.design != "decentralised":
        carriers.update(CARRIERS if hydrogen.carrier == "best" else [hydrogen.carrier])
    yield from (f"carriers.{carrier}" for carrier in CARRIERS if carrier not in carriers)
    if hydrogen.design == "centralised":
        yield "onsite"
    if hydrogen.design == "decentralised":
        yield from ("carrier", "central", "trucks", "pipeline", "compression.central_bar")
        yield from (f"carriers.gh2.{key}" for key in ("trailer", "payload_kg", "loading_h"))
    if carriers == {"gh2"}:
        yield "conversion_scale"
    if hydrogen.electrolyser.technology is None:
        yield from ("electrolyser.year", "electrolyser.catalogue")
    else:
        yield from (f"electrolyser.{key}" for key in _FROM_CATALOGUE)
    for option in ("compression", "storage", "pipeline"):
        if not getattr(hydrogen, option).enabled:
            yield option
    if not hydrogen.storage.enabled:
        yield from (f"carriers.{carrier}.tank" for carrier in CARRIERS)
    if not hydrogen.storage.cavern.enabled:
        yield "storage.cavern"
    if hydrogen.renewable.rule == "none":
        yield "renewable"
