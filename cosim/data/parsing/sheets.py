"""A text table or a workbook as a grid of texts that remembers its row numbers."""

import csv
import io
import math
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import pandas as pd

from cosim.errors import InputError
from cosim.text_files import decode, read_bytes

HEADER_SEARCH_ROWS = 60
_SEPARATORS = "\t;,|"
_PADDING = " \t\n\x00\x1a\xa0\u2009\u200b\u202f\u3000\ufeff"
_NUMBER_OR_TIME = re.compile(r"[-+]?\d[\d .,:/+TZeE-]*")
_END = "\x03"
_MOST_LISTED = 3
_SIGNS_AS_WORDS = str.maketrans(
    {"/": "per", "€": "eur", "£": "gbp", "$": "usd", "¥": "jpy", "¢": "cent"}
)

Rows = dict[int, list[str]]


class StoredNumber(str):
    """A workbook's numeric cell, in which a point is a decimal point for certain."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """The cells of a file, without padding and without blank rows."""

    source: str
    """The file's name in messages."""
    cells: pd.DataFrame
    """Texts, indexed by their row number in the file."""
    separator: str
    """Empty for a workbook."""
    notes: tuple[str, ...] = ()
    widths: dict[int, int] = field(default_factory=dict)
    """The number of cells that each row had before all were made as long."""

    def with_cells(self, cells: pd.DataFrame) -> "Sheet":
        return replace(self, cells=cells)

    def top_rows(self) -> Iterator[tuple[int, list[str]]]:
        """The rows among which a header is looked for."""
        top = self.cells.head(HEADER_SEARCH_ROWS)
        return zip(top.index.tolist(), top.to_numpy().tolist(), strict=True)

    def find_row(self, *words: str) -> int | None:
        """The first row near the top that has each word as a cell, however it is spelled."""
        wanted = {header_key(word) for word in words}
        matching = (row for row, cells in self.top_rows() if wanted <= set(map(header_key, cells)))
        return next(matching, None)

    def under_header(self, row: int) -> "Sheet":
        """The rows below `row`, in columns named by it. Columns that are all blank are dropped."""
        names = self.cells.loc[row].map(plain_text)
        body = self.cells.loc[row + 1 :]
        keep = [at for at, name in names.items() if name or (body[at] != "").any()]
        return self.with_cells(body[keep].set_axis(names[keep].tolist(), axis="columns"))


def read_sheet(path: Path, *, encoding: str | None = None, quote: str = '"') -> Sheet:
    """Read delimited text or an xlsx workbook, whatever the file's name says that it is."""
    content, source = read_bytes(path), str(path)
    notes: list[str] = []
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old or protected workbook. Save it as .xlsx or CSV.")
    if content.startswith(b"PK\x03\x04"):
        rows, separator = _workbook_rows(content, source, notes), ""
    else:
        rows, separator = _text_rows(decode(content, source, encoding, notes), source, quote)
    rows = {number: cells for number, cells in rows.items() if any(cells)}
    if not rows:
        raise InputError(f"{source} is empty.")
    widths = {number: len(cells) for number, cells in rows.items()}
    width = max(widths.values())
    padded = [cells + [""] * (width - len(cells)) for cells in rows.values()]
    cells = pd.DataFrame(padded, index=list(rows), dtype=object)
    return Sheet(source, cells, separator, tuple(notes), widths)


def as_sheet(table: Path | str | Sheet, notes: list[str] | None) -> Sheet:
    """Open `table` unless it is open, and pass on what was noted in reading it."""
    sheet = table if isinstance(table, Sheet) else read_sheet(Path(table))
    if notes is not None:
        notes.extend(sheet.notes)
    return sheet


def header_key(text: str) -> str:
    """One spelling for `capacity_mw`, `Capacity (MW)` and `CapacityMW`."""
    text = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\W_]", "", text.translate(_SIGNS_AS_WORDS))


def header_words(text: str) -> list[str]:
    """The words of `start_time`, `Start time` and `startTime`, in lower case."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def text_above(sheet: Sheet, row: int) -> str:
    """The lines above a header, in which downloads state their settings."""
    lines = sheet.cells.loc[: row - 1].to_numpy().tolist()
    return "\n".join((sheet.separator or " ").join(filter(None, cells)) for cells in lines)


def plain_text(cell: str) -> str:
    """A name on one line, without the apostrophe that kept a spreadsheet from computing it."""
    return unescape(re.sub(r" *[\t\n][\t\n ]*", " ", cell))


def escape(text: str) -> str:
    """Put an apostrophe before a text that a spreadsheet would take for a formula."""
    return "'" + text if re.match(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])", text) else text


def unescape(text: str) -> str:
    return text[1:] if text.startswith("'") and escape(text[1:]) == text else text


def cell_problems(source: str, column: object, faults: Iterable[tuple[int, str]]) -> list[str]:
    """Messages for the first few faulty rows of a column, and a count of the rest."""
    faults = list(faults)
    problems = [
        f"{source}, row {row}, column '{column}': {fault}" for row, fault in faults[:_MOST_LISTED]
    ]
    if len(faults) > _MOST_LISTED:
        problems[-1] += f" The column has {len(faults) - _MOST_LISTED} more such faults."
    return problems


def _text_rows(text: str, source: str, quote: str) -> tuple[Rows, str]:
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?[,; ]*', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
    separator = declared[1] if declared else _detect_separator(lines, quote)
    reader = _split([*lines, _END], separator, quote)
    rows, row = {}, 1
    try:
        for cells in reader:
            rows[row] = [cell.strip(_PADDING) for cell in cells]
            row = reader.line_num + 1
    except csv.Error:
        rows[row] = []
    last_row, last_cells = rows.popitem()
    if last_cells != [_END]:
        raise InputError(f"{source}, row {last_row}: a quotation mark is never closed.")
    return rows, separator


def _split(lines: list[str], separator: str, quote: str) -> Any:
    ended = (line + "\n" for line in lines)
    return csv.reader(ended, delimiter=separator, quotechar=quote, skipinitialspace=True)


def _detect_separator(lines: list[str], quote: str) -> str:
    """The right separator sets the most numbers free, and gives rows of one length."""

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = [row for row in _split(lines[:100], separator, quote) if len(row) > 1]
        except csv.Error:
            return 0, 0
        cells = (cell.strip(_PADDING) for row in rows for cell in row[:50])
        numbers = sum(bool(_NUMBER_OR_TIME.fullmatch(re.sub(r"\s", "", cell))) for cell in cells)
        return numbers, max(Counter(map(len, rows)).values(), default=0)

    merits = {separator: merit(separator) for separator in _SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    return best if any(merits[best]) else ","


def _workbook_rows(content: bytes, source: str, notes: list[str]) -> Rows:
    try:
        values, formulas = (_workbook_values(content, computed) for computed in (True, False))
    except Exception as error:  # openpyxl lets the errors of zipfile and of XML parsers through
        raise InputError(f"{source} cannot be read as an xlsx workbook: {error}.") from None
    filled = [title for title, rows in formulas.items() if any(any(row) for row in rows)]
    if not filled:
        return {}
    named = [title for title in filled if header_key(title) == header_key(Path(source).stem)]
    # A cover sheet has no row with two cells.
    tables = [title for title in filled if any(sum(map(bool, row)) > 1 for row in formulas[title])]
    title = (named or tables or filled)[0]
    if len(filled) > 1:
        notes.append(f"{source} has several sheets; only '{title}' was read.")
    # A formula that was never computed stays as text, so that it is refused and not left blank.
    return {
        number: [
            stored_text(formula if value is None else value)
            for value, formula in zip(*pair, strict=True)
        ]
        for number, pair in enumerate(zip(values[title], formulas[title], strict=True), start=1)
    }


def _workbook_values(content: bytes, computed: bool) -> dict[str, list[list[Any]]]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
        workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
        sheets = {}
        for sheet in workbook.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # some programs state a wrong size
                sheets[sheet.title] = [
                    ["" if cell.value is None and cell.data_type == "str" else cell.value
                     for cell in row]
                    for row in sheet.iter_rows()
                ]  # fmt: skip
        workbook.close()
    return sheets


def stored_text(value: Any) -> str:
    """The cell for a value that a workbook or a geography file stores with its type."""
    if isinstance(value, datetime):
        # Times that were filled down by adding 1/24 drift by fractions of a second.
        return (value + timedelta(seconds=30)).strftime("%Y-%m-%d %H:%M")
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return StoredNumber(str(value).removesuffix(".0"))
    return "" if value is None else unicodedata.normalize("NFC", str(value)).strip(_PADDING)
