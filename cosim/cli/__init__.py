"""The `cosim` command. Heavy libraries load inside the commands."""

import functools
import gc
import io
import os
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from cosim import __version__
from cosim.cli import afir, maps, packs, results, runs, studies, validation, variations
from cosim.cli.importers import SOURCES
from cosim.errors import CosimError

# With Python's own threshold, looking for cycles among the libraries' objects takes seconds.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_DATA = "Prepare data"
# The headings of `cosim --help`, each with its commands. `import` is added apart, as it has many.
GROUPS: dict[str, dict[str, Callable[..., None]]] = {
    "Run the models": {"run": runs.run, "market": runs.market, "chain": runs.chain},
    _DATA: {"new": packs.new, "check": packs.check, "afir": afir.command},
    "Read a result": {
        "report": results.report,
        "map": maps.command,
        "compare": results.compare,
        "export": results.export,
        "cashflow": results.cashflow,
    },
    "Vary a scenario or a plan": {
        "sweep": variations.sweep,
        "stress": variations.stress,
        "alternatives": variations.alternatives,
    },
    "Studies that stand alone": {
        "pathways": studies.pathways,
        "storage-cost": studies.storage_cost,
        "depot": studies.depot,
    },
    "Check the answers": {
        "audit": results.audit,
        "validate": validation.validate,
        "backcast": validation.backcast,
    },
}
COMMANDS = {name: command for group in GROUPS.values() for name, command in group.items()}

app = typer.Typer(
    help="Couple a power market with a hydrogen supply chain.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"cosim {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def _without_traceback(command: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(command)
    def guarded(*arguments: Any, **options: Any) -> Any:
        try:
            return command(*arguments, **options)
        except CosimError as error:
            print(f"Error: {error}", file=sys.stderr)
            raise typer.Exit(error.exit_status) from None

    return guarded


_imports = typer.Typer(
    help="Turn downloads and PyPSA networks into packs and series.", no_args_is_help=True
)
for _name, _command in SOURCES.items():
    _imports.command(_name)(_without_traceback(_command))
app.add_typer(_imports, name="import", rich_help_panel=_DATA)
for _heading, _commands in GROUPS.items():
    for _name, _command in _commands.items():
        app.command(_name, rich_help_panel=_heading)(_without_traceback(_command))


def main() -> None:
    """The entry point of the `cosim` script."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a pipe on Windows lacks most letters
            stream.reconfigure(errors="backslashreplace")
    # Products of vectors are too short for threads, which would only spin on the other cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        app(prog_name="cosim")
    finally:
        gc.freeze()  # or Python would search the libraries' objects for cycles as it exits
