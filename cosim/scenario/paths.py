"""The packs that a scenario names: `network` and `weather`, at its top and in its periods."""

from collections.abc import Callable, Mapping
from typing import Any


def with_packs(values: Mapping[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    """These values with each pack's name or path changed. They need not have been checked yet."""
    changed = dict(values)
    if isinstance(network := values.get("network"), str):
        changed["network"] = change(network)
    if isinstance(weather := values.get("weather"), list | tuple):
        changed["weather"] = [change(str(pack)) for pack in weather]
    if isinstance(periods := values.get("periods"), list | tuple):
        changed["periods"] = [
            with_packs(period, change) if isinstance(period, Mapping) else period
            for period in periods
        ]
    return changed
