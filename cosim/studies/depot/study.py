"""The depot study from its inputs to its tables."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.report.words import percent_gap
from cosim.solver.session import check_solver
from cosim.studies.depot.case import Case, vehicle_tanks
from cosim.studies.depot.fleet import Fleet, read_fleet
from cosim.studies.depot.page import depot_page
from cosim.studies.depot.price_sweep import Plans, plan_all
from cosim.studies.depot.settings import LABELS, DepotSettings, Technology
from cosim.studies.depot.solar import solar_kw_per_kw
from cosim.studies.depot.solve import Solution
from cosim.studies.shared.inputs import (
    HOURS_PER_YEAR,
    RunPrices,
    example_file,
    is_example,
    load_study,
    notes_on_changes,
    read_run_prices,
    renamed,
)
from cosim.studies.shared.result import StudyResult, records
from cosim.yaml_files import bundled_figures


def load_depot(
    file: str | Path | None = None, overrides: Mapping[str, Any] | None = None
) -> DepotSettings:
    return load_study(
        DepotSettings, "depot.yaml", file, overrides, ("vehicles", "trips", "pv.profile")
    )


def depot(
    file: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    prices: str | Path | None = None,
    zone: str | None = None,
    progress: Callable[[str], None] = lambda message: None,
    workers: int | None = None,
) -> StudyResult:
    """Plan a depot for each technology. Without a file, this is the bundled example.

    A technology that cannot serve the fleet is left out and explained in the notes. `workers` is
    how many plans are made at once: by default one for each core, unless the period is short.
    """
    settings, run = load_depot(file, overrides), read_run_prices(prices, zone)
    check_solver(settings.solver)
    notes = run.notes() if run else []
    notes += notes_on_changes(settings, load_depot(), settings.unused(has_prices=run is not None))
    times = run.eur_per_mwh.index.tz_convert(settings.timezone) if run else None
    fleet = read_fleet(settings, times, notes)
    cases, problems = build_cases(settings, fleet, run, notes)
    plans = plan_all(cases, workers, progress)
    solutions = {}
    for case in cases:
        if isinstance(plan := plans[case.technology, None], InputError):
            problems[case.technology] = plan.problems
        else:
            solutions[case.technology] = plan
    faults = list(dict.fromkeys(fault for faults in problems.values() for fault in faults))
    if not solutions:
        raise InputError(faults)

    fleets = pd.DataFrame([_row(solution, fleet) for solution in solutions.values()])
    sweep = _sweep({key: plan for key, plan in plans.items() if key[0] in solutions}, fleet, notes)
    tables = {"fleets": fleets, "price_sweep": sweep, "vehicles": _vehicles(fleet, solutions)}
    for technology, solution in solutions.items():
        tables[f"refuelling_{technology}"] = solution.plan.refuellings()
        tables[f"hourly_{technology}"] = solution.plan.hourly.reset_index()
    unimportant = {"technologies", "sweep_eur_per_mwh", "solver"}
    if run is None and is_example(settings, load_depot(), unimportant):
        tables["paper_comparison"] = _beside_paper(fleets)
    summary = {
        "vehicles": len(fleet.vehicles),
        "hours": len(fleet.times),
        "cheapest": fleets.loc[fleets["total_eur"].idxmin(), "technology"],
        "fleets": dict(zip(solutions, records(fleets.drop(columns="technology")), strict=True)),
        "infeasible": problems,
    }
    findings = [
        f"{LABELS[row.technology].capitalize()}: {row.total_eur:,.0f} EUR a year, proved within "
        f"{percent_gap(row.gap)} of the least possible."
        for row in fleets.sort_values("total_eur").itertuples()
    ]
    notes = faults + _limits(settings, fleet, fleets) + notes
    example = load_depot()
    name = _case_name(settings, example, unimportant)
    settings = renamed(settings, example, name, run)
    return StudyResult(
        "Fleet depot", settings, summary, tables, findings, notes, lambda: depot_page(tables)
    )


def _case_name(settings: DepotSettings, example: DepotSettings, unimportant: set[str]) -> str:
    if settings.vehicles != example.vehicles:
        return Path(settings.vehicles).stem
    if settings.trips is not None:
        return Path(settings.trips).stem
    return example.name + ", with changed inputs" * (not is_example(settings, example, unimportant))


def build_cases(
    settings: DepotSettings, fleet: Fleet, run: RunPrices | None, notes: list[str]
) -> tuple[list[Case], dict[Technology, list[str]]]:
    """A case for each technology, and the missions that rule the others out."""
    grid, hours = settings.grid, len(fleet.times)
    buy, sell = np.full(hours, grid.buy_eur_per_mwh), np.full(hours, grid.sell_eur_per_mwh)
    if run:
        spot = run.eur_per_mwh.to_numpy()
        buy = spot + grid.spot_surcharge_eur_per_mwh
        sell = np.maximum(spot, 0) if grid.sell_at_spot else sell
    elif grid.sell_at_spot or grid.spot_surcharge_eur_per_mwh:
        raise InputError("grid.sell_at_spot and grid.spot_surcharge_eur_per_mwh need --prices.")
    solar = np.zeros(hours)
    if settings.offers_pv:
        solar = solar_kw_per_kw(settings.pv, fleet.times, notes)
    cases, problems = [], {}
    for technology in dict.fromkeys(settings.technologies):
        try:
            tanks = vehicle_tanks(fleet, settings, technology)
        except InputError as error:
            problems[technology] = error.problems
        else:
            cases.append(Case(settings, technology, fleet.times, tanks, buy, sell, solar))
    return cases, problems


def _row(solution: Solution, fleet: Fleet) -> dict[str, Any]:
    """Sizes, and costs and energy for a whole year."""
    plan, case = solution.plan, solution.plan.case
    scale, conversion_kw = case.periods_per_year, 0.0
    if case.is_hydrogen:
        kg_per_h = plan.electrolyser_kw / case.settings.electrolyser.kwh_per_kg
        conversion_kw = kg_per_h * case.costs.conversion_kwh_per_kg
    flows = ("solar", "bought", "sold", "curtailed")
    return {
        "technology": case.technology,
        "mean_price_eur_per_mwh": case.buy_eur_per_mwh.mean(),
        "total_eur": plan.total_eur,
        "bound_eur": solution.bound_eur,
        "gap": solution.gap,
        "eur_per_km": plan.total_eur / (scale * fleet.km.sum()),
        **{f"{part}_eur": eur for part, eur in plan.cost_eur.items()},
        "pv_kw": plan.pv_kw,
        "electrolyser_kw": plan.electrolyser_kw,
        "conversion_kw": conversion_kw,
        "storage_kg": plan.storage_kg,
        **{f"{flow}_kwh": scale * plan.hourly[f"{flow}_kw"].sum() for flow in flows},
        "hydrogen_kg": scale * case.total_use * case.is_hydrogen,
        "start_ups": scale * plan.starts,
        "refuellings": scale * np.count_nonzero(plan.fills),
    }


def _sweep(plans: Plans, fleet: Fleet, notes: list[str]) -> pd.DataFrame:
    rows = []
    for (_, price), plan in plans.items():
        if isinstance(plan, InputError):
            notes.append(f"The sweep lacks {price:g} EUR/MWh. {plan}")
        else:
            rows.append(_row(plan, fleet))
    return pd.DataFrame(rows).sort_values(
        ["technology", "mean_price_eur_per_mwh"], ignore_index=True
    )


def _vehicles(fleet: Fleet, solutions: Mapping[Technology, Solution]) -> pd.DataFrame:
    table = pd.DataFrame({"vehicle": fleet.vehicles.index, "km": fleet.km.sum(axis=1)})
    for technology, solution in solutions.items():
        unit = "kg" if solution.plan.case.is_hydrogen else "kwh"
        table[f"{technology}_start_{unit}"] = solution.plan.start_levels
        table[f"{technology}_refuelled_{unit}"] = solution.plan.fills.sum(axis=1)
    return table


def _beside_paper(fleets: pd.DataFrame) -> pd.DataFrame:
    published = bundled_figures("studies/published/depot")
    rows = [
        (ours["technology"], quantity, ours[quantity], paper, 100 * (ours[quantity] / paper - 1))
        for ours in records(fleets)
        for quantity, paper in published[ours["technology"]].items()
    ]
    return pd.DataFrame(
        rows, columns=["technology", "quantity", "cosim", "paper", "difference_percent"]
    )


def _limits(settings: DepotSettings, fleet: Fleet, fleets: pd.DataFrame) -> list[str]:
    notes = []
    if (
        settings.trips is None
        and Path(settings.vehicles) == example_file("depot_fleet.csv").resolve()
    ):
        notes.append("The missions are synthetic: the paper's GPS logs are not public.")
    if len(fleet.times) < HOURS_PER_YEAR:
        notes.append(
            f"{len(fleet.times) / 24:g} days from {fleet.times[0]:%Y-%m-%d} are modelled, and "
            "their sun, prices and driving are scaled to a year."
        )
    for row in fleets.itertuples():
        label = LABELS[row.technology]
        if row.gap > settings.solver.gap:
            notes.append(f"The gap for {label} is above the {settings.solver.gap:.2%} asked for.")
        if row.pv_kw > 0 and np.isclose(row.pv_kw, settings.pv.max_kw, rtol=0.01):
            notes.append(f"With {label}, the panels are limited by pv.max_kw.")
        if np.isclose(row.electrolyser_kw, settings.electrolyser.max_kw, rtol=0.01):
            notes.append(f"With {label}, the electrolyser is limited by electrolyser.max_kw.")
    return notes
