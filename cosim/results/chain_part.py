"""The chain's part of a result."""

from typing import Any, get_args

import numpy as np
import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY, Pack
from cosim.hydrogen import tables
from cosim.hydrogen.investments import investment_table
from cosim.hydrogen.model.accounts import cost_parts_eur
from cosim.hydrogen.model.allocation import GROUPS, consumer_costs_eur, variable_costs_eur
from cosim.hydrogen.model.cost_parts import STAGES
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.policies.rfnbo import GridFacts, zone_rules
from cosim.hydrogen.sizes import Size
from cosim.results.stored import ALLOWANCE, StoredResult
from cosim.results.summary import ConsumerCosts
from cosim.scenario.settings import Hydrogen
from cosim.solver.program import Floats
from cosim.technologies.finance import CostCase

_STATION_COLUMNS = ["kind", "zone", "lat", "lon", "demand_kg_per_day", "profile"]


def chain_tables(
    problem: Problem, plan: Plan, schedule_mw: Floats, prices: Floats, pack: Pack
) -> dict[str, Any]:
    names = tables.plant_names(problem, plan).rename(None)
    days = pack.times[::HOURS_PER_DAY]
    plants, consumers = (
        tables.plant_table(problem, plan, schedule_mw, prices),
        problem.demand.consumers,
    )
    load_mw = schedule_mw @ (plants["zone"].to_numpy()[:, None] == np.array(pack.zones))
    costs_eur = consumer_costs_eur(problem, plan, schedule_mw, prices).sum(axis=1).to_numpy()
    eur_per_kg = costs_eur / (consumers["demand_kg_per_day"] * problem.days)
    electrolyser_mw = tables.electrolyser_schedule_mw(problem, plan, schedule_mw)
    found = {
        "electrolyser_load": pd.DataFrame(load_mw, pack.times, pack.zones),
        "schedule": pd.DataFrame(electrolyser_mw, pack.times, names),
        "plants": plants,
        "deliveries": tables.delivery_table(problem, plan),
        "stations": consumers[_STATION_COLUMNS].assign(cost_eur_per_kg=eur_per_kg).reset_index(),
        "investments": investment_table(problem, plan, plants),
        "demand_profiles": problem.demand.profiles.set_axis(days).rename_axis(columns=None),
    }
    if len(problem.own_rules):
        found["places"] = problem.own_rules
    if problem.distances is not None:
        moved = found["deliveries"].query("mode != 'onsite'").rename(columns={"plant": "site"})
        found["distances"] = problem.distances.merge(moved[["site", "station"]])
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
    problem: Problem, plan: Plan, schedule_mw: Floats, prices: Floats, investments: pd.DataFrame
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
        "cost_eur_per_kg": _with_total(pd.Series(parts_eur) / hydrogen_kg),
        "by_consumer": _by_consumer(problem, plan, schedule_mw, prices),
        "investment_eur": invested_eur(investments),
        "renewable_rules": {
            zone: {
                "grid_share": rules.grid_share,
                "wind_mw": rules.installed_mw[Size.WIND],
                "solar_mw": rules.installed_mw[Size.SOLAR],
            }
            for zone, rules in problem.rules.items()
        },
    }


def invested_eur(investments: pd.DataFrame) -> dict[str, float]:
    by_part = investments.groupby("part")["investment_eur"].sum()
    return _with_total(by_part.reindex(STAGES, fill_value=0.0))


def _by_consumer(
    problem: Problem, plan: Plan, schedule_mw: Floats, prices: Floats
) -> dict[str, ConsumerCosts]:
    costs_eur = consumer_costs_eur(problem, plan, schedule_mw, prices)
    variable_eur = variable_costs_eur(problem, plan, schedule_mw, prices)
    consumers, found = problem.demand.consumers, {}
    for kind, group in GROUPS.items():
        if (is_in := (consumers["kind"] == kind).to_numpy()).any():
            hydrogen_kg = float(consumers["demand_kg_per_day"][is_in].sum()) * problem.days
            found[group] = ConsumerCosts(
                hydrogen_kg=hydrogen_kg,
                cost_eur_per_kg=_with_total(costs_eur[is_in].sum() / hydrogen_kg),
                variable_eur_per_kg=float(variable_eur[is_in].sum()) / hydrogen_kg,
            )
            found[group]["cost_range_eur_per_kg"] = _cost_range(
                found[group], problem.scenario.hydrogen, are_stations=kind == "station"
            )
    return found


def _cost_range(
    costs: ConsumerCosts, hydrogen: Hydrogen, *, are_stations: bool
) -> dict[str, float]:
    """The plan stays as it is. One that is made for a case would cost a little less there."""
    parts, found = costs["cost_eur_per_kg"], {}
    uncertain = {"production_capital": hydrogen.electrolyser, "station_capital": hydrogen.station}
    for case in get_args(CostCase):
        found[case] = parts["total"] + sum(
            parts[part] * (asset.cost_factor(case) / asset.cost_factor() - 1)
            for part, asset in uncertain.items()
        )
    if are_stations:
        variable = costs["variable_eur_per_kg"]
        found["third_of_sales"] = variable + 3 * (found["central"] - variable)
    return found


def _with_total(parts: pd.Series) -> dict[str, float]:
    return {"total": float(parts.sum()), **parts.to_dict()}


def qualifying_shares(
    problem: Problem, plan: Plan, schedule_mw: Floats, pack: Pack, facts: GridFacts
) -> list[float]:
    """The share of each plant's output that counts as renewable on `facts`; NaN with no output."""
    zones = [operation.zone for operation in problem.operations_of(plan.plants)]
    rules = {zone: zone_rules(zone, pack, problem.scenario, facts) for zone in set(zones)}
    return [
        rules[zone].qualifying_share(load_mw, size) if load_mw.any() else np.nan
        for zone, load_mw, size in zip(zones, schedule_mw.T, plan.sizes, strict=True)
    ]


def co2_kg_per_kg(plants: pd.DataFrame, schedule_mw: Floats, co2_t_per_mwh: pd.DataFrame) -> Floats:
    """The plants' power at the mean intensity of their zone's generation in the same hour."""
    intensity = co2_t_per_mwh[plants["zone"]].to_numpy()
    emitted_t = np.where(schedule_mw > 1e-9, schedule_mw * intensity, 0).sum(axis=0)
    return np.asarray(1000 * emitted_t / plants["hydrogen_kg"].replace(0, np.nan))
