"""Any table with a column of times or dates and columns of numbers."""

import re
from pathlib import Path
from typing import Literal

import pandas as pd

from cosim.data.hourly import refuse_duplicates
from cosim.data.numbers import parse_numbers
from cosim.data.series import split_times
from cosim.data.sheets import Sheet, cell_problems, header_key, read_sheet
from cosim.data.sources.selection import (
    EVERYTHING,
    Imported,
    Selection,
    refuse_repeated_columns,
    without_remarks,
)
from cosim.data.tables import TOTAL_WORDS, cells_beyond_header, is_units_row
from cosim.data.times import find_timezone, looks_like_time, parse_dates, parse_times
from cosim.errors import InputError

# At the end of a header, in brackets or not.
_UNIT_IN_HEADER = re.compile(
    r"(?:^|[\s_(\[（]+)([kmg] ?w ?h?|[a-z]{3} ?/ ?m ?wh)[\s)\]）]*$", re.IGNORECASE
)
_MEGA = {"KW": 1e-3, "MW": 1.0, "GW": 1e3}


def read_plain(
    path: str | Path,
    selection: Selection = EVERYTHING,
    *,
    timezone: str | None = None,
    forced_24h: bool = False,
) -> Imported:
    """Hourly series, or a row per date if the table has one row a day at most.

    In an hourly table, a column such as `Wind (kWh)` is converted to MW and named `Wind`.
    `forced_24h` is for local time with 24 rows on every day, even when the clocks change.
    """
    sheet = read_sheet(Path(path))
    source, notes = sheet.source, list(sheet.notes)
    texts, sheet = _times_and_numbers(sheet, notes)
    names = {header: header for header in sheet.cells}
    if _has_dates_only(texts, source):
        values = parse_numbers(sheet, selection.pick_some(names, source))
        return Imported(_dated(texts, values, selection, source), notes=tuple(notes))
    if timezone is None:
        raise InputError(
            f"{source}: give its --timezone, such as Europe/Paris or UTC, or Etc/GMT-1 for a "
            "clock that stays one hour ahead of UTC."
        )
    short = {_UNIT_IN_HEADER.sub("", header) or header: header for header in names}
    if len(short) == len(names):
        names = short | names if selection.columns else short
    names = {name: names[name] for name in selection.pick_some(names, source)}
    values = parse_numbers(sheet, list(dict.fromkeys(names.values())))
    timezone = find_timezone(timezone)
    if forced_24h:
        times, values = _unforced(texts, values, timezone, source, notes)
    else:
        clock = "UTC" if "utc" in header_key(str(texts.name)) else timezone
        empty_rows = values.isna().all(axis="columns")
        times = parse_times(texts, source, clock, empty_rows=empty_rows).dt.tz_convert(timezone)

    columns, units, problems = {}, set(), []
    for name, header in names.items():
        try:
            columns[name], unit = _hourly(values[header], times, selection, source, notes)
            units.add(unit)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(dict.fromkeys(problems))
    if "" in units and (times.dt.minute > 0).any():
        notes.append(f"{source}: columns without a unit were averaged by hour, as power or prices.")
    if len(units) > 1 and (foreign := units - {"", "MW", "EUR/MWh"}):
        raise InputError(f"{source}: import the column in {min(foreign)} apart, with --column.")
    return Imported(pd.DataFrame(columns), "" if len(units) > 1 else units.pop(), tuple(notes))


def _times_and_numbers(sheet: Sheet, notes: list[str]) -> tuple[pd.Series, Sheet]:
    """A row of units joins the header; totals and columns of remarks are left out."""
    texts, sheet = split_times(sheet)
    if problems := cells_beyond_header(sheet):
        raise InputError(problems)
    cells = sheet.cells.drop(columns="", errors="ignore")
    refuse_repeated_columns(cells.columns, sheet.source)
    if len(texts) > 1 and header_key(texts.iloc[-1]) in TOTAL_WORDS:
        notes.append(f"{sheet.source}: ignored the totals in row {texts.index[-1]}.")
        texts = texts.iloc[:-1]
    if len(texts) > 1 and not looks_like_time(texts.iloc[0]) and is_units_row(cells.iloc[0]):
        units = {name: unit.strip("()[]") for name, unit in cells.iloc[0].items()}
        cells = cells.rename(columns={n: f"{n} ({u})" for n, u in units.items() if header_key(u)})
        texts = texts.iloc[1:]
    return texts, without_remarks(sheet.with_cells(cells.loc[texts.index]), notes)


def _has_dates_only(texts: pd.Series, source: str) -> bool:
    first = texts.head(800)
    try:
        steps = parse_times(first, source, "UTC").sort_values().diff()
    except InputError:  # the reader of the whole column will say what is wrong
        return not first.str.contains(":").any()
    return bool(steps.median() >= pd.Timedelta(hours=23))


def _dated(
    texts: pd.Series, values: pd.DataFrame, selection: Selection, source: str
) -> pd.DataFrame:
    dates = parse_dates(texts, source).sort_values()
    refuse_duplicates(dates, source)
    if covers := [cover for cover in selection.covers(dates) if cover is not None]:
        dates = dates[dates.isin(covers[0].append(covers[1:]))]
    if dates.empty:
        raise InputError(f"{source} has no date in the chosen period.")
    values, problems = values.loc[dates.index], []
    for name, column in values.items():
        blank = [(row, "there is no value.") for row in column.index[column.isna()]]
        problems += cell_problems(source, name, blank)
    if problems:
        raise InputError(problems)
    return values.set_axis(pd.DatetimeIndex(dates, name="date"))


def _hourly(
    values: pd.Series, times: pd.Series, selection: Selection, source: str, notes: list[str]
) -> tuple[pd.Series, str]:
    """One column by the hour, and its unit."""
    stated = _UNIT_IN_HEADER.search(str(values.name))
    unit = stated[1].upper().replace(" ", "") if stated else ""
    scale = _MEGA.get(unit.removesuffix("H"))
    how: Literal["mean", "sum"] = "sum" if scale and unit.endswith("H") else "mean"
    hourly = selection.hourly(values.to_frame(), times, source, notes, how)[values.name]
    if scale is None:
        return hourly, unit.replace("MWH", "MWh")
    if unit != "MW":
        notes.append(f"{source}: converted '{values.name}' to MW.")
    return hourly * scale, "MW"


def _unforced(
    texts: pd.Series, values: pd.DataFrame, timezone: str, source: str, notes: list[str]
) -> tuple[pd.Series, pd.DataFrame]:
    """Drop the rows of the hour that spring skips, and repeat those of the one that autumn does."""
    clock = parse_times(texts, source, "UTC").dt.tz_localize(None)
    if not clock.equals(parse_times(texts, source, "Etc/GMT-1").dt.tz_localize(None)):
        raise InputError(f"{source}: its times carry offsets, so --forced-24h does not apply.")
    summer, winter = (
        clock.dt.tz_localize(timezone, ambiguous=is_summer, nonexistent="NaT")
        for is_summer in (True, False)
    )
    twice = summer.notna() & (summer != winter)
    notes.append(
        f"{source}: dropped {summer.isna().sum()} row(s) in hours that the clocks skip, and used "
        f"{twice.sum()} twice in hours that they repeat."
    )
    rows = [*texts.index, *(f"{row} (repeated)" for row in texts.index[twice])]
    times = pd.concat([summer, winter[twice]]).set_axis(rows)
    return times, pd.concat([values, values[twice]]).set_axis(rows)
