"""The assumptions that the adapters need where a source is silent."""

from functools import cache
from typing import Any

from cosim.bundled import bundled_folder
from cosim.yaml_files import read_yaml


@cache
def import_figures(source: str) -> dict[str, Any]:
    """One source's section of `inputs/importing.yaml`."""
    return dict(read_yaml(bundled_folder("inputs") / "importing.yaml")[source])
