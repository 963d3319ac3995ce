"""`cosim chain`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli import run_options as shared


def command(
    prices: Annotated[
        Path, typer.Option(metavar="FILE", help="EUR/MWh: `time`, then a column per zone.")
    ],
    scenario: shared.ScenarioArgument = None,
    network: shared.Network = None,
    design: shared.Design = None,
    carrier: shared.Carrier = None,
    method: Annotated[str | None, typer.Option(help="Has no effect: prices are given.")] = None,
    assignments: shared.Assignments = None,
    out: shared.Out = None,
    resume: shared.Resume = False,
    overwrite: shared.Overwrite = False,
    no_report: shared.NoReport = False,
) -> None:
    """Plan the hydrogen chain alone, at given prices."""
    assignments = [*(assignments or []), *[f"coupling.method={method}"] * bool(method)]
    choices = {"prices": prices, "network": network, "design": design, "carrier": carrier}
    folder_options = {"resume": resume, "overwrite": overwrite, "report": not no_report}
    shared.execute("chain", scenario, assignments, out, **choices, **folder_options)
