import logging
import re

import numpy as np
from pytest import approx  # noqa: PT013

from cosim.market import warm_start
from cosim.market.network import build_network
from cosim.scenario.settings import Solver
from cosim.solver.bounds import BoundedProgram
from cosim.solver.models import ModelProgram
from cosim.solver.outcome import Limits
from cosim.solver.session import open_session, solve
from tests.market.rich_pack import rich_pack
from tests.market.small import NEUTRAL


def test_the_basis_is_optimal_and_the_network_is_left_as_it_was(monkeypatch, caplog):
    monkeypatch.setattr(warm_start, "_FEWEST_SNAPSHOTS", 0)
    network = build_network(rich_pack(3, days=14), NEUTRAL)
    ramps = network.generators["ramp_limit_up"].copy(), network.generators_t.ramp_limit_down.copy()
    model = ModelProgram(network.optimize.create_model(include_objective_constant=False))
    bounded = BoundedProgram(model.program, np.empty(0, dtype=np.intp))
    session = open_session(bounded.program, Solver())
    session.start_from_basis(*warm_start.reservoir_start(network, model, bounded, Solver()).basis)
    with caplog.at_level(logging.DEBUG, "cosim"):
        warm = session.solve(Limits(), None)
        cold = solve(bounded.program, Solver())
    assert warm.objective == approx(cold.objective, rel=1e-9)
    warm_pivots, cold_pivots = map(int, re.findall(r"(\d+) iterations", caplog.text)[-2:])
    assert warm_pivots < cold_pivots / 50
    assert network.generators["ramp_limit_up"].equals(ramps[0])
    assert network.generators_t.ramp_limit_down.equals(ramps[1])
    assert (network.snapshot_weightings == 1).all(axis=None)
