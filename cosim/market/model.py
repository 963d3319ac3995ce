"""PyPSA's model of a network, as the linear program that the market solves."""

import copy
from collections.abc import Sequence
from dataclasses import replace

import pypsa

from cosim.market.investment import size_columns, standing_capital_eur
from cosim.market.own_network import refuse_integers
from cosim.market.restart import Restart
from cosim.market.warm_start import head_start
from cosim.scenario.settings import Solver
from cosim.solver.bounds import BoundedProgram
from cosim.solver.models import ModelProgram
from cosim.solver.program import Floats, Indices

_BALANCE = "Bus-nodal_balance"


class NetworkModel:
    """In `program`, PyPSA's rows of one variable are bounds, but for the balances of `buses`."""

    def __init__(self, network: pypsa.Network, buses: Sequence[str]) -> None:
        self._network = network
        model = network.optimize.create_model(
            include_objective_constant=False, meshed_thresholds=[10**9]
        )
        refuse_integers(model)
        self._model = ModelProgram(model)
        rows = model.constraints[_BALANCE].labels.copy(data=self._model.rows(_BALANCE))
        balance_rows = rows.sel(name=list(buses)).transpose("snapshot", "name").values
        self._bounded = BoundedProgram(self._model.program, balance_rows.ravel())
        self._model.drop_rows()

        self.program = replace(self._bounded.program, offset=-standing_capital_eur(network))
        self.balance_rows: Indices = self._bounded.kept_rows.searchsorted(balance_rows)
        """By snapshot and bus."""
        self.size_columns = size_columns(self._model)
        self.variables = [str(name) for name in model.variables]

    def columns(self, variable: str) -> Indices:
        """By snapshot, if it has one, and by component of its kind. -1 marks those without it."""
        names = self._network.components[variable.partition("-")[0]].static.index
        labels = self._model.model.variables[variable].labels
        columns = labels.copy(data=self._model.columns(variable))
        return columns.reindex(name=names, fill_value=-1).transpose(..., "name").values

    def head_start(self, solver: Solver) -> Restart:
        return head_start(self._network, self._model, self._bounded, solver)

    def write_solution(self, values: Floats, duals: Floats, cost: Floats) -> None:
        """Into the network. It is an optimum of `program` at this `cost`."""
        bounded = copy.copy(self._bounded)
        bounded.program = replace(bounded.program, cost=cost)
        self._model.assign(values, bounded.original_duals(duals), cost)
        self._network.optimize.assign_solution()
        self._network.optimize.assign_duals()
        self._network.optimize.post_processing()
