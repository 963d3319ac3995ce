"""The options and the ending that `pathways`, `storage-cost` and `depot` share."""

from collections.abc import Callable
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
    from cosim.scenario.loading import parse_overrides

    refuse_to_overwrite(out)
    make_folder(out.parent)  # fail before minutes of solving, not after
    given = {key: value for key, value in options.items() if value is not None}
    result = study(parse_overrides(changes or []) | given)
    result.write(out)
    print(*result.findings, *(f"Note: {note}" for note in result.notes), sep="\n")
    print(f"Wrote {out / 'report.html'}")
