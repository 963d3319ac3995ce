"""Tables with a column of times or dates, and a column of numbers for each name."""

import math
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Literal, TypedDict, Unpack

import pandas as pd

from cosim.data.hourly import close_gaps, refuse_duplicates, to_hourly
from cosim.data.numbers import Range, has_no_value, is_number, try_numbers
from cosim.data.sheets import Sheet, as_sheet, cell_problems, header_key
from cosim.data.tables import (
    TOTAL_WORDS,
    Names,
    cells_beyond_header,
    is_units_row,
    name_key,
    unit_fits,
)
from cosim.data.times import looks_like_time, parse_dates, parse_times, timezone_in
from cosim.errors import InputError, name_some

_CLOCK_WORDS = r"(utc\d*|gmt\d*|local|cet|cetpercest|eet|eetpereest)?"
_TIME_HEADER = re.compile(
    rf"{_CLOCK_WORDS}(time|timestamp|datetime|snapshot|date|day){_CLOCK_WORDS}"
)
_NAME_AND_UNIT = re.compile(r"(.+?) ?[(\[]([kMG]Wh?|[^()\[\]]*/ ?[kM]Wh|p\.?u\.?|%|-)[)\]]")


class SeriesOptions(TypedDict, total=False):
    names: Collection[str] | None
    """The columns that may occur; headers match in any letter case and take this spelling."""
    every_name: bool
    """All of `names` must occur, and are returned in that order."""
    ignore_others: bool
    """Skip columns that are not in `names`, rather than refuse them."""
    at_least: float
    at_most: float
    unit: str
    """What the file must say if it states a unit, in or below the header."""


@dataclass(frozen=True, eq=False)
class _Body:
    source: str
    times: pd.Series
    values: pd.DataFrame
    problems: list[str]
    is_energy: bool
    """The file gives MWh in each step where MW is needed, so its steps add up to the hour."""


def read_hourly(
    table: Path | str | Sheet,
    timezone: str,
    *,
    how: Literal["mean", "sum"] = "mean",
    cover: pd.DatetimeIndex | None = None,
    fill_gaps: bool = False,
    notes: list[str] | None = None,
    **options: Unpack[SeriesOptions],
) -> pd.DataFrame:
    """Consecutive hours in `timezone`: those of `cover`, or else all that the file spans."""
    body = _read_body(as_sheet(table, notes), options, notes)
    clock = timezone_in(str(body.times.name)) or timezone
    empty_rows = body.values.isna().all(axis="columns")
    try:
        times = parse_times(body.times, body.source, clock, empty_rows=empty_rows)
        hourly = to_hourly(
            body.values,
            times.dt.tz_convert(timezone),
            body.source,
            how="sum" if body.is_energy else how,
            cover=cover,
            fill_gaps=fill_gaps,
            notes=notes,
        )
    except InputError as error:
        raise InputError(body.problems + error.problems) from None
    if body.problems:
        raise InputError(body.problems)
    return hourly


def read_daily(
    table: Path | str | Sheet,
    dates: pd.DatetimeIndex | None,
    *,
    fill_gaps: bool = False,
    notes: list[str] | None = None,
    **options: Unpack[SeriesOptions],
) -> pd.DataFrame:
    """One row for each of `dates`, or else for each day that the file spans."""
    body = _read_body(as_sheet(table, notes), options, notes)
    try:
        days = parse_dates(body.times, body.source, consecutive=True).sort_values(kind="stable")
        refuse_duplicates(days, body.source)
        values = body.values.loc[days.index]
        daily = values.set_axis(pd.DatetimeIndex(days))
        if dates is None:
            dates = pd.date_range(days.iloc[0], days.iloc[-1], name="date", unit="us")
        daily = close_gaps(daily, values, days, dates, body.source, "day", fill_gaps, notes)
    except InputError as error:
        raise InputError(body.problems + error.problems) from None
    if body.problems:
        raise InputError(body.problems)
    return daily


def read_dated(
    table: Path | str | Sheet, *, notes: list[str] | None = None, **options: Unpack[SeriesOptions]
) -> pd.DataFrame:
    """The file's own dates in order, such as one a week. Every cell needs a value."""
    body = _read_body(as_sheet(table, notes), options, notes)
    problems = list(body.problems)
    for name, column in body.values.items():
        blank = [(row, "there is no value.") for row in column.index[column.isna()]]
        problems += cell_problems(body.source, name, blank)
    try:
        days = parse_dates(body.times, body.source)
        refuse_duplicates(days, body.source)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(problems)
    return body.values.set_axis(pd.DatetimeIndex(days, name="date")).sort_index()


def series_names(sheet: Sheet) -> list[str]:
    """The names of the columns of values, even if their cells are faulty."""
    return list(_value_columns(split_times(sheet)[1], {}, [], [])[0].cells.columns)


def _read_body(sheet: Sheet, options: SeriesOptions, notes: list[str] | None) -> _Body:
    times, sheet = split_times(sheet)
    problems = cells_beyond_header(sheet)
    notes = [] if notes is None else notes
    if len(times) > 1 and header_key(times.iloc[-1]) in TOTAL_WORDS:
        notes.append(f"{sheet.source}: ignored the totals in row {times.index[-1]}.")
        times = times.iloc[:-1]
    sheet = sheet.with_cells(sheet.cells.loc[times.index])
    sheet, units = _value_columns(sheet, options, problems, notes)
    first = sheet.cells.iloc[0]
    if len(times) > 1 and not looks_like_time(times.iloc[0]) and is_units_row(first):
        units = {name: units[name] or first[name] for name in units}
        times, sheet = times.iloc[1:], sheet.with_cells(sheet.cells.iloc[1:])
    unit = options.get("unit", "")
    is_energy = unit == "MW" and set(units.values()) == {"MWh"}
    problems += [
        f"{sheet.source}: the column '{name}' is in {stated}, "
        f"but must {f'be in {unit}' if unit else 'not be'}."
        for name, stated in units.items()
        if not is_energy and not unit_fits(stated, unit or name)
    ][:3]
    allowed = Range(
        at_least=options.get("at_least", -math.inf), at_most=options.get("at_most", math.inf)
    )
    values, faults = try_numbers(sheet, dict.fromkeys(sheet.cells.columns, allowed))
    if faults:
        # The table is refused anyway; this keeps its faulty cells from counting as gaps too.
        values = values.mask(values.isna() & ~sheet.cells.map(has_no_value), 0)
    return _Body(sheet.source, times, values, problems + faults, is_energy)


def split_times(sheet: Sheet) -> tuple[pd.Series, Sheet]:
    """The texts of the times, and the other columns."""
    sheet = sheet.under_header(_header_row(sheet))
    cells = sheet.cells
    if cells.empty:
        raise InputError(f"{sheet.source} has no rows of data.")
    named = [at for at, name in enumerate(cells) if _TIME_HEADER.fullmatch(header_key(name))]
    sample = cells.iloc[len(cells) // 2].tolist()
    dated = [at for at in named if looks_like_time(sample[at])]
    at = (dated or named or [0])[0]
    times = cells.iloc[:, at].rename(cells.columns[at] or "time")
    clocks = [other for other in named if re.match(r"\d{1,2}:\d\d", sample[other])]
    if clocks and clocks[0] != at:
        days = times.map(lambda day: day.removesuffix(" 00:00"))
        times = (days + " " + cells.iloc[:, clocks[0]]).rename(cells.columns[clocks[0]])
    dated += [at for at, cell in enumerate(sample) if not is_number(cell) and looks_like_time(cell)]
    others = [other for other in range(cells.shape[1]) if other not in (at, *dated, *clocks)]
    return times, sheet.with_cells(cells.iloc[:, others])


def _header_row(sheet: Sheet) -> int:
    """The last row above the data that names a time column, else the row just above the data."""
    top = dict(sheet.top_rows())
    named = [row for row in top if any(map(_TIME_HEADER.fullmatch, map(header_key, top[row])))]
    following = dict(pairwise(top))
    data = (
        row
        for row in top
        if row > min(named, default=0) and _is_data(top[row], top[following.get(row, row)])
    )
    first_data = next(data, math.inf)
    above = [row for row in named or top if row < first_data]
    if above and (named or (first_data in top and not re.search(r"\d", top[above[-1]][0]))):
        return above[-1]
    raise InputError(f"{sheet.source} needs a header row with a column 'time' or 'date'.")


def _is_data(cells: list[str], next_cells: list[str]) -> bool:
    """A time beside a number, or above another time: the first values may be missing."""
    if looks_like_time(cells[0]) and looks_like_time(next_cells[0]):
        return True
    return any(map(is_number, cells)) and any(map(looks_like_time, cells))


def _value_columns(
    sheet: Sheet, options: SeriesOptions, problems: list[str], notes: list[str]
) -> tuple[Sheet, dict[str, str]]:
    """The columns to read under their proper names, and the unit in each one's header."""
    names = options.get("names")
    known = None if names is None else Names(names)
    positions, found, ignored, units = [], [], [], {}
    for at, header in enumerate(sheet.cells.columns):
        with_unit = _NAME_AND_UNIT.fullmatch(header)
        unit = ""
        if with_unit and not (known and known.find(header)):
            header, unit = with_unit.groups()
        as_key = re.sub(r"\W+", "_", header).strip("_")  # temperature_c for Temperature (°C)
        name = header if known is None else known.find(header) or known.find(as_key)
        is_known = known is not None and name is not None
        if not header:
            if at and sheet.cells.columns[-1]:
                problems.append(f"{sheet.source}: a column with values has no name.")
        elif not is_known and (options.get("ignore_others") or _is_text(sheet.cells.iloc[:, at])):
            ignored.append(header)
        elif name is not None:
            positions.append(at)
            found.append(name)
            units[name] = unit
        elif known is not None:
            problems.append(f"{sheet.source}: the column {known.explain(header)}")
    if ignored:
        notes.append(f"{sheet.source}: ignored the column(s) {name_some(ignored)}.")
    counts = Counter(found if known else map(name_key, found))
    twice = [name for name in found if counts[name if known else name_key(name)] > 1]
    if twice:
        raise InputError([*problems, f"{sheet.source} has the column '{twice[0]}' twice."])
    cells = sheet.cells.iloc[:, positions].set_axis(found, axis="columns")
    if names is not None and options.get("every_name"):
        absent = [name for name in names if name not in cells]
        if absent:
            problems.append(f"{sheet.source} lacks the column(s) {name_some(absent)}.")
        cells = cells[[name for name in names if name in cells]]
    if cells.columns.empty:
        raise InputError(problems or f"{sheet.source} has no column of numbers.")
    return sheet.with_cells(cells), units


def _is_text(cells: pd.Series) -> bool:
    """Whether a column holds remarks, rather than numbers that may be faulty or missing."""
    texts = cells.to_numpy()
    return not any(re.match(r"[-+−]?[.,]?\d|#", cell) for cell in texts) and not all(
        map(has_no_value, texts)
    )
