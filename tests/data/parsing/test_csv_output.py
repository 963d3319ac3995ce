import csv

import numpy as np
import pandas as pd
import pytest

from cosim.data.parsing.csv_output import read_written_csv, write_csv
from cosim.data.parsing.series import read_hourly
from cosim.data.parsing.tables import Number, Text, read_table

NAMES = ["NA", "007", "=1+1", "+46", "-a", "@b", "'=x", "'t Zandt", "a;=1", 'x,"y"', "Luleå", "1e3"]


def test_names_come_back_unchanged(tmp_path):
    table = pd.DataFrame({"plant": NAMES, "mw": -1 / 3}, index=pd.Index(NAMES, name="name"))
    write_csv(table, tmp_path / "a.csv")
    written = read_written_csv(tmp_path / "a.csv", index="name", text=["plant"])
    pd.testing.assert_frame_equal(written, table, check_exact=True)
    as_input = read_table(
        tmp_path / "a.csv", [Text("name"), Text("plant"), Number("mw")], index="name"
    )
    pd.testing.assert_frame_equal(as_input, table, check_exact=True)
    assert pd.read_csv(tmp_path / "a.csv").columns.tolist() == ["name", "plant", "mw"]


def test_no_cell_is_a_formula(tmp_path):
    write_csv(pd.DataFrame([NAMES], columns=NAMES), tmp_path / "a.csv", index=False)
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    rows = csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert not {cell[0] for row in rows for cell in row} & set("=+-@")


@pytest.mark.parametrize(
    ("zone", "third"),
    [("Europe/Paris", "2030-10-27T02:00+02:00"), ("America/St_Johns", "2030-10-27T02:00-02:30")],
)
def test_times_carry_their_offset(tmp_path, zone, third):
    times = pd.date_range("2030-10-27", periods=24, freq="h", tz=zone, name="time")
    table = pd.DataFrame(np.random.default_rng(0).random((24, len(NAMES))), times, NAMES)
    write_csv(table, tmp_path / "a.csv")
    assert third in (tmp_path / "a.csv").read_text("utf-8").splitlines()[3]
    for read in (
        read_written_csv(tmp_path / "a.csv", index="time", timezone=zone),
        read_hourly(tmp_path / "a.csv", zone),
    ):
        pd.testing.assert_frame_equal(read, table, check_freq=False, check_exact=True)


def test_an_empty_table(tmp_path):
    write_csv(pd.DataFrame(columns=["station", "plant"]), tmp_path / "a.csv", index=False)
    table = read_written_csv(tmp_path / "a.csv", text=["station", "plant"])
    assert (len(table), table.columns.tolist()) == (0, ["station", "plant"])


@pytest.mark.parametrize("header", ["SE1", 'a, "b"', "=1+1", "Åre"])
def test_hourly_numbers_are_written_as_in_any_other_table(tmp_path, header):
    odd = [0.0, -0.0, np.nan, np.inf, 1e-7, 1e16, 123456789012345.6, 0.1 + 0.2, 5.0, 5.0]
    numbers = [*odd, *np.random.default_rng(0).normal(0, 1e3, 38)]
    times = pd.date_range("2030-10-26", periods=48, freq="h", tz="Europe/Stockholm", name="time")
    table = pd.DataFrame({header: numbers, "other": numbers[::-1]}, times)
    write_csv(table, tmp_path / "numbers.csv")
    write_csv(table.assign(last="x"), tmp_path / "mixed.csv")
    numbers, mixed = ((tmp_path / f"{name}.csv").read_bytes() for name in ("numbers", "mixed"))
    assert numbers == mixed.replace(b",last\n", b"\n").replace(b",x\n", b"\n")
