"""Released modules that have moved. Each still imports by its old path."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# The old and the new start of a path, and the names that follow. A new name comes after a colon.
_MOVES = (
    ("data.", "data.parsing.", "csv_output hourly numbers series shapes sheets tables times"),
    ("data.", "data.packs.", "market_columns market_files market_tables pack"),
    ("data.pack_", "data.packs.", "checks columns files folders places reading summary writing"),
    ("data.pypsa_", "data.sources.pypsa.", "generators grid hours import:pack places storage view"),
    ("data.sources.entsoe_", "data.sources.entsoe.", "download files pack session zones"),
    ("data.sources.sweden_", "data.sources.sweden.", "backcast market"),
    ("data.sources.", "data.sources.sweden.", "measured_pack smhi svk"),
    ("data.sources.", "data.sources.series.", "selection series_output:writing weather_years"),
    ("hydrogen.", "hydrogen.demand.", "placement roads"),
    ("hydrogen.", "hydrogen.policies.", "afir renewable:rfnbo"),
    ("hydrogen.", "hydrogen.model.", "accounts candidates joint minimum_output problem routes"),
    ("report.maps.", "report.maps.", "output:files"),
    ("studies.", "studies.", "pathways.costs:pathways.lcoh storage_cost.costs:storage_cost.lcos"),
    ("studies.", "studies.shared.", "distributions inputs output:result plots risk"),
    ("studies.", "studies.validation.", "backcast backcast_output:backcast_page"),
    ("studies.stress.", "studies.stress.", "output:result running:study"),
    ("studies.sweep.", "studies.sweep.", "running:study"),
    ("technology.", "technologies.", "bulk_storage:storage compressor finance"),
    ("", "", "technology:technologies technology.electrolysers:technologies.electrolyser"),
    ("", "", "scenario.yaml_files:yaml_files studies.depot.costs:studies.depot.annual_costs"),
)
MOVED = {
    f"cosim.{old}{name.partition(':')[0]}": f"cosim.{new}{name.rpartition(':')[2]}"
    for old, new, names in _MOVES
    for name in names.split()
}


class OldNames(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
