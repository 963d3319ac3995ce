"""A sweep's folder: a record for each run, named by its input hash, and the table and page."""

import json
import shutil
from pathlib import Path
from typing import Any

from cosim.errors import InputError, refuse_newer_format
from cosim.files import make_folder, new_folder
from cosim.results.writing import write_json
from cosim.studies.sweep.jobs import Answer

FORMAT_VERSION = 1
MARKER = "sweep.json"
OUTPUTS = ("report.html", "runs.csv", "runs.parquet", "effects.csv", "risk.csv", "sites.csv")

Record = dict[str, Any]


class SweepFolder:
    def __init__(self, path: Path, name: str, *, overwrite: bool) -> None:
        """Raise unless the folder is free, or is this sweep's. Nothing is written yet."""
        self.path, self._name = path, name
        if path.is_file():
            raise InputError(f"{path} is a file. Give --out a folder.")
        if not any(not entry.name.startswith(".") for entry in path.glob("*")):
            return
        marker = _read_json(path / MARKER)
        if marker is None:
            raise InputError(f"{path} is not empty, and is no sweep's. Choose another --out.")
        refuse_newer_format(path, marker.get("format_version", 0), FORMAT_VERSION)
        if marker.get("name") != name and not overwrite:
            raise InputError(
                f"{path} holds the sweep '{marker.get('name')}'. Choose another --out, or add "
                "--overwrite to replace its table and page; finished runs are kept either way."
            )

    def start(self) -> None:
        """The table and page go, lest those of an earlier start pass for this one's."""
        write_json({"format_version": FORMAT_VERSION, "name": self._name}, self.path / MARKER)
        make_folder(self.path / "runs")
        for name in OUTPUTS:
            (self.path / name).unlink(missing_ok=True)

    def finished(self, input_hash: str, *, with_results: bool) -> Record | None:
        """The record of a run that need not be solved again."""
        record = _read_json(self.path / "runs" / f"{input_hash}.json")
        has_results = (self.path / "runs" / input_hash / "summary.json").is_file()
        is_whole = record is not None and {"summary", "plants"} <= set(record)
        return record if is_whole and (has_results or not with_results) else None

    def store(self, input_hash: str, answer: Answer) -> None:
        """The record comes last, and marks the run as done."""
        if answer.files:
            results = self.path / "runs" / input_hash
            shutil.rmtree(results, ignore_errors=True)
            with new_folder(results) as scratch:
                for name, content in answer.files.items():
                    (scratch / Path(name).name).write_bytes(content)
        write_json(answer.record, self.path / "runs" / f"{input_hash}.json", allow_nan=True)


def _read_json(path: Path) -> Record | None:
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    return content if isinstance(content, dict) else None
