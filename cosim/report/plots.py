"""The report's plots of costs, sources of power, storage and rounds."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import MaxNLocator

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.report.bars import draw_stacks
from cosim.report.hover import Row, hover_along, row, rows_of
from cosim.report.legends import add_legend
from cosim.report.pages import Plot, literal, new_panel
from cosim.report.palette import BLUE, GREY, INK, ORANGE, colours
from cosim.report.words import cost_label, distinct_labels, part_label

_MOST_SOURCES, _MOST_BARS, _MOST_STORES = 10, 12, 6


def clock_times(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Evenly spaced times without a zone: the clock of the first hour, which never changes."""
    return times.tz_convert(None) + times[0].utcoffset()


def date_axis(axes: Axes) -> None:
    # Round days of the month would put a tick on the 29th right beside that on the 1st.
    is_by_day = 7 < np.ptp(axes.get_xlim()) < 70
    locator = AutoDateLocator(  # type: ignore[no-untyped-call]
        minticks=3, maxticks=7, interval_multiples=not is_by_day
    )
    formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S"]
    formatter = ConciseDateFormatter(  # type: ignore[no-untyped-call]
        locator, formats=formats, zero_formats=["", "%Y", "%d %b", *formats[2:5]], show_offset=False
    )
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(formatter)


def largest_columns(table: pd.DataFrame, most: int, rest: str = "other") -> pd.DataFrame:
    """The columns that are not empty, largest first, with those past `most` added up."""
    totals = table.sum().sort_values(ascending=False, kind="stable")
    names = list(totals.index[totals > 1e-6 * totals.sum()])
    if len(names) <= most:
        return table[names]
    kept = [name for name in names if name != rest][: most - 1]
    return table[kept].assign(**{rest: table.drop(columns=kept).sum(axis=1)})


def by_source(table: pd.DataFrame) -> pd.DataFrame:
    """A table by zone and carrier, cut down to what bars can show."""
    if len(table) > _MOST_BARS:
        table = table.sum().to_frame("All zones").T
    return largest_columns(table, _MOST_SOURCES)


def draw_sources(
    axes: Axes, table: pd.DataFrame, units: tuple[str, ...], what: str
) -> dict[str, Any]:
    """Stacked bars. Each of `units` is 1,000 times the one before. Gives the legend's handles."""
    divisor, unit = _unit(table.sum(axis=1).max(), units)
    handles = draw_stacks(axes, table / divisor, unit)
    axes.set_xlabel(f"{what}, {unit}")
    return handles


def sources_plot(table: pd.DataFrame, units: tuple[str, ...], what: str) -> Plot:
    figure, axes = new_panel()
    add_legend(figure, draw_sources(axes, by_source(table), units, what))
    return Plot(figure, f"{what} by zone and source.")


def mix_plot(hourly_mix_mw: pd.DataFrame) -> Plot:
    table = largest_columns(hourly_mix_mw, _MOST_SOURCES)
    step, mean = (1, "each hour") if len(table) <= 14 * HOURS_PER_DAY else (24, "each day's mean")
    means = table.groupby(np.arange(len(table)) // step).mean()
    means = means.set_axis(table.index[::step])
    figure = _stacked(means, "Generation", ("MW", "GW"), part_label, is_hourly=step == 1)
    return Plot(figure, f"Generation and discharge in all zones, {mean}.")


def storage_plot(stored_kg: pd.DataFrame) -> Plot:
    table = largest_columns(stored_kg, _MOST_STORES)
    figure = _stacked(table, "Stored hydrogen", ("kg", "t", "kt"), str, is_hourly=False)
    return Plot(figure, "Hydrogen held by the plants at the end of each day.")


def cost_plot(parts: dict[str, float]) -> Plot:
    figure, axes = new_panel(height=0.7 + 0.25 * len(parts))
    names, costs = list(map(cost_label, parts)), np.array(list(parts.values()))
    bars = axes.barh(names, costs, color=BLUE)
    rows = [
        row("Cost", costs, "EUR/kg", 3),
        row("Share", 100 * costs / (costs.sum() or np.nan), "%", 1),
    ]
    hover_along(axes, "y", range(len(parts)), names, rows)
    axes.bar_label(bars, fmt="{:z,.3f}", padding=3, fontsize=9)
    low, high = min(0, *parts.values()), max(0, *parts.values())
    room = 0.3 * (high - low)
    axes.set(xlabel="EUR/kg", xlim=(low - room * (low < 0), high + room))
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    return Plot(figure, "The LCOH, or cost per kg delivered, by part. Power is at hourly prices.")


def rounds_plots(rounds: pd.DataFrame, tolerance_eur_per_mwh: float) -> list[Plot]:
    divisor, unit = _unit(rounds["cost_eur"].abs().max(), ("EUR", "thousand EUR", "million EUR"))
    costs, cost_axes = new_panel(height=3)
    handles, rows = {}, []
    for column, name, colour, style in (
        ("cost_eur", "This round's plan", GREY, "x:"),
        ("best_cost_eur", "Best plan", BLUE, "o-"),
        ("lower_bound_eur", "Lower bound", ORANGE, "s-"),
    ):
        values = rounds[column] / divisor
        (handles[name],) = cost_axes.plot(rounds["round"], values, style, color=colour, ms=5)
        rows.append(row(name, rounds[column], "EUR", 0, colour))
    rows.append(row("Gap", 100 * rounds["gap"], "%", 3))
    cost_axes.set_ylabel(f"Added cost, {unit}")
    cost_axes.ticklabel_format(useOffset=False)
    _by_round(cost_axes, rounds["round"], rows)
    add_legend(costs, handles)

    prices = _price_changes(rounds, tolerance_eur_per_mwh)
    return [
        Plot(costs, "The least added system cost lies between the best plan and the bound."),
        Plot(prices, "The mean absolute change of hourly prices, in the zone where it is largest."),
    ]


def _price_changes(rounds: pd.DataFrame, tolerance: float) -> Any:
    """The scale is straight up to the tolerance and logarithmic above it, so that both show."""
    figure, axes = new_panel(height=3)
    values, name, unit = rounds["price_change_eur_per_mwh"], "Price change", "EUR/MWh"
    (line,) = axes.plot(rounds["round"], values, "o-", color=BLUE, clip_on=False)
    limit = axes.axhline(tolerance, color=INK, linestyle="--", linewidth=1)
    highest = max(values[np.isfinite(values)].max(), tolerance)
    if highest > 10 * tolerance:
        axes.set_yscale("symlog", linthresh=tolerance)
        axes.yaxis.set_major_formatter("{x:g}")
    axes.set_ylim(0, 1.2 * highest)
    axes.set_ylabel(f"{name}, {unit}")
    rows = [row(name, values, unit, 3, BLUE), row("Tolerance", [tolerance] * len(values), unit, 3)]
    _by_round(axes, rounds["round"], rows)
    add_legend(figure, {name: line, "Tolerance": limit})
    return figure


def _by_round(axes: Axes, numbers: pd.Series, rows: list[Row]) -> None:
    hover_along(axes, "x", numbers, numbers.map("Round {}".format), rows)
    axes.set_xlabel("Round")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _unit(largest: float, units: tuple[str, ...]) -> tuple[float, str]:
    power = int(np.clip(np.log10(max(largest, 1) / 2) // 3, 0, len(units) - 1))
    return 1000.0**power, units[power]


def _stacked(
    table: pd.DataFrame,
    what: str,
    units: tuple[str, ...],
    label: Callable[[str], str],
    *,
    is_hourly: bool,
) -> Any:
    figure, axes = new_panel()
    divisor, unit = _unit(table.sum(axis=1).max(), units)
    shades = list(colours(table.columns).values())
    times, values = clock_times(table.index), table.rename(columns=label) / divisor
    areas = axes.stackplot(times, values.to_numpy().T, colors=shades, linewidth=0)
    rows = [*rows_of(values, unit, shades)[::-1], row("Total", values.sum(axis=1), unit)]
    hover_along(axes, "x", times, times.strftime("%d %b %Y" + ", %H:%M" * is_hourly), rows)
    axes.set_ylabel(f"{what}, {unit}")
    axes.margins(x=0)
    date_axis(axes)
    names = map(literal, distinct_labels(values))
    add_legend(figure, dict(zip(names, areas, strict=True)))
    return figure
