"""The market without hydrogen, taken from the cache if the same one has been solved before.

The key is made from the linear program itself, and not from the files and settings behind it. So
no input can be forgotten in it, and scenarios that differ in hydrogen alone share an entry.
"""

import functools
import hashlib
import platform
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

import numpy as np

from cosim.bids import Clearing, LoadProgram
from cosim.cache import Arrays, cached
from cosim.market.restart import Restart
from cosim.scenario.settings import Solver
from cosim.solver.resizing import HeldSizes

_LIBRARIES = ("highspy", "piqp", "numpy", "scipy", "pypsa", "linopy")


def stored_baseline(
    market: LoadProgram,
    solver: Solver,
    context: object,
    clear: Callable[[], tuple[Clearing, Restart]],
) -> tuple[Clearing, Restart]:
    """What `clear` gives. The `repr` of `context` tells whatever else that depends on."""
    if solver.name != "highs":  # the others give no basis to go on from
        return clear()
    return _from_arrays(cached(_key(market, solver, context), lambda: _as_arrays(*clear())))


def _key(market: LoadProgram, solver: Solver, context: object) -> str:
    program = market.program
    arrays = [program.cost, program.lower, program.upper, program.row_lower, program.row_upper]
    for matrix in (program.matrix, market.load):
        arrays += [matrix.indptr, matrix.indices, matrix.data]
    layout = [(array.dtype.str, array.shape) for array in arrays]
    settings = (solver.threads, sorted(solver.options.items()))
    key = hashlib.sha256(repr((code_version(), settings, context, program.offset, layout)).encode())
    for array in arrays:
        key.update(array.tobytes())
    return key.hexdigest()


@functools.cache
def code_version() -> tuple[str, ...]:
    """Other code may take another of several optima. A checkout changes within one version."""
    package, source = Path(__file__).parents[1], hashlib.sha256()
    for path in sorted([*package.glob("market/*.py"), *package.glob("solver/*.py")]):
        source.update(path.read_bytes())
    versions = (version(library) for library in _LIBRARIES)
    return (source.hexdigest(), platform.system(), platform.machine(), *versions)


def _as_arrays(clearing: Clearing, restart: Restart) -> Arrays:
    assert clearing.lowest_prices is not None  # a linear market always has them
    values, duals = clearing.solution
    arrays: Arrays = {
        "cost_eur": np.array(clearing.cost_eur),
        "prices": clearing.prices,
        "lowest_prices": clearing.lowest_prices,
        "values": values,
        "duals": duals,
        "has_unshared_ties": np.array(clearing.has_unshared_ties),
    }
    if restart.basis is not None:
        columns, rows = restart.basis
        arrays |= {"column_basis": columns.astype(np.int8), "row_basis": rows.astype(np.int8)}
    if restart.sizes is not None:
        arrays |= {"size_columns": restart.sizes.columns, "sizes": restart.sizes.values}
    return arrays


def _from_arrays(arrays: Arrays) -> tuple[Clearing, Restart]:
    prices, basis, sizes = arrays["prices"], None, None
    clearing = Clearing(
        cost_eur=float(arrays["cost_eur"]),
        prices=prices,
        schedule_mw=np.zeros((len(prices), 0)),
        load_mw=np.zeros_like(prices),
        solution=(arrays["values"], arrays["duals"]),
        lowest_prices=arrays["lowest_prices"],
        has_unshared_ties=bool(arrays["has_unshared_ties"]),
    )
    if "column_basis" in arrays:
        basis = arrays["column_basis"].astype(np.intp), arrays["row_basis"].astype(np.intp)
    if "sizes" in arrays:
        sizes = HeldSizes(arrays["size_columns"], arrays["sizes"])
    return clearing, Restart(basis, [], sizes)
