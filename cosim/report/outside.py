"""A run's cost parts beside what others have found, and why they differ."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from cosim.hydrogen.model.cost_parts import COST_PARTS
from cosim.report.pages import Block, Heading, Table
from cosim.results.stored import StoredResult
from cosim.technologies.inflation import inflation_factor
from cosim.yaml_files import bundled_figures

_PRICE_YEAR = 2025  # for a run that has none
# By the key of each outside figure: its label, and the stages of ours that it covers.
_ROWS = {
    "production": ("Production", ["production"]),
    "terminal": ("Compression, conversion and storage", ["compression", "conversion", "storage"]),
    "transport": ("Transport", ["transport"]),
    "station": ("Station", ["station"]),
    "total": ("At the pump", None),
}


def outside_eur_per_kg(key: str, price_year: int) -> list[float]:
    figures = bundled_figures("technology/outside")
    figure, rates = figures["figures"][key], figures["usd_per_eur"]
    year = figure["price_year"]
    per_eur = (
        {int(each): rate for each, rate in rates.items()}[year]
        if figure["currency"] == "USD"
        else 1
    )
    return [value / per_eur * inflation_factor(year, price_year) for value in figure["per_kg"]]


def outside_section(result: StoredResult) -> Iterator[Block]:
    """For the stations' hydrogen; a run for industry alone has only its production."""
    groups = result.summary.get("by_consumer")
    if not groups or result.plants is None:
        return
    own, keys = groups.get("stations"), list(_ROWS)
    if own is None:
        own, keys = groups["industry"], keys[:1]
    year = result.summary.get("price_year")
    sources = bundled_figures("technology/outside")["figures"]
    rows = [
        {
            "Part": _ROWS[key][0],
            "This run": _sum_of(own["cost_eur_per_kg"], _ROWS[key][1]),
            "Others": " to ".join(
                f"{eur:.1f}" for eur in outside_eur_per_kg(key, year or _PRICE_YEAR)
            ),
        }
        for key in keys
    ]
    money = (
        f"EUR of {year} per kg."
        if year
        else (
            f"EUR per kg. The others' are in the money of {_PRICE_YEAR}, and this run's in that of "
            "its sources."
        )
    )
    yield Heading("Against other figures")
    yield Table(pd.DataFrame(rows), f"{money} Nothing is tuned to the others.", 1)
    reasons = _reasons(result, own)
    yield from (f"{_ROWS[key][0]}: {reasons[key]} ({sources[key]['source']}.)" for key in keys)


def _sum_of(costs: Mapping[str, float], stages: list[str] | None) -> float:
    if stages is None:
        return costs["total"]
    return sum(
        eur
        for part, eur in costs.items()
        if part in COST_PARTS and COST_PARTS[part].stage in stages
    )


def _reasons(result: StoredResult, own: Mapping[str, Any]) -> dict[str, str]:
    """With periods, the run's own figures are those of the first."""
    plants, deliveries, assets = (
        _first_period(table) for table in (result.plants, result.deliveries, result.investments)
    )
    hydrogen, running = result.scenario.hydrogen, plants[plants["drawn_mwh"] > 0]
    electrolysers = assets.loc[
        assets["asset"] == "electrolyser", ["investment_eur", "existing_eur"]
    ]
    eur_per_kw = electrolysers.to_numpy().sum() / (1000 * plants["capacity_mw"].sum())
    price = np.average(running["mean_price_eur_per_mwh"], weights=running["drawn_mwh"])
    hours = np.average(running["full_load_hours"], weights=running["capacity_mw"])
    used_share = hours / (24 * result.summary["days"])
    rule = "need not be" if hydrogen.renewable.rule == "none" else "must be"
    kinds = _first_period(result.stations).set_index("name")["kind"]
    served = deliveries[deliveries["station"].map(kinds) == "station"]
    moved = served[served["mode"] != "onsite"]
    run = f"In {plants['period'].iloc[0]}, this run" if "period" in plants else "This run"
    transport = f"{run} moves no hydrogen."
    if len(moved):
        km = np.average(moved["distance_km"], weights=moved["demand_kg_per_day"])
        share = moved["demand_kg_per_day"].sum() / served["demand_kg_per_day"].sum()
        transport = f"{run} moves {100 * share:.0f} % of its hydrogen, over a mean of {km:,.0f} km."
    third = own.get("cost_range_eur_per_kg", {}).get("third_of_sales")
    return {
        "production": (
            f"{run}'s electrolysers cost {eur_per_kw:,.0f} EUR/kW and work at "
            f"{100 * used_share:.0f} % of their capacity, on power at {price:z,.0f} EUR/MWh before "
            f"tariffs. Its hydrogen {rule} renewable by the EU's rules. The auction's projects are "
            "today's, and the IEA puts electrolysers installed in 2023 at 2,000 to 2,450 USD/kW."
        ),
        "terminal": (
            "HDSAM's terminal serves only 10 t a day. It has two sets of compressors, a gas store "
            "and staff, and buys power at 171 USD/MWh. cosim has at most one compressor for each "
            "plant, and takes buffers within a day to be free, so its figure is on the low side."
        ),
        "transport": f"HDSAM drives all of it 161 km. {transport}",
        "station": (
            "HDSAM costs a compressor, a chiller and a cascade store one by one, with staff. cosim "
            "takes one investment for the whole station, with a share of it for upkeep."
        ),
        "total": (
            "That is a price of 2023, and ours is a cost with no margin and no tax, at stations "
            "that sell all that is planned."
            + ("" if third is None else f" At a third of that, ours is {third:,.1f} EUR/kg.")
        ),
    }


def _first_period(table: pd.DataFrame | None) -> pd.DataFrame:
    rows = pd.DataFrame(table)
    return rows[rows["period"] == rows["period"].min()] if "period" in rows else rows
