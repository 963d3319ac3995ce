"""Costs and prices by weather year, and the build-out over time."""

from typing import Any

import numpy as np
import pandas as pd

from cosim.report.bars import dot_rows, name_rows, stacked_bars
from cosim.report.hover import hover_along, row
from cosim.report.legends import add_legend
from cosim.report.pages import Plot, new_panel
from cosim.report.palette import BLUE, GREY, SKY, VERMILION
from cosim.report.words import cost_colour, cost_group_label

_MOST_ZONES = 6


def cost_by_year_plot(years: pd.DataFrame, worst: pd.Series) -> Plot:
    figure, axes = new_panel(height=max(2.8, 1.2 + 0.26 * len(years)))
    is_worst = years["year"].isin(worst)
    costs, places = years["cost_eur_per_kg"], range(len(years))
    bars = axes.barh(places, costs, 0.7, color=np.where(is_worst, VERMILION, BLUE))
    axes.bar_label(bars, fmt="{:z,.2f}", padding=3, fontsize=9)
    axes.set(xlabel="EUR/kg", xlim=(min(0, 1.2 * costs.min()), 1.2 * costs.max()))
    name_rows(axes, years["year"])
    add_legend(figure, {"Worst year": bars[int(is_worst.argmax())]})
    hover_along(axes, "y", places, years["year"], [row("Cost", costs, "EUR/kg", 3)])
    return Plot(figure, "The cost per kg delivered in each year, with the same plants and routes.")


def price_by_year_plot(prices: pd.DataFrame) -> Plot:
    """`prices` are means by year and zone."""
    if prices.shape[1] > _MOST_ZONES:
        prices = prices.agg(["min", "mean", "max"], axis=1)
        prices.columns = ["Cheapest zone", "All zones", "Dearest zone"]
    return Plot(dot_rows(prices, "EUR/MWh"), "The mean power price in each year, with hydrogen.")


def capacity_plot(periods: pd.DataFrame, myopic_mw: list[float] | None) -> Plot:
    stood_mw = periods["electrolyser_mw"] - periods["added_mw"]
    parts = pd.DataFrame({"Stands already": stood_mw.clip(lower=0), "Added": periods["added_mw"]})
    parts = parts.set_axis(periods["period"].astype(str))
    shades = {"Stands already": SKY, "Added": BLUE, "Myopic plan": GREY}
    if myopic_mw is not None:  # a bar of its own below each period's
        myopic = pd.DataFrame({"Myopic plan": myopic_mw}, parts.index + ", myopic")
        parts = pd.concat([parts, myopic]).fillna(0.0).sort_index()
    figure = stacked_bars(parts, "MW", decimals=1, shades=shades)
    return Plot(figure, "The electrolysers that stand in each period.")


def investment_plot(periods: list[dict[str, Any]]) -> Plot:
    parts = _parts(periods, "investment_eur") / 1e6
    parts = parts.rename(columns={"production": "electrolyser"})
    figure = stacked_bars(parts, "million EUR", decimals=1)
    return Plot(figure, "The investment at the start of each period, without replacements.")


def cost_by_period_plot(periods: list[dict[str, Any]]) -> Plot:
    parts = _parts(periods, "cost_eur_per_kg").T.groupby(cost_colour, sort=False).sum().T
    figure = stacked_bars(parts, "EUR/kg", label=cost_group_label)
    return Plot(figure, "The cost per kg delivered. Each addition keeps the cost of its period.")


def _parts(periods: list[dict[str, Any]], key: str) -> pd.DataFrame:
    table = pd.DataFrame({period["period"]: period[key] for period in periods}).T.fillna(0.0)
    return table.loc[:, table.abs().max() > 1e-9].drop(columns="total", errors="ignore")
