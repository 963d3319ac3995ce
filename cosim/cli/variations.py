"""`cosim sweep`, `stress` and `alternatives`: a scenario, or a plan, under other assumptions."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.results import Run, new_folder_for
from cosim.cli.runs import INTERRUPTED, Assignments, Out, Scheduler


def sweep(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A sweep's YAML file, or `example`.")],
    out: Out = None,
    assignments: Assignments = None,
    workers: Annotated[
        int | None,
        typer.Option(
            min=1, help="Local runs at once. Default: one for each core. With 1, no Dask is needed."
        ),
    ] = None,
    scheduler: Scheduler = None,
    keep_results: Annotated[
        bool, typer.Option("--keep-results", help="Keep each run's whole results folder.")
    ] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace another sweep's table and page in DIR.")
    ] = False,
) -> None:
    """Run a grid, list or sample of scenarios. Repeat the command to go on after a break."""
    from cosim.scenario.keys import parse_overrides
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


def stress(
    run: Run,
    networks: Annotated[
        list[str] | None,
        typer.Option("--network", metavar="PACK", help="A pack to operate on. May be repeated."),
    ] = None,
    scales: Annotated[
        list[float] | None,
        typer.Option("--scale", metavar="FACTOR", help="Multiplies all demand. May be repeated."),
    ] = None,
    assignments: Assignments = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: results/RUN-stress.")
    ] = None,
    outages: Annotated[
        list[str] | None,
        typer.Option(
            "--outage",
            metavar="PLANT",
            help="A plant that fails, or `each` in turn. May be repeated.",
        ),
    ] = None,
) -> None:
    """Keep a run's plants and routes, and operate them under other weather, demand or outages."""
    from cosim.scenario.keys import parse_overrides
    from cosim.studies.stress.study import stress_test

    folder = new_folder_for(run, "stress", out)
    overrides = parse_overrides(assignments or [])
    result = stress_test(
        run, networks or [], scales or [], overrides, say=print, outages=outages or []
    )
    result.write(folder)
    print(*result.findings(), *(f"Note: {text}" for text in result.notes()), sep="\n")
    print(f"See {folder / 'report.html'}, and cases.csv and shortfall.csv beside it.")


def alternatives(
    run: Run,
    within: Annotated[
        float, typer.Option(metavar="SHARE", help="How much dearer than the best a plan may be.")
    ] = 0.01,
    network: Annotated[
        str | None, typer.Option(metavar="PACK", help="The run's pack, if it has moved.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: results/RUN-alternatives.")
    ] = None,
) -> None:
    """Plan anew without each central plant, to tell a site that matters from a tie."""
    from cosim.cli.terminal import print_lines
    from cosim.studies.alternatives.study import find_alternatives

    folder = new_folder_for(run, "alternatives", out)
    result = find_alternatives(
        run, network=network, within=within, say=lambda text: print_lines([text])
    )
    result.write(folder)
    print_lines([*result.findings(), *(f"Note: {text}" for text in result.notes)])
    print(f"See {folder / 'report.html'}, and the tables and map.png beside it.")
