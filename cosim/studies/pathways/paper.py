"""The bundled example beside the results of Erazo-Cifuentes et al."""

from typing import Any

import pandas as pd

from cosim.scenario.keys import flatten
from cosim.studies.pathways.analysis import break_evens
from cosim.studies.pathways.lcoh import totals
from cosim.studies.pathways.settings import PATHWAYS, PathwaysSettings, Span
from cosim.yaml_files import bundled_figures


def beside_paper(study: PathwaysSettings, risk: pd.DataFrame) -> dict[str, pd.DataFrame]:
    published = bundled_figures("studies/published/pathways")
    return {
        "paper_costs": _costs(study, published),
        "paper_risk": _risk(risk, published),
        "paper_break_evens": _break_evens(study, published),
    }


def _costs(study: PathwaysSettings, published: dict[str, Any]) -> pd.DataFrame:
    rows = []
    for key, costs in flatten(published["table_7"]):
        year, outlook, technology, source = key.split(".")
        case = {"year": int(year), "outlook": outlook, "technology": technology, "source": source}
        case["demand_kg_per_day"] = published["demand_kg_per_day"][int(year)]
        ours = dict(zip(PATHWAYS, totals(study.varied(case)), strict=True))
        rows += [
            {**case, "pathway": way, "cosim_usd_per_kg": ours[way], "paper_usd_per_kg": cost}
            for way, cost in zip(published["pathways"], costs, strict=True)
        ]
    return pd.DataFrame(rows)


def _risk(risk: pd.DataFrame, published: dict[str, Any]) -> pd.DataFrame:
    rows = [
        (case, way, level, var, cvar)
        for case, levels in published["risk"].items()
        for level, costs in levels.items()
        for way, var, cvar in zip(published["pathways"], costs["var"], costs["cvar"], strict=True)
    ]
    keys = ["case", "pathway", "level"]
    paper = pd.DataFrame(rows, columns=[*keys, "paper_var_usd_per_kg", "paper_cvar_usd_per_kg"])
    return risk[[*keys, "var_usd_per_kg", "cvar_usd_per_kg"]].merge(paper, on=keys)


def _break_evens(study: PathwaysSettings, published: dict[str, Any]) -> pd.DataFrame:
    paper = pd.DataFrame(published["break_evens"])
    spans = tuple(Span(**span) for span in paper[["key", "low", "high"]].to_dict("records"))
    keys = ["key", "cheaper_below", "cheaper_above"]
    first = break_evens(study, spans).drop_duplicates(keys).rename(columns={"value": "cosim"})
    return paper.merge(first[[*keys, "cosim"]], on=keys, how="left")
