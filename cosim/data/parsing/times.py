"""Dates and times in their common spellings, with offsets or on a local clock."""

import re
import unicodedata
import zoneinfo
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, date, timedelta, tzinfo
from datetime import timezone as fixed_offset
from functools import lru_cache

import numpy as np
import pandas as pd

from cosim.data.parsing.sheets import cell_problems
from cosim.errors import InputError

_MINUTES_PER_DAY = 1440
_LAST_START_HOUR = 23
_LAST_END_HOUR = 25  # of the day on which the clocks go back
_UNIX_EPOCH = date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal() - _UNIX_EPOCH
_SERIAL = re.compile(r"[2-7]\d{4}([.,]\d+)?")
_DATE_AND_CLOCK = re.compile(
    r"(\d{8})[T: ]?(\d{4}.*)|"
    r"(.{6,}?|\d{5})(?:T|_|,? +)(\d{1,2}(?:[:.]\d\d(?![\d.]{3}).*| ?[AaPp][Mm]))"
)
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:[:.]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?P<half>AM|PM)? ?\(?(?P<zone>[A-Z]+)? ?"
    r"(?:(?P<sign>[-+])(?P<offset_hours>[01]?\d)(?::?(?P<offset_minutes>[0-5]\d))?)?\)?"
)
_ZONE_HOURS = {
    **dict.fromkeys(["Z", "UTC", "GMT", "WET"], 0),
    **dict.fromkeys(["CET", "WEST", "BST"], 1),
    **dict.fromkeys(["CEST", "EET"], 2),
    "EEST": 3,
}
_ZONES_WITH_SUMMER_TIME = {
    "WES?T": "Europe/Lisbon",
    "BST": "Europe/London",
    "CES?T|MES?Z": "Europe/Brussels",
    "EES?T": "Europe/Athens",
}
_MONTH_NAMES = "jan feb mar|mär apr may|maj|mai jun jul aug sep oct|okt nov dec|dez|des"
_MONTHS = {
    name: str(number)
    for number, names in enumerate(_MONTH_NAMES.split(), start=1)
    for name in names.split("|")
}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +")
_ORDERS = ("dmy", "mdy", "ymd")


def find_timezone(name: str) -> str:
    """The proper spelling of an IANA time zone."""
    if re.fullmatch(r"UTC|[A-Z][a-z]+(/[A-Z][a-z]+)+", name):
        try:
            return zoneinfo.ZoneInfo(name).key
        except (zoneinfo.ZoneInfoNotFoundError, OSError):
            pass
    known = {zone.casefold(): zone for zone in zoneinfo.available_timezones() - {"localtime"}}
    key = unicodedata.normalize("NFKC", name).strip().casefold().replace(" ", "_")
    if key not in known:
        raise InputError(
            f"timezone '{name}' is unknown. Use a name such as UTC or Europe/Paris, "
            "or Etc/GMT-1 for a clock that stays one hour ahead of UTC."
        )
    return known[key]


def timezone_in(header: str) -> tzinfo | None:
    """The clock that a header such as `time (UTC+1)` or `Time (CET/CEST)` names."""
    if place := re.search(r"[A-Z][a-z]+(/[A-Z][\w+-]+)+", header):
        with suppress(zoneinfo.ZoneInfoNotFoundError, OSError):
            return zoneinfo.ZoneInfo(place[0])
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|(?i:(?<=time|date|hour|tamp))|_", " ", header)
    words = unicodedata.normalize("NFKC", words).upper().replace("−", "-").replace("–", "-")
    offset = r"([-+]) ?(1[0-4]|0?\d)(?:[:.]?([0-5]\d))?(?![\d.,])"
    if fixed := re.search(rf"(?:(?:UTC|GMT) ?|[(\[](?=.\d\d:?\d\d)){offset}", words):
        size = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return fixed_offset(-size if fixed[1] == "-" else size)
    if re.search(r"GMT ?/ ?BST", words):
        words = "BST"
    if re.search(r"UTC(?![A-Z])|\bUTC|\bGMT\b", words):
        return UTC
    named = (z for key, z in _ZONES_WITH_SUMMER_TIME.items() if re.search(rf"\b({key})\b", words))
    return next(map(zoneinfo.ZoneInfo, named), None)


def has_offset(cell: str) -> bool:
    clock = _clock(_split(cell)[1], _LAST_END_HOUR)
    return clock is not None and not np.isnan(clock[1])


def looks_like_time(cell: str) -> bool:
    return bool(_SERIAL.fullmatch(cell) or _readings(_split(cell)[0]))


def parse_dates(
    cells: pd.Series, source: str, *, day_first: bool | None = None, consecutive: bool = False
) -> pd.Series:
    """The date of each cell, whatever its time of day.

    If the days are known to be `consecutive`, that settles whether 03/04 is in March or April.
    """
    days, minutes, _ = _clock_minutes(cells, source, day_first, consecutive, _LAST_START_HOUR)
    return pd.Series(_as_times(days + minutes).normalize(), index=cells.index, name=cells.name)


def parse_times(
    cells: pd.Series,
    source: str,
    timezone: str | tzinfo,
    *,
    day_first: bool | None = None,
    empty_rows: pd.Series | None = None,
    ends: bool = False,
) -> pd.Series:
    """The time of each cell of a series, in `timezone`, which applies where no offset is given.

    The hour that autumn repeats is told apart by the order of the rows. The hour that spring
    skips is NaT in `empty_rows`, and is refused in a row that has values. If the cells mark the
    `ends` of their steps, the starts are returned.
    """
    last_hour = _LAST_END_HOUR if ends else _LAST_START_HOUR
    days, minutes, offsets = _clock_minutes(cells, source, day_first, True, last_hour)
    readings = (
        _starts(days, minutes, offsets, timezone)
        if ends
        else [_localized(days + minutes, offsets, timezone)]
    )
    needed = pd.Series(True, cells.index) if empty_rows is None else ~empty_rows
    times = min(
        (reading.set_axis(cells.index).rename(cells.name) for reading in readings),
        key=lambda times: (times.isna() & needed).sum() + times.dropna().duplicated().sum(),
    )
    if (skipped := times.isna() & needed).any():
        advice = (
            f"does not exist in {timezone}, where the clocks skip that hour. If the file ignores "
            "clock changes, name its fixed clock in the header, as in 'time (UTC+1)'."
        )
        faults = [(row, f"'{cell}' {advice}") for row, cell in cells[skipped].items()]
        raise InputError(cell_problems(source, cells.name, faults))
    return times


def _localized(minutes: np.ndarray, offsets: np.ndarray, timezone: str | tzinfo) -> pd.Series:
    local = np.isnan(offsets)
    utc = _as_times(minutes - np.nan_to_num(offsets).astype(int)).tz_localize("UTC")
    times = pd.Series(utc).dt.tz_convert(timezone)
    if local.any():
        clock = _as_times(minutes[local])
        summer = ~clock.duplicated(keep="last" if clock[0] > clock[-1] else "first")
        times[local] = clock.tz_localize(timezone, ambiguous=summer, nonexistent="NaT")
    return times


def _starts(
    days: np.ndarray, minutes: np.ndarray, offsets: np.ndarray, timezone: str | tzinfo
) -> Iterator[pd.Series]:
    """The starts of the steps, under each way in which publishers write ends at a clock change."""
    ends = days + minutes
    # Some write a day's last end as 00:00 of the same date, next to its 23:00.
    to_neighbours = np.stack([np.append(ends[1:], 0) - ends, np.append(0, ends[:-1]) - ends])
    is_last = (minutes == 0) & (to_neighbours // 60 == _LAST_START_HOUR).any(axis=0)
    ends = ends + is_last * _MINUTES_PER_DAY
    starts = ends - _step_minutes(ends)
    # The start on the clock, plus a step.
    yield _localized(starts, offsets, timezone)
    # What the clock shows at the end.
    moments = _localized(ends, offsets, timezone)
    since_midnight = (moments - moments.dt.normalize().min()).dt.total_seconds().fillna(0) // 60
    yield moments - pd.to_timedelta(_step_minutes(since_midnight.to_numpy(int)), unit="min")
    # The time since midnight, in a day of 23 or 25 hours.
    midnights = _as_times(days).tz_localize(timezone, ambiguous=True, nonexistent="shift_forward")
    counted = pd.Series(midnights + pd.to_timedelta(starts - days, unit="min"))
    if np.isnan(offsets).all():
        yield counted.where(counted.dt.day == midnights.day)


def _step_minutes(ends: np.ndarray) -> np.ndarray:
    """The length of the steps in the hour of each end, since a file may change its step."""
    hours, hour_of_end = np.unique((ends - 1) // 60, return_inverse=True)
    steps = np.full(len(hours), 60)
    np.gcd.at(steps, hour_of_end, ends % 60)
    return steps[hour_of_end]


def _as_times(minutes: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(minutes.astype("datetime64[m]").astype("datetime64[us]"))


def _clock_minutes(
    cells: pd.Series, source: str, day_first: bool | None, consecutive: bool, last_hour: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """In minutes: each cell's date since 1970, time of day, and offset (NaN: not given)."""
    parts = _split_all(tuple(cells.tolist()))
    # A year has few distinct dates and clock times, so each is parsed once.
    dates = {text: _readings(text) for text in {text for text, _ in parts}}
    clocks = {text: _clock(text, last_hour) for text in {text for _, text in parts}}
    faults = [
        (row, _why_not_a_time(cell, clock))
        for row, cell, (day, clock) in zip(cells.index, cells.tolist(), parts, strict=True)
        if not dates[day] or clocks[clock] is None
    ]
    if faults:
        raise InputError(cell_problems(source, cells.name, faults))
    orders = _possible_orders(dates.values(), day_first, consecutive)
    if len(orders) != 1:
        doubtful = (at for at, (day, _) in enumerate(parts) if len(set(dates[day].values())) > 1)
        at = next(doubtful, 0)
        fault = (
            f"it is not clear which is the day and which the month in '{cells.iloc[at]}'. "
            "Write every date as year-month-day, such as 2030-01-31."
        )
        raise InputError(cell_problems(source, cells.name, [(cells.index[at], fault)]))
    days = np.array([dates[day][orders[0]] for day, _ in parts], dtype=int)
    clock_values = np.array([clocks[clock] for _, clock in parts], dtype=float).reshape(-1, 2)
    return days * _MINUTES_PER_DAY, clock_values[:, 0].astype(int), clock_values[:, 1]


def _why_not_a_time(cell: str, clock: str) -> str:
    if clock.startswith("24"):
        return (
            f"'{cell}' marks an hour by its end. Mark each by its start, from 00:00 to 23:00, or "
            "in a series name the column 'hour ending'."
        )
    if not cell:
        return "the date is missing."
    return f"{cell[:40]!r} is not a date or time such as 2030-01-31 or 2030-01-31 13:00."


@lru_cache(maxsize=1)
def _split_all(cells: tuple[str, ...]) -> list[tuple[str, str]]:
    """A pack's series mostly have the same column of times."""
    return list(map(_split, cells))


def _split(cell: str) -> tuple[str, str]:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if _SERIAL.fullmatch(cell):
        day, minute = divmod(
            round(float(cell.replace(",", ".")) * _MINUTES_PER_DAY), _MINUTES_PER_DAY
        )
        return str(day), f"{minute // 60}:{minute % 60:02}"
    match = _DATE_AND_CLOCK.fullmatch(cell)
    return (match[1] or match[3], match[2] or match[4]) if match else (cell, "0:00")


def _clock(text: str, last_hour: int) -> tuple[int, float] | None:
    match = _CLOCK.fullmatch(text.upper())
    if not match or (match["zone"] and match["zone"] not in _ZONE_HOURS):
        return None
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    if hour > (12 if match["half"] else last_hour) or minute > 59 or second >= 60:
        return None
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "PM" else 0)
    offset = 60 * _ZONE_HOURS[match["zone"]] if match["zone"] else np.nan
    if match["sign"]:
        size = 60 * int(match["offset_hours"]) + int(match["offset_minutes"] or 0)
        offset = size if match["sign"] == "+" else -size
    return 60 * hour + minute + round(second / 60), offset


@lru_cache(maxsize=1000)  # a pack's series have the same days
def _readings(text: str) -> dict[str, int]:
    """Days since 1970, under each order of day, month and year that the text allows."""
    if _SERIAL.fullmatch(text):
        return dict.fromkeys(_ORDERS, int(text[:5]) + _SPREADSHEET_EPOCH)
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    fields = re.split(r"[-/., ]+", _WEEKDAY.sub("", text.casefold()).rstrip("."))
    if len(fields) != 3:
        return {}
    if len(fields[0]) == 4 and fields[0].isdecimal():
        certain = "ymd"
    elif fields[0].isalpha():
        certain = "mdy"
    else:
        certain = "dmy" if fields[1].isalpha() or "." in text else ""
    readings = {order: _day(fields, certain or order) for order in _ORDERS}
    return {order: day for order, day in readings.items() if day is not None}


def _day(fields: list[str], order: str) -> int | None:
    year, month, day = (fields[order.index(part)] for part in "ymd")
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        full_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
        found = date(full_year, int(_MONTHS.get(month[:3], month)), int(day))
    except ValueError:
        return None
    return found.toordinal() - _UNIX_EPOCH if 1700 <= full_year <= 2250 else None


def _possible_orders(
    dates: Iterable[dict[str, int]], day_first: bool | None, consecutive: bool
) -> list[str]:
    """The orders that fit every date; of those that give the same dates, only one."""
    dates = list(dates)
    asked = _ORDERS if day_first is None else ("dmy",) if day_first else ("mdy",)
    outcomes = {
        tuple(readings[order] for readings in dates): order
        for order in asked
        if all(order in readings for readings in dates)
    }
    if len(outcomes) > 1 and consecutive:
        # The wrong order puts neighbouring days a month or a year apart.
        return [order for days, order in outcomes.items() if max(days) - min(days) < 2 * len(days)]
    return list(outcomes.values())
