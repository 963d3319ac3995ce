"""The cost of each plant's and consumer's hydrogen, and the investments."""

from typing import Any

import numpy as np
import pandas as pd

from cosim.results.audit import cost_parts as costs
from cosim.results.audit.findings import ARITHMETIC, SLACK_EUR, Findings
from cosim.results.audit.plan import WrittenPlan
from cosim.results.audit.shape import stated
from cosim.technologies.finance import DAYS_PER_YEAR, annuity

_GROUPS = {"station": "stations", "offtaker": "industry"}
_STAGES = ("production", "compression", "conversion", "storage", "transport", "station")
_VARIABLE = [
    *(f"{use}_power" for use in costs.POWERED),
    *(f"{stage}_operation" for stage in ("production", "transport", "station")),
    "energy_tariff",
]
_OF_A_COST = 1e-6


def check_money(plan: WrittenPlan, findings: Findings) -> None:
    result = plan.result
    written = [
        "by_consumer" in result.summary,
        "investment_eur" in result.summary,
        result.investments is not None,
        "cost_eur_per_kg" in plan.plants,
        "cost_eur_per_kg" in plan.consumers,
    ]
    if any(written):  # earlier releases wrote none of them
        findings.holds("tables", all(written), "the investments or the costs per kg are incomplete")
    if all(written):
        at_plants, on_routes, fleets_eur = costs.recomputed_eur(plan)
        gate_eur_per_kg = (at_plants.sum(axis=1) / plan.output_kg.sum())[~plan.is_idle]
        found = pd.to_numeric(plan.plants["cost_eur_per_kg"], errors="coerce")[~plan.is_idle]
        findings.equal("costs per kg", "a plant's", found, gate_eur_per_kg, 1e-6, _OF_A_COST)
        by_consumer = _by_consumer_eur(plan, at_plants, on_routes, fleets_eur)
        _check_consumers(plan, by_consumer, findings)
        _check_investments(plan, pd.DataFrame(result.investments), by_consumer, findings)


def _by_consumer_eur(
    plan: WrittenPlan, at_plants: pd.DataFrame, on_routes: pd.DataFrame, fleets_eur: pd.Series
) -> pd.DataFrame:
    """By part, and with the `energy_tariff` within `grid_tariff` once more."""
    plant, deliveries = plan.deliveries["plant"], plan.deliveries
    at_plants = at_plants.assign(
        energy_tariff=plan.drawn_mw.sum() * plan.plants["tariff_eur_per_mwh"]
    )

    def share_by(amount: pd.Series) -> pd.Series:
        return amount / amount.groupby(plant).transform("sum")

    shared = at_plants.loc[plant].set_axis(plant.index).mul(share_by(plan.shipped_kg.sum()), axis=0)
    is_station = plan.consumers["kind"] == "station"
    bearing_kg = plan.demand_kg.sum() * (is_station | ~is_station.any())
    shared += np.outer(bearing_kg / bearing_kg.sum(), at_plants[plan.is_idle].sum())
    costs_eur = shared.add(on_routes, fill_value=0.0)
    of_fleet = share_by(deliveries["trucks"]).fillna(share_by(deliveries["mode"] == "truck"))
    costs_eur["transport_capital"] += plant.map(fleets_eur) * of_fleet.fillna(0.0)
    return costs_eur


def _check_consumers(plan: WrittenPlan, costs_eur: pd.DataFrame, findings: Findings) -> None:
    check, summary, demand_kg = "costs per kg", plan.result.summary, plan.demand_kg.sum()
    parts_eur = costs_eur.drop(columns="energy_tariff")
    parts_eur["total"] = parts_eur.sum(axis=1)
    found = pd.to_numeric(plan.consumers["cost_eur_per_kg"], errors="coerce")
    findings.equal(check, "a consumer's", found, parts_eur["total"] / demand_kg, 1e-6, _OF_A_COST)
    groups = plan.consumers["kind"].map(_GROUPS)
    has_groups = set(summary["by_consumer"] or ()) == set(groups)
    findings.holds(check, has_groups, "by_consumer does not name those who are served")
    for group, rows in parts_eur.groupby(groups):
        own, kg = (summary["by_consumer"] or {}).get(group), demand_kg[rows.index].sum()
        due = rows.sum() / kg
        found = due.index.to_series().map(
            lambda part, own=own: stated(own, "cost_eur_per_kg", part)
        )
        findings.equal(check, f"that of {group}", found, due, 1e-6, _OF_A_COST)
        findings.equal(check, f"the kg of {group}", stated(own, "hydrogen_kg"), kg, 0, ARITHMETIC)
        due = costs_eur.loc[rows.index, _VARIABLE].to_numpy().sum() / kg
        found = stated(own, "variable_eur_per_kg")
        findings.equal(check, f"the variable cost of {group}", found, due, 1e-6, _OF_A_COST)
        if "cost_range_eur_per_kg" in (own or {}):
            _check_range(plan, own, group, findings)


def _check_range(plan: WrittenPlan, own: Any, group: str, findings: Findings) -> None:
    """From the group's parts, which have been checked."""
    due = pd.Series(stated(own, "cost_eur_per_kg", "total"), ["low", "central", "high"])
    for part, asset in (
        ("production_capital", plan.settings.electrolyser),
        ("station_capital", plan.settings.station),
    ):
        factors = pd.Series(costs.case_factors(asset))
        due += stated(own, "cost_eur_per_kg", part) * (factors / factors[asset.cost_case] - 1)
    if group == "stations":
        due["third_of_sales"] = 3 * due["central"] - 2 * stated(own, "variable_eur_per_kg")
    found = due.index.to_series().map(lambda case: stated(own, "cost_range_eur_per_kg", case))
    findings.equal("costs per kg", f"the range of {group}", found, due, 1e-6, _OF_A_COST)


def _check_investments(
    plan: WrittenPlan, rows: pd.DataFrame, costs_eur: pd.DataFrame, findings: Findings
) -> None:
    """Paid off over their lives, they must give the capital parts of the cost."""
    check, summary, years = "investments", plan.result.summary, plan.days / DAYS_PER_YEAR
    capex_eur = rows["investment_eur"] + rows["existing_eur"]
    repaid = annuity(plan.result.scenario.finance.wacc, rows["life_years"].clip(lower=1e-9))
    rows = rows.assign(charged_eur=(capex_eur * repaid + rows["om_eur_per_year"]) * years)
    due = costs_eur[[f"{stage}_capital" for stage in _STAGES]].set_axis(_STAGES, axis=1)
    due = due.groupby(plan.consumers["kind"].map(_GROUPS)).sum()
    for part, eur in costs.carried_eur(plan).items():  # the table has this period's prices
        groups = plan.plants["role"].map({"industrial": "industry"}).fillna(due.index[-1])
        due[part.removesuffix("_capital")] -= (
            eur.groupby(groups).sum().reindex(due.index, fill_value=0.0)
        )
    found = rows.groupby(["consumers", "part"])["charged_eur"].sum().unstack().reindex_like(due)
    findings.equal(check, "their yearly cost", found.fillna(0.0), due, SLACK_EUR, _OF_A_COST)

    due = rows.groupby("part")["investment_eur"].sum().reindex(_STAGES, fill_value=0.0)
    due["total"] = rows["investment_eur"].sum()
    found = due.index.to_series().map(lambda part: stated(summary, "investment_eur", part))
    findings.equal(check, "investment_eur", found, due, SLACK_EUR, ARITHMETIC)
    if not plan.year.get("is_first_period", True):
        return  # what stands from earlier periods is checked with them

    existing_kw = 1000 * plan.rules["existing_mw"]
    due = costs.electrolyser_eur(plan, existing_kw) + costs.compressors_eur(plan, existing_kw)
    at_plants = rows[(rows["at"] == "plant") & (rows["existing_eur"] > 0)]
    found = at_plants["charged_eur"] * at_plants["existing_eur"] / capex_eur[at_plants.index]
    found = found.groupby(at_plants["name"]).sum().reindex(due.index, fill_value=0.0)
    findings.equal(check, "the yearly cost of what exists", found, due, SLACK_EUR, _OF_A_COST)
    findings.equal(
        check, "what exists", rows["existing_eur"].sum(), at_plants["existing_eur"].sum(), SLACK_EUR
    )
