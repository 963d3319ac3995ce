"""A user's own PyPSA network as the market."""

import copy
from collections.abc import Iterator

import linopy
import numpy as np
import pandas as pd
import pypsa

from cosim.data.sources.pypsa.carriers import CONVERTERS, rate_attribute
from cosim.data.sources.pypsa.hours import network_hours
from cosim.data.sources.pypsa.view import NetworkView
from cosim.errors import InputError, name_some
from cosim.market.components import ELECTROLYSIS, LOST_LOAD, free_name
from cosim.market.injections import input_and_output
from cosim.market.investment import extendable
from cosim.scenario.settings import Market

_UNLIMITED_MW = 1e6
_NEUTRAL = {"co2_eur_per_t": 0, "transfer_share": 1, "border_share": 1, "load_scale": 1}


def prepare_own_network(
    network: pypsa.Network, zones: list[str], settings: Market
) -> pypsa.Network:
    """A copy in which every zone can shed its own load."""
    problems = list(_obstacles(network, settings))
    if problems:
        raise InputError(problems)
    # A model from an earlier solve holds the solver, which cannot be copied.
    prepared = copy.deepcopy(network, {id(network._model): None})
    if not settings.investment:
        _hold_sizes(prepared)
    is_earlier = prepared.loads["carrier"] == ELECTROLYSIS
    prepared.loads.loc[is_earlier, "carrier"] = f"earlier {ELECTROLYSIS}"
    # PyPSA gives a link without a carrier that of its input.
    of_input = input_and_output(prepared, "Process")[0].map(prepared.buses["carrier"])
    prepared.processes["carrier"] = prepared.processes["carrier"].mask(
        lambda own: own == "", of_input
    )
    if LOST_LOAD not in prepared.carriers.index:
        prepared.add("Carrier", LOST_LOAD)
    names = [free_name(f"{zone} {LOST_LOAD}", prepared.generators.index) for zone in zones]
    sheddable_mw = _sheddable_mw(prepared, zones).set_axis(names, axis="columns")
    peak_mw = sheddable_mw.max().replace(0, 1.0)
    prepared.add(
        "Generator",
        names,
        bus=zones,
        carrier=LOST_LOAD,
        p_nom=peak_mw,
        p_max_pu=sheddable_mw / peak_mw,
        marginal_cost=settings.lost_load_eur_per_mwh,
    )
    return prepared


def unsized(network: pypsa.Network) -> list[str]:
    """The extendable components to which no earlier solve has given a size."""
    view = _view(network)
    parts = ((kind, name) for kind, _, table in extendable(network) for name in table.index)
    return [name for kind, name in parts if not view.is_optimised(kind, name)]


def _view(network: pypsa.Network) -> NetworkView:
    return NetworkView(network, network_hours(network, "UTC", exact=True))


def _hold_sizes(network: pypsa.Network) -> None:
    view = _view(network)
    sizes = {
        (kind, size): pd.Series({name: view.size(kind, name) for name in table.index})
        for kind, size, table in extendable(network)
    }
    for (kind, size), values in sizes.items():
        static = network.components[kind].static
        static.loc[values.index, size], static[f"{size}_extendable"] = values, False


def refuse_integers(model: linopy.Model) -> None:
    """Special ordered sets count too, since a solver branches on them."""
    variables, found = model.variables, dict[str, str]()
    for group in (variables.binaries, variables.integers, variables.semi_continuous, variables.sos):
        for title, variable in group.items():
            is_used = variable.labels != -1
            if is_used.any():
                by_name = is_used.any([dim for dim in is_used.dims if dim != "name"])
                names = by_name["name"].values[by_name.values] if by_name.dims else []
                found.setdefault(f"{title.split('-')[0]} {name_some(names)}", title)
    if found:
        raise InputError(
            f"{parts} needs integer variables ({title}), and such a market has no marginal prices. "
            "They come from committable, modular or maintainable components, piecewise costs "
            "that fall, and piecewise efficiencies."
            for parts, title in found.items()
        )


def _sheddable_mw(network: pypsa.Network, zones: list[str]) -> pd.DataFrame:
    """By snapshot and zone: its loads, what generators must draw, and what loads elsewhere may."""

    def active(kind: str, attribute: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        table = network.components[kind].static.query("active")
        return table, network.get_switchable_as_dense(kind, attribute)[table.index]

    loads, set_mw = active("Load", "p_set")
    generators, least = active("Generator", "p_min_pu")
    most = active("Generator", "p_max_pu")[1]
    least_drawn = np.minimum(least * -generators["sign"], most * -generators["sign"]).clip(lower=0)
    drawn = [
        (set_mw * -loads["sign"], loads["bus"]),
        (least_drawn * generators["p_nom"].clip(upper=_UNLIMITED_MW), generators["bus"]),
    ]
    # A load of another carrier, such as heat, may be several links away from its zone.
    for kind in CONVERTERS if (~loads["bus"].isin(zones)).any() else ():
        links, shares = active(kind, "p_max_pu")
        leaves_zones = ~links[["bus0", "bus1"]].isin(zones).all(axis="columns")
        largest_mw = links["p_nom_max"].where(links["p_nom_extendable"], links["p_nom"])
        most_mw = shares * largest_mw.clip(upper=_UNLIMITED_MW) * leaves_zones
        for port in network.components[kind].ports:
            attribute = rate_attribute(kind, port)
            intake = (-active(kind, attribute)[1]).clip(lower=0) if attribute else 1.0
            drawn.append((most_mw * intake, links[f"bus{port}"]))
    by_bus = pd.concat([mw.T.set_axis(bus) for mw, bus in drawn]).groupby(level=0).sum().T
    return by_bus.reindex(columns=zones, fill_value=0.0).clip(lower=0)


def _obstacles(network: pypsa.Network, settings: Market) -> Iterator[str]:
    for component in network.components:
        table, column = component.static, "marginal_cost_quadratic"
        if column in table:
            is_set = network.get_switchable_as_dense(component.name, column).any() & table["active"]
            if is_set.any():
                yield (
                    f"{component.name} {name_some(is_set.index[is_set])}: {column} is set, but "
                    "the market must be linear; give the cost in steps."
                )
    if not settings.investment and (names := unsized(network)):
        yield (
            f"{name_some(names)}: extendable, with no optimised size, but market.investment is "
            "off. Turn it on, or solve the network first."
        )
    for kind, _, _ in extendable(network) if settings.investment else ():
        if network.components[kind].has_piecewise("capital_cost"):
            yield f"A {kind} has a piecewise capital_cost. Give each step a component of its own."
    weights = network.snapshot_weightings
    if not np.allclose(weights["objective"], weights["generators"]):
        yield "The snapshots' objective weights must equal their hours (the generators' weights)."
    for key, neutral in _NEUTRAL.items():
        if getattr(settings, key) != neutral:
            yield f"market.{key} is for packs. Set it to {neutral}, and change the network itself."
