"""The importers that write one CSV file of series."""

from functools import partial
from typing import Annotated

import typer

from cosim.cli.importers.series import (
    Add,
    Average,
    Columns,
    Days,
    DivideBy,
    Files,
    FillGaps,
    Like,
    Names,
    Out,
    SeriesImport,
    Years,
    positive_option,
)


def nordpool(
    files: Files,
    out: Out,
    columns: Columns = None,
    years: Years = None,
    days: Days = None,
    like: Like = None,
    average: Average = False,
    divide_by: DivideBy = None,
    fill_gaps: FillGaps = False,
    add: Add = False,
) -> None:
    """Hourly prices, from Nord Pool's data portal or its older Elspot tables."""
    from cosim.data.sources.nordpool import read_nordpool

    steps = SeriesImport(out, years, days, like, average, fill_gaps, add, columns, None, divide_by)
    steps.run(files, read_nordpool)


def ninja(
    files: Files,
    out: Out,
    names: Names = None,
    capacity_kw: Annotated[float | None, positive_option("If the file states none.")] = None,
    years: Years = None,
    days: Days = None,
    like: Like = None,
    average: Average = False,
    fill_gaps: FillGaps = False,
    add: Add = False,
) -> None:
    """Wind or solar availability, from Renewables.ninja."""
    from cosim.data.sources.ninja import read_ninja

    steps = SeriesImport(out, years, days, like, average, fill_gaps, add, names=names)
    steps.run(files, partial(read_ninja, capacity_kw=capacity_kw))


def pvgis(
    files: Files,
    out: Out,
    names: Names = None,
    performance_ratio: Annotated[
        float | None, positive_option("Output over irradiance, for a file without PV power.")
    ] = None,
    years: Years = None,
    days: Days = None,
    like: Like = None,
    average: Average = False,
    fill_gaps: FillGaps = False,
    add: Add = False,
) -> None:
    """Solar availability, from PVGIS's hourly data."""
    from cosim.data.sources.pvgis import read_pvgis

    steps = SeriesImport(out, years, days, like, average, fill_gaps, add, names=names)
    steps.run(files, partial(read_pvgis, performance_ratio=performance_ratio))


def smhi(
    files: Files,
    out: Out,
    years: Years = None,
    days: Days = None,
    like: Like = None,
    average: Average = False,
    fill_gaps: FillGaps = False,
) -> None:
    """Daily mean temperature, from an SMHI station."""
    from cosim.data.sources.sweden.smhi import read_smhi

    SeriesImport(out, years, days, like, average, fill_gaps, add=False).run(files, read_smhi)


def pecd(
    files: Files,
    out: Out,
    columns: Columns = None,
    years: Years = None,
    like: Like = None,
    average: Average = False,
    fill_gaps: FillGaps = False,
    add: Add = False,
) -> None:
    """Hourly inflow to reservoirs, from the weekly figures of ENTSO-E's climate database."""
    from cosim.data.sources.pecd import read_pecd

    SeriesImport(out, years, None, like, average, fill_gaps, add, columns).run(files, read_pecd)


def table(
    files: Files,
    out: Out,
    timezone: Annotated[
        str | None,
        typer.Option(
            help="The clock, such as Europe/Paris or UTC, unless the file states its own."
        ),
    ] = None,
    forced_24h: Annotated[
        bool,
        typer.Option("--forced-24h", help="Every day has 24 rows, even when the clocks change."),
    ] = False,
    columns: Columns = None,
    years: Years = None,
    days: Days = None,
    like: Like = None,
    average: Average = False,
    divide_by: DivideBy = None,
    fill_gaps: FillGaps = False,
    add: Add = False,
) -> None:
    """Series from any table with a column of times or dates."""
    from cosim.data.sources.plain import read_plain

    steps = SeriesImport(out, years, days, like, average, fill_gaps, add, columns, None, divide_by)
    steps.run(files, partial(read_plain, timezone=timezone, forced_24h=forced_24h))
