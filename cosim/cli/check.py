"""`cosim check`"""

from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from cosim.data.packs.pack import Pack


def command(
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
