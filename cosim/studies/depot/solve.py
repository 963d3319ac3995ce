"""Bound the cost with a relaxation, build an integer plan, and refine while the gap is open."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cosim.errors import AuditError, InputError
from cosim.solver.outcome import Limits, Outcome, relative_gap
from cosim.solver.program import Flags, Floats
from cosim.solver.session import open_session, solve
from cosim.studies.depot.audit import audit
from cosim.studies.depot.bound import Relaxation, relax
from cosim.studies.depot.case import Case
from cosim.studies.depot.commitment import running_hours
from cosim.studies.depot.model import DepotProgram, build_program
from cosim.studies.depot.plan import Plan
from cosim.studies.depot.schedule import Guide, choose_hours
from cosim.studies.depot.settings import LABELS
from cosim.studies.depot.tanks import Tank, pool

_GROUPS = (1, 8)
"""The pooled tanks of the first relaxation, and of the second if the gap is still open."""
_MOST_BINARIES = 3000
"""Up to this many vehicle-hours, the solver gets the full program as a last step."""
_MOST_NODES = 500


@dataclass(frozen=True, eq=False)
class Solution:
    plan: Plan
    bound_eur: float
    """No plan costs less."""

    @property
    def gap(self) -> float:
        return relative_gap(self.plan.total_eur, self.bound_eur)


def solve_depot(case: Case) -> Solution:
    """The cheapest plan found, which has passed the audit, and a proved bound."""
    best: Plan | None = None
    bound_eur, stranded, sizes_kw = -np.inf, None, _possible_sizes_kw(case)

    def is_proved() -> bool:
        gap = np.inf if best is None else relative_gap(best.total_eur, bound_eur)
        return gap <= case.settings.solver.gap

    for groups in _GROUPS:
        tanks = pool(case.tanks, groups, case.vehicles_per_hour)
        relaxation = relax(case, tanks, sizes_kw, commit=best is not None)
        if relaxation is None:
            raise InputError(_why_infeasible(case))
        bound_eur = max(bound_eur, relaxation.bound_eur)
        hours = choose_hours(case.tanks, case.vehicles_per_hour, _guide(case, relaxation, tanks))
        if isinstance(hours, Tank):
            stranded = hours.name
            continue
        scheduled = [tank.filled_only_in(row) for tank, row in zip(case.tanks, hours, strict=True)]
        for plan in _plans(case, scheduled, relaxation):
            best = plan if best is None or plan.total_eur < best.total_eur else best
            if is_proved():
                break
        if is_proved():
            break
        if best is not None and case.is_hydrogen:
            sizes_kw = relaxation.sizes_kw(best.total_eur)

    if not is_proved() and len(case.tanks) * len(case.times) <= _MOST_BINARIES:
        exact, full_bound_eur = _solve_in_full(case, sizes_kw)
        bound_eur = max(bound_eur, full_bound_eur)
        if exact is not None and (best is None or exact.total_eur < best.total_eur):
            best = exact
    if best is None:
        raise InputError(_why_no_plan(case, stranded))
    audit(best)
    if bound_eur > best.total_eur + 1e-5 * abs(best.total_eur) + 1e-3:
        raise AuditError(f"The bound of {bound_eur:,.2f} EUR lies above a plan's cost.")
    return Solution(best, min(bound_eur, best.total_eur))


def _possible_sizes_kw(case: Case) -> tuple[float, float]:
    if not case.is_hydrogen:
        return 0.0, 0.0
    unit = case.settings.electrolyser
    flat_out_kw = case.total_use * unit.kwh_per_kg / len(case.times)
    if flat_out_kw > unit.max_kw:
        raise InputError(
            f"With {LABELS[case.technology]}, the fleet needs an electrolyser of at least "
            f"{flat_out_kw:,.0f} kW, but electrolyser.max_kw is {unit.max_kw:,.0f}."
        )
    return flat_out_kw, unit.max_kw


def _guide(case: Case, relaxation: Relaxation, tanks: list[Tank]) -> Guide:
    depot, outcome = relaxation.program, relaxation.outcome
    refuelled = depot.read(outcome.values, "refuelled")
    start = depot.read(outcome.values, "amount")[depot.fills["hour"] < 0].sum()
    lowest = sum(tank.lowest for tank in tanks)
    held = start + np.cumsum(refuelled - sum(tank.use for tank in tanks)) - lowest
    room = sum(tank.highest for tank in tanks) - lowest
    if case.is_hydrogen:
        # Vehicles as full as the station reach their limits only when the whole depot does.
        held = held + depot.read(outcome.values, "stock_kg")
        room = room + depot.read(outcome.values, "storage_kg")
        room = room + case.settings.hydrogen(case.technology).station_kg
    price = depot.dual(outcome, "dispensed")
    has_slots = "slots" in depot.translated.model.constraints
    return Guide(
        price=price - depot.dual(outcome, "closure"),
        place_price=-depot.dual(outcome, "slots") if has_slots else np.zeros(len(price)),
        fullness=np.clip(held / np.maximum(room, 1e-9), 0, 1),
        refuelled=refuelled,
        typical_price=float(np.abs(price).mean()) or 1.0,
    )


def _plans(case: Case, scheduled: list[Tank], relaxation: Relaxation) -> Iterator[Plan]:
    """Plans for the chosen refuelling hours, the quickest to find first."""
    solver = case.settings.solver
    if not case.is_hydrogen:
        depot = build_program(case, scheduled, "given", (0, 0), commit=False)
        outcome = solve(depot.translated.program, solver)
        if outcome.has_solution:
            yield Plan.read(case, depot, outcome.values)
        return

    names = ("pv_kw", "electrolyser_kw")
    sizes = np.array([relaxation.program.read(relaxation.outcome.values, name) for name in names])
    smallest_kw, largest_kw = _possible_sizes_kw(case)
    sizes_kw = max(smallest_kw, sizes[1] / 2), min(largest_kw, sizes[1] * 2)
    loose = build_program(case, scheduled, "given", sizes_kw, commit=False)
    depot = build_program(case, scheduled, "given", sizes_kw, commit=True)
    for resize in (False, True):
        guess = _solve_from(case, loose, None, sizes, resize)
        if not guess.has_solution:
            continue
        sizes = np.array([loose.read(guess.values, name) for name in names])
        tried = []
        for pattern in running_hours(case, loose, guess):
            outcome = _solve_from(case, depot, pattern, sizes, resize=False)
            tried.append((outcome.objective, pattern))
            if outcome.has_solution:
                yield Plan.read(case, depot, outcome.values)
        for _, pattern in sorted(tried, key=lambda entry: entry[0]) if resize else []:
            outcome = _solve_from(case, depot, pattern, sizes, resize=True)
            if outcome.has_solution:
                yield Plan.read(case, depot, outcome.values)
                break


def _solve_from(
    case: Case, depot: DepotProgram, running: Flags | None, sizes: Floats, resize: bool
) -> Outcome:
    """Solve at the given sizes, which is quick, and then go on from there if they may change."""
    program = depot.translated.program.relaxed()
    session = open_session(program, case.settings.solver)
    if running is not None:
        on = running.astype(float)
        session.set_bounds(depot.translated.columns("on"), on, on)
    columns = np.array([depot.translated.columns(name) for name in ("pv_kw", "electrolyser_kw")])
    session.set_bounds(columns, sizes, sizes)
    outcome = session.solve(Limits(), None)
    if resize:
        session.set_bounds(columns, program.lower[columns], program.upper[columns])
        outcome = session.solve(Limits(), None)
    return outcome


def _solve_in_full(case: Case, sizes_kw: tuple[float, float]) -> tuple[Plan | None, float]:
    solver = case.settings.solver
    depot = build_program(case, case.tanks, "binary", sizes_kw, commit=True)
    limits = Limits(gap=solver.gap / 2, seconds=solver.time_limit_s, nodes=_MOST_NODES)
    outcome = solve(depot.translated.program, solver, limits)
    if outcome.status == "infeasible":
        raise InputError(_why_infeasible(case))
    plan = Plan.read(case, depot, outcome.values) if outcome.has_solution else None
    return plan, outcome.bound + depot.constant_eur


def _limits(case: Case) -> str:
    key = case.technology
    others = f"{key}.storage.max_kg and the electrolyser's max_kw and min_load_share"
    return (
        f"{key}.station.vehicles_per_hour, min_fill_share, "
        f"{others if case.is_hydrogen else 'battery.charger_kw and the length of the period'}"
    )


def _why_infeasible(case: Case) -> str:
    return (
        f"With {LABELS[case.technology]}, each vehicle could make its missions alone, but no "
        f"schedule keeps all the depot's rules. Check {_limits(case)}."
    )


def _why_no_plan(case: Case, stranded: str | None) -> str:
    whom = f"that gets '{stranded}' through its missions" if stranded else "for the fleet"
    return (
        f"With {LABELS[case.technology]}, no schedule was found {whom}, though one may exist. "
        f"Check {_limits(case)}."
    )
