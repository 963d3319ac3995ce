"""Couples a zonal power market with a hydrogen supply chain.

The names in `__all__` are the public interface. Each loads on first use, since the modelling
libraries take seconds to import.
"""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from cosim.errors import AuditError, CosimError, InputError, SolverError
from cosim.moved import OldNames

if TYPE_CHECKING:
    from cosim.api.progress import Progress
    from cosim.api.result import Result
    from cosim.api.result import open_result as open
    from cosim.api.running import run, run_chain, run_market
    from cosim.data.packs.pack import Pack
    from cosim.data.packs.reading import read_pack
    from cosim.scenario.loading import load_scenario
    from cosim.scenario.settings import Scenario

sys.meta_path.insert(0, OldNames())

__version__ = "0.2.0"
__all__ = [
    "AuditError",
    "CosimError",
    "InputError",
    "Pack",
    "Progress",
    "Result",
    "Scenario",
    "SolverError",
    "load_scenario",
    "open",
    "read_pack",
    "run",
    "run_chain",
    "run_market",
]

_HOMES = {
    "Pack": "data.packs.pack:Pack",
    "Progress": "api.progress:Progress",
    "Result": "api.result:Result",
    "Scenario": "scenario.settings:Scenario",
    "load_scenario": "scenario.loading:load_scenario",
    "open": "api.result:open_result",
    "read_pack": "data.packs.reading:read_pack",
    "run": "api.running:run",
    "run_chain": "api.running:run_chain",
    "run_market": "api.running:run_market",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cosim' has no attribute '{name}'")
    module, attribute = _HOMES[name].split(":")
    return getattr(importlib.import_module(f"cosim.{module}"), attribute)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
