"""The end of every run: write it, audit what was written, and only then mark it as finished."""

import importlib
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from cosim.api.progress import Progress
from cosim.api.result import Result
from cosim.files import write_text
from cosim.machine import return_freed_memory
from cosim.market.files import prepare_to_read
from cosim.report import render_report
from cosim.results.audit import audit
from cosim.results.folder import CHECKPOINT, clear_results
from cosim.results.stored import SUMMARY
from cosim.results.writing import write_json
from cosim.scenario import saved
from cosim.scenario.settings import Scenario
from cosim.workers.helper import beside

_LOADED_LATE = (
    *("scipy.optimize", "netCDF4", "pyarrow.dataset", "pyarrow.parquet", "pyogrio"),
    "cosim.results.audit.market",
)


def early_steps(scenario: Scenario, folder: Path | None) -> list[Callable[[], object]]:
    """What the end of a run needs, and can be done at any time before it."""
    if folder is None:
        return []
    imports = [partial(importlib.import_module, name) for name in _LOADED_LATE]
    return [*imports, partial(saved.rehearse_writing, scenario, folder), prepare_to_read]


def finish(
    result: Result, folder: Path | None, started: float, progress: Progress, *, report: bool
) -> Result:
    """Without a folder, the tables are audited as they are."""
    checked, page = result, None
    if folder is not None:
        progress.step("Writing the results")
        clear_results(folder)
        write_the_rest = result.start_writing(folder)
        if report:
            page = beside(partial(render_report, replace(result)))  # a copy has no network
            return_freed_memory()
        result.summary["files"] = write_the_rest()
        result.folder = folder
        checked = Result.read(folder, result.summary, result.by_year)
    progress.step("Auditing the results")
    result.summary["audit"] = audit(checked, is_fresh=True)
    result.summary["seconds"] = time.monotonic() - started
    if folder is not None:
        write_json(result.summary, folder / SUMMARY)
        (folder / CHECKPOINT).unlink(missing_ok=True)
        if page is not None:
            progress.step("Writing the report")
            write_text(folder / "report.html", page())
    return result
