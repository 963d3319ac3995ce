"""Jobs that are done while a run waits."""

from functools import cache

import numpy as np
import pytest
from scipy import sparse

from cosim.scenario.settings import Solver
from cosim.solver.program import Program
from cosim.solver.session import solve
from cosim.waiting import use_the_wait, while_waiting


def test_jobs_are_done_once_in_their_order_and_only_while_there_is_a_wait():
    done = []
    with while_waiting(*(lambda at=at: done.append(at) for at in range(4))):
        use_the_wait(lambda: len(done) < 2)
        assert done == [0, 1]
        use_the_wait(lambda: len(done) < 3)
    use_the_wait(lambda: True)
    assert done == [0, 1, 2]


def test_a_job_that_fails_raises_its_error_only_when_it_is_asked_for():
    job, done = cache(lambda: 1 / 0), []
    with while_waiting(job, lambda: done.append(1)):
        use_the_wait(lambda: True)
    assert done == [1]
    with pytest.raises(ZeroDivisionError):
        job()


@pytest.mark.parametrize(("rows", "waits"), [(2_000, 0), (40_000, 1)])
def test_only_a_long_program_is_a_wait(rows, waits, monkeypatch):
    """Each x is at least its row's number, so the least sum is Gauss's."""
    offered = []
    monkeypatch.setattr("cosim.solver.highs.use_the_wait", offered.append)
    ones, matrix = np.ones(rows), sparse.eye_array(rows, format="csr")
    program = Program(ones, 0 * ones, np.inf * ones, ones < 0, matrix, ones.cumsum(), np.inf * ones)
    assert solve(program, Solver()).objective == rows * (rows + 1) / 2
    assert len(offered) == waits
