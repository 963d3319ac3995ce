"""Fit `sweden_year_statistics.json`, on how Swedish years differ. Only statistics reach the file.

python -m networks.fit_sweden_years PECD_INFLOW SMHI_DAILY MIMER_WIND SVK_HOURLY RESERVOIRS ...

The last two are repeated for each year.
"""

import json
import re
import sys
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.data.sources.pecd import read_pecd
from cosim.data.sources.series.selection import Selection
from cosim.data.sources.sweden.backcast import read_content_mwh
from cosim.data.sources.sweden.market import market_figures
from cosim.data.sources.sweden.smhi import read_smhi
from cosim.data.sources.sweden.svk import read_svk
from cosim.data.sources.sweden.synthetic_series import heating_degrees
from cosim.data.sources.sweden.synthetic_years import STATISTICS

# The whole years in which the station has no long gap.
_TEMPERATURE_DAYS = (date(1999, 1, 1), date(2023, 12, 31))
# Wind farms are built all the time, so this quantile of a year's output stands in for capacity.
_FULL_OUTPUT_QUANTILE = 0.99
_MWH_PER_TWH = 1e6


def fit(pecd: Path, smhi: Path, mimer: Path, years: Sequence[tuple[Path, Path]]) -> dict[str, Any]:
    """`years` has Svenska kraftnät's hourly file and the reservoirs' content for each year."""
    inflow_mw = read_pecd(pecd, Selection(fill_gaps=True)).values
    inflow_twh = inflow_mw.groupby(inflow_mw.index.year).sum() / _MWH_PER_TWH
    inflow = _share_above_mean(inflow_twh.sum(axis=1))

    days = Selection(periods=(_TEMPERATURE_DAYS,), fill_gaps=True)
    temperature_c = read_smhi(smhi, days).values["temperature_c"]
    year, month = temperature_c.index.year, temperature_c.index.month
    cold_k = _without_trend(heating_degrees(temperature_c).groupby(year).mean())
    monthly_c = temperature_c.groupby([year, month]).mean().unstack()

    measured = pd.DataFrame(dict(_measured_year(*files) for files in years)).T
    wind = _share_above_mean(measured["wind"].combine_first(_mimer_wind(mimer)))
    recent_inflow = _share_above_mean(measured["inflow_mwh"])
    output = _share_above_mean(measured["hydro_mwh"])
    return {
        "source": (
            f"Inflow: ENTSO-E's Pan-European Climate Database, {_span(inflow)}. Cold: SMHI's daily "
            f"mean in Stockholm, {_span(cold_k)}, less its trend. Wind: Svenska kraftnät's hourly "
            f"output over its 99th percentile, in {len(wind)} years of {_span(wind)}. Hydro "
            "output, and the inflow that it and wind are compared with: Svenska kraftnät and Nord "
            f"Pool's reservoir content, in {len(measured)} years of {_span(measured)}."
        ),
        "inflow_mean_twh": inflow_twh.mean().round(2).to_dict(),
        "inflow_share_covariance": _share_above_mean(inflow_twh).cov().round(6).to_numpy().tolist(),
        "standard_deviation": {
            "inflow_share": round(inflow.std(), 4),
            "cold_k": round(cold_k.std(), 4),
            "wind_share": round(wind.std(), 4),
        },
        "correlation": {
            "inflow_cold": round(inflow.corr(cold_k), 2),
            "inflow_wind": round(recent_inflow.corr(wind), 2),
            "cold_wind": round(cold_k.corr(wind), 2),
        },
        "temperature_per_cold_by_month": [
            round(_slope(monthly_c[m], cold_k), 3) for m in monthly_c
        ],
        "hydro_output_per_inflow": round(_slope(output, recent_inflow), 3),
    }


def _measured_year(svk: Path, reservoirs: Path) -> tuple[int, dict[str, float]]:
    measured, figures = read_svk(svk), market_figures()
    output_mw = measured.generation_mw
    hydro_mwh = output_mw.xs("hydro", axis=1, level=1)[list(figures["reservoir_gwh"])].sum().sum()
    content_mwh = read_content_mwh(reservoirs, output_mw.index, figures).sum(axis=1)
    return measured.year, {
        "hydro_mwh": hydro_mwh,
        "inflow_mwh": hydro_mwh + content_mwh.iloc[-1] - content_mwh.iloc[0],
        "wind": _windiness(output_mw.xs("wind", axis=1, level=1).sum(axis=1)),
    }


def _mimer_wind(path: Path) -> pd.Series:
    table = pd.read_csv(path)
    years = pd.to_datetime(table.iloc[:, 0], errors="coerce").dropna().dt.year
    return table.iloc[:, 1].groupby(years).agg(_windiness).rename(index=int)


def _windiness(output: pd.Series) -> float:
    return output.mean() / output.quantile(_FULL_OUTPUT_QUANTILE)


def _share_above_mean(by_year: Any) -> Any:
    return by_year / by_year.mean() - 1


def _without_trend(by_year: pd.Series) -> pd.Series:
    return by_year - np.polynomial.Polynomial.fit(by_year.index, by_year, 1)(by_year.index.values)


def _slope(effect: pd.Series, cause: pd.Series) -> float:
    return effect.cov(cause) / cause.var()


def _span(by_year: pd.Series | pd.DataFrame) -> str:
    return f"{by_year.index.min()} to {by_year.index.max()}"


if __name__ == "__main__":
    paths = [Path(argument) for argument in sys.argv[1:]]
    if len(paths) < 9 or len(paths) % 2 == 0:
        sys.exit(f"{__doc__}Give at least three years.")
    statistics = fit(*paths[:3], list(zip(paths[3::2], paths[4::2], strict=True)))
    text = json.dumps(statistics, indent=1, ensure_ascii=False)
    one_row_a_line = re.sub(r"\[[^\[\]{}]*\]", lambda row: " ".join(row[0].split()), text)
    STATISTICS.write_text(one_row_a_line + "\n", encoding="utf-8")
