"""`cosim pathways`, `storage-cost` and `depot`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cosim.files import make_folder, refuse_to_overwrite

if TYPE_CHECKING:
    from cosim.studies.shared.result import StudyResult

File = Annotated[
    Path | None, typer.Argument(help="A YAML file of what differs from the bundled example.")
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="A new folder for the results.")]
Changes = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a setting.")
]
Prices = Annotated[
    Path | None, typer.Option(metavar="RUN", help="Take the price of power from a finished run.")
]
Zone = Annotated[str | None, typer.Option(help="The zone of that run.")]


def run_study(
    study: Callable[[dict[str, Any]], "StudyResult"],
    out: Path,
    changes: list[str] | None,
    options: dict[str, Any],
) -> None:
    """Run `study` with `--set` and the `options` that were given, then write and report it."""
    from cosim.scenario.keys import parse_overrides

    refuse_to_overwrite(out)
    make_folder(out.parent)  # fail before minutes of solving, not after
    given = {key: value for key, value in options.items() if value is not None}
    result = study(parse_overrides(changes or []) | given)
    result.write(out)
    print(*result.findings, *(f"Note: {note}" for note in result.notes), sep="\n")
    print(f"Wrote {out / 'report.html'}")


def pathways(
    file: File = None,
    out: Out = Path("pathways"),
    prices: Prices = None,
    zone: Zone = None,
    changes: Changes = None,
) -> None:
    """Rank the ways to make hydrogen and deliver it, with break-evens and risk."""
    from cosim.studies.pathways import pathways

    run_study(partial(pathways, file, prices=prices, zone=zone), out, changes, {})


def storage_cost(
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


def depot(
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
    workers: Annotated[
        int | None, typer.Option(min=1, help="Plans made at once. Default: one for each core.")
    ] = None,
) -> None:
    """Size a fleet's depot for batteries, compressed and liquid hydrogen."""
    from cosim.studies.depot import depot

    options = {
        "vehicles": vehicles,
        "trips": trips,
        "technologies": technology or None,
        "sweep_eur_per_mwh": None if sweep else [],
    }
    progress = partial(typer.echo, err=True)
    study = partial(depot, file, prices=prices, zone=zone, progress=progress, workers=workers)
    run_study(study, out, changes, options)
