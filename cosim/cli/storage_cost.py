"""`cosim storage-cost`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.study_options import Changes, File, Out, Prices, Zone, run_study


def command(
    file: File = None,
    out: Out = Path("storage-cost"),
    size_kg: Annotated[float | None, typer.Option(help="The size to compare stores at.")] = None,
    table: Annotated[Path | None, typer.Option(help="Your own stores, to cost and fit.")] = None,
    prices: Prices = None,
    zone: Zone = None,
    changes: Changes = None,
) -> None:
    """Levelise the cost of storing compressed hydrogen, and fit it to size."""
    from cosim.studies.storage_cost import storage_cost

    study = partial(storage_cost, file, prices=prices, zone=zone)
    run_study(study, out, changes, {"size_kg": size_kg, "table": table})
