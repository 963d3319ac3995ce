import pandas as pd
from typer.testing import CliRunner

from cosim.cli import app


def cosim(*arguments):
    return CliRunner().invoke(
        app, [str(argument) for argument in arguments], catch_exceptions=False
    )


def finished_run(folder, eur_per_mwh, start="2030-03-25"):
    """A run's folder with these prices in the zone `South`."""
    folder.mkdir()
    (folder / "summary.json").write_text("{}")
    times = pd.date_range(start, periods=len(eur_per_mwh), freq="h", tz="Europe/Stockholm")
    pd.DataFrame({"time": times, "North": 1.0, "South": eur_per_mwh}).to_csv(
        folder / "prices.csv", index=False
    )
    return folder
