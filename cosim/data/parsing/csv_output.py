"""The CSV writer for all output, and the reader for what it wrote."""

import csv
from collections.abc import Collection
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.data.parsing.sheets import escape, unescape
from cosim.errors import InputError
from cosim.files import replacing


def write_csv(
    frame: pd.DataFrame | pd.Series,
    path: Path,
    *,
    index: bool = True,
    float_format: str | None = None,
) -> None:
    """Write UTF-8 in which times carry their offset and no text can act as a formula."""
    table = pd.DataFrame(frame)
    if index:
        table = table.reset_index(allow_duplicates=True)
    headers = [escape(str(name)) for name in table.columns]
    columns = {at: _spelled(table.iloc[:, at]) for at in range(len(headers))}
    texts = [column.tolist() for column in columns.values() if column.dtype.kind == "O"]
    all_text = "".join(map(str, chain(headers, *texts)))
    # A spreadsheet that expects semicolons or tabs would start a new cell inside such a text.
    splits = any(mark in all_text for mark in ";\t\r")
    quoting = csv.QUOTE_NONNUMERIC if splits else csv.QUOTE_MINIMAL
    options: dict[str, Any] = {"index": False, "header": headers, "lineterminator": "\n"}
    if _is_time_series(table) and not splits and float_format is None:
        # The same text as pandas writes, but sooner.
        cells = [columns[0].tolist(), *(_digits(columns[at]) for at in range(1, len(headers)))]
        text = table.iloc[:0].to_csv(**options)
        text += "\n".join([*map(",".join, zip(*cells, strict=True)), ""])
    else:
        text = pd.DataFrame(columns).to_csv(float_format=float_format, quoting=quoting, **options)
    # Excel needs the byte-order mark to see UTF-8; plain ASCII spares other programs from it.
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def read_written_csv(
    path: Path,
    *,
    index: str | None = None,
    text: Collection[str] = (),
    timezone: str | None = None,
) -> pd.DataFrame:
    """Read a file from `write_csv`. The columns in `text`, and the index, stay text.

    A column `time` becomes times in `timezone`, or in UTC without one.
    """
    names = {*text, *([index] if index else [])}
    try:
        table = pd.read_csv(
            path,
            dtype={escape(name): str for name in names},
            keep_default_na=False,
            na_values=[""],
            skip_blank_lines=False,
        ).rename(columns=unescape)
        for name, column in table.items():
            if name == "time":
                times = pd.to_datetime(column, format="ISO8601", utc=True).dt.as_unit("us")
                table[name] = times.dt.tz_convert(timezone or "UTC")
            elif isinstance(column.dtype, pd.StringDtype):
                table[name] = column.fillna("").map(unescape).astype(str)
        return table.set_index(index) if index else table
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except (ValueError, KeyError) as error:
        raise InputError(f"{path} is not as cosim wrote it: {error}") from error


def _spelled(column: pd.Series) -> pd.Series:
    column = column.reset_index(drop=True)
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        clock = column.dt.tz_localize(None)
        minutes = (clock - column.dt.tz_convert(None)).dt.total_seconds() // 60
        offsets = {
            size: f"{'-' if size < 0 else '+'}{abs(size) // 60:02.0f}:{abs(size) % 60:02.0f}"
            for size in minutes.dropna().unique()
        }
        spelled = pd.Series(np.datetime_as_string(clock.to_numpy(), unit="m")).mask(clock.isna())
        return spelled + minutes.map(offsets).astype(str)
    return column.astype(object).map(_escaped) if column.dtype.kind == "O" else column


def _is_time_series(table: pd.DataFrame) -> bool:
    """Times, and then columns of numbers, so that no cell needs quotation marks."""
    if table.shape[1] < 2 or not isinstance(table.dtypes.iloc[0], pd.DatetimeTZDtype):
        return False
    return bool(table.iloc[:, 0].notna().all()) and all(
        kind == "float64" for kind in table.dtypes.iloc[1:]
    )


def _digits(numbers: pd.Series) -> list[str]:
    """Hourly values repeat, so each is spelled once."""
    bits, places = np.unique(numbers.to_numpy().view(np.int64), return_inverse=True)
    distinct = bits.view(float)
    spelled = np.array(list(map(repr, distinct.tolist())), object)
    spelled[np.isnan(distinct)] = ""
    return list(spelled[places])


def _escaped(cell: Any) -> Any:
    return escape(cell) if isinstance(cell, str) else cell
