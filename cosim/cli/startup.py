"""A quicker start for a process that makes one run. Python users' processes are left as they are.

The libraries take seconds to import, and much of that goes on parts that a run never uses.
"""

import gc
import importlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from cosim.machine import core_count, reuse_freed_memory
from cosim.workers.helper import beside, helper_process, start_early

# Modules that PyPSA imports and a run does not use, each with the functions that PyPSA takes
# from it on import.
_UNUSED = {
    "seaborn": r"\w+plot",
    "matplotlib": "",
    "matplotlib.colors": "",
    "matplotlib.pyplot": "",
    "plotly.express": "",
    "scipy.stats.qmc": "Halton",
    "pypsa.plot.maps.static": r"plot|MapPlotter|add_legend_\w+",
    "pypsa.plot.maps.interactive": "explore|iplot",
    "pypsa.plot.statistics.maps": "MapPlotGenerator",
}


@contextmanager
def quick_start(*, has_chain: bool, needs_dask: bool) -> Iterator[Callable[[str], None]]:
    """Gives the function that loads the libraries, while a helper reads the pack that it is given.

    The helper starts at once, so that the scenario can be checked while it loads its own libraries.
    """
    if "pandas" in sys.modules:  # the command was called from a program, whose process it is
        yield lambda pack: None
        return
    reuse_freed_memory()
    with ExitStack() as stack:
        if core_count() > 1:
            stack.enter_context(helper_process(_prepare_helper))
        if not needs_dask:
            _replace_finder(PathFinder, _FinderWithoutDask)
            stack.callback(_replace_finder, _FinderWithoutDask, PathFinder)
        yield partial(_load_libraries, has_chain=has_chain)


def _load_libraries(pack: str, *, has_chain: bool) -> None:
    start_early(f"pack {pack}", partial(_read_pack, pack))
    if has_chain:
        beside(partial(_import, "cosim.api.preparing"))
    with _quick_imports():
        _import("cosim.api.running")


def _prepare_helper() -> None:
    reuse_freed_memory()
    _replace_finder(PathFinder, _FinderWithoutDask)
    _import("cosim.data.packs.reading")


def _import(module: str) -> None:
    importlib.import_module(module)
    gc.freeze()  # or the next collection would search all the objects that imports make


def _read_pack(source: str) -> object:
    from cosim.data.packs.reading import read_pack

    return read_pack(source)


class _FinderWithoutDask(PathFinder):
    """xarray may import Dask wherever it is installed, only to find that no array is Dask's.

    A `None` in `sys.modules` would not do: xarray 2026.12 takes that entry for an imported Dask.
    """

    @classmethod
    def find_spec(cls, fullname: str, *arguments: Any, **options: Any) -> ModuleSpec | None:
        return None if fullname == "dask" else super().find_spec(fullname, *arguments, **options)


def _replace_finder(old: type[PathFinder], new: type[PathFinder]) -> None:
    sys.meta_path[:] = [new if finder is old else finder for finder in sys.meta_path]


class _DeferredModule(ModuleType):
    """Stands in for a module, and imports it once a function of it is called.

    Only `functions` wait for their call. Asking for any other name imports the module at once.
    """

    def __init__(self, name: str, functions: str) -> None:
        super().__init__(name)
        self._functions = functions

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # the import system and `inspect` look for these
            raise AttributeError(name)
        if isinstance(part := sys.modules.get(f"{self.__name__}.{name}"), _DeferredModule):
            return part
        if re.fullmatch(self._functions, name):
            return lambda *arguments, **options: self._real(name)(*arguments, **options)
        return self._real(name)

    def _real(self, name: str) -> Any:
        _stop_deferring()  # the real module may import the others
        return getattr(importlib.import_module(self.__name__), name)


def _stop_deferring() -> None:
    for name in _UNUSED:
        if isinstance(sys.modules.get(name), _DeferredModule):
            del sys.modules[name]


@contextmanager
def _quick_imports() -> Iterator[None]:
    for name, functions in _UNUSED.items():
        sys.modules.setdefault(name, _DeferredModule(name, functions))
    gc.disable()  # imports make many objects and next to no garbage
    try:
        yield
    finally:
        gc.enable()
        _stop_deferring()
