"""The task that Dask runs: hand a job to a process of its own, and wait.

Runs cannot share a process, since linopy's options and the log handlers are global. With one
process for each of a worker's threads, any worker will do, the worker answers its scheduler during
a long solve, and a solver that crashes takes nothing with it.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import replace

from dask.system import CPU_COUNT
from distributed import get_worker

from cosim.studies.sweep.jobs import Answer, Job

_ATTEMPTS = 2
_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "POLARS_MAX_THREADS",
)


class _Runner:
    def __init__(self, sweep_id: str) -> None:
        self.sweep_id, self.is_busy, self.is_dismissed = sweep_id, True, False
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "cosim.studies.sweep.runner"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={
                **os.environ,
                **dict.fromkeys(_THREAD_LIMITS, "1"),
                "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
            },
            start_new_session=True,  # Ctrl-C is for the client to handle
        )

    def ask(self, job: Job) -> Answer | None:
        """None if the process has died."""
        assert self.process.stdin is not None
        assert self.process.stdout is not None
        try:
            pickle.dump(job, self.process.stdin)
            self.process.stdin.flush()
            answer: Answer = pickle.load(self.process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return None
        return answer

    def close(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:  # closes the pipes, and waits
            pass


_runners: list[_Runner] = []
_lock = threading.Lock()


def solve(job: Job, sweep_id: str) -> Answer:
    """A run whose process dies is tried once more."""
    job = replace(job, threads=allowed_threads(job.threads, get_worker().state.nthreads))
    for _ in range(_ATTEMPTS):
        runner = _take_runner(sweep_id)
        answer = runner.ask(job)
        with _lock:
            if answer is not None and not runner.is_dismissed:
                runner.is_busy = False
                return answer
            _runners.remove(runner)
        runner.close()
        if runner.is_dismissed:
            break
    return Answer.failed(
        f"The run's process died (status {runner.process.returncode}). "
        "If memory ran out, use fewer workers."
    )


def allowed_threads(wanted: int, runs_at_once: int, cores: int = CPU_COUNT) -> int:
    return max(min(wanted, cores // runs_at_once), 1)


def dismiss(sweep_id: str) -> None:
    """End this sweep's processes, and leave the worker as it was found."""
    with _lock:
        for runner in [runner for runner in _runners if runner.sweep_id == sweep_id]:
            runner.is_dismissed = True
            runner.process.kill()
            if not runner.is_busy:  # a busy one is cleared away by the thread that waits for it
                _runners.remove(runner)
                runner.close()


def _take_runner(sweep_id: str) -> _Runner:
    with _lock:
        for runner in _runners:
            if not runner.is_busy:
                runner.sweep_id, runner.is_busy = sweep_id, True
                return runner
        _runners.append(_Runner(sweep_id))
        return _runners[-1]
