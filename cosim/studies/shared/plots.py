"""Plots that several studies draw."""

from typing import cast

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cosim.report.pages import literal, new_figure
from cosim.report.palette import colours
from cosim.report.plots import add_legend


def stacked_bars(parts: pd.DataFrame, unit: str) -> Figure:
    """A bar for each row, from the top down, and a colour for each column. Income goes left."""
    figure, axes = new_figure(height=1.6 + 0.32 * len(parts))
    colour = colours(parts.columns)
    right, left, handles = np.zeros(len(parts)), np.zeros(len(parts)), {}
    for name, column in parts.items():
        values = column.to_numpy()
        if np.abs(values).max() > 1e-4 * parts.abs().to_numpy().max():
            starts, label = np.where(values >= 0, right, left), name.replace("_", " ")
            handles[label] = axes.barh(range(len(parts)), values, left=starts, color=colour[name])
        right, left = right + np.maximum(values, 0), left + np.minimum(values, 0)
    axes.set_yticks(range(len(parts)), [literal(name) for name in parts.index])
    axes.set(xlabel=unit, ylim=(len(parts) - 0.4, -0.6))
    axes.grid(visible=False, axis="y")
    add_legend(figure, handles)
    return cast(Figure, figure)
