"""The investment in caverns and buried pipe, by size."""

from typing import Any

import numpy as np

from cosim.errors import InputError, name_some
from cosim.technologies.figures import technology_figures


def invest_usd_per_kg(kind: str, tonnes: Any) -> Any:
    """USD of 2019 per usable kg of `rock_cavern`, `salt_cavern` or `buried_pipe`.

    Takes numbers or arrays. The fitted curves turn up again at large sizes, where one would build
    several stores instead, so the cost is held at its least from there on.
    """
    a, b, c = _curve(kind)
    if not np.all(np.asarray(tonnes) > 0):
        raise InputError(f"The size of a {kind} must be above 0 t.")
    size = np.log(np.minimum(tonnes, cheapest_size_t(kind)))
    return np.exp(a * size**2 - b * size + c)


def cheapest_size_t(kind: str) -> float:
    """The size beyond which the investment per kg falls no further."""
    a, b, _ = _curve(kind)
    return float(np.exp(b / (2 * a)))


def cheapest_store_t(kind: str) -> float:
    """The size whose whole investment is least. On the fitted curves, smaller stores cost more."""
    a, b, _ = _curve(kind)
    return float(np.exp((b - 1) / (2 * a)))


def _curve(kind: str) -> tuple[float, float, float]:
    curves = technology_figures("bulk_storage")["curves"]
    if kind not in curves:
        raise InputError(f"No bulk storage '{kind}'. Choose from {name_some(curves)}.")
    return curves[kind]["a"], curves[kind]["b"], curves[kind]["c"]
