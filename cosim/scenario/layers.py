"""Settings as layers: a bundled file, a user's file, then overrides. Each figure keeps its source.

Scenarios and the studies' settings are both loaded this way.
"""

from collections.abc import Collection, Mapping
from typing import Any

from cosim.errors import InputError
from cosim.scenario.keys import flatten, merge, nest

BY_THE_USER = "Set by the user."


def overlay(
    base: Mapping[str, Any], layer: Mapping[str, Any], credit: str, unsourced: Collection[str] = ()
) -> dict[str, Any]:
    """Lay `layer` over `base`, so that no source outlives its figure.

    A value gets the source that the layer's `sources` give it, or else `credit` if it has changed.
    Sections in `unsourced` hold no figures.
    """
    layer = dict(layer)
    stated = layer.pop("sources", None) or {}
    if not isinstance(stated, Mapping):
        raise InputError(f"sources must map keys to texts, but got {stated!r}.")
    stated, layer = dict(flatten(stated)), nest(layer)
    sources, before = dict(base.get("sources", {})), dict(flatten(base))
    for key, value in flatten(layer):
        source = source_of(key, stated) or credit * (key not in before or before[key] != value)
        if source and key.split(".")[0] not in unsourced:
            sources[key] = source
    return {**merge(base, layer), "sources": sources}


def source_of(key: str, sources: Mapping[str, str]) -> str:
    """That of the key, or else of the nearest section above it; empty if there is none."""
    parts = key.split(".")
    sections = (".".join(parts[:end]) for end in range(len(parts), 0, -1))
    return next((sources[section] for section in sections if section in sources), "")
