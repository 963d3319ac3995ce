"""Moving a weather year to another calendar, averaging several, and scaling one to a mean."""

import numpy as np
import pandas as pd

from cosim.errors import InputError

_LEAP_DAY, _DAY_BEFORE = 2_29, 2_28


def on_calendar(
    values: pd.DataFrame,
    calendar: pd.DatetimeIndex,
    notes: list[str],
    *,
    average: bool = False,
    can_choose_years: bool = True,
) -> pd.DataFrame:
    """`values` at the hours or dates of `calendar`, from the same time of year if need be.

    Hours are matched in UTC, which keeps the sun in its place whenever the clocks change.
    """
    if calendar.tz is not None:
        values = values.tz_convert(calendar.tz)
    if not average and calendar.isin(values.index).all():
        return values.reindex(calendar)
    have, wanted = _time_of_year(values.index), _time_of_year(calendar)
    is_leap_day = wanted // 100 == _LEAP_DAY
    repeats_day = is_leap_day & ~np.isin(wanted, have)
    wanted = np.where(repeats_day, _DAY_BEFORE * 100 + wanted % 100, wanted)
    by_time = values.groupby(have)
    years = by_time.size().reindex(wanted, fill_value=0).to_numpy()
    span = f"The series, from {values.index[0]:%Y-%m-%d} to {values.index[-1]:%Y-%m-%d},"
    if not years.all():
        raise InputError(
            f"{span} has nothing for {calendar[years.argmin()]:%d %B}, which the pack covers."
        )
    if years.max() > 1 and not average:
        advice = " Choose one with --year, or --average them." if can_choose_years else ""
        raise InputError(f"{span} spans several years.{advice}")
    if len(set(years[~is_leap_day])) > 1:
        advice = " Choose whole ones with --year." if can_choose_years else ""
        raise InputError(f"{span} holds a part of a year.{advice}")
    if years.max() > 1:
        notes.append(
            f"Averaged {years.max()} years by time of year. That removes the calm, windy and cold "
            "spells that set prices."
        )
    else:
        notes.append(_describe_move(values.index, calendar))
    if repeats_day.any():
        notes.append("29 February repeats the day before.")
    return by_time.mean().loc[wanted].set_axis(calendar)


def availability_with_mean(shape: pd.Series, capacity_factor: float) -> pd.Series:
    """Scale a shape to a mean, cutting it off at full capacity."""
    falling = np.sort(shape.to_numpy()[shape > 0])[::-1]
    total = capacity_factor * len(shape)
    if total > len(falling) + 1e-9:
        raise InputError(
            f"'{shape.name}' is zero in too many hours to reach a mean of {capacity_factor:.3f}."
        )
    if not total:
        return shape * 0.0
    # With the k highest hours cut off, the others carry the rest. The least k that fits is right.
    scales = (total - np.arange(len(falling))) / np.cumsum(falling[::-1])[::-1]
    return (shape * scales[np.argmax(scales * falling <= 1 + 1e-9)]).clip(0, 1)


def _time_of_year(times: pd.DatetimeIndex) -> np.ndarray:
    """Month, day and hour as the digits of one number."""
    times = times if times.tz is None else times.tz_convert("UTC")
    return np.asarray(times.month * 10_000 + times.day * 100 + times.hour)


def _describe_move(times: pd.DatetimeIndex, calendar: pd.DatetimeIndex) -> str:
    year, new_year = times[len(times) // 2].year, calendar[len(calendar) // 2].year
    if year == new_year:
        beyond = (~calendar.isin(times)).sum()
        return f"{beyond} value(s) beyond the file's span come from the other end of its year."
    return f"Moved {year} onto the calendar of {new_year}, date by date; weekdays may differ."
