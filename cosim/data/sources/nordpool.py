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
)
from cosim.data.times import parse_times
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
    headers = list(sheet.cells.columns)
    at = list(map(header_key, headers)).index("hours")
    if at == 0 or sheet.cells.empty or "" in headers[at:]:
        raise InputError(f"{source}, row {row}: expected a date, Hours and named areas, then rows.")
    refuse_repeated_columns(headers[at:], source)

    days, hours = sheet.cells.iloc[:, at - 1], sheet.cells.iloc[:, at]
    starts = hours.str.extract(r"^(\d\d?)(?::00)?\s*[-–]\s*\d\d?(?::00)?$", expand=False)
    if faults := [
        (row, f"'{cell}' is not an hour such as 00 - 01.")
        for row, cell in hours[starts.isna()].items()
    ]:
        raise InputError(cell_problems(source, headers[at], faults))
    values = parse_numbers(sheet, selection.pick_some(headers[at + 1 :], source))
    clock = (days.str.removesuffix(" 00:00") + " " + starts + ":00").rename(days.name or "date")
    times = parse_times(clock, source, _CLOCK, empty_rows=values.isna().all(axis="columns"))

    currency = re.search(r"\b([A-Z]{3})/MWh", text_above(whole, row), re.IGNORECASE)
    if currency is None:
        notes.append(f"{source} states no currency, and was taken to be in EUR/MWh.")
    unit = f"{currency[1].upper() if currency else 'EUR'}/MWh"
    return Imported(selection.hourly(values, times, source, notes), unit, tuple(notes))
