"""`cosim depot`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.study_options import Changes, File, Out, Prices, Zone, run_study


def command(
    file: File = None,
    out: Out = Path("depot"),
    vehicles: Annotated[Path | None, typer.Option(help="A table of vehicles and shifts.")] = None,
    trips: Annotated[Path | None, typer.Option(help="A log of trips, in place of shifts.")] = None,
    technology: Annotated[
        list[str] | None, typer.Option(help="battery, gh2 or lh2; all three unless given.")
    ] = None,
    sweep: Annotated[bool, typer.Option(help="Plan again at other prices of power.")] = True,
    prices: Prices = None,
    zone: Zone = None,
    changes: Changes = None,
) -> None:
    """Size a fleet's depot for batteries, compressed and liquid hydrogen."""
    from cosim.studies.depot import depot

    options = {
        "vehicles": vehicles,
        "trips": trips,
        "technologies": technology or None,
        "sweep_eur_per_mwh": None if sweep else [],
    }
    study = partial(depot, file, prices=prices, zone=zone, progress=partial(typer.echo, err=True))
    run_study(study, out, changes, options)
