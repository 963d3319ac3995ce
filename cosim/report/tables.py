"""The report's tables, with headings in words."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from cosim.report.findings import on_generation, zone_figures
from cosim.report.pages import Table
from cosim.report.words import cost_label, cost_parts, euros
from cosim.results.stored import StoredResult

# A column's heading, its values, and its decimals (None for text and counts).
Column = tuple[str, Any, int | None]
_LONG = 12

_ACCOUNTS = {
    "consumer_bill_eur": "Consumers pay",
    "electrolyser_bill_eur": "Hydrogen plants pay",
    "producer_revenue_eur": "Producers earn",
    "congestion_rent_eur": "Congestion rent",
    "paid_abroad_eur": "Paid abroad",
}


def zone_table(result: StoredResult) -> Table:
    figures = zone_figures(result)
    columns: list[Column] = [("Zone", figures.index, None)]
    columns += [(name, values, 1 if "MW" in name else 2) for name, values in figures.items()]
    caption = f"Mean of the hourly prices in EUR/MWh{on_generation(result)}."
    if result.prices_fixed_neighbours is not None:
        caption += " Neighbours fixed is the change if their prices did not respond."
    return table_of(caption, columns)


def cost_table(summary: Mapping[str, Any]) -> Table:
    parts = {cost_label(part): cost for part, cost in cost_parts(summary).items()}
    costs = pd.Series({**parts, "Total": summary["cost_eur_per_kg"]["total"]})
    columns: list[Column] = [
        ("Part", costs.index, None),
        ("EUR/kg", costs, 3),
        ("Share, %", 100 * costs / costs["Total"], 1),
    ]
    return table_of("", columns, sortable=False)


def who_pays_table(who_pays: pd.DataFrame) -> Table:
    """The change that hydrogen causes, or else the accounts of the market alone."""
    is_change = "change_consumer_bill_eur" in who_pays
    prefix = "change_" if is_change else "before_"
    total = who_pays.sum(skipna=False).to_frame("All zones").T
    rows = pd.concat([total, who_pays]) if len(who_pays) > 1 else who_pays
    money = rows[[prefix + account for account in _ACCOUNTS]]
    is_large = money.abs().max(axis=None) >= 1e6
    divisor, unit = (1e6, "million EUR") if is_large else (1e3, "thousand EUR")
    columns: list[Column] = [("Zone", rows.index, None)]
    for account, heading in _ACCOUNTS.items():
        if (values := rows[prefix + account]).any() or account == "consumer_bill_eur":
            columns.append((heading, values / divisor, 2))
    columns.append(("Net exports, GWh", rows[prefix + "net_exports_mwh"] / 1000, 2))
    if (co2_t := rows[prefix + "co2_t"]).notna().any():
        columns.append(("CO2, t", co2_t, 0))
    if (lost_mwh := rows[prefix + "lost_load_mwh"]).abs().max() > 1e-3:
        columns.append(("Lost load, MWh", lost_mwh, 1))
    what = "The change that hydrogen causes" if is_change else "The market's accounts"
    return table_of(f"{what} over the modelled days. Money is in {unit}.", columns)


def link_table(links: pd.DataFrame) -> Table:
    columns: list[Column] = [
        ("From", links["from_zone"], None),
        ("To", links["to_zone"], None),
        ("Mean flow, MW", links["mean_flow_mw"], 0),
        ("Mean limit, MW", links["forward_mw"], 0),
        ("Mean limit back, MW", links["backward_mw"], 0),
        ("Congested hours, %", 100 * links["congested_share"], 1),
        ("Congestion rent, thousand EUR", links["congestion_rent_eur"] / 1000, 0),
    ]
    caption = "Links and borders. In a congested hour, the flow is at a limit and prices differ."
    return table_of(caption, columns)


def trade_table(trade: pd.DataFrame) -> Table:
    columns: list[Column] = [
        ("Neighbour", trade.index, None),
        ("Net imports before, GWh", trade["before_net_imports_mwh"] / 1000, 1),
        ("Change, GWh", trade["change_net_imports_mwh"] / 1000, 1),
        ("Price before, EUR/MWh", trade["before_price_eur_per_mwh"], 2),
        ("Change, EUR/MWh", trade["change_price_eur_per_mwh"], 2),
    ]
    caption = "The change that hydrogen causes."
    if trade["co2_t_per_mwh"].notna().any():
        columns += [("CO2, t/MWh", trade["co2_t_per_mwh"], 3), ("CO2, t", trade["change_co2_t"], 0)]
        caption += " CO2 is an estimate: the change in trade times the pack's factor."
    return table_of(caption, columns)


def expansion_table(expansion: pd.DataFrame) -> Table:
    headings = {
        "added_before": "Without hydrogen",
        "added": "Added",
        "added_for_hydrogen": "Caused by hydrogen",
    }
    columns: list[Column] = [("Name", expansion["name"], None), ("Unit", expansion["unit"], None)]
    columns += [(title, expansion[key], 1) for key, title in headings.items() if key in expansion]
    columns += [
        ("Limit", expansion["max_added"].where(lambda limit: limit < float("inf")), 0),
        ("Cost, EUR per unit", expansion["cost_eur_per_unit"], 0),
    ]
    return table_of("Capacity that the market adds. Costs are for the modelled days.", columns)


def plant_table(plants: pd.DataFrame, *, has_renewable_rule: bool) -> Table:
    plants = plants.sort_values("capacity_mw", ascending=False, kind="stable")
    roles = plants["role"].replace("onsite", "on site")
    columns: list[Column] = [
        ("Plant", plants["name"], None),
        ("Zone", plants["zone"], None),
        ("Kind", roles.mask(roles == "central", "central " + plants["carrier"].str.upper()), None),
        ("Capacity, MW", plants["capacity_mw"], 2),
        ("Serves", plants["stations"], None),
        ("Hydrogen, t", plants["hydrogen_kg"] / 1000, 1),
        ("Full-load hours", plants["full_load_hours"], 0),
        ("Power price, EUR/MWh", plants["mean_price_eur_per_mwh"], 2),
    ]
    if "cost_eur_per_kg" in plants:
        columns.append(("At the gate, EUR/kg", plants["cost_eur_per_kg"], 2))
        columns[4:4] = where_used(("Of it existing", plants["existing_mw"], 2))
    columns += where_used(
        ("Trucks", plants["trucks"], None),
        ("Tank, t", plants["tank_kg"] / 1000, 2),
        ("Cavern, t", plants["cavern_kg"] / 1000, 1),
        ("Contracted wind, MW", plants["contracted_wind_mw"], 1),
        ("Contracted solar, MW", plants["contracted_solar_mw"], 1),
    )
    caption = "Plants."
    if "renewable_share" in plants and (has_renewable_rule or plants["renewable_share"].any()):
        columns.append(("Renewable, %", 100 * plants["renewable_share"], 1))
        caption += " Renewable is the share that qualifies under the EU's rules"
        caption += "." if has_renewable_rule else ", here by the zone rule alone."
    if "co2_kg_per_kg" in plants and plants["co2_kg_per_kg"].notna().any():
        columns.append(("CO2, kg/kg", plants["co2_kg_per_kg"], 2))
        caption += " CO2 is at the mean intensity of the zone's generation in the same hour."
    return table_of(caption, columns, sortable=True)


def station_table(stations: pd.DataFrame, deliveries: pd.DataFrame) -> Table:
    served = deliveries.set_index("station").loc[stations["name"]]
    has_offtakers = (stations["kind"] != "station").any()
    columns: list[Column] = [("Name", stations["name"], None)]
    columns += [("Kind", stations["kind"], None)] * bool(has_offtakers)
    columns += [
        ("Zone", stations["zone"], None),
        ("Demand, kg a day", stations["demand_kg_per_day"], 0),
        ("Plant", served["plant"], None),
        ("Delivery", served["mode"].replace("onsite", "on site"), None),
    ]
    if "cost_eur_per_kg" in stations:
        columns.append(("Cost, EUR/kg", stations["cost_eur_per_kg"], 2))
    columns += where_used(
        ("Distance, km", served["distance_km"], 0),
        *([("Ferry one way, h", served["ferry_h"], 1)] if "ferry_h" in served else []),
        ("Tank, kg", served["tank_kg"], 0),
    )
    return table_of(f"Stations{' and offtakers' * bool(has_offtakers)}.", columns, sortable=True)


def place_table(places: pd.DataFrame) -> Table:
    kinds = {"central": "site", "onsite": "station", "industrial": "offtaker"}
    columns: list[Column] = [
        ("Place", places["name"], None),
        ("Kind", places["role"].map(kinds), None),
        ("Plant", places["build"].map({"yes": "forced", "no": "forbidden"}), None),
    ]
    columns += where_used(
        ("Existing, MW", places["existing_mw"], 2),
        ("Least, MW", places["min_mw"], 2),
        ("Most, MW", places["max_mw"], 2),
        ("Fixed cost, EUR a year", places["fixed_eur_per_year"], 0),
    )
    return table_of("Places with rules of their own.", columns)


def investment_table(investments: pd.DataFrame) -> Table:
    by_asset = investments.pivot_table(
        "investment_eur", "asset", "consumers", "sum", fill_value=0.0
    )
    by_asset = by_asset.loc[by_asset.sum(axis=1).sort_values(ascending=False).index, ::-1] / 1e6
    by_asset.loc["total"] = by_asset.sum()
    columns: list[Column] = [("Asset", by_asset.index.str.capitalize(), None)]
    if by_asset.shape[1] > 1:
        columns += [(f"For {group}", amounts, 2) for group, amounts in by_asset.items()]
    columns.append(("Million EUR", by_asset.sum(axis=1), 2))
    caption = "What is paid up front."
    if existing_eur := investments["existing_eur"].sum():
        caption += (
            f" Existing plants, which would cost {euros(existing_eur)} new, are no part of it."
        )
    return table_of(
        f"{caption} cosim cashflow gives the NPV, the IRR and the payback.", columns, False
    )


def round_table(rounds: pd.DataFrame) -> Table:
    columns: list[Column] = [
        ("Round", rounds["round"], None),
        ("This plan, EUR", rounds["cost_eur"], 0),
        ("Best plan, EUR", rounds["best_cost_eur"], 0),
        ("Lower bound, EUR", rounds["lower_bound_eur"], 0),
        ("Gap, %", 100 * rounds["gap"], 3),
        ("Price change, EUR/MWh", rounds["price_change_eur_per_mwh"], 3),
        ("Time, s", rounds["seconds"], 1),
    ]
    return table_of("Added system cost by round.", columns)


def where_used(*columns: Column) -> list[Column]:
    return [column for column in columns if column[1].abs().max() > 1e-6]


def table_of(caption: str, columns: list[Column], sortable: bool | None = None) -> Table:
    frame = pd.DataFrame({name: pd.Series(values).array for name, values, _ in columns})
    decimals = {name: places for name, _, places in columns if places is not None}
    return Table(frame, caption, decimals, len(frame) > _LONG if sortable is None else sortable)
