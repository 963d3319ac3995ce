import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cosim.errors import AuditError, InputError
from cosim.studies.depot import depot, solve
from cosim.studies.depot.audit import audit
from cosim.studies.depot.fleet import read_fleet
from cosim.studies.depot.study import build_cases, load_depot
from cosim.studies.shared.inputs import example_file
from tests.studies.plain_depot import plain_cost_eur
from tests.studies.study_helpers import cosim, finished_run

COLUMNS = "name,count,days,shifts,km_per_day," + ",".join(
    f"{technology}_kwh_per_km,{technology}_tank_{unit}"
    for technology, unit in (("battery", "kwh"), ("gh2", "kg"), ("lh2", "kg"))
)
# Without fixed costs, a wrong schedule shows in the total.
LEAN = {
    "first_day": "2022-06-06",
    "days": 1,
    "sweep_eur_per_mwh": [],
    "electrolyser.max_kw": 400,
    "lh2.liquefier.fixed_eur": 0,
    "lh2.station_kg": 5,
    "lh2.storage": {"min_kg": 0, "invest_eur_per_kg": 2000},
    "battery.with_pv": True,
    "battery.charger_kw": 150,
} | {
    f"{technology}.station": {"invest_eur": 0, "construction_eur": 0, "vehicles_per_hour": 1}
    for technology in ("battery", "gh2", "lh2")
}


def write_fleet(folder, *rows):
    path = folder / "fleet.csv"
    path.write_text("\n".join([COLUMNS, *(f"{row},2,540,3.3,30,3.5,30" for row in rows)]))
    return path


def small_case(folder, technology, seed=0, **overrides):
    random = np.random.default_rng(seed)
    rows = [
        f"{name},1,daily,{random.integers(2, 5)}-21,{random.integers(60, 200)}" for name in "ab"
    ]
    given = {"vehicles": write_fleet(folder, *rows), "technologies": [technology]}
    settings = load_depot(None, LEAN | given | overrides)
    (case,), _ = build_cases(settings, read_fleet(settings, None, []), None, [])
    hours = len(case.times)
    return replace(
        case,
        buy_eur_per_mwh=random.uniform(-10, 200, hours),
        sell_eur_per_mwh=random.uniform(0, 20, hours),
    )


@pytest.mark.parametrize(
    ("technology", "seed"), [("battery", 0), pytest.param("lh2", 2, marks=pytest.mark.slow)]
)
def test_bound_and_plan_enclose_the_plain_models_optimum(tmp_path, technology, seed):
    case = small_case(tmp_path, technology, seed, **{"solver.gap": 2e-3})
    optimum = plain_cost_eur(case)
    in_full = solve.solve_depot(case)
    assert in_full.plan.total_eur == pytest.approx(optimum, rel=2e-3)
    first_found = solve.solve_depot(small_case(tmp_path, technology, seed, **{"solver.gap": 0.5}))
    for solution in (in_full, first_found):
        assert solution.bound_eur - 1 <= optimum <= solution.plan.total_eur + 1


@pytest.mark.slow
def test_dear_start_ups_and_a_high_minimum_load(tmp_path):
    unit = {"electrolyser.start_eur": 10, "electrolyser.min_load_share": 0.5}
    case = small_case(tmp_path, "lh2", 4, **unit)
    optimum, solution = plain_cost_eur(case), solve.solve_depot(case)
    assert solution.bound_eur - 1 <= optimum <= solution.plan.total_eur + 1
    assert solution.gap <= 0.01


@pytest.mark.slow
def test_the_bound_holds_for_the_concave_compressor(tmp_path):
    case = small_case(tmp_path, "gh2", **{"gh2.compressor.invest_eur_at_1_kw": 10_000})
    tanks, (low, high) = solve.pool(case.tanks, 1, 1), solve._possible_sizes_kw(case)
    bound_eur = solve.relax(case, tanks, (low, high), False).bound_eur
    sizes = np.geomspace(low * 1.001, high, 4)
    at_each_size = [solve.relax(case, tanks, (kw, kw), False).bound_eur for kw in sizes]
    assert 0.97 * min(at_each_size) <= bound_eur <= 1.0005 * min(at_each_size)


def test_a_flat_price_without_sun_by_hand(tmp_path):
    fleet = write_fleet(tmp_path, "truck,2,daily,6-12,101")  # 20 kg a day
    given = {"vehicles": fleet, "technologies": ["gh2"], "pv.max_kw": 0, "days": 7}
    ours = depot(None, LEAN | given | {"gh2.compressor.kwh_per_kg": 2}).summary["fleets"]["gh2"]
    kw = 20 * 55 / 24
    expected = (
        128.666 * kw + 36079.54 * (40 / 24) ** 0.6038 * 0.1472157 + 7064.47 + 7300 * 57 * 0.15
    )
    assert ours["electrolyser_kw"] == pytest.approx(kw, rel=2e-3)
    assert ours["total_eur"] == pytest.approx(expected, rel=5e-4)


def test_too_few_places_and_too_small_a_plant_are_explained(tmp_path):
    fleet = write_fleet(tmp_path, "truck,3,daily,1-23,200")
    for technology, more, message in [
        ("gh2", {"days": 7}, r"gh2\.station\.vehicles_per_hour"),
        ("lh2", {"electrolyser.max_kw": 50}, "at least 144 kW"),
    ]:
        with pytest.raises(InputError, match=message):
            depot(None, LEAN | {"vehicles": fleet, "technologies": [technology]} | more)


def test_the_audit_catches_each_kind_of_fault(tmp_path):
    plan = solve.solve_depot(small_case(tmp_path, "lh2", **{"solver.gap": 0.5})).plan
    case, hourly = plan.case, plan.hourly
    tank = case.tanks[0]

    def with_tank(**changes):
        return replace(plan, case=replace(case, tanks=[replace(tank, **changes), case.tanks[1]]))

    def with_settings(key, value):
        settings = load_depot(None, LEAN | {key: value})
        return replace(plan, case=replace(case, settings=settings))

    for broken, message in [
        (with_tank(max_fill=0 * tank.max_fill), "while away"),
        (with_tank(min_fill=99), "less than the minimum"),
        (replace(plan, start_levels=plan.start_levels - 30), "below its reserve"),
        (with_tank(use=tank.use * 1.001, reserve=0), "does not end as it started"),
        (replace(plan, hourly=hourly.assign(bought_kw=hourly["bought_kw"] + 1)), "power does not"),
        (replace(plan, electrolyser_kw=plan.electrolyser_kw * 0.9), "range of load"),
        (with_settings("electrolyser.min_load_share", 1), "range of load"),
        (replace(plan, storage_kg=-1), "storage is overdrawn"),
        (with_settings("lh2.station_kg", 1), "station is overdrawn"),
        (with_settings("lh2.delay_h", 7), "does not balance"),
    ]:
        with pytest.raises(AuditError, match=message):
            audit(broken)


@pytest.mark.slow
def test_the_examples_files_pass_a_replay_at_a_runs_prices(tmp_path):
    prices = np.tile(np.repeat([20.0, 90.0], 12), 7)
    run, out = finished_run(tmp_path / "run", prices), tmp_path / "out"  # the clocks change in it
    (tmp_path / "quick.yaml").write_text("technologies: [battery, gh2]\nsolver: {gap: 0.2}")
    options = ["--prices", run, "--zone", "South", "--no-sweep", "--out", out]
    result = cosim("depot", tmp_path / "quick.yaml", *options)
    assert result.exit_code == 0
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    assert (summary["vehicles"], summary["cheapest"]) == (63, "battery")
    kinds = pd.read_csv(example_file("depot_fleet.csv")).set_index("name")
    starts = pd.read_csv(out / "vehicles.csv").set_index("vehicle")
    for technology, unit, kwh, places in (("battery", "kwh", 1, 10), ("gh2", "kg", 33.33, 8)):
        hourly = pd.read_csv(out / f"hourly_{technology}.csv")
        fills = pd.read_csv(out / f"refuelling_{technology}.csv")
        assert fills["time"].value_counts().max() <= places
        amounts = fills.set_index(["vehicle", "time"])["amount"].to_dict()
        clock = pd.to_datetime(hourly["time"].str[:16])
        for name, level in starts[f"{technology}_start_{unit}"].items():
            kind = kinds.loc[name.rsplit(" ", 1)[0]]
            size = kind[f"{technology}_tank_{unit}"]
            shift = [*range(6, 12), *(range(13, 19) if "13:00" in kind["shifts"] else [])]
            use = kind["km_per_day"] * kind[f"{technology}_kwh_per_km"] / kwh / len(shift)
            last_day = 5 if kind["days"] == "Mon-Sat" else 4
            for time, local in zip(hourly["time"], clock, strict=True):
                is_away = local.hour in shift and local.weekday() <= last_day
                amount = amounts.get((name, time), 0)
                assert amount == 0 or (not is_away and amount >= 0.2 * size - 1e-5)
                level += amount - use * is_away
                assert 0.2 * size - 1e-5 <= level <= size + 1e-5
        bill = hourly["bought_kw"] @ prices / 1000 * 365 / 7
        assert summary["fleets"][technology]["power_eur"] == pytest.approx(bill)


def test_the_sweep_shifts_a_runs_prices(tmp_path):
    run = finished_run(tmp_path / "run", np.repeat([20.0, 90.0], 12))
    given = {"vehicles": write_fleet(tmp_path, "truck,1,daily,6-12,100"), "pv.max_kw": 0}
    given |= {"technologies": ["battery"], "sweep_eur_per_mwh": [155]}
    sweep = depot(None, LEAN | given, prices=run, zone="South").tables["price_sweep"]
    assert sweep["mean_price_eur_per_mwh"].tolist() == [55, 155]
    night_eur_per_mwh = np.array([20, 120])
    assert sweep["total_eur"].to_numpy() == pytest.approx(365 * 0.2 / 0.955 * night_eur_per_mwh)


@pytest.mark.slow
def test_one_impossible_technology_leaves_the_others(tmp_path):
    fleet = write_fleet(tmp_path, "<b>$far^$,1,daily,6-12,230")
    common = [
        "depot",
        "--vehicles",
        fleet,
        "--set",
        "days=7",
        "--no-sweep",
        "--technology",
        "battery",
    ]
    alone = cosim(*common, "--out", tmp_path / "alone")
    assert alone.exit_code == 2
    assert "'<b>$far^$' cannot make its mission" in alone.stderr
    both = cosim(*common, "--technology", "gh2", "--out", tmp_path / "both")
    assert "cannot make its mission" in both.stdout
    assert pd.read_csv(tmp_path / "both" / "fleets.csv")["technology"].tolist() == ["gh2"]
    assert "<b>" not in (tmp_path / "both" / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_two_workers_make_the_same_plans_as_one():
    overrides = {"technologies": ["battery", "gh2"], "days": 2, "sweep_eur_per_mwh": [40]}
    one, two = (depot(overrides=overrides, workers=count) for count in (1, 2))
    assert len(one.tables["price_sweep"]) == 4
    assert (one.summary, one.notes) == (two.summary, two.notes)
    for name, table in one.tables.items():
        pd.testing.assert_frame_equal(two.tables[name], table, check_exact=True)
