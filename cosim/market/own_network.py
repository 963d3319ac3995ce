"""A user's own PyPSA network as the market."""

import copy
from collections.abc import Iterator

import numpy as np
import pypsa

from cosim.errors import InputError, name_some
from cosim.market.components import ELECTROLYSIS, LOST_LOAD, free_name
from cosim.scenario.settings import Market

_NOT_LINEAR_DISPATCH = {
    "committable": "a market with on/off decisions has no marginal prices",
    "_nom_extendable": "prices would then include investment; fix the capacities first",
    "marginal_cost_quadratic": "the market must be linear; give the cost in steps",
}
_NEUTRAL = {"co2_eur_per_t": 0, "transfer_share": 1, "border_share": 1, "load_scale": 1}


def prepare_own_network(
    network: pypsa.Network, zones: list[str], settings: Market
) -> pypsa.Network:
    """A copy that can shed load in every zone, so that any hydrogen load has a price."""
    problems = list(_obstacles(network, settings))
    if problems:
        raise InputError(problems)
    # A model from an earlier solve holds the solver, which cannot be copied.
    prepared = copy.deepcopy(network, {id(network._model): None})
    is_earlier = prepared.loads["carrier"] == ELECTROLYSIS
    prepared.loads.loc[is_earlier, "carrier"] = f"earlier {ELECTROLYSIS}"
    if LOST_LOAD not in prepared.carriers.index:
        prepared.add("Carrier", LOST_LOAD)
    prepared.add(
        "Generator",
        [free_name(f"{zone} {LOST_LOAD}", prepared.generators.index) for zone in zones],
        bus=zones,
        carrier=LOST_LOAD,
        p_nom=np.inf,
        marginal_cost=settings.lost_load_eur_per_mwh,
    )
    return prepared


def _obstacles(network: pypsa.Network, settings: Market) -> Iterator[str]:
    for component in network.components:
        table = component.static
        for ending, why in _NOT_LINEAR_DISPATCH.items():
            for column in table.columns[table.columns.str.endswith(ending)]:
                is_set = table[column].astype(bool)
                if column in component.dynamic:
                    is_set |= component.dynamic[column].any().reindex(table.index, fill_value=False)
                if (is_set := is_set & table["active"]).any():
                    names = name_some(table.index[is_set])
                    yield f"{component.name} {names}: {column} is set, but {why}."
    weights = network.snapshot_weightings
    if not np.allclose(weights["objective"], weights["generators"]):
        yield "The snapshots' objective weights must equal their hours (the generators' weights)."
    for key, neutral in _NEUTRAL.items():
        if getattr(settings, key) != neutral:
            yield f"market.{key} is for packs. Set it to {neutral}, and change the network itself."
