"""What `run`, `market` and `chain` share: their options, and how they end."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from cosim.api.result import Result

NOT_CONVERGED = 3
INTERRUPTED = 130

ScenarioArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="[SCENARIO]",
        help="A bundled scenario (thesis, sweden-2030, ...) or a YAML file. Default: sweden-2030.",
        show_default=False,
    ),
]
Network = Annotated[
    str | None,
    typer.Option(metavar="PACK", help="A bundled pack or a folder, in place of the scenario's."),
]
Design = Annotated[str | None, typer.Option(help="centralised, decentralised or mixed.")]
Carrier = Annotated[str | None, typer.Option(help="gh2, lh2, lohc, or best for each plant's own.")]
Method = Annotated[str | None, typer.Option(help="bids, single, plain, averaged or joint.")]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a scenario key. May be repeated."),
]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The results folder. Default: results/NAME.")
]
Resume = Annotated[bool, typer.Option("--resume", help="Go on with an interrupted run.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an earlier run in DIR.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Do not write report.html.")]


def execute(
    kind: str, scenario: str | None, assignments: list[str] | None, out: Path | None, **options: Any
) -> None:
    """Call `cosim.run`, `run_market` or `run_chain`, print the outcome, and set the exit status."""
    from cosim.scenario.loading import DEFAULT_SCENARIO, load_scenario, parse_overrides

    # A mistake in the scenario shows before the slow imports.
    settings = load_scenario(scenario or DEFAULT_SCENARIO, parse_overrides(assignments or []))

    import cosim
    from cosim.cli.terminal import print_summary, terminal_progress
    from cosim.report.findings import UNFINISHED
    from cosim.results.folder import default_folder

    name = settings.name if kind == "run" else f"{settings.name}-{kind}"
    folder = out or default_folder(name, resume=options.get("resume", False))
    function: Callable[..., Result] = getattr(cosim, "run" if kind == "run" else f"run_{kind}")
    try:
        with terminal_progress() as progress:
            result = function(settings, out=folder, progress=progress, **options)
    except KeyboardInterrupt:
        advice = f" To go on, repeat the command with --out {folder} --resume." * (kind == "run")
        print(f"\nInterrupted.{advice}", file=sys.stderr, flush=True)
        sys.stdout.flush()
        os._exit(INTERRUPTED)  # the solver's thread is still running, and would crash a normal exit
    print_summary(result)
    if result.summary["status"] in UNFINISHED:
        raise typer.Exit(NOT_CONVERGED)
