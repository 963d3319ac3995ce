"""A small synthetic country, and a case in it for each option of the chain."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pandas as pd

import cosim
from cosim.data.packs.columns import GENERATORS, SITES, STATIONS, with_defaults
from cosim.data.packs.pack import Pack
from cosim.scenario.keys import flatten
from cosim.scenario.loading import load_scenario
from cosim.yaml_files import read_yaml
from tests.hydrogen.plain_market import market_alone
from tests.hydrogen.plain_model import plain_optimum
from tests.paths import ROOT

TIGHT_GAP = 1e-4
BASE = load_scenario(
    "thesis", {"solver.gap": TIGHT_GAP, "coupling.gap": TIGHT_GAP, "hydrogen.onsite.max_mw": 30}
)


def named(columns, rows):
    return pd.DataFrame(rows, columns=["name", *columns.split()]).set_index("name")


def two_zones(seed=0, days=4):
    """A windy north and a dear south, across the turn of a month. Hydrogen moves their prices."""
    random = np.random.default_rng(seed)
    times = pd.date_range("2030-01-30", periods=24 * days, freq="h", tz="Europe/Stockholm")
    times = times.rename("time")
    noon = -np.cos(2 * np.pi * np.arange(len(times)) / 24)
    windy = np.repeat(np.resize([0.85, 0.12, 0.6, 0.3], days), 24)

    def noisy(values, spread):
        return values * random.uniform(1 - spread, 1 + spread, len(times))

    generators = named(
        "zone carrier capacity_mw marginal_cost_eur_per_mwh",
        [
            ("N wind", "N", "wind", 170.0, -2.0),
            ("N hydro", "N", "hydro", 25.0, 12.0),
            ("S wind", "S", "wind", 70.0, 0.5),
            ("S solar", "S", "solar", 70.0, 0.0),
            *[(f"N gas {n}", "N", "gas", 14.0, 31.0 + 23 * n) for n in range(7)],
            *[(f"S gas {n}", "S", "gas", 24.0, 18.0 + 19 * n) for n in range(9)],
        ],
    )
    availability = {
        "N wind": noisy(windy, 0.17),
        "S wind": noisy(0.25 + 0.5 * windy, 0.4),
        "S solar": noisy(0.8 * noon.clip(0), 0.2),
    }
    load_mw = {"N": noisy(60 + 12 * noon, 0.1), "S": noisy(150 + 45 * noon, 0.1)}
    sites = named("lat lon zone", [("Hill", 60.6, 15.0, "N"), ("Port", 59.3, 15.4, "S")])
    stations = named(
        "lat lon zone demand_kg_per_day",
        [
            ("Ash", 60.7, 15.2, "N", 2600.0),
            ("Birch", 59.9, 14.8, "S", 1500.0),
            ("Cedar", 59.25, 15.45, "S", 3100.0),
        ],
    )
    works = named("lat lon zone demand_kg_per_day", [("Works", 60.9, 15.6, "N", 9000.0)])
    factors, shifts = (np.resize(day, days) for day in ([0.9, 1.35, 0.65, 1.1], [1.5, 1, 0, 1.5]))
    return Pack(
        name="two zones",
        timezone="Europe/Stockholm",
        load_mw=pd.DataFrame(load_mw, times),
        generators=with_defaults(generators, GENERATORS),
        availability=pd.DataFrame(availability, times),
        links=pd.DataFrame(
            {"from_zone": ["N"], "to_zone": ["S"], "forward_mw": [35.0], "backward_mw": [20.0]}
        ),
        sites=with_defaults(sites, SITES),
        stations=with_defaults(stations, STATIONS),
        demand_profile=pd.Series(factors / factors.mean()),
        offtakers=with_defaults(works, STATIONS),
        offtaker_profiles=pd.DataFrame({"Works": shifts / shifts.mean()}),
        synthetic="All of this pack is synthetic.",
    )


def scenario_with(settings):
    """Keys are under `hydrogen.`, unless they start with another section's name."""
    others = ("finance.", "demand.", "market.", "solver.", "coupling.")
    return load_scenario(
        BASE, {"hydrogen." * (not key.startswith(others)) + key: v for key, v in settings.items()}
    )


@dataclass(frozen=True)
class Case:
    settings: dict
    is_used: Callable
    """Whether a result makes use of the option."""
    change: Callable = lambda pack: pack
    km: dict = field(default_factory=dict)

    @property
    def pack(self):
        return self.change(two_zones())

    @property
    def scenario(self):
        return scenario_with(self.settings)


def at_sites(**columns):
    return lambda pack: replace(pack, sites=pack.sites.assign(**columns))


def at_stations(**columns):
    return lambda pack: replace(pack, stations=pack.stations.assign(**columns))


def with_own_distances(pack):
    rows = [("Hill", "Cedar", 12.5), ("Hill", "Birch", 900.0)]  # the second is out of reach
    return replace(pack, distances=pd.DataFrame(rows, columns=["site", "station", "km"]))


def has_plant(name, **columns):
    def is_used(result):
        plant = result.plants.set_index("name").reindex([name])
        return all(np.isclose(plant[column].iloc[0], value) for column, value in columns.items())

    return is_used


def with_roads(pack):
    """A town at each place. The way from Hill to Birch is long, and goes through Ash."""
    towns = pd.concat([pack.sites, pack.stations])[["lat", "lon", "zone"]]
    roads = pd.DataFrame(
        [
            ("Hill", "Ash", 25.0),
            ("Ash", "Birch", 290.0),
            ("Birch", "Port", 85.0),
            ("Port", "Cedar", 9.0),
        ],
        columns=["from_town", "to_town", "length_km"],
    )
    return replace(
        pack,
        towns=towns.assign(region="R", population=1000, urban_node=False),
        roads=roads.assign(road="M1", core=False),
    )


# Hill to Ash and Port to Cedar are under 30 km apart, and so are driven directly.
ROAD_KM = {
    ("Hill", "Birch"): 25 + 290,
    ("Hill", "Cedar"): 25 + 290 + 85 + 9,
    ("Port", "Birch"): 85,
    ("Port", "Ash"): 85 + 290,
}


def with_a_ferry(pack):
    """In place of the long road from Ash to Birch. The southern site is too small for Birch."""
    pack = at_sites(max_mw=[np.nan, 10])(with_roads(pack))
    ferries = pd.DataFrame({"from_town": ["Birch"], "to_town": ["Ash"], "hours": [2.5]})
    return replace(pack, roads=pack.roads.drop(index=1), ferries=ferries)


FERRY_KM = {
    ("Hill", "Birch"): (25, 2.5),
    ("Hill", "Cedar"): (25 + 85 + 9, 2.5),
    ("Port", "Birch"): 85,
    ("Port", "Ash"): (85, 2.5),
}


def part(name):
    return lambda result: result.summary["cost_eur_per_kg"][name] > 0


def stores(carrier, column="tank_kg", role="central"):
    def is_used(result):
        plants = result.plants.query(f"carrier == '{carrier}' and role == '{role}'")
        return (plants[column] > 100).any() and result.storage[plants["name"]].max().max() > 100

    return is_used


def loses(result):
    return result.plants["hydrogen_kg"].sum() > 1.01 * result.summary["hydrogen_kg"]


def contracts(result):
    return (result.plants["contracted_wind_mw"] > 0.1).all()


def has_mid_size(result):
    return result.plants["capacity_mw"].between(10.1, 99).any()


def shares_trucks(result):
    return result.plants["trucks"].sum() < np.ceil(result.deliveries["trucks"]).sum()


def drives_on_roads(result):
    return result.deliveries["distance_km"].round(3).isin(ROAD_KM.values()).any()


def keeps_within(share):
    def is_used(result):
        used = result.schedule.max() / result.plants.set_index("name")["capacity_mw"]
        return np.allclose(used, share)

    return is_used


def all_of(*tests):
    return lambda result: all(is_used(result) for is_used in tests)


AMMONIA = dict(flatten(read_yaml(ROOT / "examples" / "ammonia.yaml")["hydrogen"]))
STORAGE = {"storage.enabled": True}
OUTAGES = {"electrolyser.forced_outage_share": 0.1, "electrolyser.planned_outage_days": 73}
MATCHING = {"renewable.zone_rule": False, "renewable.contract_eur_per_mwh": 9}
NO_EXEMPTION = {"renewable.low_price_eur_per_mwh": None}
LOSSES = {
    "carriers.gh2.station_loss_share": 0.02,
    "carriers.lh2.station_loss_share": 0.04,
    "carriers.lh2.conversion.loss_share": 0.03,
    "carriers.lh2.reconversion.loss_share": 0.05,
    "compression.loss_share": 0.015,
}
CASES = {
    "pressure tanks": Case(STORAGE, stores("gh2")),
    "LH2 tanks with boil-off": Case(
        STORAGE | {"carrier": "lh2", "carriers.lh2.tank.boil_off_per_day": 0.03}, stores("lh2")
    ),
    "LOHC and its tanks": Case(STORAGE | {"carrier": "lohc"}, stores("lohc")),
    "ammonia, a carrier of the user's": Case(STORAGE | AMMONIA, all_of(stores("ammonia"), loses)),
    "caverns": Case(
        STORAGE
        | {
            "storage.cavern.min_t": 3,
            "storage.cavern.max_t": 40,
            "storage.cavern.eur_per_usd": 0.05,
        },
        stores("gh2", "cavern_kg"),
        at_sites(cavern=[True, False]),
    ),
    "levelled stations": Case(
        STORAGE | {"carriers.gh2.payload_kg": 250, "carriers.gh2.tank.boil_off_per_day": 0.01},
        lambda result: result.deliveries["levelled"].any(),
    ),
    "compression with losses": Case(
        LOSSES | {"design": "mixed", "compression.enabled": True},
        all_of(
            part("compression_power"), loses, lambda result: result.plants["role"].nunique() == 2
        ),
    ),
    "a liquefier per plant, with losses": Case(
        LOSSES
        | {"carrier": "lh2", "conversion_scale": "plant", "carriers.lh2.conversion.invest_eur": 2e7}
        | {"central.max_mw": 16, "central.min_mw": 2},
        all_of(loses, lambda result: (result.plants["conversion_kg_per_day"] > 0).sum() == 2),
    ),
    "pipelines, AEC": Case(
        {"pipeline.enabled": True, "pipeline.fixed_eur_per_km": 60_000}
        | {"electrolyser.technology": "aec", "electrolyser.water_l_per_kg": 15},
        all_of(
            has_mid_size, lambda result: set(result.deliveries["mode"]) == {"truck", "pipeline"}
        ),
    ),
    "pooled trucks, PEM": Case(
        {"trucks.fleet": "pooled", "trucks.hours_per_day": 16, "carriers.gh2.loading_h": 1.5}
        | {
            "electrolyser.technology": "pem",
            "electrolyser.year": 2050,
            "finance.om_basis": "investment",
        },
        all_of(has_mid_size, shares_trucks),
    ),
    "road distances, SOEC": Case(
        {"trucks.distances": "roads", "electrolyser.technology": "soec", "electrolyser.year": 2040},
        all_of(has_mid_size, drives_on_roads),
        with_roads,
        ROAD_KM,
    ),
    "offtakers, tanks on site": Case(
        STORAGE | {"demand.offtakers": True, "industrial.max_mw": 24, "design": "decentralised"},
        all_of(stores("gh2", role="industrial"), stores("gh2", role="onsite")),
    ),
    "best carrier": Case(
        {"carrier": "best", "central.max_mw": 16, "central.min_mw": 2}
        | {"carriers.gh2.payload_kg": 100, "carriers.lh2.conversion.invest_eur": 2e7},
        lambda result: result.plants["carrier"].nunique() == 2,
    ),
    "grid limits and tariffs": Case(
        {"central.tariff_eur_per_kw_year": 30, "central.tariff_eur_per_mwh": 4, "carrier": "lh2"}
        | {"central.min_mw": 2},
        lambda result: (
            np.isclose(result.plants["connection_mw"], 8.3).any() and part("grid_tariff")(result)
        ),
        at_sites(
            grid_limit_mw=[8.3, np.inf],
            tariff_eur_per_kw_year=[2, np.nan],
            tariff_eur_per_mwh=[np.nan, 9],
        ),
    ),
    "zone rule": Case(
        {"renewable.rule": "monthly", "renewable.zone_share": 0.3},
        lambda result: np.isclose(
            result.plants["full_load_hours"],
            96 * result.summary["renewable_rules"]["S"]["grid_share"],
        ).any(),
        at_sites(grid_limit_mw=[0, np.inf]),
    ),
    "monthly matching": Case(MATCHING | NO_EXEMPTION | {"renewable.rule": "monthly"}, contracts),
    "hourly matching": Case(MATCHING | NO_EXEMPTION | {"renewable.rule": "hourly"}, contracts),
    "monthly, low prices exempt": Case(
        MATCHING | {"renewable.rule": "monthly", "renewable.low_price_eur_per_mwh": 100}, contracts
    ),
    "hourly, low prices exempt": Case(
        MATCHING | {"renewable.rule": "hourly", "renewable.low_price_eur_per_mwh": 100}, contracts
    ),
    "hourly, exempt by the allowance price": Case(
        MATCHING | {"renewable.rule": "hourly", "renewable.allowance_eur_per_t": 270}, contracts
    ),
    "an existing plant, idle and below the least size": Case(
        {"carrier": "best", "compression.enabled": True, "storage.enabled": True},
        has_plant("Port", capacity_mw=2, stations=0),
        at_sites(existing_mw=[0, 2], max_mw=[np.nan, 2]),
    ),
    "an existing plant at a station, in a centralised design": Case(
        {"carrier": "lh2", "carriers.lh2.conversion.invest_eur": 2e7},
        has_plant("Cedar", capacity_mw=12, stations=1),
        at_stations(existing_mw=[0, 0, 12], max_mw=[np.nan, np.nan, 12]),
    ),
    "a forced site, in a decentralised design": Case(
        {"design": "decentralised", "build": ["Hill"], "forbid": ["Birch"]},
        lambda result: result.deliveries.set_index("station").at["Birch", "plant"] == "Hill",
    ),
    "a forbidden site": Case(
        {}, lambda result: list(result.plants["name"]) == ["Port"], at_sites(build=["no", ""])
    ),
    "own limits and fixed costs": Case(
        {},
        all_of(
            has_plant("Hill", capacity_mw=7.1),
            has_plant("Port", capacity_mw=18),
            part("site_fixed"),
        ),
        at_sites(min_mw=[3, 18], max_mw=[7.1, 19], fixed_eur_per_year=[9e4, 2e4]),
    ),
    "own distances": Case(
        {}, lambda result: 12.5 in set(result.deliveries["distance_km"]), with_own_distances
    ),
    "a ferry": Case(
        {"trucks.distances": "roads", "trucks.hours_per_day": 10, "trucks.ferry_eur_per_h": 40},
        lambda result: (result.deliveries["ferry_eur"] > 0).any(),
        with_a_ferry,
        FERRY_KM,
    ),
    "outages, with a grid limit and compression": Case(
        OUTAGES | {"compression.enabled": True, "central.tariff_eur_per_kw_year": 30},
        # Ash needs a connection of 9.99 MW. It would fit without the outages or the compressor.
        all_of(has_plant("Hill", hydrogen_kg=4 * 1500), keeps_within(0.9 * 0.8)),
        at_sites(grid_limit_mw=[9.9, np.inf], min_mw=[2, np.nan]),
    ),
    "outages, with tanks and the zone rule": Case(
        OUTAGES | STORAGE | {"renewable.rule": "monthly", "renewable.zone_share": 0.3},
        all_of(stores("gh2"), keeps_within(0.9 * 0.8)),
        at_sites(grid_limit_mw=[0, np.inf]),
    ),
    "low electrolysers and high stations": Case(
        {"electrolyser.technology": "aec", "design": "mixed"}
        | {"electrolyser.cost_case": "low", "electrolyser.low_cost_factor": 0.6}
        | {"station.cost_case": "high", "station.high_cost_factor": 1.5},
        lambda result: (
            len(set(result.summary["by_consumer"]["stations"]["cost_range_eur_per_kg"].values()))
            == 4
        ),
    ),
    "minimum output": Case(
        {"design": "mixed", "central.min_output_mw": 8, "onsite.min_output_mw": 3},
        lambda result: (result.schedule == 0).any(axis=None),
    ),
}


@cache
def without_hydrogen():
    return market_alone(two_zones(), BASE)


def solve_case(pack, scenario, method, prices):
    """`method` is a coupling method, or `chain` for the chain alone at `prices`."""
    if method == "chain":
        return cosim.run_chain(scenario, network=pack, prices=prices)
    return cosim.run(scenario, network=pack, method=method)


@cache
def solved(name, method="chain"):
    """Shared between tests, so do not change it."""
    case = CASES[name]
    return solve_case(case.pack, case.scenario, method, without_hydrogen().prices)


@cache
def optimum(name, coupled):
    case = CASES[name]
    return plain_optimum(case.pack, case.scenario, without_hydrogen(), coupled=coupled, km=case.km)
