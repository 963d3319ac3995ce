"""SMHI's observations of air temperature at a station, daily or hourly."""

from pathlib import Path

import pandas as pd

from cosim.data.hourly import close_gaps, refuse_duplicates
from cosim.data.numbers import parse_numbers
from cosim.data.pack import HOURS_PER_DAY
from cosim.data.sheets import Sheet, header_key, read_sheet
from cosim.data.sources.selection import EVERYTHING, Imported, Selection
from cosim.data.times import parse_dates, parse_times
from cosim.errors import InputError

_TEMPERATURE, _DAY, _DATE, _CLOCK = "Lufttemperatur", "Representativt dygn", "Datum", "Tid (UTC)"


def read_smhi(path: str | Path, selection: Selection = EVERYTHING) -> Imported:
    """The mean of each day in UTC, as `temperature_c`."""
    sheet = read_sheet(Path(path))
    notes = list(sheet.notes)
    if row := sheet.find_row(_DAY, _TEMPERATURE):
        daily = _daily(sheet.under_header(row), selection, notes)
    elif row := sheet.find_row(_DATE, _CLOCK, _TEMPERATURE):
        daily = _mean_of_hours(sheet.under_header(row), selection, notes)
    else:
        raise InputError(
            f"{sheet.source} is not SMHI's daily or hourly air temperature: it lacks the column "
            f"'{_TEMPERATURE}' beside '{_DAY}' or '{_DATE}'."
        )
    return Imported(daily.set_axis(["temperature_c"], axis="columns"), "°C", tuple(notes))


def _daily(sheet: Sheet, selection: Selection, notes: list[str]) -> pd.DataFrame:
    sheet = _observations(sheet, _DAY)
    values = parse_numbers(sheet, [_TEMPERATURE])
    days = parse_dates(sheet.cells[_DAY], sheet.source, consecutive=True).sort_values()
    refuse_duplicates(days, sheet.source)
    values = values.loc[days.index]
    series = values.set_axis(pd.DatetimeIndex(days))
    span = pd.date_range(days.iloc[0], days.iloc[-1], name="date", unit="us")
    covers = (span if cover is None else cover for cover in selection.covers(days))
    return pd.concat(
        close_gaps(series, values, days, cover, sheet.source, "day", selection.fill_gaps, notes)
        for cover in covers
    )


def _mean_of_hours(sheet: Sheet, selection: Selection, notes: list[str]) -> pd.DataFrame:
    sheet = _observations(sheet, _DATE, _CLOCK)
    clock = sheet.cells[_DATE].str.removesuffix(" 00:00") + " " + sheet.cells[_CLOCK]
    times = parse_times(clock.rename(_DATE), sheet.source, "UTC")
    hourly = selection.hourly(parse_numbers(sheet, [_TEMPERATURE]), times, sheet.source, notes)
    by_day = hourly.groupby(hourly.index.tz_localize(None).normalize().rename("date"))
    is_whole = by_day.size() == HOURS_PER_DAY
    if not is_whole.any():
        raise InputError(f"{sheet.source} holds no whole day.")
    if not is_whole.all():
        notes.append(f"{sheet.source}: left out the part of a day at its start or end.")
    return by_day.mean()[is_whole]


def _observations(sheet: Sheet, *time_headers: str) -> Sheet:
    """The columns that are needed, without the rows that hold only SMHI's notes in the margin."""
    keys = list(map(header_key, sheet.cells.columns))
    if keys.count(header_key(_TEMPERATURE)) > 1:
        raise InputError(f"{sheet.source} holds each day's lowest and highest, not its mean.")
    headers = [*time_headers, _TEMPERATURE]
    cells = sheet.cells.iloc[:, [keys.index(header_key(header)) for header in headers]]
    cells = cells[(cells != "").any(axis="columns")].set_axis(headers, axis="columns")
    if cells.empty:
        raise InputError(f"{sheet.source} has no rows of data.")
    return sheet.with_cells(cells)
