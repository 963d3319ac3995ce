"""What PyPSA networks mean by convention: lost load, CO2, and the ports of links."""

import pandas as pd
import pypsa

CONVERTERS = ("Link", "Process")
_SHEDDING = r"(?i)load|load[ _-]?shedding|lost[ _-]?load|voll"
_AIR = r"(?i)co2|(co2[ _-]?)?(atmosphere|emissions?)"
_CAPTURED = r"(?i)stored|storage|sequest|captur"


def is_shedding(network: pypsa.Network) -> pd.Series:
    """Which generators stand for load that is not served. PyPSA-Eur calls their carrier `load`."""
    generators = network.generators
    is_named = generators["carrier"].fillna("").astype(str).str.fullmatch(_SHEDDING)
    most = network.get_switchable_as_dense(
        "Generator", "p_max_pu", inds=generators.index[is_named]
    ).max()
    return is_named & (generators["sign"] > 0) & (most.reindex(generators.index) > 0)


def air_buses(network: pypsa.Network) -> pd.Index:
    """The buses that take CO2 in tonnes. PyPSA counts it by a carrier with negative emissions."""
    buses, stores = network.buses, network.stores
    counted = network.carriers.index[network.carriers["co2_emissions"] < 0]
    is_counted = buses.index.isin(stores.loc[stores["carrier"].isin(counted), "bus"])
    is_named = buses["carrier"].fillna("").astype(str).str.fullmatch(_AIR)
    return buses.index[(is_counted | is_named) & ~buses.index.astype(str).str.contains(_CAPTURED)]


def fuel_co2_t_per_mwh(network: pypsa.Network) -> pd.Series:
    """By bus, where it is stated: the factor of the carrier that supplies it, else of its own."""
    factors = network.carriers["co2_emissions"].where(lambda factor: factor > 0)
    generators = network.generators.query("active")
    efficiency = generators["efficiency"].where(generators["efficiency"] > 0)
    supplied = (generators["carrier"].map(factors) / efficiency).groupby(generators["bus"]).first()
    return supplied.combine_first(network.buses["carrier"].map(factors)).astype(float).dropna()


def rate_attribute(kind: str, port: str) -> str | None:
    """What holds a port's feed-in per MW of dispatch. For a link's port 0 that is always -1."""
    if kind == "Process":
        return f"rate{port}"
    return {"0": None, "1": "efficiency"}.get(port, f"efficiency{port}")


def breakpoints(network: pypsa.Network, kind: str, attribute: str, name: str) -> pd.Series | None:
    """A component's piecewise values by the share of its size, if it has any."""
    curves = network.components[kind].piecewise.get(attribute)
    if curves is None or curves.empty or name not in curves:
        return None
    curve = curves[name].dropna()
    shares = curve.drop(columns=attribute).iloc[:, 0]
    return curve[attribute].set_axis(shares).sort_index(kind="stable") if len(curve) else None
