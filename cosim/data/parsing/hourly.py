"""From timed rows to one row an hour, with every gap refused or, if asked, filled and reported."""

from collections.abc import Mapping
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.data.parsing.sheets import cell_problems
from cosim.errors import InputError, name_some

_LONGEST_STRAIGHT_FILL_HOURS = 3
_LONGEST_FILL_DAYS = 7
_LARGEST_FILLED_SHARE = 0.25

How: TypeAlias = Literal["mean", "sum"]


def to_hourly(
    values: pd.DataFrame,
    times: pd.Series,
    source: str,
    *,
    how: How | Mapping[str, How] = "mean",
    cover: pd.DatetimeIndex | None = None,
    fill_gaps: bool = False,
    fill_option: str = "",
    notes: list[str] | None = None,
) -> pd.DataFrame:
    """Consecutive hours: those of `cover`, or else all from the first to the last.

    `values` and `times` are indexed by row number, and a time marks the start of its step.
    Shorter steps are averaged (power, prices) or summed (energy); an hour needs all of its steps.
    `fill_option` is how the user can ask for `fill_gaps`, if there is a way.
    """
    times = times.dropna().sort_values(kind="stable")
    if times.empty:
        raise InputError(f"{source} has no rows of data.")
    refuse_duplicates(times, source)
    minutes = times.dt.minute.to_numpy()
    if minutes.all():
        fault = f"{times.iloc[0]:%H:%M} is not the start of an hour in {times.dt.tz}."
        raise InputError(cell_problems(source, times.name or "time", [(times.index[0], fault)]))
    hours = pd.DatetimeIndex(times - pd.to_timedelta(minutes, unit="min"), name="time")
    values = values.loc[times.index]
    if minutes.any():
        by_hour = values.set_axis(hours).groupby(level=0)
        complete = by_hour.count().eq(_steps_per_hour(minutes, hours), axis="index")
        hourly = by_hour.agg(how).where(complete)
    else:
        hourly = values.set_axis(hours)
    if cover is None:
        cover = pd.date_range(hours[0], hours[-1], freq="h", name="time", unit="us")
    hourly = hourly.tz_convert(cover.tz)
    hour_of_row = pd.Series(hours.tz_convert(cover.tz), times.index)
    return close_gaps(hourly, values, hour_of_row, cover, source, fill_gaps, fill_option, notes)


def refuse_duplicates(times: pd.Series, source: str) -> None:
    repeated = times.duplicated()
    if repeated.any():
        first_rows = dict(zip(times[~repeated], times.index[~repeated], strict=True))
        faults = [
            (row, f"{_spell(time)} is also in row {first_rows[time]}.")
            for row, time in times[repeated].items()
        ]
        if times.dt.tz is not None and len(faults) <= 4:
            faults[0] = faults[0][0], faults[0][1] + " If the clocks go back then, check timezone."
        raise InputError(cell_problems(source, times.name or "time", faults))


def close_gaps(
    series: pd.DataFrame,
    rows: pd.DataFrame,
    period_of_row: pd.Series,
    cover: pd.DatetimeIndex,
    source: str,
    fill_gaps: bool,
    fill_option: str,
    notes: list[str] | None,
) -> pd.DataFrame:
    """`series` on `cover`, without gaps. `rows` are the file's own, to name the faulty ones."""
    if series.index[0] > cover[0] or series.index[-1] < cover[-1]:
        raise InputError(
            f"{source} runs from {_spell(series.index[0])} to {_spell(series.index[-1])}, "
            f"but must cover {_spell(cover[0])} to {_spell(cover[-1])}."
        )
    series = series.reindex(cover)
    gaps = series.isna()
    if not gaps.any(axis=None):
        return series
    period, per_day = ("day", 1) if cover.tz is None else ("hour", HOURS_PER_DAY)
    gappy = gaps.columns[gaps.any()]
    too_long = [
        name
        for name in gappy
        if _run_lengths(gaps[name]).max() > _LONGEST_FILL_DAYS * per_day
        or gaps[name].mean() > _LARGEST_FILLED_SHARE
    ]
    if not fill_gaps:
        problems = _describe_gaps(gaps, rows, period_of_row, source, period)
        if too_long:
            problems[-1] += " That is too much to fill: add the values, or keep to another period."
        elif fill_option:
            problems[-1] += f" Add the values, or have them interpolated with {fill_option}."
        raise InputError(problems)
    if too_long:
        raise InputError(
            f"{source}, column '{name}': {gaps[name].sum()} of {len(gaps)} {period}s are missing, "
            f"the first at {_spell(gaps[name].idxmax())}. That is too much to fill: the limits are "
            f"{_LONGEST_FILL_DAYS} days on end and {_LARGEST_FILLED_SHARE:.0%} in all."
            for name in too_long
        )
    for name in gappy:
        series[name] = _filled(series[name], per_day)
        if notes is not None:
            notes.append(
                f"{source}, column '{name}': filled {gaps[name].sum()} missing {period}(s) by "
                f"interpolation, the first at {_spell(gaps[name].idxmax())}."
            )
    return series


def _spell(time: pd.Timestamp) -> str:
    return str(time.isoformat(" ", "minutes") if time.tzinfo else time.date())


def _steps_per_hour(minutes: np.ndarray, hours: pd.DatetimeIndex) -> pd.Series:
    """A file may change its step, but a coarser stretch of a day or less is a gap."""
    starts = np.flatnonzero(~hours.duplicated())
    steps = pd.Series(60 // np.gcd(np.gcd.reduceat(minutes, starts), 60), index=hours[starts])
    window = {"window": HOURS_PER_DAY + 1, "center": True, "min_periods": 1}
    return steps.rolling(**window).max().rolling(**window).min()


def _run_lengths(missing: pd.Series) -> pd.Series:
    return missing.groupby((~missing).cumsum()).transform("sum").where(missing, 0)


def _filled(values: pd.Series, per_day: int) -> pd.Series:
    """A straight line over a long gap would lose the daily shape, so that follows nearby days."""
    straight = values.interpolate(limit_direction="both")
    by_hour_of_day = values.groupby(np.arange(len(values)) % per_day).transform(
        lambda same_hour: same_hour.interpolate(limit_direction="both")
    )
    is_long = _run_lengths(values.isna()) > _LONGEST_STRAIGHT_FILL_HOURS
    return by_hour_of_day.where(is_long).fillna(straight)


def _describe_gaps(
    gaps: pd.DataFrame, rows: pd.DataFrame, period_of_row: pd.Series, source: str, period: str
) -> list[str]:
    blank = rows.isna()[period_of_row.isin(gaps.index)]
    problems = []
    gappy = blank.columns[blank.any()]
    for name in gappy[:10]:
        at = blank.index[blank[name]]
        more = f", nor in {len(at) - 1} more rows of this column" if len(at) > 1 else ""
        fault = f"there is no value for {_spell(period_of_row[at[0]])}{more}."
        problems += cell_problems(source, name, [(at[0], fault)])
    if len(gappy) > 10:
        problems.append(f"{source}: values are also missing in {name_some(gappy[10:])}.")
    explained = gaps.index.isin(period_of_row[blank.index[blank.any(axis="columns")]])
    absent = gaps.index[gaps.any(axis="columns") & ~explained]
    if len(absent):
        before = period_of_row.index[period_of_row <= absent[0]]
        more = f", and for {len(absent) - 1} more {period}s" if len(absent) > 1 else ""
        place = f", after row {before[-1]}" if len(before) else ""
        problems.append(f"{source}{place}: rows are missing for {_spell(absent[0])}{more}.")
    return problems
