"""Small synthetic packs with a random combination of every option, and their disguises."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cosim.data.packs import columns as pack_columns
from cosim.data.packs.market_tables import MarketTables
from tests.hydrogen.option_cases import scenario_with
from tests.random_packs import places, random_pack


def random_case(seed):
    """A pack and a scenario. Some are infeasible."""
    random = np.random.default_rng([seed, 12])

    def pick(*options):
        return options[random.integers(len(options))]

    def sometimes(share, settings):
        return settings if random.random() < share else {}

    pack = random_pack(
        seed,
        zones=pick(1, 2, 3),
        days=pick(1, 2, 3),
        wind_cost=pick(0.0, 0.0, -15.0),
        thermal_steps=pick(1, 4, 4),
        thermal_share=pick(1.1, 1.6, 1.6),
        start=pick("2030-03-04", "2030-01-31"),
    )
    settings = {
        "solver.gap": 1e-3,
        "coupling.gap": 5e-3,
        "design": pick("centralised", "decentralised", "mixed"),
        "carrier": pick("gh2", "gh2", "lh2", "lohc", "best"),
        "conversion_scale": pick("system", "plant"),
        "central.min_mw": pick(2, 10),
        "central.max_mw": pick(20, 100),
        "onsite.max_mw": pick(4, 8, 100),
        "demand.scale": pick(1, 1, 2),
        "storage.enabled": pick(False, True),
        "carriers.lh2.conversion.invest_eur": pick(105e6, 2e7),
        "carriers.lh2.tank.boil_off_per_day": pick(0.001, 0.02),
        **sometimes(0.4, {"carriers.gh2.tank.invest_eur_per_kg": 100}),
        **sometimes(0.4, {"storage.cavern.min_t": 1, "storage.cavern.eur_per_usd": 0.02}),
        **sometimes(0.3, {"demand.offtakers": True}),
        **sometimes(0.3, {"compression.enabled": True, "compression.loss_share": 0.005}),
        **sometimes(0.2, {"pipeline.enabled": True, "pipeline.fixed_eur_per_km": 40_000}),
        **sometimes(0.2, {"trucks.fleet": "pooled", "trucks.hours_per_day": 16}),
        **sometimes(0.3, {"electrolyser.technology": pick("aec", "pem", "soec")}),
        **sometimes(0.3, {"central.tariff_eur_per_mwh": 5, "onsite.tariff_eur_per_kw_year": 30}),
        **sometimes(0.2, {"central.min_output_mw": pick(1, 4)}),
        **sometimes(0.2, {"onsite.min_output_mw": pick(0.4, 1)}),
        **sometimes(0.3, {"renewable.rule": pick("monthly", "hourly")}),
        **sometimes(0.5, {"renewable.zone_rule": False}),
    }
    pack = _with_wind_everywhere(pack, random)
    pack = replace(
        pack,
        sites=pack.sites.assign(
            cavern=random.random(3) < 0.4, grid_limit_mw=[np.inf, pick(12, np.inf), np.inf]
        ),
        stations=pack.stations.iloc[: pick(3, 4, 5)],
        offtakers=places("works", 1, pack.zones, random, demand_kg_per_day=4000.0),
        market=pick(pack.market, pack.market, _battery(pack.zones[-1])),
    )
    return pack, scenario_with(settings)


def _with_wind_everywhere(pack, random):
    """At one cost, so that curtailment is tied."""
    cost = pack.generators.at["wind", "marginal_cost_eur_per_mwh"]
    rows = pd.DataFrame(
        {
            "zone": pack.zones,
            "carrier": "wind",
            "capacity_mw": random.uniform(30, 90, len(pack.zones)),
            "marginal_cost_eur_per_mwh": cost,
        },
        pd.Index([f"{zone} wind" for zone in pack.zones], name="name"),
    )
    wind = 0.1 + 0.9 * pack.availability["wind"]
    return replace(
        pack,
        generators=pd.concat(
            [pack.generators, pack_columns.with_defaults(rows, pack_columns.GENERATORS)]
        ),
        availability=pack.availability.assign(
            **{name: np.roll(wind, random.integers(6)) for name in rows.index}
        ),
    )


def _battery(zone):
    battery = {
        "zone": zone,
        "carrier": "battery",
        "power_mw": 12.0,
        "energy_mwh": 30.0,
        "charge_efficiency": 0.93,
        "discharge_efficiency": 0.92,
        "marginal_cost_eur_per_mwh": 0.0,
    }
    return MarketTables(storage=pd.DataFrame(battery, pd.Index(["battery"], name="name")))


def disguised(pack, seed):
    """The same country with its rows shuffled, its links turned round, and other names.

    A name gets a random letter and a space in front.
    """
    random = np.random.default_rng(seed)
    prefixes = {}

    def rename(name):
        return prefixes.setdefault(name, f"{random.choice(list('abcdefgh'))} ") + name

    def rows(table):
        shuffled = table.iloc[random.permutation(len(table))].rename(index=rename)
        return shuffled.assign(zone=shuffled["zone"].map(rename))

    def columns(table):
        return table.iloc[:, random.permutation(table.shape[1])].rename(columns=rename)

    links, storage = pack.links.iloc[::-1].reset_index(drop=True), pack.market.storage
    return replace(
        pack,
        load_mw=columns(pack.load_mw),
        availability=columns(pack.availability),
        **{name: rows(getattr(pack, name)) for name in ("generators", "sites", "stations")},
        offtakers=rows(pack.offtakers),
        market=pack.market if storage is None else MarketTables(storage=rows(storage)),
        links=links.assign(
            from_zone=links["to_zone"].map(rename),
            to_zone=links["from_zone"].map(rename),
            forward_mw=links["backward_mw"],
            backward_mw=links["forward_mw"],
        ),
    )


def undisguised(name):
    return name[2:]


def routes_of(result, name=str):
    table = result.deliveries
    ways = table[["mode", "carrier", "levelled"]].itertuples(index=False)
    return sorted(zip(table["station"].map(name), table["plant"].map(name), ways, strict=True))


def with_random_rules(pack, seed):
    """Its places get existing, forced and forbidden plants, limits, fixed costs and distances."""
    random = np.random.default_rng([seed, 16])

    def ruled(places, size_mw):
        rows = []
        for _ in places.index:
            kind = random.choice(["existing", "yes", "no", ""], p=[0.25, 0.15, 0.1, 0.5])
            rows.append(
                {
                    "existing_mw": (kind == "existing") * random.uniform(0.1, 1) * size_mw,
                    "build": "" if kind == "existing" else str(kind),
                    "min_mw": random.choice([np.nan, 0.3 * size_mw]),
                    "max_mw": random.choice([np.nan, np.nan, size_mw, 4 * size_mw]),
                    "fixed_eur_per_year": random.choice([0, 0, 2e4 * size_mw]),
                }
            )
        return places.assign(**pd.DataFrame(rows, places.index))

    pairs = pd.MultiIndex.from_product(
        [pack.sites.index, pack.stations.index], names=["site", "station"]
    )
    distances = pairs.to_frame(index=False).sample(3, random_state=seed)
    return replace(
        pack,
        sites=ruled(pack.sites, 10),
        stations=ruled(pack.stations, 3),
        offtakers=ruled(pack.offtakers, 12).replace({"build": {"no": ""}}),
        distances=distances.assign(km=random.choice([0, 15, 80, 5000], 3).astype(float)),
    )
