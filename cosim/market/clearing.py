"""Clearing a PyPSA network with hydrogen's bids added to it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa
from scipy import sparse

from cosim.bids import Bid, Clearing, LoadProgram, zone_loads
from cosim.errors import SolverError
from cosim.market.components import ELECTROLYSIS, free_name
from cosim.market.feasibility import explain_infeasibility
from cosim.market.pooling import pool_bids, share_out
from cosim.market.restart import BidBlock, Restart
from cosim.market.warm_start import reservoir_basis
from cosim.scenario.settings import Solver
from cosim.solver.bounds import BoundedProgram
from cosim.solver.highs import WARM
from cosim.solver.outcome import Limits, Outcome
from cosim.solver.program import Floats, Indices, ModelProgram, Program
from cosim.solver.session import open_session

_PIVOTS_WORTH_SAVING = 15_000


class NetworkMarket:
    """The network's model is built once, and every clearing restarts from one basis.

    Prices are not unique where supply has a step, so a restart from the last clearing would make
    them depend on the loop's path. The basis is that of the market without hydrogen; or, if the
    first bids took the market far from there, that of the first bids.
    """

    def __init__(
        self,
        network: pypsa.Network,
        zones: list[str],
        times: pd.DatetimeIndex,
        snapshot_of_hour: Indices,
        solver: Solver,
    ) -> None:
        """`network` is taken over and changed. A snapshot may stand for several of the hours."""
        self.zones = zones
        self._network, self._times, self._solver = network, times, solver
        self._snapshot_of_hour = snapshot_of_hour
        model = network.optimize.create_model(
            include_objective_constant=False, meshed_thresholds=[10**9]
        )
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
        self._balance = sparse.csr_array((share, (np.arange(len(row)), row)), shape=shape)
        self._alone: Clearing | None = None
        self._restart, self._is_first = Restart(None, []), True

    def joint_part(self) -> LoadProgram:
        return LoadProgram(self._bounded.program, self._balance)

    def clear(self, bids: list[Bid]) -> Clearing:
        """The least-cost dispatch with these bids; an empty list gives the market alone."""
        alone = self._alone = self._alone or self._clear_alone()
        if not bids:
            return alone
        pools, hours = pool_bids(bids), len(self._times)
        fixed_mw = np.zeros((hours, len(self.zones)))
        blocks = {}
        for number, pool in enumerate(pools):
            zone = self.zones.index(pool.bid.zone)
            if pool.bid.is_fixed:
                fixed_mw[:, zone] += pool.bid.max_mw
            else:
                blocks[number] = BidBlock.of(pool.bid, zone)
        outcome, found_mw = self._solve(list(blocks.values()), fixed_mw)
        loads_mw = [pool.bid.max_mw.copy() for pool in pools]
        for (number, block), load_mw in zip(blocks.items(), found_mw, strict=True):
            loads_mw[number][block.hours] = load_mw
        schedule_mw = share_out(pools, loads_mw, hours, len(bids))
        return self._clearing(outcome, schedule_mw, zone_loads(bids, schedule_mw, self.zones))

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

    def _clear_alone(self) -> Clearing:
        basis = reservoir_basis(self._network, self._model, self._bounded, self._solver)
        session = open_session(self._bounded.program, self._solver, **(WARM if basis else {}))
        if basis:
            session.start_from_basis(*basis)
        outcome = session.solve(Limits(), None)
        if not outcome.has_solution:
            raise explain_infeasibility(
                self._network, self.zones, self._solver, str(self._times.tz)
            )
        self._restart = Restart(session.basis(), [])
        hours = len(self._times)
        return self._clearing(outcome, np.zeros((hours, 0)), np.zeros((hours, len(self.zones))))

    def _solve(self, wanted: list[BidBlock], fixed_mw: Floats) -> tuple[Outcome, list[Floats]]:
        """Also gives each block's load in its hours."""
        blocks, places = self._restart.arrange(wanted)
        programs = [self._bounded.program, *(block.program for block in blocks)]
        program = Program.side_by_side(programs)
        starts = np.cumsum([len(part.cost) for part in programs])
        columns = [
            start + np.arange(len(block.hours))
            for start, block in zip(starts, blocks, strict=False)
        ]
        cells = [block.hours * len(self.zones) + block.zone for block in blocks]
        entries = tuple(np.concatenate([np.empty(0, np.intp), *part]) for part in (cells, columns))
        shape = (fixed_mw.size, len(program.cost))
        load = sparse.csr_array((np.ones(len(entries[0])), entries), shape=shape)
        balance = self._balance.T.tocsr()
        balance.resize(len(program.row_lower), fixed_mw.size)
        shift = balance @ fixed_mw.ravel()
        program = replace(
            program,
            matrix=program.matrix - balance @ load,
            row_lower=program.row_lower + shift,
            row_upper=program.row_upper + shift,
        )
        session = open_session(program, self._solver, **WARM)
        if basis := self._restart.basis_for(program):
            session.start_from_basis(*basis)
        outcome = session.solve(Limits(), None)
        if not outcome.has_solution:
            raise SolverError("The market cannot be cleared with the hydrogen load.")
        if self._is_first and blocks and outcome.iterations > _PIVOTS_WORTH_SAVING:
            self._restart = Restart(session.basis(), blocks)
        self._is_first = False
        return outcome, [np.maximum(outcome.values[columns[place]], 0) for place in places]

    def _clearing(self, outcome: Outcome, schedule_mw: Floats, load_mw: Floats) -> Clearing:
        rows, columns = self._bounded.program.matrix.shape
        duals = outcome.duals[:rows]
        prices = (self._balance @ duals).reshape(load_mw.shape) + 0.0  # no negative zero
        return Clearing(
            outcome.objective, prices, schedule_mw, load_mw, (outcome.values[:columns], duals)
        )
