"""Clearing a PyPSA network with hydrogen's bids added to it."""

import numpy as np
import pandas as pd
import pypsa
from scipy import sparse

from cosim.bids import Clearing, LoadProgram
from cosim.market.components import ELECTROLYSIS, LOST_LOAD, free_name
from cosim.market.feasibility import explain_infeasibility
from cosim.market.linear import LinearMarket
from cosim.market.own_network import refuse_integers
from cosim.market.warm_start import reservoir_basis
from cosim.scenario.settings import Solver
from cosim.solver.bounds import BoundedProgram
from cosim.solver.models import ModelProgram
from cosim.solver.program import Floats, Indices


class NetworkMarket(LinearMarket):
    """The network's model is built once."""

    def __init__(
        self,
        network: pypsa.Network,
        zones: list[str],
        times: pd.DatetimeIndex,
        snapshot_of_hour: Indices,
        solver: Solver,
    ) -> None:
        """`network` is taken over and changed. A snapshot may stand for several of the hours."""
        self._network, self._times = network, times
        self._snapshot_of_hour = snapshot_of_hour
        model = network.optimize.create_model(
            include_objective_constant=False, meshed_thresholds=[10**9]
        )
        refuse_integers(model)
        self._model = ModelProgram(model)
        labels = model.constraints["Bus-nodal_balance"].labels
        rows = labels.copy(data=self._model.rows("Bus-nodal_balance"))
        balance_rows = rows.sel(name=zones).transpose("snapshot", "name").values
        self._bounded = BoundedProgram(self._model.program, balance_rows.ravel())

        # A MW in one hour is a share of its snapshot's mean load. The same matrix turns duals into
        # prices, which divides the snapshot's weight out exactly once.
        row = np.searchsorted(self._bounded.kept_rows, balance_rows[snapshot_of_hour]).ravel()
        share = np.repeat(1 / np.bincount(snapshot_of_hour)[snapshot_of_hour], len(zones))
        shape = (len(row), len(self._bounded.kept_rows))
        balance = sparse.csr_array((share, (np.arange(len(row)), row)), shape=shape)
        shedding = network.generators[network.generators["carrier"] == LOST_LOAD]
        ceiling = float(max(shedding["marginal_cost"], default=0.0))
        super().__init__(LoadProgram(self._bounded.program, balance), zones, solver, ceiling)

    def solved_network(self, clearing: Clearing) -> pypsa.Network:
        """The network with a clearing written into it. The next call overwrites it."""
        network = self._network
        if clearing.load_mw.any():
            self._set_hydrogen_load(clearing.load_mw)
        elif (loads := network.loads.index[network.loads["carrier"] == ELECTROLYSIS]).size:
            network.remove("Load", loads)
        values, duals = clearing.solution
        self._model.assign(values, self._bounded.original_duals(duals))
        network.optimize.assign_solution()
        network.optimize.assign_duals()
        network.optimize.post_processing()
        return network

    def _set_hydrogen_load(self, load_mw: Floats) -> None:
        network = self._network
        if ELECTROLYSIS not in network.carriers.index:
            network.add("Carrier", ELECTROLYSIS)
        others = network.loads.index[network.loads["carrier"] != ELECTROLYSIS]
        names = [free_name(f"{zone} {ELECTROLYSIS}", others) for zone in self.zones]
        mean_mw = pd.DataFrame(load_mw, columns=names).groupby(self._snapshot_of_hour).mean()
        network.add(
            "Load",
            names,
            bus=self.zones,
            carrier=ELECTROLYSIS,
            p_set=mean_mw.set_axis(network.snapshots),
            overwrite=True,
        )

    def _first_basis(self) -> tuple[Indices, Indices] | None:
        return reservoir_basis(self._network, self._model, self._bounded, self._solver)

    def _why_infeasible(self) -> Exception:
        return explain_infeasibility(self._network, self.zones, self._solver, str(self._times.tz))
