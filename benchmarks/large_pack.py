"""Write a synthetic pack with ten scattered copies of each site and station of another."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import cosim
from cosim.data.packs.writing import write_pack
from cosim.hydrogen.demand.consumers import build_demand

COPIES = 10
SCATTER_DEGREES = (0.2, 0.4)  # about 22 km each way at 60° north


def scattered(places: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    copies = pd.concat([places.add_suffix(f" {copy}", axis=0) for copy in range(COPIES)])
    copies[["lat", "lon"]] += random.normal(0, SCATTER_DEGREES, (len(copies), 2))
    return copies


if __name__ == "__main__":
    pack, random = cosim.read_pack(sys.argv[1]), np.random.default_rng(0)
    stations = build_demand(pack, cosim.load_scenario("thesis")).consumers
    large = replace(
        pack,
        sites=scattered(pack.sites, random),
        stations=scattered(stations.drop(columns=["kind", "profile"]), random),
        zone_shapes=None,  # some copies fall into the sea
        synthetic="The sites and stations are synthetic.",
    )
    write_pack(large, Path(sys.argv[2]))
