"""The command's quick start and its helper process change no result."""

import math
import operator
import os
import pickle
import subprocess
import sys
import tempfile
import warnings
from dataclasses import replace
from functools import partial

import pandas as pd
import pytest
from filelock import FileLock

import cosim
from cosim.api.inputs import resolve_inputs
from cosim.api.preparing import prepare_chain
from cosim.hydrogen.model.master import build_master
from cosim.report import draw_ahead, early_figures, render_report, run_page
from cosim.report.pages import Drawn
from cosim.waiting import while_waiting
from cosim.workers.helper import beside, early_answer, helper_process, if_idle, start_early
from tests.paths import CASES

WAIT = "import filelock; filelock.FileLock({!r}).acquire(timeout=60)"


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)


def test_without_a_helper_a_job_is_done_when_asked_for_or_else_at_once():
    done = []
    answer = beside(lambda: done.append("late") or 1)
    assert done == []
    assert (answer(), done) == (1, ["late"])
    answer = beside(lambda: done.append("early") or 2, else_at_once=True)
    assert done == ["late", "early"]
    assert (answer(), done) == (2, ["late", "early"])


def test_jobs_are_done_in_one_other_process_and_what_they_print_is_no_answer():
    with helper_process(os.getpid):
        helper = beside(os.getpid)()
        assert beside(partial(print, "chatter", flush=True))() is None
        assert beside(partial(operator.mul, "å", 10**6))() == "å" * 10**6
        assert beside(os.getpid)() == helper != os.getpid()
    assert beside(os.getpid)() == os.getpid()


def test_a_job_that_fails_raises_its_own_error_and_later_jobs_are_still_done():
    with helper_process(os.getpid):
        with pytest.raises(ZeroDivisionError):
            beside(partial(divmod, 1, 0))()
        assert beside(partial(math.sqrt, 9))() == 3
        assert beside(partial(len, "x" * 10**6))() == 10**6


def test_a_job_that_cannot_be_sent_is_done_by_the_run():
    with helper_process(os.getpid):
        assert beside(lambda: os.getpid())() == os.getpid()
        assert beside(os.getpid)() != os.getpid()


def test_the_helper_ends_with_a_run_that_is_killed():
    import psutil

    ended = python(
        "import os; from cosim.workers.helper import beside, helper_process\n"
        "with helper_process(os.getpid): print(beside(os.getpid)(), flush=True); os._exit(9)"
    )
    helpers = [one for one in psutil.process_iter() if one.pid == int(ended.stdout)]
    alive = psutil.wait_procs(helpers, timeout=5)[1]
    assert [one for one in alive if one.status() != psutil.STATUS_ZOMBIE] == []


def test_answers_may_be_asked_for_in_any_order_or_never():
    with helper_process(os.getpid):
        answers = [beside(partial(operator.mul, letter, 10**6)) for letter in "abc"]
        assert (answers[2](), answers[0]()) == ("c" * 10**6, "a" * 10**6)
        assert beside(os.getpid)() != os.getpid()


def test_a_job_that_was_started_early_answers_once_and_to_its_own_name():
    with helper_process(os.getpid):
        start_early("mine", os.getpid)
        assert early_answer("another", os.getpid) == os.getpid()
        assert early_answer("mine", os.getpid) != os.getpid()
        assert early_answer("mine", os.getpid) == os.getpid()


def test_only_an_idle_helper_gets_a_job_that_can_be_left_out(tmp_path):
    if_idle((tmp_path / "without").touch)
    gate = FileLock(tmp_path / "gate")
    with helper_process(os.getpid):
        with gate:
            waiting = beside(partial(exec, WAIT.format(gate.lock_file), {}))
            if_idle((tmp_path / "busy").touch)
        waiting()
        if_idle((tmp_path / "idle").touch)
        beside(os.getpid)()
    assert {path.name for path in tmp_path.iterdir()} - {"gate"} == {"idle"}


def test_side_jobs_are_done_while_the_run_waits_for_its_helper(tmp_path):
    gate = FileLock(tmp_path / "gate")
    with helper_process(os.getpid), while_waiting(gate.release):
        gate.acquire()
        beside(partial(exec, WAIT.format(gate.lock_file), {}))()
    assert not gate.is_locked


def test_the_helper_leaves_no_files_and_a_run_does_without_it_if_it_has_no_room(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with helper_process(os.getpid):
        beside(os.getpid)()
        assert len(list(tmp_path.iterdir())) == 1
    assert list(tmp_path.iterdir()) == []
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    with helper_process(os.getpid):
        assert beside(os.getpid)() == os.getpid()


def test_a_warning_in_the_helper_is_shown_and_an_error_only_by_the_run(capfd):
    with helper_process(os.getpid):
        beside(partial(warnings.warn, "a letter is missing"))()
        with pytest.raises(ZeroDivisionError):
            beside(partial(divmod, 1, 0))()
    shown = capfd.readouterr().err
    assert "a letter is missing" in shown
    assert "Traceback" not in shown


@pytest.mark.slow
def test_the_libraries_that_a_run_leaves_out_still_work_afterwards():
    ended = python(
        "import sys; from cosim.cli.startup import quick_start\n"
        "with quick_start(has_chain=False, needs_dask=False) as load_libraries:\n"
        "    load_libraries('sweden')\n"
        "    names = ('pypsa', 'seaborn', 'dask', 'matplotlib', 'scipy.stats', 'pydeck')\n"
        "    print([name for name in names if name in sys.modules])\n"
        "import dask, pypsa, matplotlib; matplotlib.use('agg')\n"
        "from pypsa.plot.statistics.charts import sns\n"
        "print(sns.lineplot(x=[1, 2], y=[3, 4]).lines[0].get_ydata(), sns.FacetGrid.__name__)\n"
        "network = pypsa.Network(); network.add('Bus', ['a', 'b'], x=[1, 2], y=[3, 5])\n"
        "print(len(network.plot.map(geomap=False)['nodes']['Bus'].get_paths()))"
    )
    assert ended.stdout.splitlines() == ["['pypsa']", "[3. 4.] FacetGrid", "2"], ended.stderr


def test_the_command_gives_the_results_and_the_report_of_a_run_in_python(tmp_path):
    pack, out = CASES / "case-2", tmp_path / "command"
    command = [sys.executable, "-m", "cosim", "run", "thesis", "--network", pack, "--out", out]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    stored, own = cosim.open(out), cosim.run("thesis", network=pack)
    pd.testing.assert_frame_equal(stored.plants, own.plants, check_dtype=False)
    assert "helper process has ended" not in (out / "run.log").read_text(encoding="utf-8")
    own.rounds["seconds"] = stored.rounds["seconds"]
    is_same = (out / "report.html").read_text(encoding="utf-8") == render_report(own)
    assert is_same  # a difference between two such pages takes minutes to print


@pytest.mark.slow
def test_the_command_writes_the_same_files_from_an_empty_and_from_a_full_cache(tmp_path):
    cache = {"COSIM_CACHE_DIR": str(tmp_path / "cache"), "COSIM_CACHE_MB": ""}
    command = [sys.executable, "-m", "cosim", "run", "thesis", "--network", CASES / "case-2"]
    for name in ("empty", "full"):
        options = ["--no-report", "--out", tmp_path / name]
        subprocess.run(command + options, check=True, env=os.environ | cache, timeout=300)
    log = (tmp_path / "full" / "run.log").read_text(encoding="utf-8")
    assert log.count("Taken from the cache") == 2
    tables = {path.name for path in (tmp_path / "empty").glob("*.csv")} - {"rounds.csv"}
    assert {"prices.csv", "plants.csv", "who_pays.csv"} <= tables
    for name in tables:
        assert (tmp_path / "empty" / name).read_bytes() == (tmp_path / "full" / name).read_bytes()


@pytest.mark.parametrize(
    "overrides",
    [
        {"hydrogen.carrier": "lh2", "hydrogen.conversion_scale": "plant"},
        {"hydrogen.storage.enabled": True, "hydrogen.storage.cavern.enabled": True},
        {"hydrogen.electrolyser.large_invest_eur_per_kw": 300},
    ],
)
def test_a_chain_with_cost_curves_can_be_sent_back_by_the_helper(overrides):
    inputs = resolve_inputs("thesis", CASES / "case-2", overrides, {}, {})
    pack = replace(inputs.pack, sites=inputs.pack.sites.assign(cavern=True))
    prepared = prepare_chain(pack, inputs.scenario)
    own, sent = (
        one.problem(pack, None) for one in (prepared, pickle.loads(pickle.dumps(prepared)))
    )
    assert own.costs.curves
    for mine, theirs in zip(own.costs.curves, sent.costs.curves, strict=True):
        assert mine.cost_eur(mine.upper).tolist() == theirs.cost_eur(mine.upper).tolist()
    assert build_master(sent, [], []) is not build_master(own, [], [])
    assert (build_master(sent, [], []).program.cost == build_master(own, [], []).program.cost).all()


@pytest.mark.slow
def test_figures_that_are_drawn_ahead_are_used_for_the_same_numbers_only(monkeypatch):
    result = cosim.run("thesis", network=CASES / "case-2")
    page = render_report(result)

    def count_drawn(so_far, is_final=True, week=None):
        monkeypatch.setattr(early_figures, "_DRAWN", {})
        draw_ahead(so_far, is_final=is_final)
        return sum(isinstance(block, Drawn) for block in run_page.report_blocks(result, week))

    other_rounds = result.rounds.assign(cost_eur=result.rounds["cost_eur"] + 1)
    assert count_drawn(replace(result, prices=result.prices + 1)) == 1  # the rounds
    assert count_drawn(replace(result, prices_before=result.prices_before + 1)) == 2
    assert count_drawn(replace(result, electrolyser_load=result.electrolyser_load + 1)) == 2
    assert count_drawn(replace(result, rounds=other_rounds)) == 2
    assert count_drawn(result, is_final=False) == 1  # the prices
    assert count_drawn(result, week=1) == 2
    assert count_drawn(result) == 3
    is_same = render_report(result) == page
    assert is_same
