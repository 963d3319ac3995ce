"""A map as a matplotlib figure. The layout is in inches, so that labels can be placed exactly."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from cosim.report.legends import text_width_pt
from cosim.report.maps.content import MapContent
from cosim.report.maps.ground import Ground, scale_bar_km
from cosim.report.maps.labels import place_labels
from cosim.report.maps.marks import Marks, Place
from cosim.report.maps.spreading import MOVED_ASIDE, spread
from cosim.report.pages import literal
from cosim.report.palette import INK, LAND, SLATE
from cosim.report.plots import by_source, draw_sources
from cosim.report.words import shorten

_MAP, _SIDE, _HEAD, _MARGIN = 7.0, 2.6, 0.7, 0.15
_FOOT_PT, _KEY_PT = 7, 8.5
_MARKERS = {"circle": "o", "square": "s", "diamond": "D"}


def draw_still(content: MapContent, *, with_footnote: bool = True) -> Figure:
    west, south, east, north = content.ground.bounds
    km_per_inch = max(east - west, north - south) / _MAP
    map_width, map_height = (east - west) / km_per_inch, (north - south) / km_per_inch
    width = map_width + _SIDE + 2 * _MARGIN
    km_per_pt = km_per_inch / 72
    shifts_pt = spread(content.marks, content.labels, km_per_pt)
    remarks = content.footnote + f" {MOVED_ASIDE}" * bool(shifts_pt)
    footnote = textwrap.wrap(remarks * with_footnote, int(width * 17.5))
    foot = len(footnote) * _FOOT_PT * 1.3 / 72 + _MARGIN * 1.5
    # The column beside the map needs this much, even beside a wide country.
    body = _MAP if content.capacity_mw is not None else max(map_height, 5.5)
    figure = Figure(figsize=(width, _HEAD + body + foot))
    figure.set_layout_engine("none")
    top = foot + body

    title = shorten(content.title, 80)
    title_pt = min(13, 13 * (width - 2 * _MARGIN) * 72 / text_width_pt(title, 13, "bold"))
    _write(figure, top + _HEAD - 0.12, title, size=title_pt, weight="bold")
    _write(figure, top + _HEAD - 0.4, content.subtitle, size=10)
    _write(figure, foot - _MARGIN / 2, "\n".join(footnote), size=_FOOT_PT, color=SLATE)

    axes = _add_axes(figure, _MARGIN, top - map_height, map_width, map_height)
    draw_ground(axes, content.ground, content.zone_colours)
    for order, marks in enumerate(content.marks, start=2):
        if marks.is_line:
            _draw_lines(axes, marks, order, km_per_pt)
        else:
            _draw_points(axes, marks, order, km_per_pt, shifts_pt)
    _draw_labels(axes, content, km_per_pt, shifts_pt)
    _draw_keys(figure, content, _MARGIN + map_width + 0.1, top, foot)
    return figure


def _write(figure: Figure, y: float, text: str, **style: Any) -> None:
    figure.text(_MARGIN, y, literal(text), transform=figure.dpi_scale_trans, va="top", **style)


def _add_axes(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    across, up = figure.get_size_inches()
    return figure.add_axes((left / across, bottom / up, width / across, height / up))


def draw_ground(axes: Axes, ground: Ground, zone_colours: list[str] | str = LAND) -> None:
    """The zones and a scale bar, on which any of `ground.layers` can be drawn."""
    zones, (west, south, east, north) = ground.layers["zones"], ground.bounds
    edge_pt = 0.7 if len(zones) < 50 else 0.1
    zones.plot(ax=axes, color=zone_colours, edgecolor=SLATE, linewidth=edge_pt, aspect=None)
    axes.set(xlim=(west, east), ylim=(south, north), aspect="equal")
    axes.set_axis_off()
    if ground.has_scale:
        length_km, span_km = scale_bar_km(ground.bounds), max(east - west, north - south)
        left, level = west + 0.01 * span_km, south + 0.012 * span_km
        axes.plot([left, left + length_km], [level, level], color=INK, marker="|", linewidth=1.2)
        text = f"{length_km:,g} km"
        middle = (left + length_km / 2, level)
        axes.annotate(text, middle, (0, 3), textcoords="offset points", ha="center", size=_KEY_PT)


def _draw_points(
    axes: Axes, marks: Marks, order: int, km_per_pt: float, shifts_pt: Mapping[Place, complex]
) -> None:
    middles = marks.shapes.get_coordinates().to_numpy() @ [1, 1j]
    for at, place in enumerate(marks.places):
        if shift := shifts_pt.get(place):  # a line leads from its rim to a dot where it stands
            rim = shift * max(1 - marks.sizes_pt[at] / 2 / abs(shift), 0)
            line = middles[at] + km_per_pt * np.array([0, rim])
            axes.plot(line.real, line.imag, ".-", c=INK, lw=0.6, ms=3, markevery=[0], zorder=29)
            middles[at] += km_per_pt * shift
    look: dict[str, Any] = {"edgecolor": marks.edge, "linewidth": 0.5, "zorder": order}
    marker = _MARKERS[marks.style]
    axes.scatter(middles.real, middles.imag, marks.sizes_pt**2, marks.colour, marker=marker, **look)


def _draw_lines(axes: Axes, marks: Marks, order: int, km_per_pt: float) -> None:
    common = {"ax": axes, "color": marks.colour, "zorder": order, "aspect": None}
    dashes = (0, (2.5, 1.2)) if marks.style == "dashes" else "solid"
    marks.shapes.plot(linewidth=marks.sizes_pt, linestyle=dashes, **common)
    if marks.style != "arrow":
        return
    for line, width_pt in zip(marks.shapes, marks.sizes_pt, strict=True):
        start, end = (complex(*point) for point in line.coords)
        along = np.exp(1j * np.angle(end - start)) * (3 + width_pt) * km_per_pt
        head = (start + end) / 2 + along * np.array([1, -0.8 + 0.75j, -0.8 - 0.75j])
        axes.fill(head.real, head.imag, color=marks.colour, linewidth=0, zorder=order)


def _draw_labels(
    axes: Axes, content: MapContent, km_per_pt: float, shifts_pt: Mapping[Place, complex]
) -> None:
    placed = place_labels(content.labels, content.marks, content.ground, km_per_pt, shifts_pt)
    for label, (x, y) in placed:
        axes.plot([label.x, x], [label.y, y], color=INK, linewidth=0.4, zorder=30)
        box = {"boxstyle": "round,pad=0.25", "ec": INK if label.is_zone else "#BBBBBB", "lw": 0.4}
        if not label.is_boxed:
            box = {"boxstyle": "round,pad=0", "ec": "none", "alpha": 0.6}
        axes.text(
            x,
            y,
            literal(label.text),
            size=label.font_pt,
            weight=label.weight,
            color=INK,
            ha="center",
            va="center",
            zorder=31,
            bbox={"fc": "white", **box},
        )


def _draw_keys(figure: Figure, content: MapContent, left: float, top: float, bottom: float) -> None:
    """Stacks the colour bar, the legends and a pack's capacities beside the map."""
    if content.shading is not None:
        bar = _add_axes(figure, left + 0.15, top - 0.45, _SIDE - 0.45, 0.14)
        figure.colorbar(
            content.shading.scale,
            bar,
            orientation="horizontal",
            ticks=MaxNLocator(5, steps=(1, 2, 5, 10)),
        )
        bar.set_title(content.shading.title, size=_KEY_PT, loc="left")
        bar.tick_params(labelsize=8)
        top -= 0.8
    if handles := {marks.name: _handle(marks) for marks in reversed(content.marks)}:
        top = _add_legend(figure, handles, left, top)
    if sizes := next((marks.sizes_key for marks in content.marks if marks.sizes_key), None):
        look: dict[str, Any] = {"marker": "o", "linestyle": "", "mfc": "none", "mec": INK}
        handles = {name: Line2D([], [], ms=size_pt, **look) for name, size_pt in sizes.items()}
        spacing = max(0.5, max(sizes.values()) / _KEY_PT - 0.9)
        _add_legend(
            figure,
            handles,
            left,
            top,
            title="Electrolyser size",
            labelspacing=spacing,
            handletextpad=1.3,
        )
    if content.capacity_mw is not None and content.capacity_mw.to_numpy().any():
        table = by_source(content.capacity_mw)
        legend_inches = 0.6 + 0.19 * np.ceil(table.shape[1] / 2)
        height = min(0.3 * len(table) + 0.2, top - bottom - 0.5 - legend_inches)
        names = [shorten(zone, 14) for zone in table.index]
        indent = max(text_width_pt(name, 8) for name in names) / 72 + 0.25
        axes = _add_axes(figure, left + indent, top - 0.45 - height, _SIDE - indent - 0.2, height)
        sources = draw_sources(axes, table, ("MW", "GW"), "Generating capacity")
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=8)
        axes.xaxis.label.set_fontsize(_KEY_PT)
        _add_legend(figure, sources, left, top - height - 0.95, ncols=2, columnspacing=0.8)


def _add_legend(
    figure: Figure, handles: dict[str, Any], left: float, top: float, **style: Any
) -> float:
    """Gives the height at which the next key may start."""
    legend: Legend = figure.legend(
        list(handles.values()),
        list(handles),
        loc="upper left",
        bbox_to_anchor=(left, top),
        bbox_transform=figure.dpi_scale_trans,
        frameon=False,
        fontsize=_KEY_PT - 0.5 * ("ncols" in style),
        title_fontsize=_KEY_PT,
        alignment="left",
        handlelength=1.0 if "ncols" in style else 2.2,
        **style,
    )
    return float(legend.get_window_extent().y0 / figure.dpi)


def _handle(marks: Marks) -> Line2D:
    size_pt = float(np.median(marks.sizes_pt))
    if marks.is_line:
        return Line2D(
            [],
            [],
            color=marks.colour,
            linewidth=min(size_pt, 2),
            linestyle="--" if marks.style == "dashes" else "-",
            marker=">" if marks.style == "arrow" else "",
        )
    size_pt = 9 if marks.edge == "white" else size_pt
    marker = _MARKERS[marks.style]
    return Line2D(
        [], [], ls="", marker=marker, ms=size_pt, mfc=marks.colour, mec=marks.edge, mew=0.5
    )
