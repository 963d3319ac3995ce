import numpy as np
import pandas as pd
import pytest

from cosim.data.packs.reading import read_pack
from cosim.data.sources.sweden.svk import read_svk
from cosim.errors import InputError
from tests.data.sources.samples import hours, invoke, refusal, save, svk_lines

RAMP = np.arange(1, 25)


def measured_day(folder, year, load=RAMP, wind=RAMP):
    """1 July on the publisher's clock starts at 01:00 in Swedish summer time."""
    columns = {
        ("Timmätt förbr", "exkl. avk.last", "SE1"): -1000 * load,
        ("Timmätta", "förluster", "SE1"): -100 * load,
        ("Schablonleverans", "förbrukning", "SE2"): np.full(24, -50.5),
        ("Vindkraft", "produktion", "SE1"): wind,
        ("Vattenkraft ", "produktion", "SE1"): RAMP,
        ("Vattenkraft ", "produktion", "SE2"): 25 - RAMP,
        ("Ospec. ", "produktion", "SE2"): np.full(24, 0.25),
    }
    return save(folder / f"{year}.csv", svk_lines(hours(f"{year}-07-01", 24), columns))


@pytest.fixture
def base(tmp_path):
    folder = tmp_path / "base"
    folder.mkdir()
    times = [time.isoformat() for time in hours("2030-07-01 01:00", 24, "Europe/Stockholm")]
    save(
        folder / "network.yaml",
        ["format_version: 1", "name: base", "timezone: Europe/Stockholm", "synthetic: All."],
    )
    save(folder / "load.csv", ["time,SE1,SE2", *(f"{time},125,40" for time in times)])
    save(folder / "availability.csv", ["time,w,h,n", *(f"{time},0.25,0.5,0.9" for time in times)])
    save(folder / "temperature.csv", ["date,temperature_c", "2030-07-01,15"])
    plants = ["w,SE1,wind,500,0", "h,SE2,hydro,100,6", "n,SE1,nuclear,200,10"]
    header = "name,zone,carrier,capacity_mw,marginal_cost_eur_per_mwh"
    save(folder / "generators.csv", [header, *plants])
    return folder


def test_load_is_all_that_is_not_production(tmp_path):
    year = read_svk(measured_day(tmp_path, 2023))
    assert year.load_mw.index[0] == pd.Timestamp("2023-06-30 23:00Z")
    assert year.load_mw.iloc[1].to_dict() == {"SE1": 2200, "SE2": 50.5}
    assert year.generation_mw.iloc[1].to_dict() == {
        ("SE1", "hydro"): 2,
        ("SE1", "wind"): 2,
        ("SE2", "hydro"): 23,
        ("SE2", "other"): 0.25,
    }


def test_a_pack_has_the_measured_shapes_and_its_own_totals(tmp_path, base):
    result = invoke("svk", measured_day(tmp_path, 2023), "--network", base, "--out", tmp_path / "p")
    assert result.exit_code == 0, result.output
    pack = read_pack(tmp_path / "p")
    assert list(pack.load_mw["SE1"]) == list(10 * RAMP)
    assert set(pack.load_mw["SE2"]) == {40}
    assert list(pack.availability["w"]) == pytest.approx(RAMP / 50)
    assert set(pack.availability["h"]) == {0.5}  # the nation's hydro is flat, though SE2's is not
    assert set(pack.availability["n"]) == {0.9}
    assert "but for 'n'" in pack.synthetic
    assert "'temperature' are still those of 'base'" in result.output


def test_years_apart_and_averaged(tmp_path, base):
    files = [measured_day(tmp_path, 2021), measured_day(tmp_path, 2020, wind=3 * RAMP[::-1])]
    for name, options in (("apart", []), ("mean", ["--average"])):
        result = invoke("svk", *files, "--network", base, *options, "--out", tmp_path / name)
        assert result.exit_code == 0, result.output
    wind = {
        name: list(read_pack(tmp_path / name).availability["w"])
        for name in ("apart/2020", "apart/2021", "mean")
    }
    assert wind["apart/2020"] == pytest.approx(RAMP[::-1] / 50)
    assert wind["apart/2021"] == pytest.approx(RAMP / 50)
    assert wind["mean"] == pytest.approx((RAMP + 3 * RAMP[::-1]) / 200)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"-2,000"', "", "row 7, column 'Timmätt förbr exkl. avk.last SE1'"),
        ('"-', '"', "consumption must be negative"),
        ("2023,SE1", "2023,", "must name its zone"),
        ("MWh", "kWh", "must come MWh"),
        ("Schablonleverans,", "Export,", "neither production nor consumption"),
        ("SE2", "SE3", "needs 'SE2'"),
        ("1.7.2023", "2.7.2023", "nothing for 01 July"),
    ],
)
def test_refusals(tmp_path, base, old, new, message):
    file = measured_day(tmp_path, 2023)
    text = file.read_text(encoding="utf-8").replace(",förbrukning,", ",,").replace(old, new)
    file.write_text(text, encoding="utf-8")
    assert message in refusal(tmp_path / "p", "svk", file, "--network", base)


def test_a_year_twice(tmp_path, base):
    file = measured_day(tmp_path, 2023)
    assert "same year" in refusal(tmp_path / "p", "svk", file, file, "--network", base)


def test_newer_headings_and_categories_that_end(tmp_path):
    columns = {
        ("Timmätt förbr", "exkl. avk.last", "SE1"): [-100, -100],
        ("Ospec.", "förbrukning", "SE1"): [-7, -777],
        ("Vindkraft", "landbaserad", "SE1"): [10, 888],
        ("Vindkraft", "havsbaserad", "SE1"): [1, 2],
    }
    text = "\n".join(svk_lines(hours("2025-07-01", 2), columns)).replace("-777", "-")
    year = read_svk(save(tmp_path / "a.csv", [text + ",,5"]))
    assert list(year.load_mw["SE1"]) == [107, 100]
    assert year.generation_mw.to_dict("list") == {("SE1", "wind"): [11, 890]}
    assert ["without a header" in year.notes[0], "as zero" in year.notes[1]] == [True, True]
    for faulty, message in ((text.replace("888", "-"), "no value"), (text + ",5", "name its zone")):
        with pytest.raises(InputError, match=message):
            read_svk(save(tmp_path / "a.csv", [faulty]))
