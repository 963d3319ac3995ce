"""A head start for the simplex method on a long market with reservoirs.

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
from cosim.scenario.settings import Solver
from cosim.solver.bounds import BoundedProgram
from cosim.solver.highs import BASIC, WARM
from cosim.solver.models import ModelProgram
from cosim.solver.outcome import Limits
from cosim.solver.program import Floats, Indices
from cosim.solver.resizing import HeldSizes
from cosim.solver.session import basis_of, open_session, solve
from cosim.solver.size_search import held_inside

_FEWEST_SNAPSHOTS = 1000
_STRIDE = 13  # shares no factor with the hours of a day or a week, so the sample meets them all
_SAME_VALUE_EUR_PER_MWH = 1e-7
_BALANCE = "Store-energy_balance"


def reservoir_start(
    network: pypsa.Network, model: ModelProgram, bounded: BoundedProgram, solver: Solver
) -> Restart | None:
    """The optimal basis of `bounded.program`, with any sizes held as the sample has them."""
    stores = network.stores
    has_reservoirs = len(stores) and (stores["carrier"] == WATER).all() and stores["active"].all()
    if solver.name != "highs" or len(network.snapshots) < _FEWEST_SNAPSHOTS or not has_reservoirs:
        return None
    if (sampled := _sampled_optimum(network, solver)) is None:
        return None
    water_duals, sizes = sampled
    built = size_columns(model)
    sizes = held_inside(bounded.program, built, sizes)
    water_rows = _balance_rows(model, bounded)
    held = BoundedProgram.holding(bounded.program, built, sizes, water_rows.ravel())
    program, balances = held.program, np.searchsorted(held.kept_rows, water_rows)

    # Adding multiples of equations to the cost moves no optimum. Here it puts the value of water
    # on the turbines, so that dropping the reservoirs' balances leaves the right merit order.
    duals = np.zeros(len(program.row_lower))
    duals[balances] = water_duals
    cost = program.reduced_cost(duals)
    program = replace(program, cost=np.where(np.abs(cost) < _SAME_VALUE_EUR_PER_MWH, 0.0, cost))
    others = np.setdiff1d(np.arange(len(duals)), balances)
    apart = program.with_only_rows(others)
    hours = open_session(apart, solver, presolve="off")
    if (basis := basis_of(hours, apart, hours.solve(Limits(), None))) is None:
        return None

    # A level is at a limit where the value of water changes, and follows from the flows elsewhere.
    levels = model.columns("Store-e")
    at_limit = program.cost[levels] != 0
    at_limit[-1] = True
    columns, rows = basis[0], np.zeros(len(duals), dtype=np.intp)
    columns[levels[~at_limit]] = BASIC
    rows[others], rows[balances[at_limit]] = basis[1], BASIC
    whole = open_session(program, solver, **WARM)
    whole.start_from_basis(columns, rows)
    outcome = whole.solve(Limits(), None)
    if (basis := basis_of(whole, program, outcome)) is None:
        return None
    basis = held.original_basis(basis, outcome.duals)
    return Restart(basis, [], HeldSizes(built, sizes) if len(built) else None)


def sample_of(network: pypsa.Network) -> tuple[pypsa.Network, Indices]:
    """A copy with a few of the snapshots, and the one that stands for each of the network's."""
    count = len(network.snapshots)
    kept = np.arange(count - 1, -1, -_STRIDE)[::-1]  # the last one holds the end levels
    stands_for = np.searchsorted(kept, np.arange(count))
    # PyPSA would take seconds to pick the snapshots out of each series, so it copies none.
    sample = network.copy(snapshots=network.snapshots[:0], ignore_standard_types=True)
    sample.set_snapshots(network.snapshots[kept])
    for component in network.components:
        for attribute, series in component.dynamic.items():
            sample.components[component.name].dynamic[attribute] = series.reindex(sample.snapshots)
    weights = network.snapshot_weightings.groupby(stands_for).sum()
    sample.snapshot_weightings = weights.set_axis(sample.snapshots)
    for table in (sample.generators, sample.links):
        table[["ramp_limit_up", "ramp_limit_down"]] = np.nan  # sampled hours are no neighbours
    for series in (sample.generators_t, sample.links_t):
        for limit in ("ramp_limit_up", "ramp_limit_down"):
            series[limit] = series[limit].iloc[:, :0]
    return sample, stands_for


def _sampled_optimum(network: pypsa.Network, solver: Solver) -> tuple[Floats, Floats] | None:
    """The duals of the reservoirs' balances, by snapshot and store, and the sizes to be built."""
    sample, stands_for = sample_of(network)
    model = ModelProgram(
        sample.optimize.create_model(consistency_check=False, include_objective_constant=False)
    )
    bounded = BoundedProgram(model.program, np.empty(0, dtype=np.intp))
    outcome = solve(bounded.program, solver)
    if not outcome.has_solution:
        return None
    return outcome.duals[_balance_rows(model, bounded)][stands_for], outcome.values[
        size_columns(model)
    ]


def _balance_rows(model: ModelProgram, bounded: BoundedProgram) -> Indices:
    """The rows of the stores' balances in `bounded.program`, by snapshot and store."""
    rows = model.model.constraints[_BALANCE].labels.copy(data=model.rows(_BALANCE))
    return np.searchsorted(bounded.kept_rows, rows.transpose("snapshot", "name").values)
