"""Who needs hydrogen, where and when: profiles, station placement and roads."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    """The released module `demand` is now `consumers`."""
    if name in ("HydrogenDemand", "build_demand", "build_stations", "station_factors"):
        return getattr(import_module(f"{__name__}.consumers"), name)
    raise AttributeError(name)
