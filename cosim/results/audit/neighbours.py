"""The neighbours' response and the changes in trade, from the network's own imports."""

import numpy as np
import pandas as pd
import pypsa

from cosim.market.neighbours import RESPONSE, RESPONSE_WEIGHT
from cosim.results.audit.findings import ARITHMETIC, SLACK_EUR, Findings
from cosim.results.audit.shape import stated
from cosim.results.stored import StoredResult

_CHECK = "neighbours"
# The market has the cost in steps of 2 %, of which the first is a small share of all trade.
_STEP_SHARE, _FIRST_STEP_SHARE = 0.02, 1e-5


def price_rises(network: pypsa.Network) -> pd.DataFrame:
    """EUR/MWh by snapshot and border: what the response has added to its `marginal_cost`."""
    if RESPONSE not in network.meta:
        return pd.DataFrame(index=network.snapshots)
    rise_eur_per_mwh = stated(network.meta, RESPONSE, "rise_eur_per_mwh")
    return network.generators_t[RESPONSE_WEIGHT] * rise_eur_per_mwh


def check_response(network: pypsa.Network, findings: Findings) -> float:
    """Gives what to add to the cost of trade at the final prices, since they rose to those."""
    if RESPONSE not in network.meta:
        return 0.0
    rise, slope, baseline_mwh, cost_eur = (
        stated(network.meta, RESPONSE, key)
        for key in ("rise_eur_per_mwh", "slope_eur_per_mwh2", "baseline_mwh", "cost_eur")
    )
    weights = network.generators_t[RESPONSE_WEIGHT]
    imports_mwh = float((weights * network.generators_t["p"]).sum().sum())
    bought_mwh = imports_mwh - baseline_mwh
    reach_mwh = 2 * weights.sum() @ network.generators.loc[weights.columns, "p_nom"]
    step_mwh = max(_STEP_SHARE * abs(bought_mwh), _FIRST_STEP_SHARE * reach_mwh)
    findings.equal(_CHECK, "their price's rise", rise, slope * bought_mwh, slope * step_mwh, 0)
    slack_eur = SLACK_EUR + slope * step_mwh**2 / 8
    findings.equal(_CHECK, "their cost", cost_eur, slope * bought_mwh**2 / 2, slack_eur, 0)
    return cost_eur - rise * imports_mwh


def check_trade(result: StoredResult, network: pypsa.Network, findings: Findings) -> None:
    is_listed = result.prices_fixed_neighbours is not None
    is_due = RESPONSE in network.meta and result.summary["kind"] == "run"
    findings.holds(_CHECK, is_listed == is_due, "prices_fixed_neighbours.csv is missing or stray")
    if result.trade is None:
        return
    trade = result.trade.reindex(
        columns=["change_net_imports_mwh", "co2_t_per_mwh", "change_co2_t"]
    )
    due_t = np.nan_to_num(trade["change_net_imports_mwh"] * trade["co2_t_per_mwh"])
    if result.summary.get("trade_co2_t") is None:
        is_unknown = trade["co2_t_per_mwh"].isna().any()
        findings.holds(_CHECK, is_unknown, "trade_co2_t is missing, though every factor is known")
        return
    findings.equal(_CHECK, "the CO2 of trade", trade["change_co2_t"], due_t, 1e-2, ARITHMETIC)
    total_t = stated(result.summary, "trade_co2_t")
    findings.equal(_CHECK, "trade_co2_t", total_t, due_t.sum(), 1e-1, ARITHMETIC)
