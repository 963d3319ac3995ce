"""A run of several years, summed up from each year's result."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, cast

import numpy as np
import pandas as pd

from cosim.results.stored import StoredResult
from cosim.results.summary import Summary

_SUMMED = (
    "hydrogen_kg",
    "chain_cost_eur",
    "added_system_cost_eur",
    "market_cost_eur",
    "lost_load_mwh",
    "who_pays",
    "trade_co2_t",
)
# The columns of plants that differ between weather years. A ratio has what it is taken over.
_MEANS = ("hydrogen_kg", "drawn_mwh", "full_load_hours")
_FLOWS = ("mean_flow_mw", "congested_share", "congestion_rent_eur")
_RATIOS = {
    "mean_price_eur_per_mwh": "drawn_mwh",
    "cost_eur_per_kg": "hydrogen_kg",
    "renewable_share": "drawn_mwh",
    "co2_kg_per_kg": "hydrogen_kg",
}


def by_period(years: Sequence[StoredResult]) -> list[list[StoredResult]]:
    return [list(own) for _, own in groupby(years, lambda year: year.summary["year"]["period"])]


def mean_years(result: StoredResult) -> dict[int | None, StoredResult]:
    """By period: the mean of its weather years, to be drawn. Prices have a row for each year."""
    found = {}
    periods = by_period(list(result.by_year.values()))
    for years, figures in zip(periods, result.summary.get("periods", ()), strict=True):
        tables = {"plants": _mean_plants(years), "stations": _mean_stations(years)}
        if years[0].links is not None:
            tables["links"] = _mean_links(years)
        layers = dict(years[0].layers)
        for name in tables.keys() & layers.keys():
            means = tables[name].set_index("name").select_dtypes(float).loc[layers[name]["name"]]
            layers[name] = layers[name].assign(**means.reset_index(drop=True))
        for name in ("prices", "prices_before"):
            tables[name] = pd.DataFrame([getattr(year, name).mean() for year in years])
        described = {key: years[0].summary[key] for key in ("pack", "pack_description")}
        if len(years) > 1:
            described = {}  # the first year's would not hold for the others
        alone = StoredResult(
            cast(Summary, result.summary | figures | described),
            years[0].scenario,
            deliveries=years[0].deliveries,
            places=years[0].places,
            layers=layers,
            prices=tables.pop("prices"),
        )
        found[figures["period"]] = replace(alone, **tables)
    return found


def weighted_figures(years: Sequence[StoredResult], weights: Sequence[float]) -> dict[str, Any]:
    """Amounts are weighted sums. Costs per kg are those of the sums, and prices weighted means."""
    summaries: list[Any] = [year.summary for year in years]

    def per_kg(groups: list[Any], key: str, own_weights: Sequence[float]) -> Any:
        kg = np.array([group["hydrogen_kg"] for group in groups]) * own_weights
        return _weighted([group[key] for group in groups], kg / kg.sum())

    by_consumer = {}
    for name in dict.fromkeys(name for summary in summaries for name in summary["by_consumer"]):
        pairs = zip(summaries, weights, strict=True)
        groups, own = zip(
            *(
                (one["by_consumer"][name], weight)
                for one, weight in pairs
                if name in one["by_consumer"]
            ),
            strict=True,
        )
        by_consumer[name] = {
            "hydrogen_kg": _weighted([group["hydrogen_kg"] for group in groups], own),
            **{
                key: per_kg(list(groups), key, own)
                for key in ("cost_eur_per_kg", "variable_eur_per_kg", "cost_range_eur_per_kg")
                if key in groups[0]
            },
        }
    shares = np.array(weights) / sum(weights)
    return {
        **{key: _weighted([summary[key] for summary in summaries], weights) for key in _SUMMED},
        "cost_eur_per_kg": per_kg(summaries, "cost_eur_per_kg", weights),
        "by_consumer": by_consumer,
        "mean_price_eur_per_mwh": _weighted(
            [one["mean_price_eur_per_mwh"] for one in summaries], shares
        ),
        **{key: summaries[-1][key] for key in ("electrolyser_mw", "plants", "stations")},
    }


def horizon_figures(years: Sequence[StoredResult]) -> dict[str, Any]:
    """For the summary of the whole run. What is built is that of the last period."""
    periods = []
    for own in by_period(years):
        first = own[0].summary
        periods.append(
            {
                "period": first["year"]["period"],
                "weight": sum(year.summary["year"]["weight"] for year in own),
                "days": float(np.mean([year.summary["days"] for year in own])),
                "investment_eur": first["investment_eur"],
                **weighted_figures(own, [1 / len(own)] * len(own)),
            }
        )
    return weighted_figures(years, [year.summary["year"]["weight"] for year in years]) | {
        "investment_eur": _weighted(
            [period["investment_eur"] for period in periods], [1] * len(periods)
        ),
        "periods": periods,
    }


def _weighted(values: Sequence[Any], weights: Any) -> Any:
    """Of numbers, or of dictionaries of them. What is unknown in one year is so in the sum."""
    if any(value is None for value in values):
        return None
    if isinstance(values[0], dict):
        return {
            key: _weighted([value.get(key, 0.0) for value in values], weights) for key in values[0]
        }
    return float(np.dot(values, weights))


def horizon_tables(years: Sequence[StoredResult]) -> dict[str, pd.DataFrame]:
    """With periods, the tables of places have a row for each `period`."""
    periods = by_period(years)
    tables = {
        "years": pd.DataFrame(map(_year_row, years)),
        "year_prices": pd.concat(map(_mean_prices, years), ignore_index=True),
    }
    by_table = {
        "plants": [_mean_plants(own) for own in periods],
        "stations": [_mean_stations(own) for own in periods],
        "deliveries": [pd.DataFrame(own[0].deliveries) for own in periods],
        "investments": [_additions(own[0]) for own in periods],
    }
    if years[0].summary["year"]["period"] is None:
        tables["years"] = tables["years"].drop(columns="period")
        return tables | {name: own[0] for name, own in by_table.items()}
    names = [own[0].summary["year"]["period"] for own in periods]
    for name, own in by_table.items():
        tables[name] = (
            pd.concat(own, keys=names, names=["period", None])
            .reset_index("period")
            .reset_index(drop=True)
        )
    plants = tables["plants"]
    before_mw = plants.groupby("name")["capacity_mw"].shift().fillna(plants["existing_mw"])
    plants["added_mw"] = (plants["capacity_mw"] - before_mw).round(6).clip(lower=0)
    rows = pd.DataFrame(horizon_figures(years)["periods"])
    tables["periods"] = rows[
        ["period", "weight", "hydrogen_kg", "plants", "stations", "electrolyser_mw"]
    ].assign(
        added_mw=plants.groupby("period")["added_mw"].sum().to_numpy(),
        investment_eur=rows["investment_eur"].str["total"],
        cost_eur_per_kg=rows["cost_eur_per_kg"].str["total"],
        added_system_cost_eur=rows["added_system_cost_eur"],
    )
    return tables


def _year_row(year: StoredResult) -> dict[str, Any]:
    summary, facts = year.summary, year.summary["year"]
    return {
        "year": facts["name"],
        "period": facts["period"],
        "weather": facts["weather"],
        "weight": facts["weight"],
        "days": summary["days"],
        "hydrogen_kg": summary["hydrogen_kg"],
        "cost_eur_per_kg": summary["cost_eur_per_kg"]["total"],
        "chain_cost_eur": summary["chain_cost_eur"],
        "added_system_cost_eur": summary["added_system_cost_eur"],
        "lost_load_mwh": sum(summary["lost_load_mwh"].values()),
    }


def _mean_prices(year: StoredResult) -> pd.DataFrame:
    table = pd.DataFrame(year.summary["mean_price_eur_per_mwh"]).add_suffix("_eur_per_mwh")
    return (
        table.rename_axis("zone")
        .reset_index()
        .assign(year=year.summary["year"]["name"])[["year", "zone", *table]]
    )


def _mean_plants(years: Sequence[StoredResult]) -> pd.DataFrame:
    tables = [pd.DataFrame(year.plants) for year in years]
    means = {column: sum(table[column] for table in tables) / len(tables) for column in _MEANS}
    for column, over in _RATIOS.items():
        means[column] = sum(table[column] * table[over] for table in tables) / (
            len(tables) * means[over]
        )
    return tables[0].assign(**means)


def _mean_stations(years: Sequence[StoredResult]) -> pd.DataFrame:
    costs = [pd.DataFrame(year.stations)["cost_eur_per_kg"] for year in years]
    days = [year.summary["days"] for year in years]
    return pd.DataFrame(years[0].stations).assign(
        cost_eur_per_kg=np.average(costs, axis=0, weights=days)
    )


def _mean_links(years: Sequence[StoredResult]) -> pd.DataFrame:
    """Over the years that have each link."""
    rows = pd.concat([year.links for year in years]).groupby("name", sort=False)
    return rows.first().assign(**rows[["forward_mw", "backward_mw", *_FLOWS]].mean()).reset_index()


def _additions(year: StoredResult) -> pd.DataFrame:
    """What stood before a later period is in the rows of the earlier ones."""
    table = pd.DataFrame(year.investments)
    if year.summary["year"]["is_first_period"]:
        return table
    added_share = table["investment_eur"] / (table["investment_eur"] + table["existing_eur"])
    table = table.assign(existing_eur=0.0, om_eur_per_year=table["om_eur_per_year"] * added_share)
    return table[added_share > 0]
