"""Runs side by side: their figures, and what differs in their inputs."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from cosim.errors import InputError
from cosim.hydrogen.model.places import ON_SITE
from cosim.report.assumptions import setting_text, settings_of
from cosim.report.findings import UNFINISHED, costs_apart
from cosim.report.words import cost_label, cost_parts, format_number, listed, percent_gap
from cosim.results.stored import read_summary, read_table
from cosim.scenario.loading import load_saved_scenario

_MOST_ZONES = 8
_ABSENT = "-"
_CHANGED_MW = 0.01
# The figure's key, what divides it, and its decimals.
_FIGURES = {
    "Added system cost, million EUR": ("added_system_cost_eur", 1e6, 3),
    "Chain cost, million EUR": ("chain_cost_eur", 1e6, 3),
    "Market without hydrogen, million EUR": ("market_cost_eur", 1e6, 3),
    "Hydrogen, t": ("hydrogen_kg", 1000, 1),
    "Electrolysers, MW": ("electrolyser_mw", 1, 1),
    "Plants": ("plants", 1, 0),
    "Stations": ("stations", 1, 0),
    "Days": ("days", 1, 0),
}


@dataclass(frozen=True, eq=False)
class Comparison:
    """Tables hold text, in a column for each run."""

    summaries: Mapping[str, Mapping[str, Any]]
    figures: pd.DataFrame
    differences: pd.DataFrame
    cautions: list[str]
    plants: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The MW of each plant that is not the same in all runs, the largest change first."""
    plant_sentence: str = ""


def compare(folders: Sequence[Path]) -> Comparison:
    if len({folder.resolve() for folder in folders}) < max(len(folders), 2):
        raise InputError("Give two or more results folders, each once.")
    runs = dict(zip(_short_names(folders), folders, strict=True))
    summaries = {name: read_summary(folder) for name, folder in runs.items()}
    inputs = {name: _inputs(runs[name], summary) for name, summary in summaries.items()}
    table = pd.DataFrame(inputs).fillna(_ABSENT)
    differences = table[table.nunique(axis=1) > 1]
    plans = {name: folder for name, folder in runs.items() if summaries[name]["kind"] != "market"}
    cautions = list(_cautions(summaries))
    return Comparison(
        summaries, _figures(summaries), differences, cautions, *_changed_plants(plans)
    )


def _changed_plants(runs: Mapping[str, Path]) -> tuple[pd.DataFrame, str]:
    if len(runs) < 2:
        return pd.DataFrame(), ""
    sizes_mw, suppliers = {}, {}
    for name, folder in runs.items():
        plants, deliveries = (_last_period(folder, table) for table in ("plants", "deliveries"))
        # A station's own plant has the same name whether or not a site's took the plain one.
        own = plants["name"].str.removesuffix(ON_SITE) + ON_SITE
        labels = plants["name"].where(plants["role"] == "central", own).set_axis(plants["name"])
        sizes_mw[name] = plants["capacity_mw"].set_axis(labels)
        suppliers[name] = deliveries["plant"].map(labels).set_axis(deliveries["station"])
    table, served = pd.DataFrame(sizes_mw), pd.DataFrame(suppliers).dropna()
    change_mw = table.fillna(0).max(axis=1) - table.fillna(0).min(axis=1)
    is_absent = table.isna().any(axis=1)
    changed = change_mw[is_absent | (change_mw >= _CHANGED_MW)].sort_values(
        ascending=False, kind="stable"
    )
    sentence = (
        f"Plants: {is_absent.sum()} not in every run, {len(changed) - is_absent.sum()} of another "
        f"size, {len(table) - len(changed)} the same. Consumers that change plant: "
        f"{(served.nunique(axis=1) > 1).sum()} of the {len(served)} in every run."
    )
    texts = table.loc[changed.index].map(
        lambda mw: _ABSENT if pd.isna(mw) else format_number(mw, 2)
    )
    return texts.rename_axis(None), sentence


def _last_period(folder: Path, name: str) -> pd.DataFrame:
    table = read_table(folder, name)
    return table[table["period"] == table["period"].max()] if "period" in table else table


def cost_table(summaries: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """EUR/kg by part and run, for the parts that some run has and the runs that have a chain."""
    costs = {name: summary["cost_eur_per_kg"] for name, summary in summaries.items()}
    table = pd.DataFrame({name: parts for name, parts in costs.items() if parts}).fillna(0.0)
    return table.loc[list(cost_parts({"cost_eur_per_kg": table.abs().sum(axis=1).to_dict()}))]


def price_table(summaries: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """Final mean prices by zone and run. Many zones become their lowest, mean and highest."""
    means = {name: summary["mean_price_eur_per_mwh"] for name, summary in summaries.items()}
    table = pd.DataFrame({name: both["after"] or both["before"] for name, both in means.items()})
    if len(table) <= _MOST_ZONES:
        return table
    return table.agg(["min", "mean", "max"]).set_axis(
        ["cheapest zone", "all zones", "dearest zone"]
    )


def _short_names(folders: Sequence[Path]) -> list[str]:
    """As much of the end of each path as tells them apart."""
    paths = [folder.resolve().parts for folder in folders]
    ends = (["/".join(parts[-depth:]) for parts in paths] for depth in itertools.count(1))
    return next(names for names in ends if len(set(names)) == len(names))


def _inputs(folder: Path, summary: Mapping[str, Any]) -> dict[str, str]:
    scenario = load_saved_scenario(folder / "scenario.yaml")
    hashes = {
        f"{name} (checksum)": digest[:8]
        for name, digest in summary["input_hashes"].items()
        if name not in ("scenario", "cosim")  # these two are spelled out
    }
    return {
        "command": summary["kind"],
        "pack": summary["pack"],
        **{key: setting_text(value) for key, value, _ in settings_of(scenario)},
        **hashes,
        **{f"{name} version": version for name, version in summary["versions"].items()},
    }


def _figures(summaries: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    def row(values: Any, decimals: int, divisor: float = 1) -> list[str]:
        return [
            _ABSENT if pd.isna(value) else format_number(value / divisor, decimals)
            for value in values
        ]

    runs, costs = summaries.values(), cost_table(summaries)
    rows = {
        "Status": [run["status"] for run in runs],
        "Synthetic data": ["yes" if run["synthetic"] else "no" for run in runs],
        "Cost, EUR/kg": row([(run["cost_eur_per_kg"] or {}).get("total") for run in runs], 3),
    }
    for part, values in costs.reindex(columns=list(summaries)).iterrows():
        rows[f"  {cost_label(part)}"] = row(values, 3)
    for group in ("stations", "industry"):
        apart = [(run.get("by_consumer") or {}).get(group) for run in runs]
        if any(map(costs_apart, runs)):
            totals = [own and own["cost_eur_per_kg"]["total"] for own in apart]
            rows[f"Cost for {group} alone, EUR/kg"] = row(totals, 3)
    invested_eur = [(run.get("investment_eur") or {}).get("total") for run in runs]
    rows["Investment, million EUR"] = row(invested_eur, 1, 1e6)
    rows["Proved gap"] = [
        percent_gap(run["gap"]) if run["cost_eur_per_kg"] else _ABSENT for run in runs
    ]
    for label, (key, divisor, decimals) in _FIGURES.items():
        rows[label] = row([run[key] for run in runs], decimals, divisor)
    for zone, values in price_table(summaries).iterrows():
        rows[f"Mean price, {zone}, EUR/MWh"] = row(values, 2)
    table = pd.DataFrame.from_dict(rows, orient="index", columns=list(summaries))
    return table[(table != _ABSENT).any(axis=1)]


def _cautions(summaries: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    if unfinished := [name for name, run in summaries.items() if run["status"] in UNFINISHED]:
        yield f"Not converged: {listed(unfinished)}."
    if len({run.get("price_year") for run in summaries.values()}) > 1:
        yield "The runs are not in the money of the same year: see finance.price_year."
    if len({run["days"] for run in summaries.values()}) > 1:
        yield "The runs cover different numbers of days, so their totals cannot be compared."
    for name, run in summaries.items():
        if "years" in run and run["periods"][0]["period"] is not None:
            yield (
                f"{name} has periods. Its amounts are discounted sums over them, its cost per kg "
                "is levelised, and its plants are those of the last."
            )
        elif "years" in run:
            yield f"The figures of {name} are means over {len(run['years'])} weather years."
    coupled = {
        name: run
        for name, run in summaries.items()
        if None not in (run["added_system_cost_eur"], run["lower_bound_eur"])
    }
    close = [
        f"{one} and {other}"
        for one, other in itertools.combinations(coupled, 2)
        if max(coupled[name]["lower_bound_eur"] for name in (one, other))
        < min(coupled[name]["added_system_cost_eur"] for name in (one, other))
    ]
    if close:
        yield f"Too close to rank, as added system costs lie within the gaps: {'; '.join(close)}."
