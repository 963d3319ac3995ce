"""Stacked bars and rows of dots, as the report and the studies draw them."""

from collections.abc import Callable, Iterable, Mapping
from itertools import cycle
from typing import Any, cast

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cosim.report.hover import hover_along, row, rows_of
from cosim.report.legends import add_legend
from cosim.report.pages import literal, new_panel
from cosim.report.palette import colours
from cosim.report.words import distinct_labels, part_label

_MARKERS = "osD^vP"


def name_rows(axes: Axes, names: Iterable[object], width: int = 20) -> None:
    """A row for each name, from the top down."""
    labels = distinct_labels(names, width, lines=2)
    axes.set_yticks(range(len(labels)), list(map(literal, labels)))
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.grid(False, axis="y")


def draw_stacks(
    axes: Axes,
    parts: pd.DataFrame,
    unit: str,
    *,
    decimals: int = 2,
    label: Callable[[str], str] = part_label,
    shades: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """A bar for each row and a colour for each column. Gives the legend's handles.

    Income, as from negative prices, goes left.
    """
    shown = parts.loc[:, parts.abs().max() > 1e-9]
    shades = shades or colours(shown.columns)
    places, handles = np.arange(len(parts)), []
    right, left = np.zeros(len(parts)), np.zeros(len(parts))
    for name, column in shown.items():
        amounts = column.fillna(0).to_numpy(dtype=float)
        starts = np.where(amounts < 0, left, right)
        look: dict[str, Any] = {"color": shades[name], "edgecolor": "white", "linewidth": 0.4}
        handles.append(axes.barh(places, amounts, 0.7, starts, **look))
        right, left = right + amounts.clip(min=0), left + amounts.clip(max=0)
    name_rows(axes, parts.index)
    axes.set_xlim(1.03 * left.min(), 1.03 * right.max() or 1)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=(1, 2, 5, 10)))
    names = [label(name) for name in shown]
    rows = rows_of(shown.set_axis(names, axis=1), unit, map(shades.__getitem__, shown), decimals)
    total = row("Total", parts.sum(axis=1, min_count=1), unit, decimals)
    hover_along(axes, "y", places, parts.index, [*rows, total])
    return dict(zip(map(literal, distinct_labels(names)), handles, strict=True))


def stacked_bars(parts: pd.DataFrame, unit: str, *, decimals: int = 2, **look: Any) -> Figure:
    """`draw_stacks` as a figure of its own, with each bar's total at its end."""
    figure, axes = new_panel(height=max(2.8, 1.6 + 0.36 * len(parts)))
    add_legend(figure, draw_stacks(axes, parts, unit, decimals=decimals, **look))
    ends, totals = parts.clip(lower=0).sum(axis=1), parts.sum(axis=1, min_count=1)
    for place, (end, text) in enumerate(
        zip(ends, row("", totals, "", decimals).texts, strict=True)
    ):
        axes.text(end, place, f" {text}", va="center", size=9)
    low, high = axes.get_xlim()
    axes.set(xlabel=unit[0].upper() + unit[1:], xlim=(low, high + 0.2 * (high - low)))
    return cast(Figure, figure)


def dot_rows(values: pd.DataFrame, unit: str) -> Figure:
    """A row for each row, and a kind of dot for each column."""
    row_inches = max(0.26, 0.06 * values.shape[1])
    figure, axes = new_panel(height=float(np.clip(1.2 + row_inches * len(values), 2.8, 14)))
    places, shades = np.arange(len(values)), colours(values.columns)
    # Apart, as equal values would hide each other.
    shifts = np.linspace(-0.22, 0.22, values.shape[1]) * (values.shape[1] > 1)
    dots = [
        axes.plot(values[name], places + shift, marker, color=shades[name], markersize=5)[0]
        for name, shift, marker in zip(values, shifts, cycle(_MARKERS))
    ]
    name_rows(axes, values.index)
    axes.set_xlabel(unit)
    axes.grid(True, axis="y")
    add_legend(figure, dict(zip(map(literal, distinct_labels(values)), dots, strict=True)))
    hover_along(axes, "y", places, values.index, rows_of(values, unit, shades.values()))
    return cast(Figure, figure)
