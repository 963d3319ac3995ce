"""The stored market without hydrogen saves a solve, and changes nothing."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cosim
from cosim.cache import cached
from cosim.market import warm_start
from cosim.market.linear import LinearMarket
from cosim.results.stored import TABLES
from cosim.waiting import use_the_wait
from tests.market.small import plant, small_pack
from tests.market.test_investment import expandable

KEYS = [digit * 64 for digit in "abc"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("COSIM_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("COSIM_CACHE_MB")
    return tmp_path / "cache"


@pytest.fixture
def solves(monkeypatch):
    """Gets an entry for each market that is solved without hydrogen."""
    calls, clear_alone = [], LinearMarket._clear_alone
    monkeypatch.setattr(
        LinearMarket, "_clear_alone", lambda market: calls.append(1) or clear_alone(market)
    )
    return calls


def numbers(seed=0, count=1000):
    return {"x": np.random.default_rng(seed).random(count)}


def never():
    raise AssertionError("computed again")


@pytest.mark.slow
@pytest.mark.parametrize("invests", [False, True])
def test_a_run_is_the_same_to_the_last_digit_without_from_an_empty_and_from_a_full_cache(
    invests, solves, monkeypatch
):
    monkeypatch.setattr(warm_start, "_FEWEST_SNAPSHOTS", 50)
    options = {
        "network": expandable(),
        "design": "decentralised",
        "overrides": {"market.investment": invests},
    }
    first, second = cosim.run("thesis", **options), cosim.run("thesis", **options)
    assert len(solves) == 1
    monkeypatch.setenv("COSIM_CACHE_MB", "0")
    without = cosim.run("thesis", **options)
    assert len(solves) == 2
    for result in (first, second):
        assert result.summary | {"seconds": 0} == without.summary | {"seconds": 0}
        for name in TABLES.keys() - {"rounds"}:
            if (table := getattr(without, name)) is not None:
                pd.testing.assert_frame_equal(getattr(result, name), table, check_exact=True)


@pytest.mark.slow
def test_no_side_job_clears_the_market_again_while_it_is_being_cleared(solves, monkeypatch):
    """Every solve is made a wait. The second clearing would wait for the lock of the first."""
    monkeypatch.setenv("COSIM_CACHE_MB", "0")
    monkeypatch.setattr("cosim.solver.highs._FEW_ROWS", 0)
    monkeypatch.setattr("cosim.solver.highs._MANY_ROWS", 0)
    monkeypatch.setattr("cosim.solver.highs.use_the_wait", lambda _: use_the_wait(lambda: True))
    cosim.run("thesis", network=expandable(), design="decentralised")
    assert len(solves) == 1


@pytest.mark.slow
def test_only_a_change_in_the_market_solves_it_again(solves):
    pack = small_pack([50] * 24, {"gas": plant(100, 30), "oil": plant(100, 90)})
    one_hour_up = pack.load_mw.copy()
    one_hour_up.iloc[5, 0] += 1e-6
    for network, overrides, expected in [
        (pack, {}, 1),
        (pack, {"finance.wacc": 0.09, "demand.scale": 2, "coupling.gap": 0.02}, 1),
        (pack, {"market.lost_load_eur_per_mwh": 3000}, 2),
        (replace(pack, load_mw=one_hour_up), {}, 3),
        (pack, {"solver.options": {"random_seed": 1}}, 4),
        (pack, {}, 4),
    ]:
        cosim.run_market("thesis", network=network, overrides=overrides)
        assert len(solves) == expected


@pytest.mark.slow
def test_a_damaged_entry_is_computed_again_and_never_misread(folder):
    right = {**numbers(count=20), "y": np.arange(3)}
    cached(KEYS[0], lambda: right)
    entry = folder / f"{KEYS[0]}.npz"
    whole = entry.read_bytes()
    flipped = (
        whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1 :]
        for at in range(0, len(whole), 3)
    )
    for damaged in (b"", whole[: len(whole) // 2], *flipped):
        entry.write_bytes(damaged)
        np.testing.assert_equal(cached(KEYS[0], lambda: right), right)


def test_the_entry_that_was_used_longest_ago_goes_first_and_other_files_stay(folder, monkeypatch):
    monkeypatch.setenv("COSIM_CACHE_MB", "0.2")  # room for two of 76 kB
    for age, key in enumerate(KEYS[:2]):
        cached(key, lambda: numbers(count=10_000))
        os.utime(folder / f"{key}.npz", (age, age))
    (folder / "notes.npz").write_bytes(bytes(300_000))
    cached(KEYS[0], never)
    cached(KEYS[2], lambda: numbers(count=10_000))
    assert {path.stem for path in folder.glob("*.npz")} == {KEYS[0], KEYS[2], "notes"}


def test_a_folder_that_cannot_be_written_costs_only_time(folder, caplog):
    folder.write_text("a file in its place")
    np.testing.assert_equal(cached(KEYS[0], numbers), numbers())
    assert "cannot be written" in caplog.text


@pytest.mark.parametrize("text", ["lots", "-1", "nan"])
def test_a_limit_that_is_no_size_is_refused(text, monkeypatch):
    monkeypatch.setenv("COSIM_CACHE_MB", text)
    with pytest.raises(cosim.InputError, match=f"COSIM_CACHE_MB is '{text}'"):
        cached(KEYS[0], numbers)


@pytest.mark.slow
def test_of_several_processes_one_computes_and_the_others_wait():
    script = (
        "import os, sys, time, numpy as np; from cosim.cache import cached\n"
        "def compute(): time.sleep(0.5); return {'by': np.array(os.getpid())}\n"
        "print('ready', flush=True); sys.stdin.read()\n"
        f"print(cached('{KEYS[0]}', compute)['by'])"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    processes = [subprocess.Popen([sys.executable, "-c", script], **pipes) for _ in range(3)]
    assert [process.stdout.readline() for process in processes] == ["ready\n"] * 3
    for process in processes:
        process.stdin.close()
    answers = set()
    for process in processes:
        with process:
            answers.add(int(process.stdout.read()))
    assert len(answers) == 1
