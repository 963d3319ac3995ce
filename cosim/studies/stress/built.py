"""A stored plan, set back into the chain model with another pack and demand."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.data.packs.plant_rules import unrestricted
from cosim.errors import InputError, name_some
from cosim.hydrogen.demand.consumers import HydrogenDemand, build_demand
from cosim.hydrogen.model.candidates import build_candidates
from cosim.hydrogen.model.places import ROLES
from cosim.hydrogen.model.problem import Layout, Plan, Problem, build_problem
from cosim.hydrogen.model.routes import RouteBuilder
from cosim.hydrogen.policies.rfnbo import GridFacts
from cosim.hydrogen.sizes import NEEDS, Size, in_sizes
from cosim.results.stored import StoredResult
from cosim.scenario.settings import Scenario

_OWN_COSTS = ["tariff_eur_per_kw_year", "tariff_eur_per_mwh", "fixed_eur_per_year"]


@dataclass(frozen=True, eq=False)
class Built:
    """What a run built. Plants and consumers are in the run's order."""

    scenario: Scenario
    plants: pd.DataFrame
    """As in `plants.csv`, with each one's `place` and its `fixed_eur_per_year`."""
    consumers: pd.DataFrame
    """By name: the columns of `stations.csv` and `deliveries.csv`, and `peak_kg_per_day`."""
    prices: pd.DataFrame

    @classmethod
    def of(cls, run: StoredResult) -> "Built":
        plants, stations, deliveries = run.plants, run.stations, run.deliveries
        if plants is None or stations is None or deliveries is None or run.demand_profiles is None:
            raise InputError(f"{run.folder or 'This run'} is the market alone, and has no plan.")
        routes = deliveries.set_index("station").drop(columns="demand_kg_per_day")
        consumers = stations.set_index("name").join(routes)
        peak = run.demand_profiles.max()[consumers["profile"]].to_numpy()
        if "place" not in plants:  # a result from before plants could be idle
            host = consumers.reset_index().groupby("plant")["name"].first()
            names = plants["name"]
            plants = plants.assign(place=names.where(plants["role"] == "central", names.map(host)))
        fixed_eur = {}
        if run.places is not None:
            fixed_eur = run.places.set_index(["role", "name"])["fixed_eur_per_year"].to_dict()
        places = zip(plants["role"], plants["place"], strict=True)
        return cls(
            run.scenario,
            plants.assign(fixed_eur_per_year=[fixed_eur.get(place, 0.0) for place in places]),
            consumers.assign(peak_kg_per_day=consumers["demand_kg_per_day"] * peak),
            run.prices,
        )


def demand_on(built: Built, pack: Pack, scenario: Scenario, scale: float) -> HydrogenDemand:
    """The demand of the built consumers. Stations are never placed anew."""
    consumers = built.consumers
    if unknown := sorted(set(built.plants["zone"]) - set(pack.zones)):
        raise InputError(f"The run has plants in zone {name_some(unknown)}, which the pack lacks.")
    if pack.stations is None or scenario.demand.top_up:
        stations = consumers[consumers["kind"] == "station"]
        unscaled = stations["demand_kg_per_day"] / built.scenario.demand.scale
        placed = unrestricted(stations.assign(demand_kg_per_day=unscaled))
        if pack.stations is not None:
            placed = pd.concat([pack.stations, placed.drop(pack.stations.index, errors="ignore")])
        pack = replace(pack, stations=placed)
    as_given = scenario.demand.model_copy(update={"top_up": False})
    demand = build_demand(pack, scenario.model_copy(update={"demand": as_given}))
    names = demand.consumers.index
    if len(strangers := names.symmetric_difference(consumers.index)):
        raise InputError(
            f"The pack and the run differ in who needs hydrogen: {name_some(strangers)} is in only "
            "one of them. A plan has routes to its own stations and offtakers alone."
        )
    found = demand.consumers.loc[consumers.index]
    found = found.assign(demand_kg_per_day=found["demand_kg_per_day"] * scale)
    return replace(demand, consumers=found)


def fixed_problem(
    built: Built, demand: HydrogenDemand, pack: Pack, scenario: Scenario, facts: GridFacts | None
) -> tuple[Problem, Plan]:
    """A problem whose only candidates and routes are the built ones, and its one plan.

    Apart from `need_mwh`, the routes' amounts and costs are for one kg that is handed out.
    """
    candidates = _candidates(built, demand, scenario)
    plant = pd.Index(built.plants["name"]).get_indexer(built.consumers["plant"])
    builder = routes_for_one_kg(candidates, demand, scenario)
    km = built.consumers["distance_km"].to_numpy(float)
    ferry_h = built.consumers.reindex(columns=["ferry_h"], fill_value=0.0)["ferry_h"].to_numpy()
    tables = [
        builder.table(plant[at], at, km[at], carrier, mode, ferry_h=ferry_h[at])
        for (carrier, mode), at in built.consumers.groupby(["carrier", "mode"]).indices.items()
    ]
    routes = pd.concat(tables).sort_values("consumer", ignore_index=True)
    mwh_per_kg = candidates["mwh_per_kg"].to_numpy()
    mean_kg = demand.consumers["demand_kg_per_day"].to_numpy()
    routes["need_mwh"] = routes["shipped_kg"] * mean_kg * mwh_per_kg[plant]
    problem = build_problem(Layout(demand, candidates, routes), pack, scenario, facts)

    plants = built.plants
    equipment = {
        Size.POWER: plants["connection_mw"] * candidates["availability"],
        Size.TANK: plants["tank_kg"] * mwh_per_kg,
        Size.CAVERN: plants["cavern_kg"] * mwh_per_kg,
        Size.DAILY: plants["conversion_kg_per_day"] * mwh_per_kg,
        Size.WIND: plants["contracted_wind_mw"],
        Size.SOLAR: plants["contracted_solar_mw"],
    }
    plan = Plan(np.arange(len(routes)), np.arange(len(plants)), in_sizes(equipment, len(plants)))
    plan.sizes[:, NEEDS] = problem.needs(plan.routes)
    return problem, plan


def routes_for_one_kg(
    candidates: pd.DataFrame, demand: HydrogenDemand, scenario: Scenario
) -> RouteBuilder:
    consumers = demand.consumers.assign(demand_kg_per_day=1.0)
    one_kg = HydrogenDemand(consumers, pd.DataFrame(1.0, [0], demand.profiles.columns))
    return RouteBuilder(candidates, one_kg, scenario)


def _candidates(built: Built, demand: HydrogenDemand, scenario: Scenario) -> pd.DataFrame:
    plants = built.plants
    sites = unrestricted(plants[plants["role"] == "central"].set_index("name"))
    consumers = unrestricted(demand.consumers).assign(zone=built.consumers["zone"])
    consumers["role"] = consumers["kind"].map(ROLES)
    offered = build_candidates(
        sites.assign(build="yes"), consumers.assign(build="yes"), scenario.hydrogen
    )
    keys = pd.MultiIndex.from_frame(plants[["place", "role", "carrier"]])
    at = pd.MultiIndex.from_frame(offered[["place", "role", "carrier"]]).get_indexer(keys)
    if (at < 0).any():
        raise InputError("The run's plants.csv does not fit its scenario.yaml. Was either edited?")
    return offered.iloc[at].reset_index(drop=True).assign(**plants[_OWN_COSTS])
