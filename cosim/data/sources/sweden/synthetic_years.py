"""Synthetic Swedish years that are wetter, colder or windier than the norm.

A year's hours are drawn like those of the bundled packs, and then moved by its `Anomaly`.
`networks.fit_sweden_years` fits the spread of the anomalies.
"""

import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, optimize, stats

from cosim.bundled import bundled_folder
from cosim.data.sources.series.synthetic import effect_of_change
from cosim.data.sources.sweden import synthetic_market as market
from cosim.data.sources.sweden import synthetic_series as series
from cosim.data.sources.sweden.synthetic_series import Year

STATISTICS = bundled_folder("networks") / "sweden_year_statistics.json"
# Assumed: 36 measured years say nothing about one that comes less than once in a hundred.
_RAREST = 0.01


@dataclass(frozen=True, eq=False)
class Anomaly:
    """How far a year lies above the norm."""

    inflow_share: float
    inflow_share_by_zone: pd.Series
    cold_k: float
    """In the year's mean of the heating degrees."""
    wind_share: float


@dataclass(frozen=True, eq=False)
class Weather:
    """Hourly series. Those without a unit have the mean 1 in a normal year."""

    temperature_c: pd.Series
    """By date."""
    load: pd.DataFrame
    availability: pd.DataFrame
    """Wind, solar and run of river in each zone, and the national hydro output."""
    inflow: pd.DataFrame
    chp_mw: pd.DataFrame
    neighbour_prices_eur_per_mwh: pd.DataFrame
    """At the level of a normal year."""


def read_statistics() -> dict[str, Any]:
    return dict(json.loads(STATISTICS.read_text(encoding="utf-8")))


def draw_anomalies(count: int) -> list[Anomaly]:
    """Normal, with the measured covariance. A longer list begins with the shorter one."""
    statistics = read_statistics()
    spread, pairs = statistics["standard_deviation"], statistics["correlation"]
    correlation = [
        [1, pairs["inflow_cold"], pairs["inflow_wind"]],
        [pairs["inflow_cold"], 1, pairs["cold_wind"]],
        [pairs["inflow_wind"], pairs["cold_wind"], 1],
    ]
    # Halton's points lie evenly, so even a few years hold both a dry and a wet one.
    points = stats.qmc.Halton(3, rng=0).random(count).clip(_RAREST, 1 - _RAREST)
    scores = stats.norm.ppf(points) @ linalg.cholesky(correlation)
    national = scores * [spread[name] for name in ("inflow_share", "cold_k", "wind_share")]
    random = np.random.default_rng(0)
    return [
        Anomaly(inflow, _inflow_by_zone(inflow, statistics, random), cold_k, wind)
        for inflow, cold_k, wind in national.round(6).tolist()
    ]


def bundled_weather() -> Weather:
    """The year that the bundled packs were built from, which is the norm."""
    year = series.draw_year()
    chp_mw, prices = market.draw_chp_mw(year), market.draw_neighbour_prices(year)
    return _weather(year, market.inflow_shapes(year), chp_mw, prices)


def draw_weather(number: int, anomaly: Anomaly) -> Weather:
    """New hours for each `number` from 1 on."""
    weather_seed, market_seed = series.SEED + 2 * number, market.SEED + 2 * number
    normal = series.draw_year(weather_seed)
    year = _with_anomaly(normal, anomaly)
    heating_mw = effect_of_change(
        market.read_statistics()["chp"],
        market.heat_drivers(normal.temperature_c),
        market.heat_drivers(year.temperature_c),
    )
    chp_mw = market.draw_chp_mw(normal, market_seed)
    chp_mw += pd.DataFrame({zone: series.hourly(heating_mw[zone]) for zone in chp_mw}, chp_mw.index)
    inflow = market.inflow_shapes(year) * (1 + anomaly.inflow_share_by_zone)
    return _weather(year, inflow, chp_mw, market.draw_neighbour_prices(year, market_seed))


def _weather(
    year: Year, inflow: pd.DataFrame, chp_mw: pd.DataFrame, prices: pd.DataFrame
) -> Weather:
    kinds = {"wind": year.wind, "solar": year.solar, "river": inflow}
    availability = pd.concat(
        [table.add_suffix(f" {kind}") for kind, table in kinds.items()], axis="columns", sort=False
    ).assign(hydro=year.hydro)
    return Weather(year.temperature_c, year.load, availability, inflow, chp_mw, prices)


def _inflow_by_zone(
    national_share: float, statistics: dict[str, Any], random: np.random.Generator
) -> pd.Series:
    """A draw from the zones' distribution, given their total."""
    mean_twh = pd.Series(statistics["inflow_mean_twh"])
    weights = (mean_twh / mean_twh.sum()).to_numpy()
    covariance = np.array(statistics["inflow_share_covariance"])
    free = random.standard_normal(len(weights)) @ linalg.cholesky(covariance)
    per_national = covariance @ weights / (weights @ covariance @ weights)
    return pd.Series(free + per_national * (national_share - weights @ free), mean_twh.index)


def _with_anomaly(normal: Year, anomaly: Anomaly) -> Year:
    between_years, within_year = read_statistics(), series.read_statistics()
    times, days = normal.load.index, np.arange(len(normal.temperature_c))
    middles = (np.arange(12) + 0.5) * len(days) / 12
    # A cold year is mostly a cold winter.
    by_month = between_years["temperature_per_cold_by_month"]
    per_cold = np.interp(days, middles, by_month, period=len(days))
    temperature_c = normal.temperature_c + anomaly.cold_k * per_cold
    load = normal.load + effect_of_change(
        within_year["load"],
        series.load_drivers(times, normal.temperature_c),
        series.load_drivers(times, temperature_c),
    )
    wind = normal.wind * (1 + anomaly.wind_share)
    hydro = normal.hydro + effect_of_change(
        within_year["hydro"],
        series.hydro_drivers(normal.load, normal.wind),
        series.hydro_drivers(load, wind),
    ).squeeze("columns")
    # Output varies less than inflow, since reservoirs carry water from year to year.
    hydro_mean = 1 + between_years["hydro_output_per_inflow"] * anomaly.inflow_share
    hydro = _with_mean_and_same_peak(hydro.clip(lower=0), hydro_mean)
    return replace(normal, temperature_c=temperature_c, load=load, wind=wind, hydro=hydro)


def _with_mean_and_same_peak(output: pd.Series, mean: float) -> pd.Series:
    """A dry year has the same turbines, and saves its water for the hours that need it most."""
    peak = output.max()
    power = optimize.brentq(lambda p: peak * ((output / peak) ** p).mean() - mean, 0.01, 100)
    return peak * (output / peak) ** power
