"""Whether the tables are complete, and refer to each other's names."""

from typing import Any

import numpy as np
import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.results.audit.findings import Findings
from cosim.results.stored import TABLES, StoredResult

# By table: the columns of text or flags, and those of finite numbers that are not negative.
_COLUMNS = {
    "stations": ("name kind zone profile lat lon", "demand_kg_per_day"),
    "deliveries": (
        "station plant mode carrier levelled",
        "distance_km demand_kg_per_day shipped_kg_per_day trucks tank_kg",
    ),
    "plants": (
        "name zone role carrier lat lon grid_limit_mw cavern_allowed mean_price_eur_per_mwh",
        "capacity_mw connection_mw stations trucks hydrogen_kg drawn_mwh full_load_hours tank_kg "
        "cavern_kg conversion_kg_per_day contracted_wind_mw contracted_solar_mw "
        "tariff_eur_per_kw_year tariff_eur_per_mwh",
    ),
}
_IF_WRITTEN = {
    "investments": (
        "name at consumers part asset",
        "investment_eur existing_eur life_years om_eur_per_year",
    ),
    "places": ("name role build min_mw max_mw", "existing_mw fixed_eur_per_year"),
    "distances": ("station site", "km"),
}
_OTHER_COLUMNS = {
    "rounds": ("round", "best_cost_eur", "lower_bound_eur", "gap", "price_change_eur_per_mwh"),
    "who_pays": ("before_electrolyser_bill_eur", "before_co2_t", "before_lost_load_mwh"),
}
_SIGNED = ("lat", "lon", "grid_limit_mw", "mean_price_eur_per_mwh", "min_mw", "max_mw")
_FLAGS = ("levelled", "cavern_allowed")


def check_shape(result: StoredResult, findings: Findings) -> None:
    kind, hydrogen = result.summary.get("kind"), result.scenario.hydrogen
    findings.holds(
        "tables", kind in ("run", "chain", "market", "year"), f"the run's kind is {kind!r}"
    )
    needed = ["prices", *["prices_before", "rounds"] * (kind == "run")]
    needed += ["prices_before"] * (kind == "year")
    findings.holds(
        "tables", (kind == "year") == ("year" in result.summary), "`year` is missing or stray"
    )
    needed += ["who_pays"] * (kind != "chain")
    needed += [name for name in _IF_WRITTEN if getattr(result, name) is not None]
    if kind != "market":
        needed += [*_COLUMNS, "schedule", "electrolyser_load", "demand_profiles"]
        needed += ["storage"] * hydrogen.storage.enabled
        needed += ["contracts"] * (hydrogen.renewable.rule != "none")
    tables = {name: getattr(result, name) for name in needed}
    for name, table in tables.items():
        findings.holds("tables", table is not None, f"{TABLES[name][0]} is missing")
    findings.holds("tables", kind == "chain" or result.network is not None, "network.nc is missing")
    findings.raise_failures()

    hours = result.prices.index
    is_whole = len(hours) == HOURS_PER_DAY * stated(result.summary, "days")
    is_whole &= bool((hours[1:] - hours[:-1] == pd.Timedelta(hours=1)).all())
    findings.holds("tables", is_whole, "prices.csv does not hold each hour of the run's days")
    for name, table in tables.items():
        file = TABLES[name][0]
        if name in _COLUMNS | _IF_WRITTEN:
            others, amounts = (_COLUMNS | _IF_WRITTEN)[name]
            _check_columns(file, table, others.split(), amounts.split(), findings)
            continue
        if name in _OTHER_COLUMNS:
            has_column = pd.Series({column: column in table for column in _OTHER_COLUMNS[name]})
            findings.holds("tables", has_column, f"{file} lacks a column")
            is_numeric = len(table) > 0 and all(dtype.kind in "fiu" for dtype in table.dtypes)
            findings.holds("tables", is_numeric, f"{file} has no rows, or a stray value")
            continue
        step = HOURS_PER_DAY if name in ("demand_profiles", "storage") else 1
        findings.holds("tables", table.index.equals(hours[::step]), f"{file} has other times")
        findings.holds("tables", np.isfinite(_numbers(table)), f"{file} lacks a number")
        if name in ("prices_before", "electrolyser_load"):
            is_alike = table.columns.equals(result.prices.columns)
            findings.holds("tables", is_alike, f"{file} has other zones than prices.csv")
    findings.raise_failures()
    if kind != "market":
        _check_names(tables, list(hydrogen.carriers.by_name()), findings)


def stated(summary: Any, *keys: str) -> float:
    """A number of the summary; NaN, which fails every check, if it is not there."""
    for key in keys:
        summary = summary.get(key) if isinstance(summary, dict) else None
    return float(summary) if isinstance(summary, int | float) else np.nan


def _numbers(table: pd.DataFrame) -> pd.DataFrame:
    is_numeric = all(dtype.kind in "fiu" for dtype in table.dtypes)
    return table if is_numeric else table.apply(pd.to_numeric, errors="coerce").astype(float)


def _check_columns(
    file: str, table: pd.DataFrame, others: list[str], amounts: list[str], findings: Findings
) -> None:
    has_column = pd.Series({column: column in table for column in [*others, *amounts]})
    findings.holds("tables", has_column, f"{file} lacks a column")
    if not has_column.all():
        return
    named = table.set_axis(table[others[0]])
    values = _numbers(named[amounts])
    findings.holds("tables", (values > -1e-6) & (values < np.inf), f"{file} has no amount")
    kinds = dict.fromkeys(_SIGNED, "fiu") | dict.fromkeys(_FLAGS, "b")
    is_typed = {name: table[name].dtype.kind in kinds[name] for name in others if name in kinds}
    findings.holds("tables", pd.Series(is_typed, dtype=bool), f"{file} has a stray value")


def _check_names(tables: dict[str, pd.DataFrame], carriers: list[str], findings: Findings) -> None:
    consumers, plants = (
        tables[name].set_index("name", drop=False) for name in ("stations", "plants")
    )
    deliveries = tables["deliveries"].set_index("station", drop=False)
    zones = tables["prices"].columns
    for file, table, column, known in (
        ("stations.csv", consumers, "zone", zones),
        ("stations.csv", consumers, "kind", ("station", "offtaker")),
        ("stations.csv", consumers, "profile", tables["demand_profiles"].columns),
        ("plants.csv", plants, "zone", zones),
        ("plants.csv", plants, "role", ("central", "onsite", "industrial")),
        ("plants.csv", plants, "carrier", carriers),
        ("deliveries.csv", deliveries, "station", consumers.index),
        ("deliveries.csv", deliveries, "plant", plants.index),
        ("deliveries.csv", deliveries, "mode", ("onsite", "truck", "pipeline")),
    ):
        findings.holds("tables", table[column].isin(known), f"{file} has an unknown {column}")
    for file, table in (("stations.csv", consumers), ("plants.csv", plants)):
        findings.holds("tables", ~table["name"].duplicated(), f"{file} has a name twice")
    for name, keys in (("places", ["role", "name"]), ("distances", ["site", "station"])):
        if name in tables:
            findings.holds(
                "tables", not tables[name].duplicated(keys).any(), f"{name}.csv has a row twice"
            )
    for name in {"schedule", "storage"} & set(tables):
        is_alike = list(tables[name].columns) == list(plants.index)
        findings.holds("tables", is_alike, f"{TABLES[name][0]} has other plants than plants.csv")

    times = consumers["name"].map(deliveries.index.value_counts()).fillna(0)
    findings.equal("served once", "the number of deliveries", times, 1, 0)
