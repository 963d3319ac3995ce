"""A backcast as a folder: tables, a summary, a plot for each zone and a page that shows them."""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from cosim import __version__
from cosim.data.parsing.csv_output import write_csv
from cosim.files import new_folder
from cosim.report import palette
from cosim.report.hover import hover_along, rows_of
from cosim.report.legends import add_legend
from cosim.report.pages import Block, Heading, Plot, Table, Warn, literal, new_figure, write_page
from cosim.report.plots import date_axis
from cosim.report.words import part_label
from cosim.results.writing import write_json
from cosim.studies.validation.backcast import (
    BEST_NEIGHBOUR,
    FLAT,
    MODEL,
    OBSERVED,
    REGRESSION,
    Backcast,
)

FORMAT_VERSION = 1
_STYLES: dict[str, dict[str, Any]] = {
    OBSERVED: {"color": palette.INK, "linewidth": 1.2},
    MODEL: {"color": palette.VERMILION, "linewidth": 1.2, "zorder": 3},
    REGRESSION: {"color": palette.SKY, "linewidth": 0.9},
    BEST_NEIGHBOUR: {"color": palette.GREEN, "linewidth": 0.9},
    FLAT: {"color": palette.GREY, "linewidth": 0.9, "linestyle": "--"},
}
_HEADINGS = {
    "zone": "Zone",
    "series": "Series",
    "observed_mean_eur_per_mwh": "Observed mean",
    "mean_eur_per_mwh": "Mean",
    "mean_error_share": "Mean off by, %",
    "mean_absolute_error_eur_per_mwh": "Mean absolute error",
    "correlation": "Correlation",
    "observed_cheap_mean_eur_per_mwh": "Cheapest 60 %, observed",
    "cheap_mean_eur_per_mwh": "Cheapest 60 %",
}
_MOST_DAYS_BY_THE_HOUR = 31
_DURATION_POINTS = 200
WEEKS_TITLES = {
    "all": "All weeks",
    "even": "Even weeks (the test of the baselines)",
    "odd": "Odd weeks (to which the baselines are fitted)",
}


def write_backcast(result: Backcast, folder: Path) -> None:
    """Write a new folder, which appears only once it is whole."""
    with new_folder(folder) as scratch:
        write_csv(result.scores, scratch / "scores.csv", float_format="%.6g")
        for stem, table in (("prices", result.prices), ("duration", result.duration_curves())):
            flat = table.set_axis([" ".join(names) for names in table.columns], axis="columns")
            write_csv(flat.round(2) + 0.0, scratch / f"{stem}.csv")
        blocks: list[Block] = [*filter(None, [result.pack.description]), *map(Warn, result.notes)]
        for weeks in result.scores.index.unique("weeks"):
            table = score_table(result, weeks)
            blocks += [Heading(WEEKS_TITLES[weeks]), Table(table, "Prices in EUR/MWh.", 2)]
        for number, zone in enumerate(result.zones, 1):
            figure = zone_figure(result, zone)
            name = re.sub(r"[^\w-]+", "_", zone)[:40]
            figure.savefig(scratch / f"zone-{number}-{name}.png", dpi=150)
            blocks += [Heading(zone), Plot(figure, f"Prices in {zone}, over all weeks.")]
        write_page(scratch / "report.html", f"Backcast of {result.pack.name}", blocks)
        summary = {
            "format_version": FORMAT_VERSION,
            "network": result.pack.name,
            "market": result.scenario.market.model_dump(),
            "scores": json.loads(result.scores.reset_index().to_json(orient="records")),
            "notes": result.notes,
            "versions": {"cosim": __version__},
            "input_hashes": result.input_hashes,
        }
        write_json(summary, scratch / "backcast.json")


def score_table(result: Backcast, weeks: str) -> pd.DataFrame:
    """The scores of some weeks, with headings for people."""
    scores = result.scores.xs(weeks, level="weeks").reset_index()
    scores["mean_error_share"] *= 100
    return scores[list(_HEADINGS)].rename(columns=_HEADINGS)


def zone_figure(result: Backcast, zone: str) -> Figure:
    figure: Figure = new_figure(2, 1, height=5.6)[0]
    course, duration = figure.axes
    prices, curves = result.prices[zone], result.duration_curves()[zone]
    by_day = result.pack.days > _MOST_DAYS_BY_THE_HOUR
    shown = (prices.resample("D").mean() if by_day else prices).tz_localize(None)
    for name in prices:
        course.plot(shown.index, shown[name], **_STYLES[name])
        duration.plot(100 * curves.index / len(curves), curves[name], **_STYLES[name])
    date_axis(course)
    shades = [_STYLES[name]["color"] for name in prices]
    times = shown.index.strftime("%d %b %Y" if by_day else "%d %b %Y, %H:%M")
    named = shown.rename(columns=part_label)
    hover_along(course, "x", shown.index, times, rows_of(named, "EUR/MWh", shades))
    some = curves.iloc[:: max(len(curves) // _DURATION_POINTS, 1)][list(prices)]
    percents = 100 * some.index / len(curves)
    titles = percents.map("Reached in {:.1f} % of hours".format)
    hover_along(
        duration, "x", percents, titles, rows_of(some.rename(columns=part_label), "EUR/MWh", shades)
    )
    course.set(title=f"{literal(zone)}: {'daily mean' if by_day else 'hourly'} price")
    duration.set(
        title="Duration curve", xlabel="% of the hours at or above the price", xlim=(0, 100)
    )
    for panel in (course, duration):
        panel.set(ylabel="EUR/MWh")
    add_legend(figure, dict(zip(named, course.get_lines(), strict=True)))
    return figure
