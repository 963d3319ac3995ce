"""The depot study's plots and tables."""

from collections.abc import Mapping

import pandas as pd

from cosim.report.pages import Block, Heading, Plot, Table, literal, new_figure
from cosim.report.palette import colours
from cosim.studies.depot.plan import COST_PARTS
from cosim.studies.depot.settings import LABELS
from cosim.studies.shared.plots import stacked_bars

_DAYS_SHOWN = 14
_MOST_NAMES = 70


def depot_page(tables: Mapping[str, pd.DataFrame]) -> list[Block]:
    fleets = tables["fleets"].set_index("technology")
    parts = fleets[[f"{part}_eur" for part in COST_PARTS]].set_axis(COST_PARTS, axis="columns")
    bars = stacked_bars(
        parts.rename(index=LABELS).rename(columns={"pv": "solar"}) / 1000, "1,000 EUR a year"
    )
    blocks: list[Block] = [
        Heading("The fleets side by side"),
        Plot(
            bars, "Yearly cost of the depot and its power. The vehicles themselves are not in it."
        ),
        Table(
            fleets.rename(index=LABELS).T.reset_index(names="per year"), "Sizes, costs and energy."
        ),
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
        blocks += [Heading("Beside Vincenti et al."), Table(tables["paper_comparison"], caption, 1)]
    return blocks


def _sweep(sweep: pd.DataFrame) -> Plot:
    figure, axes = new_figure()
    colour = colours(LABELS)
    for technology, rows in sweep.groupby("technology"):
        prices, style = rows["mean_price_eur_per_mwh"], {"color": colour[technology]}
        axes.plot(prices, rows["total_eur"] / 1000, "o-", label=LABELS[technology], **style)
        axes.fill_between(
            prices, rows["bound_eur"] / 1000, rows["total_eur"] / 1000, alpha=0.3, **style
        )
    axes.set(xlabel="Mean purchase price, EUR/MWh", ylabel="1,000 EUR a year")
    axes.legend()
    return Plot(figure, "Each point is planned anew. The shade reaches down to the proved bound.")


def _days(hourly: pd.DataFrame) -> Plot:
    has_stock = "station_kg" in hourly
    figure, _ = new_figure(1 + has_stock, height=2.6 + 1.6 * has_stock, sharex=True)
    power, colour = figure.axes[0], colours(["solar", "power", "storage"])
    daily = hourly.drop(columns="time").groupby(hourly.index // 24).mean()
    daily = pd.concat([daily, daily.tail(1).set_axis([len(daily)])])  # the last step's right edge
    used_kw = daily["solar_kw"] - daily["sold_kw"] - daily["curtailed_kw"]
    power.stackplot(
        daily.index,
        [used_kw, daily["bought_kw"]],
        labels=["solar", "bought"],
        colors=[colour["solar"], colour["power"]],
        step="post",
    )
    power.set(ylabel="Daily mean use, kW")
    power.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    if has_stock:
        stock_kg = hourly["station_kg"] + hourly["storage_kg"]
        figure.axes[1].plot(hourly.index / 24, stock_kg, color=colour["storage"], linewidth=0.8)
        figure.axes[1].set(ylabel="In stock, kg")
    figure.axes[-1].set(xlabel=f"Days from {hourly['time'].iloc[0]:%Y-%m-%d}")
    return Plot(figure, "Where the power comes from" + (", and the stock." if has_stock else "."))


def _schedule(tables: Mapping[str, pd.DataFrame], technology: str) -> Plot:
    names, fills = tables["vehicles"]["vehicle"], tables[f"refuelling_{technology}"]
    start = tables[f"hourly_{technology}"]["time"].iloc[0]
    days = (fills["time"] - start).dt.total_seconds() / 86400
    shown = fills[days < _DAYS_SHOWN]
    figure, axes = new_figure(height=1.5 + 0.1 * min(len(names), _MOST_NAMES))
    axes.scatter(
        days[shown.index],
        pd.Index(names).get_indexer(shown["vehicle"]),
        s=6 + 40 * shown["amount"] / fills["amount"].max(),
        color=colours([technology])[technology],
    )
    if len(names) <= _MOST_NAMES:
        axes.set_yticks(range(len(names)), [literal(name[:40]) for name in names], fontsize=6)
    axes.set(xlabel=f"Days from {start:%Y-%m-%d}", ylim=(len(names), -1))
    caption = f"The first refuellings, by size. refuelling_{technology}.csv lists them all."
    return Plot(figure, caption)
