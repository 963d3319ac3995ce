"""Publishers' layouts, in made-up files, and the files that once were misread."""

import shutil

import pandas as pd
import pytest

from cosim.data.packs.reading import read_pack, read_prices
from cosim.errors import InputError
from tests.data.sources.samples import HOUR, hours, imported, refusal, save, smhi_lines
from tests.paths import CASES

FILES = CASES / "files"
UTC = ("--timezone", "UTC")


@pytest.mark.parametrize(
    ("file", "timezone", "first", "columns"),
    [
        (
            "unit-inside-header/load.csv",
            "Europe/Berlin",
            "2031-02-03T00:00+01:00",
            {"Verbrauch gemessene Werte": [10_000] * 24},
        ),
        (
            "clock-in-header/plus1.csv",
            "Europe/Stockholm",
            "2031-02-03T00:00+01:00",
            {"North": range(24)},
        ),
        (
            "clock-in-header/cet.csv",
            "Europe/Helsinki",
            "2031-02-03T01:00+02:00",
            {"North": range(24)},
        ),
        ("time-not-first-column/load.csv", "UTC", "2031-02-03T00:00+00:00", {"value": [500] * 24}),
        (
            "areas-in-rows/prices.csv",
            "UTC",
            "2031-02-03T00:00+00:00",
            {"East": [40] * 24, "West": [50] * 24},
        ),
    ],
)
def test_tables(out, file, timezone, first, columns):
    table, _ = imported(out, "table", FILES / file, "--timezone", timezone)
    assert out.read_text(encoding="utf-8").splitlines()[1].startswith(first)
    assert table.to_dict("list") == {name: list(values) for name, values in columns.items()}


def test_only_a_second_auction(out):
    prices, printed = imported(out, "entsoe", FILES / "second-auction-only/prices.csv")
    assert prices.to_dict("list") == {"AT": [90] * 24}
    assert "only the auction 'Sequence 2'" in printed


def test_smhi_twice_a_day(out):
    table, printed = imported(out, "smhi", FILES / "smhi-twice-a-day/station.csv")
    assert table.to_dict("list") == {"temperature_c": [4] * 5}
    assert "mean of 2 readings" in printed


def test_smhi_with_a_reading_missing_or_only_one_a_day(file, out):
    rows = [
        f"2020-01-{day:02};{hour}:00:00;{day + hour}"
        for day in range(1, 10)
        for hour in (6, 12, 18)
    ]
    assert "daily means" in refusal(
        out, "smhi", save(file, smhi_lines("Datum;Tid (UTC)", rows[::3]))
    )
    save(file, smhi_lines("Datum;Tid (UTC)", rows[1:12] + rows[13:]))
    assert "no value for 2020-01-05" in refusal(out, "smhi", file)
    table, _ = imported(out, "smhi", file, "--fill-gaps")
    assert dict(table["temperature_c"]) == {f"2020-01-0{day}": day + 12 for day in range(2, 10)}


def test_low_voltages_in_a_file_of_volts(out):
    file = FILES / "low-voltage-as-kv/subs.geojson"
    sites, printed = imported(out, "substations", file, "--min-kv", 220)
    assert list(sites.index) == ["Hub"]
    assert "750 was read as volts" in printed


@pytest.mark.parametrize(
    ("header", "high", "low"),
    [
        ("voltage", "400", "130"),
        ("voltage", "400/130 kV", "400 V"),
        ("voltage", "400 000", "400"),
        ("voltage", "400.000 kV", "0,4"),
        ("voltage", "400 kV", "20000"),
        ("Voltage (V)", "220000", "690"),
    ],
)
def test_spellings_of_voltages(file, out, header, high, low):
    save(file, [f"name;lat;lon;{header}", f"High;59;15;{high}", f"Low;58;15;{low}"])
    assert list(imported(out, "substations", file, "--min-kv", 220)[0].index) == ["High"]


AUTUMN = hours("2023-10-29", 25, "Europe/Copenhagen")


def energinet_lines():
    return ["HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR"] + [
        f"{time.tz_convert('UTC'):%F %R};{time:%F %R};{area};"
        f"{8 * (at + more)},000000;{at + more},000000"
        for at, time in reversed(list(enumerate(AUTUMN)))
        for area, more in (("AA1", 0), ("AA2", 100))
    ]


@pytest.mark.parametrize(
    ("options", "firsts"),
    [
        ([], {"AA1": 0, "AA2": 100}),
        (["--column", "AA2=East"], {"East": 100}),
        (["--column", "SpotPriceEUR"], {"AA1": 0, "AA2": 100}),
        (["--column", "SpotPriceDKK", "--divide-by", 8], {"AA1": 0, "AA2": 100}),
        (["--column", "AA1 SpotPriceDKK=West", "--divide-by", 8], {"West": 0}),
    ],
)
def test_energinet(file, out, options, firsts):
    prices, _ = imported(out, "table", save(file, energinet_lines()), *options)
    assert list(prices.index) == list(AUTUMN)
    assert prices.to_dict("list") == {name: list(range(n, n + 25)) for name, n in firsts.items()}


def test_energinets_kroner_need_a_rate(file, out):
    save(file, energinet_lines())
    assert "DKK per EUR with --divide-by" in refusal(out, "table", file, "--column", "SpotPriceDKK")


def test_ember_with_areas_that_start_apart(file, out):
    lines = ["Country,ISO3 Code,Datetime (UTC),Datetime (Local),Price (EUR/MWhe)"] + [
        f"{country},{time:%F %T},{time + HOUR:%F %T},{price}"
        for country, first, price in (("Aland,AAA", 0, 30.5), ("Beland,BBB", 24, 40.5))
        for time in hours("2030-01-01", 48)[first:]
    ]
    assert "'Beland' has no value for 2030-01-01" in refusal(out, "table", save(file, lines))
    prices, _ = imported(out, "table", file, "--days", "2030-01-02", "2030-01-02")
    assert prices.to_dict("list") == {"Aland": [30.5] * 24, "Beland": [40.5] * 24}


def test_areas_and_kinds_in_rows_with_a_column_of_units(file, out):
    lines = ["Area,Kind,Unit,time,Output"] + [
        f"{area},{kind},kWh,{time:%F %R},{kwh}"
        for area, kind, kwh in (("A", "wind", 1000), ("A", "solar", 2000), ("B", "wind", 3000))
        for time in hours("2030-01-01", 2, freq="30min")
    ]
    table, _ = imported(out, "table", save(file, lines), *UTC)
    assert table.iloc[0].to_dict() == {"A wind": 2, "A solar": 4, "B wind": 6}
    lines[1] = lines[1].replace("kWh", "MWh")
    assert "different units" in refusal(out.with_stem("b"), "table", save(file, lines), *UTC)


@pytest.mark.parametrize(
    "header",
    [";AA1 Price ({0});AA2 Price ({0})", ";AA1;AA2\n;;Price ({0});Price ({0})"],
)
def test_nordpools_data_portal(file, out, header):
    def lines(currency):
        return ["Delivery Start (CET);Delivery End (CET)" + header.format(currency)] + [
            f"{time:%d.%m.%Y %T};{time + HOUR / 4:%d.%m.%Y %T};{at}.5;20"
            for at, time in enumerate(hours("2023-10-29", 100, "Europe/Oslo", "15min"))
        ]

    assert "SEK per EUR" in refusal(out, "nordpool", save(file, lines("SEK")))
    prices, _ = imported(out, "nordpool", save(file, lines("EUR")))
    assert list(prices.index) == list(AUTUMN)
    assert prices.to_dict("list") == {"AA1": list(range(2, 100, 4)), "AA2": [20] * 25}


@pytest.mark.parametrize("time", ["2030-01-01 00:00", "2030-01-01"])
@pytest.mark.parametrize(
    ("header", "options", "value"),
    [
        ("Pris (öre/kWh)", ["--divide-by", 10], 55),
        ("Preis [ct/kWh] netto", [], 550),
        ("Preis [ct/kWh] netto", ["--divide-by", 0.1], 550),
        ("Wind (%)", [], 0.55),
        ("Wind (%)", ["--divide-by", 100], 0.55),
    ],
)
def test_conversions(file, out, time, header, options, value):
    save(file, [f"time,{header}", f"{time},55"])
    assert imported(out, "table", file, *UTC, *options)[0].iloc[0, 0] == pytest.approx(value)


def test_daily_kronor_need_a_rate(file, out):
    save(file, ["date,Pris (kr/MWh)", "2030-01-01,500", "2030-01-02,600"])
    assert "kronor per EUR" in refusal(out, "table", file)


def test_days_stamped_in_utc_and_a_missing_one(file, out):
    save(file, ["time,a", *(f"2030-01-0{day}T23:00Z,{day}" for day in (1, 2, 3, 5, 6))])
    table, _ = imported(out, "table", file, "--timezone", "Europe/Paris", "--fill-gaps")
    assert dict(table["a"]) == {f"2030-01-0{day + 1}": day for day in range(1, 7)}


def test_cet_on_a_fixed_clock_if_the_user_says_so(file, out):
    save(file, ["time (CET),a", "2030-07-01 01:00,1"])
    table, _ = imported(out, "table", file, "--timezone", "Etc/GMT-1")
    assert table.index[0] == pd.Timestamp("2030-07-01 00:00Z")


@pytest.mark.parametrize(
    ("header", "cell", "options"),
    [
        ("{} [kWh] measured", 5000, ["--column", "{0} measured={0}"]),
        ("{} (kW)", 5000, ["--column", "{} (kW)"]),
        ("{}_GW", 0.005, []),
    ],
)
def test_check_accepts_what_import_table_writes(tmp_path, file, header, cell, options):
    folder = shutil.copytree(CASES / "case-1", tmp_path / "pack")
    pack = read_pack(folder)
    (folder / "load.csv").unlink()
    lines = [",".join(["rowId", "Year", "When", *map(header.format, pack.zones)])]
    lines += [f"7,2030,{time.isoformat()}" + f",{cell}" * len(pack.zones) for time in pack.times]
    options = [option.format(zone) for zone in pack.zones for option in options]
    imported(folder / "load.csv", "table", save(file, lines), *options)
    assert read_pack(folder).load_mw.to_dict("list") == {
        z: [5] * len(pack.times) for z in pack.zones
    }


def test_given_prices_in_kronor_are_refused_until_imported(file, out):
    pack = read_pack(CASES / "case-1")
    lines = [",".join(["Hour ending", *(f"{zone} (SEK)" for zone in pack.zones)])]
    lines += [(t + HOUR).isoformat() + f",{10 * t.hour}" * len(pack.zones) for t in pack.times]
    with pytest.raises(InputError, match=r"is in SEK.*`cosim import table --divide-by`"):
        read_prices(save(file, lines), pack)
    imported(out, "table", file, "--divide-by", 10)
    assert list(read_prices(out, pack).iloc[:, 0]) == list(pack.times.hour)


def test_add_keeps_the_units_of_dated_columns(file, out):
    save(file, ["date,a [GWh] stored,b (GWh)", "2030-01-01,1,2", "2030-01-08,3,4"])
    imported(out, "table", file, "--column", "a stored")
    table, _ = imported(out, "table", file, "--column", "b (GWh)", "--add")
    assert table.to_dict("list") == {"a stored (GWh)": [1, 3], "b (GWh)": [2, 4]}


def test_areas_may_start_with_a_digit_but_amounts_are_no_remarks(file, out):
    save(file, ["time,TSO,a", "2030-01-01 00:00,50Hertz,1", "2030-01-01 00:00,Other,2"])
    assert imported(out, "table", file, *UTC)[0].iloc[0].to_dict() == {"50Hertz": 1, "Other": 2}
    save(file, ["time,a,b", "2030-01-01 00:00,1,€5.5"])
    assert "'€5.5' is not a number" in refusal(out.with_stem("b"), "table", file, *UTC)


def test_a_column_of_negatives_in_brackets_is_no_remark(file, out):
    save(file, ["time,A,B", *(f"{time},1,(2.25)" for time in hours("2030-01-01", 24))])
    assert "'(2.25)' is not a number" in refusal(out, "table", file)


def test_columns_of_unit_and_currency_apply_only_where_no_unit_is_stated(file, out):
    rows = [f"2030-01-01 00:{minute},MWh,SEK,50,3" for minute in ("00", "30")]
    save(file, ["time,Unit,Currency,Price,Volume (MWh)", *rows])
    assert "SEK per EUR" in refusal(out, "table", file, *UTC, "--column", "Price")
    assert imported(out, "table", file, *UTC, "--column", "Volume")[0]["Volume"].item() == 6
