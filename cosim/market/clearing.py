"""Clearing a PyPSA network with hydrogen's bids added to it."""

import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa
from scipy import sparse

from cosim.bids import Bid, Clearing, LoadProgram
from cosim.market.baseline import stored_baseline
from cosim.market.components import ELECTROLYSIS, LOST_LOAD, free_name
from cosim.market.feasibility import explain_infeasibility
from cosim.market.injections import is_border_step
from cosim.market.linear import LinearMarket
from cosim.market.model import NetworkModel
from cosim.market.neighbours import RESPONSE, RESPONSE_WEIGHT, PriceResponse, with_response
from cosim.market.restart import Restart
from cosim.market.stored_model import StoredModel
from cosim.scenario.settings import Solver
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
        response: PriceResponse | None = None,
        model: NetworkModel | StoredModel | None = None,
    ) -> None:
        """`network` is taken over and changed. A snapshot may stand for several of the hours.

        A `model` must be that of this network, with the zones as its buses.
        """
        self._network, self._times = network, times
        self._snapshot_of_hour, self._response = snapshot_of_hour, response
        self._borders = network.generators[is_border_step(network)]
        self._border_prices = network.get_switchable_as_dense(
            "Generator", "marginal_cost", inds=self._borders.index
        )
        self._model = model or NetworkModel(network, zones)

        # A MW in one hour is a share of its snapshot's mean load. The same matrix turns duals into
        # prices, which divides the snapshot's weight out exactly once.
        row = self._model.balance_rows[snapshot_of_hour].ravel()
        share = np.repeat(1 / np.bincount(snapshot_of_hour)[snapshot_of_hour], len(zones))
        shape = (len(row), len(self._model.program.row_lower))
        balance = sparse.csr_array((share, (np.arange(len(row)), row)), shape=shape)
        shedding = network.generators[network.generators["carrier"] == LOST_LOAD]
        ceiling = float(max(shedding["marginal_cost"], default=0.0))
        program = LoadProgram(self._model.program, balance)
        super().__init__(program, zones, solver, ceiling, self._model.size_columns)

    def prices_with_fixed_neighbours(self, bids: list[Bid], clearing: Clearing) -> Floats | None:
        """What the clearing's bids would pay if the neighbours did not respond; None if so."""
        if self._response is None:
            return None
        fixed, program = copy.copy(self), self._market.program
        cost = np.where(
            np.arange(len(program.cost)) < len(self._model.program.cost), program.cost, 0
        )
        fixed._market = replace(self._market, program=replace(program, cost=cost))
        # Further digits would depend on the basis that the market goes on from.
        return fixed.clear_with_sizes(bids, None, near=clearing)[0].prices.round(6) + 0.0

    def solved_network(self, clearing: Clearing) -> pypsa.Network:
        """The network with a clearing written into it. The next call overwrites it."""
        network = self._network
        if clearing.load_mw.any():
            self._set_hydrogen_load(clearing.load_mw)
        elif (loads := network.loads.index[network.loads["carrier"] == ELECTROLYSIS]).size:
            network.remove("Load", loads)
        values, duals = clearing.solution
        rows, columns = self._model.program.matrix.shape
        cost = self._at_the_neighbours_prices(values, float(duals[rows:].sum()))
        self._model.write_solution(values[:columns], duals[:rows], cost)
        return network

    def _at_the_neighbours_prices(self, values: Floats, rise_eur_per_mwh: float) -> Floats:
        """The network gets the prices that the response has led to, and so clears alike alone.

        Gives the model's costs at those prices.
        """
        if self._response is None:
            return self._model.program.cost
        network, imports, weights = self._network, *self._imports_and_weights(self._response)
        for attribute, hourly in (
            ("marginal_cost", self._border_prices + rise_eur_per_mwh * weights),
            (RESPONSE_WEIGHT, weights),
        ):
            series = network.generators_t.get(attribute, weights.iloc[:, :0])
            others = series.drop(columns=weights.columns, errors="ignore")
            network.generators_t[attribute] = others.join(hourly).rename_axis(columns="name")
        baseline = self.clear([]).solution[0][imports]
        steps = np.arange(len(self._model.program.cost), len(values))
        network.meta[RESPONSE] = {
            "cost_eur": float(self._market.program.cost[steps] @ values[steps]),
            "rise_eur_per_mwh": rise_eur_per_mwh,
            "slope_eur_per_mwh2": self._response.slope_eur_per_mwh2,
            "baseline_mwh": float((weights * baseline).sum().sum()),
        }
        cost = self._model.program.cost.copy()
        cost[imports] += rise_eur_per_mwh * weights.to_numpy()
        return cost

    def _imports_and_weights(self, response: PriceResponse) -> tuple[Indices, pd.DataFrame]:
        """By snapshot and step of a border."""
        steps = self._network.generators.index.get_indexer(self._borders.index)
        weights = response.weights[self._borders["neighbour"]].to_numpy()
        table = pd.DataFrame(weights, self._network.snapshots, self._borders.index)
        return self._model.columns("Generator-p")[:, steps], table

    def _measured_from(self, baseline: Clearing) -> LoadProgram:
        if self._response is None:
            return self._market
        imports, weights = self._imports_and_weights(self._response)
        program = with_response(
            self._market.program,
            imports.ravel(),
            weights.to_numpy().ravel(),
            baseline.solution[0],
            self._response.slope_eur_per_mwh2,
        )
        balance = self._market.load.copy()
        balance.resize(balance.shape[0], len(program.row_lower))
        return LoadProgram(program, balance)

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

    def _clear_alone(self) -> tuple[Clearing, Restart]:
        # The head start looks at the stores' carriers, which the linear program does not show.
        carriers = self._network.stores["carrier"].tolist()
        context = (len(self.zones), self._ceiling, self._sizes.tolist(), carriers)
        return stored_baseline(self._market, self._solver, context, super()._clear_alone)

    def _head_start(self) -> Restart:
        return self._model.head_start(self._solver)

    def _why_infeasible(self) -> Exception:
        return explain_infeasibility(self._network, self.zones, self._solver, str(self._times.tz))
