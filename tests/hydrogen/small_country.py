"""Packs near the equator, where a degree is the same distance both ways. Positions are in km."""

import math

import numpy as np
import pandas as pd

from cosim.data.packs.columns import STATIONS, with_defaults
from cosim.data.packs.pack import Pack
from cosim.scenario.loading import load_scenario

KM_PER_DEGREE = 6371 * math.pi / 180
THESIS = load_scenario("thesis")


def scenario(**overrides):
    """`demand__scale=2` sets `demand.scale`."""
    return load_scenario(THESIS, {key.replace("__", "."): v for key, v in overrides.items()})


def places(**east_north_km):
    east, north = np.array(list(east_north_km.values()), float).reshape(-1, 2).T / KM_PER_DEGREE
    names = pd.Index(list(east_north_km), name="name", dtype=str)
    return pd.DataFrame({"lat": north, "lon": east, "zone": "Z"}, index=names)


def consumers(**kg_per_day):
    table = places(**dict.fromkeys(kg_per_day, (0, 0)))
    return with_defaults(table.assign(demand_kg_per_day=list(kg_per_day.values())), STATIONS)


def country(towns=None, roads=(), days=4, **fields):
    """`roads` are (from, to, length_km); all are core roads, in one region."""
    times = pd.date_range("2030", periods=24 * days, freq="h", tz="UTC", name="time")
    if towns is not None:
        defaults = {"region": "R", "population": 1000, "urban_node": False}
        fields["towns"] = towns.assign(**{k: v for k, v in defaults.items() if k not in towns})
        fields.setdefault("regions", pd.DataFrame({"population": [1000]}, index=["R"]))
    if roads:
        table = pd.DataFrame(roads, columns=["from_town", "to_town", "length_km"])
        fields["roads"] = table.assign(road="M1", core=True)
    empty = pd.DataFrame()
    return Pack("small", "UTC", pd.DataFrame({"Z": 1.0}, times), *[empty] * 4, **fields)
