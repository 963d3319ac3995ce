"""A result as one workbook, in which numbers are numbers and all text stays text."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from cosim.errors import InputError
from cosim.files import replacing
from cosim.report import findings
from cosim.report.assumptions import assumption_table
from cosim.report.horizon import findings as horizon
from cosim.report.words import run_title
from cosim.results import columns
from cosim.results.stored import TABLES, StoredResult

_MOST_COLUMNS, _MOST_LETTERS = 16_384, 32_767  # Excel's limits
_WIDTHS = (11, 70)
_CLOCK = {
    "time": columns.Meaning("", "When the hour or the day starts, on the pack's clock."),
    "utc_offset_h": columns.Meaning("h", "How far that clock is ahead of UTC."),
}
# By a part of a summary's key. The first that fits counts.
_UNITS = {
    "eur_per_kg": "EUR/kg",
    "eur_per_mwh": "EUR/MWh",
    "share": "share",
    "gap": "share",
    "eur": "EUR",
    "kg": "kg",
    "mwh": "MWh",
    "mw": "MW",
    "co2_t": "t",
    "seconds": "s",
}


def write_workbook(result: StoredResult, path: str | Path) -> list[str]:
    """Gives the names of the sheets."""
    tables = {
        name: _flat(table, TABLES[name][1])
        for name in columns.table_names()
        if (table := getattr(result, name)) is not None
        and not (result.by_year and name == "prices")
    }
    roles = () if result.plants is None else result.plants["role"].unique()
    sheets = {
        "about": _about(result, tables),
        "summary": pd.DataFrame(_summary_rows(result.summary), columns=["key", "value", "unit"]),
        **tables,
        "units": pd.DataFrame(_unit_rows(tables), columns=["sheet", "column", "unit", "meaning"]),
        "sources": assumption_table(result.scenario, result.summary, roles),
    }
    if too_wide := [name for name, table in sheets.items() if table.shape[1] > _MOST_COLUMNS]:
        raise InputError(f"The table {too_wide[0]} has more columns than a sheet can hold.")
    book = Workbook(write_only=True)
    try:
        with replacing(Path(path)) as scratch:
            for name, table in sheets.items():
                _write_sheet(book.create_sheet(name), table)
            book.save(scratch)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Is it open elsewhere?") from error
    return list(sheets)


def _flat(table: pd.DataFrame, index: str | None) -> pd.DataFrame:
    """A spreadsheet's times have no zone, so the offset gets a column."""
    if index is None:
        return table
    first = pd.DataFrame({index: table.index})
    if index == "time":
        clock = table.index.tz_localize(None)
        offset_h = (clock - table.index.tz_convert(None)) / pd.Timedelta(hours=1)
        first = pd.DataFrame(dict(zip(_CLOCK, (clock, offset_h), strict=True)))
    return pd.concat([first, table.reset_index(drop=True)], axis=1)


def _about(result: StoredResult, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    summary = result.summary
    money = f"Unless a unit says otherwise, it is for the {summary['days']} modelled days."
    cost, hours = findings.cost_sentence(result) if result.plants is not None else "", ""
    if result.by_year:
        cost = " ".join([*horizon.sentences(result), *horizon.comparisons(result)])
        money = (
            "It is for the modelled days of one year. The summary's amounts are sums over the "
            "years, each times its weight in the sheet years."
        )
        hours = "Export one of the run's folders under years for that year's hourly tables."
    rows = [
        ("Run", run_title(summary)),
        ("Status", findings.status_sentence(result)),
        ("Cost", cost),
        ("Synthetic data", summary["synthetic"]),
        ("Scenario", result.scenario.description),
        ("Pack", summary.get("pack_description", "")),
        *(("Note", note) for note in summary["notes"]),
        ("Money", money),
        ("Price year", str(summary.get("price_year") or "Each cost keeps that of its source.")),
        ("Hours", hours),
        ("Sheet summary", "The headline figures."),
        *((f"Sheet {name}", columns.about(name)) for name in tables),
        ("Sheet units", "The unit and the meaning of every column."),
        ("Sheet sources", "Each setting that bears on the result, with its source."),
    ]
    return pd.DataFrame([row for row in rows if row[1]], columns=["topic", "text"])


def _summary_rows(values: Mapping[str, Any], keys: tuple[str, ...] = ()) -> Iterator[list[Any]]:
    for key, value in values.items():
        if isinstance(value, list) and not all(isinstance(entry, str) for entry in value):
            value = {str(number): entry for number, entry in enumerate(value, start=1)}
        if isinstance(value, Mapping):
            yield from _summary_rows(value, (*keys, key))
        elif value is not None and (keys or key not in ("notes", "files")):
            text = ", ".join(value) if isinstance(value, list) else value
            yield [".".join((*keys, key)), text, "" if isinstance(text, str) else _unit(*keys, key)]


def _unit(*keys: str) -> str:
    """From the outermost key that has one, since the inner ones may be the user's names."""
    fitting = (
        unit for key in keys for part, unit in _UNITS.items() if re.search(f"(^|_){part}(_|$)", key)
    )
    return next(fitting, "")


def _unit_rows(tables: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, str, str, str]]:
    for name, table in tables.items():
        for at, column in enumerate(table.columns):
            is_clock = TABLES[name][1] == "time" and at < len(_CLOCK)
            meaning = _CLOCK[column] if is_clock else columns.explain(name, column)
            yield (name, column, *(meaning or ("", "")))


def _write_sheet(sheet: Any, table: pd.DataFrame) -> None:
    sheet.freeze_panes = "B2"
    for at, (heading, values) in enumerate(table.items(), start=1):
        letters = {"M": 17, "O": values.head(200).astype(str).str.len().max()}.get(
            values.dtype.kind, 0
        )
        width = np.clip(np.nanmax([letters, len(str(heading))]) + 3, *_WIDTHS)
        sheet.column_dimensions[get_column_letter(at)].width = float(width)
    headings = _cells(sheet, map(str, table.columns))
    for cell in headings:
        cell.font = Font(bold=True)
    sheet.append(headings)
    for row in table.astype(object).where(table.notna(), None).itertuples(index=False, name=None):
        sheet.append(_cells(sheet, row))


def _cells(sheet: Any, values: Iterable[Any]) -> list[Any]:
    cells = []
    for value in values:
        if isinstance(value, float) and np.isinf(value):
            value = str(value)
        if isinstance(value, str):
            value = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value)[:_MOST_LETTERS])
            # Or else a name would become a formula, an error code or, once it is edited, a number.
            value.data_type, value.number_format = "s", "@" if len(value.value) < 256 else "General"
        cells.append(value)
    return cells
