"""The market without hydrogen, whose dispatch is not stored, from its prices.

Let every plant, store and link buy and sell freely at given prices, and charge the load at them.
The least cost of that, the Lagrangian dual, equals the market's cost if the prices clear it, and
is lower if they do not. So one solve, far easier than a clearing, tests both cost and prices.
What the market builds without hydrogen is taken as stated.
"""

import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa

from cosim.errors import SolverError
from cosim.market.investment import extendable, output_per_unit
from cosim.results.audit.neighbours import price_rises
from cosim.results.stored import StoredResult
from cosim.scenario.settings import Solver
from cosim.solver.bounds import BoundedProgram
from cosim.solver.models import ModelProgram
from cosim.solver.program import Indices
from cosim.solver.session import solve


def implied_cost_eur(
    result: StoredResult, network: pypsa.Network, snapshot_of_hour: Indices
) -> float:
    """The cost of the market without hydrogen that `prices_before` imply."""
    prices = pd.DataFrame(result.prices_before)
    # A model from an earlier solve holds the solver, which cannot be copied.
    network = copy.deepcopy(network, {id(network._model): None})
    rises = price_rises(network)
    if rises.size:
        costs = network.get_switchable_as_dense("Generator", "marginal_cost")
        network.generators_t["marginal_cost"] = costs.sub(rises, fill_value=0.0)
    capital_eur = _hold_sizes_before(result, network)
    model = network.optimize.create_model(
        include_objective_constant=False, meshed_thresholds=[10**9]
    )
    translated, name = ModelProgram(model), "Bus-nodal_balance"
    rows = model.constraints[name].labels.copy(data=translated.rows(name))
    balances = rows.sel(name=list(prices.columns)).transpose("snapshot", "name").to_numpy().ravel()

    program, duals = translated.program, np.zeros(len(translated.program.row_lower))
    duals[balances] = prices.groupby(snapshot_of_hour).sum().to_numpy().ravel()
    hydrogen_eur = (prices * result.electrolyser_load).to_numpy().sum()
    load_eur = duals[balances] @ program.row_lower[balances] - hydrogen_eur
    relaxed = replace(program, cost=program.reduced_cost(duals), offset=load_eur + capital_eur)
    relaxed = relaxed.with_only_rows(np.setdiff1d(np.arange(len(duals)), balances))
    try:
        return solve(BoundedProgram(relaxed, balances[:0]).program, Solver()).objective
    except SolverError:  # at these prices something earns without limit
        return -np.inf


def _hold_sizes_before(result: StoredResult, network: pypsa.Network) -> float:
    """Fix the sizes of the market without hydrogen. Gives the cost of what it adds."""
    if result.expansion is None:
        return 0.0
    cost_eur = result.expansion["added_before"] * result.expansion["cost_eur_per_unit"]
    for kind, size, table in list(extendable(network)):
        added = result.expansion.loc[result.expansion["component"] == kind, "added_before"]
        static = network.components[kind].static
        static.loc[table.index, size] += added.to_numpy() / output_per_unit(kind, table)
        static[f"{size}_extendable"] = False
    return float(cost_eur.sum())
