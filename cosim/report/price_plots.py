"""The report's plots of hourly prices, and of electrolysers against them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.dates import date2num
from matplotlib.lines import Line2D

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.errors import InputError
from cosim.report.hover import hover_along, hover_cells, row
from cosim.report.legends import add_legend
from cosim.report.pages import Interactive, Plot, literal, new_figure, new_panel, plotly_literal
from cosim.report.palette import CHANGE_SCALE, FAINT, GREY, INK, PRICE_SCALE, colours
from cosim.report.plots import clock_times, date_axis
from cosim.report.words import shorten
from cosim.results.stored import StoredResult

MOST_ZONES = 7
_MOST_STEPS = 1000
HOURS_PER_WEEK = 7 * HOURS_PER_DAY


def shown_zones(result: StoredResult) -> list[str]:
    """All zones if they are few; else the cheapest, the dearest, and those with most hydrogen."""
    means = result.prices.mean().sort_values(kind="stable")
    if len(means) <= MOST_ZONES:
        return list(result.prices.columns)
    others = [means.index[len(means) // 2]]
    if result.electrolyser_load is not None:
        others = list(result.electrolyser_load.sum().nlargest(3).index)
    return list(dict.fromkeys([means.index[0], *others, means.index[-1]]))


def price_plots(result: StoredResult) -> list[Plot]:
    zones = shown_zones(result)
    prices = result.prices[zones]
    # The scales are those of all zones, as the dearest of many may be far from the rest.
    every_price = pd.concat([result.prices, result.prices_before])
    limits, wide_limits = _limits(every_price, reach=0.1), _limits(every_price, reach=1)
    if result.prices_before is None:
        return [
            _durations(prices, None, wide_limits),
            _heat_map(prices, "Price", limits, PRICE_SCALE),
        ]
    before = result.prices_before[zones]
    change = prices - before
    plots = [
        _durations(prices, before, wide_limits),
        _heat_map(prices, "Price with hydrogen", limits, PRICE_SCALE),
    ]
    moved = np.abs(change.to_numpy())
    if moved.max() >= 0.005:
        most = float(np.quantile(moved[moved >= 0.005], 0.95))
        plots.append(_heat_map(change, "Price change", (-most, most), CHANGE_SCALE))
    return plots


def week_chart(result: StoredResult, load_mw: pd.DataFrame, week: int | None) -> Interactive:
    """`week` counts from 1. Without it, the chart opens on the week whose prices vary most."""
    zones, times = shown_zones(result), clock_times(result.prices.index)
    prices, shades = result.prices[zones].set_axis(times), colours(zones)
    loads = load_mw[zones].set_axis(times)
    if (rest := load_mw.drop(columns=zones).sum(axis=1)).any():
        loads["All other zones"], shades["All other zones"] = rest.to_numpy(), GREY
    loads = loads.loc[:, loads.max() > 0]
    week_of_hour = np.arange(len(times)) // HOURS_PER_WEEK
    spans = pd.Series(times).groupby(week_of_hour).agg(["min", "max"]).itertuples()
    weeks = [f"{at + 1}: {first:%d %b} to {last:%d %b %Y}" for at, first, last in spans]
    if week is None:
        whole_weeks = max(len(times) // HOURS_PER_WEEK, 1)
        week = int(prices.mean(axis=1).groupby(week_of_hour).std()[:whole_weeks].idxmax()) + 1
    if not 1 <= week <= len(weeks):
        raise InputError(f"There is no week {week}: this run has weeks 1 to {len(weeks)}.")
    chosen = week_of_hour == week - 1
    return Interactive(
        "week",
        _week_figure(prices, loads, shades),
        _week_still(prices[chosen], loads[chosen], shades, f"Week {weeks[week - 1]}"),
        "Prices, and what the plants draw, stacked by zone. Their load includes compression and "
        f"conversion. Times are {_offset(result.prices)}.",
        weeks,
        week - 1,
    )


def _offset(table: pd.DataFrame) -> str:
    offset = f"{table.index[0]:%z}"
    return f"UTC{offset[:3]}:{offset[3:]}"


def _limits(prices: pd.DataFrame, reach: float) -> tuple[float, float]:
    """The range of the prices, without spikes that would flatten all other hours.

    A spike lies beyond the middle 98 % of prices by more than `reach` times their range.
    """
    values = prices.to_numpy()
    low, high = np.quantile(values, [0.01, 0.99])
    room = reach * (high - low) or np.inf
    low, high = max(values.min(), low - room), min(values.max(), high + room)
    return (float(low), float(high)) if high - low > 0.01 else (low - 1, high + 1)


def _off_scale(values: pd.DataFrame, limits: tuple[float, float]) -> str:
    low, high = values.min(axis=None), values.max(axis=None)
    if limits[0] <= low and high <= limits[1]:
        return ""
    return f" Some hours are off the scale: the range is {low:z,.1f} to {high:z,.1f} EUR/MWh."


def _height(by_zone: pd.DataFrame) -> float:
    return 1.3 + 0.75 * len(by_zone.columns)


def _line_widths(by_zone: pd.DataFrame) -> dict[str, float]:
    """Zones often share a price, so each line is thinner than the one below it."""
    widths = np.linspace(1.1, min(0.6 * by_zone.shape[1] + 0.7, 3.4), by_zone.shape[1])[::-1]
    return dict(zip(by_zone.columns, widths.tolist(), strict=True))


def _durations(
    prices: pd.DataFrame, before: pd.DataFrame | None, limits: tuple[float, float]
) -> Plot:
    figure, axes = new_panel(height=3.6)
    handles: dict[str, Any] = {}
    shares = np.linspace(0, 100, len(prices) + 1)
    widths = _line_widths(prices)
    # Steps too narrow to be seen would add a megabyte to the page.
    steps = "steps-pre" if len(prices) <= _MOST_STEPS else "default"
    # Each whole per cent, and the last hour that lies within it.
    percents, rows = np.arange(101), []
    hours = np.maximum(-(-percents * len(prices) // 100) - 1, 0)
    for zone, colour in colours(prices.columns).items():
        for table, style, line_pt in ((before, "--", 0.9), (prices, "-", widths[zone])):
            if table is not None:
                ordered = np.sort(table[zone])[::-1]
                line = axes.plot(
                    shares, [ordered[0], *ordered], style, c=colour, lw=line_pt, ds=steps
                )
                handles[literal(shorten(zone, 16))] = line[0]
                name = f"{zone} before" if table is before else zone
                rows.append(row(name, ordered[hours], "EUR/MWh", colour=colour))
    titles = [f"Reached in {percent} % of hours" for percent in percents[1:]]
    hover_along(axes, "x", percents, ["The dearest hour", *titles], rows)
    if before is not None:
        handles["Before hydrogen"] = Line2D([], [], color=INK, linestyle="--", linewidth=0.9)
    both = pd.concat([prices, before])
    low, high = limits
    room = 0.04 * (high - low)
    axes.set(xlabel="Share of hours, %", xlim=(0, 100))
    axes.set(ylabel="Price, EUR/MWh", ylim=(low - room, high + room))
    add_legend(figure, handles)
    dashes = "" if before is None else " Solid lines are with hydrogen, dashed ones before it."
    caption = f"Prices by hour, from highest to lowest.{dashes}{_off_scale(both, limits)}"
    return Plot(figure, caption)


def _heat_map(values: pd.DataFrame, what: str, limits: tuple[float, float], scale: str) -> Plot:
    zones = values.columns
    figure, panels = new_panel(len(zones), _height(values), sharex=True, squeeze=False)
    first_day = date2num(clock_times(values.index)[0])  # type: ignore[no-untyped-call]
    extent = (first_day, first_day + len(values) / HOURS_PER_DAY, HOURS_PER_DAY, 0)
    times = clock_times(values.index)
    days, hours = times[::HOURS_PER_DAY], times[:HOURS_PER_DAY]
    day_middles = pd.Series(first_day + 0.5 + np.arange(len(days)), days.strftime("%d %b %Y"))
    hour_middles = pd.Series(0.5 + np.arange(HOURS_PER_DAY), hours.strftime("%H:%M"))
    if times[0].hour:  # a column then spans two dates
        day_middles = day_middles.add_prefix("The day from ")
    for zone, axes in zip(zones, panels[:, 0], strict=True):
        by_hour = values[zone].to_numpy().reshape(-1, HOURS_PER_DAY).T
        # Without resampling, a vector file holds one pixel for each hour.
        image = axes.imshow(by_hour, scale, aspect="auto", interpolation="none", extent=extent)
        image.set_clim(*limits)
        hover_cells(axes, day_middles, hour_middles, [row(zone, values[zone], "EUR/MWh")])
        axes.set_title(literal(shorten(zone, 40)), size=9, loc="left", pad=2, y=1)
        axes.set_yticks([0, 12, 24])
        axes.tick_params(labelsize=9)
        axes.grid(False)
    date_axis(panels[-1, 0])
    if len(days) < 7:
        panels[-1, 0].set_xticks(day_middles, days.strftime("%d %b"))
    figure.supylabel("Hour of the day", size=10)
    bar = figure.colorbar(image, ax=panels, location="top", aspect=30, shrink=0.9)
    bar.set_label(f"{what}, EUR/MWh")
    start = f"Days start at {values.index[0]:%H:%M} {_offset(values)}."
    return Plot(figure, f"{what}, by day and hour. {start}{_off_scale(values, limits)}")


def _week_still(
    prices: pd.DataFrame, loads: pd.DataFrame, shades: dict[str, str], title: str
) -> Any:
    figure, (above, below) = new_figure(2, 1, 4.4, sharex=True)
    for zone, width in _line_widths(prices).items():
        above.step(prices.index, prices[zone], color=shades[zone], where="post", linewidth=width)
    stack = [shades[zone] for zone in loads]
    below.stackplot(loads.index, loads.to_numpy().T, colors=stack, step="post", linewidth=0)
    above.set_ylabel("Price, EUR/MWh")
    below.set(ylabel="Plants' load, MW", xlabel=title, xlim=prices.index[[0, -1]])
    date_axis(below)
    keys = {literal(shorten(zone, 16)): Line2D([], [], color=c) for zone, c in shades.items()}
    add_legend(figure, keys)
    return figure


def _week_figure(
    prices: pd.DataFrame, loads: pd.DataFrame, shades: dict[str, str]
) -> dict[str, Any]:
    widths = _line_widths(prices)

    def trace(zone: str, values: Sequence[float], unit: str, **look: Any) -> dict[str, Any]:
        return {
            "name": plotly_literal(shorten(zone)),
            "legendgroup": plotly_literal(zone),
            "x0": f"{prices.index[0]:%Y-%m-%dT%H:%M}",
            "dx": 3_600_000,
            "y": np.round(values, 2).tolist(),
            "mode": "lines",
            "line": {
                "shape": "hv",
                "color": shades[zone],
                "width": 0 if look else 1.3 * widths[zone],
            },
            "hovertemplate": f"%{{y:,.2f}} {unit}",
            **look,
        }

    traces = [trace(zone, prices[zone], "EUR/MWh") for zone in prices]
    for zone in loads:
        look = {"stackgroup": "load", "fillcolor": shades[zone], "showlegend": zone not in prices}
        traces.append(trace(zone, loads[zone], "MW", yaxis="y2", **look))
    grid = {
        "gridcolor": FAINT,
        "zerolinecolor": FAINT,
        "automargin": True,
        "fixedrange": True,
        "ticklabelstandoff": 7,
    }
    layout = {
        "xaxis": {**grid, "type": "date", "anchor": "y2", "fixedrange": False},
        "yaxis": {**grid, "domain": [0.54, 1], "title": {"text": "Price, EUR/MWh"}},
        "yaxis2": {**grid, "domain": [0, 0.46], "title": {"text": "Plants' load, MW"}},
        "legend": {"orientation": "h", "y": -0.14, "yanchor": "top", "tracegroupgap": 0},
        "margin": {"l": 50, "r": 10, "t": 30, "b": 40},
        "hovermode": "x unified",
        "font": {"family": "system-ui, sans-serif", "color": INK},
    }
    return {"data": traces, "layout": layout}
