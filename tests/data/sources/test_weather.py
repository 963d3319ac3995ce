import numpy as np
import pandas as pd
import pytest

from tests.data.sources.samples import (
    hours,
    imported,
    ninja_lines,
    pvgis_lines,
    refusal,
    save,
    smhi_daily_lines,
    smhi_lines,
)

MORNING = hours("2019-06-01 08:00", 3)


def test_ninja_is_in_utc_and_a_share_of_the_stated_capacity(file, out):
    wind, _ = imported(out, "ninja", save(file, ninja_lines(MORNING, [0, 500, 2000])))
    assert dict(wind["wind"]) == dict(zip(MORNING, [0, 0.25, 1], strict=True))


def test_ninja_without_its_header_needs_the_capacity(file, out):
    save(file, ninja_lines(MORNING, [0, 500, 2000])[3:])
    assert "--capacity-kw" in refusal(out, "ninja", file)
    assert "row 3" in refusal(out, "ninja", file, "--capacity-kw", 2)
    wind, _ = imported(out, "ninja", file, "--capacity-kw", 4000, "--name", "North wind")
    assert list(wind["North wind"]) == [0, 0.125, 0.5]


def test_two_places_need_two_names(file, out):
    save(file, ninja_lines(MORNING, [0, 500, 2000]))
    assert "its own name" in refusal(out, "ninja", file, file)
    assert list(imported(out, "ninja", file, file, "--name", "a", "--name", "b")[0]) == ["a", "b"]


def test_pvgis_power_over_peak_power(file, out):
    save(file, pvgis_lines(MORNING, "P,G(i)", ["0,0", "1000,1", "4100,1"], peak_kw="4.0"))
    solar, printed = imported(out, "pvgis", file)
    assert dict(solar["solar"]) == dict(zip(MORNING, [0, 0.25, 1], strict=True))
    assert "1 value(s) above the capacity" in printed


def test_pvgis_from_irradiance(file, out):
    save(file, pvgis_lines(MORNING, "Gb(i),Gd(i),Gr(i)", ["0,0,0", "400,90,10", "700,290,10"]))
    solar, _ = imported(out, "pvgis", file, "--performance-ratio", 0.9)
    assert list(solar["solar"]) == pytest.approx([0, 0.45, 0.9])


@pytest.mark.parametrize("rows", [["1,1,1", "1,,1", "1,1,1"], ["1,1,1", "1,1,1", "1,1,x"]])
def test_pvgis_with_a_part_missing(file, out, rows):
    save(file, pvgis_lines(MORNING, "Gb(i),Gd(i),Gr(i)", rows))
    assert "Gr(i)" in refusal(out, "pvgis", file)


def test_smhi_daily_with_a_gap_outside_the_chosen_days(file, out):
    save(file, smhi_daily_lines({"2020-01-01": 9, "2020-01-05": -1.5, "2020-01-06": 2}))
    assert "missing for 2020-01-02" in refusal(out, "smhi", file)
    table, _ = imported(out, "smhi", file, "--days", "2020-01-05", "2020-01-06")
    assert table.to_dict() == {"temperature_c": {"2020-01-05": -1.5, "2020-01-06": 2}}


def test_smhi_hourly_gives_the_means_of_whole_days(file, out):
    rows = [f"{t:%Y-%m-%d;%H:%M:%S};{at}" for at, t in enumerate(hours("2020-01-01 22:00", 27))]
    table, printed = imported(out, "smhi", save(file, smhi_lines("Datum;Tid (UTC)", rows)))
    assert table.to_dict() == {"temperature_c": {"2020-01-02": np.mean(range(2, 26))}}
    assert "part of a day" in printed


def test_smhi_extremes_are_not_a_mean(file, out):
    lines = smhi_lines("Representativt dygn;Lufttemperatur;Kvalitet", ["2020-01-01;-5;G;3"])
    assert "lowest and highest" in refusal(out, "smhi", save(file, lines))


def pecd_lines(without=()):
    return ["zone,week,year,Cumulated inflow into reservoirs per week in GWh"] + [
        f"AA01,{week},{year},{0.168 * week * (year - 2014):.3f}"
        for week in range(1, 54)
        for year in (2015, 2016)
        if (week, year) not in without
    ]


def test_pecd_weeks_become_a_flat_flow(file, out):
    inflow, _ = imported(out, "pecd", save(file, pecd_lines()), "--year", 2016)
    expected = np.repeat(2 * np.arange(1, 53), [168] * 51 + [168 + 48])
    assert inflow.index[0] == pd.Timestamp("2016-01-01 00:00Z")
    assert inflow["AA1"].to_numpy() == pytest.approx(expected)


def test_pecd_gaps(file, out):
    save(file, pecd_lines(without=[(2, 2015)]))
    assert "week 2 of 2015" in refusal(out, "pecd", file)
    assert "2015 to 2016" in refusal(out, "pecd", file, "--year", 2017)
    inflow, printed = imported(out, "pecd", file, "--year", 2015, "--fill-gaps")
    assert inflow.loc["2015-01-10 00:00Z", "AA1"] == pytest.approx(2)
    assert "filled" in printed
