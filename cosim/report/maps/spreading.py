"""Moves named plants aside where one would hide another."""

import numpy as np

from cosim.report.maps.labels import Label
from cosim.report.maps.marks import Marks, Place

MOVED_ASIDE = "Where named plants would overlap, the smaller is drawn aside; a dot marks its place."
_GAP_PT = 1.5
_DIRECTIONS = np.exp(2j * np.pi * np.arange(24) / 24)
_STEPS_PT = np.arange(0, 80, 1.0)


def spread(marks: list[Marks], labels: list[Label], km_per_pt: float) -> dict[Place, complex]:
    """The least shift, in points east and north, of each that must give way to a larger one."""
    named = {label.place for label in labels}
    circles = [
        (size_pt / 2, complex(shape.x, shape.y) / km_per_pt, place)
        for kind in marks
        for shape, size_pt, place in zip(kind.shapes, kind.sizes_pt, kind.places, strict=False)
        if place in named
    ]
    moves = np.outer(_STEPS_PT, _DIRECTIONS).ravel()
    shifts: dict[Place, complex] = {}
    settled: list[tuple[float, complex]] = []
    for radius, middle, place in sorted(circles, key=lambda circle: -circle[0]):
        is_free = np.ones(len(moves), dtype=bool)
        for other_radius, other in settled:
            is_free &= np.abs(middle + moves - other) >= radius + other_radius + _GAP_PT
        if shift := complex(moves[is_free.argmax()]):
            shifts[place] = shift
        settled.append((radius, middle + shift))
    return shifts
