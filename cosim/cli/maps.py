"""`cosim map`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cosim.cli.runs import Assignments
from cosim.errors import InputError
from cosim.files import refuse_to_overwrite

if TYPE_CHECKING:
    from cosim.report.maps.content import MapContent


def command(
    source: Annotated[
        str, typer.Argument(metavar="PACK|RUN", help="A bundled pack, a pack's folder or a run's.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Ends in .png, .svg, .pdf or .html.")],
    colour: Annotated[
        str | None,
        typer.Option("--colour", "--color", help="A run's zones by price (default) or change."),
    ] = None,
    scenario: Annotated[
        str | None,
        typer.Option(help="Places a pack's stations. Default: its bundled one, or as for `run`."),
    ] = None,
    assignments: Assignments = None,
    dpi: Annotated[int, typer.Option(min=50, max=1200, help="The resolution of a PNG.")] = 200,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace FILE.")] = False,
    period: Annotated[
        int | None, typer.Option(metavar="YEAR", help="One of a run's periods. Default: the last.")
    ] = None,
) -> None:
    """Draw a pack before any solve, or the result of a run."""
    if out.is_dir():
        raise InputError(f"{out} is a folder. Give --out a file name, such as map.png.")
    if not overwrite:
        refuse_to_overwrite(out)

    from cosim.report.maps.content import result_content
    from cosim.report.maps.files import check_suffix, write_map
    from cosim.results.folder import LOG
    from cosim.results.stored import SUMMARY, StoredResult

    check_suffix(out)
    folder = Path(source)
    is_pack = (folder / "network.yaml").exists()
    if not is_pack and any((folder / name).exists() for name in (SUMMARY, LOG)):
        if scenario or assignments:
            raise InputError(f"{source} is a run. --scenario and --set are for a pack.")
        content = result_content(StoredResult.read(folder), colour or "price", period)
    else:
        content = _pack_map(source, scenario, assignments or [])
        if period:
            raise InputError(f"{source} is a pack, which has no periods. --period is for a run.")
        if colour:
            raise InputError(f"{source} is a pack, which has no prices. --colour is for a run.")
    write_map(content, out, dpi)
    print(f"Map: {out}")


def _pack_map(source: str, scenario: str | None, assignments: list[str]) -> "MapContent":
    from cosim.data.packs.fitting import within_what_the_pack_has
    from cosim.data.packs.reading import read_pack
    from cosim.data.packs.usage import notes_on_settings
    from cosim.report.maps.content import pack_content
    from cosim.scenario import loading
    from cosim.scenario.keys import parse_overrides

    pack = read_pack(source)
    if scenario is None:
        # The shortest name is a pack's plain scenario; longer ones are its variants.
        names = sorted(loading.bundled_scenarios(), key=len)
        own = (name for name in names if loading.load_scenario(name).network == source)
        scenario = next(own, loading.DEFAULT_SCENARIO)
    settings = loading.load_scenario(scenario, parse_overrides(assignments))
    for note in (*pack.notes, *notes_on_settings(settings, "map", pack)):
        print(f"Note: {note}")
    return pack_content(pack, within_what_the_pack_has(settings, pack))
