"""The report's plots of costs, sources of power, storage and rounds."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.report.pages import Plot, literal, new_panel
from cosim.report.palette import BLUE, GREY, INK, ORANGE, colours
from cosim.report.words import cost_colour, cost_label, shorten

_MOST_SOURCES, _MOST_BARS, _MOST_STORES = 10, 12, 6


def add_legend(figure: Figure, handles: dict[str, Any]) -> None:
    """Above the axes, where it covers nothing, in as many columns as its labels allow."""
    columns = int(np.clip(60 // (max(map(len, handles)) + 6), 1, 5))
    figure.legend(
        list(handles.values()),
        list(handles),
        loc="outside upper center",
        ncols=columns,
        frameon=False,
        fontsize=9,
        handlelength=1.6,
        columnspacing=1.2,
    )


def clock_times(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Evenly spaced times without a zone: the clock of the first hour, which never changes."""
    return times.tz_convert(None) + times[0].utcoffset()


def date_axis(axes: Axes) -> None:
    locator = AutoDateLocator(minticks=3, maxticks=7)  # type: ignore[no-untyped-call]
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
    handles, start = {}, np.zeros(len(table))
    for carrier, colour in colours(table.columns).items():
        amounts = table[carrier].to_numpy() / divisor
        look: dict[str, Any] = {"color": colour, "edgecolor": "white", "linewidth": 0.4}
        bars = axes.barh(range(len(table)), amounts, 0.7, start, **look)
        handles[literal(shorten(carrier, 16))], start = bars, start + amounts
    axes.set_yticks(range(len(table)), [literal(shorten(zone, 14)) for zone in table.index])
    axes.set(xlabel=f"{what}, {unit}", xlim=(0, 1.03 * start.max()), ylim=(len(table) - 0.5, -0.5))
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=(1, 2, 5, 10)))
    axes.grid(False, axis="y")
    return handles


def sources_plot(table: pd.DataFrame, units: tuple[str, ...], what: str) -> Plot:
    figure, axes = new_panel()
    add_legend(figure, draw_sources(axes, by_source(table), units, what))
    return Plot(figure, f"{what} by zone and source.")


def mix_plot(hourly_mix_mw: pd.DataFrame) -> Plot:
    table = largest_columns(hourly_mix_mw, _MOST_SOURCES)
    step, mean = (1, "each hour") if len(table) <= 14 * HOURS_PER_DAY else (24, "each day's mean")
    means = table.groupby(np.arange(len(table)) // step).mean()
    figure = _stacked(means.set_axis(table.index[::step]), "Generation", ("MW", "GW"))
    return Plot(figure, f"Generation and discharge in all zones, {mean}.")


def storage_plot(stored_kg: pd.DataFrame) -> Plot:
    table = largest_columns(stored_kg, _MOST_STORES)
    figure = _stacked(table, "Stored hydrogen", ("kg", "t", "kt"))
    return Plot(figure, "Hydrogen held by the plants at the end of each day.")


def cost_plot(parts: dict[str, float]) -> Plot:
    figure, axes = new_panel(height=0.8 + 0.27 * len(parts))
    kinds = list(map(cost_colour, parts))
    bars = axes.barh(
        list(map(cost_label, parts)), parts.values(), color=list(map(colours(kinds).get, kinds))
    )
    axes.bar_label(bars, fmt="{:z,.3f}", padding=3, fontsize=9)
    low, high = min(0, *parts.values()), max(0, *parts.values())
    room = 0.3 * (high - low)
    axes.set(xlabel="EUR/kg", xlim=(low - room * (low < 0), high + room))
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    return Plot(figure, "The LCOH, or cost per kg delivered, by part. Power is at hourly prices.")


def rounds_plots(rounds: pd.DataFrame, gap: float, tolerance_eur_per_mwh: float) -> list[Plot]:
    divisor, unit = _unit(rounds["cost_eur"].abs().max(), ("EUR", "thousand EUR", "million EUR"))
    costs, cost_axes = new_panel(height=3)
    handles = {}
    for column, name, colour, style in (
        ("cost_eur", "This round's plan", GREY, "x:"),
        ("best_cost_eur", "Best plan", BLUE, "o-"),
        ("lower_bound_eur", "Lower bound", ORANGE, "s-"),
    ):
        values = rounds[column] / divisor
        (handles[name],) = cost_axes.plot(rounds["round"], values, style, color=colour, ms=5)
    cost_axes.set_ylabel(f"Added cost, {unit}")
    cost_axes.ticklabel_format(useOffset=False)
    _by_round(cost_axes)
    add_legend(costs, handles)

    gaps = _closing(100 * rounds["gap"], 100 * gap, "Gap", "%")
    changes = rounds["price_change_eur_per_mwh"]
    prices = _closing(changes, tolerance_eur_per_mwh, "Price change", "EUR/MWh")
    return [
        Plot(costs, "The least added system cost lies between the best plan and the bound."),
        Plot(gaps, "How much of the best plan's cost another plan could save at most."),
        Plot(prices, "The mean absolute change of hourly prices, in the zone where it is largest."),
    ]


def _closing(values: pd.Series, tolerance: float, name: str, unit: str) -> Any:
    """The scale is straight up to the tolerance and logarithmic above it, so that both show."""
    figure, axes = new_panel(height=3)
    (line,) = axes.plot(np.arange(len(values)) + 1, values, "o-", color=BLUE, clip_on=False)
    limit = axes.axhline(tolerance, color=INK, linestyle="--", linewidth=1)
    highest = max(values[np.isfinite(values)].max(), tolerance)
    if highest > 10 * tolerance:
        axes.set_yscale("symlog", linthresh=tolerance)
        axes.yaxis.set_major_formatter("{x:g}")
    axes.set_ylim(0, 1.2 * highest)
    axes.set_ylabel(f"{name}, {unit}")
    _by_round(axes)
    add_legend(figure, {name: line, "Tolerance": limit})
    return figure


def _by_round(axes: Any) -> None:
    axes.set_xlabel("Round")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _unit(largest: float, units: tuple[str, ...]) -> tuple[float, str]:
    power = int(np.clip(np.log10(max(largest, 1) / 2) // 3, 0, len(units) - 1))
    return 1000.0**power, units[power]


def _stacked(table: pd.DataFrame, what: str, units: tuple[str, ...]) -> Any:
    figure, axes = new_panel()
    divisor, unit = _unit(table.sum(axis=1).max(), units)
    shades = list(colours(table.columns).values())
    values = table.to_numpy().T / divisor
    areas = axes.stackplot(clock_times(table.index), values, colors=shades, linewidth=0)
    axes.set_ylabel(f"{what}, {unit}")
    axes.margins(x=0)
    date_axis(axes)
    names = [literal(shorten(name, 16)) for name in table.columns]
    add_legend(figure, dict(zip(names, areas, strict=True)))
    return figure
