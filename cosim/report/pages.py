"""A self-contained HTML page from headings, text, tables and figures."""

import base64
import html
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import jinja2
import pandas as pd
from matplotlib import rc_context
from matplotlib.figure import Figure

from cosim import __version__
from cosim.files import write_text
from cosim.report import hover
from cosim.report.legends import set_width
from cosim.report.palette import FAINT
from cosim.report.words import format_number as format_number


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
    decimals: int | Mapping[str, int] | None = None
    """For all columns, or by column. None gives four significant digits."""
    sortable: bool = False


@dataclass(frozen=True, eq=False)
class Plot:
    """A figure from `new_panel` or `new_figure`, with the values that `hover` has noted on it."""

    figure: Figure
    caption: str


@dataclass(frozen=True)
class Panels:
    """Narrow tables and plots, in pairs, or one by one on a phone. An odd first one fills a row."""

    parts: Sequence[Plot | Table]


@dataclass(frozen=True)
class Tiles:
    """Headline figures, by their labels."""

    figures: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Interactive:
    """A plotly figure, as a dictionary of plain lists."""

    id: str
    figure: Mapping[str, Any]
    still: Figure
    """Stands in on paper, and where scripts do not run."""
    caption: str
    weeks: Sequence[str] = ()
    """Labels. With these, the page shows one week of the hourly traces at a time."""
    first_week: int = 0
    picks: Mapping[str, Any] | None = None
    """For a map: the places that can be picked, and their routes."""
    narrow_layout: Mapping[str, Any] | None = None
    """What replaces parts of the figure's layout on a phone."""


@dataclass(frozen=True, eq=False)
class Drawn:
    """A block whose figures have been drawn already, as the page's template takes it."""

    description: dict[str, Any]

    @classmethod
    def of(cls, block: "Block") -> "Drawn":
        return cls(_describe(block))


Block: TypeAlias = str | Heading | Warn | Table | Plot | Panels | Tiles | Interactive | Drawn
_WIDE_INCHES, _PANEL_INCHES = 7.5, 4.8
_ROW_INCHES = 10.0
"""Two panels and their gap, so that all text on a page has one size."""


def new_figure(rows: int = 1, columns: int = 1, height: float = 3.8, **sharing: Any) -> Any:
    """A figure and its axes in the product's style. It needs no display and no closing."""
    figure = Figure(figsize=(_WIDE_INCHES, height), layout="constrained")
    axes = figure.subplots(rows, columns, **sharing)
    for panel in figure.axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color=FAINT, linewidth=0.6)
        panel.set_axisbelow(True)
    return figure, axes


def new_panel(rows: int = 1, height: float = 3.4, **sharing: Any) -> Any:
    """As `new_figure`, but narrow enough to be read on a phone."""
    figure, axes = new_figure(rows, 1, height, **sharing)
    figure.set_figwidth(_PANEL_INCHES)
    return figure, axes


def literal(text: object) -> str:
    """A user's text as a plot label, where dollar signs would start a formula."""
    return str(text).replace("$", r"\$")


def plotly_literal(text: object) -> str:
    """A user's text for plotly, which reads tags, entities and formulas. Line breaks stay."""
    escaped = html.escape(str(text), quote=False)
    return escaped.replace("$", "&#36;").replace("%{", "&#37;{").replace("\n", "<br>")


def render_page(title: str, blocks: Sequence[Block]) -> str:
    """The page as text. A plain string is a paragraph; all text is escaped."""
    described, plotly_script = [_describe(block) for block in blocks], ""
    if any(block["kind"] == "interactive" for block in described):
        from plotly.offline import get_plotlyjs

        plotly_script = get_plotlyjs()
    return _template().render(
        title=title,
        blocks=described,
        plotly_script=plotly_script,
        version=__version__,
    )


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("cosim.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # A long dotted key may break after a dot, and a number may not.
    environment.filters["key_parts"] = re.compile(r"(?<=\.)(?=[a-z])").split
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template("base.html")


def write_page(path: Path, title: str, blocks: Sequence[Block]) -> None:
    write_text(path, render_page(title, blocks))


def warm_up() -> None:
    """Load the fonts and libraries that a first page would wait for."""
    render_page("", [Interactive("", {}, new_panel()[0], ""), Plot(new_panel()[0], "")])


def _describe(block: Block) -> dict[str, Any]:
    if isinstance(block, str):
        return {"kind": "text", "text": block}
    if isinstance(block, Drawn):
        return block.description
    if isinstance(block, Heading | Warn):
        return {"kind": "heading" if isinstance(block, Heading) else "warning", "text": block.text}
    if isinstance(block, Plot):
        return _describe_plot(block, fills_row=True)
    if isinstance(block, Panels):
        parts = [
            _describe_plot(part, fills_row=place == 0 and len(block.parts) % 2 == 1)
            if isinstance(part, Plot)
            else _describe(part)
            for place, part in enumerate(block.parts)
        ]
        return {"kind": "panels", "parts": parts}
    if isinstance(block, Tiles):
        return {"kind": "tiles", "figures": block.figures}
    if isinstance(block, Interactive):
        png = _encoded(block.still, format="png", dpi=140)
        return {**vars(block), "kind": "interactive", "png": png}
    columns = [str(name) for name in block.frame.columns]
    given = block.decimals
    decimals = [given.get(name) if isinstance(given, Mapping) else given for name in columns]
    return {
        "kind": "table",
        "caption": block.caption,
        "sortable": block.sortable,
        "columns": columns,
        "is_number": [pd.api.types.is_numeric_dtype(dtype) for dtype in block.frame.dtypes],
        "rows": [
            list(map(format_number, row, decimals)) for row in block.frame.itertuples(index=False)
        ],
    }


def _describe_plot(plot: Plot, *, fills_row: bool) -> dict[str, Any]:
    """One that fills a row is drawn narrow too, as it could not be read if it shrank to a phone."""
    figure, own_inches, pictures = plot.figure, plot.figure.get_figwidth(), {}
    widths = {"narrow": _PANEL_INCHES, "wide": _ROW_INCHES} if fills_row else {"": _PANEL_INCHES}
    for name, inches in widths.items():
        set_width(figure, inches)
        # Letters as outlines look the same without the font. The salt keeps the ids repeatable.
        with rc_context({"svg.fonttype": "path", "svg.hashsalt": "cosim"}):
            svg = _encoded(figure, format="svg", dpi=200, metadata={"Date": None})
        pictures[name] = {"svg": svg, "boxes": hover.boxes(figure)}
    readouts = hover.readouts(figure)
    set_width(figure, own_inches)
    return {"kind": "plot", "pictures": pictures, "readouts": readouts, "caption": plot.caption}


def _encoded(figure: Figure, **options: Any) -> str:
    for axis in (one for axes in figure.axes for one in (axes.xaxis, axes.yaxis)):
        if not axis.get_label_text():  # or Matplotlib measures every tick to find it a place
            axis.set_label_coords(0.5, 0.5)
    image, layout = io.BytesIO(), figure.get_layout_engine()
    if layout is not None:  # `savefig` would draw the whole figure once more to lay it out
        layout.execute(figure)
    with rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
    figure.savefig(image, **options)
    if layout is not None:
        figure.set_layout_engine(layout)
    return base64.b64encode(image.getvalue()).decode()
