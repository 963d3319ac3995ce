"""Small synthetic packs in which hydrogen is large enough to move the prices."""

import numpy as np
import pandas as pd

from cosim.data.packs import columns as pack_columns
from cosim.data.packs.pack import Pack


def places(prefix, count, zones, random, **columns):
    zone = random.integers(len(zones), size=count)
    table = pd.DataFrame(
        {
            "lat": 57 + zone + random.uniform(0, 1, count),
            "lon": random.uniform(14, 16, count),
            "zone": np.array(zones)[zone],
            **columns,
        },
        pd.Index([f"{prefix} {number}" for number in range(count)], name="name"),
    )
    return pack_columns.with_defaults(table, pack_columns.SITES)


def random_pack(
    seed,
    *,
    zones=3,
    days=2,
    wind_cost=0.0,
    thermal_steps=4,
    thermal_share=1.6,
    islanded=False,
    start="2030-03-04",
    timezone="UTC",
):
    random = np.random.default_rng(seed)
    names = [f"Z{number}" for number in range(zones)]
    times = pd.date_range(start, periods=24 * days, freq="h", tz=timezone, name="time")
    daily = 1 - 0.25 * np.cos(2 * np.pi * np.arange(len(times)) / 24)
    mean_mw = random.uniform(40, 120, zones)
    load_mw = np.outer(daily, mean_mw) * random.uniform(0.95, 1.05, (len(times), zones))

    rows = [("wind", names[0], "wind", 3 * mean_mw[0], wind_cost)]
    for zone, mw in zip(names, mean_mw, strict=True):
        for step in range(thermal_steps):
            cost = 30 + 20 * step + (random.uniform(0, 15) if thermal_steps > 1 else 0)
            rows.append(
                (f"{zone} gas {step}", zone, "gas", thermal_share * mw / thermal_steps, cost)
            )
    columns = ["name", "zone", "carrier", "capacity_mw", "marginal_cost_eur_per_mwh"]
    generators = pd.DataFrame(rows, columns=columns).set_index("name")
    knots = random.uniform(0, 1, 4 * days + 1)
    wind = np.interp(np.arange(len(times)), 6 * np.arange(len(knots)), knots)
    joined = zones - 1 - islanded
    links = pd.DataFrame(
        {
            "from_zone": names[:joined],
            "to_zone": names[1 : joined + 1],
            "forward_mw": random.uniform(10, 60, joined),
            "backward_mw": random.uniform(10, 60, joined),
        }
    )
    profile = random.uniform(0.8, 1.2, days)
    return Pack(
        name=f"random-{seed}",
        timezone=timezone,
        load_mw=pd.DataFrame(load_mw, times, names),
        generators=pack_columns.with_defaults(generators, pack_columns.GENERATORS),
        availability=pd.DataFrame({"wind": wind}, times),
        links=links,
        sites=places("site", 3, names, random),
        stations=places(
            "station", 7, names, random, demand_kg_per_day=random.uniform(400, 1300, 7)
        ),
        demand_profile=pd.Series(profile / profile.mean()),
        synthetic="Everything in this pack is synthetic.",
    )
