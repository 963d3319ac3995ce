"""`cosim import projects`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.importers.series import print_notes
from cosim.errors import InputError, name_some
from cosim.files import new_folder, refuse_to_overwrite


def command(
    file: Annotated[Path, typer.Argument(help="A table with name, status, MW and position.")],
    out: Annotated[
        Path, typer.Option(metavar="DIR|FILE.csv", help="A new pack, or a table of sites alone.")
    ],
    network: Annotated[
        str | None,
        typer.Option(metavar="PACK", help="The pack to add them to. It gives each its zone."),
    ] = None,
    countries: Annotated[
        list[str] | None, typer.Option("--country", help="Keep only this one. May be repeated.")
    ] = None,
    year: Annotated[int | None, typer.Option(help="Keep only those open in this year.")] = None,
) -> None:
    """Existing, decided and planned plants, from a list of projects such as the IEA's."""
    from dataclasses import replace

    from cosim.data.packs.columns import SITES
    from cosim.data.packs.places import with_zones
    from cosim.data.packs.reading import read_pack
    from cosim.data.packs.writing import write_pack_files, write_table
    from cosim.data.sources.projects import read_projects, with_projects

    is_table = out.suffix.lower() == ".csv"
    if network is None and not is_table:
        raise InputError(
            "Give --network, the pack to add them to; or --out a file that ends in .csv."
        )
    refuse_to_overwrite(out)
    pack, notes = None if network is None else read_pack(network), list[str]()
    shapes = None if pack is None else pack.zone_shapes
    projects = read_projects(
        file, notes, countries=tuple(countries or ()), year=year, zone_shapes=shapes
    )
    if pack is None or is_table:
        if pack is not None:
            projects = with_zones(projects, pack.zones, shapes, str(file), notes)
        if len(industrial := projects.index[projects["is_industrial"]]):
            notes.append(
                f"These are for industry, and as sites would serve stations and add to their cost: "
                f"{name_some(industrial)}. With --network and --out DIR they become offtakers."
            )
        write_table(projects, SITES, out)
    else:
        credit = f"{pack.description} With projects from {file.name}.".strip()
        added = replace(
            with_projects(pack, projects, notes), name=out.resolve().name, description=credit
        )
        with new_folder(out) as scratch:
            write_pack_files(added, scratch)
        written = added.sites.index.union([] if added.offtakers is None else added.offtakers.index)
        projects = projects[projects.index.isin(written)]
    print_notes(notes)
    is_forced, exists = projects["build"] == "yes", projects["existing_mw"] > 0
    kinds = {"existing": exists, "forced": is_forced, "optional": ~(exists | is_forced)}
    counts = [
        f"{own.sum()} {kind} ({projects.loc[own, 'capacity_mw'].sum():,.1f} MW)"
        for kind, own in kinds.items()
    ]
    print(f"Wrote {out}: {', '.join(counts)}.")
