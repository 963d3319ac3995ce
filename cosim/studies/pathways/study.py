"""The pathways study from its inputs to its tables."""

from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Any, get_args

import pandas as pd

from cosim.report.key_words import in_sentence, name_and_unit
from cosim.report.pages import format_number
from cosim.scenario.keys import flatten
from cosim.studies.pathways import analysis
from cosim.studies.pathways.page import drawn_range, pathways_page
from cosim.studies.pathways.paper import beside_paper
from cosim.studies.pathways.settings import LABELS, Outlook, PathwaysSettings, Year
from cosim.studies.shared.inputs import (
    is_example,
    load_study,
    notes_on_changes,
    read_run_prices,
    renamed,
)
from cosim.studies.shared.result import StudyResult, records, stacked


def load_pathways(
    file: str | Path | None = None, overrides: Mapping[str, Any] | None = None
) -> PathwaysSettings:
    return load_study(PathwaysSettings, "pathways.yaml", file, overrides)


def pathways(
    file: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    prices: str | Path | None = None,
    zone: str | None = None,
) -> StudyResult:
    """Rank the pathways and test that ranking. Without a file, this is the bundled example.

    A run's mean price becomes the grid price, and central plants on the grid join the ranking.
    """
    study, run = load_pathways(file, overrides), read_run_prices(prices, zone)
    if run or not is_example(study, load_pathways(), set()):
        name = f"{study.demand_kg_per_day:,g} kg a day over {study.distance_km:,g} km"
        study = renamed(study, load_pathways(), name, run)
    notes = []
    if run:
        unused = [("grid.usd_per_kwh", "the run gives the price")]
        notes += notes_on_changes(study, load_pathways(), unused)
        usd_per_kwh = float(run.eur_per_mwh.mean()) * study.usd_per_eur / 1000
        sources = {**study.sources, "grid.usd_per_kwh": run.source}
        study = study.varied({"grid.usd_per_kwh": usd_per_kwh, "sources": sources})
        notes += run.notes()
    powers = ["wind", "solar", *(["grid"] if run or study.source == "grid" else [])]
    outlooks = {
        (year, outlook): analysis.ranking(study.varied({"year": year, "outlook": outlook}), powers)
        for year, outlook in product(get_args(Year), get_args(Outlook))
    }
    tables = {
        "ranking": outlooks[study.year, study.outlook],
        "outlooks": stacked(outlooks, ["year", "outlook"]),
        "sensitivity": analysis.sensitivity(study),
        "break_evens": analysis.break_evens(study, study.sensitivity),
        "cheapest_map": analysis.cheapest_map(study),
    }
    draws = {case.name: analysis.monte_carlo(study, case) for case in study.risk.cases}
    if draws:
        risks = {name: analysis.risks(table, study.risk.levels) for name, table in draws.items()}
        tables |= {"risk": stacked(risks, ["case"]), "draws": stacked(draws, ["case"])}
    if is_example(study, load_pathways(), set()):
        tables |= beside_paper(study, tables["risk"])
        notes.append(
            "The paper gives no electrolyser, conversion, WACC or full-load figures. Ours come "
            "from other sources or are assumed, and are not fitted to its results."
        )
    else:
        notes += _notes_on_risks_of_other_cases(study, draws)
    changes = tables["break_evens"].loc[lambda table: table["changes_cheapest"].astype(bool)]
    summary = {
        "cheapest": records(tables["ranking"])[0],
        "ranking": records(tables["ranking"]),
        "break_evens": records(changes),
        "risk": records(tables["risk"]) if draws else [],
        "grid_usd_per_kwh": study.grid.usd_per_kwh,
    }
    findings = _findings(study, tables["ranking"], changes)
    return StudyResult(
        "Delivery pathways", study, summary, tables, findings, notes,
        lambda: pathways_page(study, tables),
    )  # fmt: skip


def _notes_on_risks_of_other_cases(
    study: PathwaysSettings, draws: Mapping[str, pd.DataFrame]
) -> list[str]:
    """A user who gives no risk cases gets the paper's, around its demand and its distance."""
    values = dict(flatten(study.model_dump()))
    return [
        f"The risk case '{case.name}' draws {key} from {drawn_range(key, draws[case.name])}, and "
        f"yours is {format_number(values[key])}. So its costs are not those of your case: set "
        "risk.cases for that."
        for case in study.risk.cases
        for key in (uncertain.key for uncertain in case.vary)
        if not draws[case.name][key].min() <= values[key] <= draws[case.name][key].max()
    ]


def _findings(study: PathwaysSettings, ranking: pd.DataFrame, changes: pd.DataFrame) -> list[str]:
    best = ranking.iloc[0]
    findings = [
        f"For {study.demand_kg_per_day:,g} kg a day over {study.distance_km:,g} km in {study.year} "
        f"({study.outlook}), the cheapest is {best['technology'].upper()} on {best['source']} "
        f"power, {LABELS[best['pathway']]}: {best['total_usd_per_kg']:.2f} USD/kg."
    ]
    for key, points in changes.groupby("key"):
        first = points.iloc[0]
        more = f"; the lead changes {len(points) - 1} more time(s)" if len(points) > 1 else ""
        name, unit = name_and_unit(key)
        value = f"{format_number(first['value'])} {unit}".strip()
        findings.append(
            f"With {study.technology.upper()} on {study.source} power, "
            f"{LABELS[first['cheaper_above']]} overtakes {LABELS[first['cheaper_below']]} "
            f"where {in_sentence(name)} is {value}{more}."
        )
    return findings
