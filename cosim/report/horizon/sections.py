"""The sections of `report.html` that a run of several years has in place of a single year's."""

from collections.abc import Iterator

import pandas as pd

from cosim.report import tables
from cosim.report.assumptions import setting_text, settings_of
from cosim.report.findings import exact_costs, headline_costs
from cosim.report.horizon import findings, plots
from cosim.report.maps.content import result_content
from cosim.report.maps.files import map_block
from cosim.report.pages import Block, Heading, Panels, Table, Tiles
from cosim.report.words import percent_gap
from cosim.results.horizon import by_period
from cosim.results.stored import StoredResult


def answer(result: StoredResult) -> Iterator[Block]:
    summary = result.summary
    lead = "Mean cost" if result.periods is None else "Levelised cost"
    figures = {f"{lead} {where}": cost for where, cost in headline_costs(summary).items()}
    if result.periods is None:
        figures["Worst year, as planned"] = (
            f"{pd.DataFrame(result.years)['cost_eur_per_kg'].max():,.3f} EUR/kg"
        )
    at_the_end = "" if result.periods is None else f" from {result.scenario.periods[-1].year}"
    figures[f"Electrolysers{at_the_end}"] = f"{summary['electrolyser_mw']:,.1f} MW"
    yield Tiles(figures | {"Proved gap": percent_gap(summary["gap"])})
    yield " ".join(findings.sentences(result))
    yield " ".join(findings.comparisons(result))


def periods(result: StoredResult) -> Iterator[Block]:
    if result.periods is None:
        return
    figures = result.summary["periods"]
    myopic_mw = result.summary.get("myopic", {}).get("electrolyser_mw")
    yield Heading("Build-out")
    yield Panels(
        [
            plots.capacity_plot(result.periods, myopic_mw),
            plots.investment_plot(figures),
            plots.cost_by_period_plot(figures),
        ]
    )
    yield _period_table(result, myopic_mw)
    yield _capacity_table(pd.DataFrame(result.plants))


def maps(result: StoredResult) -> Iterator[Block]:
    for period in (figures["period"] for figures in result.summary["periods"]):
        yield Heading("Map" if period is None else f"Map of {period}")
        name = "map" if period is None else f"map-{period}"
        yield map_block(result_content(result, period=period), name)


def years(result: StoredResult) -> Iterator[Block]:
    rows, prices = pd.DataFrame(result.years), pd.DataFrame(result.year_prices)
    prices["change"] = prices["after_eur_per_mwh"] - prices["before_eur_per_mwh"]
    means = prices.pivot_table("after_eur_per_mwh", "year", "zone", sort=False)
    has_weather = findings.weather_years(result) > 1
    yield Heading("Weather years" if has_weather else "Power prices")
    panels = [plots.price_by_year_plot(means)]
    if has_weather:
        panels.insert(0, plots.cost_by_year_plot(rows, findings.worst_years(result)["year"]))
    yield Panels(panels)
    if has_weather:
        yield _year_table(rows)
    columns: list[tables.Column] = [
        ("Year", prices["year"], None),
        ("Zone", prices["zone"], None),
        ("Before", prices["before_eur_per_mwh"], 2),
        ("After", prices["after_eur_per_mwh"], 2),
        ("Change", prices["change"], 2),
    ]
    caption = (
        "Mean of the hourly prices in EUR/MWh, before and after hydrogen, with generation fixed."
    )
    yield tables.table_of(caption, columns)
    yield (
        "Each year has a results folder of its own, with its hours. For a report on one, run "
        f"cosim report on it, as on years/{rows['year'].iloc[0]}."
    )


def settings_by_period(result: StoredResult) -> Iterator[Block]:
    firsts = [own[0] for own in by_period(list(result.by_year.values()))]
    table = pd.DataFrame(
        {
            str(year.summary["year"]["period"]): {
                key: setting_text(value) for key, value, _ in settings_of(year.scenario)
            }
            for year in firsts
        }
    )
    if len(differing := table[table.nunique(axis=1) > 1]):
        caption = "The settings that differ between periods. They replace those below."
        yield Table(differing.reset_index(names="Setting"), caption)


def _period_table(result: StoredResult, myopic_mw: list[float] | None) -> Table:
    rows = pd.DataFrame(result.periods)
    costs = [exact_costs(figures) for figures in result.summary["periods"]]
    columns: list[tables.Column] = [
        ("Period", rows["period"], None),
        ("Weight, years", rows["weight"], 2),
        ("Hydrogen, t", rows["hydrogen_kg"] / 1000, 1),
        ("Stations", rows["stations"], None),
        ("Plants", rows["plants"], None),
        ("Electrolysers, MW", rows["electrolyser_mw"], 1),
        *([] if myopic_mw is None else [("Myopic, MW", myopic_mw, 1)]),
        ("Investment, million EUR", rows["investment_eur"] / 1e6, 2),
        *((f"Cost {where}", values, None) for where, values in pd.DataFrame(costs).items()),
        ("Added system cost, million EUR", rows["added_system_cost_eur"] / 1e6, 3),
    ]
    caption = (
        "Hydrogen and the added system cost are for the modelled days of one year. A period's "
        "weight is its years, discounted to the first of all."
    )
    return tables.table_of(caption, columns)


def _capacity_table(plants: pd.DataFrame) -> Table:
    by_period_mw = plants.pivot_table("capacity_mw", ["name", "zone"], "period")
    by_period_mw = by_period_mw.sort_values(list(by_period_mw.columns), ascending=False)
    columns: list[tables.Column] = [
        ("Plant", by_period_mw.index.get_level_values("name"), None),
        ("Zone", by_period_mw.index.get_level_values("zone"), None),
        *((str(period), mw, 1) for period, mw in by_period_mw.items()),
    ]
    return tables.table_of("Electrolysers in MW, by plant and period.", columns)


def _year_table(rows: pd.DataFrame) -> Table:
    columns: list[tables.Column] = [
        ("Year", rows["year"], None),
        ("Days", rows["days"], None),
        ("Hydrogen, t", rows["hydrogen_kg"] / 1000, 1),
        ("Cost, EUR/kg", rows["cost_eur_per_kg"], 3),
        ("Chain cost, million EUR", rows["chain_cost_eur"] / 1e6, 3),
        ("Added system cost, million EUR", rows["added_system_cost_eur"] / 1e6, 3),
    ]
    columns += tables.where_used(("Lost load, MWh", rows["lost_load_mwh"], 1))
    return tables.table_of("Each year's costs, with power at that year's prices.", columns)
