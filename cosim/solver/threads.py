"""Solves that do not depend on each other, side by side. HiGHS lets other threads run meanwhile."""

import operator
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from cosim.machine import core_count
from cosim.scenario.settings import Solver

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_MOST_THREADS = 4  # more would only wait for each other's turns in Python


def in_threads(
    function: Callable[[Item], Answer], items: Sequence[Item], solver: Solver
) -> list[Answer]:
    """The answer for each item, in their order. No two calls may use the same session."""
    count = min(len(items), solver.threads or core_count(), _MOST_THREADS)
    if count < 2 or solver.name != "highs":  # others may have a licence for one solve at a time
        return list(map(function, items))
    pool = ThreadPoolExecutor(count)
    try:
        return list(pool.map(function, items))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # Ctrl-C is answered at once


def both(
    first: Callable[[], Item], second: Callable[[], Answer], solver: Solver
) -> tuple[Item, Answer]:
    """The answers of two jobs. The second is to spend its time in the solver."""
    answers: list[Any] = in_threads(operator.call, [first, second], solver)
    return answers[0], answers[1]
