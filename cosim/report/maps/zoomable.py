"""A map as a plotly figure. It is drawn on plain axes in km, so it needs no tiles or downloads."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import shapely
from matplotlib.colors import to_hex

from cosim.report.maps.content import MapContent, Shading
from cosim.report.maps.ground import scale_bar_km
from cosim.report.maps.marks import Marks, Place
from cosim.report.maps.picking import place_numbers
from cosim.report.maps.screen_labels import PIXELS_PER_PT, annotations, screen_shifts_pt
from cosim.report.pages import plotly_literal
from cosim.report.palette import INK, SLATE

Trace = dict[str, Any]
_UNSEEN = {"size": 6, "opacity": 0}


def draw_zoomable(content: MapContent) -> dict[str, Any]:
    """Plotly's figure as plain data. Each entry of its legend switches a layer."""
    west, south, east, north = content.ground.bounds
    numbers, shifts_pt = place_numbers(content), screen_shifts_pt(content)
    drawn = [
        {**trace, "legendrank": 100 - rank}
        for rank, marks in enumerate(content.marks)
        for trace in (_lines(marks) if marks.is_line else _points(marks, numbers, shifts_pt))
    ]
    # A page fills these two with what is picked: routes under the places, and rings above them.
    empty = {"x": [], "y": [], "hoverinfo": "skip", "showlegend": False}
    line = {"color": INK, "width": 2}
    ring = {"symbol": "circle-open", "size": 11, "color": INK, "line": {"width": 1.5}}
    above_lines = max((at + 1 for at, one in enumerate(drawn) if one["mode"] == "lines"), default=0)
    drawn.insert(above_lines, {**empty, "meta": "picked routes", "mode": "lines", "line": line})
    drawn.append({**empty, "meta": "picked places", "mode": "markers", "marker": ring})
    traces = [*_zones(content), *drawn]
    if content.shading is not None:
        traces.append(_colour_bar(content.shading))
    if content.ground.has_scale:
        traces.append(_scale_bar(content))
    layout = {
        "xaxis": {"visible": False, "range": [west, east]},
        "yaxis": {"visible": False, "range": [south, north], "scaleanchor": "x"},
        "annotations": annotations(content, shifts_pt, on_phone=False),
        "legend": {"orientation": "h", "y": 0, "yanchor": "top", "tracegroupgap": 0},
        "margin": {"l": 0, "r": 0, "t": 30, "b": 0},
        "dragmode": "pan",
        "hovermode": "closest",
        "hoverdistance": 12,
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
            "line": {"color": SLATE, "width": 1.2 if len(areas) < 50 else 0.2},
            "hoveron": "fills",
            "hoverinfo": "text",
            "text": plotly_literal(tooltip),
        }


def _points(
    marks: Marks, numbers: Mapping[Place, int], shifts_pt: Mapping[Place, complex]
) -> Iterator[Trace]:
    shifts = np.zeros(len(marks.shapes), dtype=complex)
    shifts[: len(marks.places)] = [shifts_pt.get(place, 0) for place in marks.places]
    groups = [at for at in (np.flatnonzero(shifts == 0), np.flatnonzero(shifts)) if len(at)]
    for chosen in groups:
        marker = {
            "symbol": marks.style,
            "size": (PIXELS_PER_PT * marks.sizes_pt[chosen]).round(1).tolist(),
            "color": marks.colour,
            "opacity": 1,
            "line": {"color": marks.edge, "width": 0.8},
        }
        trace = {
            **_path(marks.shapes.iloc[chosen]),
            "name": marks.name,
            "legendgroup": marks.name,
            "showlegend": chosen is groups[0],
            "mode": "markers",
            "marker": marker,
            "hoverinfo": "text",
            "hovertext": [plotly_literal(marks.tooltips[at]) for at in chosen],
        }
        if marks.places:
            trace["customdata"] = [numbers[marks.places[at]] for at in chosen.tolist()]
        if (own := shifts[chosen]).any():
            # Plotly backs a marker off against its angle, which runs clockwise from north.
            marker["standoff"] = (PIXELS_PER_PT * np.abs(own)).round(1).tolist()
            marker["angle"] = np.degrees(np.arctan2(-own.real, -own.imag)).round(1).tolist()
            # Its tooltip would stay behind, on the larger plant. An annotation has it instead.
            trace["hoverinfo"] = "skip"
        yield trace


def _lines(marks: Marks) -> Iterator[Trace]:
    layer = {"name": marks.name, "legendgroup": marks.name}
    tooltips = {"hoverinfo": "text", "hovertext": list(map(plotly_literal, marks.tooltips))}
    sizes = marks.sizes_pt * PIXELS_PER_PT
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
            "meta": "route" if marks.is_route else "",
            "hoverinfo": "skip",
        }
    marker: Trace = dict(_UNSEEN)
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


def _colour_bar(shading: Shading) -> Trace:
    low, high = shading.scale.get_clim()
    shares = np.linspace(0, 1, 9).tolist()
    bar = {
        "title": {"text": shading.title, "side": "top", "font": {"size": 12}},
        "orientation": "h",
        "thickness": 10,
        "lenmode": "pixels",
        "len": 230,
        "x": 0,
        "xanchor": "left",
        "y": 1,
        "yanchor": "bottom",
        "ypad": 2,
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
