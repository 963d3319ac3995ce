import numpy as np
import pandas as pd
import pytest

from cosim.errors import InputError
from cosim.studies.depot.annual_costs import Costs
from cosim.studies.depot.case import vehicle_tanks
from cosim.studies.depot.fleet import read_fleet
from cosim.studies.depot.solar import solar_kw_per_kw
from cosim.studies.depot.study import load_depot

EXAMPLE = load_depot()
HEADER = "name,count,days,shifts,km_per_day,battery_kwh_per_km,battery_tank_kwh\n"


@pytest.mark.parametrize(
    ("technology", "part", "size", "paper_eur"),
    [
        ("gh2", "pv", 2739.86, 185383.78),
        ("gh2", "pv", 2966.94, 200748.17),
        ("gh2", "pv", 5000, 338308.90),
        ("lh2", "pv", 2796.91, 189243.68),
        ("lh2", "pv", 3367.64, 227860.78),
        ("gh2", "electrolyser", 1337.81, 172130.31),
        ("gh2", "electrolyser", 1257.39, 161782.86),
        ("gh2", "electrolyser", 560.13, 72069.50),
        ("lh2", "electrolyser", 1257.67, 161818.74),
        ("lh2", "electrolyser", 1343.22, 172826.48),
        ("lh2", "electrolyser", 512.45, 65935.31),
        ("gh2", "storage", 200, 7064.47),
        ("lh2", "storage", 200, 872.16),
    ],
)
def test_tables_13_and_14_to_the_euro(technology, part, size, paper_eur):
    assert getattr(Costs(EXAMPLE, technology), part)(size) == pytest.approx(paper_eur, abs=1)


def test_stations_to_the_euro():
    stations = [Costs(EXAMPLE, technology).station() for technology in ("gh2", "lh2", "battery")]
    # The paper's 23,919 EUR for the charger does not follow from its Table 11.
    assert stations == pytest.approx([125823.56, 175823.56, 23443.14], abs=0.01)


def test_compressor_and_liquefier_follow_table_11():
    papers = Costs(load_depot(None, {"gh2.compressor.kwh_per_kg": 3.927}), "gh2")
    assert papers.conversion(1337.81) == pytest.approx(36079.54 * 95.52**0.6038 * 0.1472157, abs=1)
    assert Costs(EXAMPLE, "lh2").conversion(1100) == pytest.approx(2148784 * 0.1072157, abs=1)


def test_a_stack_is_replaced_as_often_as_the_plant_outlives_it():
    settings = load_depot(None, {"wacc": 0, "electrolyser.stack_life_years": 6})
    assert Costs(settings, "gh2").electrolyser(1) == pytest.approx(1200 * (2.2 / 20 + 0.02))


def test_the_example_has_the_papers_fleet_energy_and_sun():
    fleet = read_fleet(EXAMPLE, None, [])
    use = {
        t: sum(tank.use.sum() for tank in vehicle_tanks(fleet, EXAMPLE, t))
        for t in EXAMPLE.technologies
    }
    assert fleet.km.shape == (63, 8760)
    assert [use["battery"] / 0.955, use["gh2"]] == pytest.approx([1_176_000, 6.76 * 8760], rel=1e-3)
    assert use["lh2"] == pytest.approx(234.82 * 8760 / 33.33, rel=0.01)
    solar = pd.Series(solar_kw_per_kw(EXAMPLE.pv, fleet.times, []), fleet.times)
    assert solar.sum() == pytest.approx(1224.3)
    assert solar.groupby(fleet.times.tz_convert("UTC").hour).sum().idxmax() == 11


def battery_fleet(folder, rows, trips=None, times=None, **overrides):
    (folder / "fleet.csv").write_text(HEADER + rows, encoding="utf-8")
    overrides |= {"vehicles": folder / "fleet.csv", "technologies": ["battery"]}
    if trips:
        (folder / "trips.csv").write_text("vehicle,date,leaves,returns,km\n" + trips)
        overrides["trips"] = folder / "trips.csv"
    settings = load_depot(None, {"first_day": "2022-03-21", "days": 14, **overrides})
    return settings, read_fleet(settings, times, [])


def test_shifts_follow_the_clock_over_midnight_and_into_summer_time(tmp_path):
    _, fleet = battery_fleet(tmp_path, "night,1,Sun-Mon,22:30–01:00,50,1,100\n", days=9)
    km = pd.Series(fleet.km[0], fleet.times.strftime("%a %d %H"))[fleet.away[0]]
    assert km.to_dict() == pytest.approx(
        {"Mon 21 00": 20, "Mon 21 22": 10, "Mon 21 23": 20, "Tue 22 00": 20}
        | {"Sun 27 22": 10, "Sun 27 23": 20, "Mon 28 00": 20}
        | {"Mon 28 22": 10, "Mon 28 23": 20, "Tue 29 00": 20}
    )


@pytest.mark.parametrize(
    "written", ["monday to friday,6 AM-12 PM", '"Mon, Tue, Wed-Fri",6.00 - 9; 9-12']
)
def test_other_spellings_of_a_shift(tmp_path, written):
    plain = battery_fleet(tmp_path, "a,1,Mon-Fri,06:00-12:00,60,1,100\n")[1]
    assert battery_fleet(tmp_path, f"a,1,{written},60,1,100\n")[1].km == pytest.approx(plain.km)


@pytest.mark.parametrize(
    ("rows", "trips", "message"),
    [
        ("a,1,Mon-Fry,6-12,1,1,9\n", None, "row 2, column 'days'"),
        ("a,1,Mon,6-12 11-14,1,1,9\n", None, "overlap"),
        ("a,1,Mon,6-25,1,1,9\n", None, "row 2, column 'shifts'"),
        ("a,1,Mon,6.5-12,1,1,9\n", None, "row 2, column 'shifts'"),
        ("a,1.5,Mon,6-12,1,1,9\n", None, "whole number"),
        ("a,2,Mon,6-12,1,1,9\na 2,1,Mon,6-12,1,1,9\n", None, "row 3, column 'name'"),
        ("a,1,Mon,6-12,0,1,9\n", None, "No vehicle"),
        ("a,1,,,,1,9\n", "b,2022-01-03,6:00,9:00,5\n", "'b' is not one of 'a'"),
        ("a,1,,,,1,9\n", "a,2022-01-03,22:00,7:00,5\na,2022-01-04,6:00,9:00,5\n", "trip in row 2"),
        ("a,1,,,,1,9\n", "a,2022-01-03,0.25,0.50,5\n", "not a time of day"),
    ],
)
def test_faults_are_named(tmp_path, rows, trips, message):
    with pytest.raises(InputError, match=message):
        battery_fleet(tmp_path, rows, trips)


def test_a_log_of_the_same_trips_gives_the_same_fleet_in_any_year(tmp_path):
    row = "a,1,Mon-Fri,06:15-12:00,60,1,100\n"
    log = "".join(f"a,2022-03-{day},06:15,12:00,60\n" for day in range(21, 26))
    later = pd.date_range("2030-03-20", periods=24 * 20, freq="h", tz="Europe/Rome")
    for times in (None, later):
        shifts = battery_fleet(tmp_path, row, times=times, days=7)[1]
        logged = battery_fleet(tmp_path, row, log, times)[1]
        assert logged.times.equals(shifts.times)
        assert logged.km == pytest.approx(shifts.km)


def test_a_mission_that_cannot_be_made_is_named(tmp_path):
    rows = "fine,1,daily,6-12,80,1,100\nfar,1,Wed,6-12,350,2,540\nbusy,1,Tue,6-12 13-19,400,2,540\n"
    settings, fleet = battery_fleet(tmp_path, rows)
    with pytest.raises(InputError) as caught:
        vehicle_tanks(fleet, settings, "battery")
    far, busy = caught.value.problems
    assert "'far' cannot make its mission from 2022-03-23 06:00: 350 km" in far
    assert "700.0 kWh, and it can leave with 432.0 kWh" in far
    assert "'busy' cannot make its mission from 2022-03-22 13:00" in busy
    assert "392.0 kWh" in busy  # 32 left over, and one hour of charging


def test_a_solar_profile_of_another_year(tmp_path):
    hours = pd.date_range("2019-02-27", periods=96, freq="h", tz="UTC")
    pd.DataFrame({"time": hours, "pv": np.arange(96) / 100}).to_csv(
        tmp_path / "pv.csv", index=False
    )
    pv = load_depot(None, {"pv.profile": tmp_path / "pv.csv"}).pv
    leap = pd.date_range("2024-02-28", periods=72, freq="h", tz="UTC")
    assert solar_kw_per_kw(pv, leap, [])[::24].tolist() == [0.24, 0.24, 0.48]
    with pytest.raises(InputError, match="no value for 03 March"):
        solar_kw_per_kw(pv, leap.shift(48), [])
