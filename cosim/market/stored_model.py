"""The linear program of a pack's network from the cache, in place of a model that is slow to build.

PyPSA needs its model to write a solution into a network, so that is done here too. It covers only
the components that `build_network` makes, and the file of the network is the same either way.
"""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
import pandas as pd
import pypsa
from scipy import sparse

from cosim.cache import Arrays, cached
from cosim.data.sources.pypsa.view import SIZES
from cosim.market.baseline import code_version
from cosim.market.model import NetworkModel
from cosim.market.restart import Restart
from cosim.scenario.settings import Solver
from cosim.solver.program import Floats, Indices, Program

_IS_ALLOWED = ContextVar("is_allowed", default=False)
_VECTORS = ("cost", "lower", "upper", "integer", "row_lower", "row_upper")
_COLUMNS_OF = "columns of "
# A kind of component, the column that names a bus, and the power that it exchanges there.
_PORTS = (
    *((kind, "bus", "p") for kind in ("Generator", "Store", "Load", "StorageUnit")),
    *(("Link", f"bus{port}", f"p{port}") for port in (0, 1)),
)


@contextmanager
def networks_without_models() -> Iterator[None]:
    """For a caller that only writes networks to files, and so never asks for `network.model`."""
    token = _IS_ALLOWED.set(True)
    try:
        yield
    finally:
        _IS_ALLOWED.reset(token)


def model_of_pack(network: pypsa.Network, buses: Sequence[str]) -> "NetworkModel | StoredModel":
    return StoredModel(network, buses) if _IS_ALLOWED.get() else NetworkModel(network, buses)


class StoredModel:
    """The same interface as `NetworkModel`."""

    def __init__(self, network: pypsa.Network, buses: Sequence[str]) -> None:
        self._network = network
        self._built: NetworkModel | None = None
        arrays = cached(_key(network), self._compute)
        shape = (len(arrays["row_lower"]), len(arrays["cost"]))
        self.program = Program(
            **{name: arrays[name] for name in _VECTORS},
            matrix=sparse.csr_array((arrays["data"], arrays["indices"], arrays["indptr"]), shape),
            offset=float(arrays["offset"]),
        )
        self._all_balance_rows = arrays["balance_rows"]
        self.balance_rows = self._all_balance_rows[:, network.buses.index.get_indexer(buses)]
        self.size_columns = arrays["size_columns"]
        self._columns = {
            name.removeprefix(_COLUMNS_OF): columns
            for name, columns in arrays.items()
            if name.startswith(_COLUMNS_OF)
        }

    def columns(self, variable: str) -> Indices:
        return self._columns[variable]

    def head_start(self, solver: Solver) -> Restart:
        model, self._built = self._built or self._build(), None
        return model.head_start(solver)

    def write_solution(self, values: Floats, duals: Floats, cost: Floats) -> None:
        network = self._network
        for kind, size in SIZES.items():
            static = network.components[kind].static
            static[f"{size}_opt"] = static[size]
        for variable, columns in self._columns.items():
            kind, attribute = variable.split("-")
            if columns.ndim == 2:
                self._set(kind, attribute, np.where(columns < 0, 0.0, values[columns]))
            else:
                static = network.components[kind].static
                sizes = np.where(columns < 0, static[attribute], values[columns] + 0.0)
                static[f"{attribute}_opt"] = sizes
        hours = network.snapshot_weightings["objective"].to_numpy()[:, None]
        self._set("Bus", "marginal_price", duals[self._all_balance_rows] / hours)
        self._derive_powers()
        if network.sub_networks.empty:
            network.determine_network_topology()
        # PyPSA notes these as it builds and solves a model, and has no public way to set them.
        network._objective = float(cost @ values)
        network._objective_constant, network._linearized_uc = 0.0, 0

    def _derive_powers(self) -> None:
        """Those that are no variables of the program."""
        network = self._network
        links, units = network.links_t, network.storage_units_t
        self._set("Load", "p", network.get_switchable_as_dense("Load", "p_set").to_numpy())
        self._set("StorageUnit", "p", (units["p_dispatch"] - units["p_store"]).to_numpy())
        self._set("Link", "p0", links["p"].to_numpy())
        self._set("Link", "p1", -links["p"].to_numpy() * network.links["efficiency"].to_numpy())
        fed_mw = []
        for kind, bus, power in _PORTS:
            component = network.components[kind]
            signed_mw = component.dynamic[power] * component.static.get("sign", -1)
            fed_mw.append(signed_mw.T.rename(index=component.static[bus]))
        by_bus = pd.concat(fed_mw).groupby(level=0).sum()
        self._set("Bus", "p", by_bus.reindex(network.buses.index, fill_value=0.0).T.to_numpy())

    def _set(self, kind: str, attribute: str, values: Floats) -> None:
        component = self._network.components[kind]
        names = component.static.index
        component.dynamic[attribute] = pd.DataFrame(values, self._network.snapshots, names)

    def _build(self) -> NetworkModel:
        return NetworkModel(self._network, list(self._network.buses.index))

    def _compute(self) -> Arrays:
        model = self._built = self._build()  # the head start is likely to need it next
        program = model.program
        return {
            **{name: getattr(program, name) for name in _VECTORS},
            **{name: getattr(program.matrix, name) for name in ("data", "indices", "indptr")},
            "offset": np.array(program.offset),
            "balance_rows": model.balance_rows,
            "size_columns": model.size_columns,
            **{_COLUMNS_OF + name: model.columns(name) for name in model.variables},
        }


def _key(network: pypsa.Network) -> str:
    """From all that the network holds, so that no input can be forgotten in it."""
    key = hashlib.sha256(repr(("model", code_version(), len(network.snapshots))).encode())
    key.update(network.snapshot_weightings.to_numpy().tobytes())
    for component in network.components:
        if component.name in network.standard_type_components:
            continue
        static = component.static
        cells = static.to_numpy(object).tolist()
        key.update(repr((component.name, list(static.index), list(static), cells)).encode())
        for attribute, hourly in component.dynamic.items():
            if not hourly.empty:
                key.update(repr((attribute, list(hourly))).encode())
                key.update(hourly.to_numpy(float).tobytes())
    return key.hexdigest()
