"""A result's answer in a few sentences, for the report and the terminal."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from cosim.report.words import count, euros, listed, percent_gap, shorten
from cosim.results.stored import StoredResult

UNFINISHED = ("cost_converged", "cycling", "round_limit", "time_limit")
_NAMED_ZONES = 6
_WHERE = {"stations": "at the stations", "industry": "for industry"}
_FLEET_KEYS = ("demand.scale", "demand.trucks")


def costs_apart(summary: Mapping[str, Any]) -> dict[str, Any]:
    """`by_consumer`, if the run serves both stations and industry. Their mean fits neither."""
    groups = summary.get("by_consumer") or {}
    return groups if len(groups) > 1 else {}


def exact_costs(summary: Mapping[str, Any], decimals: int = 3) -> dict[str, str]:
    """The plan's own, in EUR/kg, by the words that say where."""
    totals = {_WHERE[group]: own["cost_eur_per_kg"] for group, own in costs_apart(summary).items()}
    totals = totals or {"delivered": summary["cost_eur_per_kg"]}
    return {where: f"{costs['total']:,.{decimals}f} EUR/kg" for where, costs in totals.items()}


def cost_ranges(summary: Mapping[str, Any]) -> dict[str, dict[str, float]]:
    """By the words that say where. Empty unless the scenario has low and high costs."""
    groups = summary.get("by_consumer") or {}
    ranges = {
        _WHERE[group] if len(groups) > 1 else "delivered": own.get("cost_range_eur_per_kg", {})
        for group, own in groups.items()
    }
    return ranges if any(own.get("low") != own.get("high") for own in ranges.values()) else {}


def headline_costs(summary: Mapping[str, Any], decimals: int = 3) -> dict[str, str]:
    """As `exact_costs`, but a range wherever the run has one."""
    ranges = {
        where: f"{two_digits(min(own.values()))} to {two_digits(max(own.values()))} EUR/kg"
        for where, own in cost_ranges(summary).items()
    }
    return ranges or exact_costs(summary, decimals)


def two_digits(number: float) -> str:
    rounded = float(f"{number:.2g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 10 else f"{rounded:#.2g}"


def headline_sentence(result: StoredResult, when: str = "") -> str:
    """The cost, and what its range is made of. `when` follows the cost."""
    summary = result.summary
    costs = listed([f"{cost} {where}" for where, cost in headline_costs(summary).items()])
    money = f", in EUR of {year}" if (year := summary.get("price_year")) else ""
    sentences, ranges = [f"Hydrogen costs {costs}{when}{money}."], cost_ranges(summary)
    for where, own in ranges.items():
        cases = (
            f"{two_digits(own['central'])} at central costs, {two_digits(own['low'])} at low and "
            f"{two_digits(own['high'])} at high ones"
        )
        if "third_of_sales" in own:
            cases += f", and {two_digits(own['third_of_sales'])} if only a third of it is sold"
        sentences.append(f"{where.capitalize() + ' it' if len(ranges) > 1 else 'It'} is {cases}.")
    return " ".join(filter(None, [*sentences, fleet_sentence(result)]))


def fleet_sentence(result: StoredResult) -> str:
    scenario, files = result.scenario, result.summary["input_hashes"]
    is_changed = any(key.startswith(_FLEET_KEYS) for key in scenario.user_keys)
    is_given = any(name.removeprefix("network/").startswith("stations.") for name in files)
    is_placed = "pack" not in files and (scenario.demand.top_up or not is_given)
    is_users = "demand.fleet_remark" in scenario.user_keys
    return scenario.demand.fleet_remark * (is_users or (is_placed and not is_changed))


def cost_sentence(result: StoredResult) -> str:
    summary = result.summary
    amounts = (
        f"{euros(summary['chain_cost_eur'])} for {summary['hydrogen_kg'] / 1000:,.1f} t in "
        f"{count(summary['days'], 'day')}"
    )
    if cost_ranges(summary):
        return f"{headline_sentence(result)} The plan, {at_its_costs(result)}, costs {amounts}."
    is_blend = result.stations is not None and result.stations["kind"].nunique() > 1
    return headline_sentence(
        result, f": {amounts}"
    ) + " That is the mean of stations and industry." * (is_blend and not costs_apart(summary))


def at_its_costs(result: StoredResult) -> str:
    hydrogen = result.scenario.hydrogen
    electrolysers, stations = hydrogen.electrolyser.cost_case, hydrogen.station.cost_case
    if electrolysers == stations:
        return f"at {stations} costs"
    return f"at {electrolysers} costs of electrolysers and {stations} ones of stations"


def build_sentence(plants: pd.DataFrame, consumers: pd.DataFrame) -> str:
    roles = plants["role"].map({"onsite": "on-site"}).fillna(plants["role"])
    kinds = roles.mask(roles == "central", "central " + plants["carrier"].str.upper())
    built = [count(number, f"{kind} plant") for kind, number in kinds.value_counts().items()]
    served = [count(number, kind) for kind, number in consumers["kind"].value_counts().items()]
    capacity_mw = plants["capacity_mw"].sum()
    if existing_mw := plants["existing_mw"].sum() if "existing_mw" in plants else 0:
        return (
            f"Add {capacity_mw - existing_mw:z,.1f} MW of electrolysers to the {existing_mw:,.1f} "
            f"MW that exist, for {listed(built)} and {listed(served)}."
        )
    return (
        f"Build {listed(built)}, with {capacity_mw:,.1f} MW of electrolysers, "
        f"to serve {listed(served)}."
    )


def investment_sentence(result: StoredResult) -> str:
    if not (invested_eur := result.summary.get("investment_eur")):
        return ""
    return f"The investment is {euros(invested_eur['total'])}."


def sites_sentence(plants: pd.DataFrame) -> str:
    """The proof is about the cost, and many sets of sites may come within its gap."""
    sentence = "Other sites may do as well: cosim alternatives tells which of these matter."
    return sentence * bool((plants["role"] == "central").any())


def where_sentence(plants: pd.DataFrame) -> str:
    by_zone = plants.groupby("zone")["capacity_mw"].sum().sort_values(ascending=False)
    named, rest = by_zone.iloc[:_NAMED_ZONES], by_zone.iloc[_NAMED_ZONES:]
    shares = [f"{mw:,.1f} MW in {zone}" for zone, mw in named.items()]
    if rest.size:
        shares.append(f"{rest.sum():,.1f} MW in {count(rest.size, 'other zone')}")
    largest = plants.loc[plants["capacity_mw"].idxmax()]
    return (
        f"That is {listed(shares)}. "
        f"The largest plant is {largest['name']}, with {largest['capacity_mw']:,.1f} MW."
    )


def price_sentence(result: StoredResult) -> str:
    means, given = result.prices.mean(), "given " * (result.summary["kind"] == "chain")
    if result.prices_before is None:
        return f"The mean {given}power price is {_range(means, 'z,.2f')}{on_generation(result)}."
    change = means - result.prices_before.mean()
    if change.abs().max() < 0.005:
        effect = "moves no zone's mean power price by as much as 0.01 EUR/MWh"
    else:
        effect = f"changes the mean power price by {_range(change, '+z,.2f')}"
    sentence = f"The added load {effect}{on_generation(result)}."
    if result.prices_fixed_neighbours is not None:
        change = (result.prices_fixed_neighbours - result.prices_before).mean()
        sentence += (
            " If the neighbours' prices did not respond, the same plants would change it by "
            f"{_range(change, '+z,.2f')}{on_generation(result)}."
        )
    return sentence


def on_generation(result: StoredResult) -> str:
    """The end of a sentence on prices: in time, a lasting rise would draw investment."""
    if result.summary["kind"] == "chain":
        return ""
    return ", with generation fixed" if result.expansion is None else ", after investment"


def expansion_sentence(result: StoredResult) -> str:
    if (expansion := result.expansion) is None:
        return ""
    is_coupled = "added_for_hydrogen" in expansion
    table = expansion.assign(amount=expansion["added_for_hydrogen" if is_coupled else "added"])
    table = table[table["amount"].abs() >= 0.05].sort_values("amount", key=abs, ascending=False)
    parts = [f"{row.name} {row.amount:+,.1f} {row.unit}" for row in table.itertuples()]
    if rest := parts[_NAMED_ZONES:]:
        parts[_NAMED_ZONES:] = [count(len(rest), "other")]
    if is_coupled:
        change = f"changes what the market builds: {listed(parts)}" if parts else ""
        return f"Hydrogen {change or 'does not change what the market builds'}."
    return f"The market builds {listed(parts) if parts else 'nothing'}."


def trade_sentence(result: StoredResult) -> str:
    if result.trade is None or result.electrolyser_load is None:
        return ""
    summary, change_mwh = result.summary, result.trade["change_net_imports_mwh"].sum()
    share = change_mwh / result.electrolyser_load.to_numpy().sum()
    sentence = f"Net imports change by {share:+z.0%} of hydrogen's power."
    if summary["trade_co2_t"] is None:
        return f"{sentence} The CO2 that this causes abroad is not counted."
    return (
        f"{sentence} At the neighbours' stated factors, the changed trade adds an estimated "
        f"{1000 * summary['trade_co2_t'] / summary['hydrogen_kg']:z,.1f} kg of CO2 per kg abroad, "
        "which no other CO2 figure includes."
    )


def system_sentence(result: StoredResult) -> str:
    summary = result.summary
    if summary["added_system_cost_eur"] is not None:
        return f"The added system cost is {euros(summary['added_system_cost_eur'])}."
    if summary["market_cost_eur"] is not None:
        return (
            f"The market costs {euros(summary['market_cost_eur'])} to run for "
            f"{count(summary['days'], 'day')}, net of what exports earn."
        )
    return ""


def consumers_sentence(result: StoredResult) -> str:
    if not (accounts := result.summary["who_pays"]):
        return ""
    change_eur = sum(accounts["consumer_bill_eur"].values())
    direction = "more" if change_eur > 0 else "less"
    sentence = f"Other consumers pay {euros(abs(change_eur))} {direction}{on_generation(result)}."
    return sentence * (abs(change_eur) >= 1)


def status_sentence(result: StoredResult) -> str:
    """How the search ended, what is proved, and what to try if that falls short."""
    summary, scenario = result.summary, result.scenario
    status, rounds = summary["status"], count(summary["rounds"] or 0, "round")
    if result.plants is None:
        return "Solved: the market is cleared at least cost."
    measure = "chain's cost" if summary["added_system_cost_eur"] is None else "added system cost"
    proof = (
        f"With the options allowed ({allowed_options(result)}), no plan can lower the {measure} by "
        f"more than {percent_gap(summary['gap'])}."
    )
    if status in ("converged", "solved") and has_tested_prices(result):
        proof += " Prices are an equilibrium on these routes."
    if status == "cost_converged":
        return (
            f"Only the cost has converged, in {rounds}. {proof} Quote that, and not the prices or "
            "the cost per kg. "
            + (price_test_sentence(result) if has_tested_prices(result) else "Try --method bids.")
        )
    if status == "converged":
        return f"Converged in {rounds}. {proof}"
    if status == "solved":
        return f"Solved. {proof}"
    if status == "single_pass":
        return f"Single pass: the plan does not respond to the prices that it causes. {proof}"
    is_bidding = summary["method"] in ("bids", "joint")
    wider_gap = "a larger solver.gap" if summary["kind"] == "chain" else "a larger coupling.gap"
    endings = {
        "cycling": (
            f"the {'same plan came' if is_bidding else 'same prices came'} back after {rounds}",
            wider_gap if is_bidding else "--method bids, which does not swing",
        ),
        "round_limit": (
            f"stopped at the limit of {rounds}",
            "a larger coupling.max_rounds" + ("" if is_bidding else ", or --method bids"),
        ),
        "time_limit": (
            f"stopped at the time limit of {scenario.solver.time_limit_s or 0:g} s",
            "a larger solver.time_limit_s",
        ),
    }
    if status not in endings:
        return f"Status: {status}."
    what, advice = endings[status]
    if summary["kind"] == "run" and summary["gap"] <= scenario.coupling.gap:
        what += ", when only the cost had converged"
    return f"Not converged ({status}): {what}. This is the best plan found. {proof} Try {advice}."


def allowed_options(result: StoredResult) -> str:
    """Those that most often hide a cheaper plan. The table of assumptions has them all."""
    hydrogen = result.scenario.hydrogen
    options = [f"{hydrogen.design} design"]
    if hydrogen.design != "decentralised":
        options.append(" or ".join(hydrogen.offered_carriers()).upper().replace(" OR ", " or "))
        options += ["pipelines"] * hydrogen.pipeline.enabled
        options.append("pooled trucks" if hydrogen.trucks.fleet == "pooled" else "unshared trucks")
    return ", ".join([*options, "storage" if hydrogen.storage.enabled else "no storage"])


def has_tested_prices(result: StoredResult) -> bool:
    """Results of the first release were not tested for an equilibrium."""
    summary = result.summary
    return summary["method"] in ("bids", "joint") and summary.get("plant_gain_share") is not None


def price_test_sentence(result: StoredResult) -> str:
    summary = result.summary
    return (
        "Planning at these prices and clearing the market again moves them by "
        f"{summary['price_change_eur_per_mwh']:,.3f} EUR/MWh, and no plant saves more than "
        f"{percent_gap(summary['plant_gain_share'])} by other hours or sizes."
    )


def synthetic_sentence(synthetic: str) -> str:
    return f"Synthetic data: {synthetic}" if synthetic else ""


def zone_figures(result: StoredResult) -> pd.DataFrame:
    """Mean prices in EUR/MWh, and electrolysers, by zone."""
    means = result.prices.mean()
    table = means.to_frame("Mean price")
    if result.prices_before is not None:
        before = result.prices_before.mean()
        table = pd.DataFrame({"Before": before, "After": means, "Change": means - before})
        if result.prices_fixed_neighbours is not None:
            table["Neighbours fixed"] = result.prices_fixed_neighbours.mean() - before
    if result.plants is not None:
        built_mw = result.plants.groupby("zone")["capacity_mw"].sum()
        table["Electrolysers, MW"] = built_mw.reindex(table.index, fill_value=0.0)
    return table


def _range(by_zone: pd.Series, style: str) -> str:
    low, high = (f"{value:{style}}" for value in (by_zone.min(), by_zone.max()))
    if low == high:
        return f"{low} EUR/MWh" + " in every zone" * (len(by_zone) > 1)
    lowest, highest = shorten(by_zone.idxmin()), shorten(by_zone.idxmax())
    return f"between {low} EUR/MWh (zone {lowest}) and {high} (zone {highest})"
