"""`cosim import sweden-backcast`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.importers.series import print_notes
from cosim.files import refuse_to_overwrite


def command(
    svk: Annotated[Path, typer.Argument(help="Svenska kraftnät's 'timvärden' file of the year.")],
    reservoirs: Annotated[
        Path, typer.Option(help="Weekly reservoir content in GWh: date, then a column per zone.")
    ],
    neighbour_prices: Annotated[
        Path, typer.Option(help="Hourly EUR/MWh: time, then a column per neighbouring zone.")
    ],
    out: Annotated[Path, typer.Option(help="The pack to write.")],
    limits: Annotated[
        Path | None,
        typer.Option(help="Nord Pool's hourly Elspot capacities, in columns such as 'SE2 > SE3'."),
    ] = None,
) -> None:
    """The pack of a past Swedish year, for `cosim backcast`."""
    from cosim.data.packs.writing import write_pack
    from cosim.data.sources.sweden.backcast import read_backcast_pack

    refuse_to_overwrite(out)
    pack = read_backcast_pack(svk, reservoirs, neighbour_prices, limit_file=limits)
    write_pack(pack, out)
    print_notes(pack.notes)
    print(f"Wrote {out}: {pack.days} days, with {pack.load_mw.sum().sum() / 1e6:,.1f} TWh of load.")
