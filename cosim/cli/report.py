"""`cosim report`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    run: Annotated[Path, typer.Argument(metavar="RUN", help="A results folder.")],
    week: Annotated[
        int | None,
        typer.Option(help="The week to show first and to print. Default: where prices vary most."),
    ] = None,
) -> None:
    """Write a run's report.html again, from its folder alone."""
    from cosim.report import write_report
    from cosim.results.stored import StoredResult

    write_report(StoredResult.read(run), run / "report.html", week=week)
    print(f"Report: {run / 'report.html'}")
