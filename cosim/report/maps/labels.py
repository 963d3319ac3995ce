"""Places labels so that they cover neither each other nor, where it can be helped, the marks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np
import shapely

from cosim.report.legends import text_width_pt
from cosim.report.maps.ground import Ground, scale_bar_km
from cosim.report.maps.marks import Marks, Place

_DISTANCES_PT = (0, 8, 14, 20, 26, 32, 38, 45, 52, 70, 90, 115)
_DIRECTIONS = np.exp(2j * np.pi * np.arange(16) / 16)
# What a label would rather move, in points, than cover one of these.
_COVERING_PT = {"arrow": 70, "circle": 30, "diamond": 60, "square": 7, "line": 4, "dashes": 4}
_CROSSING_PT, _BOUNDARY_PT, _NAMED_PT = 150, 25, 1000
_SMALL_PT = 5
"""Covering a larger mark costs more, by its area: the label would seem to name it."""
_NEAR_PT = 14
"""A place's label pays the square of its gap beyond this, so it stays by its point in a crowd."""


@dataclass(frozen=True)
class Label:
    text: str
    x: float
    y: float
    is_zone: bool
    is_place: bool = False
    """Whether it names a point that matters, and so is on the zoomable map too, as zones are."""
    place: Place | None = None
    """The mark that it names, and follows if that is moved aside."""
    layer: str = ""
    """For other labels: the name of the marks with which the legend switches them."""

    @property
    def font_pt(self) -> float:
        return 8.5 if self.is_zone else 7.5

    @property
    def weight(self) -> str:
        return "bold" if self.is_zone else "normal"

    @property
    def is_boxed(self) -> bool:
        """A border's label is not, so that those of plants stand out."""
        return not self.is_place or self.place is not None


def place_labels(
    labels: Iterable[Label],
    marks: list[Marks],
    ground: Ground,
    km_per_pt: float,
    shifts_pt: Mapping[Place, complex],
) -> list[tuple[Label, tuple[float, float]]]:
    """Each label with its centre, nearest first come. One that fits nowhere is left out.

    A label comes back at its mark's shifted position.
    """
    labels = [_shifted(label, shifts_pt, km_per_pt) for label in labels]
    obstacles, costs_pt = _obstacles(marks, labels, km_per_pt)
    tree, west, south, east, north = shapely.STRtree(obstacles), *ground.bounds
    scale_bar = shapely.box(
        west, south, west + 1.15 * scale_bar_km(ground.bounds), south + 22 * km_per_pt
    )
    frame = shapely.box(west, south, east, north) - scale_bar
    boundaries = shapely.GeometryCollection(list(ground.layers["zones"].boundary.dropna()))
    shapely.prepare(boundaries)
    offsets_km = np.outer(_DISTANCES_PT, _DIRECTIONS).ravel() * km_per_pt
    placed, taken, leaders = [], shapely.Polygon(), shapely.LineString()
    for label in labels:
        half_width, half_height = np.array(_size_pt(label)) * km_per_pt / 2
        x, y = label.x + offsets_km.real, label.y + offsets_km.imag
        boxes = shapely.box(x - half_width, y - half_height, x + half_width, y + half_height)
        lines = shapely.linestrings(
            np.c_[np.full_like(x, label.x), x], np.c_[np.full_like(y, label.y), y]
        )
        box_at, obstacle_at = tree.query(boxes, predicate="intersects")
        cost_pt = np.abs(offsets_km) / km_per_pt
        gaps_pt = shapely.distance(boxes, shapely.Point(label.x, label.y)) / km_per_pt
        cost_pt += label.is_place * np.maximum(gaps_pt - _NEAR_PT, 0) ** 2
        cost_pt += np.bincount(box_at, costs_pt[obstacle_at], len(boxes))
        is_crossed = shapely.intersects(lines, taken) | shapely.intersects(boxes, leaders)
        cost_pt += _CROSSING_PT * is_crossed + _BOUNDARY_PT * shapely.intersects(boundaries, boxes)
        cost_pt[shapely.intersects(boxes, taken) | ~shapely.within(boxes, frame)] = np.inf
        if np.isfinite(cost_pt[best := cost_pt.argmin()]):
            placed.append((label, (float(x[best]), float(y[best]))))
            taken, leaders = taken | boxes[best], leaders | lines[best]
    return placed


def _shifted(label: Label, shifts_pt: Mapping[Place, complex], km_per_pt: float) -> Label:
    shift_km = shifts_pt.get(label.place, 0) * km_per_pt if label.place else 0
    return replace(label, x=label.x + shift_km.real, y=label.y + shift_km.imag)


def _obstacles(
    marks: list[Marks], labels: list[Label], km_per_pt: float
) -> tuple[list[shapely.Geometry], np.ndarray]:
    named = {label.place: shapely.Point(label.x, label.y) for label in labels if label.place}
    shapes, costs_pt = [], []
    for kind in marks:
        for shape, size_pt, place in zip_longest(kind.shapes, kind.sizes_pt, kind.places):
            middle, radius_km = named.get(place, shape), size_pt * km_per_pt / 2
            shapes.append(shape if kind.is_line else middle.buffer(radius_km, quad_segs=2))
            cost_pt = _COVERING_PT[kind.style] * max(size_pt / _SMALL_PT, 1) ** 2
            costs_pt.append(_NAMED_PT if place in named else cost_pt)
    return shapes, np.array(costs_pt)


def _size_pt(label: Label) -> tuple[float, float]:
    lines = label.text.split("\n")
    width = max(text_width_pt(line, label.font_pt, label.weight) for line in lines)
    margin_pt = 7 if label.is_boxed else 2
    return width + margin_pt + 1, len(lines) * label.font_pt * 1.25 + margin_pt
