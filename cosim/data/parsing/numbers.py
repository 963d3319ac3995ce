"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cosim.data.parsing.sheets import Sheet, StoredNumber, cell_problems
from cosim.errors import InputError

NO_VALUE = {"", "-", "--", "–", "—", "..", "n/e", "n/a", "na", "nan", "#n/a", "null", "none"}
_SIGNS = str.maketrans("−–－＋．，％\xa0\u2009\u202f'’", "---+.,%     ")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WITH_DECIMAL = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d?\d?([ {other}])\d\d\d(?:\1\d\d\d)*)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True, kw_only=True)
class Range:
    """The values that a column may hold."""

    at_least: float = -math.inf
    above: float = -math.inf
    at_most: float = math.inf

    def faults(self, values: pd.Series) -> list[tuple[int, str]]:
        """The rows whose value is out of range."""
        numbers = values.to_numpy()
        rules = (
            (numbers < self.at_least, f"must be at least {self.at_least:g}"),
            (numbers <= self.above, f"must be above {self.above:g}"),
            (numbers > self.at_most, f"must be at most {self.at_most:g}"),
        )
        return [
            (row, f"{value:.12g} {rule}.")
            for broken, rule in rules
            if broken.any()
            for row, value in values[broken].items()
        ]


def parse_numbers(
    sheet: Sheet, columns: Sequence[Hashable] | None = None, *, decimal: str | None = None
) -> pd.DataFrame:
    """The columns as floats, with NaN where a cell says that it has no value."""
    chosen = sheet if columns is None else sheet.with_cells(sheet.cells[list(columns)])
    values, problems = try_numbers(chosen, decimal=decimal)
    if problems:
        raise InputError(problems)
    return values


def try_numbers(
    sheet: Sheet, ranges: Mapping[Hashable, Range] | None = None, *, decimal: str | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """Every column as floats, and the problems; a faulty cell is NaN.

    Whether 1,234 is about one or about a thousand is settled by the other cells of its column,
    else by those of the other columns, else by the separator or the column's range.
    """
    texts = sheet.cells.to_numpy()
    values = _plain_numbers(texts, sheet.separator, decimal)
    problems: list[str] = []
    if values is None:
        values = np.empty(texts.shape)
        shown = [_decimal_marks(column) for column in texts.T]
        shown_in_file: set[str] = set().union(*shown)
        for at, name in enumerate(sheet.cells.columns):
            marks = {decimal} if decimal else shown[at] or shown_in_file
            at_most = (ranges or {}).get(name, Range()).at_most
            faults = []
            for position, cell in enumerate(texts[:, at]):
                try:
                    values[position, at] = _number(cell, marks, sheet.separator, at_most)
                except ValueError as fault:
                    values[position, at] = math.nan
                    faults.append((sheet.cells.index[position], str(fault)))
            problems += cell_problems(sheet.source, name, faults)
    frame = pd.DataFrame(values, index=sheet.cells.index, columns=sheet.cells.columns)
    for name, allowed in (ranges or {}).items():
        problems += cell_problems(sheet.source, name, allowed.faults(frame[name]))
    return frame, problems


def is_number(cell: str) -> bool:
    text = cell.translate(_SIGNS).removesuffix("%").rstrip()
    return any(pattern.fullmatch(text) for pattern in _WITH_DECIMAL.values())


def has_no_value(cell: str) -> bool:
    return cell.casefold() in NO_VALUE


def _plain_numbers(texts: np.ndarray, separator: str, decimal: str | None) -> np.ndarray | None:
    """The quick way, for a file with nothing but numbers with decimal points."""
    if decimal == "," or (decimal is None and separator not in (",", "")):
        return None
    try:
        values = texts.astype(float)
    except ValueError:
        return None
    python_only = any("_" in "".join(column) for column in texts.T)
    return values if np.isfinite(values).all() and not python_only else None


def _decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of the cells that can be read in only one way."""
    marks = set()
    for text in {cell.translate(_SIGNS) for cell in cells if not isinstance(cell, StoredNumber)}:
        fitting = [mark for mark, pattern in _WITH_DECIMAL.items() if pattern.fullmatch(text)]
        if len(fitting) == 1:
            marks.add(fitting[0])
    return marks


def _number(cell: str, marks: set[str], separator: str, at_most: float) -> float:
    if isinstance(cell, StoredNumber):
        return float(cell)
    if has_no_value(cell):
        return math.nan
    text = cell.translate(_SIGNS)
    if text.endswith("%") and at_most <= 1:
        return _number(text[:-1].rstrip() or "?", marks, separator, 100) / 100
    if _EITHER_WAY.fullmatch(text):
        mark = text[-4]
        usual = (separator, mark) in ((",", "."), ("", "."), (";", ","))
        if at_most < 1000 or marks == {mark} or (not marks and usual):
            return float(text.replace(",", "."))
        if len(marks) == 1:
            return float(text.replace(mark, ""))
        raise ValueError(
            f"'{cell}' may have decimals or a thousands separator. "
            f"Write {text.replace(mark, '')} or {text}0."
        )
    for mark, pattern in _WITH_DECIMAL.items():
        if pattern.fullmatch(text):
            value = float(re.sub(r"[ ,]" if mark == "." else r"[ .]", "", text).replace(",", "."))
            if math.isfinite(value):
                return value
    raise ValueError(f"{cell[:40]!r} is not a number.")
