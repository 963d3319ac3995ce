"""Jobs in processes on this machine. They share one scratch folder, so any can take any job."""

import os
import signal
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, as_completed
from pathlib import Path
from typing import Any

import loky

from cosim.errors import CosimError
from cosim.machine import core_count
from cosim.workers import Job, Key

_MOST_LOSSES = 3  # in a row, with no job finished between them
_SHORT_HOURS = 2000  # so few are solved sooner than a process starts
_GB_PER_WORKER = 2.5  # a year of four zones takes under 2
_ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    # loky replaces a worker that has grown by this many bytes, and a market is no leak.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",
}


def default_count(hours: int) -> int:
    """One for each core, as far as the memory allows, for work on that many modelled hours."""
    if hours <= _SHORT_HOURS:
        return 1
    cores = core_count()
    if not hasattr(os, "sysconf"):
        return min(cores, 4)
    memory_gb = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
    return max(min(cores, int(memory_gb / _GB_PER_WORKER) - 1), 1)


class LocalProcesses:
    def __init__(self, count: int, scratch: Path, say: Callable[[str], None]) -> None:
        self._count, self._scratch, self._say = count, scratch, say
        self._pool = self._new_pool()

    def run(self, jobs: Mapping[Key, Job]) -> Iterator[tuple[Key, Any]]:
        waiting, losses = dict(jobs), 0
        while waiting:
            try:
                running = {
                    self._pool.submit(job, self._scratch): key for key, job in waiting.items()
                }
                for future in as_completed(running):
                    answer, key, losses = future.result(), running.pop(future), 0
                    del waiting[key]
                    yield key, answer
            except BrokenExecutor:
                if (losses := losses + 1) > _MOST_LOSSES:
                    raise CosimError(
                        f"Workers were lost {losses} times in a row, perhaps for lack of memory. "
                        "Give fewer --workers, and --resume to go on."
                    ) from None
                self._say("A worker was lost. Its work is done again.")
                self.stop()
                self._pool = self._new_pool()

    def stop(self) -> None:
        self._pool.shutdown(kill_workers=True)

    def _new_pool(self) -> Any:
        """Unlike Python's own pool, loky's does not run the user's script again in each worker."""
        return loky.ProcessPoolExecutor(
            self._count, initializer=_leave_ctrl_c_alone, env=_ENVIRONMENT
        )


def _leave_ctrl_c_alone() -> None:
    """The main process hears it too, and stops the workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
