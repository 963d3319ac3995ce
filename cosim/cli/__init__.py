"""The `cosim` command. Each command is a module here; heavy libraries load inside commands."""

import functools
import importlib
import io
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from cosim import __version__
from cosim.errors import CosimError

# In the order of `cosim --help`. A module holds a function `command`, or a Typer `app` of them.
COMMAND_MODULES = {
    "run": "run",
    "market": "market",
    "chain": "chain",
    "check": "check",
    "new": "new",
    "import": "importers",
    "backcast": "backcast",
    "validate": "validate",
    "map": "map",
    "report": "report",
    "compare": "compare",
    "audit": "audit",
    "afir": "afir",
    "sweep": "sweep",
    "stress": "stress",
    "pathways": "pathways",
    "storage-cost": "storage_cost",
    "depot": "depot",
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


def _register_commands() -> None:
    for name, module_name in COMMAND_MODULES.items():
        module = importlib.import_module(f"{__name__}.{module_name}")
        if hasattr(module, "app"):
            for entry in module.app.registered_commands:
                entry.callback = _without_traceback(entry.callback)
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(_without_traceback(module.command))


_register_commands()


def main() -> None:
    """The entry point of the `cosim` script."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a pipe on Windows lacks most letters
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="cosim")
