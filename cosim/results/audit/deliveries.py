"""Who serves whom, how far away, with how many trucks, and through which tanks."""

import numpy as np
import pandas as pd

from cosim.results.audit.distances import driven_km
from cosim.results.audit.findings import RELATIVE, SLACK_KG, Findings
from cosim.results.audit.plan import WrittenPlan

_STATION_ROLES = {
    "centralised": ["central"],
    "decentralised": ["onsite"],
    "mixed": ["central", "onsite"],
}


def check_deliveries(plan: WrittenPlan, findings: Findings) -> None:
    _check_design(plan, findings)
    _check_places(plan, findings)
    _check_distances(plan, findings)
    _check_trucks(plan, findings)
    _check_amounts(plan, findings)
    _check_levelling(plan, findings)


def ferry_hours(plan: WrittenPlan) -> pd.Series:
    """One way. A result from before there were ferries has none."""
    return plan.deliveries.reindex(columns=["ferry_h"], fill_value=0.0)["ferry_h"]


def ferry_fares_eur(plan: WrittenPlan) -> pd.Series:
    trips = plan.shipped_kg.sum() / plan.of_carrier(plan.deliveries, "payload_kg")
    return trips * 2 * ferry_hours(plan) * plan.settings.trucks.ferry_eur_per_h


def trip_hours(plan: WrittenPlan) -> pd.Series:
    """By consumer; zero where no truck drives."""
    deliveries = plan.deliveries
    driving_h = 2 * deliveries["distance_km"] / plan.settings.trucks.speed_km_per_h
    driving_h += 2 * ferry_hours(plan)
    return (driving_h + plan.of_carrier(deliveries, "loading_h")) * (deliveries["mode"] == "truck")


def _check_design(plan: WrittenPlan, findings: Findings) -> None:
    settings, plants, deliveries = plan.settings, plan.plants, plan.deliveries
    role, mode = deliveries["plant"].map(plants["role"]), deliveries["mode"]
    stands_anyway = deliveries["plant"].map(plan.rules["must_stand"]) & (role != "industrial")
    is_allowed = (role.isin(_STATION_ROLES[settings.design]) | stands_anyway).where(
        plan.consumers["kind"] == "station", role == "industrial"
    )
    is_central, may_pipe = plants["role"] == "central", settings.pipeline.enabled
    has_carrier = plants["carrier"] == np.where(is_central, settings.carrier, "gh2")
    may_choose = is_central & (settings.carrier == "best")
    has_carrier |= may_choose & plants["carrier"].isin(settings.best_of)
    for is_right, otherwise in (
        (is_allowed, f"the {settings.design} design does not allow the plant that serves it"),
        ((mode == "onsite") == (role != "central"), "the mode does not suit the plant"),
        (
            (mode != "pipeline") | (may_pipe & (deliveries["carrier"] == "gh2")),
            "no pipeline is on offer",
        ),
        (has_carrier, "the carrier is not allowed"),
        (deliveries["carrier"] == deliveries["written_carrier"], "the carrier is not the plant's"),
    ):
        findings.holds("design", is_right, otherwise)


def _check_places(plan: WrittenPlan, findings: Findings) -> None:
    plants, place = plan.plants, ["zone", "lat", "lon"]
    served = plan.deliveries["plant"].value_counts().reindex(plants.index, fill_value=0)
    findings.equal("places", "the number of customers", plants["stations"], served, 0)
    own = plan.deliveries.loc[plan.deliveries["mode"] == "onsite", "plant"]
    is_there = plan.consumers.loc[own.index, place] == plants.loc[own, place].to_numpy()
    findings.holds("places", is_there.all(axis=1), "its own plant stands elsewhere")
    findings.holds("places", ~own.duplicated(), "its own plant serves another too")

    # Plants' names are unique and a central one has its site's, so no site holds two.
    central = plants.loc[plants["role"] == "central", place]
    sites = plan.result.layers.get("sites", pd.DataFrame(columns=["name", *place]))
    sites = pd.DataFrame(sites[["name", *place]]).set_index("name").reindex(central.index)
    findings.holds("places", (central == sites).all(axis=1), "a central plant is not at its site")


def _check_distances(plan: WrittenPlan, findings: Findings) -> None:
    trucks, mode = plan.settings.trucks, plan.deliveries["mode"]
    km = plan.deliveries["distance_km"]
    least_km, most_km, ferry_h = driven_km(plan)
    if plan.result.distances is not None:
        pairs = pd.MultiIndex.from_arrays([plan.deliveries["plant"], km.index])
        given_km = plan.result.distances.set_index(["site", "station"])["km"].reindex(pairs)
        given_km = given_km.set_axis(km.index).where(mode != "onsite")
        least_km, most_km = given_km.fillna(least_km), given_km.fillna(most_km)
        ferry_h = ferry_h.where(given_km.isna(), 0.0)
    findings.at_least("distances", "distance_km", km, least_km, 1e-6)
    findings.at_most("distances", "distance_km", km, most_km, 1e-6)
    findings.equal("distances", "ferry_h", ferry_hours(plan), ferry_h * (mode == "truck"), 1e-6)
    findings.holds("distances", (mode == "truck") | (ferry_h == 0), "a pipeline takes a ferry")
    if "ferry_eur" in plan.deliveries:
        fares_eur = plan.deliveries["ferry_eur"]
        findings.equal("distances", "ferry_eur", fares_eur, ferry_fares_eur(plan), 1e-6)
    driving_h = (km / trucks.speed_km_per_h + ferry_h)[mode == "truck"]
    findings.at_most("reach", "the drive in hours", driving_h, trucks.max_one_way_h, 0)
    pipeline_km = km[mode == "pipeline"]
    findings.at_most("reach", "the pipeline in km", pipeline_km, plan.settings.pipeline.max_km, 0)


def _check_trucks(plan: WrittenPlan, findings: Findings) -> None:
    deliveries, trucks = plan.deliveries, plan.settings.trucks
    trips = plan.peak(plan.shipped_kg) / plan.of_carrier(deliveries, "payload_kg")
    busy = trips * trip_hours(plan) / trucks.hours_per_day
    drives, fleet = deliveries["mode"] == "truck", plan.plants["trucks"]
    if trucks.fleet == "pooled":
        findings.equal("trucks", "the number of busy trucks", deliveries["trucks"], busy, 1e-9)
        busy, drives = _of_plants(plan, busy), _of_plants(plan, drives) > 0
    else:
        of_stations = _of_plants(plan, deliveries["trucks"])
        findings.equal("trucks", "the plant's fleet", fleet, of_stations, 0)
        fleet = deliveries["trucks"]
    # A need within the tolerance of a whole number may be rounded either way.
    fewest, most = (
        np.ceil(busy + side * RELATIVE).clip(lower=1) * drives[fleet.index] for side in (-1, 1)
    )
    findings.equal("trucks", "the number of trucks", fleet, fleet.round().clip(fewest, most), 0, 0)


def _of_plants(plan: WrittenPlan, by_consumer: pd.Series) -> pd.Series:
    return plan.by_plant(by_consumer.astype(float).to_frame().T).iloc[0]


def _check_amounts(plan: WrittenPlan, findings: Findings) -> None:
    deliveries, mean_kg = plan.deliveries, plan.consumers["demand_kg_per_day"]
    findings.equal("demand", "the mean of the daily demand", plan.demand_kg.mean(), mean_kg, 0)
    findings.at_least("demand", "the daily demand", plan.demand_kg, 0, 0)
    findings.at_least("demand", "the peak", plan.peak(plan.demand_kg), plan.demand_kg.max(), 0)
    findings.equal("demand", "the demand served", deliveries["demand_kg_per_day"], mean_kg, 0)
    written_kg = deliveries["shipped_kg_per_day"]
    findings.equal("demand", "shipped_kg_per_day", written_kg, plan.shipped_kg.mean(), 0)


def _check_levelling(plan: WrittenPlan, findings: Findings) -> None:
    deliveries, check = plan.deliveries, "levelled stations"
    may_level = (deliveries["mode"] == "truck") & plan.settings.storage.enabled
    findings.holds(check, may_level | ~deliveries["levelled"], "it may not be levelled")
    levelled = deliveries[deliveries["levelled"]]
    gain_kg = (plan.shipped_kg - plan.needed_kg)[levelled.index].to_numpy()
    keep = 1 - plan.of_carrier(levelled, "tank", "boil_off_per_day").to_numpy()

    # Start empty; then add the start that makes the year a cycle, which decays like any content.
    level_kg = gain_kg.copy()
    for day in range(1, plan.days):
        level_kg[day] += keep * level_kg[day - 1]
    left = keep ** np.arange(1, plan.days + 1)[:, None]
    is_tight = keep == 1
    lowest_kg = level_kg.min(axis=0)
    start_kg = np.where(is_tight, -lowest_kg, level_kg[-1] / np.where(is_tight, 1, 1 - left[-1]))
    levels = pd.DataFrame(level_kg + left * start_kg, plan.needed_kg.index, levelled.index)
    slack_kg = SLACK_KG + RELATIVE * (levelled["shipped_kg_per_day"] + levelled["tank_kg"])
    surplus_kg = pd.Series(level_kg[-1] * is_tight, levelled.index)
    findings.equal(check, "the surplus over all days in kg", surplus_kg, 0, slack_kg)
    # Another weather year may be the one that needs all of the delivery and the tank.
    holds = findings.at_least if plan.year else findings.equal
    holds(check, "the tank's lowest level in kg", levels.min(), 0, slack_kg)
    due_kg = levels.max().reindex(deliveries.index, fill_value=0.0)
    holds(check, "tank_kg", deliveries["tank_kg"], due_kg, SLACK_KG)
