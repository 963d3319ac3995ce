"""The command's quick start and its helper process change no result."""

import math
import operator
import os
import subprocess
import sys
from functools import partial

import pandas as pd
import pytest

import cosim
from cosim.report import render_report
from cosim.workers.helper import beside, helper_process
from tests.paths import CASES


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


def test_the_helper_ends_with_a_run_that_is_killed():
    import psutil

    ended = python(
        "import os; from cosim.workers.helper import beside, helper_process\n"
        "with helper_process(os.getpid): print(beside(os.getpid)(), flush=True); os._exit(9)"
    )
    helpers = [one for one in psutil.process_iter() if one.pid == int(ended.stdout)]
    alive = psutil.wait_procs(helpers, timeout=5)[1]
    assert [one for one in alive if one.status() != psutil.STATUS_ZOMBIE] == []


def test_the_libraries_that_a_run_leaves_out_still_work_afterwards():
    ended = python(
        "import sys; from cosim.cli.startup import quick_start\n"
        "with quick_start(needs_helper=False, needs_dask=False):\n"
        "    print([name for name in ('pypsa', 'seaborn', 'dask') if sys.modules.get(name)])\n"
        "import dask, matplotlib; matplotlib.use('agg')\n"
        "from pypsa.plot.statistics.charts import sns\n"
        "print(sns.lineplot(x=[1, 2], y=[3, 4]).lines[0].get_ydata(), sns.FacetGrid.__name__)"
    )
    assert ended.stdout.splitlines() == ["['pypsa']", "[3. 4.] FacetGrid"], ended.stderr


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
