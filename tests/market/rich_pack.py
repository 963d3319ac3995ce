"""A small synthetic pack that uses every market feature."""

import numpy as np
import pandas as pd

from cosim.data.packs.market_tables import MarketTables
from cosim.data.packs.pack import Pack

NAN = np.nan
ZONES = ["North", "Mid", "South"]


def named(columns, rows):
    return pd.DataFrame(rows, columns=["name", *columns.split()]).set_index("name")


def rich_pack(seed=0, days=3):
    """Three zones of a few hundred MW, so that some tonnes of hydrogen a day move the prices."""
    random = np.random.default_rng(seed)
    times = pd.date_range("2030-02-04", periods=24 * days, freq="h", tz="Europe/Stockholm")
    times = times.rename("time")
    daily = -np.cos(2 * np.pi * (np.arange(len(times)) - 2) / 24)

    def wander(low, high):
        knots = random.uniform(low, high, 3 * days + 1)
        return np.interp(np.arange(len(times)), 8 * np.arange(len(knots)), knots)

    def series(columns):
        return pd.DataFrame(columns, times, dtype=float)

    generators = named(
        "zone carrier capacity_mw marginal_cost_eur_per_mwh fuel efficiency ramp_share_per_h",
        [
            ("wind", "North", "wind", 260.0, -5.0, "", 1.0, NAN),
            ("hydro", "North", "hydro", 70.0, 1.0, "lake", 1.0, 0.4),
            ("hydro peak", "North", "hydro", 40.0, 1.0, "lake", 0.85, NAN),
            ("North oil", "North", "oil", 40.0, 150.0, "", 1.0, NAN),
            ("nuclear", "Mid", "nuclear", 110.0, 10.0, "", 1.0, 0.1),
            ("chp", "Mid", "biomass", 50.0, 35.0, "", 1.0, NAN),
            ("Mid gas", "Mid", "gas", 120.0, 3.0, "gas", 0.55, 0.3),
            ("solar", "South", "solar", 120.0, 0.0, "", 1.0, NAN),
            ("South coal", "South", "coal", 110.0, 40.0, "", 1.0, NAN),
            ("South gas", "South", "gas", 160.0, 4.0, "gas", 0.38, NAN),
        ],
    ).assign(co2_t_per_mwh=NAN)
    hours = len(times)
    market = MarketTables(
        storage=named(
            "zone carrier power_mw energy_mwh charge_efficiency discharge_efficiency "
            "marginal_cost_eur_per_mwh",
            [
                ("battery", "South", "battery", 20.0, 40.0, 0.95, 0.95, 1.0),
                ("pumps", "Mid", "pumped storage", 25.0, 200.0, 0.87, 0.87, 0.5),
            ],
        ),
        marginal_costs=series({"South coal": wander(30, 50)}),
        minimum_output=series({"nuclear": 0.4}),
        reservoirs=named(
            "energy_mwh start_mwh end_mwh min_level_mwh min_flow_mw",
            [("lake", 1500.0, 700.0, 700.0, 300.0, 10.0)],
        ),
        inflow=series({"lake": wander(25, 70)}),
        min_levels=series({"lake": np.linspace(300, 600, hours)}),
        max_levels=series({"lake": np.linspace(1500, 900, hours)}),
        borders=pd.DataFrame(
            [("North", "West", 40.0, 30.0, 2, 4.0, 0.0), ("South", "East", 50.0, 60.0, 3, 2, 0.1)],
            columns=[
                *("zone", "neighbour", "export_mw", "import_mw"),
                *("steps", "step_eur_per_mwh", "step_share"),
            ],
        ),
        border_prices=series({"West": wander(-15, 60), "East": wander(40, 120) + 25 * daily}),
        transfer_limits=series({"North>Mid": wander(70, 130), "East>South": wander(20, 60)}),
        outages=pd.DataFrame(
            [
                ("nuclear", times[hours // 3], times[hours // 2], 70.0),
                ("Mid>South", times[hours // 2], times[hours // 2 + 6], 50.0),
            ],
            columns=["name", "start", "end", "unavailable_mw"],
        ),
        chp=named("power_to_heat bypass_share condensing", [("chp", 0.45, 0.3, False)]),
        heat_demand=series({"chp": wander(40, 120)}),
        fuels=named("price_eur_per_mwh co2_t_per_mwh", [("gas", 30.0, 0.2)]),
        fuel_prices=series({"gas": wander(25, 40), "co2": wander(60, 90)}),
        demand_response=named(
            "zone capacity_mw price_eur_per_mwh shift_hours",
            [("mill", "Mid", 20.0, 130.0, 0.0), ("heat pumps", "South", 10.0, 5.0, 3.0)],
        ),
    )
    centres = {"North": (61.0, 15.5), "Mid": (59.5, 15.5), "South": (58.0, 14.5)}

    def places(kind, per_zone):
        rows = [
            (f"{zone} {kind} {number + 1}", *random.normal(centres[zone], 0.3), zone)
            for zone in ZONES
            for number in range(per_zone)
        ]
        return named("lat lon zone", rows).assign(
            grid_limit_mw=np.inf, tariff_eur_per_kw_year=NAN, tariff_eur_per_mwh=NAN, cavern=False
        )

    return Pack(
        name=f"rich-{seed}",
        timezone="Europe/Stockholm",
        load_mw=series(
            {
                zone: mean_mw * (wander(0.9, 1.1) + 0.2 * daily)
                for zone, mean_mw in zip(ZONES, (70, 220, 240), strict=True)
            }
        ),
        generators=generators,
        availability=series({"wind": wander(0, 1), "solar": np.clip(daily, 0, None) * 0.8}),
        links=pd.DataFrame(
            [("North", "Mid", 120.0, 80.0), ("Mid", "South", 90.0, 60.0)],
            columns=["from_zone", "to_zone", "forward_mw", "backward_mw"],
        ),
        sites=places("site", 2),
        stations=places("station", 4).assign(demand_kg_per_day=random.uniform(700, 1600, 12)),
        market=market,
        synthetic="All of this pack is synthetic.",
    )
