import pandas as pd
import pytest

from cosim.data.parsing.series import read_hourly
from cosim.errors import InputError

ZONE = "Europe/Stockholm"
HOUR = pd.Timedelta(hours=1)
WINTER, SPRING, SUMMER, AUTUMN = "2024-02-20", "2024-03-30", "2024-07-20", "2024-10-26"


def three_days(first, step="h"):
    end = pd.Timestamp(first) + pd.Timedelta(days=3)
    return pd.date_range(first, end, freq=step, tz=ZONE, inclusive="left")


@pytest.fixture
def read(tmp_path):
    def read(header, rows, notes=None):
        """Each row has {} for its value, which counts the rows."""
        lines = [header, *(row.format(100 + number) for number, row in enumerate(rows))]
        (tmp_path / "load.csv").write_text("\n".join(lines), encoding="utf-8")
        return read_hourly(tmp_path / "load.csv", ZONE, notes=notes)

    return read


def assert_counts(table, times):
    assert table.to_dict() == {"A": dict(zip(times, range(100, 200), strict=False))}


@pytest.mark.parametrize(
    ("header", "clock"),
    [
        ("Period start (UTC+1)", "Etc/GMT-1"),
        ("Zeit [GMT+03:00] Beginn", "Etc/GMT-3"),
        ("time (+03:00)", "Etc/GMT-3"),
        ("time (UTC−5)", "Etc/GMT+5"),
        ("HourUTC", "UTC"),
        ("utc_timestamp", "UTC"),
        ("time converted to UTC", "UTC"),
        ("Delivery (EET)", "Europe/Athens"),
        ("Time (GMT/BST)", "Europe/London"),
        ("time (America/New_York)", "America/New_York"),
        ("time (Etc/GMT-3)", "Etc/GMT-3"),
    ],
)
def test_a_clock_anywhere_in_the_header(read, header, clock):
    times = three_days(SUMMER)
    assert_counts(read(f"{header},A", times.tz_convert(clock).strftime("%F %R,{}")), times)


@pytest.mark.parametrize("first", [SPRING, AUTUMN])
@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("A,Zeitpunkt", "{},%F %R"),
        ("Published,A,From", "2025-01-01 10:00,{},%F %R"),
        ("Datum;Anfang;A", "%d.%m.%Y;%R;{}"),
        ("Päivä;A;Klo", "%d.%m.%Y;{};%R"),
        ("Dag,Nr,A", "%F,%H,{}"),
        ("Date,Hour,A", "%Y%m%d,%H,{}"),
        ("Datum;Tid;A", "%F;%H.%M;{}"),
        ("Date,Time,Zone,A", "%F,%R,%Z,{}"),
    ],
)
def test_times_in_any_columns(read, first, header, spelling):
    assert_counts(read(header, three_days(first).strftime(spelling)), three_days(first))


def test_the_clock_below_the_header_or_on_the_date(read):
    times = three_days(SUMMER)
    utc = times.tz_convert("UTC")
    assert_counts(read("time,A\nUTC,", utc.strftime("%F %R,{}")), times)
    assert_counts(read("Date (UTC),Hour,A", utc.strftime("%F,%R,{}")), times)


ENDS = {
    "what the clock shows": lambda t: f"{t + HOUR:%F %R}",
    "with an offset": lambda t: (t + HOUR).isoformat(),
    "start plus an hour": lambda t: f"{t.tz_localize(None) + HOUR:%F %R}",
    "to 24:00": lambda t: f"{t:%F} {t.hour + 1}:00",
    "midnight on the same date": lambda t: f"{t:%F} {(t.hour + 1) % 24}:00",
}


@pytest.mark.parametrize("first", [SPRING, AUTUMN])
@pytest.mark.parametrize("spell", ENDS.values(), ids=ENDS)
def test_ends_over_a_clock_change(read, first, spell):
    times = three_days(first)
    assert_counts(read("Hour ending,A", [spell(time) + ",{}" for time in times]), times)


@pytest.mark.parametrize("header", ["HE", "end", "endTime", "Datum bis", "To", "Period End (CET)"])
def test_names_of_an_end(read, header):
    times, notes = three_days(WINTER), []
    assert_counts(read(f"{header},A", (times + HOUR).strftime("%F %R,{}"), notes), times)
    assert "by its end" in notes[0]


def test_a_start_wins_over_an_end(read):
    times = three_days(AUTUMN)
    assert_counts(read("bis,von,A", [f"{t + HOUR:%F %R},{t:%F %R},{{}}" for t in times]), times)
    assert_counts(read("MTU,A", [f"{t:%F %R} - {t + HOUR:%F %R},{{}}" for t in times]), times)


@pytest.mark.parametrize("first", [WINTER, SPRING, AUTUMN])
@pytest.mark.parametrize("elapsed", [False, True])
def test_hours_numbered_from_one(read, first, elapsed):
    times = three_days(first)
    numbers = (times - times.normalize()) // HOUR if elapsed else times.hour
    rows = [f"{time:%F},{number + 1},{{}}" for time, number in zip(times, numbers, strict=True)]
    assert_counts(read("Giorno,N,A", rows), times)


@pytest.mark.parametrize("first", [SPRING, AUTUMN])
def test_quarter_hours_by_their_ends_or_numbers(read, first):
    times = three_days(first, "15min")
    means = {time: 101.5 + 4 * at for at, time in enumerate(three_days(first))}
    assert read("End,A", (times + HOUR / 4).strftime("%F %R,{}"))["A"].to_dict() == means
    rows = [f"{t:%F},{(t - t.normalize()) // (HOUR / 4) + 1},{{}}" for t in times]
    assert read("Date,Period,A", rows)["A"].to_dict() == means


def test_hours_that_may_count_from_zero_or_one(read):
    rows = [f"2024-02-20,{hour},{{}}" for hour in (1, 2, 3)]
    with pytest.raises(InputError, match="may count from 0 or from 1"):
        read("Date,Hour,A", rows)
    assert_counts(read("Date,hour start,A", rows), three_days(WINTER)[1:4])
    assert_counts(read("Date,hour ending,A", rows), three_days(WINTER)[:3])


@pytest.mark.parametrize(
    ("header", "shift", "note"),
    [
        ("time (EST),A", 0, "mentions EST"),
        ("All times in UTC\ntime,A", 0, "mentions UTC"),
        ("time,A", 1, "name the column 'hour ending'"),
    ],
)
def test_a_doubt_about_the_clock_is_noted(read, header, shift, note):
    times, notes = three_days(WINTER) + shift * HOUR, []
    assert_counts(read(header, times.strftime("%F %R,{}"), notes), times)
    assert note in notes[0]


def test_a_row_for_each_area_is_named(read):
    rows = [f"{time:%F %R},{area},{{}}" for time in three_days(WINTER) for area in "AB"]
    with pytest.raises(InputError, match=r"a row for each 'Area'.*`cosim import table`"):
        read("time,Area,load", rows)


@pytest.mark.parametrize(
    ("name", "value"), [("West", "45000"), ("FIN", "23"), ("Day-ahead price", "12.30")]
)
def test_values_that_resemble_times_stay_values(read, name, value):
    rows = three_days(WINTER).strftime(f"%F,%H,{value},{{}}")
    assert read(f"Date,Hour,{name},A", rows).iloc[0].to_dict() == {name: float(value), "A": 100}


def test_a_spreadsheets_serial_date_beside_an_hour(read):
    rows = [f"45342,{hour},{{}}" for hour in range(24)]
    assert_counts(read("Date,Hour,A", rows), three_days(WINTER)[:24])
