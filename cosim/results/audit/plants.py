"""The plants' sizes, hours, hydrogen and load."""

from typing import Any

import numpy as np
import pandas as pd

from cosim.results.audit.findings import ARITHMETIC, RELATIVE, SLACK_KG, SLACK_MW, Findings
from cosim.results.audit.plan import WrittenPlan, drawn_per_mw
from cosim.technologies.finance import DAYS_PER_YEAR


def check_plants(plan: WrittenPlan, findings: Findings) -> None:
    _check_sizes(plan, findings)
    _check_schedule(plan, findings)
    _check_storage_sizes(plan, findings)
    _check_hydrogen_balance(plan, findings)
    _check_conversion(plan, findings)
    _check_load(plan, findings)


def availability(plan: WrittenPlan) -> float:
    electrolyser = plan.settings.electrolyser
    running_days = DAYS_PER_YEAR - electrolyser.planned_outage_days
    return running_days / DAYS_PER_YEAR * (1 - electrolyser.forced_outage_share)


def is_running(schedule_mw: Any, capacity_mw: Any) -> Any:
    """An integer is whole to 1e-6, which lets a plant that is off draw that share of its size."""
    return schedule_mw > SLACK_MW + RELATIVE * capacity_mw


def full_load_hours(plan: WrittenPlan) -> pd.Series:
    """A forced plant with no least size may have no capacity at all."""
    return (plan.schedule_mw.sum() / plan.plants["capacity_mw"]).mask(plan.is_idle, 0.0)


def _of_role(plan: WrittenPlan, key: str) -> pd.Series:
    return plan.plants["role"].map(lambda role: getattr(getattr(plan.settings, role), key))


def _check_sizes(plan: WrittenPlan, findings: Findings) -> None:
    plants = plan.plants
    capacity_mw = plants["capacity_mw"]
    findings.at_least("sizes", "capacity_mw", capacity_mw, plan.rules["least_mw"], SLACK_MW)
    findings.at_most("sizes", "capacity_mw", capacity_mw, plan.rules["most_mw"], SLACK_MW)
    connection_mw = capacity_mw * drawn_per_mw(plan.per_kg)
    findings.equal("sizes", "connection_mw", plants["connection_mw"], connection_mw, 0)
    limit_mw = plants["grid_limit_mw"].fillna(np.inf)
    findings.at_most("grid limits", "the connection in MW", connection_mw, limit_mw, SLACK_MW)


def _check_schedule(plan: WrittenPlan, findings: Findings) -> None:
    schedule_mw, capacity_mw = plan.schedule_mw, plan.plants["capacity_mw"]
    findings.at_least("schedule", "the electrolyser's MW", schedule_mw, 0, SLACK_MW)
    available_mw = capacity_mw * availability(plan)
    findings.at_most("schedule", "the electrolyser's MW", schedule_mw, available_mw, SLACK_MW)
    least_mw = _of_role(plan, "min_output_mw")
    running_mw = schedule_mw.loc[:, least_mw > 0]
    due_mw = is_running(running_mw, capacity_mw[least_mw > 0]) * least_mw[least_mw > 0]
    findings.at_least("minimum output", "a running plant's MW", running_mw, due_mw, SLACK_MW)


def _check_storage_sizes(plan: WrittenPlan, findings: Findings) -> None:
    plants, storage = plan.plants, plan.settings.storage
    has_cavern = plants["cavern_kg"] > SLACK_KG
    may_dig = plants["cavern_allowed"] & (plants["carrier"] == "gh2") & storage.cavern.enabled
    is_allowed = storage.enabled | ~(has_cavern | (plants["tank_kg"] > SLACK_KG))
    findings.holds("storage", is_allowed, "a plant has storage, which is not enabled")
    findings.holds("caverns", may_dig | ~has_cavern, "a plant has a cavern that it may not have")
    tonnes = plants.loc[has_cavern, "cavern_kg"] / 1000
    findings.at_least("caverns", "the size in tonnes", tonnes, storage.cavern.min_t, 0)
    findings.at_most("caverns", "the size in tonnes", tonnes, storage.cavern.max_t, 0)


def _check_hydrogen_balance(plan: WrittenPlan, findings: Findings) -> None:
    plants, due_kg = plan.plants, plan.by_plant(plan.shipped_kg)
    room_kg = plants["tank_kg"] + plants["cavern_kg"]
    # A day's error is measured on the plant and not on the day, whose demand may be zero.
    slack_kg = SLACK_KG + RELATIVE * due_kg.mean()
    if plan.settings.storage.enabled:
        level_kg = pd.DataFrame(plan.result.storage).set_axis(plants.index, axis=1)
        slack_kg += RELATIVE * level_kg.max()
        findings.at_least("storage", "the level in kg", level_kg, 0, slack_kg)
        findings.at_most("storage", "the level in kg", level_kg, room_kg, slack_kg)
        keep = 1 - plan.of_carrier(plants, "tank", "boil_off_per_day").to_numpy()
        due_kg = due_kg + level_kg - keep * np.roll(level_kg, 1, axis=0)
    findings.equal("hydrogen balance", "the day's output in kg", plan.output_kg, due_kg, slack_kg)


def _check_conversion(plan: WrittenPlan, findings: Findings) -> None:
    converts = plan.plants["carrier"] != "gh2"
    size_kg = plan.plants["conversion_kg_per_day"]
    output_kg = plan.output_kg.loc[:, converts]
    findings.at_most("conversion", "the day's output in kg", output_kg, size_kg[converts], SLACK_KG)
    has_own_size = converts & plan.settings.storage.enabled
    due_kg = size_kg.where(has_own_size, plan.peak_by_plant() * converts)
    findings.equal("conversion", "conversion_kg_per_day", size_kg, due_kg, SLACK_KG)


def _check_load(plan: WrittenPlan, findings: Findings) -> None:
    load_mw, plants = pd.DataFrame(plan.result.electrolyser_load), plan.plants
    drawn_mw = plan.drawn_mw.T.groupby(plants["zone"]).sum().T
    drawn_mw = drawn_mw.reindex(columns=load_mw.columns, fill_value=0.0)
    findings.equal("electrolyser load", "the zone's MW", load_mw, drawn_mw, SLACK_MW, ARITHMETIC)

    drawn_mwh = plan.drawn_mw.sum()
    bills_eur = (plan.drawn_mw * plan.result.prices[plants["zone"]].to_numpy()).sum()
    for column, due in {
        "hydrogen_kg": plan.output_kg.sum(),
        "drawn_mwh": drawn_mwh,
        "full_load_hours": full_load_hours(plan),
        "mean_price_eur_per_mwh": (bills_eur / drawn_mwh)[~plan.is_idle],
    }.items():
        findings.equal("plant totals", column, plants.loc[due.index, column], due, 1e-6, ARITHMETIC)
