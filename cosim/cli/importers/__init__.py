"""`cosim import`: packs and series from the files that others publish."""

import typer

from cosim.cli import (
    import_backcast,
    import_entsoe,
    import_pypsa,
    import_series,
    import_substations,
    import_svk,
)

app = typer.Typer(
    help="Turn downloads and PyPSA networks into packs and series.", no_args_is_help=True
)

app.command("pypsa")(import_pypsa.command)
app.command("entsoe")(import_entsoe.command)
app.command("svk")(import_svk.command)
app.command("nordpool")(import_series.nordpool)
app.command("ninja")(import_series.ninja)
app.command("pvgis")(import_series.pvgis)
app.command("smhi")(import_series.smhi)
app.command("pecd")(import_series.pecd)
app.command("table")(import_series.table)
app.command("substations")(import_substations.command)
app.command("sweden-backcast")(import_backcast.command)
