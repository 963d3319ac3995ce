"""`cosim validate`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.run_options import NOT_CONVERGED, Network
from cosim.files import refuse_to_overwrite


def command(
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder for the tables.")],
    network: Network = None,
    table: Annotated[
        list[str] | None, typer.Option(help="Only this table, such as 5.1. May be repeated.")
    ] = None,
) -> None:
    """Run the thesis's cases, and set our results beside its tables."""
    refuse_to_overwrite(out)
    from cosim.studies.validation.thesis import validate

    validation = validate(network, table or (), lambda label: print(label, flush=True))
    validation.write(out)
    if validation.synthetic:
        print(f"Note: {validation.synthetic}")
    print(f"Wrote {out / 'report.html'}")
    if not validation.runs["status"].isin(["converged", "solved"]).all():
        print(f"Some runs did not converge; see {out / 'runs.csv'}.")
        raise typer.Exit(NOT_CONVERGED)
