"""`cosim audit`: recompute a finished run from its files."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    run: Annotated[Path, typer.Argument(metavar="RUN", help="A results folder.")],
) -> None:
    """Recompute a run's feasibility and cost from its files. Exits with 1 if they do not hold."""
    from cosim.results.audit import audit
    from cosim.results.folder import logging_to
    from cosim.results.stored import StoredResult

    with logging_to(None):
        found = audit(StoredResult.read(run))
    print(f"{run} passes {len(found['checks'])} checks: {', '.join(found['checks'])}.")
    for name, cost_eur in found["recomputed"].items():
        print(f"Recomputed {name}: {cost_eur:,.2f}")
