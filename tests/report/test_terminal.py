import io
import sys

import numpy as np
import pandas as pd
import pytest

import cosim
from cosim.cli.terminal import print_lines, print_summary, terminal_progress
from cosim.coupling.state import Activity, Round
from cosim.report.findings import status_sentence
from cosim.report.words import percent_gap
from tests.report.names import ZONE

ROUND = Round(2, 11.0, 10.0, 9.0, 0.1, 0.25, 3.14)
ROUND_LINE = "Round 2: price change 0.250 EUR/MWh, gap 10.00 %, 3.1 s"


@pytest.fixture
def summary_of(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")

    def printed(result):
        print_summary(result)
        lines = capsys.readouterr().out.splitlines()
        assert len(lines) <= 23
        assert all(len(line) <= 80 for line in lines if str(result.folder) not in line)
        return lines

    return printed


def test_the_summary_gives_the_answer_and_ends_with_the_report(result, summary_of):
    result.summary["notes"].append("Mind [red]this[/red].")
    lines = summary_of(result)
    assert lines[-1] == f"Report: {result.folder / 'report.html'}"
    assert "Synthetic data: Every figure is made up." in lines
    assert "Note: Mind [red]this[/red]." in lines
    assert f"{result.summary['cost_eur_per_kg']['total']:.3f} EUR/kg" in " ".join(lines)
    (row,) = (line for line in lines if ZONE in line)
    assert f"{result.summary['mean_price_eur_per_mwh']['after'][ZONE]:.2f}" in row


@pytest.mark.parametrize("kind", ["market", "chain"])
def test_without_a_report_it_ends_with_the_folder(runs, summary_of, kind):
    assert summary_of(cosim.open(runs / kind))[-1] == f"Results: {runs / kind}"


@pytest.mark.parametrize("zones", [1, 7, 585])
def test_it_fits_one_screen_with_many_zones_and_notes(result, summary_of, zones):
    prices = np.random.default_rng(0).uniform(0, 99, (96, zones))
    result.prices = pd.DataFrame(prices, result.prices.index).add_prefix("a long name " * 4)
    result.prices_before = result.prices / 2
    result.summary |= {"status": "cycling", "synthetic": "Made up. " * 80}
    result.summary["notes"] = ["A long note. " * 30] * 9
    assert "more notes" in summary_of(result)[-2]


@pytest.mark.parametrize(
    ("status", "method", "start", "advice"),
    [
        ("converged", "bids", "Converged in", None),
        ("solved", "joint", "Solved", None),
        ("single_pass", "single", "Single pass", None),
        ("cost_converged", "bids", "Only the cost has converged", None),
        ("cycling", "plain", "Not converged (cycling)", "--method bids"),
        ("cycling", "bids", "Not converged (cycling)", "coupling.gap"),
        ("round_limit", "bids", "Not converged (round_limit)", "coupling.max_rounds"),
        ("time_limit", "bids", "Not converged (time_limit)", "solver.time_limit_s"),
    ],
)
def test_statuses_differ_and_failures_say_what_to_try(result, status, method, start, advice):
    result.summary |= {"status": status, "method": method, "gap": 0.0123}
    said, _, tried = status_sentence(result).partition("Try ")
    assert said.startswith(start)
    assert "1.23 %" in said
    assert advice in tried if advice else not tried


def test_a_gap_is_never_rounded_down():
    assert [*map(percent_gap, (0, 1e-6, 0.005, 0.00501))] == [
        "0.00 %",
        "0.01 %",
        "0.50 %",
        "0.51 %",
    ]


def test_a_pipe_gets_plain_lines(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    with terminal_progress() as progress:
        progress.step("Coupling")
        progress.round(ROUND)
    assert capsys.readouterr().out == f"Coupling\n{ROUND_LINE}\n"


def test_a_terminal_gets_bars(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stdout", terminal := Terminal())
    with terminal_progress() as progress:
        progress.note("[/b] :smile:")
        progress.step("Coupling")
        progress.round(ROUND)
    for expected in ("Note: [/b] :smile:", "Coupling", "━━━", ROUND_LINE):
        assert expected in terminal.getvalue()


def test_a_name_cannot_steer_the_terminal_or_break_its_encoding(monkeypatch):
    written = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written, "ascii", newline="\n"))
    print_lines(["Łódź\x1b[2J"])
    assert written.getvalue() == b"??d? [2J\n"


def test_a_pipe_hears_of_a_long_round(capsys):
    class TwoTicks:
        ticks = iter([False, False, True])

        def wait(self, seconds):
            return next(self.ticks)

    with terminal_progress() as progress:
        progress.activity(Activity(3, "Planning", 0.0123))
        progress.keep_telling(TwoTicks())
    assert capsys.readouterr().out == "  Planning (round 3), gap 1.23 % ...\n" * 2


def test_only_tested_prices_are_called_an_equilibrium(result):
    assert "Prices are an equilibrium" in status_sentence(result)
    del result.summary["plant_gain_share"]
    assert "equilibrium" not in status_sentence(result)
