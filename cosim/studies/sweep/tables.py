"""The records of a sweep's runs, as tables."""

import json
from typing import Any

import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.studies.shared.risk import risk_table
from cosim.studies.sweep.design import Design
from cosim.studies.sweep.folder import Record

COST = "cost_eur_per_kg"
PRICE = "mean_price_eur_per_mwh."
_COUNTED = ("converged", "solved", "single_pass")
_FIGURES = (
    "gap",
    "rounds",
    "hydrogen_kg",
    "electrolyser_mw",
    "plants",
    "stations",
    "chain_cost_eur",
    "added_system_cost_eur",
    "market_cost_eur",
)
_PLACE = ["name", "role", "zone", "lat", "lon"]


def run_table(design: Design, hashes: list[str], records: list[Record]) -> pd.DataFrame:
    """A row for each run. Only those that are `counted` enter any statistic."""
    statuses = [record.get("summary", {}).get("status", "failed") for record in records]
    values = {key: _typed([own[key] for own in design.values]) for key in design.values[0]}
    figures = pd.DataFrame(
        [_figures(record["summary"]) if "summary" in record else {COST: None} for record in records]
    )
    columns = {
        "run": range(1, len(records) + 1),
        **values,
        "status": statuses,
        "counted": [status in _COUNTED for status in statuses],
        **figures.astype(float),
        "synthetic": [bool(record.get("summary", {}).get("synthetic")) for record in records],
        "message": [record.get("error", "") for record in records],
        "input_hash": hashes,
    }
    table = pd.DataFrame(columns)
    return table.astype(
        {name: "Int64" for name in ("rounds", "plants", "stations") if name in table}
    )


def risk_of(runs: pd.DataFrame) -> pd.DataFrame:
    """`runs_in_tail` says how many runs a CVaR rests on."""
    costs = runs.loc[runs["counted"], COST]
    table = risk_table(costs).rename(columns={"var": "var_eur_per_kg", "cvar": "cvar_eur_per_kg"})
    return table.assign(runs_in_tail=(table["level"] * len(costs)).round(9))


def site_table(
    design: Design, packs: dict[str, Pack], runs: pd.DataFrame, records: list[Record]
) -> pd.DataFrame:
    """Every candidate site, and every other place with a plant, by how often it is built on."""
    counted = runs.index[runs["counted"]]
    built = pd.DataFrame([plant for at in counted for plant in records[at]["plants"]])
    networks = dict.fromkeys(design.scenarios[at].network for at in counted)
    offered = [packs[network].sites.reset_index().assign(role="central") for network in networks]
    places = pd.concat([built[_PLACE], *(sites[_PLACE] for sites in offered if len(sites))])
    use = built.groupby(_PLACE)["capacity_mw"].agg(runs="size", mean_capacity_mw="mean")
    table = places.drop_duplicates().join(use, on=_PLACE).fillna({"runs": 0}).astype({"runs": int})
    table = table.assign(share_of_runs=table["runs"] / len(counted))
    return table.sort_values(["runs", "name"], ascending=[False, True], ignore_index=True)


def as_text(value: Any) -> str:
    """A setting as it would be written in YAML."""
    if isinstance(value, float):
        return f"{value:.10g}"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _typed(values: list[Any]) -> list[Any]:
    """A column holds numbers, truth values or text, and never a mix."""
    kinds = {type(value) for value in values}
    return values if kinds <= {int, float} or kinds == {bool} else list(map(as_text, values))


def _figures(summary: dict[str, Any]) -> dict[str, Any]:
    parts, prices = dict(summary[COST]), summary["mean_price_eur_per_mwh"]
    return {
        COST: parts.pop("total"),
        **{name: summary[name] for name in _FIGURES},
        "lost_load_mwh": sum(summary["lost_load_mwh"].values()),
        **{f"{COST}.{part}": value for part, value in parts.items()},
        **{PRICE + zone: price for zone, price in prices["after"].items()},
        **{
            f"price_change_eur_per_mwh.{zone}": price - prices["before"][zone]
            for zone, price in prices["after"].items()
        },
        "seconds": summary["seconds"],
    }
