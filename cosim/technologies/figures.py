"""The figures in `inputs/technology`."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from cosim.bundled import bundled_folder
from cosim.yaml_files import read_yaml


@cache
def technology_figures(name: str) -> Mapping[str, Any]:
    """One file's content. It is shared between callers, so do not change it."""
    return read_yaml(bundled_folder("inputs") / "technology" / f"{name}.yaml")
