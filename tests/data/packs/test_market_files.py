import shutil

import pandas as pd
import pytest

from cosim.data.packs.reading import read_pack
from cosim.data.packs.writing import write_pack
from cosim.errors import InputError
from tests.market.rich_pack import rich_pack
from tests.market.test_investment import expandable
from tests.market.test_neighbours import responding

BORDERS = "zone,neighbour,export_mw,import_mw,steps\n"
OUTAGES = "name,start,end,unavailable_mw\n"
RESERVOIRS = "name,energy_mwh,start_mwh\n"


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rich") / "pack"
    write_pack(rich_pack(0, days=1), folder)
    return folder


@pytest.fixture
def folder(written, tmp_path):
    return shutil.copytree(written, tmp_path / "pack")


def test_every_table_reads_back_as_it_was_written(tmp_path):
    pack = responding(expandable(0, days=1))
    write_pack(pack, tmp_path / "whole")
    read = read_pack(tmp_path / "whole").market
    for stem, table in vars(pack.market).items():
        pd.testing.assert_frame_equal(
            getattr(read, stem), table, check_dtype=False, check_freq=False, obj=stem
        )


def test_usual_spellings_and_defaults(folder):
    (folder / "reservoirs.csv").write_text("Name;Energy_MWh;Start_MWh\nLake;1500;700,5\n")
    (folder / "outages.csv").write_text(OUTAGES + "mid -> south,2030-02-04,2030-02-05,5\n")
    limits = folder / "transfer_limits.csv"
    limits.write_text(limits.read_text().replace("North>Mid", "North > Mid"))
    pack = read_pack(folder)
    assert pack.generators.at["hydro", "fuel"] == "Lake"
    assert pack.market.reservoirs.at["Lake", "end_mwh"] == 700.5
    assert "North>Mid" in pack.market.transfer_limits
    outage = pack.market.outages.iloc[0]
    assert (outage["name"], outage["start"]) == ("Mid>South", pack.times[0])


@pytest.mark.parametrize(
    ("stem", "text", "message"),
    [
        ("inflow", None, "reservoirs.csv needs inflow.csv"),
        ("chp", None, "heat_demand.csv needs chp.csv"),
        ("fuels", "name,price_eur_per_mwh\ncoal,9\n", "the fuel of 'Mid gas'"),
        ("fuels", "name,price_eur_per_mwh\ngas,9\nCO2,80\n", "rename 'CO2'"),
        ("reservoirs", RESERVOIRS + "lake,1500,1600\n", "start_mwh of 'lake' is 1,600"),
        ("reservoirs", RESERVOIRS + "lake,1500,9\npond,9,9\n", "no generator draws on 'pond'"),
        ("borders", BORDERS + "North,Mars,1,1,1\n", "lacks the column.*'Mars'"),
        ("borders", BORDERS + "North,Mid,1,1,1\n", "row 2.*is a zone of the pack"),
        ("borders", BORDERS + "South,East,1,1,2.5\n", "row 2.*not a whole number"),
        ("borders", BORDERS + "South,East,1,1,1\n" * 2, "row 3.*twice"),
        ("outages", OUTAGES + "nuclaer,2030-02-04,2030-02-05,5\n", "Did you mean 'nuclear'"),
        ("outages", OUTAGES + "nuclear,2030-02-05,2030-02-04,5\n", "row 2.*after the start"),
        ("outages", OUTAGES + "nuclear,soon,2030-02-04,5\n", "row 2.*soon"),
    ],
)
def test_faults_are_named(folder, stem, text, message):
    path = folder / f"{stem}.csv"
    path.write_text(text) if text else path.unlink()
    with pytest.raises(InputError, match=message):
        read_pack(folder)
