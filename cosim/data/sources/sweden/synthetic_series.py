"""A synthetic Swedish year of weather, load and generation, from `sweden_statistics.json`.

Temperature comes first. Wind follows it, cloud follows wind, load follows the cold and the working
week, and hydro follows load less wind. `networks.fit_sweden` fits them with these same drivers.
"""

import json
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from cosim.bundled import bundled_folder
from cosim.data.sources.series.synthetic import daily_shapes, draw_series, seasons

STATISTICS = bundled_folder("networks") / "sweden_statistics.json"
TIMEZONE = "Europe/Stockholm"
YEAR = 2030
SEED = 0
_HEATING_BELOW_C = 15
_FIXED_HOLIDAYS = [(1, 1), (1, 6), (5, 1), (6, 6), (12, 24), (12, 25), (12, 26), (12, 31)]


@dataclass(frozen=True, eq=False)
class Year:
    """The hourly series have mean 1; the tables have a column per zone."""

    temperature_c: pd.Series
    """Stockholm's mean, by date."""
    load: pd.DataFrame
    wind: pd.DataFrame
    solar: pd.DataFrame
    hydro: pd.Series
    """National output."""


def read_statistics() -> dict[str, Any]:
    return dict(json.loads(STATISTICS.read_text(encoding="utf-8")))


def draw_year(seed: int = SEED) -> Year:
    statistics = read_statistics()
    random = np.random.default_rng(seed)
    times = pd.date_range(str(YEAR), periods=8760, freq="h", tz=TIMEZONE, name="time")
    dates = pd.date_range(str(YEAR), periods=365, name="date")

    temperature = draw_series(statistics["temperature"], seasons(dates, 2), random)["temperature_c"]
    wind = draw_series(statistics["wind"], wind_drivers(times, temperature), random)
    clearness = draw_series(statistics["clearness"], cloud_drivers(temperature, wind), random)
    solar = clear_sky(statistics["clear_sky"], times) * clearness.to_numpy().repeat(24, axis=0)
    load = draw_series(statistics["load"], load_drivers(times, temperature), random)
    hydro = draw_series(statistics["hydro"], hydro_drivers(load, wind), random)["hydro"]
    return Year(temperature, *(series / series.mean() for series in (load, wind, solar, hydro)))


def wind_drivers(times: pd.DatetimeIndex, temperature_c: pd.Series) -> pd.DataFrame:
    season = seasons(times, 2)
    anomaly = hourly(_anomaly(temperature_c))
    # Cold spells are calm in winter, and warm spells in summer.
    weather = {"warmth": anomaly, "warmth in winter": anomaly * season["year cos 1"]}
    return season.join(daily_shapes(seasons(times, 1), 2)).assign(**weather)


def cloud_drivers(temperature_c: pd.Series, wind: pd.DataFrame) -> pd.DataFrame:
    season = seasons(temperature_c.index, 2)
    anomaly = _anomaly(temperature_c)
    return season.assign(
        **{
            "warmth": anomaly,
            "warmth in winter": anomaly * season["year cos 1"],
            "wind": daily(wind).mean(axis=1),
        }
    )


def load_drivers(times: pd.DatetimeIndex, temperature_c: pd.Series) -> pd.DataFrame:
    cold = heating_degrees(temperature_c)
    day_off = _is_day_off(times).astype(float)
    levels = {
        "cold": hourly(cold),
        "cold of late": hourly(cold.ewm(halflife=2).mean()),  # buildings are slow to cool
        "day off": day_off,
        "summer holidays": np.exp(-(((times.day_of_year - 203) / 14) ** 2)),
    }
    shapes = daily_shapes(seasons(times, 1).assign(**{"day off": day_off}), 5)
    return seasons(times, 2).join(shapes).assign(**levels)


def hydro_drivers(load: pd.DataFrame, wind: pd.DataFrame) -> pd.DataFrame:
    times = load.index
    calendar = seasons(times, 4).join(daily_shapes(seasons(times, 1), 3))
    return calendar.join(wind.add_prefix("wind ")).assign(load=load.mean(axis=1))


def clear_sky(
    by_month_and_hour: dict[str, list[list[float]]], times: pd.DatetimeIndex
) -> pd.DataFrame:
    """Solar output on a sunny day, blended between the middles of the months."""
    days, middles = np.arange(len(times) // 24), (np.arange(12) + 0.5) * 365 / 12
    return pd.DataFrame(
        {
            zone: np.column_stack(
                [np.interp(days, middles, hour, period=365) for hour in np.transpose(table)]
            ).ravel()
            for zone, table in by_month_and_hour.items()
        },
        index=times,
    )


def heating_degrees(temperature_c: pd.Series) -> pd.Series:
    return (_HEATING_BELOW_C - temperature_c).clip(lower=0)


def hourly(by_day: pd.Series) -> np.ndarray:
    """Daily means as a line from noon to noon."""
    return np.asarray(
        np.interp((np.arange(len(by_day) * 24) - 11.5) / 24, np.arange(len(by_day)), by_day)
    )


def daily(by_hour: pd.DataFrame) -> np.ndarray:
    return np.asarray(by_hour.to_numpy().reshape(-1, 24, by_hour.shape[1]).mean(axis=1))


def _anomaly(temperature_c: pd.Series) -> pd.Series:
    season = seasons(temperature_c.index, 2)
    return temperature_c - season @ np.linalg.lstsq(season, temperature_c)[0]


def _is_day_off(times: pd.DatetimeIndex) -> np.ndarray:
    year = times[0].year
    holidays = [date(year, month, day) for month, day in _FIXED_HOLIDAYS]
    easter = (pd.Timestamp(year, 1, 1) + pd.offsets.Easter()).date()
    holidays += [easter + timedelta(days) for days in (-2, 1, 39)]
    midsummer_eve = (times.month == 6) & times.day.isin(range(19, 26)) & (times.day_of_week == 4)
    is_holiday = pd.Index(times.date).isin(holidays) | midsummer_eve
    return np.asarray((times.day_of_week >= 5) | is_holiday)
