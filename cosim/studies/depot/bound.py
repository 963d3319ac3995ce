"""The relaxation: a cost that no plan can beat, and the prices that guide the integer plan.

The sizes of panels and electrolyser appear in every hour, which makes the simplex method slow. So
they are fixed, each quick solve gives a plane under the cost, and the planes choose the next sizes.
This also deals exactly with the compressor's concave cost.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Floats
from cosim.solver.session import open_session, solve
from cosim.studies.depot.case import Case
from cosim.studies.depot.model import DepotProgram, build_program
from cosim.studies.depot.tanks import Tank

_MOST_PLANES = 60
_SHARE_OF_GAP = 0.03
"""The part of the allowed gap that the search over sizes may use up."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    program: DepotProgram
    outcome: Outcome
    bound_eur: float
    planes: Floats
    """Rows (a, b, c, d): a × PV + b × electrolyser + c × cost ≤ d holds for every plan."""

    def sizes_kw(self, cost_eur: float) -> tuple[float, float]:
        """The range of electrolysers that might cost less than `cost_eur`."""
        sizes = _corners(np.vstack([self.planes, [0, 0, 1, cost_eur]]))[:, 1]
        return float(sizes.min()), float(sizes.max())


def relax(
    case: Case, tanks: list[Tank], sizes_kw: tuple[float, float], commit: bool
) -> Relaxation | None:
    """None if not even the relaxation is feasible."""
    program = build_program(case, tanks, "any", sizes_kw, commit)
    if case.is_hydrogen:
        return _search_sizes(case, program, sizes_kw)
    outcome = solve(program.translated.program, case.settings.solver)
    if not outcome.has_solution:
        return None
    return Relaxation(program, outcome, outcome.bound + program.constant_eur, np.empty((0, 4)))


def _search_sizes(
    case: Case, depot: DepotProgram, sizes_kw: tuple[float, float]
) -> Relaxation | None:
    program = depot.translated.program.relaxed()
    columns = np.array([depot.translated.columns(name) for name in ("pv_kw", "electrolyser_kw")])
    lower, upper = program.lower[columns], program.upper[columns]
    in_rows = program.matrix[:, columns].T
    session = open_session(program, case.settings.solver)
    chord_eur = case.costs.conversion(np.array(sizes_kw))

    def above_chord_eur(kw: Floats) -> Floats:
        return np.asarray(case.costs.conversion(kw) - np.interp(kw, sizes_kw, chord_eur))

    planes = [
        [-1, 0, 0, -lower[0]],
        [1, 0, 0, upper[0]],
        [0, -1, 0, -lower[1]],
        [0, 1, 0, upper[1]],
    ]
    mean_kw = case.total_use * case.kwh_per_unit / len(case.times)
    trial = best_sizes = np.clip(np.array([5, 2]) * mean_kw, lower, upper)
    best, best_eur, bound_eur, is_close = None, np.inf, -np.inf, False
    for _ in range(_MOST_PLANES):
        session.set_bounds(columns, trial, trial)
        outcome = session.solve(Limits(), None)
        if outcome.has_solution:
            cost_eur = outcome.objective + depot.constant_eur
            slopes = program.cost[columns] - in_rows @ outcome.duals
            planes.append([*slopes, -1, slopes @ trial - cost_eur])
            cost_eur += float(above_chord_eur(trial[1]))
            if cost_eur < best_eur:
                best, best_eur, best_sizes = outcome, cost_eur, trial
        elif trial[1] >= upper[1]:
            return None
        else:  # only too small an electrolyser makes a trial infeasible
            planes.append([0, -1, 0, -trial[1]])
            if best is None:
                trial = np.minimum(trial * [1, 2], upper)
                continue
        corners = _corners(np.array(planes))
        least_eur = corners[:, 2] + above_chord_eur(corners[:, 1])
        bound_eur = float(least_eur.min())
        if is_close:
            break
        is_close = best_eur - bound_eur <= _SHARE_OF_GAP * case.settings.solver.gap * abs(best_eur)
        # Half steps keep the solver's basis useful. The last is whole, to land on any size limit.
        step = (corners[least_eur.argmin(), :2] - best_sizes) / (1 if is_close else 2)
        reach = np.maximum(best_sizes, mean_kw) / 2
        trial = np.clip(best_sizes + np.clip(step, -reach, reach), lower, upper)
    return None if best is None else Relaxation(depot, best, bound_eur, np.array(planes))


def _corners(planes: Floats) -> Floats:
    """The corners of the region that the planes enclose. A concave cost is least at one."""
    planes = planes / np.linalg.norm(planes[:, :3], axis=1, keepdims=True)
    triples = planes[np.array(list(combinations(range(len(planes)), 3)))]
    triples = triples[np.abs(np.linalg.det(triples[:, :, :3])) > 1e-12]
    points = np.linalg.solve(triples[:, :, :3], triples[:, :, 3:])[:, :, 0]
    excess = points @ planes[:, :3].T - planes[:, 3]
    return np.asarray(points[(excess <= 1e-7 * (1 + np.abs(planes[:, 3]))).all(axis=1)])
