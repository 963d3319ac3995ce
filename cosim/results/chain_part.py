"""The chain's part of a result."""

from typing import Any

import numpy as np
import pandas as pd

from cosim.bids import zone_loads
from cosim.data.packs.pack import HOURS_PER_DAY, Pack
from cosim.hydrogen import tables
from cosim.hydrogen.chain import HydrogenChain
from cosim.hydrogen.model.accounts import cost_parts_eur
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.policies.rfnbo import GridFacts, zone_rules
from cosim.hydrogen.sizes import Size
from cosim.results.stored import ALLOWANCE, StoredResult
from cosim.solver.program import Floats

_STATION_COLUMNS = ["kind", "zone", "lat", "lon", "demand_kg_per_day", "profile"]


def chain_tables(
    chain: HydrogenChain, plan: Plan, schedule_mw: Floats, prices: Floats, pack: Pack
) -> dict[str, Any]:
    problem = chain.problem
    names = tables.plant_names(problem, plan).rename(None)
    days = pack.times[::HOURS_PER_DAY]
    load_mw = zone_loads(chain.bids(plan), schedule_mw, pack.zones)
    electrolyser_mw = tables.electrolyser_schedule_mw(problem, plan, schedule_mw)
    found = {
        "electrolyser_load": pd.DataFrame(load_mw, pack.times, pack.zones),
        "schedule": pd.DataFrame(electrolyser_mw, pack.times, names),
        "plants": tables.plant_table(problem, plan, schedule_mw, prices),
        "deliveries": tables.delivery_table(problem, plan),
        "stations": problem.demand.consumers[_STATION_COLUMNS].reset_index(),
        "demand_profiles": problem.demand.profiles.set_axis(days).rename_axis(columns=None),
    }
    if problem.scenario.hydrogen.storage.enabled:
        found["storage"] = pd.DataFrame(tables.stored_kg(problem, plan, schedule_mw), days, names)
    if problem.rules:
        output = {
            f"{zone} {size.name.lower()}": rules.contracted[:, size]
            for zone, rules in problem.rules.items()
            for size in (Size.WIND, Size.SOLAR)
        }
        if pack.market.co2_eur_per_t is not None:
            output[ALLOWANCE] = pack.market.co2_eur_per_t.to_numpy()
        found["contracts"] = pd.DataFrame(output, pack.times)
    return found


def restore_given_order(result: StoredResult, problem: Problem, plan: Plan, pack: Pack) -> None:
    """List consumers and plants as the pack does. The model has them by position on the map."""
    consumers, plants = problem.demand.consumers, problem.candidates.iloc[plan.plants]
    row = np.where(
        plants["role"] == "central",
        pack.sites.index.get_indexer(plants["place"]),
        consumers["given_row"].to_numpy()[plants["host"].to_numpy(int, na_value=0)],
    )
    role = plants["role"].map({"industrial": 0, "onsite": 1, "central": 2})
    carriers = list(problem.scenario.hydrogen.carriers.by_name())
    by_plant = np.lexsort((row, plants["carrier"].map(carriers.index), role))
    by_consumer = np.argsort(consumers["given_row"].to_numpy())
    for name, rows in (
        ("plants", by_plant),
        ("deliveries", by_consumer),
        ("stations", by_consumer),
    ):
        setattr(result, name, getattr(result, name).iloc[rows].reset_index(drop=True))
    for name in ("schedule", "storage"):
        if (table := getattr(result, name)) is not None:
            setattr(result, name, table.iloc[:, by_plant])


def chain_summary(
    problem: Problem, plan: Plan, schedule_mw: Floats, prices: Floats
) -> dict[str, Any]:
    parts_eur = cost_parts_eur(problem, plan, schedule_mw, prices)
    hydrogen_kg = float(problem.demand.consumers["demand_kg_per_day"].sum()) * problem.days
    drawn_per_mw = problem.candidates["drawn_per_mw"].to_numpy()[plan.plants]
    total_eur, hydrogen = sum(parts_eur.values()), problem.scenario.hydrogen
    return {
        "design": hydrogen.design,
        "carrier": "gh2" if hydrogen.design == "decentralised" else hydrogen.carrier,
        "hydrogen_kg": hydrogen_kg,
        "electrolyser_mw": float((plan.sizes[:, Size.POWER] / drawn_per_mw).sum()),
        "plants": len(plan.plants),
        "stations": int((problem.demand.consumers["kind"] == "station").sum()),
        "chain_cost_eur": total_eur,
        "cost_eur_per_kg": {
            part: cost_eur / hydrogen_kg
            for part, cost_eur in {"total": total_eur, **parts_eur}.items()
        },
        "renewable_rules": {
            zone: {
                "grid_share": rules.grid_share,
                "wind_mw": rules.installed_mw[Size.WIND],
                "solar_mw": rules.installed_mw[Size.SOLAR],
            }
            for zone, rules in problem.rules.items()
        },
    }


def qualifying_shares(
    problem: Problem, plan: Plan, schedule_mw: Floats, pack: Pack, facts: GridFacts
) -> list[float]:
    """The share of each plant's output that counts as renewable, judged on `facts`."""
    zones = [operation.zone for operation in problem.operations_of(plan.plants)]
    rules = {zone: zone_rules(zone, pack, problem.scenario, facts) for zone in set(zones)}
    return [
        rules[zone].qualifying_share(load_mw, size)
        for zone, load_mw, size in zip(zones, schedule_mw.T, plan.sizes, strict=True)
    ]


def co2_kg_per_kg(plants: pd.DataFrame, schedule_mw: Floats, co2_t_per_mwh: pd.DataFrame) -> Floats:
    """The plants' power at the mean intensity of their zone's generation in the same hour."""
    intensity = co2_t_per_mwh[plants["zone"]].to_numpy()
    emitted_t = np.where(schedule_mw > 1e-9, schedule_mw * intensity, 0).sum(axis=0)
    return np.asarray(1000 * emitted_t / plants["hydrogen_kg"].to_numpy())
