"""How far a flat load raises the Swedish mean prices, in EUR/MWh.

python -m benchmarks.response YEARS/2017 YEARS/2018 YEARS/2019
python -m benchmarks.response PACK

A folder without network.yaml holds the files that docs/backcast.md names. Several are averaged.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.backcast import read_year
from cosim import read_pack
from cosim.api.inputs import resolve_inputs
from cosim.bids import Bid
from cosim.results.folder import logging_to

LOADS = (("SE1", 200), ("SE3", 200), ("SE1", 2500))
ZONES = ["SE1", "SE2", "SE3", "SE4"]


def rises(folder: Path) -> pd.DataFrame:
    pack = read_pack(folder) if (folder / "network.yaml").exists() else read_year(folder)
    market = resolve_inputs("sweden-2030", pack, None, {}, {}).open_market()
    before, rows = market.clear([]).prices, {}
    for zone, mw in LOADS:
        after = market.clear([Bid.fixed(zone, np.full(len(pack.times), float(mw)))]).prices
        rows[f"{mw:,} MW in {zone}"] = pd.Series((after - before).mean(axis=0), pack.zones)[ZONES]
        print(folder.name, zone, mw, *rows[f"{mw:,} MW in {zone}"].round(3), file=sys.stderr)
    return pd.DataFrame(rows).T


if __name__ == "__main__":
    with logging_to(None):
        tables = [rises(Path(folder)) for folder in sys.argv[1:]]
    print((sum(tables) / len(tables)).round(3).to_string())
