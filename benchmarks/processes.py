"""Timing whole processes, imports and output included."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

_TURNS = 3


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_gb: float
    summary: dict[str, Any] = field(default_factory=dict)


def measure(*arguments: object, cache: str | None = None) -> Measured:
    """Run Python with these arguments, from an empty cache unless its folder is given.

    A run that does not converge is measured all the same.
    """
    started = time.monotonic()
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryDirectory() as empty:
        command = [sys.executable, *map(str, arguments)]
        environment = {**os.environ, "COSIM_CACHE_DIR": cache or empty, "COSIM_CACHE_MB": ""}
        process = subprocess.Popen(
            command, stdout=output, stderr=subprocess.STDOUT, env=environment
        )
        is_over, peaks_gb = threading.Event(), [0.0]
        threading.Thread(target=_watch_memory, args=(process.pid, is_over, peaks_gb)).start()
        _, status, usage = os.wait4(process.pid, 0)
        is_over.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.monotonic() - started
        if process.returncode not in (0, 3):
            output.seek(0)
            raise RuntimeError(f"{' '.join(command)} failed:\n{output.read()[-2000:]}")
    own_gb = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    return Measured(seconds, max(own_gb, *peaks_gb))


def _watch_memory(pid: int, is_over: threading.Event, peaks_gb: list[float]) -> None:
    """That of a process and its workers together."""
    while not is_over.wait(0.25):
        with suppress(psutil.Error):
            family = [parent := psutil.Process(pid), *parent.children(recursive=True)]
            peaks_gb.append(sum(one.memory_info().rss for one in family) / 1e9)


def medians(runs: Callable[[], dict[str, Measured]]) -> dict[str, Measured]:
    """The `middle` of each run. They take turns, as speed drifts."""
    turns = [runs() for _ in range(_TURNS)]
    return {name: middle(name, [turn[name] for turn in turns]) for name in turns[0]}


def middle(name: str, repeats: list[Measured]) -> Measured:
    """The middle time and the highest memory. Every time is printed under this name."""
    seconds = [run.seconds for run in repeats]
    print(name, *(f"{one:.1f}" for one in seconds), file=sys.stderr)
    peak_gb = max(run.peak_gb for run in repeats)
    return Measured(statistics.median(seconds), peak_gb, repeats[0].summary)


def cosim(
    *arguments: object,
    settings: dict[str, Any] | None = None,
    report: bool = False,
    cache: str | None = None,
) -> Measured:
    """Measure a `run` or `chain`."""
    changes = [
        word for key, value in (settings or {}).items() for word in ("--set", f"{key}={value}")
    ]
    with tempfile.TemporaryDirectory() as out:
        output = ["--out", out, *["--no-report"] * (not report)]
        took = measure("-m", "cosim", *arguments, *changes, *output, cache=cache)
        summary = json.loads((Path(out) / "summary.json").read_text(encoding="utf-8"))
    return Measured(took.seconds, took.peak_gb, summary)


def plain_pypsa(scenario: str, network: str | None) -> Measured:
    """Measure a plain script on the same market."""
    # In a process of its own: a child's peak memory counts that of its parent at the fork.
    export = (
        "import sys, cosim; from cosim.market.network import build_network;"
        "scenario = cosim.load_scenario(sys.argv[1]);"
        "from cosim.data.packs.fitting import in_price_year;"
        "pack = cosim.read_pack(sys.argv[2] or scenario.network);"
        "pack = in_price_year(pack, scenario.finance.price_year);"
        "build_network(pack, scenario.market).export_to_netcdf(sys.argv[3])"
    )
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "market.nc"
        measure("-c", export, scenario, network or "", path)
        return measure(Path(__file__).with_name("plain_pypsa.py"), path)


def row(label: str, run: Measured, yardstick: Measured) -> dict[str, str]:
    """A line of a table."""
    cells = {
        "Run": label,
        "Seconds": f"{run.seconds:.1f}",
        "Ratio": f"{run.seconds / yardstick.seconds:.2f}",
        "GB": f"{run.peak_gb:.2f}",
    }
    if (summary := run.summary) and summary["kind"] != "market":
        added_eur = summary["added_system_cost_eur"]
        cells |= {
            "Status": summary["status"],
            "Rounds": str(summary["rounds"] or ""),
            "Gap": f"{summary['gap']:.2%}",
            "Added EUR/kg": f"{added_eur / summary['hydrogen_kg']:.4f}" if added_eur else "",
            "Chain EUR/kg": f"{summary['cost_eur_per_kg']['total']:.4f}",
        }
    print(*cells.values(), sep="  ", file=sys.stderr, flush=True)
    return cells
