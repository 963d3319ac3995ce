"""Compressors: n adiabatic stages of equal pressure ratio, with cooling between them.

electricity = (R T ((p_out / p_in)^e − 1) / e + covolume × (p_out − p_in)) / efficiency
e           = (heat_ratio − 1) / (heat_ratio × n)
"""

from typing import Any

import numpy as np

from cosim.errors import InputError
from cosim.schema import Amount, Count, Efficiency, Exponent, Loss, Positive, Settings, ordered
from cosim.technologies.finance import Asset, scaled_capex
from cosim.yaml_files import bundled_figures

GAS_CONSTANT_J_PER_KG_K = 8.314462618 / 2.01588e-3
_J_PER_KWH = 3.6e6
_PA_PER_BAR = 1e5


class Compression(Asset):
    enabled: bool
    """Compress the output of gaseous plants, as a cost and as a load on the market."""
    inlet_bar: Positive
    """The electrolyser's outlet pressure."""
    central_bar: Positive
    """The pressure to which central plants compress."""
    onsite_bar: Positive
    """The pressure to which plants at stations and offtakers compress."""
    invest_eur_per_kw: Amount
    """Investment per kW of the compressor's electrical input."""
    loss_share: Loss
    """The share of the hydrogen that is lost in compression."""

    _ordered = ordered(("inlet_bar", "central_bar"), ("inlet_bar", "onsite_bar"))


class Stages(Settings):
    """A compressor's physics, for a study that does not take the defaults."""

    inlet_bar: Positive
    stages: Count
    temperature_k: Positive
    efficiency: Efficiency

    def kwh_per_kg_to(self, outlet_bar: Any, **gas: Any) -> Any:
        physics = {name: getattr(self, name) for name in Stages.model_fields}
        return compression_kwh_per_kg(outlet_bar=outlet_bar, **physics, **gas)


class ScaledCompressor(Settings):
    usd_per_kw: Amount
    """At the reference size."""
    reference_kw: Positive
    scale_exponent: Exponent

    def capex_usd(self, kw: Any) -> Any:
        reference_usd = self.usd_per_kw * self.reference_kw
        return scaled_capex(reference_usd, kw, self.reference_kw, self.scale_exponent)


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
    """Pressures are absolute, and letting gas down costs nothing.

    `efficiency` is isentropic work over electricity. The covolume makes it a real (Abel-Noble) gas;
    pass 0 for an ideal one. Defaults are in `inputs/technology/compressor.yaml`.
    """
    defaults = bundled_figures("technology/compressor")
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
