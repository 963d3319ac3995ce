"""A plan as the tables that users read, in electrolyser MW and kilograms."""

import numpy as np
import pandas as pd

from cosim.hydrogen.model.accounts import gate_costs_eur, power_costs_eur, trucks
from cosim.hydrogen.model.places import ON_SITE
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import Size
from cosim.solver.program import Floats
from cosim.technologies.truck import whole_trucks


def plant_names(problem: Problem, plan: Plan) -> pd.Index:
    """A plant is named after its place. Where a site and a station share a name, it says which."""
    plants = problem.candidates.iloc[plan.plants]
    if "name" in plants:  # given once for all periods
        return pd.Index(plants["name"], name="name")
    return names_of(plants)


def names_of(plants: pd.DataFrame) -> pd.Index:
    names = plants["place"].astype(str)
    while (clashes := names.duplicated(keep=False) & (plants["role"] != "central")).any():
        names = names.mask(clashes, names + ON_SITE)
    return pd.Index(names, name="name")


def plant_table(problem: Problem, plan: Plan, schedule_mw: Floats, prices: Floats) -> pd.DataFrame:
    plants = problem.candidates.iloc[plan.plants]
    kg_per_mwh = 1 / plants["mwh_per_kg"].to_numpy()
    drawn_mw, drawn_mwh = plan.sizes[:, Size.POWER], schedule_mw.sum(axis=0)
    connection_mw = drawn_mw / plants["availability"].to_numpy()
    peak_day_mwh = plan.need_mwh * problem.demand.peaks[plants["profile"]].to_numpy()
    stores = problem.scenario.hydrogen.storage.enabled
    conversion_mwh = plan.sizes[:, Size.DAILY] if stores else peak_day_mwh
    served = problem.routes["candidate"].iloc[plan.routes].value_counts()
    if_serving = np.where(drawn_mwh > 0, drawn_mwh, np.nan)  # an idle plant has no cost per kg
    gate_eur = gate_costs_eur(problem, plan, schedule_mw, prices).sum(axis=1).to_numpy()
    table = plants[["zone", "lat", "lon"]].assign(
        capacity_mw=drawn_mw / plants["drawn_per_mw"],
        role=plants["role"],
        carrier=plants["carrier"],
        stations=served.reindex(plan.plants, fill_value=0),
        trucks=trucks(problem, plan).astype(int),
        hydrogen_kg=drawn_mwh * kg_per_mwh,
        drawn_mwh=drawn_mwh,
        full_load_hours=drawn_mwh / np.where(drawn_mw > 0, connection_mw, np.inf),
        mean_price_eur_per_mwh=power_costs_eur(problem, plan, schedule_mw, prices) / if_serving,
        connection_mw=connection_mw,
        tank_kg=plan.sizes[:, Size.TANK] * kg_per_mwh,
        cavern_kg=plan.sizes[:, Size.CAVERN] * kg_per_mwh,
        conversion_kg_per_day=conversion_mwh * kg_per_mwh * plants["converts"],
        contracted_wind_mw=plan.sizes[:, Size.WIND],
        contracted_solar_mw=plan.sizes[:, Size.SOLAR],
        grid_limit_mw=plants["grid_limit_mw"].replace(np.inf, np.nan),
        tariff_eur_per_kw_year=plants["tariff_eur_per_kw_year"],
        tariff_eur_per_mwh=plants["tariff_eur_per_mwh"],
        cavern_allowed=plants["cavern"],
        place=plants["place"],
        existing_mw=plants["existing_mw"],
        cost_eur_per_kg=gate_eur / (if_serving * kg_per_mwh),
    )
    return table.set_axis(plant_names(problem, plan)).reset_index()


def delivery_table(problem: Problem, plan: Plan) -> pd.DataFrame:
    routes, consumers = problem.routes.iloc[plan.routes], problem.demand.consumers
    plant = np.searchsorted(plan.plants, routes["candidate"])
    is_pooled = problem.scenario.hydrogen.trucks.fleet == "pooled"
    own_trucks = whole_trucks(routes["busy_trucks"]) * (routes["mode"] == "truck")
    columns = {
        "station": consumers.index,
        "plant": plant_names(problem, plan)[plant],
        "mode": routes["mode"].astype(str),
        "carrier": problem.candidates["carrier"].iloc[routes["candidate"]],
        "distance_km": routes["distance_km"],
        "demand_kg_per_day": consumers["demand_kg_per_day"],
        "shipped_kg_per_day": routes["shipped_kg"],
        "trucks": routes["busy_trucks"] if is_pooled else own_trucks,
        "levelled": routes["is_levelled"],
        "tank_kg": routes["tank_kg"],
        "ferry_h": routes["ferry_h"],
    }
    carriers, trucks = (
        problem.scenario.hydrogen.carriers.by_name(),
        problem.scenario.hydrogen.trucks,
    )
    payload_kg = np.array([carriers[name].payload_kg for name in columns["carrier"]])
    trips = routes["shipped_kg"] * problem.days / payload_kg
    columns["ferry_eur"] = trips * 2 * routes["ferry_h"] * trucks.ferry_eur_per_h
    return pd.DataFrame({name: np.asarray(values) for name, values in columns.items()})


def electrolyser_schedule_mw(problem: Problem, plan: Plan, schedule_mw: Floats) -> Floats:
    """The electrolysers' share of what the plants draw."""
    plants = problem.candidates.iloc[plan.plants]
    share: Floats = (plants["availability"] / plants["drawn_per_mw"]).to_numpy()
    return schedule_mw * share


def stored_kg(problem: Problem, plan: Plan, schedule_mw: Floats) -> Floats:
    """What each plant holds at the end of each day."""
    plants = zip(problem.operations_of(plan.plants), plan.sizes, schedule_mw.T, strict=True)
    levels_mwh = np.column_stack(
        [operation.bid(size).stored_mwh(load_mw) for operation, size, load_mw in plants]
    )
    mwh_per_kg: Floats = problem.candidates["mwh_per_kg"].to_numpy()[plan.plants]
    return levels_mwh / mwh_per_kg
