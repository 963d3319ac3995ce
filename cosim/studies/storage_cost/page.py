"""The storage study's plots and tables."""

from collections.abc import Mapping
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from cosim.report.bars import stacked_bars
from cosim.report.hover import hover_points, row
from cosim.report.key_words import key_label
from cosim.report.legends import add_legend
from cosim.report.pages import Block, Heading, Panels, Plot, Table, literal, new_panel
from cosim.report.palette import GREY, INK, colours
from cosim.report.words import distinct_labels, part_label
from cosim.studies.storage_cost.lcos import PARTS
from cosim.studies.storage_cost.settings import StorageSettings

_MOST_NAMES = 8
_UNIT = "USD per kg stored"
# The fit's letters stay as in its formula.
_HEADINGS = {"name": "Kind", "a": "a", "b": "b", "r2": "r²", "points": "Stores"}
_HEADINGS |= {"a_standard_error": "Standard error of a", "b_standard_error": "Standard error of b"}


def storage_page(study: StorageSettings, tables: Mapping[str, pd.DataFrame]) -> list[Block]:
    at_size = tables["at_size"]
    shown = at_size[at_size["in_range"] == at_size["in_range"].iloc[0]]
    names = shown["name"].map(part_label)
    parts = pd.DataFrame(shown[[f"{part}_usd_per_kg" for part in PARTS]].to_numpy(), names, PARTS)
    costs = at_size.drop(columns=["capacity_kg", "includes_compressor"])
    costs["name"] = costs["name"].map(part_label)
    return [
        Heading(f"At {study.size_kg:,.0f} kg"),
        Plot(stacked_bars(parts, _UNIT), "The kinds that suit this size."),
        Table(_worded(costs), "Costs in USD per kg stored. Those out of range are extrapolated."),
        Heading("Economy of scale"),
        Panels([_fit(study, tables), _places(tables)]),
        Table(
            _worded(tables["fits"]),
            "log10(USD/kg) = a − b log10(kg), beside Table 4 of Coutsiers et al.",
            3,
        ),
    ]


def _worded(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(
        columns=lambda name: _HEADINGS.get(name) or key_label(name.removesuffix("_usd_per_kg"))
    )


def _label(axes: Axes) -> None:
    axes.set(xscale="log", yscale="log", xlabel="Capacity, kg", ylabel=_UNIT)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1,) if axis is axes.xaxis else (1, 2, 5)))
        axis.set_major_formatter("{x:,.10g}")
        axis.set_minor_formatter("")


def _fit(study: StorageSettings, tables: Mapping[str, pd.DataFrame]) -> Plot:
    stores, curve = (
        tables[name][tables[name]["place"] == study.here.name] for name in ("costs", "curves")
    )
    figure, axes = new_panel(height=4.0)
    for band, alpha in (("store", 0.15), ("fit", 0.35)):
        low, high = curve[f"{band}_low_usd_per_kg"], curve[f"{band}_high_usd_per_kg"]
        axes.fill_between(curve["capacity_kg"], low, high, color=GREY, alpha=alpha, linewidth=0)
    axes.plot(curve["capacity_kg"], curve["fit_usd_per_kg"], color=INK)
    names = stores["name"] if stores["name"].nunique() <= _MOST_NAMES else ["store"] * len(stores)
    colour, marks = colours(names), {}
    for (name, rows), marker in zip(stores.groupby(list(names), sort=False), cycle("os^Dv")):
        marks[part_label(name)] = axes.scatter(
            rows["capacity_kg"], rows["total_usd_per_kg"], color=colour[name], marker=marker
        )
    _label(axes)
    add_legend(figure, dict(zip(map(literal, distinct_labels(marks)), marks.values(), strict=True)))
    sizes_kg, costs = stores["capacity_kg"], stores["total_usd_per_kg"]
    figures = [row("Capacity", sizes_kg, "kg", 0), row("Cost", costs, _UNIT)]
    hover_points(axes, sizes_kg, costs, stores["name"].map(part_label), figures)
    caption = (
        f"The stores and their fit ({study.here.name}). The dark band holds the curve, and the "
        f"light one a single store, with {study.confidence:.0%} confidence."
    )
    return Plot(figure, caption)


def _places(tables: Mapping[str, pd.DataFrame]) -> Plot:
    figure, axes = new_panel(height=4.0)
    colour, lines = colours(tables["fits"]["place"]), {}
    for fit in tables["fits"].itertuples():
        curve = tables["curves"][tables["curves"]["place"] == fit.place]
        sizes_kg, style = curve["capacity_kg"], {"color": colour[fit.place]}
        (lines[fit.place],) = axes.plot(sizes_kg, curve["fit_usd_per_kg"], **style)
        axes.plot(sizes_kg, 10**fit.paper_a * sizes_kg**-fit.paper_b, "--", linewidth=1, **style)
    _label(axes)
    add_legend(figure, dict(zip(map(literal, distinct_labels(lines)), lines.values(), strict=True)))
    curves = tables["curves"]
    sizes_kg, costs = curves["capacity_kg"], curves["fit_usd_per_kg"]
    figures = [row("Capacity", sizes_kg, "kg", 0), row("Our fit", costs, _UNIT)]
    hover_points(axes, sizes_kg, costs, curves["place"], figures)
    return Plot(figure, "Our fit for each place, and dashed, the paper's where it has one.")
