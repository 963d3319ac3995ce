"""A fleet's missions hour by hour, from a table of shifts or from a log of trips."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd

from cosim.data.parsing.sheets import cell_problems
from cosim.data.parsing.tables import Column, Number, Text, read_table
from cosim.data.parsing.times import parse_dates
from cosim.errors import InputError, name_some
from cosim.solver.program import Flags, Floats
from cosim.studies.depot.settings import DepotSettings, Technology

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MOST_VEHICLES = 5000
_CLOCK = r"(\d{1,2})(?:[:.]([0-5]\d))?(?::[0-5]\d)?\s*([ap]m)?"
_DASH = r"\s*(?:[-–—]|\bto\b)\s*"
_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True, eq=False)
class Fleet:
    """Arrays have a row for each vehicle and a column for each hour."""

    vehicles: pd.DataFrame
    """Consumption and tanks, by name."""
    times: pd.DatetimeIndex
    km: Floats
    away: Flags
    """Whether the vehicle is gone for any part of the hour."""


def tank_column(technology: Technology) -> str:
    return "battery_tank_kwh" if technology == "battery" else f"{technology}_tank_kg"


def read_fleet(settings: DepotSettings, times: pd.DatetimeIndex | None, notes: list[str]) -> Fleet:
    """The fleet over `times`, or else over the log's period or the one in the settings."""
    table = _read_vehicles(settings, notes)
    if settings.trips is None:
        if times is None:
            times = _hours(pd.Timestamp(settings.first_day), settings.days, settings.timezone)
        trips = _shift_trips(table, _days_around(times), settings.vehicles)
    else:
        trips = _read_log(settings.trips, table["name"], notes)
        first, days = trips["date"].min(), _logged_days(trips, notes)
        if times is None:
            times = _hours(first, days, settings.timezone)
        else:
            trips = _moved_log(trips, days, _days_around(times), notes)
    km, away = _hourly(trips, table["name"].tolist(), times)
    if not km.any():
        raise InputError(f"No vehicle of {settings.vehicles} drives in the modelled period.")
    return Fleet(table.set_index("name"), times, km, away)


def _read_vehicles(settings: DepotSettings, notes: list[str]) -> pd.DataFrame:
    """A row for each vehicle, indexed by its row in the file."""
    source = settings.vehicles
    columns: list[Column] = [
        Text("name", aliases=("vehicle",)),
        Number("count", default=1, at_least=0, at_most=MOST_VEHICLES),
    ]
    if settings.trips is None:
        columns += [Text("days"), Text("shifts"), Number("km_per_day", at_least=0)]
    for technology in get_args(Technology):
        default = None if technology in settings.technologies else math.nan
        for name in (f"{technology}_kwh_per_km", tank_column(technology)):
            columns.append(Number(name, default=default, above=0))
    table = read_table(source, columns, notes=notes)
    broken = table.loc[table["count"] % 1 != 0, "count"]
    if len(broken):
        faults = [(row, f"{count:g} is not a whole number.") for row, count in broken.items()]
        raise InputError(cell_problems(source, "count", faults))
    if not 0 < table["count"].sum() <= MOST_VEHICLES:
        raise InputError(f"{source} must hold between 1 and {MOST_VEHICLES:,} vehicles.")
    table = table.loc[table.index.repeat(table["count"].astype(int))]
    numbers = (table.groupby(level=0).cumcount() + 1).astype(str)
    table["name"] = np.where(table["count"] > 1, table["name"] + " " + numbers, table["name"])
    twice = table.loc[table["name"].duplicated(), "name"]
    if len(twice):
        faults = [(row, f"'{name}' is also an earlier vehicle.") for row, name in twice.items()]
        raise InputError(cell_problems(source, "name", faults))
    return table


def _hours(first_day: pd.Timestamp, days: int, timezone: str) -> pd.DatetimeIndex:
    start = first_day.tz_localize(timezone, ambiguous=True, nonexistent="shift_forward")
    return pd.date_range(start, periods=24 * days, freq="h", name="time")


def _days_around(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The modelled dates, and the one before, whose night shift reaches into them."""
    clock = times.tz_localize(None).normalize()
    return pd.date_range(clock[0] - _DAY, clock[-1])


def _shift_trips(table: pd.DataFrame, days: pd.DatetimeIndex, source: str) -> pd.DataFrame:
    trips, problems = [], []
    for row, vehicle in table.iterrows():
        column = "days"
        try:
            dates = days[days.day_of_week.isin(list(_weekdays(vehicle["days"])))]
            column = "shifts"
            shifts = _shifts(vehicle["shifts"])
        except ValueError as fault:
            problems += cell_problems(source, column, [(row, str(fault))])
            continue
        km_per_h = vehicle["km_per_day"] / sum(returns - leaves for leaves, returns in shifts)
        for leaves, returns in shifts:
            trip = {"leaves_h": leaves, "returns_h": returns, "km": km_per_h * (returns - leaves)}
            trips.append(pd.DataFrame({"vehicle": vehicle["name"], "date": dates, **trip}))
    if problems:
        raise InputError(dict.fromkeys(problems))
    return pd.concat(trips, ignore_index=True)


def _weekdays(text: str) -> Iterator[int]:
    for span in re.split(r"[\s,;/+&]+", re.sub(_DASH, "-", text.lower().replace(".", ""))):
        words = ["mon", "sun"] if span == "daily" else span.split("-")
        found = [[day.startswith(word) for day in WEEKDAYS] for word in words]
        if len(words) > 2 or any(sum(matches) != 1 for matches in found):
            raise ValueError(f"{text!r} is not days such as Mon-Fri, Mon Wed Sat or daily.")
        first, last = found[0].index(True), found[-1].index(True)
        yield from ((first + step) % 7 for step in range((last - first) % 7 + 1))


def _shifts(text: str) -> list[tuple[float, float]]:
    pattern = re.compile(f"(?P<leaves>{_CLOCK}){_DASH}(?P<returns>{_CLOCK})", re.IGNORECASE)
    shifts = sorted(_span(*match.group("leaves", "returns")) for match in pattern.finditer(text))
    if not shifts or pattern.sub("", text).strip(" ,;/+&"):
        raise ValueError(f"{text!r} is not shifts such as 06:00-12:00 13:00-19:00.")
    next_starts = [leaves for leaves, _ in shifts[1:]] + [shifts[0][0] + 24]
    if any(returns > start for (_, returns), start in zip(shifts, next_starts, strict=True)):
        raise ValueError(f"the shifts {text!r} overlap.")
    return shifts


def _span(leaves: str, returns: str) -> tuple[float, float]:
    """Hours after midnight; a return before the departure is on the next day."""
    start, end = _clock_h(leaves), _clock_h(returns)
    if start == end or start - end == 24:
        raise ValueError(f"the vehicle leaves and returns at the same time, {leaves.strip()}.")
    return start, end if end > start else end + 24


def _clock_h(text: str) -> float:
    # A workbook's time of day may come with the date on which spreadsheets start counting.
    match = re.fullmatch(rf"(?:1(?:899|900)-\d\d-\d\d )?{_CLOCK}", text.strip().lower())
    # 6.5 or 0.25 could be a decimal hour or a spreadsheet's fraction of a day.
    if match and not text.startswith("0."):
        hour, minute, half = int(match[1]), int(match[2] or 0), match[3]
        if hour + minute / 60 <= 24 and (half is None or 1 <= hour <= 12):
            return (hour if half is None else hour % 12 + 12 * (half == "pm")) + minute / 60
    raise ValueError(f"{text!r} is not a time of day such as 06:30.")


def _read_log(source: str, names: pd.Series, notes: list[str]) -> pd.DataFrame:
    columns: list[Column] = [
        Text("vehicle", one_of=names.tolist(), aliases=("name",)),
        Text("date", aliases=("day",)),
        Text("leaves", aliases=("start", "departure")),
        Text("returns", aliases=("end", "arrival")),
        Number("km", at_least=0, aliases=("distance_km",)),
    ]
    log = read_table(source, columns, notes=notes)
    if log.empty:
        raise InputError(f"{source} holds no trips.")
    log["date"] = parse_dates(log["date"], source)
    spans, faults = [], []
    for row, leaves, returns in log[["leaves", "returns"]].itertuples():
        try:
            spans.append(_span(leaves, returns))
        except ValueError as fault:
            faults.append((row, str(fault)))
    if not faults:
        log[["leaves_h", "returns_h"]] = spans
        faults = _overlaps(log)
    if faults:
        raise InputError(cell_problems(source, "leaves' or 'returns", faults))
    idle = names[~names.isin(log["vehicle"])]
    if len(idle):
        notes.append(f"The log has no trips of {name_some(idle)}.")
    return log


def _overlaps(log: pd.DataFrame) -> list[tuple[int, str]]:
    midnight_h = (log["date"] - log["date"].min()).dt.days * 24
    trips = log.assign(start=midnight_h + log["leaves_h"], end=midnight_h + log["returns_h"])
    trips = trips.sort_values(["vehicle", "start"], kind="stable").rename_axis("row").reset_index()
    before = trips.groupby("vehicle")[["end", "row"]].shift()
    early = trips.assign(other=before["row"])[trips["start"] < before["end"] - 1e-9]
    return [
        (trip.row, f"'{trip.vehicle}' is still away on the trip in row {trip.other:.0f}.")
        for trip in early.itertuples()
    ]


def _logged_days(log: pd.DataFrame, notes: list[str]) -> int:
    """A log from Monday to Friday is of a whole week, or its yearly cost would be too high."""
    first, last = log["date"].min(), log["date"].max()
    days: int = (last - first).days + 1
    if days > 731:
        raise InputError(f"The trips run from {first:%Y-%m-%d} to {last:%Y-%m-%d}: over two years.")
    if days >= 364 or days % 7 == 0:
        return days
    weeks = math.ceil(days / 7)
    notes.append(f"The log spans {days} day(s), and is taken as {weeks} week(s) with idle days.")
    return 7 * weeks


def _moved_log(
    log: pd.DataFrame, span: int, days: pd.DatetimeIndex, notes: list[str]
) -> pd.DataFrame:
    """Give each modelled day the trips of a logged day with its weekday and, if it can, season."""
    first = log["date"].min()
    years = round((days[0] - first).days / 365.25)
    offsets = ((days - first).days - 7 * round(years * 365.25 / 7)).to_numpy()
    offsets = np.where((offsets >= 0) & (offsets < span), offsets, offsets % (span // 7 * 7))
    logged = first + pd.to_timedelta(offsets, unit="D")
    if (logged != days)[1:].any():
        notes.append("The logged trips were moved and repeated by whole weeks to fill the run.")
    calendar = pd.DataFrame({"logged": logged, "date": days})
    return calendar.merge(log.rename(columns={"date": "logged"}), on="logged")


def _hourly(trips: pd.DataFrame, names: list[str], times: pd.DatetimeIndex) -> tuple[Floats, Flags]:
    """Spread each trip's distance evenly over its time."""

    def since_start_h(column: str) -> Floats:
        clock = trips["date"] + pd.to_timedelta((trips[column] * 60).round(), unit="min")
        summer = np.ones(len(clock), dtype=bool)
        moment = clock.dt.tz_localize(times.tz, ambiguous=summer, nonexistent="shift_forward")
        return np.asarray((moment - times[0]).dt.total_seconds() / 3600)

    leaves = since_start_h("leaves_h")
    # A trip within the hour that the clocks skip still takes place.
    returns = np.maximum(since_start_h("returns_h"), leaves + 1 / 60)
    rows = pd.Index(names).get_indexer(trips["vehicle"])
    km = np.zeros((len(names), len(times)))
    away = np.zeros(km.shape, dtype=bool)
    km_per_h = trips["km"].to_numpy() / (returns - leaves)
    for step in range(int(np.ceil((returns - leaves).max(initial=0))) + 1):
        hour = np.floor(leaves).astype(int) + step
        share = np.minimum(returns, hour + 1) - np.maximum(leaves, hour)
        counts = (share > 1e-9) & (hour >= 0) & (hour < len(times))
        np.add.at(km, (rows[counts], hour[counts]), (km_per_h * share)[counts])
        away[rows[counts], hour[counts]] = True
    return km, away
