"""A pack's files by name, read so that the problems of all of them are reported together."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Unpack

import pandas as pd

from cosim.data.packs.folders import PackFolder, find_file, read_folders
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.data.parsing.series import (
    SeriesOptions,
    read_daily,
    read_dated,
    read_hourly,
    series_names,
)
from cosim.data.parsing.sheets import Sheet, read_sheet
from cosim.data.parsing.tables import Column, read_table
from cosim.errors import InputError
from cosim.text_files import read_bytes

TABLE_SUFFIXES = (".csv", ".xlsx", ".tsv")
SHAPE_SUFFIXES = (".geojson", ".gpkg", ".shp")
_FILL_OPTION = "`fill_gaps: true` in network.yaml"


class PackFiles:
    """Each reader returns None for an absent file, and for a faulty one adds to `problems`."""

    def __init__(self, folder: Path, *, fill_gaps: bool = False) -> None:
        self.problems: list[str] = []
        self.notes: list[str] = []
        self.hashes: dict[str, str] = {}
        self.zones: list[str] | None = None
        self.times: pd.DatetimeIndex | None = None
        self._folders = read_folders(folder, self.problems)
        self.settings = self._folders[0]
        self._fill_gaps = fill_gaps or self.settings.fill_gaps
        self._sheets: dict[str, tuple[Sheet, PackFolder] | None] = {}
        self._asked: set[str] = {"network"}
        self.hash(self.settings.settings_file)
        for base in self._folders[1:]:
            self.hash(base.settings_file, f"{base.name}/")

    @property
    def dates(self) -> pd.DatetimeIndex | None:
        """The date on which each of the pack's days starts."""
        if self.times is None:
            return None
        days = len(self.times) // HOURS_PER_DAY
        return pd.date_range(self.times[0].date(), periods=days, name="date", unit="us")

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Record the problems of a step, and go on with the next."""
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def find(self, stem: str, suffixes: tuple[str, ...] = TABLE_SUFFIXES) -> Path | None:
        """The pack's own file, or else that of the nearest pack that it extends."""
        self._asked.add(stem)
        with self.collecting():
            found = (find_file(folder.path, stem, suffixes) for folder in self._folders)
            return next(filter(None, found), None)
        return None

    def has(self, stem: str) -> bool:
        return self.find(stem) is not None

    def is_inherited(self, stem: str) -> bool:
        path = self.find(stem)
        return path is not None and path.parent != self.settings.path

    def source(self, stem: str) -> str:
        """A table's name in messages."""
        return str(self.find(stem) or self.settings.path / f"{stem}.csv")

    def without_folders(self, note: str) -> str:
        """Notes travel with results, which should not show where their input lay."""
        for folder in sorted((str(folder.path) for folder in self._folders), key=len, reverse=True):
            note = note.removeprefix(folder + os.sep)
        return note

    def hash(self, path: Path, prefix: str = "") -> None:
        self.hashes[prefix + path.name] = hashlib.sha256(read_bytes(path)).hexdigest()

    def unread(self) -> tuple[list[Path], set[str]]:
        """The files in the pack's own folder that were not read, and the stems that were sought."""
        files = (path for path in sorted(self.settings.path.iterdir()) if path.is_file())
        return [path for path in files if path.name not in self.hashes], self._asked

    def load(self) -> pd.DataFrame | None:
        """The load, which also sets `zones` and `times`."""
        if opened := self._open("load"):
            with self.collecting():
                self.zones = series_names(opened[0])
        load = self.hourly("load", unit="MW")
        if load is None:
            return None
        if len(load) % HOURS_PER_DAY:
            self.problems.append(
                f"{self.source('load')} has {len(load)} hours, which is {len(load) % HOURS_PER_DAY}"
                " more than a whole number of days. A day is 24 hours, also when the clocks change."
            )
            return None
        self.times = load.index
        return load

    def table(
        self, stem: str, columns: Sequence[Column], *, index: str | None = None
    ) -> pd.DataFrame | None:
        if opened := self._open(stem):
            with self.collecting():
                return read_table(opened[0], columns, index=index, notes=self.notes)
        return None

    def hourly(self, stem: str, **options: Unpack[SeriesOptions]) -> pd.DataFrame | None:
        """A row for each of the pack's hours."""
        if opened := self._open(stem):
            sheet, folder = opened
            with self.collecting():
                return read_hourly(
                    sheet,
                    folder.timezone,
                    cover=self.times,
                    fill_gaps=self._fill_gaps or folder.fill_gaps,
                    fill_option=_FILL_OPTION,
                    notes=self.notes,
                    **options,
                ).tz_convert(self.settings.timezone)
        return None

    def daily(self, stem: str, **options: Unpack[SeriesOptions]) -> pd.DataFrame | None:
        """A row for each of the pack's days."""
        if opened := self._open(stem):
            sheet, folder = opened
            fill = self._fill_gaps or folder.fill_gaps
            with self.collecting():
                return read_daily(
                    sheet,
                    self.dates,
                    fill_gaps=fill,
                    fill_option=_FILL_OPTION,
                    notes=self.notes,
                    **options,
                )
        return None

    def dated(self, stem: str, **options: Unpack[SeriesOptions]) -> pd.DataFrame | None:
        """A row for each date in the file."""
        if opened := self._open(stem):
            with self.collecting():
                return read_dated(opened[0], notes=self.notes, **options)
        return None

    def _open(self, stem: str) -> tuple[Sheet, PackFolder] | None:
        if stem not in self._sheets:
            self._sheets[stem] = None
            if path := self.find(stem):
                folder = next(folder for folder in self._folders if folder.path == path.parent)
                with self.collecting():
                    self.hash(path)
                    self._sheets[stem] = read_sheet(path, encoding=folder.encoding), folder
        return self._sheets[stem]
