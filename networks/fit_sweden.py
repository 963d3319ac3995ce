"""Fit `sweden_statistics.json` to a measured year. Only statistics reach the file.

python -m networks.fit_sweden SVK_HOURLY_FILE SMHI_DAILY_TEMPERATURE_FILE
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.data.sources.series.selection import Selection
from cosim.data.sources.series.synthetic import DAILY_LAGS, HOURLY_LAGS, fit_series, seasons
from cosim.data.sources.sweden import synthetic_series as series
from cosim.data.sources.sweden.smhi import read_smhi
from cosim.data.sources.sweden.svk import read_svk

_SUNNY_QUANTILE = 0.95
# Meters show a trickle of solar output at night. A median below this share of the mean is dark.
_DARK = 0.02


def read_measured(svk_file: Path, smhi_file: Path) -> series.Year:
    measured = read_svk(svk_file)
    wind, solar, hydro = (
        measured.generation_mw.xs(carrier, axis=1, level=1)
        for carrier in ("wind", "solar", "hydro")
    )
    dates = pd.date_range(str(measured.load_mw.index[0].year), periods=365, name="date")
    that_year = Selection(periods=((dates[0].date(), dates[-1].date()),))
    temperature = read_smhi(smhi_file, that_year).values["temperature_c"]
    hourly = (measured.load_mw, wind, solar, hydro.sum(axis=1).rename("hydro"))
    return series.Year(temperature.set_axis(dates), *(values / values.mean() for values in hourly))


def fit(year: series.Year) -> dict[str, Any]:
    times, temperature = year.load.index, year.temperature_c
    sunny = {zone: _sunny_days(year.solar[zone]) for zone in year.solar}
    sunny_days = series.daily(series.clear_sky(sunny, times))
    # Around midwinter a ratio of two tiny numbers can be anything.
    clearness = (series.daily(year.solar) / np.maximum(sunny_days, 1e-9)).clip(0, 1.05)
    return {
        "source": (
            f"Statistics of {times[0].year}: Svenska kraftnät's hourly load and generation by "
            "bidding zone, and SMHI's daily mean temperature in Stockholm."
        ),
        "temperature": fit_series(
            temperature.to_frame(), seasons(temperature.index, 2), DAILY_LAGS
        ),
        "wind": fit_series(year.wind, series.wind_drivers(times, temperature), HOURLY_LAGS),
        "clear_sky": sunny,
        "clearness": fit_series(
            pd.DataFrame(clearness, columns=year.solar.columns),
            series.cloud_drivers(temperature, year.wind),
            DAILY_LAGS,
        ),
        "load": fit_series(year.load, series.load_drivers(times, temperature), HOURLY_LAGS),
        "hydro": fit_series(
            year.hydro.to_frame(), series.hydro_drivers(year.load, year.wind), HOURLY_LAGS
        ),
    }


def _sunny_days(solar: pd.Series) -> list[list[float]]:
    """By month and hour of standard time: the mean day's shape, with a sunny day's energy."""
    cells = solar.groupby([solar.index.month, np.arange(len(solar)) % 24])
    is_light = cells.median() > _DARK
    mean, sunny = (
        (t * is_light).unstack() for t in (cells.mean(), cells.quantile(_SUNNY_QUANTILE))
    )
    table = mean.mul(sunny.sum(axis=1) / mean.sum(axis=1), axis=0).fillna(0)
    return table.round(2).to_numpy().tolist()


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    text = json.dumps(fit(read_measured(*map(Path, sys.argv[1:]))), indent=1, ensure_ascii=False)
    one_row_a_line = re.sub(r"\[[^\[\]{}]*\]", lambda row: " ".join(row[0].split()), text)
    series.STATISTICS.write_text(one_row_a_line + "\n", encoding="utf-8")
