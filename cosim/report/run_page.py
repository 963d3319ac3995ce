"""`report.html`. A section appears where the result has the tables for it."""

from collections.abc import Iterator

from cosim.errors import InputError
from cosim.report import early_figures, findings, plots, price_plots, tables
from cosim.report.assumptions import assumption_table
from cosim.report.horizon import sections as horizon
from cosim.report.maps.content import result_content
from cosim.report.maps.files import map_block
from cosim.report.outside import outside_section
from cosim.report.pages import Block, Heading, Panels, Table, Tiles, Warn
from cosim.report.words import cost_parts, count, listed, percent_gap
from cosim.results.horizon import mean_years
from cosim.results.stored import StoredResult


def report_blocks(result: StoredResult, week: int | None = None) -> list[Block]:
    body = _several_years(result, week) if result.by_year else _one_year(result, week)
    return [block for block in (*_answer(result), *body, *_assumptions(result)) if block != ""]


def _one_year(result: StoredResult, week: int | None) -> Iterator[Block]:
    yield Heading("Map")
    yield map_block(result_content(result))
    yield from _costs(result)
    yield from outside_section(result)
    yield from _prices(result)
    yield from _operation(result, week)
    yield from _power_system(result)
    yield from _rounds(result)
    yield from _places(result)


def _several_years(result: StoredResult, week: int | None) -> Iterator[Block]:
    if week is not None:
        raise InputError("--week is for one year. Report on one of the run's folders under years.")
    yield from horizon.periods(result)
    yield from horizon.maps(result)
    yield from horizon.years(result)
    yield from _costs(result)
    yield from outside_section(result)
    yield from _rounds(result)
    for period, mean_year in mean_years(result).items():
        yield from _places(mean_year, "" if period is None else f" in {period}")


def _answer(result: StoredResult) -> Iterator[Block]:
    summary, status = result.summary, findings.status_sentence(result)
    is_unfinished = summary["status"] in findings.UNFINISHED
    if is_unfinished:
        yield Warn(status)
    yield from horizon.answer(result) if result.by_year else _answer_for_one_year(result)
    yield status * (not is_unfinished)
    if summary["synthetic"]:
        yield Warn(findings.synthetic_sentence(summary["synthetic"]))
    yield from (Warn(f"Note: {note}") for note in summary["notes"])


def _answer_for_one_year(result: StoredResult) -> Iterator[Block]:
    summary = result.summary
    if result.plants is not None and result.stations is not None:
        figures = {
            **{f"Cost {where}": cost for where, cost in findings.headline_costs(summary).items()},
            "Electrolysers": f"{summary['electrolyser_mw']:,.1f} MW",
            "Hydrogen": f"{summary['hydrogen_kg'] / 1000:,.1f} t",
            "Proved gap": percent_gap(summary["gap"]),
        }
        yield Tiles(figures)
        build = findings.build_sentence(result.plants, result.stations)
        yield findings.cost_sentence(result)
        sentences = [build, findings.where_sentence(result.plants)]
        sentences += [findings.sites_sentence(result.plants), findings.investment_sentence(result)]
        yield " ".join(filter(None, sentences))
    sentences = [
        findings.price_sentence(result),
        findings.expansion_sentence(result),
        findings.consumers_sentence(result),
        findings.trade_sentence(result),
        findings.system_sentence(result),
    ]
    yield " ".join(filter(None, sentences))


def _costs(result: StoredResult) -> Iterator[Block]:
    if result.plants is None:
        return
    apart = {
        f"Cost by part: {group}": own for group, own in findings.costs_apart(result.summary).items()
    }
    for heading, costs in (apart or {"Cost by part": result.summary}).items():
        if parts := cost_parts(costs):
            yield Heading(heading)
            if findings.cost_ranges(result.summary):
                yield f"These are the plan's own, {findings.at_its_costs(result)} and full sales."
            yield Panels([plots.cost_plot(parts), tables.cost_table(costs)])
    if result.investments is not None and len(result.investments):
        yield Heading("Investment")
        yield tables.investment_table(result.investments)


def _prices(result: StoredResult) -> Iterator[Block]:
    yield Heading("Power prices")
    yield tables.zone_table(result)
    shown, zones = len(price_plots.shown_zones(result)), result.prices.shape[1]
    if shown < zones:
        others = "the median" if result.plants is None else "those that make the most hydrogen"
        yield f"The plots show {shown} of {zones:,} zones: the cheapest, the dearest and {others}."
    yield early_figures.of_prices(result).block()
    if result.who_pays is not None:
        yield Heading("Who pays")
        yield tables.who_pays_table(result.who_pays)


def _operation(result: StoredResult, week: int | None) -> Iterator[Block]:
    if result.electrolyser_load is None:
        return
    yield Heading("Electrolysers against the price")
    yield early_figures.of_week(result, result.electrolyser_load, week).block()
    if result.storage is not None:
        yield Heading("Storage")
        if len(result.storage) > 1 and result.storage.max(axis=None) > 1e-3:
            yield Panels([plots.storage_plot(result.storage)])
        else:
            yield "Storage was offered, but no plant holds hydrogen from one day to the next."


def _power_system(result: StoredResult) -> Iterator[Block]:
    if result.mix is not None and result.hourly_mix is not None and result.mix.to_numpy().any():
        yield Heading("Power mix")
        by_zone = plots.sources_plot(result.mix, ("MWh", "GWh", "TWh"), "Generation")
        yield Panels([by_zone, plots.mix_plot(result.hourly_mix)])
    if result.links is not None:
        yield tables.link_table(result.links)
    if result.trade is not None:
        yield Heading("Trade with the neighbours")
        yield tables.trade_table(result.trade)
    if result.expansion is not None:
        yield Heading("Investment in the power system")
        yield tables.expansion_table(result.expansion)


def _rounds(result: StoredResult) -> Iterator[Block]:
    if result.rounds is None:
        return
    yield Heading("Convergence")
    yield f"Method: {result.summary['method']}. {findings.status_sentence(result)}"
    if findings.has_tested_prices(result):
        if result.summary["status"] != "cost_converged":
            yield findings.price_test_sentence(result)
        yield (
            "The last round's price change is that test of the reported plan. Each earlier one is "
            "the change from the round before. The test keeps each plant's routes, its marginal "
            "costs where they fall with size, and its hours on if it has a minimum output."
        )
    elif result.summary["method"] in ("bids", "joint"):
        yield (
            "The release that made this run tested its cost, and not its prices. Repeat the run "
            "before you quote its prices or its cost per kg."
        )
    if len(result.rounds) > 1:
        yield early_figures.of_rounds(result, result.rounds).block()
    yield tables.round_table(result.rounds)


def _places(result: StoredResult, when: str = "") -> Iterator[Block]:
    if result.plants is None or result.stations is None or result.deliveries is None:
        return
    yield Heading(f"Plants and stations{when}")
    has_rule = result.scenario.hydrogen.renewable.rule != "none"
    yield tables.plant_table(result.plants, has_renewable_rule=has_rule)
    yield tables.station_table(result.stations, result.deliveries)
    if result.places is not None:
        yield tables.place_table(result.places)


def _assumptions(result: StoredResult) -> Iterator[Block]:
    summary = result.summary
    yield Heading("Assumptions and sources")
    yield f"Scenario: {summary['scenario']}. {result.scenario.description}"
    days = ""
    if not result.by_year:
        days = f", {count(summary['days'], 'day')} from {result.prices.index[0]:%d %B %Y}"
    yield (
        f"Pack: {summary['pack']}{days} ({summary['timezone']}). "
        f"{summary.get('pack_description', '')}"
    )
    yield (
        findings.synthetic_sentence(summary["synthetic"]) or "The pack declares no synthetic data."
    )
    yield from horizon.settings_by_period(result)
    year = summary.get("price_year")
    yield f"Money is in EUR of {year}." if year else "Each cost is in the money of its own source."
    caption = "Options that are off are left out; scenario.yaml has every setting."
    roles = () if result.plants is None else result.plants["role"].unique()
    yield Table(assumption_table(result.scenario, summary, roles), caption, sortable=True)
    versions = listed([f"{name} {version}" for name, version in summary["versions"].items()])
    yield f"Computed with {versions}."
