"""Small synthetic countries with several weather years and periods."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pandas as pd

import cosim
from cosim.scenario.loading import load_scenario
from tests.horizon.plain_horizon import plain_horizon_optimum
from tests.hydrogen.option_cases import (
    MATCHING,
    NO_EXEMPTION,
    STORAGE,
    at_sites,
    scenario_with,
    two_zones,
)
from tests.random_cases import random_case, with_random_rules

INVEST = "hydrogen.electrolyser.invest_eur_per_kw"
GROWING = ({"demand.scale": 0.5, INVEST: 1400}, {"demand.scale": 1.2, INVEST: 600})
SHRINKING = ({"demand.scale": 1.5}, {"demand.scale": 0.3})


def in_other_weather(pack, number):
    """Its wind comes on other days and is weaker, and its demand peaks on another day."""
    availability = pack.availability.apply(np.roll, shift=19 * number) * 0.8**number
    profile = pack.demand_profile
    if profile is not None:
        profile = pd.Series(np.roll(profile, number))
    return replace(pack, name=f"w{number}", availability=availability, demand_profile=profile)


@dataclass(frozen=True)
class Horizon:
    scenario: object
    packs: list
    sets: tuple = ()
    """By period. Each lasts five years, and the last ten."""

    def run(self, **options):
        periods = [{"year": 2030 + 5 * at, "set": own} for at, own in enumerate(self.sets)]
        if periods:
            periods[-1]["years"] = 10
        scenario = load_scenario(self.scenario, {"periods": periods})
        return cosim.run(scenario, network=self.packs[0], weather=self.packs, **options)

    def optimum(self):
        periods = [(1, self.scenario, self.packs)]
        if self.sets:
            periods = [
                (
                    10 if at == len(self.sets) - 1 else 5,
                    load_scenario(
                        self.scenario, {"hydrogen.electrolyser.year": 2030 + 5 * at} | own
                    ),
                    self.packs,
                )
                for at, own in enumerate(self.sets)
            ]
        return plain_horizon_optimum(periods)


@dataclass(frozen=True)
class Case:
    is_used: object
    settings: dict = field(default_factory=dict)
    sets: tuple = GROWING
    change: object = lambda pack: pack
    days: tuple = (2, 2)
    """By weather year."""

    @property
    def horizon(self):
        packs = [
            in_other_weather(self.change(two_zones(number, days)), number)
            for number, days in enumerate(self.days)
        ]
        return Horizon(scenario_with(self.settings), packs, self.sets)


def has(query):
    return lambda result: not result.plants.query(query).empty


CASES = {
    "growing demand and falling costs": Case(
        has("period == 2035 and 0.1 < added_mw < capacity_mw"), {"central.min_mw": 2}
    ),
    "falling demand leaves a plant idle": Case(
        has("period == 2035 and stations == 0"),
        {"central.max_mw": 20, "central.min_mw": 2},
        (SHRINKING[0], SHRINKING[1] | {"hydrogen.central.tariff_eur_per_mwh": 0}),
        at_sites(tariff_eur_per_mwh=[60, np.nan]),
    ),
    "an existing plant": Case(
        has("period == 2030 and existing_mw == 4"), change=at_sites(existing_mw=[0, 4])
    ),
    "tanks": Case(has("tank_kg > 100"), STORAGE | {"carriers.gh2.tank.invest_eur_per_kg": 150}),
    "a cavern": Case(
        has("cavern_kg > 100"),
        STORAGE
        | {
            "storage.cavern.min_t": 1,
            "storage.cavern.max_t": 6,
            "storage.cavern.eur_per_usd": 0.02,
        },
        change=at_sites(cavern=[True, False]),
    ),
    "hourly matching": Case(
        has("contracted_wind_mw > 1"), MATCHING | NO_EXEMPTION | {"renewable.rule": "hourly"}
    ),
    "monthly and then hourly matching, with tanks and an existing plant": Case(
        has("contracted_wind_mw > 1 and tank_kg > 100"),
        MATCHING
        | STORAGE
        | {"renewable.rule": "monthly", "carriers.gh2.tank.invest_eur_per_kg": 150},
        (GROWING[0], GROWING[1] | {"hydrogen.renewable.rule": "hourly"}),
        at_sites(existing_mw=[3, 0]),
    ),
    "the catalogue's costs by year, with compression": Case(
        has("10.1 < capacity_mw < 99"),
        {"electrolyser.technology": "pem", "compression.enabled": True, "design": "mixed"},
        ({"demand.scale": 0.6}, {"demand.scale": 1.3}),
    ),
    "years of unequal length and peak": Case(
        lambda result: result.years["days"].nunique() == 2, {"demand.offtakers": True}, days=(2, 3)
    ),
    "weather alone, with liquid hydrogen in tanks": Case(
        has("carrier == 'lh2' and tank_kg > 100"), STORAGE | {"carrier": "lh2"}, (), days=(2, 2, 2)
    ),
}


@cache
def solved(name):
    """Shared between tests, so do not change it."""
    return CASES[name].horizon.run()


def random_horizon(seed):
    """Some are infeasible."""
    random = np.random.default_rng([seed, 17])
    pack, scenario = random_case(seed)
    pack = with_random_rules(pack, seed) if random.random() < 0.5 else pack
    weather, periods = [(2, 0), (1, 2), (2, 2), (1, 3)][random.integers(4)]
    allowed = {f"hydrogen.{role}.min_output_mw": 0 for role in ("central", "onsite")}
    if periods:
        allowed |= {"hydrogen.carrier": "gh2", "hydrogen.pipeline.enabled": False}
    sets = [{"demand.scale": float(random.choice([0.4, 0.8, 1.3]))} for _ in range(periods)]
    if not scenario.hydrogen.electrolyser.technology:
        sets = [own | {INVEST: float(random.choice([400, 900, 1500]))} for own in sets]
    packs = [in_other_weather(pack, number) for number in range(weather)]
    return Horizon(load_scenario(scenario, allowed), packs, tuple(sets))
