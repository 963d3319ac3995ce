"""`cosim run`, `market` and `chain`: their options, and how they end."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cosim.cli.startup import quick_start

if TYPE_CHECKING:
    from cosim.api.result import Result
    from cosim.scenario.settings import Scenario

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
Carrier = Annotated[str | None, typer.Option(help="gh2, lh2, lohc, one that you define, or best.")]
Method = Annotated[str | None, typer.Option(help="bids, single, plain, averaged or joint.")]
Costs = Annotated[
    str | None, typer.Option(help="low, central or high: what electrolysers and stations cost.")
]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a scenario key. May be repeated."),
]
Build = Annotated[
    list[str] | None,
    typer.Option("--build", metavar="NAME", help="Force a plant at this place. May be repeated."),
]
Forbid = Annotated[
    list[str] | None,
    typer.Option("--forbid", metavar="NAME", help="Forbid a plant at this place. May be repeated."),
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="A running Dask scheduler, as tcp://HOST:PORT."),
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
    needs_dask = options.get("scheduler") is not None
    with quick_start(has_chain=kind != "market", needs_dask=needs_dask) as load_libraries:
        from cosim.scenario.keys import parse_overrides
        from cosim.scenario.loading import DEFAULT_SCENARIO, load_scenario

        # A mistake in the scenario shows before the slow imports.
        settings = load_scenario(scenario or DEFAULT_SCENARIO, parse_overrides(assignments or []))
        load_libraries(options["network"] or settings.network)
        _call(kind, settings, out, **options)


def _call(kind: str, settings: "Scenario", out: Path | None, **options: Any) -> None:
    import cosim
    from cosim.cli.terminal import print_summary, terminal_progress
    from cosim.market.stored_model import networks_without_models
    from cosim.report.findings import UNFINISHED
    from cosim.results.folder import default_folder

    name = settings.name if kind == "run" else f"{settings.name}-{kind}"
    folder = out or default_folder(name, resume=options.get("resume", False))
    function: Callable[..., Result] = getattr(cosim, "run" if kind == "run" else f"run_{kind}")
    try:
        with terminal_progress() as progress, networks_without_models():
            result = function(settings, out=folder, progress=progress, **options)
    except KeyboardInterrupt:
        advice = f" To go on, repeat the command with --out {folder} --resume." * (kind == "run")
        print(f"\nInterrupted.{advice}", file=sys.stderr, flush=True)
        sys.stdout.flush()
        os._exit(INTERRUPTED)  # the solver's thread is still running, and would crash a normal exit
    print_summary(result)
    if result.summary["status"] in UNFINISHED:
        raise typer.Exit(NOT_CONVERGED)


def run(
    scenario: ScenarioArgument = None,
    network: Network = None,
    design: Design = None,
    carrier: Carrier = None,
    method: Method = None,
    assignments: Assignments = None,
    out: Out = None,
    resume: Resume = False,
    overwrite: Overwrite = False,
    no_report: NoReport = False,
    build: Build = None,
    forbid: Forbid = None,
    weather: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PACK", help="A weather year. Repeat it for one plan that suits them all."
        ),
    ] = None,
    weather_years: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Draw N synthetic Swedish weather years.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Years to solve at once. Default: one for each core.")
    ] = None,
    scheduler: Scheduler = None,
    costs: Costs = None,
) -> None:
    """Couple the market with the hydrogen chain until prices settle."""
    choices = {
        "network": network,
        "design": design,
        "carrier": carrier,
        "method": method,
        "costs": costs,
    }
    folder_options = {"resume": resume, "overwrite": overwrite, "report": not no_report}
    places = {"build": build or (), "forbid": forbid or ()}
    years = {"weather": weather or (), "weather_years": weather_years}
    where = {"workers": workers, "scheduler": scheduler}
    execute(
        "run", scenario, assignments, out, **choices, **folder_options, **places, **years, **where
    )


def market(
    scenario: ScenarioArgument = None,
    network: Network = None,
    assignments: Assignments = None,
    out: Out = None,
    overwrite: Overwrite = False,
    no_report: NoReport = False,
) -> None:
    """Clear the market alone, without hydrogen."""
    options = {"network": network, "overwrite": overwrite, "report": not no_report}
    execute("market", scenario, assignments, out, **options)


def chain(
    prices: Annotated[
        Path, typer.Option(metavar="FILE", help="EUR/MWh: `time`, then a column per zone.")
    ],
    scenario: ScenarioArgument = None,
    network: Network = None,
    design: Design = None,
    carrier: Carrier = None,
    method: Annotated[str | None, typer.Option(help="Has no effect: prices are given.")] = None,
    assignments: Assignments = None,
    out: Out = None,
    resume: Resume = False,
    overwrite: Overwrite = False,
    no_report: NoReport = False,
    build: Build = None,
    forbid: Forbid = None,
    costs: Costs = None,
) -> None:
    """Plan the hydrogen chain alone, at given prices."""
    assignments = [*(assignments or []), *[f"coupling.method={method}"] * bool(method)]
    choices = {
        "prices": prices,
        "network": network,
        "design": design,
        "carrier": carrier,
        "costs": costs,
    }
    folder_options = {"resume": resume, "overwrite": overwrite, "report": not no_report}
    places = {"build": build or (), "forbid": forbid or ()}
    execute("chain", scenario, assignments, out, **choices, **folder_options, **places)
