"""A plan for each technology at its own prices and at each price of the sweep, side by side."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeAlias

from cosim.errors import InputError
from cosim.studies.depot.case import Case
from cosim.studies.depot.settings import LABELS, Technology
from cosim.studies.depot.solve import Solution, solve_depot
from cosim.workers import check_count, open_workers
from cosim.workers.local import default_count

Key: TypeAlias = tuple[Technology, float | None]
"""A technology and a mean purchase price in EUR/MWh; None stands for the case's own prices."""
Plans: TypeAlias = dict[Key, Solution | InputError]


def plan_all(cases: list[Case], workers: int | None, progress: Callable[[str], None]) -> Plans:
    """In the order of the cases and their prices, whichever is finished first."""
    check_count(workers)
    jobs = {
        (case.technology, price): partial(_plan, priced)
        for case in cases
        for price, priced in _at_each_price(case).items()
    }
    if not jobs:
        return {}
    if workers is None:
        workers = default_count(len(cases[0].times))
    plans: Plans = {}
    progress(f"Making {len(jobs)} plan(s)")
    with open_workers(min(workers, len(jobs)), None, progress) as pool:
        for (technology, price), plan in pool.run(jobs):
            plans[technology, price] = plan
            at_price = "" if price is None else f" at {price:g} EUR/MWh"
            progress(f"{len(plans)} of {len(jobs)}: {LABELS[technology]}{at_price}")
    return {key: plans[key] for key in jobs}


def _at_each_price(case: Case) -> dict[float | None, Case]:
    """Hourly prices keep their swings."""
    cases: dict[float | None, Case] = {None: case}
    for price in case.settings.sweep_eur_per_mwh:
        if abs(change := price - case.buy_eur_per_mwh.mean()) >= 1e-9:
            cases[price] = replace(case, buy_eur_per_mwh=case.buy_eur_per_mwh + change)
    return cases


def _plan(case: Case, scratch: Path) -> Solution | InputError:
    try:
        return solve_depot(case)
    except InputError as error:
        return error
