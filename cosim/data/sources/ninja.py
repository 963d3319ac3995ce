"""Renewables.ninja's simulation of a wind or solar plant at a point."""

import re
from pathlib import Path

from cosim.data.parsing.numbers import parse_numbers
from cosim.data.parsing.sheets import header_key, read_sheet, text_above
from cosim.data.parsing.times import parse_times
from cosim.data.sources.series.plant_output import as_availability, stated_number
from cosim.data.sources.series.selection import (
    EVERYTHING,
    Imported,
    Selection,
    refuse_repeated_columns,
)
from cosim.errors import InputError


def read_ninja(
    path: str | Path, selection: Selection = EVERYTHING, *, capacity_kw: float | None = None
) -> Imported:
    """Availability, as `wind` or `solar`. The capacity defaults to the one that the file states."""
    whole = read_sheet(Path(path))
    source, notes = whole.source, list(whole.notes)
    row = whole.find_row("time", "electricity")
    if row is None:
        raise InputError(
            f"{source} lacks the columns 'time' and 'electricity' of a Renewables.ninja plant. "
            "For its country files, use `cosim import table --timezone UTC`."
        )
    settings = text_above(whole, row)
    capacity_kw = capacity_kw or stated_number("capacity", settings)
    if not capacity_kw:
        raise InputError(f"{source} does not state the plant's capacity. Give --capacity-kw.")
    sheet = whole.under_header(row)
    sheet = sheet.with_cells(sheet.cells.rename(columns=header_key))
    refuse_repeated_columns(sheet.cells.columns, source)
    if "" in sheet.cells:
        raise InputError(f"{source}: a column with values has no name.")
    output_kw = parse_numbers(sheet, ["electricity"])["electricity"]
    share = as_availability(output_kw / capacity_kw, source, notes)
    times = parse_times(sheet.cells["time"], source, "UTC")
    carrier = re.search(r"ninja (wind|solar)", settings, re.IGNORECASE)
    name = carrier[1].casefold() if carrier else "availability"
    hourly = selection.hourly(share, times, source, notes).set_axis([name], axis="columns")
    return Imported(hourly, "share", tuple(notes))
