"""A map as a plotly figure. It is drawn on plain axes in km, so it needs no tiles or downloads."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import shapely
from matplotlib.colors import to_hex

from cosim.report.maps.content import MapContent, Shading
from cosim.report.maps.ground import scale_bar_km
from cosim.report.maps.labels import place_labels
from cosim.report.maps.marks import Marks
from cosim.report.pages import plotly_literal
from cosim.report.palette import GREY, INK

Trace = dict[str, Any]
_PIXELS_PER_PT = 1.5
_PHONE_PT = 300
"""The map's span on a phone. Labels that keep apart there keep apart on any screen."""
_UNSEEN = {"size": 6, "opacity": 0}


def draw_zoomable(content: MapContent) -> dict[str, Any]:
    """Plotly's figure as plain data. Each entry of its legend switches a layer."""
    west, south, east, north = content.ground.bounds
    traces = list(_zones(content))
    for rank, marks in enumerate(content.marks):
        traces += [{**trace, "legendrank": 100 - rank} for trace in _marks(marks)]
    traces += _labels(content)
    if content.shading is not None:
        traces.append(_colour_bar(content.shading))
    if content.ground.has_scale:
        traces.append(_scale_bar(content))
    layout = {
        "xaxis": {"visible": False, "range": [west, east]},
        "yaxis": {"visible": False, "range": [south, north], "scaleanchor": "x"},
        "legend": {"orientation": "h", "y": 0, "yanchor": "top", "tracegroupgap": 0},
        "margin": {"l": 0, "r": 0, "t": 30, "b": 0},
        "dragmode": "pan",
        "hovermode": "closest",
        "hoverdistance": 8,
        "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "align": "left"},
        "font": {"family": "system-ui, sans-serif", "color": INK},
        "plot_bgcolor": "white",
    }
    return {"data": [{"type": "scatter", **trace} for trace in traces], "layout": layout}


def _path(shapes: Iterable[shapely.Geometry]) -> Trace:
    """Points or lines as one trace's coordinates, with a gap after each line."""
    rows: list[Any] = []
    for shape in shapes:
        rows += shapely.get_coordinates(shape).round(2).tolist()
        rows += [[None, None]] * (shape.geom_type != "Point")
    return {"x": [row[0] for row in rows], "y": [row[1] for row in rows]}


def _zones(content: MapContent) -> Iterator[Trace]:
    areas = content.ground.layers["zones"].geometry
    zones = zip(areas, content.zone_colours, content.zone_tooltips, strict=True)
    # Holes are not cut, so a zone that lies inside another must be drawn after it.
    by_size = sorted(zones, key=lambda zone: -zone[0].envelope.area)
    for place, (area, colour, tooltip) in enumerate(by_size):
        parts = [part for part in shapely.get_parts(area) if part.geom_type == "Polygon"]
        yield {
            **_path(part.exterior for part in parts),
            "name": "Zone",
            "legendgroup": "Zone",
            "showlegend": place == 0,
            "mode": "lines",
            "fill": "toself",
            "fillcolor": colour,
            "line": {"color": GREY, "width": 0.8 if len(areas) < 50 else 0.2},
            "hoveron": "fills",
            "hoverinfo": "text",
            "text": plotly_literal(tooltip),
        }


def _marks(marks: Marks) -> Iterator[Trace]:
    layer = {"name": marks.name, "legendgroup": marks.name}
    tooltips = {"hoverinfo": "text", "hovertext": list(map(plotly_literal, marks.tooltips))}
    sizes = marks.sizes_pt * _PIXELS_PER_PT
    if not marks.is_line:
        marker = {
            "symbol": marks.style,
            "size": sizes.round(1).tolist(),
            "color": marks.colour,
            "opacity": 1,
            "line": {"color": marks.edge, "width": 0.8},
        }
        yield {**layer, **_path(marks.shapes), **tooltips, "mode": "markers", "marker": marker}
        return
    # A trace has one width.
    widths = np.maximum((2 * sizes).round() / 2, 0.5)
    dash = "dot" if marks.style == "dashes" else "solid"
    for width in np.unique(widths).tolist():
        yield {
            **layer,
            **_path(marks.shapes[widths == width]),
            "showlegend": bool(width == widths.min()),
            "mode": "lines",
            "line": {"color": marks.colour, "width": width, "dash": dash},
            "hoverinfo": "skip",
        }
    marker = dict(_UNSEEN)
    if marks.style == "arrow":
        steps = [np.subtract(line.coords[1], line.coords[0]) for line in marks.shapes]
        marker = {
            "symbol": "triangle-up",
            "angle": [float(np.degrees(np.arctan2(*step))) for step in steps],
            "size": (8 + 1.6 * sizes).round(1).tolist(),
            "color": marks.colour,
            "opacity": 1,
            "line": {"width": 0},
        }
    middles = _path(marks.shapes.interpolate(0.5, normalized=True))
    yield {**layer, **middles, **tooltips, "showlegend": False, "mode": "markers", "marker": marker}


def _labels(content: MapContent) -> list[Trace]:
    west, south, east, north = content.ground.bounds
    km_per_pt = max(east - west, north - south) / _PHONE_PT
    labels = [label for label in content.labels if label.is_zone or label.is_place]
    placed = place_labels(labels, content.marks, content.ground, km_per_pt)
    layer = {"name": "Zone", "legendgroup": "Zone", "showlegend": False, "hoverinfo": "skip"}
    # A line leads to each label that names a place or had to leave its zone, short of its text.
    areas = content.ground.layers["zones"].geometry.to_numpy()
    leaders = [
        shapely.LineString([(label.x, label.y), spot]) - shapely.Point(spot).buffer(14 * km_per_pt)
        for label, spot in placed
        if label.is_place or not areas[labels.index(label)].contains(shapely.Point(spot))
    ]
    return [
        {**layer, **_path(leaders), "mode": "lines", "line": {"color": INK, "width": 0.5}},
        {
            **layer,
            **_path(shapely.Point(spot) for _, spot in placed),
            "mode": "text",
            "text": [plotly_literal(label.text) for label, _ in placed],
            "textfont": {"size": 12, "weight": "bold", "shadow": "auto", "color": INK},
        },
    ]


def _colour_bar(shading: Shading) -> Trace:
    low, high = shading.scale.get_clim()
    shares = np.linspace(0, 1, 9).tolist()
    bar = {
        "title": {"text": shading.title, "side": "right"},
        "thickness": 12,
        "len": 0.5,
        "x": 1,
        "xanchor": "right",
        "xref": "container",
        "xpad": 0,
    }
    marker = {
        "color": [float(low)],
        "cmin": float(low),
        "cmax": float(high),
        "colorscale": [[share, to_hex(shading.scale.cmap(share))] for share in shares],
        "showscale": True,
        "colorbar": bar,
    }
    hidden = {"x": [None], "y": [None], "hoverinfo": "skip", "showlegend": False}
    return {**hidden, "legendgroup": "Zone", "mode": "markers", "marker": marker}


def _scale_bar(content: MapContent) -> Trace:
    west, south, _, north = content.ground.bounds
    length_km = scale_bar_km(content.ground.bounds)
    return {
        "x": [float(west + share * length_km) for share in (0.05, 0.55, 1.05)],
        "y": [float(south + 0.015 * (north - south))] * 3,
        "mode": "lines+text",
        "line": {"color": INK, "width": 2},
        "text": ["", f"{length_km:,g} km", ""],
        "textposition": "top center",
        "hoverinfo": "skip",
        "showlegend": False,
    }
