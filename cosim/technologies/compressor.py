"""The electricity that it takes to compress hydrogen."""

from typing import Any

import numpy as np

from cosim.errors import InputError
from cosim.technologies.figures import technology_figures

GAS_CONSTANT_J_PER_KG_K = 8.314462618 / 2.01588e-3
_J_PER_KWH = 3.6e6
_PA_PER_BAR = 1e5


def compression_kwh_per_kg(
    inlet_bar: Any,
    outlet_bar: Any,
    *,
    stages: int | None = None,
    temperature_k: float | None = None,
    efficiency: float | None = None,
    heat_ratio: float | None = None,
    covolume_m3_per_kg: float | None = None,
) -> Any:
    """Electricity for adiabatic stages of equal pressure ratio, with cooling between them.

    Takes numbers or arrays of absolute pressures. Letting gas down costs nothing. `efficiency` is
    isentropic work over electricity. The covolume makes it a real (Abel-Noble) gas; pass 0 for an
    ideal one. Defaults are in `inputs/technology/compressor.yaml`.
    """
    defaults = technology_figures("compressor")
    stages = defaults["stages"] if stages is None else stages
    temperature_k = defaults["temperature_k"] if temperature_k is None else temperature_k
    efficiency = defaults["efficiency"] if efficiency is None else efficiency
    heat_ratio = defaults["heat_ratio"] if heat_ratio is None else heat_ratio
    if covolume_m3_per_kg is None:
        covolume_m3_per_kg = defaults["covolume_m3_per_kg"]

    inlet = np.asarray(inlet_bar, dtype=float)
    if not (np.all(inlet > 0) and np.all(np.asarray(outlet_bar) > 0)):
        raise InputError("A compressor's pressures are absolute, and must be above 0 bar.")
    outlet = np.maximum(outlet_bar, inlet)
    exponent = (heat_ratio - 1) / (heat_ratio * stages)
    ideal_j = (
        GAS_CONSTANT_J_PER_KG_K * temperature_k * ((outlet / inlet) ** exponent - 1) / exponent
    )
    covolume_j = covolume_m3_per_kg * (outlet - inlet) * _PA_PER_BAR
    return (ideal_j + covolume_j) / _J_PER_KWH / efficiency
