"""What the user wants from a file, and the series that come of it.

Columns and days are chosen before gaps are looked for, so a gap elsewhere does no harm.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.data.parsing.hourly import How, close_gaps, to_hourly
from cosim.data.parsing.tables import Names
from cosim.errors import InputError, name_some


@dataclass(frozen=True, eq=False)
class Imported:
    """Series without gaps, by `time` (hourly, with a time zone) or by `date`."""

    values: pd.DataFrame
    unit: str = ""
    """Empty where the file does not say, or the columns differ."""
    notes: tuple[str, ...] = ()
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The columns that came of a header or an area of the file, by that name."""


@dataclass(frozen=True)
class Selection:
    columns: tuple[str, ...] = ()
    """Empty for all."""
    periods: tuple[tuple[date, date], ...] = ()
    """First and last days; empty for all that the file spans."""
    fill_gaps: bool = False
    fill_option: str = "--fill-gaps"
    """Empty for a command that cannot fill gaps."""
    is_divided: bool = False
    """The user gives a divisor for the values."""

    def pick(self, names: Iterable[str]) -> list[str]:
        """The chosen columns among `names`. The others may be in another file."""
        names = list(dict.fromkeys(names))
        if not self.columns:
            return names
        return list(dict.fromkeys(filter(None, map(Names(names).find, self.columns))))

    def pick_some(self, names: Iterable[str], source: str) -> list[str]:
        names = list(dict.fromkeys(names))
        if picked := self.pick(names):
            return picked
        raise InputError(
            f"{source} has no column {name_some(self.columns)}. It has {name_some(names, 30)}."
        )

    def covers(self, times: pd.Series | pd.DatetimeIndex) -> list[pd.DatetimeIndex | None]:
        """The hours or dates of each period that a file reaches into; one None for all of it.

        A year in UTC reaches a few hours into the next local one, which does not count.
        """
        if not self.periods:
            return [None]
        times = pd.DatetimeIndex(times).dropna()
        covers = [_steps(first, last, times) for first, last in self.periods]
        reached = [
            cover for cover in covers if cover.isin(times).sum() >= min(len(cover), HOURS_PER_DAY)
        ]
        return list(reached or covers)

    def hourly(
        self,
        values: pd.DataFrame,
        times: pd.Series,
        source: str,
        notes: list[str],
        how: How | Mapping[str, How] = "mean",
    ) -> pd.DataFrame:
        """The chosen hours, from values and times that are indexed by row number."""
        fill, option = self.fill_gaps, self.fill_option
        return pd.concat(
            to_hourly(
                values,
                times,
                source,
                how=how,
                cover=cover,
                fill_gaps=fill,
                fill_option=option,
                notes=notes,
            )
            for cover in self.covers(times)
        )

    def daily(
        self, values: pd.DataFrame, days: pd.Series, source: str, notes: list[str]
    ) -> pd.DataFrame:
        """The chosen days, from values and their distinct, rising dates by row number."""
        values = values.loc[days.index]
        series = values.set_axis(pd.DatetimeIndex(days))
        span = pd.date_range(days.iloc[0], days.iloc[-1], name="date", unit="us")
        covers = (span if cover is None else cover for cover in self.covers(days))
        return pd.concat(
            close_gaps(series, values, days, cover, source, self.fill_gaps, self.fill_option, notes)
            for cover in covers
        )


EVERYTHING = Selection()


def join(parts: Sequence[Imported], sources: Sequence[object]) -> Imported:
    """Put the series of several files side by side, and one year after another."""
    if len(parts) == 1:
        return parts[0]
    units = {part.unit for part in parts}
    if len(units) > 1 or len({part.values.index.name for part in parts}) > 1:
        raise InputError(f"{name_some(sources)} hold different kinds of series. Import them apart.")
    timezone = parts[0].values.index.tz
    pieces: dict[str, list[pd.Series]] = {}
    for part in parts:
        values = part.values.tz_convert(timezone) if timezone else part.values
        for name, column in values.items():
            pieces.setdefault(name, []).append(column)
    columns = {name: pd.concat(piece).sort_index() for name, piece in pieces.items()}
    for name, column in columns.items():
        if column.index.has_duplicates:
            raise InputError(
                f"{name_some(sources)}: '{name}' has two values for "
                f"{column.index[column.index.duplicated()][0]}. Leave out a file that repeats "
                "another, or give each its own name."
            )
    joined = pd.DataFrame(columns)
    if problems := [
        f"{name_some(sources)}: '{name}' has no value for {column.isna().idxmax()}, which other "
        "columns have. Choose a period that all of them cover."
        for name, column in joined.items()
        if column.isna().any()
    ]:
        raise InputError(problems)
    notes = dict.fromkeys(note for part in parts for note in part.notes)
    aliases: dict[str, list[str]] = {}
    for alias, names in (pair for part in parts for pair in part.aliases.items()):
        aliases[alias] = list(dict.fromkeys([*aliases.get(alias, ()), *names]))
    return Imported(joined, units.pop(), tuple(notes), aliases)


def refuse_repeated_columns(names: Iterable[str], source: str) -> None:
    index = pd.Index(list(names))
    if index.has_duplicates:
        raise InputError(f"{source} has the column '{index[index.duplicated()][0]}' twice.")


def _steps(first: date, last: date, like: pd.DatetimeIndex) -> pd.DatetimeIndex:
    dates = pd.date_range(first, last, name="date", unit="us")
    if like.tz is None:
        return dates
    hours = len(dates) * HOURS_PER_DAY  # as in a pack, whatever the clocks do
    return pd.date_range(first, periods=hours, freq="h", tz=like.tz, name="time", unit="us")
