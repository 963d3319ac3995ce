"""The keys of `summary.json`."""

import platform
from importlib import metadata
from typing import Any, Literal, NotRequired, TypeAlias, TypedDict, cast

import pandas as pd

from cosim import __version__
from cosim.data.packs.pack import Pack
from cosim.scenario.settings import Scenario

FORMAT_VERSION = 2
_PACKAGES = ("pypsa", "linopy", "highspy", "numpy", "pandas", "scipy")
Kind: TypeAlias = Literal["run", "market", "chain", "year"]
"""A `year` is one weather year of one period, within a run of several."""
OrNone: TypeAlias = Any
"""None where a key does not apply to the `kind` of run. Unlike with None, no check is forced."""


class ConsumerCosts(TypedDict):
    """Of all stations, or of all industry."""

    hydrogen_kg: float
    cost_eur_per_kg: dict[str, float]
    """Their LCOH as `total`, and its parts."""
    variable_eur_per_kg: float
    """The part of the total that follows the kg sold."""
    cost_range_eur_per_kg: NotRequired[dict[str, float]]
    """The same plan at `low`, `central` and `high` costs; for stations, also at central ones and a
    `third_of_sales`."""


class YearFacts(TypedDict):
    """What ties one year of a run to the others. Amounts are by plant."""

    name: str
    weather: str
    period: int | None
    is_first_period: bool
    weight: float
    peak_factors: dict[str, float]
    """By profile: the highest daily factor of any weather year, for which it is sized."""
    carried_eur: dict[str, dict[str, float]]
    """By part: what it pays beyond this period's prices, for what it built in earlier ones."""
    rents_eur: dict[str, dict[str, float]]
    """By size: what one more MW or kg would save in this year."""


class Summary(TypedDict):
    """A plain dictionary. Money is in EUR over the modelled days."""

    format_version: int
    kind: Kind
    scenario: str
    pack: str
    pack_description: str
    synthetic: str
    price_year: int | OrNone
    """The year whose money all figures are in; None if each cost was taken as it is stated."""
    timezone: str
    days: int
    status: str | OrNone
    method: str | OrNone
    design: str | OrNone
    carrier: str | OrNone
    rounds: int
    hydrogen_kg: float | OrNone
    """Delivered."""
    electrolyser_mw: float | OrNone
    plants: int | OrNone
    stations: int | OrNone
    chain_cost_eur: float | OrNone
    """With power at the final prices."""
    added_system_cost_eur: float | OrNone
    """What is minimised."""
    market_cost_eur: float | OrNone
    """Of the baseline, the market without hydrogen."""
    lower_bound_eur: float | OrNone
    gap: float
    """A share of the cost."""
    price_change_eur_per_mwh: float | OrNone
    plant_gain_share: float | OrNone
    cost_eur_per_kg: dict[str, float] | OrNone
    """The LCOH as `total`, and its parts. It is the mean of stations and industry."""
    by_consumer: dict[str, ConsumerCosts] | OrNone
    """`stations` and `industry` apart, as far as the run has them."""
    investment_eur: dict[str, float] | OrNone
    """Up front and without what exists: `total`, and its parts."""
    mean_price_eur_per_mwh: dict[str, dict[str, float]]
    """`before` and `after` hydrogen; also `fixed_neighbours`, if the neighbours respond."""
    lost_load_mwh: dict[str, float] | OrNone
    who_pays: dict[str, dict[str, float | OrNone]] | OrNone
    """The change in each account."""
    trade_co2_t: float | OrNone
    """Abroad, estimated from the change in trade. It is no part of `who_pays`."""
    renewable_rules: dict[str, dict[str, float | None]] | OrNone
    """By zone, where RFNBO is enforced."""
    notes: list[str]
    versions: dict[str, str]
    solver: str
    input_hashes: dict[str, str]
    year: NotRequired[YearFacts]
    """For the kind `year`."""
    years: NotRequired[list[str]]
    """For a run of several years: their folders under `years`. Its amounts are weighted sums."""
    periods: NotRequired[list[dict[str, Any]]]
    """For such a run: each period's figures, as means over its weather years."""
    first_year_alone: NotRequired[dict[str, Any]]
    myopic: NotRequired[dict[str, Any]]
    """The plans that such a run is compared with."""
    files: NotRequired[list[str]]
    audit: NotRequired[dict[str, Any]]
    seconds: NotRequired[float]
    """A run adds these three as it finishes."""


def start_summary(
    kind: Kind, pack: Pack, scenario: Scenario, input_hashes: dict[str, str]
) -> Summary:
    versions = {"cosim": __version__, "python": platform.python_version()}
    always = (key for key in Summary.__annotations__ if key not in Summary.__optional_keys__)
    summary = dict.fromkeys(always) | {
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "scenario": scenario.name,
        "pack": pack.name,
        "pack_description": pack.description,
        "synthetic": pack.synthetic,
        "price_year": scenario.finance.price_year,
        "timezone": pack.timezone,
        "days": pack.days,
        "notes": list(pack.notes),
        "versions": versions | {package: metadata.version(package) for package in _PACKAGES},
        "solver": scenario.solver.name,
        "input_hashes": input_hashes,
    }
    return cast(Summary, summary)


def by_zone(values: pd.Series) -> dict[str, Any]:
    """JSON has no NaN, so what is unknown is null."""
    return {str(zone): None if pd.isna(value) else float(value) for zone, value in values.items()}
