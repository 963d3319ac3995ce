"""Opening a PyPSA network from netCDF or a folder of CSV files.

PyPSA's own CSV reader takes only its own spelling, and misreads most others without a word. So
the tables are read as a pack's are, and handed to PyPSA as values.
"""

import json
import logging
import re
import warnings
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

from cosim.data.parsing.numbers import parse_numbers
from cosim.data.parsing.sheets import Sheet, header_key, read_sheet
from cosim.data.parsing.tables import Column, Flag, Number, Text, cells_beyond_header, read_table
from cosim.data.sources.pypsa.hours import SEVERAL_PERIODS, as_dates
from cosim.errors import InputError, name_some
from cosim.text_files import read_text

_WEIGHTS = ("objective", "stores", "generators")
_SNAPSHOTS: tuple[Column, ...] = (
    *(Text(name) for name in ("snapshot", "timestep", "period")),
    *(Number(name) for name in (*_WEIGHTS, "weightings")),
)
_NOT_NEEDED = ("investment_periods", "shapes", "sub_networks")
_INFINITE = "1e308"  # a pack's tables hold finite numbers only


def open_network(path: Path, notes: list[str]) -> pypsa.Network:
    """Read a netCDF file or a folder of CSV files."""
    if not path.exists():
        raise InputError(f"Cannot read {path}: there is no such file or folder.")
    if path.is_dir() and not (path / "buses.csv").is_file():
        raise InputError(f"{path} is not a PyPSA network: it has no buses.csv.")
    chatter = logging.getLogger("pypsa")
    level = chatter.level
    chatter.setLevel(logging.ERROR)  # `NetworkView` names what PyPSA would warn of
    try:
        # PyPSA would otherwise ask the internet for its newest version.
        offline = pypsa.option_context("general.allow_network_requests", False)
        with warnings.catch_warnings(), offline:
            warnings.simplefilter("ignore")
            network = pypsa.Network()
            if path.is_dir():
                _Folder(path, network, notes).read()
            else:
                network.import_from_netcdf(path)
    except InputError:
        raise
    except Exception as error:  # each of PyPSA's back ends raises errors of its own
        reason = (str(error).splitlines() or [type(error).__name__])[0][:200]
        raise InputError(
            f"{path} cannot be read as a PyPSA network (netCDF, or a folder of CSV files): {reason}"
        ) from None
    finally:
        chatter.setLevel(level)
    return network


class _Folder:
    def __init__(self, path: Path, network: pypsa.Network, notes: list[str]) -> None:
        self._path, self._network, self._notes = path, network, notes
        self._unread = {file.stem: file for file in sorted(path.glob("*.csv"))}
        self._row_labels = pd.Index([])

    def read(self) -> None:
        network = self._network
        if "scenarios" in self._unread:
            raise InputError(SEVERAL_PERIODS)
        self._read_settings()
        if "snapshots" in self._unread:
            self._read_snapshots(self._sheet("snapshots"))
        for kind in sorted(network.all_components, key=lambda kind: (kind != "Bus", kind)):
            component = network.components[kind]
            stem = component.list_name
            if stem in self._unread and stem not in _NOT_NEEDED:
                self._read_components(self._sheet(stem), kind)
            status = component.defaults["status"]
            for name in [name for name in self._unread if name.startswith(f"{stem}-")]:
                attribute = name.removeprefix(f"{stem}-")
                if attribute.endswith("-pw"):
                    component.piecewise[attribute.removesuffix("-pw")] = _curves(self._sheet(name))
                elif status.get(attribute) == "Output":
                    del self._unread[name]
                else:
                    series = self._series(self._sheet(name), component.static.index)
                    component.dynamic[attribute] = series
        unread = [file for stem, file in self._unread.items() if stem not in _NOT_NEEDED]
        unread += [file for file in self._path.iterdir() if file.suffix in (".CSV", ".xlsx")]
        if unread:
            names = name_some((file.name for file in unread), 10)
            self._notes.append(f"Ignored {names}: PyPSA has no table of such a name.")

    def _sheet(self, stem: str) -> Sheet:
        sheet = read_sheet(self._unread.pop(stem))
        self._notes += sheet.notes
        return sheet

    def _read_settings(self) -> None:
        if (file := self._path / "crs.json").is_file() and (
            crs := json.loads(read_text(file)).get("_crs")
        ):
            self._network.crs = crs
        if "network" in self._unread:
            columns = (Text("name", default=""), Number("srid", default=4326))
            for settings in self._table(self._sheet("network"), columns).to_dict("records"):
                self._network.name = settings.get("name", "")
                if not file.is_file():
                    self._network.crs = int(settings.get("srid", 4326))

    def _read_snapshots(self, sheet: Sheet) -> None:
        table = self._table(sheet, _SNAPSHOTS)
        # Old versions have the snapshots in the first column, under any heading.
        stated = table.columns.intersection(["timestep", "snapshot"])
        labels = table[stated[0] if len(stated) else table.columns[0]]
        if others := set(table.columns[1:]) - {column.name for column in _SNAPSHOTS}:
            self._notes.append(f"snapshots.csv: ignored the column(s) {name_some(sorted(others))}.")
        self._row_labels = pd.Index(table.iloc[:, 0])
        snapshots = as_dates(labels, sheet.source)
        if "period" in table:
            if table["period"].nunique() > 1:
                raise InputError(SEVERAL_PERIODS)
            snapshots = pd.MultiIndex.from_arrays([table["period"].astype(int), snapshots])
        if snapshots.has_duplicates:
            repeated = name_some(labels[snapshots.duplicated()])
            raise InputError(f"{sheet.source} has the snapshot {repeated} twice.")
        self._network.set_snapshots(snapshots)
        usual = table.get("objective", table.get("weightings", pd.Series(1.0, table.index)))
        weights = pd.DataFrame({name: table.get(name, usual) for name in _WEIGHTS})
        self._network.snapshot_weightings = weights.set_axis(self._network.snapshots)

    def _read_components(self, sheet: Sheet, kind: str) -> None:
        component = self._network.components[kind]
        attributes = component.defaults[component.defaults["static"]].drop("name")
        columns: list[Column] = [Text("name")]
        for name, attribute in attributes.iterrows():
            # Further ports have the attributes of port 1, with their own number.
            is_of_port = re.fullmatch(r"bus1|rate1|efficiency|(cyclic_)?delay1?", name)
            ports = range(2, 20) if is_of_port and kind in ("Link", "Process") else ()
            for title in (name, *(f"{name.removesuffix('1')}{port}" for port in ports)):
                if attribute["typ"] is str:
                    usual = attribute["default"]
                    columns.append(Text(title, default=usual if isinstance(usual, str) else ""))
                else:
                    declare = Flag if attribute["typ"] is bool else Number
                    columns.append(declare(title, default=attribute["default"]))
        table = self._table(sheet, columns, index="name")
        table = table.drop(component.static.index, errors="ignore")  # PyPSA's standard types stand
        for name in table.columns.difference([column.name for column in columns]):
            table[name] = _typed(table[name], sheet)
        if len(table):
            self._network.add(kind, table.index, **dict(table.items()))

    def _table(
        self, sheet: Sheet, known: Collection[Column], index: str | None = None
    ) -> pd.DataFrame:
        """The known columns that the file has, in their own spelling, and the others as text."""
        by_key = {header_key(column.name): column for column in known}
        row = _header_row(sheet, by_key)
        cells = sheet.cells.loc[row:]
        cells = cells.loc[:, (cells != "").any()]
        cells = cells.replace(r"(?i)^([-+]?)inf(inity)?$", rf"\g<1>{_INFINITE}", regex=True)
        headings = cells.loc[row].tolist()
        if index and index not in map(header_key, headings):
            headings[0] = index
        headings[0] = headings[0] or "row"
        columns, titles = [], {}
        for at, heading in enumerate(headings):
            column = by_key.get(header_key(heading))
            bare = by_key.get(header_key(re.sub(r"[(\[].*", "", heading)))
            if column is None and bare is not None:
                raise InputError(
                    f"{sheet.source}: call the column '{heading}' just '{bare.name}', "
                    "and give its values in PyPSA's unit."
                )
            if heading and (column is None or (column.name != heading and column.name in headings)):
                column = Text(f"column {at}", default="")
                titles[column.name] = heading
            if column is not None:
                columns.append(column)
                headings[at] = column.name
        cells.loc[row] = headings
        whole = Sheet(sheet.source, cells, sheet.separator, (), sheet.widths)
        table = read_table(whole, columns, index=index, notes=self._notes).rename(columns=titles)
        return table.replace([float(_INFINITE), -float(_INFINITE)], [np.inf, -np.inf])

    def _series(self, sheet: Sheet, names: pd.Index) -> pd.DataFrame:
        """Rows go to the snapshots that they name, else in order, as PyPSA has it."""
        sheet = sheet.under_header(_header_row(sheet, set(map(header_key, names))))
        snapshots = self._network.snapshots
        steps = snapshots.get_level_values(-1)
        if problems := cells_beyond_header(sheet):
            raise InputError(problems)
        if len(sheet.cells) != len(snapshots):
            raise InputError(
                f"{sheet.source} has {len(sheet.cells)} rows, "
                f"but snapshots.csv has {len(self._row_labels)}."
            )
        cells, labels = sheet.cells.iloc[:, 1:], sheet.cells.iloc[:, 0]
        if cells.columns.has_duplicates:
            twice = name_some(cells.columns[cells.columns.duplicated()])
            raise InputError(f"{sheet.source} has the column {twice} twice.")
        if labels.name in names:
            raise InputError(f"{sheet.source}: the first column must hold the snapshots.")
        rows = as_dates(labels, sheet.source)
        wanted = steps if isinstance(rows, pd.DatetimeIndex) else self._row_labels
        values = parse_numbers(sheet.with_cells(cells))
        if set(rows) == set(wanted) and rows.is_unique:
            values = values.set_axis(rows).loc[wanted]
        elif isinstance(wanted, pd.DatetimeIndex):
            lacking = name_some(wanted.difference(rows), 1)
            raise InputError(f"{sheet.source} has no row for the snapshot {lacking}.")
        return values.set_axis(snapshots).rename_axis(columns="name")


def _header_row(sheet: Sheet, keys: Collection[str]) -> int:
    """The first row with a known heading, else the first that is more than a title."""
    rows = dict(sheet.top_rows())
    wide = [row for row, cells in rows.items() if any(cells[1:])] or list(rows)
    # A number further down is a value, even if a component has it as its name.
    known = (
        row
        for row in wide
        if any(header_key(cell) in keys for cell in rows[row] if re.search(r"[^\W\d]", cell))
    )
    return next(known, wide[0])


def _typed(texts: pd.Series, sheet: Sheet) -> pd.Series:
    """A column of the user's own, as flags or numbers if that is all that it holds."""
    if texts.str.casefold().isin(["true", "false", ""]).all() and texts.ne("").any():
        return texts.str.casefold() == "true"
    if texts.str.fullmatch(r"[-+\d.,eE]*").all():
        with suppress(InputError):
            return parse_numbers(sheet.with_cells(texts.to_frame().astype(object))).iloc[:, 0]
    return texts


def _curves(sheet: Sheet) -> pd.DataFrame:
    """Breakpoints, under a row of components and a row of attributes."""
    header = sheet.find_row("attribute")
    if header is None or len(sheet.cells.loc[:header]) < 2:
        raise InputError(f"{sheet.source} lacks the two header rows 'name' and 'attribute'.")
    cells = sheet.cells.loc[:, sheet.cells.loc[header] != ""].iloc[:, 1:]
    columns = pd.MultiIndex.from_frame(cells.loc[:header].tail(2).T, names=["name", "attribute"])
    return parse_numbers(sheet.with_cells(cells.loc[header + 1 :])).set_axis(columns, axis=1)
