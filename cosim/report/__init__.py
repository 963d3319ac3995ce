"""Maps, plots and pages."""

from typing import Any


def write_report(result: Any, path: Any) -> None:
    """Not written yet."""
