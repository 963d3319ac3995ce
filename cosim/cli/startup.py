"""A quicker start for a process that makes one run. Python users' processes are left as they are.

The libraries take seconds to import, and much of that goes on parts that a run never uses.
"""

import ctypes
import gc
import importlib
import platform
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import ModuleType
from typing import Any

from cosim.cores import core_count
from cosim.workers.helper import helper_process

# glibc's settings for `mallopt`, by number.
_ALLOCATOR = {
    -1: 2**31 - 1,  # M_TRIM_THRESHOLD: freed memory is kept for the next solve
    -3: 2**25,  # M_MMAP_THRESHOLD: and so are arrays of up to 32 MB
    -8: 1,  # M_ARENA_MAX: the solver's threads use the same memory
}


@contextmanager
def quick_start(*, needs_helper: bool, needs_dask: bool) -> Iterator[None]:
    """Loads the libraries. A helper process pays only for a run that draws a report."""
    if "pandas" in sys.modules:  # the command was called from a program, whose process it is
        yield
        return
    _reuse_memory()
    with ExitStack() as stack:
        if needs_helper and core_count() > 1:
            stack.enter_context(helper_process(_prepare_helper))
        if not needs_dask:
            stack.enter_context(_dask_hidden())
        with _quick_imports():
            importlib.import_module("cosim.api.running")
        yield


def _prepare_helper() -> None:
    for module in ("api.result", "hydrogen.model.problem", "report.run_page"):
        importlib.import_module(f"cosim.{module}")
    importlib.import_module("cosim.report.pages").warm_up()


def _reuse_memory() -> None:
    """Memory that goes back to the system after each solve is slow to get again."""
    if sys.platform == "linux" and platform.libc_ver()[0] == "glibc":
        for setting, value in _ALLOCATOR.items():
            ctypes.CDLL(None).mallopt(setting, value)


class _Deferred(ModuleType):
    """Stands in for a module, and imports it when something in it is first used."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # the import system and `inspect` look for these
            raise AttributeError(name)
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(importlib.import_module(self.__name__), name)


@contextmanager
def _quick_imports() -> Iterator[None]:
    """No garbage is collected, and seaborn, which PyPSA plots with, waits until it is used."""
    deferred = _Deferred("seaborn")
    sys.modules.setdefault("seaborn", deferred)
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()  # or the next collection would search all that the libraries have made
        gc.enable()
        if sys.modules.get("seaborn") is deferred:
            del sys.modules["seaborn"]


@contextmanager
def _dask_hidden() -> Iterator[None]:
    """xarray imports Dask wherever it is installed, only to find that no array is Dask's."""
    sys.modules["dask"] = None  # type: ignore[assignment]  # Python's mark for an absent module
    try:
        yield
    finally:
        del sys.modules["dask"]
