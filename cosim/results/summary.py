"""The keys of `summary.json` that every kind of run has."""

import platform
from importlib import metadata
from typing import Any

import pandas as pd

from cosim import __version__
from cosim.data.packs.pack import Pack
from cosim.results.stored import FORMAT_VERSION
from cosim.scenario.settings import Scenario

_PACKAGES = ("pypsa", "linopy", "highspy", "numpy", "pandas", "scipy")
_FILLED_WHERE_THEY_APPLY = (
    "status",
    "method",
    "design",
    "carrier",
    "rounds",
    "hydrogen_kg",
    "electrolyser_mw",
    "plants",
    "stations",
    "chain_cost_eur",
    "added_system_cost_eur",
    "market_cost_eur",
    "lower_bound_eur",
    "gap",
    "price_change_eur_per_mwh",
    "plant_gain_share",
    "cost_eur_per_kg",
    "mean_price_eur_per_mwh",
    "lost_load_mwh",
    "who_pays",
    "renewable_rules",
)


def start_summary(
    kind: str, pack: Pack, scenario: Scenario, input_hashes: dict[str, str]
) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "scenario": scenario.name,
        "pack": pack.name,
        "pack_description": pack.description,
        "synthetic": pack.synthetic,
        "timezone": pack.timezone,
        "days": pack.days,
        **dict.fromkeys(_FILLED_WHERE_THEY_APPLY),
        "notes": list(pack.notes),
        "versions": {
            "cosim": __version__,
            "python": platform.python_version(),
            **{package: metadata.version(package) for package in _PACKAGES},
        },
        "solver": scenario.solver.name,
        "input_hashes": input_hashes,
    }


def by_zone(values: pd.Series) -> dict[str, float | None]:
    """JSON has no NaN, so what is unknown is null."""
    return {str(zone): None if pd.isna(value) else float(value) for zone, value in values.items()}
