"""The table reader: declared columns in, a checked DataFrame or every problem out."""

import difflib
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from cosim.data.parsing.numbers import Range, has_no_value, is_number, try_numbers
from cosim.data.parsing.sheets import Sheet, as_sheet, cell_problems, header_key, plain_text
from cosim.errors import InputError, name_some

TOTAL_WORDS = {"total", "totals", "grandtotal", "sum", "totalt", "summa", "summe", "totale"}
_TRUE = {"true", "yes", "y", "1", "1.0", "1,0", "x", "ja", "sant", "wahr", "vrai", "vero"}
_FALSE = {"false", "no", "n", "0", "0.0", "0,0", "nej", "nein", "falskt", "falsch", "faux", "falso"}
_NO_UNIT = {"", "unit", "units", "text", "pu", "share", "deg", "degrees", "n", "e", "degn", "dege"}


@dataclass(frozen=True)
class Text:
    """A column of names. Without a default, it and each of its cells are required."""

    name: str
    default: str | None = None
    one_of: Collection[str] | None = None
    """Cells must match one of these, in any letter case, and take its spelling."""
    aliases: tuple[str, ...] = ()
    is_category: bool = False
    """Cells that differ only in letter case mean the same, and take their usual spelling."""
    is_yes_or_no: bool = False
    """Cells are spelled as those of a `Flag`, and become "yes" or "no". A blank is neither."""


@dataclass(frozen=True)
class Number(Range):
    """A column of finite numbers. The default stands in for a blank cell or an absent column."""

    name: str
    default: float | None = None
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Flag:
    """A column of true or false, yes or no, 1 or 0."""

    name: str
    default: bool | None = None
    aliases: tuple[str, ...] = ()


Column: TypeAlias = Text | Number | Flag


class Names:
    """Finds the known name that a text means: the same, or else the only one that is alike."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = dict.fromkeys(names)
        self._alike: dict[str, str | None] = {}
        for name in self._names:
            self._alike[name_key(name)] = None if name_key(name) in self._alike else name

    def find(self, text: str) -> str | None:
        return text if text in self._names else self._alike.get(name_key(text))

    def explain(self, text: str) -> str:
        """Why `text` was not found."""
        close = difflib.get_close_matches(text, self._names, n=1, cutoff=0.75)
        known = f"is not one of {name_some(self._names, 8)}" if self._names else "is unknown"
        return f"{text!r} {known}." + (f" Did you mean '{close[0]}'?" if close else "")


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def read_table(
    table: Path | str | Sheet,
    columns: Sequence[Column],
    *,
    index: str | None = None,
    notes: list[str] | None = None,
) -> pd.DataFrame:
    """Read the declared columns. `index` must be unique; without it, row numbers are the index."""
    notes = [] if notes is None else notes
    sheet = as_sheet(table, notes)
    header = _header_row(sheet, columns)
    sheet = sheet.under_header(header)
    problems = cells_beyond_header(sheet) or _shifted_rows(sheet, header)
    notes += [
        f"{sheet.source}, row {row}: read as data, since # marks no comment below the header."
        for row, cell in sheet.cells.iloc[:, 0].items()
        if cell.startswith("#")
    ][:1]
    sheet = _declared_columns(sheet, columns, problems, notes)
    present = [column for column in columns if column.name in sheet.cells]
    numeric = [column for column in present if isinstance(column, Number)]
    sheet = _without_units_and_total(sheet, numeric, problems, notes)
    values = _numbers(sheet, numeric, problems)
    for column in present:
        if not isinstance(column, Number):
            values[column.name] = _words(sheet, column, problems)
    if index in values:
        problems += _repeated_names(values[index], sheet.source)
    if problems:
        raise InputError(problems)
    values = with_defaults(values, columns)[[column.name for column in columns]]
    return values.set_index(index) if index else values


def with_defaults(table: pd.DataFrame, columns: Sequence[Column]) -> pd.DataFrame:
    """`table` with the optional columns that it lacks."""
    absent = (column for column in columns if column.name not in table)
    return table.assign(**{col.name: col.default for col in absent if col.default is not None})


def empty_table(columns: Sequence[Column], index: str | None = None) -> pd.DataFrame:
    kinds = {Text: str, Number: float, Flag: bool}
    table = pd.DataFrame({col.name: pd.Series(dtype=kinds[type(col)]) for col in columns})
    return table.set_index(index) if index else table


def cells_beyond_header(sheet: Sheet) -> list[str]:
    """Cells to the right of the header mean that a row's values have shifted."""
    if sheet.cells.columns.empty or sheet.cells.columns[-1]:
        return []
    last = sheet.cells.iloc[:, -1]
    row = last.index[last != ""][0]
    return [
        f"{sheet.source}, row {row}: {last[row][:40]!r} stands in a column without a name. "
        "Name the column, or put quotes around any value that holds the separator."
    ]


def is_units_row(cells: Iterable[str]) -> bool:
    """Whether cells that should hold numbers hold units instead."""
    words = [cell for cell in cells if cell]
    return bool(words) and not any(is_number(cell) or cell.startswith("#") for cell in words)


def unit_fits(unit: str, expected: str) -> bool:
    """Whether a stated unit is none at all, or the one that `expected` ends with."""
    words = re.split(r"[_ ]", expected.replace("/", "_per_"))
    endings = {header_key("".join(words[start:])) for start in range(len(words))}
    return "%" not in unit and header_key(unit) in _NO_UNIT | endings


def _keys(column: Column) -> list[str]:
    return [header_key(name) for name in (column.name, *column.aliases)]


def _header_row(sheet: Sheet, columns: Sequence[Column]) -> int:
    known = {key for column in columns for key in _keys(column)}
    matches = {row: len(known & set(map(header_key, cells))) for row, cells in sheet.top_rows()}
    return max(matches, key=matches.__getitem__)


def _shifted_rows(sheet: Sheet, header: int) -> list[str]:
    """An unquoted 1,500 pushes its 500 into the next column, unseen if the row ends in a blank."""
    if sheet.separator != "," or header not in sheet.widths:
        return []
    too_long = sheet.cells.index.map(sheet.widths) > sheet.widths[header]
    if too_long.all() or (sheet.cells.iloc[~too_long, -1] != "").all():
        return []
    return [
        f"{sheet.source}, row {row} has more cells than the header. "
        "Put quotes around any value that holds a comma."
        for row in sheet.cells.index[too_long][:3]
    ]


def _declared_columns(
    sheet: Sheet, columns: Sequence[Column], problems: list[str], notes: list[str]
) -> Sheet:
    headers = list(sheet.cells.columns)
    keys = [header_key(header) for header in headers]
    found = {}
    for column in columns:
        key = next((key for key in _keys(column) if key in keys), None)
        if key:
            found[column.name] = keys.index(key)
            if keys.count(key) > 1:
                problems.append(f"{sheet.source} has the column '{column.name}' twice.")
    others = {keys[at]: name for at, name in enumerate(headers) if at not in found.values()}
    others.pop("", None)
    for column in columns:
        if column.name in found:
            continue
        close = difflib.get_close_matches(_keys(column)[0], others, n=1, cutoff=0.85)
        if close:
            problems.append(
                f"{sheet.source} has the column '{others[close[0]]}' but not '{column.name}'. "
                "Check its spelling and its unit."
            )
        elif column.default is None:
            problems.append(
                f"{sheet.source} lacks the column '{column.name}'. It has {name_some(headers, 8)}."
            )
    if others:
        notes.append(f"{sheet.source}: ignored the column(s) {name_some(others.values())}.")
    cells = sheet.cells.iloc[:, list(found.values())]
    return sheet.with_cells(cells.set_axis(list(found), axis="columns"))


def _without_units_and_total(
    sheet: Sheet, numeric: Sequence[Number], problems: list[str], notes: list[str]
) -> Sheet:
    cells, names = sheet.cells, [column.name for column in numeric]
    if len(cells) < 2 or not names:
        return sheet
    first = cells.iloc[0]
    # A row that names something is data, however wrong its numbers are.
    if is_units_row(first[names]) and all(unit_fits(cell, "") for cell in first.drop(names)):
        for name in names:
            if not unit_fits(first[name], name):
                fault = f"the unit '{first[name]}' is not the one that this column needs."
                problems += cell_problems(sheet.source, name, [(first.name, fault)])
        cells = cells.iloc[1:]
    if TOTAL_WORDS & set(map(header_key, cells.iloc[-1])):
        values, _ = try_numbers(sheet.with_cells(cells[names]))
        sums = values.iloc[:-1].sum()
        # A firm may be called Total, so the row must also add up.
        if (np.isclose(values.iloc[-1], sums, rtol=1e-3) & (sums != 0)).any() and len(cells) > 2:
            notes.append(f"{sheet.source}: ignored the totals in row {cells.index[-1]}.")
            cells = cells.iloc[:-1]
    return sheet.with_cells(cells)


def _numbers(sheet: Sheet, columns: Sequence[Number], problems: list[str]) -> pd.DataFrame:
    cells = sheet.cells[[column.name for column in columns]].copy()
    for column in columns:
        if column.default == math.inf:
            cells.loc[cells[column.name].map(str.casefold) == "inf", column.name] = ""
    values, faults = try_numbers(sheet.with_cells(cells), {col.name: col for col in columns})
    problems += faults
    for column in columns:
        may_be_unknown = column.default is not None and math.isnan(column.default)
        missing = [
            (row, f"a number is needed, but the cell {f'holds {cell!r}' if cell else 'is empty'}.")
            for row, cell in cells.loc[values[column.name].isna(), column.name].items()
            if has_no_value(cell) and not may_be_unknown and (cell or column.default is None)
        ]
        problems += cell_problems(sheet.source, column.name, missing)
        if column.default is not None:
            values[column.name] = values[column.name].fillna(column.default)
    return values


def _words(sheet: Sheet, column: Text | Flag, problems: list[str]) -> pd.Series:
    known = None
    if isinstance(column, Text) and column.one_of is not None:
        known = Names(column.one_of)
    words, faults = {}, []
    for row, cell in sheet.cells[column.name].items():
        try:
            words[row] = _word(plain_text(cell), column, known)
        except ValueError as fault:
            faults.append((row, str(fault)))
    problems += cell_problems(sheet.source, column.name, faults)
    if isinstance(column, Flag):
        return pd.Series(words, dtype=bool)
    texts = pd.Series(words, dtype=str)
    if column.is_category:
        usual: dict[str, str] = {}
        for text, _ in Counter(texts).most_common():
            texts[texts == text] = usual.setdefault(name_key(text).removesuffix("."), text)
    return texts


def _word(text: str, column: Text | Flag, known: Names | None) -> str | bool:
    if not text:
        if column.default is None:
            raise ValueError("the cell is empty.")
        return column.default
    if isinstance(column, Flag):
        if name_key(text) not in _TRUE | _FALSE:
            raise ValueError(f"{text!r} is neither true nor false.")
        return name_key(text) in _TRUE
    if column.is_yes_or_no:
        if name_key(text) not in _TRUE | _FALSE:
            raise ValueError(f"{text!r} is neither yes nor no. Leave it blank for a free choice.")
        return "yes" if name_key(text) in _TRUE else "no"
    if re.search(r"[\x00-\x1f\x7f]", text):
        raise ValueError(f"{text!r} holds a control character.")
    if known is None:
        return text
    name = known.find(text)
    if name is None:
        raise ValueError(known.explain(text))
    return name


def _repeated_names(names: pd.Series, source: str) -> list[str]:
    names = names.dropna()
    repeated = names.duplicated()
    first_rows = dict(zip(names[~repeated], names.index[~repeated], strict=True))
    faults = [
        (row, f"'{name}' is also in row {first_rows[name]}.")
        for row, name in names[repeated].items()
    ]
    return cell_problems(source, names.name, faults)
