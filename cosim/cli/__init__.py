"""The `cosim` command. Heavy libraries load inside the commands."""

import functools
import io
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from cosim import __version__
from cosim.cli import afir, maps, packs, results, runs, studies, validation, variations
from cosim.cli.importers import SOURCES
from cosim.errors import CosimError

# In the order of `cosim --help`. `import` is a group of its own.
COMMANDS: dict[str, Callable[..., None]] = {
    "run": runs.run,
    "market": runs.market,
    "chain": runs.chain,
    "check": packs.check,
    "new": packs.new,
    "backcast": validation.backcast,
    "validate": validation.validate,
    "map": maps.command,
    "report": results.report,
    "compare": results.compare,
    "audit": results.audit,
    "export": results.export,
    "cashflow": results.cashflow,
    "afir": afir.command,
    "sweep": variations.sweep,
    "stress": variations.stress,
    "alternatives": variations.alternatives,
    "pathways": studies.pathways,
    "storage-cost": studies.storage_cost,
    "depot": studies.depot,
}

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
app.add_typer(_imports, name="import")
for _group, _commands in ((app, COMMANDS), (_imports, SOURCES)):
    for _name, _command in _commands.items():
        _group.command(_name)(_without_traceback(_command))


def main() -> None:
    """The entry point of the `cosim` script."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a pipe on Windows lacks most letters
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="cosim")
