"""The EU rules for renewable hydrogen, where they are enforced."""

from typing import Any

import numpy as np
import pandas as pd

from cosim.results.audit.findings import SLACK_MW, Findings
from cosim.results.audit.plan import WrittenPlan
from cosim.results.audit.plants import full_load_hours
from cosim.results.audit.shape import stated
from cosim.results.stored import ALLOWANCE
from cosim.solver.program import Flags

SOURCES = ("wind", "solar")
_PRICE_SLACK = 1e-6


def contracted_mw(plan: WrittenPlan) -> pd.DataFrame:
    """The output of each plant's contracts, by hour; NaN if it is not written."""
    plants, supply_mw = plan.plants, 0.0 * plan.drawn_mw
    if plan.result.contracts is None:
        return supply_mw
    for source in SOURCES:
        per_mw = plan.result.contracts.reindex(columns=plants["zone"] + f" {source}")
        supply_mw += per_mw.to_numpy() * plants[f"contracted_{source}_mw"].to_numpy()
    return supply_mw


def is_low_price(plan: WrittenPlan, names: pd.Index) -> Flags:
    """By hour and plant: whether the price before hydrogen exempts it from matching."""
    settings, result = plan.settings.renewable, plan.result
    before = result.prices if result.prices_before is None else result.prices_before
    prices = before[plan.plants.loc[names, "zone"]].to_numpy()
    if settings.low_price_eur_per_mwh is None:
        return np.zeros(prices.shape, dtype=bool)
    allowance: Any = settings.allowance_eur_per_t
    if result.contracts is not None and ALLOWANCE in result.contracts:
        allowance = result.contracts[[ALLOWANCE]].to_numpy()
    elif allowance is None:
        allowance = result.scenario.market.co2_eur_per_t
    co2_limit = settings.low_price_co2_factor * allowance
    is_low: Flags = (prices <= settings.low_price_eur_per_mwh + _PRICE_SLACK) | (prices < co2_limit)
    return is_low


def check_renewable_rules(plan: WrittenPlan, findings: Findings) -> None:
    settings, plants, summary = plan.settings.renewable, plan.plants, plan.result.summary
    if settings.rule == "none":
        sizes_mw = plants[[f"contracted_{source}_mw" for source in SOURCES]].sum(axis=1)
        findings.equal("contracts", "the MW under contract with no rule", sizes_mw, 0, SLACK_MW)
        return

    def of_zone(zones: pd.Series, key: str) -> pd.Series:
        return zones.map(lambda zone: stated(summary, "renewable_rules", zone, key))

    for source in SOURCES:
        taken_mw = plants[f"contracted_{source}_mw"].groupby(plants["zone"]).sum()
        installed_mw = of_zone(taken_mw.index.to_series(), f"{source}_mw")
        findings.at_most("contracts", f"{source} in MW", taken_mw, installed_mw, SLACK_MW)

    share = of_zone(plants["zone"], "grid_share").dropna()
    is_exempt = settings.zone_rule & (share >= settings.zone_share) & (share <= 1)
    findings.holds("zone rule", is_exempt, "it does not apply to the plant's zone")
    full_load_h = full_load_hours(plan)[share.index]
    allowed_h = share * len(plan.schedule_mw)
    findings.at_most("zone rule", "the number of full-load hours", full_load_h, allowed_h, 1e-4)
    _check_matching(plan, plants.index.drop(share.index), findings)


def _check_matching(plan: WrittenPlan, names: pd.Index, findings: Findings) -> None:
    settings = plan.settings.renewable
    drawn_mw, supply_mw = plan.drawn_mw[names], contracted_mw(plan)[names]
    findings.at_most("matching", "all MWh drawn", drawn_mw.sum(), supply_mw.sum(), SLACK_MW)
    drawn_mw = drawn_mw.mask(is_low_price(plan, names), 0.0)
    if settings.rule == "hourly":
        findings.at_most("matching", "the MW drawn", drawn_mw, supply_mw, SLACK_MW)
    else:
        month = drawn_mw.index.tz_localize(None).to_period("M")
        drawn_mwh, supply_mwh = drawn_mw.groupby(month).sum(), supply_mw.groupby(month).sum()
        findings.at_most("matching", "the month's MWh drawn", drawn_mwh, supply_mwh, SLACK_MW)
