"""The storage study's plots and tables."""

from collections.abc import Mapping
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from cosim.report.pages import Block, Heading, Plot, Table, literal, new_figure
from cosim.report.palette import GREY, INK, colours
from cosim.studies.shared.plots import stacked_bars
from cosim.studies.storage_cost.lcos import PARTS
from cosim.studies.storage_cost.settings import StorageSettings

_MOST_NAMES = 8


def storage_page(study: StorageSettings, tables: Mapping[str, pd.DataFrame]) -> list[Block]:
    at_size = tables["at_size"]
    shown = at_size[at_size["in_range"] == at_size["in_range"].iloc[0]]
    names = shown["name"].str.replace("_", " ")
    parts = pd.DataFrame(shown[[f"{part}_usd_per_kg" for part in PARTS]].to_numpy(), names, PARTS)
    costs = at_size.drop(columns=["capacity_kg", "includes_compressor"])
    return [
        Heading(f"At {study.size_kg:,.0f} kg"),
        Plot(stacked_bars(parts, "USD per kg stored"), "The kinds that suit this size."),
        Table(_worded(costs), "Costs in USD per kg stored. Those out of range are extrapolated."),
        Heading("Economy of scale"),
        _fit(study, tables),
        _places(tables),
        Table(
            _worded(tables["fits"]),
            "log10(USD/kg) = a − b log10(kg), beside Table 4 of Coutsiers et al.",
            3,
        ),
    ]


def _worded(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=lambda name: name.removesuffix("_usd_per_kg").replace("_", " "))


def _label(axes: Axes) -> None:
    axes.set(xscale="log", yscale="log", xlabel="Capacity, kg", ylabel="USD per kg stored")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 3) if axis is axes.xaxis else (1, 2, 5)))
        axis.set_major_formatter("{x:,.10g}")
        axis.set_minor_formatter("")


def _fit(study: StorageSettings, tables: Mapping[str, pd.DataFrame]) -> Plot:
    stores, curve = (
        tables[name][tables[name]["place"] == study.here.name] for name in ("costs", "curves")
    )
    figure, axes = new_figure(height=4.2)
    for band, alpha in (("store", 0.15), ("fit", 0.35)):
        low, high = curve[f"{band}_low_usd_per_kg"], curve[f"{band}_high_usd_per_kg"]
        axes.fill_between(curve["capacity_kg"], low, high, color=GREY, alpha=alpha, linewidth=0)
    axes.plot(curve["capacity_kg"], curve["fit_usd_per_kg"], color=INK)
    names = stores["name"] if stores["name"].nunique() <= _MOST_NAMES else ["store"] * len(stores)
    colour, marks = colours(names), {}
    for (name, rows), marker in zip(stores.groupby(list(names), sort=False), cycle("os^Dv")):
        marks[literal(name).replace("_", " ")] = axes.scatter(
            rows["capacity_kg"], rows["total_usd_per_kg"], color=colour[name], marker=marker
        )
    _label(axes)
    axes.legend(marks.values(), marks)
    caption = (
        f"The stores and their fit ({study.here.name}). The dark band holds the curve, and the "
        f"light one a single store, with {study.confidence:.0%} confidence."
    )
    return Plot(figure, caption)


def _places(tables: Mapping[str, pd.DataFrame]) -> Plot:
    figure, axes = new_figure(height=4.6)
    colour, lines = colours(tables["fits"]["place"]), {}
    for fit in tables["fits"].itertuples():
        curve = tables["curves"][tables["curves"]["place"] == fit.place]
        sizes_kg, style = curve["capacity_kg"], {"color": colour[fit.place]}
        (lines[literal(fit.place)],) = axes.plot(sizes_kg, curve["fit_usd_per_kg"], **style)
        axes.plot(sizes_kg, 10**fit.paper_a * sizes_kg**-fit.paper_b, "--", linewidth=1, **style)
    _label(axes)
    axes.legend(lines.values(), lines)
    return Plot(figure, "Our fit for each place, and dashed, the paper's where it has one.")
