"""A second process, which does a run's side jobs on another core while the run goes on.

Jobs and answers are pickled into a private folder, and the pipes carry only their numbers, so that
neither process waits for the other to read. The helper ends when its input closes, so it never
outlives the run. If a job fails there, the run does it and all later ones itself, so errors and
results are the same with a helper as without.
"""

import gc
import logging
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Any, TypeVar, cast

from cosim.machine import return_freed_memory
from cosim.waiting import use_the_wait

logger = logging.getLogger(__name__)

Answer = TypeVar("Answer")


class _Helper:
    """The run's end of the pipes. Jobs are done in the order in which they are started."""

    def __init__(self, process: "subprocess.Popen[bytes]", folder: Path) -> None:
        self._jobs, self._answers = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
        self._folder = folder
        self._last_started = self._last_done = 0
        self.started_early: dict[str, Callable[[], Any]] = {}

    @property
    def is_idle(self) -> bool:
        return self._has_done(self._last_started)

    def _has_done(self, number: int) -> bool:
        return self._last_done >= number or (self._folder / f"answer-{number}").exists()

    def start(self, job: Callable[[], Answer]) -> Callable[[], Answer]:
        number = self._last_started = self._last_started + 1
        try:
            _put(job, self._folder / f"job-{number}")
            self._jobs.write(b"%d\n" % number)
            self._jobs.flush()
        except OSError:  # the helper has ended, or the disk is full
            return job
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            logger.info("A job cannot be sent to the helper, so the run does it: %s", error)
            return job

        def answer() -> Answer:
            use_the_wait(lambda: not self._has_done(number))
            while self._last_done < number and (line := self._answers.readline()):
                self._last_done = int(line)
            with suppress(OSError):
                return cast(Answer, _take(self._folder / f"answer-{number}"))
            logger.info("The helper process has ended, so the run does its job.")
            return job()

        return answer


_HELPER: ContextVar[_Helper | None] = ContextVar("helper", default=None)


@contextmanager
def helper_process(prepare: Callable[[], object]) -> Iterator[None]:
    """Within this block, `beside` has a helper. That calls `prepare` first, to load libraries."""
    with ExitStack() as stack:
        with suppress(OSError):  # without room for the folder or the process, there is no helper
            folder = Path(tempfile.mkdtemp(prefix="cosim-"))
            stack.callback(shutil.rmtree, folder, ignore_errors=True)
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                # It finds the modules that this process finds, and none in the working folder.
                env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            )
            stack.callback(_stop, process)
            stack.callback(_HELPER.reset, _HELPER.set(_Helper(process, folder)))
            beside(prepare)
        yield


def beside(job: Callable[[], Answer], *, else_at_once: bool = False) -> Callable[[], Answer]:
    """Starts the job, and gives a function to call once for its answer.

    Without a helper, that function does the job, unless it is to be done at once.
    """
    if (helper := _HELPER.get()) is not None:
        return helper.start(job)
    if not else_at_once:
        return job
    done = job()
    return lambda: done


def has_helper() -> bool:
    return _HELPER.get() is not None


def if_idle(job: Callable[[], None]) -> None:
    """For a job that may spare the helper time later on. Without an idle helper, it is left out."""
    if (helper := _HELPER.get()) is not None and helper.is_idle:
        helper.start(job)


def start_early(name: str, job: Callable[[], object]) -> None:
    """Starts a job for code that has yet to be imported, and that will ask for it by name."""
    if (helper := _HELPER.get()) is not None:
        helper.started_early[name] = helper.start(job)


def early_answer(name: str, otherwise: Callable[[], Answer]) -> Answer:
    """The answer of the job that was started under this name, if there is one."""
    helper = _HELPER.get()
    answer = otherwise if helper is None else helper.started_early.pop(name, otherwise)
    return answer()


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    with suppress(OSError):  # its input may hold what it will never read
        process.__exit__(None, None, None)


def _put(content: object, path: Path) -> None:
    """The file appears whole or not at all."""
    scratch = path.with_suffix(".partial")
    with scratch.open("wb") as file:
        pickle.dump(content, file, pickle.HIGHEST_PROTOCOL)
    scratch.rename(path)


def _take(path: Path) -> Any:
    with path.open("rb") as file:
        content = pickle.load(file)
    path.unlink()
    return content


def _serve(folder: Path) -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb", buffering=0)
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # what is printed is no answer
    gc.disable()  # garbage is collected between jobs, when no one waits
    # The run meets any error again, and is the one to report it.
    with suppress(Exception, KeyboardInterrupt):
        for number in map(int, sys.stdin):
            _put(_take(folder / f"job-{number}")(), folder / f"answer-{number}")
            answers.write(b"%d\n" % number)
            if not (folder / f"job-{number + 1}").exists():
                gc.collect()
                return_freed_memory()
    shutil.rmtree(folder, ignore_errors=True)  # a run that was killed cannot


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
