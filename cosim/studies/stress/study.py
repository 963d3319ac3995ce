"""A stress test from a run to its tables."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from cosim.api.inputs import Inputs, resolve_inputs
from cosim.data.packs.pack import Pack
from cosim.data.packs.usage import notes_on_settings
from cosim.data.parsing.tables import Names
from cosim.errors import InputError, name_some
from cosim.hydrogen.model.cost_parts import COST_PARTS
from cosim.report.findings import UNFINISHED
from cosim.results.folder import logging_to
from cosim.results.stored import StoredResult
from cosim.scenario.keys import flatten
from cosim.scenario.loading import load_scenario
from cosim.studies.shared.runs import open_run, own_network
from cosim.studies.stress.built import Built, demand_on
from cosim.studies.stress.operating import Operator
from cosim.studies.stress.result import StressResult
from cosim.studies.sweep.design import short_names

OPERATING_KEYS = (
    "market.",
    "solver.",
    "demand.scale",
    "demand.seasonal",
    "demand.peak_ratio",
    "hydrogen.electrolyser.water_eur_per_m3",
    "hydrogen.electrolyser.heat_eur_per_mwh",
    "hydrogen.station.power_eur_per_mwh",
    "hydrogen.trucks.hours_per_day",
    "hydrogen.trucks.speed_km_per_h",
    "hydrogen.trucks.fuel_eur_per_km",
    "hydrogen.trucks.toll_eur_per_km",
    "hydrogen.trucks.driver_eur_per_h",
    "hydrogen.renewable.",
)
"""The keys that change how a plan runs. Any other would change what is built, or its price."""
EACH_PLANT = ("each", "all")


def stress_test(
    run: str | Path | StoredResult,
    networks: Sequence[str | Path | Pack] = (),
    scales: Sequence[float] = (),
    overrides: Mapping[str, Any] | None = None,
    say: Callable[[str], None] = lambda text: None,
    outages: Sequence[str] = (),
) -> StressResult:
    """Operate a run's plan on each pack at each multiple of demand; by default the run's own.

    Each case is repeated without each plant in `outages`, where "each" stands for all of them.
    """
    stored = open_run(run, "cosim stress")
    built, summary = Built.of(stored), stored.summary
    changes = dict(flatten(overrides or {}))
    scenario = load_scenario(stored.scenario, changes)
    _check(changes, scales)
    failing = _failing_plants(built, outages)
    scales = list(dict.fromkeys(scales)) or [1.0]
    packs = [
        resolve_inputs(scenario, network, None, {}, {})
        for network in networks or [own_network(stored)]
    ]
    names = short_names([inputs.scenario.network for inputs in packs])
    demands = []
    for inputs in packs:
        try:
            demands.append([demand_on(built, inputs.pack, scenario, scale) for scale in scales])
        except InputError as error:
            name = names[inputs.scenario.network]
            raise InputError(f"Pack '{name}': {problem}" for problem in error.problems) from None

    kg_per_day = summary["hydrogen_kg"] / summary["days"]
    capital_eur_per_day = {
        name: summary["cost_eur_per_kg"].get(name, 0.0) * kg_per_day
        for name, part in COST_PARTS.items()
        if part.kind == "capex"
    }
    cases: list[dict[str, Any]] = []
    days, rerouted = [], []
    with logging_to(None):
        for inputs, of_pack in zip(packs, demands, strict=True):
            name = names[inputs.scenario.network]
            say(f"Clearing the market of {name}")
            operator = Operator(built, capital_eur_per_day, inputs)
            for (scale, demand), failed in product(zip(scales, of_pack, strict=True), failing):
                outage = "" if failed is None else built.plants["name"].iloc[failed]
                if outage:
                    say(f"Operating without {outage}")
                outcome = operator.operate(demand, failed)
                case = {"case": len(cases) + 1, "network": name, "scale": float(scale)}
                case |= {"outage": outage} if len(failing) > 1 else {}
                rerouted.append(outcome.rerouted.assign(**case)[[*case, *outcome.rerouted]])
                cases.append(case | outcome.figures)
                days.append(outcome.days.assign(**case)[[*case, *outcome.days]])
    notes = _notes(stored, packs, is_own_pack=not networks)
    chosen = scenario.model_copy(update={"user_keys": tuple(changes)})
    for inputs, own in zip(packs, demands, strict=True):
        notes += own[0].notes
        notes += notes_on_settings(chosen, "run", inputs.pack)
    notes = list(dict.fromkeys(notes))
    by_day, by_route = (pd.concat(tables, ignore_index=True) for tables in (days, rerouted))
    return StressResult(
        summary, changes, pd.DataFrame(cases), by_day, notes, by_route if outages else None
    )


def _check(changes: Mapping[str, Any], scales: Sequence[float]) -> None:
    problems = [
        f"--scale {scale:g}: give a multiple of demand above 0, such as 1.2."
        for scale in scales
        if not (math.isfinite(scale) and scale > 0)
    ]
    if fixed := [key for key in changes if not key.startswith(OPERATING_KEYS)]:
        allowed = ", ".join(key + "*" * key.endswith(".") for key in OPERATING_KEYS)
        problems.append(
            f"A stress test keeps the plan and its capital costs as built, so {name_some(fixed)} "
            f"cannot be set. Use --network for another pack, and cosim sweep to plan anew. "
            f"These keys can be set: {allowed}."
        )
    if problems:
        raise InputError(problems)


def _failing_plants(built: Built, outages: Sequence[str]) -> list[int | None]:
    """The case without an outage comes first, to compare the others with."""
    names = pd.Index(built.plants["name"])
    known, asked = Names(names), []
    for text in [outages] if isinstance(outages, str) else outages:
        if (name := known.find(text)) is not None:
            asked.append(name)
        elif text.casefold() in EACH_PLANT:
            asked += list(names[built.plants["stations"] > 0])
        else:
            raise InputError(f"--outage: {known.explain(text)} `each` takes every plant in turn.")
    return [None, *names.get_indexer(list(dict.fromkeys(asked))).tolist()]


def _notes(run: StoredResult, packs: list[Inputs], *, is_own_pack: bool) -> list[str]:
    summary = run.summary
    notes = [text for inputs in packs for text in (inputs.pack.synthetic, *inputs.pack.notes)]
    if is_own_pack and not packs[0].pack.input_hashes.items() <= summary["input_hashes"].items():
        notes.append("The pack's files have changed since the run.")
    if summary["method"] not in ("bids", "joint"):
        notes.append(
            "The run's plants took prices as given. Here they bid, so even the run's own inputs "
            "give another cost."
        )
    if summary["status"] in UNFINISHED:
        notes.append(f"The run did not converge ({summary['status']}); its plan is used as it is.")
    if any(inputs.pack.days != summary["days"] for inputs in packs):
        notes.append("Where a pack has other days than the run, capital is charged for its days.")
    if run.expansion is not None:
        notes.append("The power market invests anew for each case. Only the hydrogen plan is held.")
    return list(filter(None, notes))
