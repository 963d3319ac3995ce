"""The steps from imported series to a file that a pack can use."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from cosim.data.packs.files import PackFiles
from cosim.data.packs.folders import find_pack
from cosim.data.parsing.csv_output import write_csv
from cosim.data.parsing.series import read_dated, read_hourly
from cosim.data.parsing.sheets import read_sheet
from cosim.data.parsing.tables import Names
from cosim.data.parsing.timed_tables import read_layout
from cosim.data.parsing.units import foreign_currency
from cosim.data.sources.series.selection import Imported
from cosim.data.sources.series.weather_years import on_calendar
from cosim.errors import InputError, name_some


def with_columns(series: Imported, new_names: Mapping[str, str]) -> Imported:
    """Only the named columns, in that order, renamed where a new name is given."""
    if not new_names:
        return series
    columns = {**series.aliases, **{name: [name] for name in series.values}}
    known = Names(columns)
    if problems := [
        f"--column {known.explain(name)}" for name in new_names if not known.find(name)
    ]:
        raise InputError(problems)
    pairs = [
        (old, new) for name, new in new_names.items() for old in columns[str(known.find(name))]
    ]
    old, new = [old for old, _ in pairs], pd.Index([new or old for old, new in pairs])
    if new.has_duplicates:
        raise InputError(f"--column gives two columns the name '{new[new.duplicated()][0]}'.")
    return replace(series, values=series.values[old].set_axis(new, axis="columns"))


def divided(series: Imported, divisor: float | None) -> Imported:
    """Divide by a capacity or an exchange rate. Prices that are not in EUR must be."""
    if divisor is None:
        if currency := foreign_currency(series.unit):
            raise InputError(
                f"These prices are in {currency}, and cosim works in EUR. "
                f"Give the {currency} per EUR with --divide-by."
            )
        return series
    notes, unit = list(series.notes), ""
    if currency := foreign_currency(series.unit):
        unit = series.unit.replace(currency, "EUR", 1)
    elif series.unit.startswith("EUR/"):
        notes.append(f"These prices were in {series.unit} already, and were divided all the same.")
    return replace(series, values=series.values / divisor, unit=unit, notes=tuple(notes))


def on_pack_calendar(series: Imported, pack: str, *, average: bool) -> Imported:
    """The series at the hours or days of a pack, of which only the load needs to be in place."""
    files = PackFiles(find_pack(pack))
    files.load()
    calendar = files.dates if series.values.index.tz is None else files.times
    if calendar is None:
        raise InputError(files.problems or f"--like {pack}: the pack needs its load.csv first.")
    notes = list(series.notes)
    values = on_calendar(series.values, calendar, notes, average=average)
    return Imported(values, series.unit, tuple(notes))


def write_series(values: pd.DataFrame, path: Path) -> None:
    """Write the series, after the columns that the file has already."""
    if path.exists():
        timezone = values.index.tz
        sheet = read_sheet(path)
        # Asked for by their headers, the columns keep the units that those state.
        headers = list(read_layout(sheet, []).sheet.cells.columns)
        present = (
            read_hourly(sheet, timezone, names=headers)
            if timezone
            else read_dated(sheet, names=headers)
        )
        if taken := [name for name in values if Names(present.columns).find(name)]:
            raise InputError(f"{path} has the column {name_some(taken)} already.")
        if len(present) != len(values) or (present.index != values.index).any():
            raise InputError(
                f"{path} runs from {present.index[0]} to {present.index[-1]}, and the new series "
                f"from {values.index[0]} to {values.index[-1]}. Use --like with the same pack for "
                "both."
            )
        values = pd.concat([present.set_axis(values.index), values], axis="columns", sort=False)
    write_csv(values, path, float_format="%.10g")
