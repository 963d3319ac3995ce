"""A message advises only what the command takes. `invoke` checks the names of options too."""

import numpy as np
import pytest

from cosim.data.packs.reading import read_pack, read_prices
from cosim.errors import InputError
from tests.data.sources import samples
from tests.data.sources.samples import hours, imported, lacking_options, refusal, save
from tests.paths import CASES


def at_hours(lines):
    return lambda kept: lines(hours("2023-06-01", 40)[kept])


def svk_lines(times):
    return samples.svk_lines(times, {("Timmätt förbr", "last", "SE1"): [-1] * len(times)})


FILES = {
    "table": at_hours(lambda times: ["time (UTC),a", *times.strftime("%F %R,1")]),
    "entsoe": at_hours(lambda times: samples.new_load_lines(times, "BZN|A", [1] * len(times))),
    "nordpool": at_hours(lambda times: ["Delivery Start (CET);A", *times.strftime("%F %R;1")]),
    "ninja": at_hours(lambda times: samples.ninja_lines(times, [1] * len(times))),
    "pvgis": at_hours(lambda times: samples.pvgis_lines(times, "G(i)", [1] * len(times))),
    "smhi": lambda kept: samples.smhi_daily_lines(
        dict.fromkeys(hours("2023-06-01", 40, freq="D")[kept].strftime("%F"), 1)
    ),
    "pecd": lambda kept: [
        "zone,week,year,Cumulated inflow into reservoirs per week in GWh",
        *(f"A,{week + 1},2015,1" for week in (*kept, *range(40, 52))),
    ],
}


@pytest.mark.parametrize("importer", FILES)
def test_filling_is_advised_only_where_it_works(file, out, importer):
    save(file, FILES[importer](np.r_[:5, 35:40]))
    assert "--fill-gaps" not in refusal(out, importer, file)
    refusal(out, importer, file, "--fill-gaps")
    save(file, FILES[importer](np.r_[:5, 6:40]))
    assert "--fill-gaps" in refusal(out, importer, file)
    assert "interpolation" in imported(out, importer, file, "--fill-gaps")[1]


def test_a_backcast_cannot_fill_gaps(file, out):
    save(file, svk_lines(hours("2023-06-01", 24).delete(5)))
    others = ("--reservoirs", file, "--neighbour-prices", file)
    assert "rows are missing" in refusal(out, "sweden-backcast", file, *others)


def test_given_prices_cannot_be_filled(file):
    pack = read_pack(CASES / "case-1")
    rows = [time.isoformat() + ",1" * len(pack.zones) for time in pack.times.delete(5)]
    with pytest.raises(InputError, match="rows are missing") as error:
        read_prices(save(file, [",".join(["time", *pack.zones]), *rows]), pack)
    assert "fill" not in str(error.value)


def test_the_check_of_options_finds_one_that_is_lacking():
    message = "Use --year or --days, or `cosim import table --timezone UTC --name x`."
    assert lacking_options(message, "pecd") == {"--days", "--name"}
