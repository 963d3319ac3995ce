"""Whether the summary belongs to the stored scenario, and ends where `rounds.csv` does."""

from typing import get_args

import numpy as np
import pandas as pd

from cosim.results.audit.findings import ARITHMETIC, SLACK_EUR, Findings
from cosim.results.audit.shape import stated
from cosim.results.stored import StoredResult
from cosim.scenario import saved
from cosim.scenario.settings import Method
from cosim.yaml_files import read_yaml

_UNPROVED = {"cost_converged", "cycling", "round_limit", "time_limit"}
_STATUSES = {method: _UNPROVED | {"converged"} for method in get_args(Method)} | {
    "joint": _UNPROVED | {"solved"},
    "single": {"single_pass"},
}


def check_scenario(result: StoredResult, findings: Findings) -> None:
    summary, scenario = result.summary, result.scenario
    # The file is hashed as it was written, without what a later release adds to it.
    values = scenario.model_dump(mode="json")
    if result.folder is not None:
        values = read_yaml(result.folder / saved.FILE)
    is_hashed = saved.settings_hash(values) == summary.get("input_hashes", {}).get("scenario")
    findings.holds("scenario", is_hashed, "its settings are not those that the summary has hashed")

    due = {
        "format_version": values.get("format_version"),
        "scenario": scenario.name,
        "solver": scenario.solver.name,
        "price_year": scenario.finance.price_year,
    }
    if summary["kind"] != "market":
        design = due["design"] = scenario.hydrogen.design
        due["carrier"] = "gh2" if design == "decentralised" else scenario.hydrogen.carrier
    if summary["kind"] == "run":
        due["method"] = scenario.coupling.method
    for key, value in due.items():
        found = summary.get(key)
        findings.holds("scenario", found == value, f"{key} is {found!r} and should be {value!r}")


def check_status(result: StoredResult, findings: Findings) -> None:
    summary, scenario = result.summary, result.scenario
    possible = {
        "run": _STATUSES[scenario.coupling.method],
        "chain": {"solved", "time_limit"},
        "market": {"solved"},
    }[summary["kind"]]
    if scenario.solver.time_limit_s is None:
        possible = possible - {"time_limit"}
    if summary.get("rounds") != scenario.coupling.max_rounds:
        possible = possible - {"round_limit"}
    status = summary.get("status")
    findings.holds("status", status in possible, f"these settings cannot end as {status!r}")
    if summary["kind"] == "run":
        _check_rounds(pd.DataFrame(result.rounds), result, findings)
    else:
        findings.equal("status", "the number of rounds", stated(summary, "rounds"), 0, 0)


def _check_rounds(rounds: pd.DataFrame, result: StoredResult, findings: Findings) -> None:
    summary, last = result.summary, rounds.iloc[-1]
    is_numbered = list(rounds["round"]) == list(range(1, len(rounds) + 1))
    findings.holds("rounds", is_numbered, "rounds.csv does not count from 1 to its end")
    most_rounds = result.scenario.coupling.max_rounds
    findings.at_most("rounds", "the number of rounds", len(rounds), most_rounds, 0)
    due = {
        "rounds": len(rounds),
        "added_system_cost_eur": last["best_cost_eur"],
        "lower_bound_eur": last["lower_bound_eur"],
        "gap": last["gap"],
    }
    # The other methods report their cheapest plan, with the price change of its own round.
    if result.scenario.coupling.method in ("bids", "joint"):
        due["price_change_eur_per_mwh"] = last["price_change_eur_per_mwh"]
    for key, value in due.items():
        if not stated(summary, key) == value == np.inf:
            findings.equal("rounds", key, stated(summary, key), value, 1e-12, ARITHMETIC)
    bounds_eur = rounds.set_index("round")["lower_bound_eur"].dropna()
    slack_eur = SLACK_EUR + 1e-9 * abs(stated(summary, "market_cost_eur"))
    findings.at_most("rounds", "an earlier bound", bounds_eur, last["lower_bound_eur"], slack_eur)
