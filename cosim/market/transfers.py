"""The flows on the links, lines and borders of a solved network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pypsa

from cosim.market.components import free_name
from cosim.market.injections import is_border_step, is_transfer, result
from cosim.solver.program import Flags, Floats

_AT_LIMIT_MW = 1e-3
_SAME_PRICE_EUR_PER_MWH = 1e-3


@dataclass(frozen=True, eq=False)
class Transfer:
    """Hourly values. A positive flow leaves `origin`, which for a pack's border is the zone."""

    origin: str
    destination: str
    flow_mw: Floats
    forward_mw: Floats
    backward_mw: Floats
    rent_eur_per_h: Floats
    congested: Flags


def transfers(network: pypsa.Network, zones: Sequence[str]) -> dict[str, Transfer]:
    prices = result(network, "Bus", "marginal_price")
    found: dict[str, Transfer] = {}
    for name, transfer in (*_branches(network, zones, prices), *_borders(network, zones, prices)):
        found[free_name(name, found) if name in found else name] = transfer
    links = network.links
    for name in links.index[links["adds_to"].fillna("") != ""] if "adds_to" in links else ():
        if name in found:  # a turbine is a link too
            added = found.pop(name)
            ends = {other: (link.origin, link.destination) for other, link in found.items()}
            standing = next(
                other for other in ends if ends[other] == (added.origin, added.destination)
            )
            found[standing] = _summed(found[standing], added)
    return found


def _summed(standing: Transfer, added: Transfer) -> Transfer:
    amounts = ("flow_mw", "forward_mw", "backward_mw", "rent_eur_per_h")
    return replace(
        standing, **{key: getattr(standing, key) + getattr(added, key) for key in amounts}
    )


def _is_congested(flow_mw: Floats, forward_mw: Floats, backward_mw: Floats, gap: Floats) -> Flags:
    """Between equal prices a flow may sit at its limit by chance; that is no congestion."""
    at_limit = (flow_mw >= forward_mw - _AT_LIMIT_MW) | (-flow_mw >= backward_mw - _AT_LIMIT_MW)
    return at_limit & (np.abs(gap) > _SAME_PRICE_EUR_PER_MWH)


def _branches(
    network: pypsa.Network, zones: Sequence[str], prices: pd.DataFrame
) -> Iterator[tuple[str, Transfer]]:
    for kind, letter in (("Link", "p"), ("Process", "p"), ("Line", "s"), ("Transformer", "s")):
        static, ports = network.components[kind].static, network.components[kind].ports
        if static.empty:
            continue
        drawn_mw = {port: result(network, kind, f"p{port}") for port in ports}
        most = network.get_switchable_as_dense(kind, f"{letter}_max_pu")
        least = network.get_switchable_as_dense(kind, "p_min_pu") if letter == "p" else -most
        if kind == "Process":  # its limits are on its dispatch, and the flow is at its first bus
            intake = -network.get_switchable_as_dense(kind, "rate0")
            ends = least * intake, most * intake
            least, most = np.minimum(*ends), np.maximum(*ends)
        for name, branch in static[is_transfer(network, kind, zones) & static["active"]].iterrows():
            size = f"{letter}_nom"
            size_mw = branch[f"{size}_opt" if branch[f"{size}_extendable"] else size]
            origin, destination = branch["bus0"], branch["bus1"]
            flow_mw = drawn_mw["0"][name].to_numpy()
            forward_mw, backward_mw = (
                (shares * size_mw).where(shares != 0, 0.0).to_numpy()
                for shares in (most[name], -least[name])
            )
            rent = -np.sum(
                [
                    drawn_mw[port][name] * prices[bus]
                    for port in ports
                    if (bus := branch[f"bus{port}"]) in (origin, destination, *zones)
                ],
                axis=0,
            )
            gap = (prices[destination] - prices[origin]).to_numpy()
            congested = _is_congested(flow_mw, forward_mw, backward_mw, gap)
            limits_mw = forward_mw, backward_mw
            yield name, Transfer(origin, destination, flow_mw, *limits_mw, rent, congested)


def _borders(
    network: pypsa.Network, zones: Sequence[str], prices: pd.DataFrame
) -> Iterator[tuple[str, Transfer]]:
    generators = network.generators
    steps = generators[is_border_step(network) & generators["bus"].isin(zones)]
    if steps.empty:
        return
    imports_mw = result(network, "Generator", "p")
    least, most, costs = (
        network.get_switchable_as_dense("Generator", attribute, inds=steps.index)
        for attribute in ("p_min_pu", "p_max_pu", "marginal_cost")
    )
    for (zone, neighbour), border in steps.groupby(["bus", "neighbour"], sort=False):
        names, here = border.index, prices[zone].to_numpy()
        flow_mw = -imports_mw[names].sum(axis=1).to_numpy()
        forward_mw = (-least[names] @ border["p_nom"]).to_numpy()
        backward_mw = (most[names] @ border["p_nom"]).to_numpy()
        # Trade pulls the neighbour's price towards the zone's, as far as the last step.
        there = np.clip(here, costs[names].min(axis=1), costs[names].max(axis=1)).to_numpy()
        congested = _is_congested(flow_mw, forward_mw, backward_mw, there - here)
        rent = flow_mw * (there - here)
        yield (
            f"{zone}-{neighbour}",
            Transfer(zone, neighbour, flow_mw, forward_mw, backward_mw, rent, congested),
        )
