"""Tables with a column of times or dates, and a column of numbers for each name."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import tzinfo
from pathlib import Path
from typing import TypedDict, Unpack

import pandas as pd

from cosim.data.parsing.hourly import How, close_gaps, refuse_duplicates, to_hourly
from cosim.data.parsing.numbers import Range, has_no_value, try_numbers
from cosim.data.parsing.sheets import Sheet, as_sheet, cell_problems
from cosim.data.parsing.tables import Names, name_key, unit_fits
from cosim.data.parsing.timed_tables import TimedTable, is_words, read_layout
from cosim.data.parsing.times import parse_dates
from cosim.data.parsing.units import Unit, foreign_currency, split_unit
from cosim.errors import InputError, name_some

ANY_UNIT = "any"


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
    """What the file must say if it states a unit, in, above or below the header."""
    other_units: Mapping[str, str]
    """For the columns that do not have `unit`."""


@dataclass(frozen=True, eq=False)
class _Body:
    source: str
    table: TimedTable
    values: pd.DataFrame
    problems: list[str]
    energy: list[str]
    """The columns that give MWh in each step where MW is needed, so their steps add up."""

    @contextmanager
    def raising_all_problems(self) -> Iterator[None]:
        """Those of the cells, together with any that the block finds."""
        try:
            yield
        except InputError as error:
            self.problems.extend(error.problems)
        if self.problems:
            raise InputError(self.problems)


def read_hourly(
    table: Path | str | Sheet,
    timezone: str | tzinfo,
    *,
    how: How = "mean",
    cover: pd.DatetimeIndex | None = None,
    fill_gaps: bool = False,
    fill_option: str = "",
    notes: list[str] | None = None,
    **options: Unpack[SeriesOptions],
) -> pd.DataFrame:
    """Consecutive hours in `timezone`: those of `cover`, or else all that the file spans."""
    body = _read_body(as_sheet(table, notes), options, notes)
    empty_rows = body.values.isna().all(axis="columns")
    if notes is not None:
        notes += body.table.clock_notes(timezone)
    with body.raising_all_problems():
        return to_hourly(
            body.values,
            body.table.stamps.times(body.source, timezone, empty_rows),
            body.source,
            how={name: "sum" if name in body.energy else how for name in body.values},
            cover=cover,
            fill_gaps=fill_gaps,
            fill_option=fill_option,
            notes=notes,
        )


def read_daily(
    table: Path | str | Sheet,
    dates: pd.DatetimeIndex | None,
    *,
    fill_gaps: bool = False,
    fill_option: str = "",
    notes: list[str] | None = None,
    **options: Unpack[SeriesOptions],
) -> pd.DataFrame:
    """One row for each of `dates`, or else for each day that the file spans."""
    body = _read_body(as_sheet(table, notes), options, notes)
    with body.raising_all_problems():
        days = parse_dates(body.table.stamps.texts, body.source, consecutive=True)
        days = days.sort_values(kind="stable")
        refuse_duplicates(days, body.source)
        values = body.values.loc[days.index]
        daily = values.set_axis(pd.DatetimeIndex(days))
        if dates is None:
            dates = pd.date_range(days.iloc[0], days.iloc[-1], name="date", unit="us")
        return close_gaps(daily, values, days, dates, body.source, fill_gaps, fill_option, notes)


def read_dated(
    table: Path | str | Sheet, *, notes: list[str] | None = None, **options: Unpack[SeriesOptions]
) -> pd.DataFrame:
    """The file's own dates in order, such as one a week. Every cell needs a value."""
    body = _read_body(as_sheet(table, notes), options, notes)
    for name, column in body.values.items():
        blank = [(row, "there is no value.") for row in column.index[column.isna()]]
        body.problems.extend(cell_problems(body.source, name, blank))
    with body.raising_all_problems():
        days = parse_dates(body.table.stamps.texts, body.source)
        refuse_duplicates(days, body.source)
    return body.values.set_axis(pd.DatetimeIndex(days, name="date")).sort_index()


def series_names(sheet: Sheet) -> list[str]:
    """The names of the columns of values, even if their cells are faulty."""
    return list(_value_columns(read_layout(sheet, []), {}, [], [])[0].cells.columns)


def _read_body(sheet: Sheet, options: SeriesOptions, notes: list[str] | None) -> _Body:
    notes = [] if notes is None else notes
    table = read_layout(sheet, notes)
    if areas := table.area_columns():
        raise InputError(
            f"{sheet.source} has a row for each {name_some(table.sheet.cells.columns[areas])}, but "
            "needs a column for each. `cosim import table` turns the one into the other."
        )
    problems = list(table.problems)
    sheet, units = _value_columns(table, options, problems, notes)
    energy, misfits = [], []
    for name, stated in units.items():
        needed = _needed_unit(name, options)
        if needed == "MW" and stated.means(Unit("MWh", "MWh")):
            energy.append(name)
        elif fault := _misfit(stated, needed, name):
            misfits.append(f"{sheet.source}: the column '{name}' {fault}")
    problems += misfits[:3]
    allowed = Range(
        at_least=options.get("at_least", -math.inf), at_most=options.get("at_most", math.inf)
    )
    values, faults = try_numbers(sheet, dict.fromkeys(sheet.cells.columns, allowed))
    if faults:
        # The table is refused anyway; this keeps its faulty cells from counting as gaps too.
        values = values.mask(values.isna() & ~sheet.cells.map(has_no_value), 0)
    return _Body(sheet.source, table, values, problems + faults, energy)


def _needed_unit(name: str, options: SeriesOptions) -> str:
    return options.get("other_units", {}).get(name, options.get("unit", ""))


def _misfit(stated: Unit, needed: str, name: str) -> str:
    """What is wrong with a column's unit, if anything."""
    wanted = split_unit(needed)[1] or Unit("", "share")
    fits = stated.means(wanted) if stated.base else unit_fits(stated.text, needed or name)
    if fits or needed == ANY_UNIT or (stated.base == "share" and stated.factor == 1):
        return ""
    fault = f"is in {stated.text}, but must {f'be in {needed}' if needed else 'not be'}."
    converted = "MW" if stated.base == "MWh" else stated.base
    if currency := foreign_currency(stated.base):
        if stated.base.replace(currency, "EUR", 1) == needed:
            fault += f" `cosim import table --divide-by` converts it, given the {currency} per EUR."
    elif converted == (needed or "share"):
        fault += " `cosim import table` converts it."
    return fault


def _name_and_unit(header: str, known: Names | None, needed: str) -> tuple[str, Unit | None]:
    """A header's name, in its known spelling if it has one, and the unit that it states."""
    if known and (name := known.find(header)):
        return name, None
    short, unit = split_unit(header)
    if known:
        as_key = re.sub(r"\W+", "_", short).strip("_")  # temperature_c for Temperature (°C)
        spellings = (short, as_key, re.split(r" ?[(\[]", header)[0] if unit else short)
        return next(filter(None, map(known.find, spellings)), header), unit
    if short and unit and header.endswith((")", "]")):
        return short, unit
    # Other files refer to a zone such as `north_kw` by that name, and `GW` may be a country.
    return header, unit if len(header) > 2 and _is_alike(unit, needed) else None


def _is_alike(unit: Unit | None, needed: str) -> bool:
    """Whether both are prices, or both are power or energy."""
    wanted = split_unit(needed)[1]
    return bool(
        unit and wanted and (unit.is_price if wanted.is_price else unit.base in ("MW", "MWh"))
    )


def _value_columns(
    table: TimedTable, options: SeriesOptions, problems: list[str], notes: list[str]
) -> tuple[Sheet, dict[str, Unit]]:
    """The columns to read under their proper names, and the units that the file gives them."""
    sheet, names, in_title = table.sheet, options.get("names"), table.unit_in_title()
    known = None if names is None else Names(names)
    positions, found, ignored, units = [], [], [], {}
    for at, header in enumerate(sheet.cells.columns):
        name, unit = _name_and_unit(header, known, options.get("unit", ""))
        is_known = known is not None and known.find(name) is not None
        if not header:
            if at and sheet.cells.columns[-1]:
                problems.append(f"{sheet.source}: a column with values has no name.")
        elif not is_known and (options.get("ignore_others") or is_words(sheet.cells.iloc[:, at])):
            ignored.append(header)
        elif known is None or is_known:
            positions.append(at)
            found.append(name)
            shared = _is_alike(in_title, _needed_unit(name, options))
            shared &= name not in options.get("other_units", {})
            if unit := table.unit_of(at, unit) or (in_title if shared else None):
                units[name] = unit
        else:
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
