"""Places labels so that they cover neither each other nor, where it can be helped, the marks."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from cosim.report.maps.ground import Ground
from cosim.report.maps.marks import Marks

_DISTANCES_PT = (0, 8, 16, 26, 38, 52, 70, 90, 115)
_DIRECTIONS = np.exp(2j * np.pi * np.arange(16) / 16)
# What a label would rather move, in points, than cover one of these.
_COVERING_PT = {"arrow": 70, "circle": 30, "diamond": 60, "square": 7, "line": 4, "dashes": 4}
_CROSSING_PT, _BOUNDARY_PT = 150, 25


@dataclass(frozen=True)
class Label:
    text: str
    x: float
    y: float
    is_zone: bool
    is_place: bool = False
    """Whether it names a point that matters, and so is on the zoomable map too, as zones are."""

    @property
    def font_pt(self) -> float:
        return 8.5 if self.is_zone else 7.5

    @property
    def weight(self) -> str:
        return "bold" if self.is_zone else "normal"


def place_labels(
    labels: Iterable[Label], marks: list[Marks], ground: Ground, km_per_pt: float
) -> list[tuple[Label, tuple[float, float]]]:
    """Each label with its centre, nearest first come. One that fits nowhere is left out."""
    obstacles = [
        shape if kind.is_line else shape.buffer(size_pt * km_per_pt / 2, quad_segs=2)
        for kind in marks
        for shape, size_pt in zip(kind.shapes, kind.sizes_pt, strict=True)
    ]
    costs_pt = np.array([_COVERING_PT[kind.style] for kind in marks for _ in kind.tooltips])
    tree, west, south, east, north = shapely.STRtree(obstacles), *ground.bounds
    # The strip at the bottom is the scale bar's.
    frame = shapely.box(west, south + 22 * km_per_pt, east, north)
    boundaries = shapely.GeometryCollection(list(ground.layers["zones"].boundary.dropna()))
    shapely.prepare(boundaries)
    offsets_km = np.outer(_DISTANCES_PT, _DIRECTIONS).ravel() * km_per_pt
    placed, taken, leaders = [], shapely.Polygon(), shapely.LineString()
    for label in labels:
        half_width, half_height = np.array(_size_pt(label)) * km_per_pt / 2
        x, y = label.x + offsets_km.real, label.y + offsets_km.imag
        boxes = shapely.box(x - half_width, y - half_height, x + half_width, y + half_height)
        lines = shapely.linestrings([[(label.x, label.y), end] for end in zip(x, y, strict=True)])
        box_at, obstacle_at = tree.query(boxes, predicate="intersects")
        cost_pt = np.abs(offsets_km) / km_per_pt
        cost_pt += np.bincount(box_at, costs_pt[obstacle_at], len(boxes))
        is_crossed = shapely.intersects(lines, taken) | shapely.intersects(boxes, leaders)
        cost_pt += _CROSSING_PT * is_crossed + _BOUNDARY_PT * shapely.intersects(boundaries, boxes)
        cost_pt[shapely.intersects(boxes, taken) | ~shapely.within(boxes, frame)] = np.inf
        if np.isfinite(cost_pt[best := cost_pt.argmin()]):
            placed.append((label, (float(x[best]), float(y[best]))))
            taken, leaders = taken | boxes[best], leaders | lines[best]
    return placed


def text_width_pt(text: str, font_pt: float, weight: str = "normal") -> float:
    font = FontProperties(size=font_pt, weight=weight)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def _size_pt(label: Label) -> tuple[float, float]:
    lines = label.text.split("\n")
    width = max(text_width_pt(line, label.font_pt, label.weight) for line in lines)
    return width + 8, len(lines) * label.font_pt * 1.25 + 7
