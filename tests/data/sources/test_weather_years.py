import numpy as np
import pandas as pd
import pytest

from cosim.data.sources.series.weather_years import availability_with_mean, on_calendar
from cosim.errors import InputError


def year_hours(first, last=None, timezone="Europe/Paris"):
    end = str((last or first) + 1)
    return pd.date_range(str(first), end, freq="h", tz=timezone, inclusive="left")


def stamped(times):
    """Values that tell where in UTC they came from."""
    utc = times.tz_convert("UTC")
    return pd.DataFrame({"month": utc.month, "day": utc.day, "hour": utc.hour}, index=times)


@pytest.mark.parametrize("source", [2019, 2020, 2023])
@pytest.mark.parametrize("timezone", ["UTC", "Europe/Paris", "America/Denver"])
def test_every_hour_keeps_its_date_and_solar_time(source, timezone):
    calendar, notes = year_hours(2023), []
    moved = on_calendar(stamped(year_hours(source, timezone=timezone)), calendar, notes)
    assert (moved == stamped(calendar)).all(axis=None)
    assert bool(notes) == ((source, timezone) != (2023, "Europe/Paris"))


def test_a_leap_day_repeats_the_day_before():
    notes = []
    moved = on_calendar(stamped(year_hours(2023)), year_hours(2024), notes)
    assert list(moved.loc["2024-02-29 12:00"]) == [2, 28, 11]
    assert "29 February" in notes[-1]


def test_years_are_averaged_only_when_asked():
    times = year_hours(2019, 2021)
    values = pd.DataFrame({"a": (times.year - 2019) ** 2 + times.month}, index=times)
    with pytest.raises(InputError, match="several years"):
        on_calendar(values, year_hours(2030), [])
    mean = on_calendar(values, year_hours(2030), [], average=True)
    noons = mean["a"].at_time("12:00")
    assert noons.to_numpy() == pytest.approx(5 / 3 + noons.index.month.to_numpy())
    assert on_calendar(values, year_hours(2020), [])["a"].iloc[0] == 2
    with pytest.raises(InputError, match="part of a year"):
        on_calendar(values[:-500], year_hours(2030), [], average=True)


def test_a_short_series_is_not_stretched():
    with pytest.raises(InputError, match="nothing for 02 January"):
        on_calendar(stamped(year_hours(2019)[:24]), year_hours(2030), [])


def test_scaling_by_hand():
    scaled = availability_with_mean(pd.Series([0, 1, 2, 10]), 0.475)
    assert list(scaled) == pytest.approx([0, 0.3, 0.6, 1])
    with pytest.raises(InputError, match="zero in too many hours"):
        availability_with_mean(pd.Series([0, 1, 2, 10]), 0.8)


@pytest.mark.parametrize("seed", range(20))
def test_scaling_meets_the_mean_and_keeps_the_shape_below_the_cut(seed):
    random = np.random.default_rng(seed)
    shape, mean = pd.Series(random.exponential(size=50)), random.uniform(0.01, 0.99)
    scaled = availability_with_mean(shape, mean)
    factor = (scaled / shape).max()
    assert scaled.mean() == pytest.approx(mean)
    assert scaled.to_numpy() == pytest.approx(np.minimum(factor * shape, 1))
