"""A second process, which does a run's side jobs on another core while the run goes on.

It reads pickled jobs from its input and writes their answers to its output. It ends when its input
closes, so it never outlives the run. A job that fails there is done again by the run itself, so
errors and results are the same with a helper as without.
"""

import gc
import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import IO, TypeVar, cast

from cosim.machine import return_freed_memory

logger = logging.getLogger(__name__)

Answer = TypeVar("Answer")
_HELPER: ContextVar["subprocess.Popen[bytes] | None"] = ContextVar("helper", default=None)


@contextmanager
def helper_process(prepare: Callable[[], None]) -> Iterator[None]:
    """Within this block, `beside` has a helper. That calls `prepare` first, to load libraries."""
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # It finds the modules that this process finds, and none in the working folder besides.
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
    )
    token = _HELPER.set(process)
    try:
        _send(process, prepare)
        yield
    finally:
        _HELPER.reset(token)
        process.kill()
        with suppress(OSError):  # its input may hold what it will never read
            process.__exit__(None, None, None)


def beside(job: Callable[[], Answer], *, else_at_once: bool = False) -> Callable[[], Answer]:
    """Starts the job, and gives a function to call once for its answer. One job runs at a time.

    Without a helper, that function does the job, unless it is to be done at once.
    """
    if (process := _HELPER.get()) is None:
        if not else_at_once:
            return job
        done = job()
        return lambda: done
    _send(process, job)
    return_freed_memory()

    def answer() -> Answer:
        with suppress(EOFError, pickle.UnpicklingError):
            return cast(Answer, pickle.load(cast(IO[bytes], process.stdout)))
        logger.info("The helper process has ended, so the run does its job.")
        return job()

    return answer


def _send(process: "subprocess.Popen[bytes]", job: Callable[[], object]) -> None:
    assert process.stdin is not None  # it is a pipe
    with suppress(OSError):  # the helper has ended, and `answer` will find that out
        pickle.dump(job, process.stdin)
        process.stdin.flush()


def _serve() -> None:
    jobs, answers = sys.stdin.buffer, os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a library prints is no answer
    gc.disable()  # it would take longer than the few jobs do
    pickle.load(jobs)()
    while True:  # until the input closes, which raises an error
        answers.write(pickle.dumps(pickle.load(jobs)()))
        answers.flush()


if __name__ == "__main__":
    _serve()
