"""A synthetic Italian year from assumed shapes and seeded noise. It rests on no measurement."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal

from cosim.data.geography import haversine_km

TIMEZONE = "Europe/Rome"
YEAR = 2030
SEED = 0
_TILT_OF_THE_EARTH_DEGREES = 23.44
_MIDSUMMER_DAY = 172


@dataclass(frozen=True, eq=False)
class Year:
    """Hourly shapes on any scale, with a column per zone."""

    temperature_c: pd.Series
    """By day."""
    load: pd.DataFrame
    by_carrier: dict[str, pd.DataFrame]


def draw_year(shapes: dict[str, Any], centres: pd.DataFrame) -> Year:
    """`centres` has the `lat` and `lon` of each zone."""
    random = np.random.default_rng(SEED)
    times = pd.date_range(str(YEAR), periods=8760, freq="h", tz=TIMEZONE, name="time", unit="us")
    days = np.arange(365)
    lat, lon = centres["lat"].to_numpy(), centres["lon"].to_numpy()
    between_km = haversine_km(lat[:, None], lon[:, None], lat, lon)
    mixing = np.linalg.cholesky(np.exp(-between_km / shapes["weather_range_km"]))

    def noise(steps: int, memory: float) -> np.ndarray:
        """Unit variance, alike in zones that are near each other."""
        kept = np.exp(-1 / memory)
        shocks = random.standard_normal((steps, len(centres))) @ mixing.T
        return signal.lfilter([np.sqrt(1 - kept**2)], [1, -kept], shocks, axis=0)

    def by_zone(values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values, index=times, columns=centres.index)

    warmth, wind, cloud, hydro = (shapes[key] for key in ("temperature", "wind", "cloud", "hydro"))
    temperature_c = warmth["mean_c"] + warmth["swing_c"] * _season(days, warmth["warmest_day"])
    temperature_c += warmth["noise_c"] * noise(365, warmth["memory_days"])[:, 0]
    day = np.arange(len(times))[:, None] / 24

    load = _load(shapes["load"], times, temperature_c)[:, None]
    load = load * (1 + shapes["load"]["noise"] * noise(len(times), shapes["load"]["memory_hours"]))
    speed = 1 + wind["swing"] * _season(day, wind["windiest_day"])
    speed = (speed + wind["noise"] * noise(len(times), wind["memory_hours"])).clip(0)
    clearness = cloud["clearness"] + cloud["swing"] * _season(days, cloud["clearest_day"])[:, None]
    clearness = (clearness + cloud["noise"] * noise(365, cloud["memory_days"])).clip(0.1, 1)
    water = 1 + hydro["swing"] * _season(day, hydro["wettest_day"])
    return Year(
        pd.Series(temperature_c),
        by_zone(load),
        {
            "wind": by_zone(np.tanh(speed**3 / 8)),  # rises with the cube, and levels off
            "solar": by_zone(_sun_height(times, lat, lon) * clearness.repeat(24, axis=0)),
            "hydro": by_zone(water * load ** hydro["follows_load"]),
        },
    )


def _season(day: np.ndarray, peak_day: float) -> np.ndarray:
    return np.cos(2 * np.pi * (day - peak_day) / 365)


def _load(shape: dict[str, Any], times: pd.DatetimeIndex, temperature_c: np.ndarray) -> np.ndarray:
    heating, cooling, holidays = shape["heating"], shape["cooling"], shape["august_holidays"]
    by_day = (
        1
        + heating["per_degree"] * (heating["below_c"] - temperature_c).clip(0)
        + cooling["per_degree"] * (temperature_c - cooling["above_c"]).clip(0)
    )
    away = np.exp(-(((np.arange(365) - holidays["day"]) / holidays["width_days"]) ** 2))
    calendar = np.take(shape["by_hour"], times.hour) * np.take(
        shape["by_weekday"], times.day_of_week
    )
    return calendar * (by_day * (1 - holidays["dip"] * away)).repeat(24)


def _sun_height(times: pd.DatetimeIndex, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """The sine of the sun's elevation in the middle of each hour, and zero at night."""
    utc = times.tz_convert("UTC")
    season = _season(utc.day_of_year.to_numpy()[:, None], _MIDSUMMER_DAY)
    declination, north = np.radians(_TILT_OF_THE_EARTH_DEGREES * season), np.radians(lat)
    from_noon = np.radians(15 * (utc.hour.to_numpy()[:, None] + 0.5 - 12) + lon)
    height = np.sin(north) * np.sin(declination)
    return (height + np.cos(north) * np.cos(declination) * np.cos(from_noon)).clip(0)
