"""The end of every run: write it, audit what was written, and only then mark it as finished."""

import time
from pathlib import Path

from cosim.api.progress import Progress
from cosim.api.result import Result
from cosim.results.audit import audit
from cosim.results.folder import CHECKPOINT, clear_results
from cosim.results.stored import SUMMARY
from cosim.results.writing import write_json


def finish(
    result: Result, folder: Path | None, started: float, progress: Progress, *, report: bool
) -> Result:
    """Without a folder, the tables are audited as they are."""
    checked = result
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
        if report:
            from cosim.report import write_report

            progress.step("Writing the report")
            write_report(result, folder / "report.html")
    return result
