"""A head start for the simplex method on a long market.

Hours that nothing links are solved in small batches, which is several times quicker than at once.

Reservoirs chain all hours together, which makes every pivot dear. But water has only a few values
in a year, and a sample of the hours finds them closely. At those values the hours part company
and solve quickly, and their basis is a few pivots from the optimum of the whole.
"""

from dataclasses import replace

import numpy as np
import pypsa

from cosim.market.components import WATER
from cosim.market.investment import size_columns
from cosim.market.restart import Restart
from cosim.market.sample import Sample
from cosim.scenario.settings import Solver
from cosim.solver.basis import BASIC
from cosim.solver.bounds import BoundedProgram
from cosim.solver.models import ModelProgram
from cosim.solver.outcome import Limits
from cosim.solver.parts import basis_by_parts
from cosim.solver.program import Indices
from cosim.solver.resizing import HeldSizes
from cosim.solver.session import basis_of, resume_session, solve
from cosim.solver.size_search import held_inside

_FEWEST_SNAPSHOTS = 1000
_SAME_VALUE_EUR_PER_MWH = 1e-7
_BALANCE = "Store-energy_balance"


def head_start(
    network: pypsa.Network, model: ModelProgram, bounded: BoundedProgram, solver: Solver
) -> Restart:
    """For the market without hydrogen. It has no basis where none is found quickly."""
    if solver.name != "highs" or len(network.snapshots) < _FEWEST_SNAPSHOTS:
        return Restart(None, [])
    if len(network.stores):
        return reservoir_start(network, model, bounded, solver) or Restart(None, [])
    return Restart(basis_by_parts(bounded.program, solver, only_if_apart=True), [])


def reservoir_start(
    network: pypsa.Network, model: ModelProgram, bounded: BoundedProgram, solver: Solver
) -> Restart | None:
    """The optimal basis of `bounded.program`, with any sizes held as the sample has them."""
    stores = network.stores
    if not ((stores["carrier"] == WATER).all() and stores["active"].all()):
        return None
    sample = Sample(network, model, bounded)
    sampled = solve(sample.program, solver)
    if not sampled.has_solution:
        return None
    built = size_columns(model)
    sizes = held_inside(bounded.program, built, sampled.values[sample.column_of[built]])
    water_rows = _balance_rows(model, bounded)
    duals_of_water = sampled.duals[sample.row_of[water_rows]]
    del sample
    held = BoundedProgram.holding(bounded.program, built, sizes, water_rows.ravel())
    program, balances = held.program, np.searchsorted(held.kept_rows, water_rows)

    # Adding multiples of equations to the cost moves no optimum. Here it puts the value of water
    # on the turbines, so that dropping the reservoirs' balances leaves the right merit order.
    duals = np.zeros(len(program.row_lower))
    duals[balances] = duals_of_water
    cost = program.reduced_cost(duals)
    program = replace(program, cost=np.where(np.abs(cost) < _SAME_VALUE_EUR_PER_MWH, 0.0, cost))
    others = np.setdiff1d(np.arange(len(duals)), balances)
    if (basis := basis_by_parts(program.with_only_rows(others), solver)) is None:
        return None

    # A level is at a limit where the value of water changes, and follows from the flows elsewhere.
    levels = model.columns("Store-e")
    at_limit = program.cost[levels] != 0
    at_limit[-1] = True
    columns, rows = basis[0], np.zeros(len(duals), dtype=np.intp)
    columns[levels[~at_limit]] = BASIC
    rows[others], rows[balances[at_limit]] = basis[1], BASIC
    whole = resume_session(program, solver, (columns, rows))
    outcome = whole.solve(Limits(), None)
    if (basis := basis_of(whole, program, outcome)) is None:
        return None
    basis = held.original_basis(basis, outcome.duals)
    return Restart(basis, [], HeldSizes(built, sizes) if len(built) else None)


def _balance_rows(model: ModelProgram, bounded: BoundedProgram) -> Indices:
    """The rows of the stores' balances in `bounded.program`, by snapshot and store."""
    rows = model.model.constraints[_BALANCE].labels.copy(data=model.rows(_BALANCE))
    return np.searchsorted(bounded.kept_rows, rows.transpose("snapshot", "name").values)
