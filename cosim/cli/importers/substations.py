"""`cosim import substations`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.importers.series import Out, positive_option, print_notes
from cosim.errors import InputError
from cosim.files import refuse_to_overwrite


def command(
    file: Annotated[Path, typer.Argument(help="GeoJSON, GeoPackage, shapefile or a table.")],
    out: Out,
    zones: Annotated[
        str | None,
        typer.Option(metavar="PACK|FILE", help="Give each site its zone, and drop those abroad."),
    ] = None,
    min_kv: Annotated[float | None, positive_option("Keep only this voltage and above.")] = None,
) -> None:
    """Candidate sites, from a map or a list of substations."""
    from cosim.data.packs.files import SHAPE_SUFFIXES, PackFiles
    from cosim.data.packs.folders import find_pack
    from cosim.data.parsing.csv_output import write_csv
    from cosim.data.parsing.shapes import read_zone_shapes
    from cosim.data.sources.substations import read_substations

    if out.is_dir() or out.suffix.lower() != ".csv":
        raise InputError(f"--out {out} must be a file that ends in .csv.")
    refuse_to_overwrite(out)
    zone_shapes = None
    if zones is not None:
        is_file = Path(zones).suffix.lower() in (*SHAPE_SUFFIXES, ".json")
        path = Path(zones) if is_file else PackFiles(find_pack(zones)).find("zones", SHAPE_SUFFIXES)
        if path is None:
            raise InputError(f"--zones {zones}: the pack has no zones.geojson.")
        zone_shapes = read_zone_shapes(path)
    notes: list[str] = []
    sites = read_substations(file, notes, zone_shapes=zone_shapes, min_kv=min_kv)
    write_csv(sites, out)
    print_notes(notes)
    print(f"Wrote {out}: {len(sites):,} sites.")
    if "zone" in sites:
        for zone, count in sites.groupby("zone").size().items():
            print(f"  {zone}: {count}")
