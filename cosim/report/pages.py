"""A self-contained HTML page from headings, text, tables and matplotlib figures."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypeAlias

import jinja2
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cosim import __version__
from cosim.files import replacing
from cosim.report.palette import FAINT


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Warn:
    """Text that the reader must not miss."""

    text: str


@dataclass(frozen=True, eq=False)
class Table:
    """Shows the columns, not the index."""

    frame: pd.DataFrame
    caption: str = ""
    decimals: int | None = None
    """None gives four significant digits."""


@dataclass(frozen=True, eq=False)
class Plot:
    figure: Figure
    caption: str


Block: TypeAlias = str | Heading | Warn | Table | Plot


def new_figure(rows: int = 1, columns: int = 1, height: float = 3.8, **sharing: Any) -> Any:
    """A figure and its axes in the product's style. It needs no display and no closing."""
    figure = Figure(figsize=(7.5, height), layout="constrained")
    axes = figure.subplots(rows, columns, **sharing)
    for panel in figure.axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color=FAINT, linewidth=0.6)
        panel.set_axisbelow(True)
    return figure, axes


def literal(text: object) -> str:
    """A user's text as a plot label, where dollar signs would start a formula."""
    return str(text).replace("$", r"\$")


def format_number(value: Any, decimals: int | None = None) -> str:
    """A cell as text. Whole numbers stay as they are, since they may be years."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if pd.isna(value):
        return "–"
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    number = float(value)
    if decimals is None:
        has_digits = number != 0 and np.isfinite(number)
        decimals = int(np.clip(3 - np.floor(np.log10(abs(number))), 0, 6)) if has_digits else 0
    return f"{number:z,.{decimals}f}"


def render_page(title: str, blocks: Sequence[Block]) -> str:
    """The page as text. A plain string is a paragraph; all text is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("cosim.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    template = environment.get_template("base.html")
    return template.render(title=title, blocks=map(_describe, blocks), version=__version__)


def write_page(path: Path, title: str, blocks: Sequence[Block]) -> None:
    with replacing(path) as scratch:
        scratch.write_text(render_page(title, blocks), encoding="utf-8")


def _describe(block: Block) -> dict[str, Any]:
    if isinstance(block, str):
        return {"kind": "text", "text": block}
    if isinstance(block, Heading | Warn):
        return {"kind": "heading" if isinstance(block, Heading) else "warning", "text": block.text}
    if isinstance(block, Plot):
        image = io.BytesIO()
        block.figure.savefig(image, format="png", dpi=150)
        png = base64.b64encode(image.getvalue()).decode()
        return {"kind": "plot", "png": png, "caption": block.caption}
    return {
        "kind": "table",
        "caption": block.caption,
        "columns": [str(name) for name in block.frame.columns],
        "is_number": [pd.api.types.is_numeric_dtype(dtype) for dtype in block.frame.dtypes],
        "rows": [
            [format_number(value, block.decimals) for value in row]
            for row in block.frame.itertuples(index=False)
        ],
    }
