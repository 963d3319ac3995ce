"""Jobs that run side by side: in this process, on local cores, or on a Dask cluster.

A job must depend on its arguments alone, so that it gives the same answer if it is run again. What
it keeps in its `scratch` folder may only save time.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Protocol, TypeAlias, TypeVar

from cosim.errors import InputError

Key = TypeVar("Key", bound=Hashable)
Job: TypeAlias = Callable[[Path], Any]
"""It is given a scratch folder that lasts for the run."""


class Workers(Protocol):
    def run(self, jobs: Mapping[Key, Job]) -> Iterator[tuple[Key, Any]]:
        """Each job's answer, as it comes. One with a key from before goes where that one ran."""


class InProcess:
    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch

    def run(self, jobs: Mapping[Key, Job]) -> Iterator[tuple[Key, Any]]:
        return ((key, job(self._scratch)) for key, job in jobs.items())


def check_count(count: int | None) -> None:
    if count is not None and count < 1:
        raise InputError(f"--workers {count}: give 1 or more.")


@contextmanager
def open_workers(
    count: int, scheduler: str | None, say: Callable[[str], None]
) -> Iterator[Workers]:
    """Those of the Dask scheduler at that address, or else `count` local ones."""
    if scheduler is not None:
        from cosim.workers.cluster import on_cluster

        with on_cluster(scheduler, say) as workers:
            yield workers
        return
    with TemporaryDirectory(prefix="cosim-", ignore_cleanup_errors=True) as scratch:
        if count == 1:
            yield InProcess(Path(scratch))
            return
        from cosim.workers.local import LocalProcesses

        processes = LocalProcesses(count, Path(scratch), say)
        try:
            yield processes
        finally:
            processes.stop()
