"""The command keeps a pack's linear program in the cache, and writes the network as PyPSA does."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import cosim
from cosim.api.inputs import resolve_inputs
from cosim.bids import Bid
from cosim.cache import was_seen
from cosim.market import warm_start
from cosim.market.files import write_network
from cosim.market.model import NetworkModel
from cosim.market.stored_model import networks_without_models
from tests.market.rich_pack import rich_pack
from tests.market.small import plant, small_pack
from tests.market.test_baseline_cache import folder as folder
from tests.market.test_investment import ON, expandable
from tests.random_cases import random_case

ONE_ZONE = small_pack([50] * 24, {"gas": plant(100, 30), "oil": plant(100, 90)})


@pytest.fixture
def builds(monkeypatch):
    """Gets an entry for each model that PyPSA builds."""
    calls, build = [], NetworkModel.__init__
    monkeypatch.setattr(NetworkModel, "__init__", lambda *given: calls.append(1) or build(*given))
    return calls


def written(pack, overrides, path, scenario="thesis"):
    """The network's file, with a load in one zone. As in a run, it held the baseline first."""
    market = resolve_inputs(scenario, pack, overrides, {}, {}).open_market()
    market.solved_network(market.clear([]))
    bid = Bid(pack.zones[0], np.full(len(pack.times), 8.0), np.full(pack.days, 100.0))
    write_network(market.solved_network(market.clear([bid])), path)
    return xr.load_dataset(path).drop_vars("sub_networks_obj")  # addresses in memory


def assert_written_alike(pack, overrides, path, builds, scenario="thesis"):
    with networks_without_models():
        first, again = (written(pack, overrides, path, scenario) for _ in range(2))
    assert len(builds) == 1
    by_pypsa = written(pack, overrides, path, scenario)
    assert len(builds) == 2
    xr.testing.assert_identical(first, by_pypsa)
    xr.testing.assert_identical(again, by_pypsa)


@pytest.mark.slow
def test_the_file_of_a_market_with_every_feature_is_pypsas_own(tmp_path, builds):
    assert_written_alike(expandable(), ON, tmp_path / "network.nc", builds)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pack", "overrides"),
    [(ONE_ZONE, {}), (rich_pack(1), {}), (rich_pack(2), {"market.neighbours_respond": True})],
)
def test_so_is_that_of_other_markets(pack, overrides, tmp_path, builds):
    assert_written_alike(pack, overrides, tmp_path / "network.nc", builds)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_so_is_that_of_a_random_market(seed, tmp_path, builds):
    pack, scenario = random_case(seed)
    assert_written_alike(pack, {}, tmp_path / "network.nc", builds, scenario)


def test_only_a_change_in_the_network_builds_the_model_again(builds):
    one_hour_up, dearer = ONE_ZONE.load_mw.copy(), ONE_ZONE.generators.copy()
    one_hour_up.iloc[5, 0] += 1e-9
    dearer.loc["oil", "marginal_cost_eur_per_mwh"] += 1e-9
    for pack, overrides, expected in [
        (ONE_ZONE, {}, 1),
        (ONE_ZONE, {"finance.wacc": 0.09, "demand.scale": 2}, 1),
        (replace(ONE_ZONE, load_mw=one_hour_up), {}, 2),
        (replace(ONE_ZONE, generators=dearer), {}, 3),
    ]:
        with networks_without_models():
            resolve_inputs("thesis", pack, overrides, {}, {}).open_market()
        assert len(builds) == expected


@pytest.mark.slow
def test_a_stored_model_whose_baseline_is_gone_gives_the_same_prices(folder, monkeypatch, builds):
    monkeypatch.setattr(warm_start, "_FEWEST_SNAPSHOTS", 50)
    with networks_without_models():
        first = cosim.run_market("thesis", network=rich_pack())
        min(folder.glob("*.npz"), key=lambda entry: entry.stat().st_size).unlink()
        again = cosim.run_market("thesis", network=rich_pack())
    assert len(builds) == 2  # the head start needs the model
    pd.testing.assert_frame_equal(first.prices, again.prices, check_exact=True)


def test_a_python_caller_gets_pypsas_model_with_the_network_whatever_the_cache_holds():
    with networks_without_models():
        cosim.run_market("thesis", network=ONE_ZONE)
    model = cosim.run_market("thesis", network=ONE_ZONE).network.model
    assert model.objective.value == pytest.approx(24 * 50 * 30)


def test_a_key_is_seen_from_its_second_time_on_unless_the_cache_is_off(monkeypatch):
    assert [was_seen(digit * 64) for digit in "aba"] == [False, False, True]
    monkeypatch.setenv("COSIM_CACHE_MB", "0")
    assert not was_seen("a" * 64)
