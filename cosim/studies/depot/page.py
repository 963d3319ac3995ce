"""The depot study's plots and tables."""

from collections.abc import Mapping

import pandas as pd

from cosim.report.bars import stacked_bars
from cosim.report.hover import hover_along, hover_points, row, rows_of
from cosim.report.key_words import key_label
from cosim.report.legends import add_legend
from cosim.report.pages import Block, Heading, Plot, Table, literal, new_panel
from cosim.report.palette import colours
from cosim.report.words import distinct_labels, part_label
from cosim.studies.depot.plan import COST_PARTS
from cosim.studies.depot.settings import LABELS

_DAYS_SHOWN = 14
_MOST_NAMES = 70
_FLEETS = {technology: label.capitalize() for technology, label in LABELS.items()}
# Where the column's own name would not say what it is.
_QUANTITIES = {
    "mean_price_eur_per_mwh": "Mean purchase price, EUR/MWh",
    "total_eur": "Total cost, EUR",
    "bound_eur": "Lower bound, EUR",
    "gap": "Proved gap, %",
    "eur_per_km": "Cost, EUR/km",
    "start_ups_eur": "Start-ups, EUR",
    "start_ups": "Start-ups",
}


def depot_page(tables: Mapping[str, pd.DataFrame]) -> list[Block]:
    fleets = tables["fleets"].set_index("technology")
    parts = fleets[[f"{part}_eur" for part in COST_PARTS]].set_axis(COST_PARTS, axis="columns")
    parts = parts.rename(index=_FLEETS, columns={"pv": "solar", "start_ups": "start-ups"})
    bars = stacked_bars(parts / 1000, "thousand EUR a year", decimals=1)
    figures = fleets.assign(gap=(100 * fleets["gap"]).round(4)).rename(
        index=_FLEETS, columns=_quantity
    )
    blocks: list[Block] = [
        Heading("The fleets side by side"),
        Plot(
            bars, "Yearly cost of the depot and its power. The vehicles themselves are not in it."
        ),
        Table(figures.T.reset_index(names=""), "Sizes, and a year's costs and energy."),
    ]
    if len(tables["price_sweep"]) > len(fleets):
        blocks += [Heading("The price of power"), _sweep(tables["price_sweep"])]
    for technology in fleets.index:
        blocks += [
            Heading(f"Operation with {LABELS[technology]}"),
            _days(tables[f"hourly_{technology}"]),
            _schedule(tables, technology),
        ]
    if "paper_comparison" in tables:
        caption = (
            "Tables 13 and 14, with no power sold. The paper's compressor and liquefier costs do "
            "not follow from its inputs; ours do."
        )
        rows = tables["paper_comparison"]
        rows = rows.assign(
            technology=rows["technology"].map(_FLEETS), quantity=rows["quantity"].map(_quantity)
        ).set_axis(["Fleet", "Quantity", "cosim", "Paper", "Difference, %"], axis="columns")
        blocks += [Heading("Beside Vincenti et al."), Table(rows, caption, 1)]
    return blocks


def _quantity(key: str) -> str:
    return _QUANTITIES.get(key) or key_label(key)


def _sweep(sweep: pd.DataFrame) -> Plot:
    figure, axes = new_panel()
    colour, lines = colours(LABELS), {}
    prices = sweep["mean_price_eur_per_mwh"]
    costs, bounds = sweep["total_eur"] / 1000, sweep["bound_eur"] / 1000
    for technology, own in sweep.groupby("technology").groups.items():
        shade = colour[technology]
        (lines[_FLEETS[technology]],) = axes.plot(prices[own], costs[own], "o-", color=shade)
        axes.fill_between(prices[own], bounds[own], costs[own], alpha=0.3, color=shade)
    unit = "thousand EUR a year"
    axes.set(xlabel="Mean purchase price, EUR/MWh", ylabel=f"Cost, {unit}")
    add_legend(figure, lines)
    rows = [
        row("Price", prices, "EUR/MWh"),
        row("Cost", costs, unit, 1),
        row("Lower bound", bounds, unit, 1),
    ]
    hover_points(axes, prices, costs, sweep["technology"].map(_FLEETS), rows)
    return Plot(figure, "Each point is planned anew. The shade reaches down to the proved bound.")


def _days(hourly: pd.DataFrame) -> Plot:
    has_stock = "station_kg" in hourly
    figure, _ = new_panel(1 + has_stock, height=3.4 + 0.8 * has_stock, sharex=True)
    power, colour = figure.axes[0], colours(["solar", "power", "storage"])
    day_of_hour = hourly.index // 24
    daily = hourly.drop(columns="time").groupby(day_of_hour).mean()
    # Noon is on the right date even after the clocks change.
    dates = (hourly["time"].iloc[::24] + pd.Timedelta(hours=12)).dt.strftime("%d %b %Y")
    own_kw = daily["solar_kw"] - daily["sold_kw"] - daily["curtailed_kw"]
    used_kw = pd.DataFrame({"solar": own_kw, "bought": daily["bought_kw"]}).rename(
        columns=part_label
    )
    shades = [colour["solar"], colour["power"]]
    steps = pd.concat([used_kw, used_kw.tail(1)])  # the last step's right edge
    areas = power.stackplot(range(len(steps)), steps.T, colors=shades, step="post")
    power.set(ylabel="Daily mean use, kW", xlim=(0, len(daily)))
    add_legend(figure, dict(zip(used_kw, areas, strict=True)))
    hover_along(power, "x", daily.index + 0.5, dates, rows_of(used_kw, "kW", shades, 1))
    if has_stock:
        stock_kg = hourly["station_kg"] + hourly["storage_kg"]
        figure.axes[1].plot(hourly.index / 24, stock_kg, color=colour["storage"], linewidth=0.8)
        figure.axes[1].set(ylabel="In stock, kg")
        by_day = stock_kg.groupby(day_of_hour)
        rows = [row("Most", by_day.max(), "kg", 1), row("Least", by_day.min(), "kg", 1)]
        hover_along(figure.axes[1], "x", daily.index + 0.5, dates, rows)
    figure.axes[-1].set(xlabel=f"Days from {hourly['time'].iloc[0]:%Y-%m-%d}")
    return Plot(figure, "Where the power comes from" + (", and the stock." if has_stock else "."))


def _schedule(tables: Mapping[str, pd.DataFrame], technology: str) -> Plot:
    names, fills = tables["vehicles"]["vehicle"], tables[f"refuelling_{technology}"]
    start = tables[f"hourly_{technology}"]["time"].iloc[0]
    days = (fills["time"] - start).dt.total_seconds() / 86400
    shown = fills[days < _DAYS_SHOWN]
    figure, axes = new_panel(height=max(3.4, 0.8 + 0.125 * min(len(names), _MOST_NAMES)))
    x, y = days[shown.index], pd.Index(names).get_indexer(shown["vehicle"])
    sizes = 6 + 40 * shown["amount"] / fills["amount"].max()
    axes.scatter(x, y, s=sizes, color=colours([technology])[technology])
    if len(names) <= _MOST_NAMES:
        axes.set_yticks(range(len(names)), map(literal, distinct_labels(names)), fontsize=8)
    axes.set(xlabel=f"Days from {start:%Y-%m-%d}", ylim=(len(names), -1))
    rows = [
        row("Time", shown["time"].dt.strftime("%d %b, %H:%M")),
        row("Amount", shown["amount"], "kWh" if technology == "battery" else "kg", 1),
    ]
    hover_points(axes, x, y, shown["vehicle"], rows)
    caption = f"The first refuellings, by size. refuelling_{technology}.csv lists them all."
    return Plot(figure, caption)
