"""What each plant could save at the written prices by other hours or sizes, on its routes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cosim.results.audit.choices import PlantChoices, plant_choices
from cosim.results.audit.findings import Findings
from cosim.results.audit.least_cost import least_cost_eur
from cosim.results.audit.plan import WrittenPlan
from cosim.results.audit.shape import stated
from cosim.results.stored import StoredResult

MOST_GAIN = 1e-4
_SLACK = 1e-5


def check_gains(plan: WrittenPlan, findings: Findings) -> dict[str, float | None]:
    """Gives each plant's saving over its own cost. Converged prices must leave it next to none."""
    return check_gain_shares(_gain_shares(_choices(plan)), plan.result, findings)


def savings_in_one_year(plan: WrittenPlan) -> dict[str, dict[str, float]]:
    """By plant, with each size at its stated rent: what it could save, and what its bills are."""
    choices = _choices(plan)
    return {
        name: {
            "saving_eur": share * _cost_eur(plant),
            "bills_eur": float(np.abs(plant.eur_per_mwh * plant.schedule_mw).sum()),
        }
        for (name, plant), share in zip(choices.items(), _gain_shares(choices), strict=True)
    }


def _choices(plan: WrittenPlan) -> dict[str, PlantChoices]:
    return {name: plant_choices(plan, name) for name in plan.plants.index[~plan.is_idle]}


def _gain_shares(choices: dict[str, PlantChoices]) -> pd.Series:
    alike: dict[bytes, list[str]] = {}
    for name, plant in choices.items():
        alike.setdefault(plant.shape(), []).append(name)
    gains = pd.Series(np.nan, list(choices))
    for names in alike.values():
        # What one plant gains with no limits on its sizes bounds what all of its shape can.
        first = choices[names[0]]
        unlimited = replace(first, sizes={k: size.unlimited() for k, size in first.sizes.items()})
        if len(names) > 1 and (bound := _gain_share(unlimited)) <= _SLACK:
            gains[names] = bound
        else:
            gains[names] = [_gain_share(choices[name]) for name in names]
    return gains


def check_gain_shares(
    gains: pd.Series, result: StoredResult, findings: Findings
) -> dict[str, float | None]:
    summary, settings = result.summary, result.scenario.coupling
    # The first release called any prices converged.
    is_tested = summary["format_version"] > 1 or "plant_gain_share" in summary
    if is_tested and summary["status"] in ("converged", "solved"):
        what = "the share of its cost that a plant could save"
        findings.at_most("best response", what, gains, MOST_GAIN, _SLACK)
        for key, limit in {
            "plant_gain_share": MOST_GAIN,
            "price_change_eur_per_mwh": settings.price_tolerance_eur_per_mwh,
        }.items():
            findings.at_most("best response", key, stated(summary, key), limit, 0)
    return {name: None if np.isnan(gain) else float(gain) for name, gain in gains.items()}


def _gain_share(plant: PlantChoices) -> float:
    saving_eur = np.maximum(plant.eur_per_mwh @ plant.schedule_mw - least_cost_eur(plant), 0)
    return float(saving_eur / _cost_eur(plant))


def _cost_eur(plant: PlantChoices) -> float:
    """Negative prices can cancel the other costs, so a saving is measured on their sizes."""
    equipment_eur = sum(abs(size.marginal_eur * size.written) for size in plant.sizes.values())
    return float(max(np.abs(plant.eur_per_mwh * plant.schedule_mw).sum() + equipment_eur, 1.0))
