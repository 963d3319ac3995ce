"""Tables and summaries as files, for runs and studies alike."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from cosim.data.parsing.csv_output import write_csv
from cosim.errors import InputError
from cosim.files import replacing, write_text


def write_tables(
    tables: Mapping[str, pd.DataFrame], folder: Path, float_format: str | None = None
) -> None:
    """Each by its file's name, as CSV or Parquet. An index is written if it has a name."""
    for file, table in tables.items():
        has_index = any(table.index.names)
        if file.endswith(".parquet"):
            with replacing(folder / file) as scratch:
                table.to_parquet(scratch, index=has_index)
        else:
            write_csv(table, folder / file, index=has_index, float_format=float_format)


def write_json(content: Mapping[str, Any], path: Path, *, allow_nan: bool = False) -> None:
    text = json.dumps(content, indent=2, ensure_ascii=False, allow_nan=allow_nan)
    try:
        write_text(path, text + "\n")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
