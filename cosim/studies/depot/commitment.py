"""The hours in which the electrolyser runs, from a solution that ignores its minimum load."""

from collections.abc import Iterator

import numpy as np

from cosim.solver.outcome import Outcome
from cosim.solver.program import Flags, Floats
from cosim.studies.depot.case import Case
from cosim.studies.depot.model import DepotProgram


def running_hours(case: Case, depot: DepotProgram, outcome: Outcome) -> Iterator[Flags]:
    """Patterns to try, the most promising first."""
    unit = case.settings.electrolyser
    made_kg = depot.read(outcome.values, "made_kg")
    most_kg = float(depot.read(outcome.values, "electrolyser_kw")) / unit.kwh_per_kg
    least_kg = unit.min_load_share * most_kg
    delay_h = case.settings.hydrogen(case.technology).delay_h
    worth_eur_per_kg = -np.roll(depot.dual(outcome, "stock"), -delay_h) / case.periods_per_year
    solar_kw = case.solar_kw_per_kw * depot.read(outcome.values, "pv_kw")
    saving_eur_per_mwh = np.maximum(case.buy_eur_per_mwh - case.sell_eur_per_mwh, 0)

    def loss_eur(kg: Floats | float) -> Floats:
        kw = kg * case.kwh_per_unit
        power = case.buy_eur_per_mwh * kw - saving_eur_per_mwh * np.minimum(kw, solar_kw)
        return np.asarray(power / 1000 - worth_eur_per_kg * kg)

    on_sun_kg = np.clip(solar_kw / case.kwh_per_unit, least_kg, most_kg)
    running_eur = np.min([loss_eur(kg) for kg in (least_kg, on_sun_kg, most_kg)], axis=0)
    runs = made_kg > 1e-6 * most_kg
    rounded = _rounded(made_kg, least_kg) & runs
    # Where running neither gains nor loses, follow the solution.
    nudge_eur = 1e-6 * (np.abs(running_eur).max() + 1)
    yield _cheapest_pattern(running_eur + np.where(rounded, -nudge_eur, nudge_eur), unit.start_eur)
    yield rounded
    yield runs
    yield np.ones(len(runs), dtype=bool)


def _rounded(made_kg: Floats, least_kg: float) -> Flags:
    """Hours below the minimum load run or stop so that the output keeps pace."""
    shares = np.minimum(made_kg / max(least_kg, 1e-12), 1)
    return np.asarray(np.diff(np.floor(np.cumsum(shares) + 0.5), prepend=0) > 0)


def _cheapest_pattern(running_eur: Floats, start_eur: float) -> Flags:
    """Dynamic programming over on and off, in terms of what it costs more to be on."""
    extra_eur, extras = 0.0, []
    for hour_eur in running_eur.tolist():
        extra_eur = hour_eur + min(max(extra_eur, 0), start_eur)
        extras.append(extra_eur)
    is_on, pattern = False, []
    for extra_eur in reversed(extras):
        is_on = extra_eur < (start_eur if is_on else 0)
        pattern.append(is_on)
    return np.array(pattern[::-1])
