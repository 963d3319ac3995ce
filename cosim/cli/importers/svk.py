"""`cosim import svk`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.importers.series import FillGaps, print_notes
from cosim.errors import InputError
from cosim.files import new_folder, refuse_to_overwrite


def command(
    files: Annotated[list[Path], typer.Argument(help="A 'timvärden' file for each weather year.")],
    out: Annotated[Path, typer.Option(help="The pack, or a folder of one pack for each year.")],
    scenario: Annotated[
        str, typer.Option(help="The scenario whose pack gives the totals and all the rest.")
    ] = "thesis",
    network: Annotated[str | None, typer.Option(help="A pack in place of the scenario's.")] = None,
    average: Annotated[
        bool, typer.Option("--average", help="Average the years into one pack, as the thesis does.")
    ] = False,
    fill_gaps: FillGaps = False,
) -> None:
    """A Swedish pack on the hourly series that Svenska kraftnät measured."""
    from cosim.data.packs.reading import read_pack
    from cosim.data.packs.writing import write_pack
    from cosim.data.sources.sweden.measured_pack import with_measured_shapes
    from cosim.data.sources.sweden.svk import read_svk
    from cosim.scenario.loading import load_scenario

    refuse_to_overwrite(out)
    base = read_pack(network or load_scenario(scenario).network)
    years = sorted((read_svk(file, fill_gaps=fill_gaps) for file in files), key=lambda m: m.year)
    if len({year.year for year in years}) < len(years):
        raise InputError("Two of the files hold the same year. Give each year once.")
    if average or len(years) == 1:
        packs = {out: with_measured_shapes(base, years, "Svenska kraftnät")}
        write_pack(packs[out], out)
    else:
        packs = {
            out / str(year.year): with_measured_shapes(base, [year], "Svenska kraftnät")
            for year in years
        }
        with new_folder(out) as scratch:
            for folder, pack in packs.items():
                write_pack(pack, scratch / folder.name)
    print_notes(dict.fromkeys(note for pack in packs.values() for note in pack.notes))
    for year in years:
        print(f"Measured load in {year.year}: {year.load_mw.sum().sum() / 1e6:,.3f} TWh.")
    for folder, pack in packs.items():
        print(f"Wrote {folder}: load scaled to {pack.load_mw.sum().sum() / 1e6:,.3f} TWh.")
