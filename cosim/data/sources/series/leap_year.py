"""Moving a pack of 365 days onto the calendar of a leap year."""

from dataclasses import replace

import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY, Pack
from cosim.data.sources.series.weather_years import on_calendar

_LEAP_YEAR_DAYS = 366


def is_common_year(pack: Pack) -> bool:
    """Whether the pack runs from 1 January to 31 December, in 365 days."""
    start = pack.times[0]
    return pack.days == 365 and start.day_of_year == 1 and not start.is_leap_year


def on_leap_calendar(pack: Pack, year: int) -> Pack:
    """Every series and outage keeps its dates, and 29 February repeats the day before."""
    years_on = pd.DateOffset(years=year - pack.times[0].year)
    start, hours = pack.times[0] + years_on, _LEAP_YEAR_DAYS * HOURS_PER_DAY
    times = pd.date_range(start, periods=hours, freq="h", name="time", unit=pack.times.unit)
    old_dates = pd.date_range(pack.times[0].date(), periods=pack.days)
    dates = pd.date_range(start.date(), periods=_LEAP_YEAR_DAYS, name="date", unit=times.unit)

    def by_day(values: pd.DataFrame | pd.Series | None) -> pd.DataFrame | pd.Series | None:
        return None if values is None else on_calendar(values.set_axis(old_dates), dates, [])

    def factors(values: pd.DataFrame | pd.Series | None) -> pd.DataFrame | pd.Series | None:
        moved = by_day(values)
        return None if moved is None else moved / moved.mean()

    market = {
        stem: on_calendar(table, times, [])
        for stem, table in vars(pack.market).items()
        if table is not None and isinstance(table.index, pd.DatetimeIndex)
    }
    if (outages := pack.market.outages) is not None:
        # In UTC, since a local time may be skipped or repeated in the other year.
        market["outages"] = outages.assign(
            **{
                edge: (outages[edge].dt.tz_convert("UTC") + years_on).dt.tz_convert(times.tz)
                for edge in ("start", "end")
            }
        )
    return replace(
        pack,
        load_mw=on_calendar(pack.load_mw, times, []),
        availability=on_calendar(pack.availability, times, []),
        market=replace(pack.market, **market),
        temperature_c=by_day(pack.temperature_c),
        demand_profile=factors(pack.demand_profile),
        offtaker_profiles=factors(pack.offtaker_profiles),
    )
