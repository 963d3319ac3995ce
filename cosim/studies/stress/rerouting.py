"""What the other central plants can deliver to the stations of one that has failed.

Each helper serves its own stations first, and keeps all of its own rules. For helper p, station s
and day d, with `kg` what is handed out:

    max  Σ kg,   and then the least cost of power and driving
    Σ kg[p, s, d] over p                     ≤  the station's demand
    helper's need on d                       =  its own + Σ kg[p, s, d] × MWh per kg
    Σ kg[p, s, d] × busy trucks per kg       ≤  its spare trucks + lent[p, d]
    Σ lent[p, d] over p                      ≤  the failed plant's trucks
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from cosim.bids import by_day, day_sums
from cosim.data.packs.pack import Pack
from cosim.errors import SolverError
from cosim.hydrogen.demand.driving import Drives
from cosim.hydrogen.model.cost_parts import COST_PARTS, terms_of
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.model.routes import drives_between, given_distances
from cosim.hydrogen.sizes import Size
from cosim.solver.program import Floats, Program, Variables
from cosim.solver.session import solve
from cosim.studies.stress.built import Built, routes_for_one_kg
from cosim.studies.stress.deliveries import Supply

COLUMNS = ["station", "plant", "distance_km", "rerouted_kg", "transport_eur"]
_WORTH_EUR_PER_KG = 1e4  # far above any cost, even with power at the price of lost load
_ROUNDING = 1e-6  # relative: so much is left unused, lest the market find a bid infeasible


@dataclass(frozen=True, eq=False)
class Rerouting:
    supplies: list[Supply]
    """The failed plant's has what its stations are served, and the helpers' bids what they add."""
    routes: pd.DataFrame
    """The `COLUMNS`, for each station and helper."""


def reroute(
    failed: int,
    supplies: list[Supply],
    built: Built,
    problem: Problem,
    plan: Plan,
    pack: Pack,
    prices: Floats,
) -> Rerouting:
    """In `supplies`, the failed plant delivers nothing. `prices` are by hour and plant."""
    stranded, supplies = supplies[failed], list(supplies)
    routes = _routes_to(stranded, failed, built, problem, pack)
    kg = np.zeros((len(routes), problem.days))
    if len(routes):
        kg = _most_kg(routes, failed, supplies, built, problem, plan, prices)
    for helper, rows in routes.groupby("candidate").indices.items():
        bid, mwh_per_kg = supplies[helper].bid, routes["need_mwh"].to_numpy()[rows]
        added_mwh = mwh_per_kg @ kg[rows]
        least_mw = problem.candidates["min_running_mw"].iloc[helper]
        if least_mw > 0 and not bid.store_mwh:
            # A day's output allows only so many hours at the minimum, and must fit into them.
            most_mwh = np.floor((bid.need_mwh + added_mwh) / least_mw) * by_day(bid.max_mw).max(
                axis=1
            )
            possible_mwh = np.clip(most_mwh - bid.need_mwh, 0, added_mwh)
            kg[rows] *= possible_mwh / np.where(added_mwh > 0, added_mwh, 1)
        need_mwh = bid.need_mwh + (1 - _ROUNDING) * mwh_per_kg @ kg[rows]
        supplies[helper] = replace(supplies[helper], bid=replace(bid, need_mwh=need_mwh))

    served_kg = (stranded.consumers[:, None] == routes["consumer"].to_numpy()) @ kg
    is_short = served_kg < stranded.demand_kg * (1 - _ROUNDING) - 1e-6
    supplies[failed] = replace(
        stranded,
        served_kg=np.where(is_short, served_kg, stranded.demand_kg),
        reached={"outage": is_short.any(axis=0)},
    )
    columns = (
        built.consumers.index[routes["consumer"]],
        built.plants["name"].to_numpy()[routes["candidate"]],
        routes["distance_km"].to_numpy(),
        kg.sum(axis=1),
        kg.sum(axis=1) * routes["driving_eur"].to_numpy(),
    )
    table = pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))
    return Rerouting(supplies, table[table["rerouted_kg"] > 1e-3])


def _routes_to(
    stranded: Supply, failed: int, built: Built, problem: Problem, pack: Pack
) -> pd.DataFrame:
    """By truck from each plant of the same carrier within reach, with amounts for one kg."""
    plants, trucks = built.plants, problem.scenario.hydrogen.trucks
    carrier = plants["carrier"].iloc[failed]
    can_help = (plants["role"] == "central") & (plants["carrier"] == carrier)
    helpers = np.flatnonzero(can_help & (plants.index != failed))
    stations = stranded.consumers[built.consumers["kind"].iloc[stranded.consumers] == "station"]
    found = Drives(*np.empty((2, len(helpers), len(stations))))
    if found.km.size:
        pack = replace(pack, distances=given_distances(pack, built.consumers))
        sites = plants.iloc[helpers].set_index("name")
        found = drives_between(sites, built.consumers.iloc[stations], pack, trucks)
    helper, station = np.nonzero(found.are_within_reach(trucks))
    km, ferry_h = found.km[helper, station], found.ferry_h[helper, station]
    builder = routes_for_one_kg(problem.candidates, problem.demand, problem.scenario)
    routes = builder.table(
        helpers[helper], stations[station], km, carrier, "truck", ferry_h=ferry_h
    )
    parts = {name: COST_PARTS[name] for name in terms_of("per_route")}
    driving = [
        name for name, part in parts.items() if part.kind == "opex" and part.stage != "station"
    ]
    return routes.assign(driving_eur=routes[driving].sum(axis=1))


def _most_kg(
    routes: pd.DataFrame,
    failed: int,
    supplies: list[Supply],
    built: Built,
    problem: Problem,
    plan: Plan,
    prices: Floats,
) -> Floats:
    """By route and day."""
    days, stranded, helpers = problem.days, supplies[failed], routes["candidate"].unique()
    plants = [supplies[helper].bid.program_at(prices[:, helper]) for helper in helpers]
    route_eur = np.repeat(routes["driving_eur"].to_numpy() - _WORTH_EUR_PER_KG, days)
    program, (own, kg, lent) = Program.side_by_side(plants).with_variables(
        Variables(np.full(len(route_eur), np.inf), route_eur),
        Variables(np.full(len(helpers) * days, np.inf)),
    )

    def each_day(weights: Floats) -> sparse.csr_array:
        return sparse.kron(sparse.csr_array(weights), sparse.eye_array(days), format="csr")

    of_helper = helpers[:, None] == routes["candidate"].to_numpy()
    of_station = stranded.consumers[:, None] == routes["consumer"].to_numpy()
    balances = sparse.block_diag([sparse.eye_array(len(plant.row_lower), days) for plant in plants])
    added_mwh = each_day(of_helper * routes["need_mwh"].to_numpy()) @ kg
    busy_trucks = each_day(of_helper * routes["busy_trucks"].to_numpy()) @ kg
    loads = day_sums(days) @ sparse.eye_array(len(prices), len(prices) + days)
    made_mwh = sparse.block_diag([loads] * len(helpers), format="csr") @ own

    fleets, own_busy = (
        built.plants["trucks"].to_numpy(float),
        problem.routes["busy_trucks"].to_numpy(),
    )
    spare_trucks, most_mwh = [], []
    for helper in helpers:
        supply, converts = supplies[helper], problem.candidates["converts"].iloc[helper]
        spare_trucks.append(fleets[helper] - own_busy[supply.consumers] @ supply.shipped_kg)
        unit_mwh = plan.sizes[helper, Size.DAILY] * (1 + _ROUNDING) if converts else np.inf
        most_mwh.append(np.full(days, unit_mwh))
    wanted_kg = np.minimum(stranded.demand_kg, stranded.most_kg)
    program = (
        replace(program, matrix=sparse.csr_array(program.matrix - balances @ added_mwh))
        .with_rows(each_day(1.0 * of_station) @ kg, upper=wanted_kg.ravel())
        .with_rows(made_mwh, upper=np.concatenate(most_mwh))  # the conversion unit
        .with_rows(busy_trucks - lent, upper=np.maximum(np.concatenate(spare_trucks), 0))
        .with_rows(each_day(np.ones((1, len(helpers)))) @ lent, upper=fleets[failed])
    )
    outcome = solve(program, problem.scenario.solver)
    if not outcome.has_solution:
        raise SolverError("The deliveries of the plants that help out could not be worked out.")
    return np.asarray(np.maximum(kg @ outcome.values, 0).reshape(len(routes), days))
