"""Synthetic series that share the statistics of measured ones, and none of their values.

A series is a regression on drivers (the calendar, or series drawn earlier) plus noise with the
measured persistence and correlation between columns. It is then adjusted to the measured
distribution and to the measured variance in each octave of frequency.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, stats

HOURLY_LAGS = (1, 2, 3, 6, 12, 18, 23, 24, 25, 26, 48, 49, 72)
DAILY_LAGS = (1, 2, 3)
_ADJUSTMENTS = 5
# Closer together in the tails, where the peaks are.
_PROBABILITIES = (1 - np.cos(np.linspace(0, np.pi, 33))) / 2


def fit_series(
    measured: pd.DataFrame, drivers: pd.DataFrame, lags: tuple[int, ...]
) -> dict[str, Any]:
    """The statistics of each column, ready for JSON."""
    values = measured.to_numpy()
    coefficients = linalg.lstsq(drivers.to_numpy(), values)[0]
    noise = values - drivers.to_numpy() @ coefficients
    autoregression, shocks = _autoregression(noise, lags)
    return {
        "columns": list(measured.columns),
        "coefficients": dict(zip(drivers.columns, _rounded(coefficients), strict=True)),
        "noise_lags": list(lags),
        "noise_autoregression": [_rounded(matrix) for matrix in autoregression],
        "shock_covariance": _rounded(np.atleast_2d(np.cov(shocks.T))),
        "noise_covariance": _rounded(np.atleast_2d(np.cov(noise.T))),
        "band_power": _rounded(_band_power(values).T),
        "quantiles": _rounded(np.quantile(measured, _PROBABILITIES, axis=0).T),
    }


def draw_series(
    statistics: dict[str, Any], drivers: pd.DataFrame, random: np.random.Generator
) -> pd.DataFrame:
    """New series on the index of `drivers`, which has the columns that the fit had."""
    coefficients = statistics["coefficients"]
    design = drivers[list(coefficients)].to_numpy()
    noise = _noise(statistics, len(drivers), random)
    # Like the measured noise, it is made independent of the drivers and given that covariance.
    noise -= design @ linalg.lstsq(design, noise)[0]
    noise = noise @ linalg.inv(linalg.sqrtm(np.atleast_2d(np.cov(noise.T))))
    noise = noise @ linalg.sqrtm(np.array(statistics["noise_covariance"]))
    values = design @ np.array(list(coefficients.values())) + noise
    # Bending the distribution costs persistence, and restoring that bends the distribution.
    for _ in range(_ADJUSTMENTS):
        values = _with_band_power(values, statistics["band_power"])
        values = _with_quantiles(values, statistics["quantiles"])
    return pd.DataFrame(values, index=drivers.index, columns=statistics["columns"])


def effect_of_change(
    statistics: dict[str, Any], drivers: pd.DataFrame, new_drivers: pd.DataFrame
) -> pd.DataFrame:
    """What the regression adds to each column when its drivers change."""
    coefficients = pd.DataFrame(statistics["coefficients"], statistics["columns"]).T
    return (new_drivers - drivers) @ coefficients


def waves(name: str, turns: Any, count: int, index: pd.Index) -> pd.DataFrame:
    """The first `count` sines and cosines of a cycle; `turns` runs from 0 to 1 over it."""
    angle = 2 * np.pi * np.asarray(turns)
    return pd.DataFrame(
        {
            f"{name} {wave.__name__} {order}": wave(order * angle)
            for order in range(1, count + 1)
            for wave in (np.sin, np.cos)
        },
        index=index,
    )


def seasons(times: pd.DatetimeIndex, count: int) -> pd.DataFrame:
    """Drivers for a constant and a shape over the year."""
    turns = (times.day_of_year - 1 + times.hour / 24) / 365
    return waves("year", turns, count, times).assign(constant=1.0)


def daily_shapes(by: pd.DataFrame, count: int) -> pd.DataFrame:
    """Drivers for a shape over the local day that changes with each column of `by`."""
    day = waves("day", by.index.hour / 24, count, by.index)
    return pd.concat([day.mul(by[name], axis=0).add_suffix(f" x {name}") for name in by], axis=1)


def _noise(statistics: dict[str, Any], steps: int, random: np.random.Generator) -> np.ndarray:
    """A vector autoregression whose shocks have a flat spectrum and random phases."""
    frequencies, columns = np.fft.rfftfreq(steps), len(statistics["columns"])
    phases = np.exp(2j * np.pi * random.random((len(frequencies), columns)))
    shocks = phases @ linalg.cholesky(statistics["shock_covariance"])
    shocks[0] = 0
    delays = np.exp(-2j * np.pi * np.outer(frequencies, statistics["noise_lags"]))
    feedback = np.einsum("fl,lij->fji", delays, statistics["noise_autoregression"])
    spectrum = np.linalg.solve(np.eye(columns) - feedback, shocks[..., None])[..., 0]
    return np.fft.irfft(spectrum, steps, axis=0)


def _with_quantiles(values: np.ndarray, quantiles: list[list[float]]) -> np.ndarray:
    ranks = (stats.rankdata(values, axis=0) - 1) / (len(values) - 1)
    columns = zip(ranks.T, quantiles, strict=True)
    return np.column_stack([np.interp(rank, _PROBABILITIES, known) for rank, known in columns])


def _with_band_power(values: np.ndarray, band_power: list[list[float]]) -> np.ndarray:
    gain = np.sqrt(np.transpose(band_power) / _band_power(values))
    spectrum = np.fft.rfft(values, axis=0)
    spectrum[1:] *= gain[_bands(len(values))]
    return np.fft.irfft(spectrum, len(values), axis=0)


def _band_power(values: np.ndarray) -> np.ndarray:
    """How much each column varies in each octave of frequency."""
    power = np.abs(np.fft.rfft(values, axis=0, norm="forward")[1:]) ** 2
    return np.asarray(pd.DataFrame(power).groupby(_bands(len(values))).sum().to_numpy())


def _bands(steps: int) -> np.ndarray:
    """The octave of each frequency above zero. Up to three cycles, the seasons, are one band."""
    return np.asarray(np.log2(np.arange(1, steps // 2 + 1).clip(min=2) / 2).astype(int))


def _autoregression(noise: np.ndarray, lags: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients by lag, earlier column and later column; and what they leave unexplained."""
    first, columns = max(lags), noise.shape[1]
    past = np.hstack([noise[first - lag : -lag] for lag in lags])
    coefficients = linalg.lstsq(past, noise[first:])[0]
    return coefficients.reshape(-1, columns, columns), noise[first:] - past @ coefficients


def _rounded(table: Any) -> list[list[float]]:
    return [[float(f"{value:.5g}") for value in row] for row in table]
