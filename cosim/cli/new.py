"""`cosim new`"""

import json
import shlex
import shutil
from pathlib import Path
from typing import Annotated

import typer

from cosim.bundled import bundled_folder
from cosim.errors import InputError
from cosim.files import new_folder


def command(
    name: Annotated[Path, typer.Argument(help="The folder to create.")],
) -> None:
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
