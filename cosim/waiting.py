"""Small jobs that are done while the run would only wait: for a long solve, or for its helper.

They run in the waiting thread itself, so they need no locks. Each job keeps its own answer, as
with `functools.cache`, and must give the same one whenever it is done.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

_JOBS: ContextVar[list[Callable[[], object]] | None] = ContextVar("jobs", default=None)


@contextmanager
def while_waiting(*jobs: Callable[[], object]) -> Iterator[None]:
    """Waits within this block do these jobs, in this order. Some may be left undone."""
    token = _JOBS.set(list(jobs))
    try:
        yield
    finally:
        _JOBS.reset(token)


def use_the_wait(is_waiting: Callable[[], bool]) -> None:
    jobs = _JOBS.get()
    while jobs and is_waiting():
        with suppress(Exception):  # it is raised again for whoever asks for the answer
            jobs.pop(0)()
