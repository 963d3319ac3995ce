"""A result from what market and chain have found."""

from dataclasses import asdict
from functools import partial
from typing import Any, cast

import numpy as np
import pandas as pd

from cosim.api import cautions, zone_borders
from cosim.api.inputs import Inputs
from cosim.api.result import Result
from cosim.bids import Bid, Clearing
from cosim.coupling.state import State
from cosim.errors import name_some
from cosim.hydrogen.chain import HydrogenChain
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.policies.rfnbo import GridFacts
from cosim.market import outcomes
from cosim.market.clearing import NetworkMarket
from cosim.results import chain_part, market_part
from cosim.results.layers import result_layers
from cosim.results.summary import Kind, Summary, by_zone, start_summary
from cosim.solver.outcome import relative_gap
from cosim.solver.program import Floats
from cosim.solver.threads import both


def price_table(inputs: Inputs, prices: Floats) -> pd.DataFrame:
    return pd.DataFrame(prices, inputs.pack.times, inputs.pack.zones)


def baseline_totals(inputs: Inputs, market: NetworkMarket) -> market_part.ZoneTotals:
    network = market.solved_network(market.clear([]))
    return market_part.zone_totals(network, inputs.pack, inputs.scenario)


def facts_at_given_prices(inputs: Inputs, prices: pd.DataFrame) -> GridFacts | None:
    """None unless RFNBO is enforced. The zone rule takes a clearing, for the renewable shares."""
    renewable = inputs.scenario.hydrogen.renewable
    if renewable.rule == "none":
        return None
    if not renewable.zone_rule:
        return GridFacts(prices, pd.Series(0.0, inputs.pack.zones))
    return GridFacts(prices, baseline_totals(inputs, inputs.open_market()).renewable_share)


def market_result(inputs: Inputs, market: NetworkMarket) -> Result:
    alone = market.clear([])
    result = _start("market", inputs, alone.prices)
    totals, _ = _add_market(result, inputs, market, alone)
    result.who_pays, result.expansion = market_part.who_pays(totals, None), totals.expansion
    result.summary |= {
        "status": "solved",
        "rounds": 0,
        "gap": 0.0,
        "market_cost_eur": alone.cost_eur,
        "mean_price_eur_per_mwh": {"before": by_zone(result.prices.mean()), "after": {}},
    }
    result.summary["notes"] += cautions.on_ties(result, alone)
    result.layers = result_layers(result, inputs.pack)
    return result


def chain_result(
    inputs: Inputs,
    chain: HydrogenChain,
    plan: Plan,
    schedule_mw: Floats,
    prices: Floats,
    bound_eur: float,
    facts: GridFacts | None,
) -> Result:
    """The status is left to the caller, who knows why the search ended."""
    result = _start("chain", inputs, prices)
    _add_chain(result, inputs, chain.problem, plan, schedule_mw, facts)
    cost_eur, mean_prices = result.summary["chain_cost_eur"], by_zone(result.prices.mean())
    result.summary |= {
        "rounds": 0,
        "lower_bound_eur": min(bound_eur, cost_eur),
        "gap": relative_gap(cost_eur, bound_eur),
        "mean_price_eur_per_mwh": {"before": mean_prices, "after": mean_prices},
    }
    result.layers = result_layers(result, inputs.pack)
    return result


def cleared_result(
    kind: Kind,
    inputs: Inputs,
    market: NetworkMarket,
    problem: Problem,
    plan: Plan,
    clearing: Clearing,
    before: market_part.ZoneTotals,
) -> Result:
    """A plan in its market, with nothing yet of how it was found."""
    pack, baseline = inputs.pack, market.clear([])
    result = _start(kind, inputs, clearing.prices)
    after, dispatch = _add_market(result, inputs, market, clearing)
    facts = GridFacts(result.prices, after.renewable_share)
    assert result.network is not None  # `_add_market` has set it
    by_snapshot = outcomes.co2_t_per_mwh(result.network, pack.zones, dispatch)
    intensity = market_part.hourly(by_snapshot, pack, inputs.snapshot_of_hour)
    _add_chain(result, inputs, problem, plan, clearing.schedule_mw, facts, intensity)

    result.prices_before = price_table(inputs, baseline.prices)
    result.who_pays = market_part.who_pays(before, after)
    result.expansion = market_part.expansion(before, after)
    result.trade = trade = market_part.trade(before, after, pack)
    changes = after.accounts - before.accounts
    result.summary |= {
        "market_cost_eur": baseline.cost_eur,
        "mean_price_eur_per_mwh": {
            "before": by_zone(result.prices_before.mean()),
            "after": by_zone(result.prices.mean()),
        },
        "who_pays": {account: by_zone(change) for account, change in changes.items()},
    }
    if trade is not None and trade["change_co2_t"].notna().all():
        result.summary["trade_co2_t"] = float(trade["change_co2_t"].sum())
    result.layers = result_layers(result, pack)
    return result


def how_the_loop_ended(state: State[Plan], method: str) -> dict[str, Any]:
    assert state.best is not None  # every round has a plan
    return {
        "status": state.status,
        "method": method,
        "rounds": len(state.rounds),
        "added_system_cost_eur": state.best.cost_eur,
        "lower_bound_eur": state.lower_bound_eur,
        "gap": state.gap,
        "price_change_eur_per_mwh": state.best.price_change,
        "plant_gain_share": state.best.gain_share,
    }


def round_table(state: State[Plan]) -> pd.DataFrame:
    return pd.DataFrame([asdict(played) for played in state.rounds])


def coupled_result(
    inputs: Inputs,
    market: NetworkMarket,
    chain: HydrogenChain,
    state: State[Plan],
    before: market_part.ZoneTotals,
) -> Result:
    assert state.best is not None  # every round has a plan
    plan, clearing, method = state.best.plan, state.best.clearing, inputs.scenario.coupling.method
    # The older methods' plants do not bid: their hours are set before the market clears.
    bids = chain.bids(plan)
    if method not in ("bids", "joint"):
        loads = zip(inputs.pack.zones, clearing.load_mw.T, strict=True)
        bids = [Bid.fixed(zone, load_mw) for zone, load_mw in loads]
    result, fixed_prices = both(
        partial(cleared_result, "run", inputs, market, chain.problem, plan, clearing, before),
        partial(market.prices_with_fixed_neighbours, bids, clearing),
        inputs.scenario.solver,
    )
    result.rounds = round_table(state)
    result.summary |= cast(Summary, how_the_loop_ended(state, method))
    if fixed_prices is not None:
        result.prices_fixed_neighbours = table = price_table(inputs, fixed_prices)
        result.summary["mean_price_eur_per_mwh"]["fixed_neighbours"] = by_zone(table.mean())
    result.summary["notes"] += cautions.on_coupling(result, state, chain.problem.has_minimum_output)
    return result


def _start(kind: Kind, inputs: Inputs, prices: Floats) -> Result:
    summary = start_summary(kind, inputs.pack, inputs.scenario, inputs.hashes)
    return Result(summary, inputs.scenario, price_table(inputs, prices))


def _set_tables(result: Result, tables: dict[str, Any]) -> None:
    for name, table in tables.items():
        setattr(result, name, table)


def _add_market(
    result: Result, inputs: Inputs, market: NetworkMarket, clearing: Clearing
) -> tuple[market_part.ZoneTotals, outcomes.Dispatch]:
    result.network = network = market.solved_network(clearing)
    pack, known = inputs.pack, outcomes.Dispatch(network, inputs.pack.zones)
    _set_tables(result, market_part.market_tables(network, pack, inputs.snapshot_of_hour, known))
    totals = market_part.zone_totals(network, pack, inputs.scenario, known)
    result.summary["notes"] += outcomes.notes_on_water(network)
    lost_mwh = totals.accounts["lost_load_mwh"]
    result.summary["lost_load_mwh"] = by_zone(lost_mwh)
    if (short := lost_mwh[lost_mwh > 1e-3]).size:
        prices = outcomes.lost_load_prices(network, list(short.index))
        ends = (f"{price:,.2f}".removesuffix(".00") for price in (prices.min(), prices.max()))
        result.summary["notes"].append(
            f"{short.sum():,.1f} MWh of load cannot be served in {name_some(short.index)}, and is "
            f"priced at {' to '.join(dict.fromkeys(ends))} EUR/MWh."
        )
    return totals, known


def _add_chain(
    result: Result,
    inputs: Inputs,
    problem: Problem,
    plan: Plan,
    schedule_mw: Floats,
    facts: GridFacts | None,
    co2_t_per_mwh: pd.DataFrame | None = None,
) -> None:
    (problem, plan), prices = problem.with_idle_plants(plan), result.prices.to_numpy()
    schedule_mw = plan.padded(schedule_mw)
    tables = chain_part.chain_tables(problem, plan, schedule_mw, prices, inputs.pack)
    _set_tables(result, tables)
    figures = chain_part.chain_summary(problem, plan, schedule_mw, prices, tables["investments"])
    result.summary |= cast(Summary, figures)
    result.summary["notes"] += problem.demand.notes
    result.summary["notes"] += cautions.on_afir(problem.demand, inputs.pack, inputs.scenario)
    plants = tables["plants"]
    result.summary["notes"] += cautions.on_water(result, inputs.pack)
    result.summary["notes"] += zone_borders.on_borders(
        plants, schedule_mw, result.prices, inputs.pack, is_nodal=inputs.own_network is not None
    )
    if len(idle := plants[plants["stations"] == 0]):
        why = "stands" if result.summary["kind"] == "year" else "exists or is forced"
        result.summary["notes"].append(
            f"The plant at {name_some(idle['name'])} {why}, and serves nobody. Its "
            f"{idle['capacity_mw'].sum():,.1f} MW are still part of the cost per kg."
        )
    if facts is not None:
        shares = chain_part.qualifying_shares(problem, plan, schedule_mw, inputs.pack, facts)
        plants["renewable_share"] = shares
        if problem.rules and (short := plants[plants["renewable_share"] < 1 - 1e-5]).size:
            result.summary["notes"].append(
                "The rules for renewable hydrogen were enforced on the prices and mix before "
                f"hydrogen. Its load has changed them, so that {name_some(short['name'])} fall "
                f"short: the lowest qualifying share is {np.nanmin(shares):.2%}."
            )
    if co2_t_per_mwh is not None:
        plants["co2_kg_per_kg"] = chain_part.co2_kg_per_kg(plants, schedule_mw, co2_t_per_mwh)
    chain_part.restore_given_order(result, problem, plan, inputs.pack)
