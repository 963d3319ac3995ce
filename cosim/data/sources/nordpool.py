"""Nord Pool's Elspot price tables: a date, an hour such as `00 - 01`, and a column per area."""

import re
from pathlib import Path

from cosim.data.numbers import parse_numbers
from cosim.data.sheets import cell_problems, header_key, read_sheet
from cosim.data.sources.selection import (
    EVERYTHING,
    Imported,
    Selection,
    refuse_repeated_columns,
    text_above,
    without_remarks,
)
from cosim.data.times import looks_like_time, parse_times
from cosim.errors import InputError

_CLOCK = "Europe/Oslo"


def read_nordpool(path: str | Path, selection: Selection = EVERYTHING) -> Imported:
    """Hourly prices, with a column for each area."""
    whole = read_sheet(Path(path))
    source, notes = whole.source, list(whole.notes)
    row = whole.find_row("Hours")
    if row is None:
        raise InputError(
            f"{source} has no column 'Hours', so it is not one of Nord Pool's Elspot tables. "
            "For other tables, use `cosim import table`."
        )
    sheet = whole.under_header(row)
    refuse_repeated_columns(sheet.cells.columns, source)
    if sheet.cells.empty:
        raise InputError(f"{source} has no rows of data.")
    hours = next(cells for name, cells in sheet.cells.items() if header_key(name) == "hours")
    others = sheet.cells.drop(columns=hours.name)
    dated = (name for name, cell in others.iloc[0].items() if looks_like_time(cell))
    days = others.get(next(dated, None))
    if days is None or "" in others.drop(columns=days.name):
        raise InputError(f"{source}, row {row}: expected a date, Hours and named areas.")
    areas = without_remarks(sheet.with_cells(others.drop(columns=days.name)), notes)
    starts = hours.str.extract(r"^(\d\d?)(?::00)?\s*[-–]\s*\d\d?(?::00)?$", expand=False)
    if faults := [
        (row, f"'{cell}' is not an hour such as 00 - 01.")
        for row, cell in hours[starts.isna()].items()
    ]:
        raise InputError(cell_problems(source, hours.name, faults))
    values = parse_numbers(areas, selection.pick_some(areas.cells.columns, source))
    clock = (days.str.removesuffix(" 00:00") + " " + starts + ":00").rename(days.name or "date")
    times = parse_times(clock, source, _CLOCK, empty_rows=values.isna().all(axis="columns"))

    currency = re.search(r"\b([A-Z]{3})/MWh", text_above(whole, row), re.IGNORECASE)
    if currency is None:
        notes.append(f"{source} states no currency, and was taken to be in EUR/MWh.")
    unit = f"{currency[1].upper() if currency else 'EUR'}/MWh"
    return Imported(selection.hourly(values, times, source, notes), unit, tuple(notes))
