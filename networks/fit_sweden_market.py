"""Fit `sweden_market_statistics.json` to measured data. Only statistics reach the file.

python -m networks.fit_sweden_market SVK_HOURLY SMHI_DAILY RESERVOIRS NEIGHBOUR_PRICES PECD_INFLOW
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.data.sources.pecd import read_pecd
from cosim.data.sources.series.selection import Selection
from cosim.data.sources.series.synthetic import DAILY_LAGS, HOURLY_LAGS, fit_series
from cosim.data.sources.sweden import synthetic_market as series
from cosim.data.sources.sweden.backcast import read_backcast_pack
from cosim.data.sources.sweden.market import market_figures, reservoir_name
from cosim.data.sources.sweden.synthetic_series import daily
from networks.fit_sweden import read_measured

# An inflow that is worked out from weekly readings can be zero or less, which has no logarithm.
_LEAST_OF_USUAL_INFLOW = 0.2


def fit(svk: Path, smhi: Path, reservoirs: Path, prices: Path, pecd: Path) -> dict[str, Any]:
    year, figures = read_measured(svk, smhi), market_figures()
    pack = read_backcast_pack(svk, reservoirs, prices)
    thermal = pack.generators[pack.generators["carrier"] == "thermal"]
    chp_mw = pack.availability[thermal.index] * thermal["capacity_mw"]
    zones = list(figures["reservoir_gwh"])
    stores = pack.market.reservoirs.loc[map(reservoir_name, zones)].set_axis(zones)

    usual = series.by_week(read_pecd(pecd, Selection(fill_gaps=True)).values)
    usual /= usual.mean()
    measured = series.by_week(pack.market.inflow).set_axis(zones, axis="columns")
    ratios = (measured / measured.mean() / usual[zones]).clip(lower=_LEAST_OF_USUAL_INFLOW)
    drivers = series.warmth_drivers(year.temperature_c).assign(constant=1.0)
    warmth = np.linalg.lstsq(drivers, np.log(ratios).mean(axis=1))[0][:-1]
    return {
        "source": (
            f"Statistics of {pack.times[0].year}: Nord Pool's day-ahead prices and reservoir "
            "content, and Svenska kraftnät's hourly generation. The usual inflow is the mean of "
            "ENTSO-E's Pan-European Climate Database."
        ),
        "prices": fit_series(
            pack.market.border_prices.drop(columns=list(figures["stand_ins"])),
            series.price_drivers(year),
            HOURLY_LAGS,
        ),
        "chp": fit_series(
            pd.DataFrame(daily(chp_mw), columns=thermal["zone"]),
            series.heat_drivers(year.temperature_c),
            DAILY_LAGS,
        ),
        "inflow": {
            "usual_by_week": usual.round(3).to_dict("list"),
            "warmth": warmth.round(4).tolist(),
        },
        "start_level_share": (stores["start_mwh"] / stores["energy_mwh"]).round(2).to_dict(),
        "min_flow_mw": stores["min_flow_mw"].round(-1).to_dict(),
    }


if __name__ == "__main__":
    if len(sys.argv) != 6:
        sys.exit(__doc__)
    text = json.dumps(fit(*map(Path, sys.argv[1:])), indent=1, ensure_ascii=False)
    compact = re.sub(r"\[[^\[\]{}]*\]", lambda row: " ".join(row[0].split()), text)
    series.STATISTICS.write_text(compact + "\n", encoding="utf-8")
