"""The steps from imported series to a file that a pack can use."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from cosim.data.csv_output import write_csv
from cosim.data.pack_files import PackFiles
from cosim.data.pack_folders import find_pack
from cosim.data.series import read_dated, read_hourly
from cosim.data.sources.selection import Imported
from cosim.data.sources.weather_years import on_calendar
from cosim.data.tables import Names
from cosim.errors import InputError, name_some


def with_columns(series: Imported, new_names: Mapping[str, str]) -> Imported:
    """Only the named columns, in that order, renamed where a new name is given."""
    if not new_names:
        return series
    known = Names(series.values.columns)
    if problems := [
        f"--column {known.explain(name)}" for name in new_names if not known.find(name)
    ]:
        raise InputError(problems)
    old = [str(known.find(name)) for name in new_names]
    new = pd.Index([new or name for name, new in zip(old, new_names.values(), strict=True)])
    if new.has_duplicates:
        raise InputError(f"--column gives two columns the name '{new[new.duplicated()][0]}'.")
    return replace(series, values=series.values[old].set_axis(new, axis="columns"))


def divided(series: Imported, divisor: float | None) -> Imported:
    """Divide by a capacity or an exchange rate. Prices that are not in EUR must be."""
    if divisor is None:
        if series.unit.endswith("/MWh") and series.unit != "EUR/MWh":
            currency = series.unit.removesuffix("/MWh")
            raise InputError(
                f"These prices are in {currency}, and cosim works in EUR. "
                f"Give the {currency} per EUR with --divide-by."
            )
        return series
    return replace(series, values=series.values / divisor, unit="")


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
        present = read_hourly(path, str(timezone)) if timezone else read_dated(path)
        if taken := [name for name in values if Names(present.columns).find(name)]:
            raise InputError(f"{path} has the column {name_some(taken)} already.")
        if len(present) != len(values) or (present.index != values.index).any():
            raise InputError(
                f"{path} runs from {present.index[0]} to {present.index[-1]}, and the new series "
                f"from {values.index[0]} to {values.index[-1]}. Use --like to bring them together."
            )
        values = pd.concat([present.set_axis(values.index), values], axis="columns", sort=False)
    write_csv(values, path, float_format="%.10g")
