"""A run of several years: each year holds up on its own, and together they are one plan."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from cosim.errors import AuditError
from cosim.results.audit import cost_parts as costs
from cosim.results.audit.findings import ARITHMETIC, SLACK_EUR, SLACK_KG, SLACK_MW, Findings
from cosim.results.audit.gains import check_gain_shares
from cosim.results.audit.horizon_gains import gain_shares
from cosim.results.audit.plan import WrittenPlan, read_plan
from cosim.results.audit.record import check_scenario, check_status
from cosim.results.audit.shape import stated
from cosim.results.horizon import horizon_figures, horizon_tables
from cosim.results.stored import StoredResult
from cosim.scenario.keys import flatten

_SIZES = [
    "capacity_mw",
    "tank_kg",
    "cavern_kg",
    "conversion_kg_per_day",
    "contracted_wind_mw",
    "contracted_solar_mw",
    "trucks",
]
_KEPT_PARTS = ["production_capital", "compression_capital", "storage_capital"]


def audit_horizon(
    result: StoredResult, audit_year: Callable[[StoredResult], dict[str, Any]] | None
) -> dict[str, Any]:
    """Without `audit_year`, the years have just been audited, and their summaries say so."""
    findings, years = Findings(), list(result.by_year.values())
    audits = [
        year.summary["audit"] if audit_year is None else _audited(year, audit_year)
        for year in years
    ]
    findings.checks += list(dict.fromkeys(check for own in audits for check in own["checks"]))
    findings.holds("tables", result.rounds is not None, "rounds.csv is missing")
    findings.holds("tables", all("year" in year.summary for year in years), "a year is not one")
    findings.raise_failures()
    check_scenario(result, findings)
    check_status(result, findings)
    costs.check_proof(result, findings)
    weights = _check_weights(result, findings)
    findings.raise_failures()

    plans = [read_plan(year) for year in years]
    count = len(plans) // len(weights)
    periods = [plans[start : start + count] for start in range(0, len(plans), count)]
    for own in periods:
        _check_one_plan(own, findings)
    _check_build_out(periods, findings)
    recomputed = {
        key: float(np.repeat(weights, count) @ [own["recomputed"][key] for own in audits]) / count
        for key in audits[0]["recomputed"]
    }
    for key in ("added_system_cost_eur", "chain_cost_eur"):
        slack_eur = SLACK_EUR + 1e-9 * abs(stated(result.summary, "market_cost_eur"))
        findings.equal(
            "weighted sums", key, stated(result.summary, key), recomputed[key], slack_eur, 1e-6
        )
    _check_summing_up(result, findings)
    findings.raise_failures()
    savings = [own["savings_by_plant"] for own in audits]
    gains = check_gain_shares(gain_shares(periods, weights, savings), result, findings)
    findings.raise_failures()
    return {"checks": findings.checks, "recomputed": recomputed, "gain_share_by_plant": gains}


def _audited(
    year: StoredResult, audit_year: Callable[[StoredResult], dict[str, Any]]
) -> dict[str, Any]:
    try:
        return audit_year(replace(year))  # a copy, so that its network is let go of again
    except AuditError as error:
        raise AuditError(f"In {year.folder}: {error}") from None


def _check_weights(result: StoredResult, findings: Findings) -> list[float]:
    """Gives those of the periods."""
    scenario, check = result.scenario, "weights"
    facts = pd.DataFrame([year.summary["year"] for year in result.by_year.values()])
    starts: list[Any] = [period.year for period in scenario.periods] or [None]
    weights = [1.0]
    if scenario.periods:
        ends = [*starts[1:], starts[-1] + (scenario.periods[-1].years or 0)]
        discount = 1 / (1 + scenario.finance.wacc)
        weights = [
            float(np.sum(discount ** (np.arange(*span) - starts[0])))
            for span in zip(starts, ends, strict=True)
        ]
    first_weather = scenario.periods[0].weather if scenario.periods else ()
    count = len(first_weather or scenario.weather) or scenario.weather_years or 1
    is_whole = list(facts["period"]) == list(np.repeat(starts, count)) and list(
        facts["name"]
    ) == list(result.by_year)
    findings.holds(check, is_whole, "the years are not those of the scenario")
    if is_whole:
        findings.equal(
            check,
            "a year's weight",
            facts["weight"],
            np.repeat(weights, count) / count,
            0,
            ARITHMETIC,
        )
        findings.holds(
            check, facts["is_first_period"] == (facts.index < count), "is_first_period is wrong"
        )
        for at, year in enumerate(result.by_year.values()):
            values = dict(flatten(year.scenario.model_dump(mode="json")))
            asked = dict(flatten(scenario.periods[at // count].set)) if scenario.periods else {}
            is_set = all(values.get(key) == value for key, value in asked.items())
            findings.holds(
                check,
                is_set and year.scenario.finance == scenario.finance,
                "a year lacks its period's settings",
            )
    return weights


def _check_one_plan(years: list[WrittenPlan], findings: Findings) -> None:
    check, first = "one plan for all weather", years[0]
    peaks = pd.concat(
        [pd.DataFrame(year.result.demand_profiles).max() for year in years], axis=1
    ).max(axis=1)
    for year in years:
        name = year.year["name"]
        routes = ["plant", "mode", "levelled"]
        is_alike = year.plants.index.equals(first.plants.index) and year.deliveries[routes].equals(
            first.deliveries[routes]
        )
        findings.holds(
            check,
            is_alike and year.settings == first.settings,
            f"{name} has other plants, routes or settings",
        )
        if is_alike:
            findings.equal(
                check,
                f"a size in {name}",
                year.plants[_SIZES],
                first.plants[_SIZES],
                1e-6,
                ARITHMETIC,
            )
            amounts = ["demand_kg_per_day", "shipped_kg_per_day", "tank_kg"]
            findings.equal(
                check,
                f"a delivery in {name}",
                year.deliveries[amounts],
                first.deliveries[amounts],
                1e-6,
                ARITHMETIC,
            )
        found = peaks.index.to_series().map(
            lambda profile, year=year: stated(year.year, "peak_factors", profile)
        )
        findings.equal(check, f"the peak in {name}", found, peaks, 0, ARITHMETIC)


def _check_build_out(periods: list[list[WrittenPlan]], findings: Findings) -> None:
    """What a period carries is all earlier additions at their own prices, less at its own."""
    check = "build-out"
    due_eur_per_day = pd.DataFrame(columns=_KEPT_PARTS, dtype=float)
    for year in periods[0]:
        findings.equal(check, "what the first period carries", costs.carried_eur(year), 0, 0)
    for (before, *_), years in pairwise(periods):
        now = years[0]
        stays = before.plants.index.to_series().isin(now.plants.index)
        findings.holds(check, stays, f"a plant is gone in {now.year['period']}")
        if not stays.all():
            return
        kept = now.plants.loc[before.plants.index]
        place = ["role", "carrier", "lat", "lon"]
        findings.holds(
            check, (kept[place] == before.plants[place]).all(axis=1), "a plant has moved"
        )
        for size, slack in (
            ("capacity_mw", SLACK_MW),
            ("tank_kg", SLACK_KG),
            ("cavern_kg", SLACK_KG),
        ):
            findings.at_least(
                check, f"{size} in {now.year['period']}", kept[size], before.plants[size], slack
            )

        repriced = replace(before, settings=now.settings)
        then_eur, now_eur = (
            costs.recomputed_eur(plan)[0][_KEPT_PARTS] for plan in (before, repriced)
        )
        due_eur_per_day = ((then_eur - now_eur) / before.days).add(due_eur_per_day, fill_value=0.0)
        for year in years:
            found = costs.carried_eur(year)
            due = (
                (year.days * due_eur_per_day)
                .reindex(found.index, columns=found.columns.union(_KEPT_PARTS))
                .fillna(0.0)
            )
            findings.equal(
                check,
                "what a plant carries",
                found.reindex_like(due).fillna(0.0),
                due,
                SLACK_EUR,
                1e-6,
            )

        rows = (
            pd.DataFrame(now.result.investments).query("asset == 'electrolyser'").set_index("name")
        )
        stood_kw = 1000 * before.plants["capacity_mw"].reindex(rows.index, fill_value=0.0)
        due = costs.electrolyser_eur(now, stood_kw) / costs.charge(now, now.settings.electrolyser)
        findings.equal(
            check, "the electrolyser that stood, in EUR,", rows["existing_eur"], due, 1, 1e-5
        )


def _check_summing_up(result: StoredResult, findings: Findings) -> None:
    """These are made again by the code that wrote them, which shows edits but not its faults."""
    check, years = "weighted sums", list(result.by_year.values())
    due = horizon_figures(years)
    del due["added_system_cost_eur"]  # which is the loop's own, and has been checked
    found: dict[str, Any] = {key: result.summary.get(key) for key in due}
    for own in (found, due):
        own["periods"] = dict(enumerate(own["periods"] or ()))
    found_numbers, due_numbers = (
        pd.Series(dict(flatten(own)), dtype=float).dropna() for own in (found, due)
    )
    findings.equal(
        check,
        "a figure of the summary",
        found_numbers.reindex(due_numbers.index),
        due_numbers,
        1e-6,
        ARITHMETIC,
    )
    for name, table in horizon_tables(years).items():
        try:
            pd.testing.assert_frame_equal(
                pd.DataFrame(getattr(result, name)),
                table,
                check_dtype=False,
                rtol=ARITHMETIC,
                atol=1e-6,
            )
        except AssertionError:
            findings.holds(check, False, f"{name}.csv is not that of the years")
