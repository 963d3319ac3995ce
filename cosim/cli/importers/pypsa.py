"""`cosim import pypsa`"""

from pathlib import Path
from typing import Annotated

import typer

from cosim.files import refuse_to_overwrite


def command(
    network: Annotated[Path, typer.Argument(help="A netCDF file or a folder of CSV files.")],
    out: Annotated[Path, typer.Option(help="The new pack's folder.")],
    zones: Annotated[
        Path | None, typer.Option(help="Zones by polygons: GeoJSON, GeoPackage or shapefile.")
    ] = None,
    zone_column: Annotated[
        str | None, typer.Option(help="Zones by a column of the buses, such as country.")
    ] = None,
    clusters: Annotated[
        int | None, typer.Option(help="Zones by clustering the buses into this many.")
    ] = None,
    security_margin: Annotated[
        float | None,
        typer.Option(help="The share of each AC line's rating to hold back; 0.3 unless given."),
    ] = None,
    stations: Annotated[Path | None, typer.Option(help="A table or layer of stations.")] = None,
    demand_tonnes_per_year: Annotated[
        float | None, typer.Option(help="Place stations for this much hydrogen, by power load.")
    ] = None,
    sites: Annotated[
        Path | None, typer.Option(help="Candidate plant sites, in place of the substations.")
    ] = None,
    bus_carrier: Annotated[
        list[str] | None, typer.Option(help="A further bus carrier that is electricity.")
    ] = None,
    timezone: Annotated[
        str, typer.Option(help="The pack's time zone. Snapshots are taken to be in UTC.")
    ] = "UTC",
) -> None:
    """Make a pack from a PyPSA network, and list whatever is dropped."""
    refuse_to_overwrite(out)

    from cosim.cli.packs import print_pack
    from cosim.data.sources.pypsa.pack import import_network

    pack = import_network(
        network,
        out,
        zones=zones,
        zone_column=zone_column,
        clusters=clusters,
        security_margin=security_margin,
        bus_carriers=bus_carrier or (),
        stations=stations,
        sites=sites,
        demand_tonnes_per_year=demand_tonnes_per_year,
        timezone=timezone,
    )
    print_pack(pack)
    print(f"Wrote {out}; its import.txt keeps these notes.")
    if pack.stations is None:
        print("To run the hydrogen chain, add stations.csv or use --demand-tonnes-per-year.")
