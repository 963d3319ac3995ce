"""`cosim backcast` and `validate`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.runs import NOT_CONVERGED, Assignments, Network
from cosim.files import refuse_to_overwrite


def backcast(
    pack: Annotated[str, typer.Argument(help="The pack of a past year.")],
    observed: Annotated[
        list[Path],
        typer.Argument(help="Observed prices: ENTSO-E exports, or tables with a column per zone."),
    ],
    out: Annotated[Path, typer.Option(help="The folder to write.")],
    scenario: Annotated[
        str | None, typer.Option(help="The scenario that gives the market's settings.")
    ] = None,
    assignments: Assignments = None,
) -> None:
    """Clear the market of a past year, and compare its prices with the observed ones."""
    refuse_to_overwrite(out)

    from cosim.results.folder import logging_to
    from cosim.scenario.keys import parse_overrides
    from cosim.scenario.loading import DEFAULT_SCENARIO
    from cosim.studies.validation.backcast import backcast
    from cosim.studies.validation.backcast_page import WEEKS_TITLES, score_table, write_backcast

    overrides = parse_overrides(assignments or ())
    typer.echo("Clearing the market; a year with reservoirs takes up to a minute.", err=True)
    with logging_to(None):
        result = backcast(pack, observed, scenario or DEFAULT_SCENARIO, overrides)
    write_backcast(result, out)
    table = score_table(result, "all")
    typer.echo(f"{WEEKS_TITLES['all']}, in EUR/MWh")
    typer.echo(table.to_string(index=False, float_format="{:z.2f}".format, na_rep="-") + "\n")
    for note in result.notes:
        typer.echo(f"Note: {note}")
    typer.echo(f"Wrote {out}; open report.html there.")


def validate(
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
