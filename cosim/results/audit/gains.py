"""What each plant could save at the written prices by other hours or sizes, on its routes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cosim.results.audit.choices import PlantChoices, plant_choices
from cosim.results.audit.findings import Findings
from cosim.results.audit.least_cost import least_cost_eur
from cosim.results.audit.plan import WrittenPlan
from cosim.results.audit.shape import stated

MOST_GAIN = 1e-4
_SLACK = 1e-5


def check_gains(plan: WrittenPlan, findings: Findings) -> dict[str, float | None]:
    """Gives each plant's saving over its own cost. Converged prices must leave it next to none."""
    choices = {name: plant_choices(plan, name) for name in plan.plants.index[~plan.is_idle]}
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

    summary, settings = plan.result.summary, plan.result.scenario.coupling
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
    """Negative prices can cancel the other costs, so the saving is measured on their sizes."""
    bills_eur = plant.eur_per_mwh * plant.schedule_mw
    equipment_eur = sum(abs(size.marginal_eur * size.written) for size in plant.sizes.values())
    saving_eur = np.maximum(bills_eur.sum() - least_cost_eur(plant), 0)
    return float(saving_eur / max(np.abs(bills_eur).sum() + equipment_eur, 1.0))
