"""Each check of the chain catches a result that has been changed in one place."""

import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from cosim.errors import AuditError
from cosim.hydrogen.model.cost_parts import COST_PARTS
from cosim.results.audit import audit
from cosim.scenario.loading import load_scenario
from tests.hydrogen.option_cases import solved

TANKS, LIQUID, GRID = "pressure tanks", "LH2 tanks with boil-off", "grid limits and tariffs"
MIXED, ROADS, LEVELLED = "compression with losses", "road distances, SOEC", "levelled stations"
PIPES, POOLED = "pipelines, AEC", "pooled trucks, PEM"
LIQUEFIERS, OFFTAKERS = "a liquefier per plant, with losses", "offtakers, tanks on site"


def table(name, change):
    return lambda result: replace(result, **{name: change(getattr(result, name).copy())})


def column(name, key, change):
    return table(name, lambda frame: frame.assign(**{key: change(frame[key])}))


def scaled(name, key, factor):
    return column(name, key, lambda values: values * factor)


def setting(key, value):
    return lambda result: replace(result, scenario=load_scenario(result.scenario, {key: value}))


def figure(*keys, change=lambda value: value * 1.0001 + 1e-4):
    def tampered(result):
        summary = holder = copy.deepcopy(result.summary)
        for key in keys[:-1]:
            holder = holder[key]
        holder[keys[-1]] = change(holder[keys[-1]])
        return replace(result, summary=summary)

    return tampered


def moved_an_hour(schedule):
    """The same energy on each day, in other hours."""
    by_day = schedule.to_numpy().reshape(-1, 24, schedule.shape[1])
    moved = np.roll(by_day, 12, axis=1).reshape(schedule.shape)
    return pd.DataFrame(moved, schedule.index, schedule.columns)


TAMPERINGS = [
    ("tables: plants.csv is missing", TANKS, table("plants", lambda _: None)),
    ("tables: plants.csv lacks a column", TANKS, table("plants", lambda t: t.drop(columns="role"))),
    ("tables: plants.csv has no amount", TANKS, scaled("plants", "capacity_mw", np.nan)),
    ("tables: plants.csv has a stray", TANKS, column("plants", "lat", lambda _: "north")),
    ("tables: schedule.parquet has other times", TANKS, table("schedule", lambda t: t.iloc[1:])),
    ("tables: prices.csv lacks a number", TANKS, scaled("prices", "S", np.nan)),
    (
        "tables: deliveries.csv has an unknown plant",
        TANKS,
        column("deliveries", "plant", lambda _: "?"),
    ),
    ("served once: .* is 0", TANKS, table("deliveries", lambda t: t.iloc[1:])),
    ("served once: .* is 2", TANKS, table("deliveries", lambda t: pd.concat([t, t.iloc[:1]]))),
    ("design: the centralised", MIXED, setting("hydrogen.design", "centralised")),
    ("design: the decentralised", MIXED, setting("hydrogen.design", "decentralised")),
    ("design: the mode", TANKS, column("deliveries", "mode", lambda _: "onsite")),
    ("design: the carrier is not allowed", TANKS, setting("hydrogen.carrier", "lh2")),
    ("design: no pipeline", PIPES, setting("hydrogen.pipeline.enabled", False)),
    ("existing, forced and forbidden: .*forbid", TANKS, setting("hydrogen.forbid", ["Hill"])),
    ("costs per kg: a plant's", TANKS, scaled("plants", "cost_eur_per_kg", 1.001)),
    ("investments: their yearly", TANKS, scaled("investments", "om_eur_per_year", 1.01)),
    ("places: a central plant", TANKS, scaled("plants", "lat", 1.001)),
    ("places: its own plant stands", MIXED, scaled("stations", "lon", 1.001)),
    ("distances: .* below", TANKS, scaled("deliveries", "distance_km", 0.999)),
    ("distances: .* above", TANKS, scaled("deliveries", "distance_km", 1.001)),
    (
        "distances: .* below .*Birch",
        ROADS,
        column("deliveries", "distance_km", lambda km: km.clip(upper=80)),
    ),
    (
        "distances: .* nan",
        ROADS,
        lambda result: replace(result, layers={"sites": result.layers["sites"]}),
    ),
    ("reach: the drive", TANKS, setting("hydrogen.trucks.max_one_way_h", 1)),
    ("reach: the pipeline", PIPES, setting("hydrogen.pipeline.max_km", 1)),
    ("trucks: the number of trucks", LEVELLED, setting("hydrogen.trucks.hours_per_day", 12)),
    ("trucks: the plant's fleet", TANKS, scaled("plants", "trucks", 2)),
    ("trucks: the number of trucks", POOLED, column("plants", "trucks", lambda n: n - 1)),
    ("trucks: the number of busy", POOLED, setting("hydrogen.carriers.gh2.loading_h", 1)),
    ("demand: the mean", TANKS, scaled("demand_profiles", "stations", 0.999)),
    ("demand: shipped", LIQUEFIERS, setting("hydrogen.carriers.lh2.station_loss_share", 0)),
    ("levelled stations: tank_kg", LEVELLED, scaled("deliveries", "tank_kg", 0.999)),
    (
        "levelled stations: the tank's lowest",
        LEVELLED,
        scaled("deliveries", "shipped_kg_per_day", 0.9999),
    ),
    (
        "levelled stations: the surplus",
        LEVELLED,
        setting("hydrogen.carriers.gh2.tank.boil_off_per_day", 0),
    ),
    ("levelled stations: it may not", LEVELLED, setting("hydrogen.storage.enabled", False)),
    ("sizes: .* below", TANKS, setting("hydrogen.central.min_mw", 90)),
    ("sizes: .* above", MIXED, setting("hydrogen.onsite.max_mw", 1)),
    ("sizes: connection_mw", MIXED, setting("hydrogen.compression.central_bar", 900)),
    ("grid limits", GRID, scaled("plants", "grid_limit_mw", 0.999)),
    ("schedule: .* above", TANKS, scaled("plants", "capacity_mw", 0.9999)),
    ("schedule: .* below", TANKS, table("schedule", lambda t: t - 0.01)),
    ("minimum output", MIXED, setting("hydrogen.central.min_output_mw", 10)),
    ("storage: .* not enabled", TANKS, setting("hydrogen.storage.enabled", False)),
    ("storage: .* above", TANKS, scaled("plants", "tank_kg", 0.999)),
    ("storage: .* below", TANKS, table("storage", lambda t: t - 1)),
    ("caverns: .* may not have", "caverns", column("plants", "cavern_allowed", lambda _: False)),
    ("caverns: .* below", "caverns", setting("hydrogen.storage.cavern.min_t", 39)),
    ("caverns: .* above", "caverns", scaled("plants", "cavern_kg", 100)),
    ("hydrogen balance", MIXED, table("schedule", lambda t: t * 0.9999)),
    ("hydrogen balance", LIQUID, setting("hydrogen.carriers.lh2.tank.boil_off_per_day", 0.031)),
    ("hydrogen balance", MIXED, setting("hydrogen.compression.loss_share", 0.016)),
    (
        "hydrogen balance",
        OFFTAKERS,
        column("demand_profiles", "offtaker Works", lambda f: np.roll(f, 1)),
    ),
    ("conversion: .* above", LIQUID, scaled("plants", "conversion_kg_per_day", 0.999)),
    ("conversion: conversion_kg", GRID, scaled("plants", "conversion_kg_per_day", 1.001)),
    ("electrolyser load", TANKS, scaled("electrolyser_load", "N", 1.0001)),
    ("plant totals: hydrogen_kg", TANKS, scaled("plants", "hydrogen_kg", 1.0001)),
    ("plant totals: mean_price", TANKS, scaled("plants", "mean_price_eur_per_mwh", 1.0001)),
    ("contracts: .* no rule", "hourly matching", setting("hydrogen.renewable.rule", "none")),
    ("contracts: wind", "hourly matching", scaled("plants", "contracted_wind_mw", 50)),
    ("zone rule: it does not apply", "zone rule", setting("hydrogen.renewable.zone_share", 0.9)),
    (
        "zone rule: the number",
        "zone rule",
        figure("renewable_rules", "S", "grid_share", change=lambda s: s - 0.001),
    ),
    ("matching: the MW drawn", "monthly matching", setting("hydrogen.renewable.rule", "hourly")),
    ("matching: the month's", "monthly matching", table("contracts", lambda t: t * 0.999)),
    ("matching: all MWh", "monthly, low prices exempt", table("contracts", lambda t: t * 0.999)),
    (
        "matching: the MW drawn",
        "hourly, low prices exempt",
        setting("hydrogen.renewable.low_price_eur_per_mwh", None),
    ),
    ("cost parts: .*production_power", TANKS, table("schedule", moved_an_hour)),
    (
        "cost parts: .*conversion_capital",
        LIQUEFIERS,
        setting("hydrogen.conversion_scale", "system"),
    ),
    (
        "cost parts: .*production_capital",
        PIPES,
        setting("hydrogen.electrolyser.catalogue", "technology-data"),
    ),
    ("cost parts: .*grid_tariff", GRID, scaled("plants", "tariff_eur_per_mwh", 0.99)),
    ("cost parts: the total", TANKS, figure("cost_eur_per_kg", "total")),
    *[(f"cost parts: .*{part}", TANKS, figure("cost_eur_per_kg", part)) for part in COST_PARTS],
    *[
        (f"totals: {key}", TANKS, figure(key))
        for key in ("chain_cost_eur", "hydrogen_kg", "electrolyser_mw", "plants", "stations")
    ],
    ("totals: hydrogen_kg is nan", TANKS, figure("hydrogen_kg", change=lambda _: None)),
    ("mean prices: .* after", TANKS, figure("mean_price_eur_per_mwh", "after", "S")),
    ("scenario: its settings", TANKS, setting("finance.wacc", 0.0400001)),
    ("scenario: design", TANKS, figure("design", change=lambda _: "mixed")),
    ("status: these settings", TANKS, figure("status", change=lambda _: "converged")),
    ("gap: the lower bound", TANKS, figure("lower_bound_eur")),
    ("gap: the gap", TANKS, figure("lower_bound_eur", change=lambda eur: 0.99 * eur)),
]


@pytest.mark.parametrize(
    ("failure", "case", "tamper"),
    [
        pytest.param(
            failure, case, tamper, id=failure, marks=[] if case == TANKS else pytest.mark.slow
        )
        for failure, case, tamper in TAMPERINGS
    ],
)
def test_a_changed_result_fails(failure, case, tamper):
    with pytest.raises(AuditError, match=f"- {failure}"):
        audit(tamper(solved(case)))


def test_every_check_has_a_result_that_fails_it():
    made = set(audit(solved("hourly matching"))["checks"])
    assert made == {failure.split(":")[0] for failure, _, _ in TAMPERINGS}


def test_a_route_that_leaves_the_roads_fails():
    result = solved(ROADS)
    routes = result.layers["routes"]
    astray = [[line.coords[0], (14, 59), (14, 60), line.coords[-1]] for line in routes.geometry]
    layers = result.layers | {"routes": routes.set_geometry(shapely.linestrings(astray))}
    with pytest.raises(AuditError, match="distances"):
        audit(replace(result, layers=layers))


def test_failures_are_listed_together_with_their_place_and_hour():
    result = figure("electrolyser_mw")(solved(TANKS))
    load_mw = result.electrolyser_load.copy()
    load_mw.loc["2030-01-31 05:00", "S"] += 1
    with pytest.raises(AuditError) as raised:
        audit(replace(result, electrolyser_load=load_mw))
    _, load, total = str(raised.value).splitlines()
    assert load.endswith("(for 'S', at 2030-01-31 05:00).")
    assert "electrolyser_mw" in total
