import pandas as pd
import pytest

from cosim.data.sources.entsoe.files import read_entsoe_prices
from cosim.errors import InputError
from tests.data.sources.samples import (
    hours,
    imported,
    new_intervals,
    new_load_lines,
    old_price_lines,
    refusal,
    save,
)

SPRING = [(1, "10.5"), (2, ""), (3, "-2")]
AUTUMN = [(1, "1"), (2, "2"), (2, "3"), (3, "4")]


@pytest.mark.parametrize(
    ("day", "cells", "first", "expected"),
    [
        ("26.03.2023", SPRING, "2023-03-26 00:00", [10.5, -2]),
        ("29.10.2023", AUTUMN, "2023-10-28 23:00", [1, 2, 3, 4]),
    ],
)
def test_old_prices_over_a_clock_change(file, out, day, cells, first, expected):
    prices, _ = imported(out, "entsoe", save(file, old_price_lines("AA1", day, cells)))
    assert dict(prices["AA1"]) == dict(zip(hours(first, len(expected)), expected, strict=True))


@pytest.mark.parametrize("day", ["2024-03-30", "2024-10-26"])
def test_new_load_by_quarter_hour_over_a_clock_change(file, out, day):
    times = hours(day, 48 * 4, "Europe/Brussels", "15min")
    load, _ = imported(out, "entsoe", save(file, new_load_lines(times, "Aland (AA)", range(192))))
    assert list(load.index) == list(times[::4].tz_convert("UTC"))
    assert list(load["AA"]) == [4 * hour + 1.5 for hour in range(48)]


def test_old_load_in_utc_is_the_actual_one(file, out):
    lines = [
        '"Time (UTC)","Day-ahead Total Load Forecast [MW] - BZN|AA",'
        '"Actual Total Load [MW] - BZN|AA"',
        '"01.02.2023 00:00 - 01.02.2023 01:00","1","500"',
    ]
    load, _ = imported(out, "entsoe", save(file, lines))
    assert load.to_dict() == {"AA": {pd.Timestamp("2023-02-01 00:00Z"): 500}}


def test_areas_go_side_by_side_and_take_new_names(tmp_path, out):
    files = [
        save(tmp_path / f"{area}.csv", old_price_lines(area, "01.06.2023", [(0, price)]))
        for area, price in (("AA1", "5"), ("AA2", "7"))
    ]
    assert read_entsoe_prices(files).iloc[0].to_dict() == {"AA1": 5, "AA2": 7}
    prices, _ = imported(out, "entsoe", *files, "--column", "aa2=South", "--column", "AA1")
    assert list(prices.iloc[0].items()) == [("South", 7), ("AA1", 5)]


def test_files_that_do_not_fit_together(tmp_path, file, out):
    save(file, old_price_lines("AA1", "01.06.2023", [(0, "5")]))
    later = save(tmp_path / "later.csv", old_price_lines("AA2", "01.06.2023", [(1, "5")]))
    load = save(tmp_path / "load.csv", new_load_lines(hours("2023-06-01", 2), "BZN|AA2", [1, 2]))
    assert "two values" in refusal(out, "entsoe", file, file)
    assert "has no value for" in refusal(out, "entsoe", file, later)
    assert "different kinds" in refusal(out, "entsoe", file, load)
    with pytest.raises(InputError, match="expected EUR/MWh"):
        read_entsoe_prices([load])


def test_another_currency_needs_a_rate(file, out):
    save(file, old_price_lines("AA", "01.06.2023", [(0, "90")], currency="PLN"))
    assert "PLN per EUR" in refusal(out, "entsoe", file)
    assert imported(out, "entsoe", file, "--divide-by", 4.5)[0]["AA"].item() == 20


def test_the_currency_column_overrules_the_header(file, out):
    lines = old_price_lines("AA", "01.06.2023", [(0, "90"), (1, "20")])
    lines[1] = lines[1].replace("EUR", "PLN")
    assert "mixes the currencies" in refusal(out, "entsoe", save(file, lines))
    assert "PLN per EUR" in refusal(out, "entsoe", save(file, lines[:2]))


def test_only_the_first_auction_counts(file, out):
    interval = new_intervals(hours("2024-06-01", 2, "Europe/Brussels"))[0]
    lines = ['"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)"']
    lines += [f'{interval},"BZN|AA","Sequence {number}","{number}0"' for number in (2, 1)]
    prices, printed = imported(out, "entsoe", save(file, lines))
    assert prices["AA"].item() == 10
    assert "Sequence 2" in printed


def generation_lines(cells_by_type):
    intervals = new_intervals(hours("2024-06-01", 5, "Europe/Brussels"))
    return ['"MTU (CET/CEST)","Area","Production Type","Generation (MW)"'] + [
        f'{interval},"BZN|AA","{kind}","{cell}"'
        for kind, cells in cells_by_type.items()
        for interval, cell in zip(intervals, cells, strict=True)
    ]


@pytest.mark.parametrize("gap", ["n/e", "-", "N/A", ""])
def test_a_gap_never_becomes_zero(file, out, gap):
    save(file, generation_lines({"Nuclear": ["n/e"] * 5, "Solar": [10, 20, gap, 40, 50]}))
    assert "row 9, column 'AA Solar'" in refusal(out, "entsoe", file)
    assert "row 2, column 'AA Nuclear'" in refusal(out, "entsoe", file, "--column", "AA Nuclear")
    solar, printed = imported(out, "entsoe", file, "--fill-gaps", "--divide-by", 100)
    assert solar.to_dict("list") == {"AA Solar": [0.1, 0.2, 0.3, 0.4, 0.5]}
    assert "filled 1 missing hour" in printed
    assert "left out 'AA Nuclear'" in printed


def test_old_generation_keeps_pumping_apart(file, out):
    kinds = [f"Hydro Pumped Storage  - Actual {way} [MW]" for way in ("Aggregated", "Consumption")]
    row = '"BZN|AA","01.02.2024 00:00 - 01.02.2024 01:00 (EET/EEST)","7","3"'
    table, _ = imported(out, "entsoe", save(file, [",".join(["Area", "MTU", *kinds]), row]))
    assert table.loc["2024-01-31 22:00Z"].to_dict() == {
        "AA Hydro Pumped Storage": 7,
        "AA Hydro Pumped Storage consumption": 3,
    }


def nordpool_lines(day, cells, title=()):
    rows = [f"{day};{hour:02}\xa0-\xa0{hour + 1:02};{p.replace('.', ',')}" for hour, p in cells]
    return [*title, ";Hours;Ålvik", *rows]


@pytest.mark.parametrize(
    ("day", "cells", "first", "expected"),
    [
        ("26-03-2023", SPRING, "2023-03-26 00:00", [10.5, -2]),
        ("29.10.2023", AUTUMN, "2023-10-28 23:00", [1, 2, 3, 4]),
    ],
)
def test_nordpool_over_a_clock_change(file, out, day, cells, first, expected):
    prices, printed = imported(out, "nordpool", save(file, nordpool_lines(day, cells), "latin-1"))
    assert dict(prices["Ålvik"]) == dict(zip(hours(first, len(expected)), expected, strict=True))
    assert "states no currency" in printed


def test_nordpool_in_another_order_and_with_remarks(file, out):
    save(file, ["Remarks;AA;Hours;Date", "checked;1,5;02 - 03;20.06.2023"])
    prices, _ = imported(out, "nordpool", file)
    assert prices.to_dict() == {"AA": {pd.Timestamp("2023-06-20 00:00Z"): 1.5}}


def test_nordpool_reads_the_currency_in_its_title(file, out):
    save(file, nordpool_lines("20.06.2023", [(0, "100")], ["Elspot Prices in NOK/MWh"]))
    assert "NOK per EUR" in refusal(out, "nordpool", file)


@pytest.mark.parametrize("source", ["entsoe", "nordpool", "ninja", "pvgis", "smhi", "pecd", "svk"])
def test_a_file_from_another_source_is_named(file, out, source):
    assert str(file) in refusal(out, source, save(file, ["time,A", "2030-01-01 00:00,1"]))
