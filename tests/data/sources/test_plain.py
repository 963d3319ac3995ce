import pandas as pd
import pytest

from tests.data.sources.samples import hours, imported, invoke, refusal, save
from tests.paths import CASES

UTC = ("--timezone", "UTC")


def table_lines(times, **columns):
    rows = zip(times.strftime("%Y-%m-%d %H:%M"), *columns.values(), strict=True)
    return [",".join(["time", *columns]), *(",".join(map(str, row)) for row in rows)]


def test_energy_is_summed_and_power_averaged_into_mw(file, out):
    quarters = hours("2030-01-01", 4, freq="15min")
    columns = {"a (kWh)": [100, 200, 300, 400], "b [GW]": [1, 2, 3, 4], "price": [1, 1, 1, 5]}
    save(file, table_lines(quarters, **columns, quality=["good"] * 4))
    table, printed = imported(out, "table", file, *UTC)
    assert table.iloc[0].to_dict() == {"a": 1, "b": 2500, "price": 2}
    assert "ignored the column(s) 'quality'" in printed


def test_a_column_is_chosen_with_or_without_its_unit(file, tmp_path):
    save(file, table_lines(hours("2030-01-01", 2), **{"a (kW)": [1000, 2000], "b": ["-", "-"]}))
    for at, column in enumerate(["a=x", "a (kW)=x"]):
        table, _ = imported(tmp_path / f"{at}.csv", "table", file, *UTC, "--column", column)
        assert table.to_dict("list") == {"x": [1, 2]}


def test_the_clock_is_never_guessed(file, out):
    save(file, table_lines(hours("2030-01-01", 2), a=[1, 2]))
    assert "--timezone" in refusal(out, "table", file)
    assert "unknown" in refusal(out, "table", file, "--timezone", "Mars/Olympus")


@pytest.mark.parametrize(
    ("day", "first", "expected"),
    [
        ("2023-03-26", "2023-03-25 23:00", [0, 1, 3]),
        ("2023-10-29", "2023-10-28 22:00", [0, 1, 2, 2, 3]),
    ],
)
def test_a_forced_clock(file, out, day, first, expected):
    save(file, table_lines(hours(day, 4), a=range(4)))
    refusal(out, "table", file, "--timezone", "Europe/Paris")
    table, _ = imported(out, "table", file, "--timezone", "Europe/Paris", "--forced-24h")
    assert dict(table["a"]) == dict(zip(hours(first, len(expected)), expected, strict=True))


def test_weekly_rows_stay_as_they_are(file, out):
    save(file, ["date;a", "25.12.2022;1,5", "01.01.2023;2,5", "08.01.2023;3,5"])
    table, _ = imported(out, "table", file, "--year", 2023)
    assert table.to_dict() == {"a": {"2023-01-01": 2.5, "2023-01-08": 3.5}}


def test_chosen_days_have_24_hours_each_as_a_pack_needs(file, out):
    times = hours("2023-03-25", 96, "Europe/Paris")
    save(file, table_lines(times, a=range(96)))
    options = ("--timezone", "Europe/Paris", "--days", "2023-03-26", "2023-03-27")
    assert list(imported(out, "table", file, *options)[0]["a"]) == list(range(24, 72))


def test_like_and_add_build_one_file_on_a_packs_calendar(file, out):
    pack = CASES / "case-1"
    calendar = pd.to_datetime(pd.read_csv(pack / "load.csv")["time"], utc=True)
    year = hours("2015-01-01", 8760)
    save(file, table_lines(year, a=year.day_of_year, b=year.hour))
    imported(out, "table", file, *UTC, "--column", "a", "--like", pack)
    before = out.read_bytes()
    for options, message in (
        (["--column", "b", "--like", pack], "exists already"),
        (["--column", "a", "--like", pack, "--add"], "has the column 'a' already"),
        (["--column", "b", "--add"], "Use --like"),
    ):
        result = invoke("table", file, *UTC, *options, "--out", out)
        assert (result.exit_code, out.read_bytes()) == (2, before)
        assert message in result.output
    table, _ = imported(out, "table", file, *UTC, "--column", "b", "--like", pack, "--add")
    assert list(table) == ["a", "b"]
    assert list(table.index) == list(calendar)
    assert list(table["b"]) == list(calendar.dt.hour)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--column", "c"], "has no column 'c'"),
        (["--column", "a", "--column", "c"], "--column 'c'"),
        (["--column", "a=x", "--column", "b=x"], "two columns the name 'x'"),
        (["--year", "2031"], "must cover"),
        (["--average"], "needs --like"),
        (["--days", "2030-01-02", "2030-01-01"], "the first day and then the last"),
        (["--divide-by", "0"], "above 0"),
        (["--divide-by", "nan"], "above 0"),
        (["--like", "nowhere"], "nowhere"),
    ],
)
def test_bad_options(file, out, options, message):
    save(file, table_lines(hours("2030-01-01", 2), a=[1, 2], b=[3, 4]))
    assert message in refusal(out, "table", file, *UTC, *options)


def test_a_name_stays_text(file, out):
    save(file, table_lines(hours("2030-01-01", 2), **{"=1+1": [1, 2]}))
    assert list(imported(out, "table", file, *UTC)[0]) == ["'=1+1"]


def test_rows_of_units_and_totals(file, out):
    lines = table_lines(hours("2030-01-01", 2), a=[1000, 2000], b=[40, 80])
    save(file, [lines[0], ",kW,NOK/MWh", *lines[1:], "Total,3000,120"])
    assert "NOK/MWh apart" in refusal(out, "table", file, *UTC)
    assert "NOK per EUR" in refusal(out, "table", file, *UTC, "--column", "b")
    imported(out, "table", file, *UTC, "--column", "a")
    table, _ = imported(out, "table", file, *UTC, "--column", "b", "--divide-by", 10, "--add")
    assert table.to_dict("list") == {"a": [1, 2], "b": [4, 8]}


@pytest.mark.parametrize("header", ["a_kwh", "a kWh", "a (K Wh)", "a （kWh）", "a\n,kWh"])
def test_spellings_of_a_unit(file, out, header):
    save(file, [f"Period,{header}", "2030-01-01 00:00,3000", "2030-01-01 00:30,1000"])
    assert imported(out, "table", file, *UTC)[0].to_numpy().tolist() == [[4]]
