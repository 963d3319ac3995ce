"""The unit and the meaning of each column of a result, from `columns.yaml`."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from cosim.yaml_files import read_yaml


class Meaning(NamedTuple):
    unit: str
    text: str


@cache
def _tables() -> dict[str, Any]:
    return read_yaml(Path(__file__).with_suffix(".yaml"))


def table_names() -> list[str]:
    """In the order in which a reader wants them."""
    return list(_tables())


def about(table: str) -> str:
    return str(_tables()[table]["about"])


def explain(table: str, column: str) -> Meaning | None:
    """None for a column that is not known."""
    columns = {name: entry for name, entry in _tables()[table].items() if name != "about"}
    names = (column, "*", column.removeprefix("before_").removeprefix("change_"))
    return next((Meaning(*columns[name]) for name in names if name in columns), None)
