"""A quicker start for a process that makes one run. Python users' processes are left as they are.

The libraries take seconds to import, and much of that goes on parts that a run never uses.
"""

import gc
import importlib
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import ModuleType
from typing import Any

from cosim.machine import core_count, reuse_freed_memory
from cosim.workers.helper import helper_process


@contextmanager
def quick_start(*, needs_helper: bool, needs_dask: bool) -> Iterator[None]:
    """Loads the libraries, while a helper process loads those for its own jobs."""
    if "pandas" in sys.modules:  # the command was called from a program, whose process it is
        yield
        return
    reuse_freed_memory()
    with ExitStack() as stack:
        if needs_helper and core_count() > 1:
            stack.enter_context(helper_process(_prepare_helper))
        if not needs_dask:
            stack.enter_context(_dask_hidden())
        with _quick_imports():
            importlib.import_module("cosim.api.running")
        yield


def _prepare_helper() -> None:
    for module in ("api.layout", "api.result", "report.run_page"):
        importlib.import_module(f"cosim.{module}")
    importlib.import_module("cosim.report.pages").warm_up()


class _DeferredSeaborn(ModuleType):
    """Stands in for seaborn, whose plots PyPSA lists on import. It is imported to draw one."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # the import system and `inspect` look for these
            raise AttributeError(name)
        if name.endswith("plot"):
            return lambda *arguments, **options: self._real(name)(*arguments, **options)
        return self._real(name)

    def _real(self, name: str) -> Any:
        self.step_aside()
        return getattr(importlib.import_module(self.__name__), name)

    def step_aside(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


@contextmanager
def _quick_imports() -> Iterator[None]:
    deferred = _DeferredSeaborn("seaborn")
    sys.modules.setdefault("seaborn", deferred)
    gc.disable()  # imports make many objects and next to no garbage
    try:
        yield
    finally:
        gc.freeze()  # or the next collection would search them all
        gc.enable()
        deferred.step_aside()


@contextmanager
def _dask_hidden() -> Iterator[None]:
    """xarray imports Dask wherever it is installed, only to find that no array is Dask's."""
    sys.modules["dask"] = None  # type: ignore[assignment]  # Python's mark for an absent module
    try:
        yield
    finally:
        del sys.modules["dask"]
