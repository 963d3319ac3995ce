"""Legends that fit their figure, at whatever width it is drawn."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

_FONT_PT, _HANDLE, _PAD, _SPACING = 9, 1.4, 0.5, 1.1
"""The font's size, and in multiples of it a handle, the gap after it, and that between columns."""


def add_legend(figure: Figure, handles: Mapping[str, Any]) -> None:
    """Above the axes, where it covers nothing, in as many columns as fit."""
    _add(figure, list(handles.values()), list(handles))


def set_width(figure: Figure, inches: float) -> None:
    """Resize a figure, and break its legend into columns anew."""
    if figure.get_figwidth() == inches:
        return
    figure.set_figwidth(inches)
    for legend in list(figure.legends):
        legend.remove()
        _add(figure, legend.legend_handles, [text.get_text() for text in legend.get_texts()])


def text_width_pt(text: str, font_pt: float, weight: str = "normal") -> float:
    font = FontProperties(size=font_pt, weight=weight)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def _add(figure: Figure, handles: Sequence[Any], labels: list[str]) -> None:
    if not labels:
        return
    around_pt = (_HANDLE + _PAD + _SPACING) * _FONT_PT
    widths_pt = np.array([text_width_pt(label, _FONT_PT) for label in labels]) + around_pt
    room_pt = 0.97 * 72 * figure.get_figwidth()
    fitting = [
        columns
        for columns in range(1, len(labels) + 1)
        if sum(column.max() for column in np.array_split(widths_pt, columns)) <= room_pt
    ]
    figure.legend(
        handles,
        labels,
        loc="outside upper center",
        ncols=max(fitting, default=1),
        frameon=False,
        fontsize=_FONT_PT,
        handlelength=_HANDLE,
        handletextpad=_PAD,
        columnspacing=_SPACING,
    )
