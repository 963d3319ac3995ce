"""Synthetic neighbour prices, CHP output and inflow that move with a year's weather.

`networks.fit_sweden_market` fits `sweden_market_statistics.json` with these same drivers.
"""

import json
from typing import Any

import numpy as np
import pandas as pd

from cosim.bundled import bundled_folder
from cosim.data.sources.series.synthetic import daily_shapes, draw_series, seasons
from cosim.data.sources.sweden.synthetic_series import Year, heating_degrees, hourly

STATISTICS = bundled_folder("networks") / "sweden_market_statistics.json"
SEED = 1
WEEKS = 52


def read_statistics() -> dict[str, Any]:
    return dict(json.loads(STATISTICS.read_text(encoding="utf-8")))


def draw_neighbour_prices(year: Year, seed: int = SEED) -> pd.DataFrame:
    """EUR/MWh, with the distribution of the measured year."""
    random = np.random.default_rng(seed)
    return draw_series(read_statistics()["prices"], price_drivers(year), random)


def draw_chp_mw(year: Year, seed: int = SEED) -> pd.DataFrame:
    """Heat-led output by zone."""
    random = np.random.default_rng([seed, 1])
    by_day = draw_series(read_statistics()["chp"], heat_drivers(year.temperature_c), random)
    return pd.DataFrame({zone: hourly(by_day[zone]) for zone in by_day}, year.load.index)


def inflow_shapes(year: Year) -> pd.DataFrame:
    """The usual inflow by zone, with mean 1. Warm weeks are drier, as in the measured year."""
    statistics = read_statistics()["inflow"]
    weekly = pd.DataFrame(statistics["usual_by_week"])
    weekly = weekly.mul(np.exp(warmth_drivers(year.temperature_c) @ statistics["warmth"]), axis=0)
    hours, middles = np.arange(len(year.load)), (np.arange(WEEKS) + 0.5) * 7 * 24
    shapes = pd.DataFrame(
        {zone: np.interp(hours, middles, weekly[zone], period=len(hours)) for zone in weekly},
        year.load.index,
    )
    return shapes / shapes.mean()


def price_drivers(year: Year) -> pd.DataFrame:
    season = seasons(year.load.index, 1)
    weather = year.wind.add_prefix("wind ").assign(
        load=year.load.mean(axis=1), solar=year.solar.iloc[:, -1]
    )
    return season.join(daily_shapes(season, 3)).join(weather)


def heat_drivers(temperature_c: pd.Series) -> pd.DataFrame:
    return seasons(temperature_c.index, 1).assign(cold=heating_degrees(temperature_c))


def warmth_drivers(temperature_c: pd.Series) -> pd.DataFrame:
    """How much warmer than usual each week is, and that again with its weight in winter."""
    season = seasons(temperature_c.index, 2)
    warmth = temperature_c - season @ np.linalg.lstsq(season, temperature_c)[0]
    return by_week(pd.DataFrame({"all year": warmth, "winter": warmth * season["year cos 1"]}))


def by_week(values: pd.DataFrame) -> pd.DataFrame:
    """Means of the weeks from 1 January; the last one takes the days that are left over."""
    return values.groupby(np.minimum((values.index.day_of_year - 1) // 7, WEEKS - 1)).mean()
