"""The quantities that describe a plant. All costs and limits of a plant are linear in them.

They are stated as the grid sees them, conversion and compression included, so that plants of
different carriers share one operating model.
"""

from enum import IntEnum

import numpy as np

from cosim.solver.program import Floats


class Size(IntEnum):
    POWER = 0
    """The most MW that it can draw, after outages."""
    TANK = 1
    """MWh that it took to make a full tank."""
    CAVERN = 2
    """MWh that it took to make a full cavern."""
    DAILY = 3
    """MWh a day that the conversion unit can keep up with."""
    WIND = 4
    """MW contracted."""
    SOLAR = 5
    """MW contracted."""
    NEED = 6
    """Mean MWh a day for customers whose deliveries follow their demand."""
    LEVEL_NEED = 7
    """MWh a day for stations that have a tank and take the same amount every day."""


EQUIPMENT = slice(0, Size.NEED)
NEEDS = slice(Size.NEED, len(Size))
_SPARE = 1e-7  # the solvers' feasibility tolerance


def with_spare(size: Floats) -> Floats:
    """Equipment a little larger than stated, lest rounding make an exact fit infeasible."""
    spared = size.copy()
    spared[..., EQUIPMENT] *= 1 + _SPARE
    return spared


def in_sizes(coefficients: dict[Size, Floats | float], rows: int) -> Floats:
    """A matrix of `rows` by size, with the given columns and zero elsewhere."""
    matrix = np.zeros((rows, len(Size)))
    for size, values in coefficients.items():
        matrix[:, size] = values
    return matrix
