"""A study's results, and the folder that holds them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from cosim import __version__
from cosim.files import new_folder
from cosim.report.pages import Block, Heading, Table, Warn, write_page
from cosim.results.writing import write_json, write_tables
from cosim.studies.shared.inputs import StudySettings, assumptions

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class StudyResult:
    title: str
    settings: StudySettings
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    """By the name of the CSV file, without its suffix."""
    findings: list[str]
    """The answer in a few sentences."""
    notes: list[str]
    """What the reader must know before using the figures."""
    page: Callable[[], Sequence[Block]]
    """Draws the plots, which takes longer than most studies do."""

    def write(self, folder: str | Path) -> None:
        """Write the CSV files, `summary.json` and `report.html` into a new folder."""
        inputs = assumptions(self.settings)
        blocks = [*self.findings, *map(Warn, self.notes), *self.page()]
        caption = "Each setting by its key. What you did not set is as in the bundled example."
        listed = Table(inputs.rename(columns=str.capitalize), caption, sortable=True)
        blocks += [Heading("Inputs and their sources"), listed]
        tables = {
            f"{name}.csv": table.reset_index(drop=True) for name, table in self.tables.items()
        }
        with new_folder(Path(folder)) as scratch:
            write_tables(tables | {"assumptions.csv": inputs}, scratch, "%.10g")
            write_summary(
                {"name": self.settings.name, **self.summary, "notes": self.notes}, scratch
            )
            write_page(scratch / "report.html", f"{self.title}: {self.settings.name}", blocks)


def write_summary(summary: Mapping[str, Any], folder: Path) -> None:
    versions = {"format_version": FORMAT_VERSION, "cosim_version": __version__}
    write_json({**versions, **summary}, folder / "summary.json")


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows for JSON, with null for what is missing."""
    rows: list[dict[str, Any]] = table.astype(object).where(table.notna(), None).to_dict("records")
    return rows


def stacked(tables: Mapping[Any, pd.DataFrame], names: list[str]) -> pd.DataFrame:
    """The tables below each other, with their keys in the first columns."""
    return pd.concat(tables, names=names).reset_index(names).reset_index(drop=True)
