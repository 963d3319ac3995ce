import numpy as np
import openpyxl
import pandas as pd
import pytest

from cosim.data.parsing.series import read_daily, read_dated, read_hourly
from cosim.errors import InputError

ZONE = "Europe/Stockholm"


def hours(start="2024-03-04", count=48, step="h"):
    return pd.date_range(start, periods=count, freq=step, tz=ZONE, name="time")


def lines(times, spelling="%Y-%m-%d %H:%M"):
    return [f"{time:{spelling}},{number}" for number, time in enumerate(times)]


@pytest.fixture
def write(tmp_path):
    def write(rows, header="time,A"):
        (tmp_path / "load.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
        return tmp_path / "load.csv"

    return write


def assert_counts(table, times):
    assert table.index.tolist() == times.tolist()
    assert table["A"].tolist() == list(range(len(times)))


@pytest.mark.parametrize("start", ["2024-03-04", "2024-10-26"])
@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S%z",
        "%Y-%m-%d %H:%M %Z",
        "%Y-%m-%d %H:%M:%S.000",
        "%Y/%m/%d %H:%M",
        "%d.%m.%Y %H.%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%y %I:%M %p",
        "%d %b %Y %H:%M",
        "%B %d %Y %H:%M",
        "%Y%m%d%H%M",
    ],
)
def test_spellings(write, start, spelling):
    times = hours(start, 72)
    assert_counts(read_hourly(write(lines(times, spelling)), ZONE), times)


def test_a_leap_year_on_a_local_clock(write):
    times = hours("2024-01-01", 8784)
    assert_counts(read_hourly(write(lines(times)), ZONE), times)


def test_newest_first(write):
    times = hours("2024-10-26")
    assert_counts(read_hourly(write(lines(times)[::-1]), ZONE), times)


@pytest.mark.parametrize(
    ("header", "clock"),
    [("time (UTC)", "UTC"), ("Time [UTC+3]", "Etc/GMT-3"), ("Time (EET/EEST)", "Europe/Athens")],
)
def test_the_header_may_name_the_clock(write, header, clock):
    times = hours("2024-03-30")
    assert_counts(read_hourly(write(lines(times.tz_convert(clock)), f"{header},A"), ZONE), times)


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("date,time,A", "%Y-%m-%d,%H:%M"),
        (",A", "%Y-%m-%d %H:%M"),
        ("Date,2024-05-01\nUnit,MW\n\nTime,A (MW)", "%Y-%m-%d %H:%M"),
        ("From,2024-03-04,to,2024-03-05\ntime,A", "%Y-%m-%d %H:%M"),
        ("time,A\n,MW", "%Y-%m-%d %H:%M"),
        ("time,remark,A", "%Y-%m-%d %H:%M,day"),
        ("time,weekday,A", "%Y-%m-%d %H:%M,%A"),
    ],
)
def test_layouts(write, header, spelling):
    table = read_hourly(write(lines(hours(), spelling), header), ZONE, unit="MW")
    assert_counts(table, hours())
    assert table.columns.tolist() == ["A"]


def test_a_first_row_without_values_is_no_header(write):
    with pytest.raises(InputError, match="row 2, column 'A': there is no value"):
        read_hourly(write(["2024-03-04 00:00,n/a", *lines(hours())[1:]], "Period,A"), ZONE)


def test_spreadsheet_times(write, tmp_path):
    serials = [f"{45355 + hour / 24:.5f},{hour}" for hour in range(48)]
    assert_counts(read_hourly(write(serials), ZONE), hours())
    workbook = openpyxl.Workbook()
    workbook.active.append(["time", "A"])
    for number, time in enumerate(hours().tz_localize(None) - pd.Timedelta(milliseconds=5)):
        workbook.active.append([time.to_pydatetime(), number])
    workbook.save(tmp_path / "load.xlsx")
    assert_counts(read_hourly(tmp_path / "load.xlsx", ZONE), hours())


def test_an_empty_row_for_the_hour_that_spring_skips(write):
    rows = lines(hours("2024-03-31"))
    path = write([*rows[:2], "2024-03-31 02:00,", *rows[2:]])
    assert_counts(read_hourly(path, ZONE), hours("2024-03-31"))


def test_quarter_hours_over_the_autumn_change(write):
    path = write(lines(hours("2024-10-27", 100, "15min")))
    assert read_hourly(path, ZONE)["A"].tolist() == [4 * hour + 1.5 for hour in range(25)]
    assert read_hourly(path, ZONE, how="sum")["A"].tolist() == [16 * hour + 6 for hour in range(25)]


def test_energy_is_summed_where_the_header_says_so(write):
    path = write(lines(hours(count=8, step="15min")), "time,A (MWh)")
    assert read_hourly(path, ZONE, unit="MW")["A"].tolist() == [6, 22]


def test_a_file_may_change_from_hours_to_quarter_hours(write):
    rows = lines(hours()) + lines(hours("2024-03-06", 192, "15min"))
    assert read_hourly(write(rows), ZONE)["A"].iloc[46:50].tolist() == [46, 47, 1.5, 5.5]


@pytest.mark.parametrize("lost", [[5], [5, 6, 7]])
def test_an_hour_needs_all_its_quarters(write, lost):
    rows = np.delete(lines(hours(count=96, step="15min")), lost)
    with pytest.raises(InputError, match="rows are missing for 2024-03-04 01:00"):
        read_hourly(write(rows), ZONE, how="sum")


DAY = lines(hours(count=24))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (DAY[:3] + DAY[5:], r"after row 4: rows are missing for 2024-03-04 03:00.*1 more"),
        ([*DAY, DAY[3]], "row 26, column 'time': 2024-03-04 03:00.* is also in row 5"),
        ([*DAY[:23], "2024-03-04 23:00,n/e"], "row 25, column 'A': there is no value"),
        ([*DAY[:23], "2024-03-04 23:00,-"], "row 25, column 'A': there is no value"),
        ([*DAY[1:], "2024-03-04 24:00,1"], "row 25, column 'time'.*by its end"),
        (["2024-02-30 00:00,1", *DAY], "row 2, column 'time'.*is not a date"),
        (lines(hours(count=24), "%d/%m/%Y %H:%M"), "row 2.*which is the day and which the month"),
        (lines(pd.date_range("2024-03-31", periods=24, freq="h")), "row 4.*does not exist"),
        (lines(pd.date_range("2024-10-27", periods=24, freq="h")), r"missing for.*02:00\+01:00"),
        (lines(hours("2024-03-04 00:30")), "00:30 is not the start of an hour"),
        ([",kW", *DAY], "'A' is in kW, but must be in MW"),
        ([], "no rows of data"),
    ],
)
def test_refusals(write, rows, message):
    with pytest.raises(InputError, match=message) as error:
        read_hourly(write(rows), ZONE, unit="MW")
    assert len(error.value.problems) == 1


def test_a_wrong_unit_in_the_header(write):
    with pytest.raises(InputError, match="'A' is in EUR/kWh, but must be in EUR/MWh"):
        read_hourly(write(DAY, "time,A [EUR/kWh]"), ZONE, unit="EUR/MWh")


def test_gaps_are_filled_when_asked_and_reported(write):
    times = hours(count=96)
    values = 100.0 * (times.hour % 2) + np.arange(96) // 24
    rows = [f"{time:%Y-%m-%d %H:%M},{value}" for time, value in zip(times, values, strict=True)]
    notes = []
    path = write(np.delete(rows, [5, *range(30, 40)]))
    filled = read_hourly(path, ZONE, fill_gaps=True, notes=notes)["A"]
    assert filled.iloc[5] == 0  # between its neighbours
    assert filled.iloc[30:40].tolist() == values[30:40].tolist()  # between the days around it
    assert "filled 11 missing hour(s)" in notes[0]
    with pytest.raises(InputError, match="too much to fill"):
        read_hourly(write(rows[:10] + rows[60:]), ZONE, fill_gaps=True)


def test_only_the_covered_hours_matter(write):
    path = write(lines(hours())[:1] + lines(hours())[5:])
    assert read_hourly(path, ZONE, cover=hours()[24:])["A"].tolist() == list(range(24, 48))
    with pytest.raises(InputError, match="must cover"):
        read_hourly(path, ZONE, cover=hours(count=72), fill_gaps=True)


def test_percentages_are_shares(write):
    path = write([f"{row}%" for row in DAY])
    assert read_hourly(path, ZONE, at_most=1)["A"].iloc[-1] == 0.23


def test_days(write):
    dates = pd.date_range("2024-03-04", periods=4)
    path = write(lines(dates, "%m/%d/%Y"), "date,A")
    assert read_daily(path, dates[1:3])["A"].tolist() == [1, 2]
    with pytest.raises(InputError, match="after row 3: rows are missing for 2024-03-06"):
        read_daily(write(lines(dates.delete(2)), "date,A"), dates)


def test_dates_that_need_not_follow_on_are_never_guessed(write):
    months = pd.date_range("2024-01-01", periods=4, freq="MS")
    assert read_dated(write(lines(months, "%d.%m.%Y"), "date,A")).index.tolist() == months.tolist()
    with pytest.raises(InputError, match="which is the day"):
        read_dated(write(lines(months, "%d/%m/%Y"), "date,A"))
