"""`cosim sweep`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.run_options import INTERRUPTED, Assignments, Out


def command(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A sweep's YAML file, or `example`.")],
    out: Out = None,
    assignments: Assignments = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Local runs at once. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="A running Dask scheduler, as tcp://HOST:PORT."),
    ] = None,
    keep_results: Annotated[
        bool, typer.Option("--keep-results", help="Keep each run's whole results folder.")
    ] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace another sweep's table and page in DIR.")
    ] = False,
) -> None:
    """Run a grid, list or sample of scenarios. Repeat the command to go on after a break."""
    from cosim.scenario.loading import parse_overrides
    from cosim.studies.sweep.study import run_sweep

    try:
        result = run_sweep(
            file,
            out=out,
            overrides=parse_overrides(assignments or []),
            scheduler=scheduler,
            workers=workers,
            keep_results=keep_results,
            overwrite=overwrite,
            say=lambda text: print(text, flush=True),
        )
    except KeyboardInterrupt:
        print("\nInterrupted. Finished runs are kept: repeat the command.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    print(*result.findings, *(f"Note: {text}" for text in result.warnings), sep="\n")
    print(f"See {Path(result.folder, 'report.html')} and runs.csv beside it.")
    raise typer.Exit(result.exit_status)
