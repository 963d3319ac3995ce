"""Costs and prices by weather year, and the build-out over time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from cosim.report.pages import Plot, literal, new_panel
from cosim.report.palette import BLUE, INK, SKY, VERMILION, colours
from cosim.report.plots import add_legend
from cosim.report.words import cost_colour, shorten

_MARKERS = "osD^vP"
_MOST_ZONES = 6


def cost_by_year_plot(years: pd.DataFrame, worst: pd.Series) -> Plot:
    figure, axes = _by_year(years["year"])
    is_worst = years["year"].isin(worst)
    costs = years["cost_eur_per_kg"]
    bars = axes.barh(range(len(years)), costs, 0.7, color=np.where(is_worst, VERMILION, BLUE))
    axes.bar_label(bars, fmt="{:z,.2f}", padding=3, fontsize=9)
    axes.set(xlabel="EUR/kg", xlim=(min(0, 1.2 * costs.min()), 1.2 * costs.max()))
    add_legend(figure, {"Worst year": bars[int(is_worst.argmax())]})
    return Plot(figure, "The cost per kg delivered in each year, with the same plants and routes.")


def price_by_year_plot(prices: pd.DataFrame) -> Plot:
    """`prices` are means by year and zone."""
    if prices.shape[1] > _MOST_ZONES:
        prices = prices.agg(["min", "mean", "max"], axis=1)
        prices.columns = ["Cheapest zone", "All zones", "Dearest zone"]
    figure, axes = _by_year(prices.index)
    handles, rows = {}, np.arange(len(prices))
    shifts = np.linspace(-0.2, 0.2, prices.shape[1]) * (prices.shape[1] > 1)
    for at, (zone, colour) in enumerate(colours(prices.columns).items()):
        (points,) = axes.plot(prices[zone], rows + shifts[at], _MARKERS[at], color=colour, ms=5)
        handles[literal(shorten(zone, 16))] = points
    axes.set_xlabel("EUR/MWh")
    axes.grid(True, axis="y")
    add_legend(figure, handles)
    return Plot(figure, "The mean power price in each year, with hydrogen.")


def capacity_plot(periods: pd.DataFrame, myopic_mw: list[float] | None) -> Plot:
    stood_mw = periods["electrolyser_mw"] - periods["added_mw"]
    parts = pd.DataFrame({"Stands already": stood_mw.clip(lower=0), "Added": periods["added_mw"]})
    look = {"Stands already": SKY, "Added": BLUE}
    figure, axes, handles = _by_period(parts.set_axis(periods["period"]), look, "Electrolysers, MW")
    if myopic_mw is not None:
        beside = np.arange(len(periods)) + 0.38
        (handles["Myopic plan"],) = axes.plot(beside, myopic_mw, "<", color=INK)
        axes.set_ylim(top=max(axes.get_ylim()[1], 1.05 * max(myopic_mw)))
    add_legend(figure, handles)
    return Plot(figure, "The electrolysers that stand in each period.")


def investment_plot(periods: list[dict[str, Any]]) -> Plot:
    parts = _parts(periods, "investment_eur") / 1e6
    parts = parts.rename(columns={"production": "electrolyser"})
    figure, _, handles = _by_period(parts, colours(parts.columns), "Million EUR")
    if handles:
        add_legend(figure, handles)
    return Plot(figure, "The investment at the start of each period, without replacements.")


def cost_by_period_plot(periods: list[dict[str, Any]]) -> Plot:
    parts = _parts(periods, "cost_eur_per_kg").T.groupby(cost_colour, sort=False).sum().T
    figure, _, handles = _by_period(parts, colours(parts.columns), "EUR/kg", decimals=2)
    names = {"water": "water, stacks, heat"}
    add_legend(figure, {names.get(kind, kind): bars for kind, bars in handles.items()})
    return Plot(figure, "The cost per kg delivered. Each addition keeps the cost of its period.")


def _parts(periods: list[dict[str, Any]], key: str) -> pd.DataFrame:
    table = pd.DataFrame({period["period"]: period[key] for period in periods}).T.fillna(0.0)
    return table.loc[:, table.abs().max() > 1e-9].drop(columns="total", errors="ignore")


def _by_year(names: Any) -> Any:
    figure, axes = new_panel(height=max(2.4, 1.1 + 0.26 * len(names)))
    axes.set_yticks(range(len(names)), [literal(shorten(name, 20)) for name in names])
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(False, axis="y")
    return figure, axes


def _by_period(parts: pd.DataFrame, look: Mapping[str, str], label: str, decimals: int = 1) -> Any:
    """Stacked bars with their totals, and the handles for a legend."""
    figure, axes = new_panel(height=3.8)
    places = np.arange(len(parts))
    handles, above, below = {}, np.zeros(len(parts)), np.zeros(len(parts))
    for name, colour in look.items():
        amounts = parts[name].to_numpy()
        start = np.where(amounts < 0, below, above)  # negative prices make power an income
        handles[name] = axes.bar(places, amounts, 0.6, start, color=colour, ec="white", lw=0.4)
        above, below = above + amounts.clip(min=0), below + amounts.clip(max=0)
    for place, top, total in zip(places, above, parts.sum(axis=1), strict=True):
        axes.text(place, top, f"{total:,.{decimals}f}", ha="center", va="bottom", size=9)
    axes.set_xticks(places, map(str, parts.index))
    axes.set(ylabel=label, ylim=(below.min(), 1.12 * above.max() or 1))
    axes.grid(False, axis="x")
    return figure, axes, handles
