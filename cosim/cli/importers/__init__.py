"""`cosim import`, and the registry of the sources of data.

A source of series needs only its reader in `cosim.data.sources`. One that makes a whole pack has a
command of its own here.
"""

from collections.abc import Callable
from typing import Annotated

import typer

from cosim.cli.importers import entsoe, projects, pypsa, substations, svk, sweden_backcast
from cosim.cli.importers.series import positive_option, series_command

_CapacityKw = Annotated[float | None, positive_option("If the file states none.")]
_Ratio = Annotated[
    float | None, positive_option("Output over irradiance, for a file without PV power.")
]
_Timezone = Annotated[
    str | None,
    typer.Option(help="The clock, such as Europe/Paris or UTC, unless the file states its own."),
]
_Forced24h = Annotated[
    bool, typer.Option("--forced-24h", help="Every day has 24 rows, even when the clocks change.")
]

# fmt: off
SOURCES: dict[str, Callable[..., None]] = {
    "pypsa": pypsa.command,
    "entsoe": entsoe.command,
    "svk": svk.command,
    "nordpool": series_command("nordpool.read_nordpool", "columns days divide_by add",
        "Hourly prices, from Nord Pool's data portal or its older Elspot tables."),
    "ninja": series_command("ninja.read_ninja", "names days add",
        "Wind or solar availability, from Renewables.ninja.", capacity_kw=_CapacityKw),
    "pvgis": series_command("pvgis.read_pvgis", "names days add",
        "Solar availability, from PVGIS's hourly data.", performance_ratio=_Ratio),
    "smhi": series_command("sweden.smhi.read_smhi", "days",
        "Daily mean temperature, from an SMHI station."),
    "pecd": series_command("pecd.read_pecd", "columns add",
        "Hourly inflow to reservoirs, from the weekly figures of ENTSO-E's climate database."),
    "table": series_command("plain.read_plain", "columns days divide_by add",
        "Series from any table with a column of times or dates.",
        timezone=_Timezone, forced_24h=_Forced24h),
    "substations": substations.command,
    "projects": projects.command,
    "sweden-backcast": sweden_backcast.command,
}
# fmt: on
