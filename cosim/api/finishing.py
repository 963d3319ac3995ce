"""The end of every run: write it, audit what was written, and only then mark it as finished."""

import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from cosim.api.progress import Progress
from cosim.api.result import Result
from cosim.files import write_text
from cosim.report import render_report
from cosim.results.audit import audit
from cosim.results.folder import CHECKPOINT, clear_results
from cosim.results.stored import SUMMARY
from cosim.results.writing import write_json
from cosim.workers.helper import beside


def finish(
    result: Result, folder: Path | None, started: float, progress: Progress, *, report: bool
) -> Result:
    """Without a folder, the tables are audited as they are."""
    checked, page = result, None
    if folder is not None and report:
        page = beside(partial(render_report, replace(result)))  # a copy has no network
    if folder is not None:
        progress.step("Writing the results")
        clear_results(folder)
        result.summary["files"] = result.write_files(folder)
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
