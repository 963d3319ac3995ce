"""Time the Monte Carlo and the full-year depot. Exits with 1 if a target is missed.

python benchmarks/studies.py [FOLDER for the depots' results]
"""

import multiprocessing
import resource
import sys
import time
from pathlib import Path

MONTE_CARLO_TARGET_S = 1
DEPOT_TARGET_S, DEPOT_TARGET_MB, DEPOT_TARGET_GAP = 180, 4096, 0.01


def monte_carlo() -> bool:
    from cosim.studies.pathways.analysis import monte_carlo, risks
    from cosim.studies.pathways.study import load_pathways

    study = load_pathways()
    started = time.process_time()
    draws = monte_carlo(study, study.risk.cases[0])
    risks(draws, study.risk.levels)
    seconds = time.process_time() - started
    print(f"Monte Carlo: {len(draws):,} draws of five pathways in {seconds:.3f} s of CPU")
    return seconds < MONTE_CARLO_TARGET_S


def one_depot(technology: str, folder: Path | None) -> bool:
    """Runs in a process of its own, so that the time includes imports and the peak is its own."""
    from cosim.studies.depot import depot

    result = depot(None, {"technologies": [technology], "sweep_eur_per_mwh": []})
    seconds, fleet = time.process_time(), result.summary["fleets"][technology]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(
        f"Depot, {technology}: {fleet['total_eur']:,.0f} EUR a year, gap {fleet['gap']:.2%}, "
        f"{seconds:.0f} s of CPU, {megabytes:.0f} MB",
        flush=True,
    )
    if folder:
        result.write(folder / technology)
    return (
        seconds < DEPOT_TARGET_S
        and megabytes < DEPOT_TARGET_MB
        and fleet["gap"] <= DEPOT_TARGET_GAP
    )


if __name__ == "__main__":
    out = Path(sys.argv[1]) if sys.argv[1:] else None
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        met = [pool.apply(one_depot, (technology, out)) for technology in ("battery", "gh2", "lh2")]
    sys.exit(not all([*met, monte_carlo()]))
