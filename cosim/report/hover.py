"""The values that a page shows where a reader points at a plot.

A plot names them beside the call that draws them, and its figure carries them to the page. They
are formatted here, so that the page's script only looks them up.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from cosim.report.words import format_number


@dataclass(frozen=True)
class Row:
    """A line of the tooltip, with a text for each position."""

    name: str
    texts: list[str]
    unit: str = ""
    colour: str = ""


@dataclass(frozen=True, eq=False)
class _Readout:
    kind: Literal["x", "y", "points", "cells"]
    x: ArrayLike
    y: ArrayLike
    titles: list[str]
    rows: list[Row]
    y_titles: Sequence[str] = ()


_MANY = 50
_READOUTS: WeakKeyDictionary[Axes, _Readout] = WeakKeyDictionary()


def row(
    name: object, values: Iterable[Any], unit: str = "", decimals: int | None = 2, colour: str = ""
) -> Row:
    return Row(str(name), [format_number(value, decimals) for value in values], unit, colour)


def rows_of(
    table: pd.DataFrame, unit: str, shades: Iterable[str], decimals: int | None = 2
) -> list[Row]:
    """A row for each column, with the colour that it is drawn in."""
    columns = zip(table.items(), shades, strict=True)
    return [row(name, values, unit, decimals, shade) for (name, values), shade in columns]


def hover_along(
    axes: Axes, axis: Literal["x", "y"], at: Any, titles: Iterable[object], rows: list[Row]
) -> None:
    """For bars, lines and areas: all series at the nearest position on one axis."""
    x, y = (at, ()) if axis == "x" else ((), at)
    _READOUTS[axes] = _Readout(axis, x, y, list(map(str, titles)), rows)


def hover_points(axes: Axes, x: Any, y: Any, titles: Iterable[object], rows: list[Row]) -> None:
    """For scattered points: the nearest one."""
    _READOUTS[axes] = _Readout("points", x, y, list(map(str, titles)), rows)


def hover_cells(axes: Axes, x: pd.Series, y: pd.Series, rows: list[Row]) -> None:
    """For a grid. `x` and `y` are the cells' middles by their titles; values run along y first."""
    _READOUTS[axes] = _Readout("cells", x, y, list(x.index), rows, list(y.index))


def hover_bins(axes: Axes, counts: Any, edges: Any, unit: str, what: str) -> None:
    """For a histogram, with enough decimals to tell its edges apart."""
    decimals = max(2, int(np.ceil(-np.log10(edges[1] - edges[0]))) + 1)
    ends = [format_number(edge, decimals) for edge in edges]
    titles = [f"{low} to {high} {unit}" for low, high in pairwise(ends)]
    hover_along(axes, "x", (edges[:-1] + edges[1:]) / 2, titles, [row(what, counts, decimals=0)])


def readouts(figure: Figure) -> list[dict[str, Any]]:
    """For the page, with positions as shares of the axes from their lower left corner."""
    described = []
    for axes in _with_values(figure):
        readout = _READOUTS[axes]
        x, y = _shares(axes, 0, readout.x), _shares(axes, 1, readout.y)
        described.append(
            {**vars(readout), "x": x, "y": y, "rows": list(map(_packed, readout.rows))}
        )
    return described


def boxes(figure: Figure) -> list[list[float]]:
    """Left, bottom, width and height of the same axes, as shares of the figure as last drawn."""
    return [np.round(axes.get_position().bounds, 4).tolist() for axes in _with_values(figure)]


def _packed(line: Row) -> dict[str, Any]:
    """A year of hours is a fifth shorter as one text, without the quotes around each."""
    joined = "|".join(line.texts)
    is_packed = len(line.texts) > _MANY and joined.count("|") == len(line.texts) - 1
    return {**vars(line), "texts": joined if is_packed else line.texts}


def _with_values(figure: Figure) -> list[Axes]:
    return [axes for axes in figure.axes if axes in _READOUTS]


def _shares(axes: Axes, dimension: int, positions: Any) -> list[float]:
    if not len(positions):
        return []
    axis = (axes.xaxis, axes.yaxis)[dimension]
    scaled = axis.get_transform().transform
    low, high = scaled(np.array(axes.get_ylim() if dimension else axes.get_xlim()))
    converted: Any = axis.convert_units(np.asarray(positions))  # type: ignore[no-untyped-call]
    numbers = np.asarray(converted, dtype=np.float64)
    # JSON has no NaN, so a point that is not drawn goes out of reach.
    shares = np.nan_to_num((scaled(numbers) - low) / (high - low), nan=-9, posinf=-9, neginf=-9)
    return list(np.round(shares, 5).tolist())
