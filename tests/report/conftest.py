"""One small run of each kind, on case-1 with names that are markup in some language."""

import shutil

import pytest

import cosim
from tests.paths import CASES
from tests.report.names import STATION, ZONE


@pytest.fixture(scope="session")
def runs(tmp_path_factory):
    """A folder with the results `run`, `market` and `chain`. Their pack is gone."""
    folder = tmp_path_factory.mktemp("runs")
    pack = shutil.copytree(CASES / "case-1", folder / "pack")
    for path in pack.glob("*.csv"):
        text = path.read_text(encoding="utf-8").replace("station1,", f"{STATION},")
        path.write_text(text.replace("South", ZONE), encoding="utf-8")
    with (pack / "network.yaml").open("a", encoding="utf-8") as settings:
        settings.write("synthetic: Every figure is made up.\n")
    cosim.run("thesis", network=pack, out=folder / "run")
    common = {"network": pack, "report": False}
    cosim.run_market("thesis", out=folder / "market", **common)
    dearer = {"prices": pack / "prices.csv", "overrides": {"finance.wacc": 0.08}}
    cosim.run_chain("thesis", out=folder / "chain", **dearer, **common)
    shutil.rmtree(pack)
    return folder


@pytest.fixture
def result(runs):
    """Read anew for each test, which may change it."""
    return cosim.open(runs / "run")
