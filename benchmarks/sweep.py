"""Time a 16-run sweep on one worker and on two. Exits with 1 if the target is missed.

python -m benchmarks.sweep [PACK]
"""

import json
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.processes import measure

TARGET_RATIO = 0.65
GRID = {"demand.scale": [0.8, 0.9, 1, 1.1], "finance.wacc": [0.03, 0.04, 0.06, 0.08]}


def compare(network: str = "sweden", grid: dict[str, list[object]] = GRID) -> dict[str, float]:
    """Whole commands are timed, with their imports, cluster and page."""
    seconds, tables = [], []
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "sweep.yaml")
        file.write_text(json.dumps({"scenario": "thesis", "grid": grid}), encoding="utf-8")
        for workers in (1, 2):
            out = Path(scratch, f"on-{workers}")
            options = ["--set", f"network={network}", "--workers", workers, "--out", out]
            seconds.append(measure("-m", "cosim", "sweep", file, *options).seconds)
            tables.append(pd.read_parquet(out / "runs.parquet").drop(columns="seconds"))
    return {
        "runs": len(tables[0]),
        "converged": int(tables[0]["counted"].sum()),
        "one_worker_s": seconds[0],
        "two_workers_s": seconds[1],
        "ratio": seconds[1] / seconds[0],
        "same_results": tables[0].equals(tables[1]),
    }


if __name__ == "__main__":
    figures = compare(*sys.argv[1:2])
    print(
        "{runs} runs ({converged} converged): {one_worker_s:.0f} s on one worker, "
        "{two_workers_s:.0f} s on two, a ratio of {ratio:.2f}. "
        "Identical tables: {same_results}.".format(**figures)
    )
    sys.exit(not (figures["ratio"] <= TARGET_RATIO and figures["same_results"]))
