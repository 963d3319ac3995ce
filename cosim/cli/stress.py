"""`cosim stress`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.run_options import Assignments


def command(
    run: Annotated[Path, typer.Argument(metavar="RUN", help="The folder of a finished run.")],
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
) -> None:
    """Keep a run's plants and routes, and operate them under other weather and demand."""
    from cosim.files import refuse_to_overwrite
    from cosim.results.folder import default_folder
    from cosim.scenario.loading import parse_overrides
    from cosim.studies.stress.study import stress_test

    folder = out or default_folder(f"{run.resolve().name}-stress", resume=False)
    refuse_to_overwrite(folder)
    overrides = parse_overrides(assignments or [])
    result = stress_test(run, networks or [], scales or [], overrides, say=print)
    result.write(folder)
    print(*result.findings(), *(f"Note: {text}" for text in result.notes()), sep="\n")
    print(f"See {folder / 'report.html'}, and cases.csv and shortfall.csv beside it.")
