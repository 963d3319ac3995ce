"""A stored plan, set back into the chain model with another pack and demand."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.errors import InputError, name_some
from cosim.hydrogen.demand.consumers import HydrogenDemand, build_demand
from cosim.hydrogen.model.candidates import build_candidates
from cosim.hydrogen.model.problem import Layout, Plan, Problem, build_problem
from cosim.hydrogen.model.routes import RouteBuilder
from cosim.hydrogen.policies.rfnbo import GridFacts
from cosim.hydrogen.sizes import NEEDS, Size, in_sizes
from cosim.results.stored import StoredResult
from cosim.scenario.settings import Scenario

_TARIFFS = ["tariff_eur_per_kw_year", "tariff_eur_per_mwh"]
_UNRESTRICTED = {"grid_limit_mw": np.inf, "cavern": False, **dict.fromkeys(_TARIFFS, np.nan)}


@dataclass(frozen=True, eq=False)
class Built:
    """What a run built. Plants and consumers are in the run's order."""

    scenario: Scenario
    plants: pd.DataFrame
    """As in `plants.csv`."""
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
        return cls(
            run.scenario,
            plants,
            consumers.assign(peak_kg_per_day=consumers["demand_kg_per_day"] * peak),
            run.prices,
        )


def demand_on(built: Built, pack: Pack, scenario: Scenario, scale: float) -> HydrogenDemand:
    """The demand of the built consumers. Stations are never placed anew."""
    consumers = built.consumers
    if unknown := sorted(set(built.plants["zone"]) - set(pack.zones)):
        raise InputError(f"The run has plants in zone {name_some(unknown)}, which the pack lacks.")
    if pack.stations is None:
        stations = consumers[consumers["kind"] == "station"]
        unscaled = stations["demand_kg_per_day"] / built.scenario.demand.scale
        pack = replace(pack, stations=stations.assign(demand_kg_per_day=unscaled, **_UNRESTRICTED))
    demand = build_demand(pack, scenario)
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
    one_kg = HydrogenDemand(
        demand.consumers.assign(demand_kg_per_day=1.0),
        pd.DataFrame(1.0, [0], demand.profiles.columns),
    )
    builder, km = (
        RouteBuilder(candidates, one_kg, scenario),
        built.consumers["distance_km"].to_numpy(float),
    )
    tables = [
        builder.table(plant[at], at, km[at], carrier, mode)
        for (carrier, mode), at in built.consumers.groupby(["carrier", "mode"]).indices.items()
    ]
    routes = pd.concat(tables).sort_values("consumer", ignore_index=True)
    mwh_per_kg = candidates["mwh_per_kg"].to_numpy()
    mean_kg = demand.consumers["demand_kg_per_day"].to_numpy()
    routes["need_mwh"] = routes["shipped_kg"] * mean_kg * mwh_per_kg[plant]
    problem = build_problem(Layout(demand, candidates, routes), pack, scenario, facts)

    plants = built.plants
    equipment = {
        Size.POWER: plants["connection_mw"],
        Size.TANK: plants["tank_kg"] * mwh_per_kg,
        Size.CAVERN: plants["cavern_kg"] * mwh_per_kg,
        Size.DAILY: plants["conversion_kg_per_day"] * mwh_per_kg,
        Size.WIND: plants["contracted_wind_mw"],
        Size.SOLAR: plants["contracted_solar_mw"],
    }
    plan = Plan(np.arange(len(routes)), np.arange(len(plants)), in_sizes(equipment, len(plants)))
    plan.sizes[:, NEEDS] = problem.needs(plan.routes)
    return problem, plan


def _candidates(built: Built, demand: HydrogenDemand, scenario: Scenario) -> pd.DataFrame:
    plants = built.plants
    is_central = plants["role"] == "central"
    sites = plants[is_central].set_index("name").assign(**_UNRESTRICTED)
    consumers = demand.consumers.assign(zone=built.consumers["zone"], **_UNRESTRICTED)
    offered = build_candidates(sites, consumers, scenario.hydrogen)
    host = built.consumers.reset_index().groupby("plant")["name"].first()
    places = plants["name"].where(is_central, plants["name"].map(host))
    keys = pd.MultiIndex.from_arrays([places, plants["role"], plants["carrier"]])
    at = pd.MultiIndex.from_frame(offered[["place", "role", "carrier"]]).get_indexer(keys)
    if (at < 0).any():
        raise InputError("The run's plants.csv does not fit its scenario.yaml. Was either edited?")
    return offered.iloc[at].reset_index(drop=True).assign(**plants[_TARIFFS])
