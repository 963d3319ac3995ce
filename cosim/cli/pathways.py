"""`cosim pathways`."""

from functools import partial
from pathlib import Path

from cosim.cli.study_options import Changes, File, Out, Prices, Zone, run_study


def command(
    file: File = None,
    out: Out = Path("pathways"),
    prices: Prices = None,
    zone: Zone = None,
    changes: Changes = None,
) -> None:
    """Rank the ways to make hydrogen and deliver it, with break-evens and risk."""
    from cosim.studies.pathways import pathways

    run_study(partial(pathways, file, prices=prices, zone=zone), out, changes, {})
