"""SMHI's observations of air temperature at a station, daily or at some or all hours."""

from pathlib import Path

import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.data.parsing.hourly import refuse_duplicates
from cosim.data.parsing.numbers import parse_numbers
from cosim.data.parsing.sheets import Sheet, header_key, read_sheet
from cosim.data.parsing.times import parse_dates, parse_times
from cosim.data.sources.series.selection import EVERYTHING, Imported, Selection
from cosim.errors import InputError

_TEMPERATURE, _DAY, _DATE, _CLOCK = "Lufttemperatur", "Representativt dygn", "Datum", "Tid (UTC)"
# A station may change how often it is read, but fewer readings for under a week are a gap.
_WEEK = {"window": 7, "center": True, "min_periods": 1}


def read_smhi(path: str | Path, selection: Selection = EVERYTHING) -> Imported:
    """The mean of each day in UTC, as `temperature_c`."""
    sheet = read_sheet(Path(path))
    notes = list(sheet.notes)
    if row := sheet.find_row(_DAY, _TEMPERATURE):
        daily = _daily(sheet.under_header(row), selection, notes)
    elif row := sheet.find_row(_DATE, _CLOCK, _TEMPERATURE):
        daily = _mean_of_readings(sheet.under_header(row), selection, notes)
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
    return selection.daily(values, days, sheet.source, notes)


def _mean_of_readings(sheet: Sheet, selection: Selection, notes: list[str]) -> pd.DataFrame:
    sheet = _observations(sheet, _DATE, _CLOCK)
    clock = sheet.cells[_DATE].str.removesuffix(" 00:00") + " " + sheet.cells[_CLOCK]
    times = parse_times(clock.rename(_DATE), sheet.source, "UTC")
    refuse_duplicates(times, sheet.source)
    values = parse_numbers(sheet, [_TEMPERATURE])
    days = times.sort_values().dt.tz_localize(None).dt.normalize()
    readings = values[_TEMPERATURE].groupby(days)
    usual = readings.size().rolling(**_WEEK).max().rolling(**_WEEK).min()
    covers = [cover for cover in selection.covers(days) if cover is not None]
    chosen = usual[usual.index.isin(covers[0].append(covers[1:]))] if covers else usual
    if (chosen >= HOURS_PER_DAY).all():
        hourly = selection.hourly(values, times, sheet.source, notes)
        return _mean_of_hours(hourly, sheet, notes)
    advice = "SMHI's daily means (Lufttemperatur, medelvärde 1 dygn)"
    if chosen.min() < 2:
        raise InputError(f"{sheet.source}: one reading a day gives no daily mean. Use {advice}.")
    counts = " to ".join(dict.fromkeys(f"{count:.0f}" for count in (chosen.min(), chosen.max())))
    notes.append(
        f"{sheet.source}: each day is the mean of {counts} readings. Readings by day run warm, "
        f"which {advice} allow for."
    )
    means = readings.mean().where(readings.count() >= usual)
    whole = usual.index[readings.size() >= usual]
    if (whole[0], whole[-1]) != (days.iloc[0], days.iloc[-1]):
        notes.append(f"{sheet.source}: left out the part of a day at its start or end.")
    days = days[days.between(whole[0], whole[-1])].drop_duplicates()
    return selection.daily(days.map(means).to_frame(_TEMPERATURE), days, sheet.source, notes)


def _mean_of_hours(hourly: pd.DataFrame, sheet: Sheet, notes: list[str]) -> pd.DataFrame:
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
