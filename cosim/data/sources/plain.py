"""Any table with a column of times or dates and columns of numbers."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd

from cosim.data.parsing.hourly import How, refuse_duplicates
from cosim.data.parsing.numbers import parse_numbers
from cosim.data.parsing.sheets import Sheet, cell_problems, read_sheet
from cosim.data.parsing.time_columns import Stamps
from cosim.data.parsing.timed_tables import TimedTable, read_layout
from cosim.data.parsing.times import find_timezone, has_offset, parse_dates, parse_times
from cosim.data.parsing.units import Unit, foreign_currency
from cosim.data.sources.series.selection import EVERYTHING, Imported, Selection, join
from cosim.data.sources.series.table_columns import TableSeries, areas_of_rows, chosen_series
from cosim.errors import InputError

_DAY = pd.Timedelta(days=1)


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
    return read_timed_sheet(read_sheet(Path(path)), selection, timezone, forced_24h=forced_24h)


def read_timed_sheet(
    sheet: Sheet,
    selection: Selection,
    timezone: str | None,
    *,
    forced_24h: bool = False,
    rename: Callable[[str], str] = str,
) -> Imported:
    """As `read_plain`. `rename` shortens the name of a column that states its unit."""
    source, notes = sheet.source, list(sheet.notes)
    table = read_layout(sheet, notes)
    if table.problems:
        raise InputError(table.problems)
    areas = areas_of_rows(table, notes)
    found = chosen_series(table, areas, selection, rename, notes)
    zone = ZoneInfo(find_timezone(timezone)) if timezone else None
    clock = None
    if _has_dates_only(table.stamps.of_rows(areas.index[areas == found[0].area]), source):
        found = [_as_dated(series, selection) for series in found]
        if forced_24h:
            notes.append(f"{source} has no hours, so --forced-24h has no effect.")
    else:
        table, clock = _on_clock(table, zone, notes)
    if selection.is_divided:
        found = [_for_divisor(series, source, notes) for series in found]
    unit = _common_unit(found, source, notes)

    headers = {series.position: series.header for series in found}
    cells = table.sheet.cells.iloc[:, list(headers)].set_axis(list(headers.values()), axis=1)
    numbers = parse_numbers(sheet.with_cells(cells[areas.isin({s.area for s in found})]))
    parts, problems = [], []
    for area in dict.fromkeys(series.area for series in found):
        own = {series.header: series for series in found if series.area == area}
        values = numbers.loc[areas.index[areas == area], list(own)]
        stamps, place = table.stamps.of_rows(values.index), f"{source} ({area})" if area else source
        try:
            if clock is None:
                values = _dated(stamps, values, zone, selection, place, notes)
            else:
                times, values = _timed(stamps, values, clock, forced_24h, place, notes)
                values = _hourly(times, values, own, selection, place, notes)
        except InputError as error:
            problems += error.problems
            continue
        parts.append(
            Imported(pd.DataFrame({s.name: values[h] * s.unit.factor for h, s in own.items()}))
        )
    if problems:
        raise InputError(dict.fromkeys(problems))
    aliases: dict[str, list[str]] = {}
    for series in found:
        for alias in dict.fromkeys(series.aliases):
            aliases.setdefault(alias, []).append(series.name)
    return Imported(join(parts, [source]).values, unit, tuple(dict.fromkeys(notes)), aliases)


def _has_dates_only(stamps: Stamps, source: str) -> bool:
    first = stamps.texts.head(800)
    try:
        times = parse_times(first, source, "UTC", ends=stamps.marks_ends).drop_duplicates()
    except InputError:  # the reader of the whole column will say what is wrong
        return not first.str.contains(":").any()
    if len(times) == 1:
        return not first.str.contains(":").any()
    return bool(times.sort_values().diff().median() >= pd.Timedelta(hours=23))


def _as_dated(series: TableSeries, selection: Selection) -> TableSeries:
    """Power and energy by date stay as they are, and so keep the unit in their name."""
    if series.unit.base not in ("MW", "MWh"):
        return series
    name = series.name if selection.is_divided else f"{series.name} ({series.unit.text})"
    return replace(series, name=name, unit=Unit(""))


def _for_divisor(series: TableSeries, source: str, notes: list[str]) -> TableSeries:
    """Percentages and euro cents need no divisor, so one that is given is their conversion."""
    if series.unit.factor == 1 or not series.unit.base.startswith(("share", "EUR/")):
        return series
    notes.append(f"{source}: the divisor applies to the figures in {series.unit.text} as they are.")
    return replace(series, unit=Unit(""))


def _on_clock(
    table: TimedTable, zone: tzinfo | None, notes: list[str]
) -> tuple[TimedTable, tzinfo]:
    """The table with the clock that its times are read on, and the clock to write them in."""
    stamps, source = table.stamps, table.sheet.source
    if zone is None and stamps.clock is None and not all(map(has_offset, stamps.texts)):
        raise InputError(
            f"{source}: give its --timezone, such as Europe/Paris or UTC, or Etc/GMT-1 for a "
            "clock that stays one hour ahead of UTC."
        )
    if zone and stamps.clock:
        seasons = pd.DatetimeIndex(["2030-01-15", "2030-07-15"])
        agrees = seasons.tz_localize(zone) == seasons.tz_localize(stamps.clock)
        # Some say CET for a clock without summer time, and only the user can know.
        is_bare = isinstance(stamps.clock, ZoneInfo) and "/" not in str(stamps.texts.name)
        if is_bare and agrees[0] and str(zone).startswith("Etc/"):
            notes.append(f"{source}: read '{stamps.texts.name}' in {zone}, without summer time.")
            return replace(table, stamps=replace(stamps, clock=zone)), zone
        if not agrees.all():
            notes.append(
                f"{source}: its times are in {stamps.clock}, as '{stamps.texts.name}' says, and "
                f"were moved to {zone}."
            )
    zone = zone or stamps.clock or UTC
    notes += table.clock_notes(zone)
    return table, zone


def _common_unit(found: list[TableSeries], source: str, notes: list[str]) -> str:
    """The unit of all series after conversion, if they have the same."""
    units = set()
    for series in found:
        stated = series.unit
        unit = "MW" if stated.base == "MWh" else stated.base
        units.add(unit)
        if stated.factor != 1 or stated.base == "MWh":
            notes.append(f"{source}: converted '{series.header}' to {unit}.")
        elif stated.is_price and unit.endswith("/MWh") and "w" not in stated.text.casefold():
            notes.append(f"{source}: took prices in {stated.text} to be per MWh.")
    if len(units) > 1 and (foreign := sorted(filter(foreign_currency, units))):
        raise InputError(f"{source}: import the column in {foreign[0]} apart, with --column.")
    return units.pop() if len(units) == 1 else ""


def _dated(
    stamps: Stamps,
    values: pd.DataFrame,
    zone: tzinfo | None,
    selection: Selection,
    source: str,
    notes: list[str],
) -> pd.DataFrame:
    dates = parse_dates(stamps.texts, source)
    if zone and stamps.texts.str.contains(":").all():
        # A local day may be stamped 23:00 UTC of the day before.
        times = parse_times(stamps.texts, source, stamps.clock or zone).dt.tz_convert(zone)
        dates = times.dt.tz_localize(None).dt.normalize()
    elif zone:
        notes.append(f"{source} has dates only, which no time zone changes.")
    if stamps.marks_ends:
        notes.append(f"{source}: '{stamps.texts.name}' marks ends, and its dates were kept.")
    dates = dates.sort_values()
    refuse_duplicates(dates, source)
    is_daily = dates.diff().median() == _DAY
    if is_daily and selection.fill_gaps:
        return selection.daily(values, dates, source, notes)
    if selection.fill_gaps:
        notes.append(f"{source} has no row for each day, so no gaps were filled.")
    if covers := [cover for cover in selection.covers(dates) if cover is not None]:
        dates = dates[dates.isin(covers[0].append(covers[1:]))]
    if dates.empty:
        raise InputError(f"{source} has no date in the chosen period.")
    if is_daily and dates.diff().max() > _DAY:
        notes.append(f"{source} lacks some days, all of which a pack's daily files need.")
    values, problems = values.loc[dates.index], []
    for name, column in values.items():
        blank = [(row, "there is no value.") for row in column.index[column.isna()]]
        problems += cell_problems(source, name, blank)
    if problems:
        raise InputError(problems)
    return values.set_axis(pd.DatetimeIndex(dates, name="date"))


def _hourly(
    times: pd.Series,
    values: pd.DataFrame,
    by_header: dict[str, TableSeries],
    selection: Selection,
    source: str,
    notes: list[str],
) -> pd.DataFrame:
    bases = {header: series.unit.base for header, series in by_header.items()}
    if "" in bases.values() and (times.dt.minute > 0).any():
        notes.append(f"{source}: columns without a unit were averaged by hour, as power or prices.")
    how: dict[str, How] = {name: "sum" if base == "MWh" else "mean" for name, base in bases.items()}
    return selection.hourly(values, times, source, notes, how)


def _timed(
    stamps: Stamps,
    values: pd.DataFrame,
    zone: tzinfo,
    forced_24h: bool,
    source: str,
    notes: list[str],
) -> tuple[pd.Series, pd.DataFrame]:
    """The times of the rows. `forced_24h` drops the hour that spring skips and repeats autumn's."""
    if not forced_24h:
        return stamps.times(source, zone, values.isna().all(axis="columns")), values
    if any(map(has_offset, stamps.texts)):
        raise InputError(f"{source}: its times carry offsets, so --forced-24h does not apply.")
    clock = parse_times(stamps.texts, source, "UTC", ends=stamps.marks_ends).dt.tz_localize(None)
    summer, winter = (
        clock.dt.tz_localize(stamps.clock or zone, ambiguous=is_summer, nonexistent="NaT")
        for is_summer in (True, False)
    )
    twice = summer.notna() & (summer != winter)
    notes.append(
        f"{source}: dropped {summer.isna().sum()} row(s) in hours that the clocks skip, and used "
        f"{twice.sum()} twice in hours that they repeat."
    )
    rows = [*clock.index, *(f"{row} (repeated)" for row in clock.index[twice])]
    times = pd.concat([summer, winter[twice]]).set_axis(rows).dt.tz_convert(zone)
    return times, pd.concat([values, values[twice]]).set_axis(rows)
