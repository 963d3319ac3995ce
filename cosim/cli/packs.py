"""`cosim check` and `new`."""

import json
import shlex
import shutil
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cosim.bundled import bundled_folder
from cosim.errors import InputError
from cosim.files import new_folder

if TYPE_CHECKING:
    from cosim.data.packs.pack import Pack


def check(
    pack: Annotated[str, typer.Argument(help="A bundled pack, or a folder.")],
    fill_gaps: Annotated[
        bool, typer.Option("--fill-gaps", help="Show what `fill_gaps: true` would fill.")
    ] = False,
) -> None:
    """Read a pack, report all its problems at once, and warn of likely mistakes."""
    from cosim.data.packs.reading import read_pack

    checked = read_pack(pack, fill_gaps=fill_gaps)
    print_pack(checked)
    print("No errors." + (" Please read the notes above." if checked.notes else ""))


def print_pack(pack: "Pack") -> None:
    from cosim.data.packs.summary import summary_lines

    for line in (*summary_lines(pack), *(f"Note: {note}" for note in pack.notes)):
        typer.echo(line)


def new(name: Annotated[Path, typer.Argument(help="The folder to create.")]) -> None:
    """Write a small synthetic pack and a scenario, to run as they are and then to edit."""
    if name.exists() and not (name.is_dir() and not any(name.iterdir())):
        raise InputError(f"{name} exists already. Choose another name, or remove it first.")
    quoted_name = json.dumps(name.resolve().name, ensure_ascii=False)
    with new_folder(name) as folder:
        for template in (bundled_folder("inputs") / "templates").iterdir():
            if template.suffix == ".yaml":
                text = template.read_text(encoding="utf-8")
                text = text.replace("name: example", f"name: {quoted_name}")
                (folder / template.name).write_text(text, encoding="utf-8")
            else:
                shutil.copyfile(template, folder / template.name)
    typer.echo(
        f"Wrote {name}. Its data is synthetic; network.yaml says how to put in your own. Next:\n"
        f"  cosim check {shlex.quote(str(name))}\n"
        f"  cosim run {shlex.quote(str(name / 'scenario.yaml'))}"
    )
