"""The solved network: its balance, limits, prices and cost, from its dispatch."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pypsa

from cosim.data.sources.pypsa.hours import network_hours
from cosim.market.components import ELECTROLYSIS
from cosim.market.investment import capital_cost_eur, extendable
from cosim.results.audit import accounts
from cosim.results.audit.baseline import implied_cost_eur
from cosim.results.audit.findings import ARITHMETIC, RELATIVE, SLACK_EUR, SLACK_MW, Findings
from cosim.results.audit.neighbours import check_response, check_trade
from cosim.results.audit.shape import stated
from cosim.results.stored import StoredResult
from cosim.solver.program import Indices

_PRICE_SLACK = 1e-3
_MARKET_PRECISION = 1e-9
"""Of the market's whole turnover. The added cost is the difference of two such sums."""

# A component, its variable, and the prices that PyPSA puts on that.
_PRICED = (
    ("Generator", "p", "marginal_cost"),
    ("Link", "p0", "marginal_cost"),
    ("Process", "p", "marginal_cost"),
    ("Store", "p", "marginal_cost"),
    ("Store", "e", "marginal_cost_storage"),
    ("StorageUnit", "p_dispatch", "marginal_cost"),
    ("StorageUnit", "state_of_charge", "marginal_cost_storage"),
    ("StorageUnit", "spill", "spill_cost"),
)


class _Kind:
    """The active components of a kind. Indexing gives an attribute by snapshot and component."""

    def __init__(self, network: pypsa.Network, kind: str) -> None:
        self.component = network.components[kind]
        static = self.component.static
        self.static = static[static["active"]] if "active" in static else static
        self._snapshots = network.snapshots

    def __getitem__(self, attribute: str) -> pd.DataFrame:
        names = self.static.index
        # netCDF leaves out the results that are zero throughout.
        usual = self.static[attribute].to_numpy(float) if attribute in self.static else 0.0
        values = np.full((len(self._snapshots), len(names)), usual)
        series = self.component.dynamic.get(attribute)
        if series is not None and (varies := names.isin(series.columns)).any():
            values[:, varies] = series[names[varies]].to_numpy(float)
        return pd.DataFrame(values, self._snapshots, names)

    def times(self, per_unit: str, size: str) -> pd.DataFrame:
        """A limit. None of an unlimited size is none."""
        shares = self[per_unit]
        return (shares * self.size(size)).mask(shares == 0, 0.0)

    def size(self, attribute: str) -> pd.Series:
        static = self.static
        return static[f"{attribute}_opt"].where(
            static[f"{attribute}_extendable"], static[attribute]
        )


def check_market(
    result: StoredResult, chain_eur: dict[str, float], findings: Findings, *, is_fresh: bool
) -> dict[str, float]:
    """Gives the costs that the dispatch and the chain's recomputed `chain_eur` add up to."""
    network, summary = result.network, result.summary
    assert network is not None  # the shape has been checked
    _check_balance(network, findings)
    _check_limits(network, findings)
    _check_levels(network, findings)
    _check_merit_order(network, findings)
    snapshot = network_hours(network, "UTC", exact=True).snapshots[:, 0]
    _check_against_tables(network, result, snapshot, findings)
    accounts.check_summary(result, findings)
    # Format 1 left some components of a user's own network out of its accounts.
    has_old_accounts = summary["format_version"] == 1 and "network" in summary["input_hashes"]
    if not (is_fresh or has_old_accounts or findings.has_failures):
        accounts.check_tables(result, network, snapshot, findings)

    hours = network.snapshot_weightings["objective"].to_numpy()
    costs_eur = np.concatenate([hours @ cost.to_numpy() for cost in _costs_eur_per_h(network)])
    costs_eur = np.append(
        costs_eur, [_check_sizes(network, findings), check_response(network, findings)]
    )
    check_trade(result, network, findings)
    market_eur, baseline_eur = float(costs_eur.sum()), stated(summary, "market_cost_eur")
    slack_eur = SLACK_EUR + _MARKET_PRECISION * np.abs(costs_eur).sum()
    if not chain_eur:
        findings.equal("market cost", "market_cost_eur", baseline_eur, market_eur, slack_eur, 0)
        return {"market_cost_eur": market_eur}

    # The market's cost is convex in load, so the prices at its two ends bracket what a load adds.
    load_mw, what = (
        pd.DataFrame(result.electrolyser_load),
        "what hydrogen adds to the market's cost",
    )
    before_eur, after_eur = (
        float((load_mw * prices).to_numpy().sum())
        for prices in (result.prices_before, result.prices)
    )
    margin_eur = slack_eur + _PRICE_SLACK * load_mw.to_numpy().sum()
    findings.at_least("market cost", what, market_eur - baseline_eur, before_eur, margin_eur)
    findings.at_most("market cost", what, market_eur - baseline_eur, after_eur, margin_eur)
    if not (is_fresh or findings.has_failures):
        implied_eur = implied_cost_eur(result, network, snapshot)
        what = "market_cost_eur, set against prices_before.csv,"
        findings.equal("market cost", what, baseline_eur, implied_eur, slack_eur, 0)

    own_eur = chain_eur["chain_cost_eur"] - chain_eur["power_bill_eur"]
    added_eur, key = market_eur - baseline_eur + own_eur, "added_system_cost_eur"
    slack_eur += 1e-6 * (own_eur + abs(market_eur - baseline_eur))
    findings.equal("added system cost", key, stated(summary, key), added_eur, slack_eur, 0)
    return {key: added_eur}


def _costs_eur_per_h(network: pypsa.Network) -> Iterator[pd.DataFrame]:
    for kind, amount, price in _PRICED:
        parts = _Kind(network, kind)
        on_curve = parts[f"{price}_piecewise_opt"].replace([np.inf, -np.inf], np.nan).fillna(0.0)
        yield parts[amount] * (parts[price] + on_curve)


def _injections_mw(network: pypsa.Network) -> Iterator[tuple[pd.Series, pd.DataFrame]]:
    """Each component's bus, and what it feeds in there."""
    for kind, amount in (("Load", "p_set"), ("Generator", "p"), ("Store", "p")):
        parts = _Kind(network, kind)
        yield parts.static["bus"], parts[amount] * parts.static["sign"]
    units = _Kind(network, "StorageUnit")
    yield units.static["bus"], (units["p_dispatch"] - units["p_store"]) * units.static["sign"]
    for kind in ("Line", "Transformer", "Link", "Process"):
        branches = _Kind(network, kind)
        for port in branches.component.ports if len(branches.static) else ():
            yield branches.static[f"bus{port}"], -branches[f"p{port}"]


def _check_balance(network: pypsa.Network, findings: Findings) -> None:
    buses = network.buses.index
    surplus_mw, turnover_mw = np.zeros((2, len(buses), len(network.snapshots)))
    for bus, power_mw in _injections_mw(network):
        for at, values in zip(buses.get_indexer(bus), power_mw.to_numpy().T, strict=True):
            if at >= 0:  # a port may be left open
                surplus_mw[at] += values
                turnover_mw[at] += np.abs(values)
    found = pd.DataFrame(surplus_mw.T, network.snapshots, buses)
    slack_mw = SLACK_MW + ARITHMETIC * turnover_mw.T
    findings.equal("power balance", "the bus's surplus in MW", found, 0, slack_mw)


def _check_limits(network: pypsa.Network, findings: Findings) -> None:
    def within(what: str, values: pd.DataFrame, least: object, most: object) -> None:
        findings.at_least("dispatch limits", what, values, least, SLACK_MW)
        findings.at_most("dispatch limits", what, values, most, SLACK_MW)

    for kind, amount in (("Generator", "p"), ("Link", "p0"), ("Process", "p")):
        parts = _Kind(network, kind)
        limits = (parts.times(side, "p_nom") for side in ("p_min_pu", "p_max_pu"))
        within(f"a {kind}'s MW", parts[amount], *limits)
        ramps = parts["ramp_limit_up"].notna().any() | parts["ramp_limit_down"].notna().any()
        if ramps.any():
            down_mw, up_mw = (
                parts.times(side, "p_nom").fillna(np.inf).iloc[1:]
                for side in ("ramp_limit_down", "ramp_limit_up")
            )
            within(f"a {kind}'s ramp in MW", parts[amount].diff().iloc[1:], -down_mw, up_mw)
    for kind in ("Line", "Transformer"):
        lines = _Kind(network, kind)
        most_mw = lines.times("s_max_pu", "s_nom")
        within(f"a {kind}'s MW", lines["p0"], -most_mw, most_mw)
    stores, units = _Kind(network, "Store"), _Kind(network, "StorageUnit")
    limits = (stores.times(side, "e_nom") for side in ("e_min_pu", "e_max_pu"))
    within("a Store's MWh", stores["e"], *limits)
    within("a StorageUnit's discharge", units["p_dispatch"], 0, units.times("p_max_pu", "p_nom"))
    within("a StorageUnit's charge", units["p_store"], 0, -units.times("p_min_pu", "p_nom"))
    within("a StorageUnit's MWh", units["state_of_charge"], 0, units.times("max_hours", "p_nom"))


def _check_sizes(network: pypsa.Network, findings: Findings) -> float:
    """Gives the cost of what is added."""
    cost_eur = 0.0
    for kind, size, table in extendable(network):
        built, what = table[f"{size}_opt"], f"a {kind}'s size"
        findings.at_least("investment", what, built, table[f"{size}_min"], SLACK_MW)
        findings.at_most("investment", what, built, table[f"{size}_max"], SLACK_MW)
        cost_eur += capital_cost_eur(network, kind)[table.index] @ (built - table[size])
    return cost_eur


def _check_levels(network: pypsa.Network, findings: Findings) -> None:
    hours = network.snapshot_weightings["stores"].to_numpy()[:, None]
    stores, units = _Kind(network, "Store"), _Kind(network, "StorageUnit")
    charged_mw = units["p_store"] * units["efficiency_store"] + units["inflow"] - units["spill"]
    discharged_mw = (units["p_dispatch"] / units["efficiency_dispatch"]).fillna(0.0)
    for parts, level, is_cyclic, gain_mw in (
        (stores, "e", "e_cyclic", -stores["p"]),
        (units, "state_of_charge", "cyclic_state_of_charge", charged_mw - discharged_mw),
    ):
        level_mwh = parts[level]
        kept_mwh = np.roll(level_mwh, 1, axis=0) * (1 - parts["standing_loss"].to_numpy()) ** hours
        start_mwh = parts.static[f"{level}_initial"]
        kept_mwh[0] = np.where(parts.static[is_cyclic], kept_mwh[0], start_mwh)
        due_mwh = gain_mw * hours + kept_mwh
        slack_mwh = SLACK_MW + RELATIVE * abs(gain_mw * hours)
        findings.equal(
            "stored power", "the level in MWh", level_mwh, due_mwh, slack_mwh, ARITHMETIC
        )


def _check_merit_order(network: pypsa.Network, findings: Findings) -> None:
    """A generator that only its hourly limits hold back runs whenever, and only when, it pays."""
    generators = _Kind(network, "Generator")
    static = generators.static
    is_free = (static["e_sum_min"] == -np.inf) & (static["e_sum_max"] == np.inf)
    for tie in ("ramp_limit_up", "ramp_limit_down", "p_set"):
        is_free &= generators[tie].isna().all()
    is_free &= network.global_constraints.empty
    is_free &= not generators.component.has_piecewise("marginal_cost")
    if not is_free.any():
        return
    price = _Kind(network, "Bus")["marginal_price"][static["bus"]].to_numpy()
    margin = price * static["sign"].to_numpy() - generators["marginal_cost"]
    power_mw, slack_mw = generators["p"], 10 * SLACK_MW
    is_idle = (margin > _PRICE_SLACK) & (
        power_mw < generators.times("p_max_pu", "p_nom") - slack_mw
    )
    is_losing = (margin < -_PRICE_SLACK) & (
        power_mw > generators.times("p_min_pu", "p_nom") + slack_mw
    )
    findings.holds("merit order", ~is_idle.loc[:, is_free], "a generator idles below the price")
    findings.holds("merit order", ~is_losing.loc[:, is_free], "a generator runs above the price")

    may_grow = is_free & static["p_nom_extendable"] & static["p_nom_set"].isna()
    if may_grow.any():
        hours = network.snapshot_weightings["objective"]
        best = np.maximum(margin * generators["p_max_pu"], margin * generators["p_min_pu"])
        profit_eur = (hours @ best - capital_cost_eur(network, "Generator"))[static.index]
        size_mw, slack_eur = static["p_nom_opt"], _PRICE_SLACK * hours.sum()
        is_small = (profit_eur > slack_eur) & (size_mw < static["p_nom_max"] - slack_mw)
        is_large = (profit_eur < -slack_eur) & (size_mw > static["p_nom_min"] + slack_mw)
        findings.holds("investment", ~is_small[may_grow], "one more MW would earn over its cost")
        findings.holds("investment", ~is_large[may_grow], "an added MW earns less than its cost")


def _check_against_tables(
    network: pypsa.Network, result: StoredResult, snapshot: Indices, findings: Findings
) -> None:
    prices = result.prices
    weights = network.snapshot_weightings["objective"].to_numpy()
    is_alike = len(snapshot) == len(prices) and np.allclose(np.bincount(snapshot), weights)
    findings.holds("prices", is_alike, "the network's snapshots do not weigh the run's hours")
    if not is_alike:
        return
    in_network = _Kind(network, "Bus")["marginal_price"].reindex(columns=prices.columns)
    findings.equal("prices", "the price", prices, in_network.to_numpy()[snapshot], 1e-6, ARITHMETIC)

    loads = _Kind(network, "Load")
    ours = loads.static[loads.static["carrier"] == ELECTROLYSIS]
    found_mw = loads["p_set"][ours.index].T.groupby(ours["bus"]).sum().T
    due_mw = 0.0 * prices if result.electrolyser_load is None else result.electrolyser_load
    found_mw, due_mw = found_mw.align(
        due_mw.groupby(snapshot).mean().set_axis(network.snapshots), fill_value=0.0
    )
    what = "the network's hydrogen load in MW"
    findings.equal("load in the market", what, found_mw, due_mw, SLACK_MW, ARITHMETIC)
