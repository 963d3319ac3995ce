"""The settings that bear on a result, each with its meaning and its source."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd
from pydantic import BaseModel

from cosim.scenario.keys import flatten
from cosim.scenario.settings import LABELS, Period, Scenario
from cosim.scenario.usage import Places, unused_settings, why_unused


def setting_text(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, float):
        return f"{value:,.12g}"
    if isinstance(value, Period):
        own = {
            **dict(flatten(value.set)),
            **value.model_dump(exclude={"year", "set"}, exclude_defaults=True),
        }
        return f"{value.year} ({setting_text(own)})"
    if isinstance(value, tuple | list):
        return ", ".join(map(setting_text, value)) or "none"
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {item}" for key, item in value.items()) or "none"
    return "none" if value is None else str(value)


def settings_of(section: BaseModel, prefix: str = "") -> Iterator[tuple[str, Any, str]]:
    """Each setting's dotted key, value and meaning."""
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, BaseModel):
            yield from settings_of(value, f"{prefix}{name}.")
        elif prefix or name not in {*LABELS, "format_version"}:
            yield prefix + name, value, " ".join((field.description or "").replace("`", "").split())


def assumption_table(
    scenario: Scenario, summary: Mapping[str, Any], roles: Iterable[str] = ()
) -> pd.DataFrame:
    """Options that are off are left out, with all of their settings. `roles` are the plants'."""
    has_stations = any(name.startswith("stations.") for name in summary["input_hashes"])
    places = Places(are_stations_given=has_stations, standing_roles=tuple(roles))
    unused = unused_settings(scenario, summary["kind"], places)
    rows = [
        (key, setting_text(value), meaning, scenario.sources.get(key, ""))
        for key, value, meaning in settings_of(scenario)
        if not (
            why_unused(key, unused)
            or value is False
            or (key == "weather_years" and not value)
            or value in (None, {}, (), "none")
        )
    ]
    return pd.DataFrame(rows, columns=["Setting", "Value", "Meaning", "Source"])
