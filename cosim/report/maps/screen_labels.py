"""The labels of the zoomable map. They lie a number of pixels from their points, at any zoom."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import shapely

from cosim.report.maps.content import MapContent
from cosim.report.maps.labels import Label, place_labels
from cosim.report.maps.marks import Marks, Place
from cosim.report.maps.picking import place_numbers
from cosim.report.maps.spreading import spread
from cosim.report.pages import plotly_literal
from cosim.report.palette import GREY, INK

PIXELS_PER_PT = 1.5
# The width and height that page.css leaves for the map itself.
_PHONE_PX, _DESK_PX = (350, 480), (720, 680)


def screen_shifts_pt(content: MapContent) -> dict[Place, complex]:
    """Plants that keep apart on a phone keep apart on any screen."""
    return spread(content.marks, content.labels, _km_per_pt(content, _PHONE_PX))


def annotations(
    content: MapContent, shifts_pt: Mapping[Place, complex], *, on_phone: bool
) -> list[dict[str, Any]]:
    """The labels, and for each plant that is moved aside a target for the pointer."""
    km_per_pt = _km_per_pt(content, _PHONE_PX if on_phone else _DESK_PX)
    labels = [label for label in content.labels if label.is_zone or label.is_place]
    if on_phone:  # there is room for the neighbours' names alone, and their arrows have the rest
        labels = [
            one if one.is_boxed else replace(one, text=one.text.split("\n")[0]) for one in labels
        ]
    numbers, land = place_numbers(content), content.ground.layers["zones"].geometry
    owners = {place: (one, at) for one in content.marks for at, place in enumerate(one.places)}
    found = [_target(*owners[place], numbers[place], shift) for place, shift in shifts_pt.items()]
    for label, (x, y) in place_labels(labels, content.marks, content.ground, km_per_pt, shifts_pt):
        offset_pt = complex(x - label.x, y - label.y) / km_per_pt
        look = _look(label, offset_pt)
        if label.is_zone:  # needs no line while it is in its zone
            own = land[land.contains(shapely.Point(label.x, label.y))]
            look["arrowcolor"] = "rgba(0,0,0,0)" if own.contains(shapely.Point(x, y)).any() else INK
        if label.place is not None:
            marks, at = owners[label.place]
            shift_px = PIXELS_PER_PT * shifts_pt.get(label.place, 0)
            look |= _on_mark(marks, at, numbers[label.place])
            look |= {"xshift": round(shift_px.real, 1), "yshift": round(shift_px.imag, 1)}
            look["standoff"] = round(PIXELS_PER_PT * float(marks.sizes_pt[at]) / 2, 1)
        found.append(look)
    return found


def _km_per_pt(content: MapContent, size_px: tuple[int, int]) -> float:
    west, south, east, north = content.ground.bounds
    return float(PIXELS_PER_PT * max((east - west) / size_px[0], (north - south) / size_px[1]))


def _leader(offset_pt: complex) -> dict[str, Any]:
    offset_px = PIXELS_PER_PT * offset_pt
    line = {"arrowhead": 0, "arrowwidth": 0.8, "arrowcolor": INK}
    return {"ax": round(offset_px.real, 1), "ay": round(-offset_px.imag, 1), **line}


def _look(label: Label, offset_pt: complex) -> dict[str, Any]:
    layer = "Zone" if label.is_zone else label.layer
    look = {
        "name": json.dumps({"layer": layer, "place": None}),
        "x": round(label.x, 2),
        "y": round(label.y, 2),
        "text": plotly_literal(label.text),
        "font": {"size": 12 if label.is_zone else 11, "weight": label.weight, "shadow": "auto"},
        "borderpad": 0,
        **_leader(offset_pt),
    }
    if label.place is not None:
        look |= {"bgcolor": "rgba(255,255,255,0.9)", "bordercolor": GREY, "borderpad": 1}
    return look


def _on_mark(marks: Marks, at: int, number: int) -> dict[str, Any]:
    point = marks.shapes.iloc[at]
    return {
        "name": json.dumps({"layer": marks.name, "place": number}),
        "x": round(point.x, 2),
        "y": round(point.y, 2),
        "hovertext": plotly_literal(marks.tooltips[at]),
        "captureevents": True,
    }


def _target(marks: Marks, at: int, number: int, shift_pt: complex) -> dict[str, Any]:
    """An unseen square within the circle, with a line to a dot where the plant stands."""
    side_px = round(0.75 * PIXELS_PER_PT * float(marks.sizes_pt[at]), 1)
    box = {"text": " ", "width": side_px, "height": side_px, "borderpad": 0}
    dot = {"arrowhead": 6, "arrowwidth": 1, "arrowsize": 1.2}
    return _on_mark(marks, at, number) | box | _leader(shift_pt) | dot
