"""The output of solar panels: the user's profile, or a synthetic year."""

import numpy as np
import pandas as pd
from scipy import optimize, signal, special

from cosim.data.parsing.series import read_hourly
from cosim.errors import InputError
from cosim.solver.program import Floats
from cosim.studies.depot.settings import Solar
from cosim.studies.shared.inputs import HOURS_PER_YEAR

# The shape of the synthetic weather. All are assumed; the yearly yield is a setting.
_CLOUD_MEMORY = 0.4
_DULLEST_DAY = 0.15
_CLEAR_BIAS = 0.5
_PEAK_KW_PER_KW = 0.9


def solar_kw_per_kw(pv: Solar, times: pd.DatetimeIndex, notes: list[str]) -> Floats:
    """A value for each hour. A profile of another year is matched by date and hour in UTC."""
    if pv.profile is None:
        notes.append(
            f"The solar profile is synthetic: level panels at latitude {pv.latitude:g}, random "
            f"clouds, and {pv.kwh_per_kw_year:,.0f} kWh per kW a year."
        )
        profile = _synthetic_year(pv)
    else:
        table = read_hourly(pv.profile, str(times.tz), at_least=0, at_most=1.2, notes=notes)
        if len(table.columns) != 1:
            raise InputError(f"{pv.profile} must hold `time` and one column of kW per kW.")
        profile = table.iloc[:, 0]
        if times.isin(profile.index).all():
            return np.asarray(profile.reindex(times))
    by_hour = profile.groupby(_hour_of_year(profile.index)).first()
    values = np.asarray(by_hour.reindex(_hour_of_year(times)))
    if np.isnan(values).any():
        raise InputError(
            f"{pv.profile} has no value for {times[np.isnan(values)][0]:%d %B, %H:%M}."
        )
    return values


def _hour_of_year(times: pd.DatetimeIndex) -> pd.Index:
    """29 February repeats the day before."""
    utc = times.tz_convert("UTC")
    day = utc.day_of_year - (utc.is_leap_year & (utc.day_of_year >= 60))
    return (day - 1) * 24 + utc.hour


def _synthetic_year(pv: Solar) -> pd.Series:
    hours = np.arange(HOURS_PER_YEAR) + 0.5
    declination = np.radians(23.45) * np.sin(2 * np.pi * (hours / 24 + 284.5) / 365)
    hour_angle = np.radians(15 * (hours - 12) + pv.longitude)
    latitude = np.radians(pv.latitude)
    height = np.sin(latitude) * np.sin(declination)
    height += np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    height = np.maximum(height, 1e-3)
    clear_sky = np.where(height > 1e-3, height * 0.7 ** (height**-0.678), 0)  # Meinel's air mass
    shocks = np.random.default_rng(pv.seed).normal(size=365)
    weather = signal.lfilter([np.sqrt(1 - _CLOUD_MEMORY**2)], [1, -_CLOUD_MEMORY], shocks)
    clearness = _DULLEST_DAY + (1 - _DULLEST_DAY) * special.ndtr(weather + _CLEAR_BIAS)
    shape = clear_sky * np.repeat(clearness, 24)

    def output(scale: float) -> Floats:
        return np.asarray(np.minimum(scale * shape, _PEAK_KW_PER_KW))

    scale = optimize.brentq(lambda scale: output(scale).sum() - pv.kwh_per_kw_year, 0, 1e9)
    index = pd.date_range("2022-01-01", periods=HOURS_PER_YEAR, freq="h", tz="UTC")
    return pd.Series(output(scale), index)
