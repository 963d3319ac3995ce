"""A user's own PyPSA network as the market."""

import copy
from collections.abc import Iterator

import numpy as np
import pypsa

from cosim.errors import InputError, name_some
from cosim.market.components import ELECTROLYSIS, LOST_LOAD, free_name
from cosim.scenario.settings import Market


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
        for column in table.columns:
            is_choice = column == "committable" or column.endswith("_nom_extendable")
            if not is_choice or not (chosen := table[column] & table["active"]).any():
                continue
            why = (
                "a market with on/off decisions has no marginal prices"
                if column == "committable"
                else "prices would then include investment; fix the capacities first"
            )
            yield f"{component.name} {name_some(table.index[chosen])}: {column} must be False, as {why}."
        quadratic = table.get("marginal_cost_quadratic")
        if quadratic is not None and (
            quadratic.any() or component.dynamic["marginal_cost_quadratic"].any(axis=None)
        ):
            yield f"{component.name}: quadratic costs are not supported; give them as steps."
    if not np.allclose(
        network.snapshot_weightings["objective"], network.snapshot_weightings["generators"]
    ):
        yield "The snapshots' objective weights must equal their hours (the generators' weights)."
    for key, neutral in (
        ("co2_eur_per_t", 0),
        ("transfer_share", 1),
        ("border_share", 1),
        ("load_scale", 1),
    ):
        if getattr(settings, key) != neutral:
            yield f"market.{key} applies to packs only. Set it to {neutral}, and change the network itself."
