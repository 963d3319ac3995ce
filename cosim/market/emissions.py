"""Emission factors: the defaults by carrier, and those of a solved network's components.

A component's own `co2_t_per_mwh` comes first, then what the network says, then the default.
"""

import functools
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import pypsa

from cosim.data.sources.pypsa.carriers import air_buses, breakpoints, fuel_co2_t_per_mwh
from cosim.yaml_files import bundled_figures


@functools.cache
def _factors_by_carrier() -> dict[str, float]:
    groups = bundled_figures("technology/emissions")["groups"]
    return {name: float(group["co2_t_per_mwh"]) for group in groups for name in group["carriers"]}


def default_co2_t_per_mwh(carriers: pd.Series) -> pd.Series:
    """Tonnes per MWh of electricity for each entry; NaN where the carrier is not known."""
    factors = _factors_by_carrier()
    known = [factors.get(str(carrier).strip().casefold()) for carrier in carriers]
    return pd.Series(known, carriers.index, dtype=float)


def one_port_co2_t_per_mwh(
    network: pypsa.Network, kind: str, dispatch_mw: pd.DataFrame
) -> pd.DataFrame:
    """By snapshot and component, per MWh that it feeds in."""
    static = network.components[kind].static
    stated = _carrier_co2_t_per_mwh(network, static)
    efficiency = pd.DataFrame(1.0, dispatch_mw.index, dispatch_mw.columns)
    if kind == "Generator" and stated.notna().any():
        efficiency = network.get_switchable_as_dense(kind, "efficiency").copy()
        for name in static.index[stated.notna()]:
            if (curve := breakpoints(network, kind, "efficiency", name)) is not None:
                shares = dispatch_mw[name] / static.at[name, "p_nom"]
                fuel = (curve.index.to_series() / curve).fillna(0.0)
                efficiency[name] = shares / np.interp(shares, curve.index, fuel)
    return _or_default(stated / static["sign"] / efficiency, static)


def converter_co2_t_per_mwh(
    network: pypsa.Network, kind: str, fed_mw: Mapping[str, pd.DataFrame], zones: Sequence[str]
) -> pd.DataFrame:
    """By snapshot and branch, per MWh that it feeds into `zones`. `fed_mw` is by port.

    The CO2 is what a port gives to the air, else that of the branch's carrier or of its fuel.
    """
    static = network.components[kind].static
    static = static.assign(carrier=static.get("carrier", ""))
    air, fuel_co2 = air_buses(network), fuel_co2_t_per_mwh(network)
    own_co2 = _carrier_co2_t_per_mwh(network, static)
    vented_t = burnt_t = output_mw = 0.0 * fed_mw["0"]
    vents = burns = pd.Series(False, static.index)
    for port, power_mw in fed_mw.items():
        buses = static[f"bus{port}"]
        is_fuel = ~buses.isin([*zones, *air]) & (power_mw.sum() < 0)
        factors = own_co2.mask(burns).fillna(buses.map(fuel_co2)).where(is_fuel).astype(float)
        vented_t, vents = vented_t + power_mw * buses.isin(air), vents | buses.isin(air)
        burnt_t, burns = burnt_t - power_mw * factors.fillna(0.0), burns | factors.notna()
        output_mw = output_mw + power_mw.clip(lower=0) * buses.isin(zones)
    emitted_t = (vented_t * vents + burnt_t * ~vents) * np.where(vents | burns, 1.0, np.nan)
    return _or_default(emitted_t / output_mw.where(output_mw > 0), static)


def _carrier_co2_t_per_mwh(network: pypsa.Network, static: pd.DataFrame) -> pd.Series:
    """Per MWh of fuel. PyPSA's default is zero, which cannot be told from "not given"."""
    factors = static["carrier"].map(network.carriers["co2_emissions"]).astype(float)
    return factors.where(factors != 0)


def _or_default(stated: pd.DataFrame, static: pd.DataFrame) -> pd.DataFrame:
    own = static.get("co2_t_per_mwh", pd.Series(np.nan, static.index)).to_numpy(dtype=float)
    values, usual = stated[static.index].to_numpy(float), default_co2_t_per_mwh(static["carrier"])
    values = np.where(np.isnan(own), np.where(np.isnan(values), usual, values), own)
    return pd.DataFrame(values, stated.index, static.index)
