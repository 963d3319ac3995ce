"""Notes on what a run's proof, prices and stations leave open."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cosim.api.result import Result
from cosim.bids import Clearing
from cosim.coupling.state import State, price_change
from cosim.data.packs.pack import Pack
from cosim.errors import name_some
from cosim.hydrogen.demand.consumers import STATION_PROFILE, HydrogenDemand
from cosim.hydrogen.demand.land import Landmasses
from cosim.hydrogen.model.problem import Plan
from cosim.hydrogen.policies.afir import check_afir
from cosim.scenario.settings import Scenario
from cosim.solver.program import Floats


def on_coupling(result: Result, state: State[Plan], has_minimum_output: bool) -> Iterator[str]:
    assert state.best is not None  # every round has a plan
    settings, clearing = result.scenario.coupling, state.best.clearing
    if state.status == "cycling" and has_minimum_output:
        yield (
            "The plan's cost includes what the minimum outputs add, and the bound only a part of "
            "it, so further rounds may not narrow the gap. Raise coupling.gap to accept this plan."
        )
    yield from on_ties(result, state.baseline, " before hydrogen")
    yield from on_ties(result, clearing)
    others = [clearing.prices, *state.prices_of_equal_plans(settings.gap)]
    change = max(price_change(prices, clearing.prices) for prices in others)
    if change > settings.price_tolerance_eur_per_mwh:
        costs = _cost_range(result, clearing, others)
        yield (
            "The prices belong to this plan. Other plans within the tolerated gap have prices up "
            f"to {change:.2f} EUR/MWh away in the mean hour, {costs}."
        )


def on_ties(result: Result, clearing: Clearing, when: str = "") -> Iterator[str]:
    """Prices are tied where load or a size's limit ends exactly on a step of the supply curve."""
    if clearing.has_unshared_ties:
        yield (
            f"Some ties in the dispatch{when} could not be shared pro rata. Flows, renewable "
            "shares, exemptions and CO2 by zone may then depend on the order of the pack's rows."
        )
    if clearing.lowest_prices is None:
        return
    spread = np.abs(clearing.prices - clearing.lowest_prices).mean(axis=0)
    is_open = spread > result.scenario.coupling.price_tolerance_eur_per_mwh
    if is_open.any():
        note = (
            f"The prices{when} are not unique in {name_some(result.prices.columns[is_open])}. "
            f"These are the highest; others, up to {spread.max():,.2f} EUR/MWh away in the mean "
            "hour, would do as well"
        )
        both = [clearing.prices, clearing.lowest_prices]
        yield (
            f"{note}, {_cost_range(result, clearing, both)}."
            if clearing.load_mw.any()
            else f"{note}."
        )


def on_water(result: Result, pack: Pack) -> Iterator[str]:
    """Over roads no truck crosses water without a ferry, but a straight line may."""
    if result.scenario.hydrogen.trucks.distances != "straight" or pack.zone_shapes is None:
        return
    moved = pd.DataFrame(result.deliveries).query("mode != 'onsite'")
    if result.distances is not None:
        moved = moved[~moved["station"].isin(result.distances["station"])]
    land = Landmasses(pack)
    plants, stations = (
        pd.DataFrame(table).set_index("name") for table in (result.plants, result.stations)
    )
    crosses = land.of(plants.loc[moved["plant"]]) != land.of(stations.loc[moved["station"]])
    if crosses.any():
        yield (
            f"The route to {name_some(moved['station'][crosses])} crosses water as if by road. "
            "With hydrogen.trucks.distances=roads it needs a bridge in roads.csv or a row in "
            "ferries.csv."
        )


def on_afir(demand: HydrogenDemand, pack: Pack, scenario: Scenario) -> Iterator[str]:
    """What `cosim afir` would find wrong with the run's stations."""
    stations = demand.consumers[demand.consumers["kind"] == "station"]
    if stations.empty or pack.roads is None or not pack.roads["core"].any():
        return
    check = check_afir(stations, pack, scenario, demand.peaks[STATION_PROFILE])
    if check.passed:
        return
    faults = []
    if len(check.gaps):
        faults.append(
            f"the longest drive on core roads without one is {check.longest_km:,.0f} km, on "
            f"{check.gaps['roads'].iloc[0]} (limit {scenario.demand.afir_max_gap_km:g} km)"
        )
    if len(uncovered := check.urban_nodes.index[~check.urban_nodes["covered"]]):
        nodes = "nodes" if len(uncovered) > 1 else "node"
        faults.append(f"there is none in the urban {nodes} {name_some(uncovered)}")
    remedies = []
    if pack.stations is not None and not scenario.demand.top_up:
        remedies.append("Add stations to stations.csv, or set demand.top_up and demand.afir.")
    elif not scenario.demand.afir:
        remedies.append("Set demand.afir to true to place them by its rules.")
    if len(check.gaps) and check.too_small:
        remedies.append(
            f"{len(check.too_small)} station(s) are too small to count for the roads: raise "
            "hydrogen.station.min_kg_per_day."
        )
    remedies.append("`cosim afir` lists what is missing.")
    yield f"The stations fall short of AFIR: {', and '.join(faults)}. {' '.join(remedies)}"


def _cost_range(result: Result, clearing: Clearing, prices: list[Floats]) -> str:
    summary = result.summary
    shifts_eur = [((other - clearing.prices) * clearing.load_mw).sum() for other in prices]
    per_kg = [(summary["chain_cost_eur"] + eur) / summary["hydrogen_kg"] for eur in shifts_eur]
    return f"at which this plan's hydrogen costs {min(per_kg):.2f} to {max(per_kg):.2f} EUR/kg"
