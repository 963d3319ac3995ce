"""A sweep from its file to its folder."""

import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from cosim.api.horizon.inputs import asks_for_years
from cosim.api.inputs import digest, resolve_inputs
from cosim.data.packs.pack import Pack
from cosim.data.packs.reading import read_pack
from cosim.data.packs.usage import notes_on_settings
from cosim.errors import InputError
from cosim.report.pages import write_page
from cosim.results.folder import folder_name
from cosim.results.writing import write_tables
from cosim.scenario.settings import Scenario
from cosim.studies.sweep import page, runner, tables
from cosim.studies.sweep.design import Design, read_design
from cosim.studies.sweep.effects import effect_table, find_responses
from cosim.studies.sweep.folder import Record, SweepFolder
from cosim.studies.sweep.jobs import Answer, Job, packed

NOT_CONVERGED = 3
_HASH_DIGITS = 20


@dataclass(frozen=True, eq=False)
class SweepResult:
    runs: pd.DataFrame
    """As in `runs.csv`."""
    folder: Path
    solved: int
    """The runs that this start solved, or tried to."""
    findings: list[str]
    warnings: list[str]
    exit_status: int


def run_sweep(
    file: str | Path,
    *,
    out: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    keep_results: bool = False,
    overwrite: bool = False,
    say: Callable[[str], None] = lambda text: None,
) -> SweepResult:
    """Solve the runs that `out` does not hold yet, and write the table and the page."""
    if scheduler is not None and workers is not None:
        raise InputError("--workers sizes the local cluster, so leave it out with --scheduler.")
    if workers != 1 and not _has_dask():
        raise InputError(
            "Without Dask, a sweep solves one run at a time: give --workers 1, and no --scheduler. "
            "For more, install cosim with its extra 'sweep', or run: "
            'pip install "dask[distributed]"'
        )
    design = read_design(file, overrides)
    if any(map(asks_for_years, design.scenarios)):
        raise InputError(
            f"{file}: a sweep's runs are of one year each, so it cannot take weather, "
            "weather_years or periods. Vary `network` to try one year after another."
        )
    path = Path("results", folder_name(design.name)) if out is None else Path(out)
    folder = SweepFolder(path, design.name, overwrite=overwrite)
    packs = _read_packs(design)
    jobs = _jobs(design, packs, keep_results)

    records: dict[str, Record] = {}
    for job in jobs:
        if record := folder.finished(job.input_hash, with_results=keep_results):
            records[job.input_hash] = record
    due = list({job.input_hash: job for job in jobs if job.input_hash not in records}.values())
    done = sum(job.input_hash in records for job in jobs)
    say(f"{len(jobs)} runs: {done} finished earlier, {len(due)} to solve. Writing to {path}")
    unused = _notes_on_settings(design, packs)
    folder.start()
    if due:
        progress = _Progress(design, jobs, len(due), say)

        def on_answer(job: Job, answer: Answer) -> None:
            folder.store(job.input_hash, answer)
            records[job.input_hash] = answer.record
            progress.report(job, answer.record)

        _solve(due, scheduler, workers, on_answer, say)

    in_order = [records[job.input_hash] for job in jobs]
    runs = tables.run_table(design, [job.input_hash for job in jobs], in_order)
    warnings = page.warnings_on(runs, in_order) + unused
    _write(path, design, packs, runs, in_order, warnings)
    failures = [record["exit_status"] for record in in_order if "error" in record]
    status = min(failures, default=0 if runs["counted"].all() else NOT_CONVERGED)
    return SweepResult(runs, path, len(due), page.findings(runs), warnings, status)


def input_hash(scenario: Scenario, pack: Pack) -> str:
    """Of the pack's content, the settings and cosim's version. Threads and names do not count."""
    hashes = resolve_inputs(scenario, pack, {"solver.threads": None}, {}, {}).hashes
    return digest(hashes)[:_HASH_DIGITS]


def _has_dask() -> bool:
    return find_spec("distributed") is not None


def _solve(
    jobs: list[Job],
    scheduler: str | None,
    workers: int | None,
    on_answer: Callable[[Job, Answer], None],
    say: Callable[[str], None],
) -> None:
    """Dask is used even for one worker if it is there, since the sweep then outlives a crash."""
    if not _has_dask():
        say("Runs at once: 1")
        for job in jobs:
            on_answer(job, runner.answer(job))
        return
    from cosim.studies.sweep import cluster

    workers = workers or cluster.default_workers(max(job.threads for job in jobs))
    with cluster.connect(scheduler, min(workers, len(jobs))) as client:
        cluster.solve_all(client, jobs, on_answer, say)


def _notes_on_settings(design: Design, packs: dict[str, Pack]) -> list[str]:
    counts = Counter(
        note
        for scenario in design.scenarios
        for note in notes_on_settings(scenario, "run", packs[scenario.network])
    )
    total = len(design.scenarios)
    return [f"In {count} of {total} runs: {note}" for note, count in counts.items()]


def _read_packs(design: Design) -> dict[str, Pack]:
    packs, problems = {}, []
    for network in dict.fromkeys(scenario.network for scenario in design.scenarios):
        try:
            packs[network] = read_pack(Path(network))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return packs


def _jobs(design: Design, packs: dict[str, Pack], keep_results: bool) -> list[Job]:
    payloads = {network: packed(pack) for network, pack in packs.items()}
    return [
        Job(
            input_hash(scenario, packs[scenario.network]),
            scenario.model_copy(update={"network": packs[scenario.network].name}).model_dump_json(),
            payloads[scenario.network],
            scenario.solver.threads or 1,
            keep_results,
        )
        for scenario in design.scenarios
    ]


def _write(
    path: Path,
    design: Design,
    packs: dict[str, Pack],
    runs: pd.DataFrame,
    records: list[Record],
    warnings: list[str],
) -> None:
    write_tables({"runs.csv": runs, "runs.parquet": runs}, path)
    blocks = page.opening(design, runs, warnings)
    if runs["counted"].any():
        responses = find_responses(runs, list(design.values[0]), design.sampled)
        sites, risk = tables.site_table(design, packs, runs, records), tables.risk_of(runs)
        found = {"effects.csv": effect_table(responses), "sites.csv": sites, "risk.csv": risk}
        write_tables({file: one.reset_index(drop=True) for file, one in found.items()}, path)
        blocks += page.analysis(design, runs, responses, risk)
        blocks += page.site_section(sites, next(iter(packs.values())))
    blocks += page.closing(design, runs, records)
    write_page(path / "report.html", f"Sweep: {design.name}", blocks)


class _Progress:
    """A line for each run, which reads as well in a batch job's log as in a terminal."""

    def __init__(
        self, design: Design, jobs: list[Job], due: int, say: Callable[[str], None]
    ) -> None:
        self._values = {job.input_hash: own for job, own in zip(jobs, design.values, strict=True)}
        self._due, self._say, self._count, self._started = due, say, 0, time.monotonic()

    def report(self, job: Job, record: Record) -> None:
        self._count += 1
        values = self._values[job.input_hash].items()
        changes = " ".join(f"{key}={tables.as_text(value)}" for key, value in values)
        if "error" in record:
            outcome = f"FAILED. {record['error']}"
        else:
            summary = record["summary"]
            outcome = f"{summary['status']}, {summary['cost_eur_per_kg']['total']:.3f} EUR/kg"
        left_s = (time.monotonic() - self._started) * (self._due / self._count - 1)
        left = f", {timedelta(seconds=round(left_s))} left" * (self._count < self._due)
        self._say(f"[{self._count}/{self._due}{left}] {changes}: {outcome}")
