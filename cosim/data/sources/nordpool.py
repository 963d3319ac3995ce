"""Nord Pool's prices: exports of its data portal, and the older Elspot tables."""

import re
from dataclasses import replace
from pathlib import Path

from cosim.data.parsing.sheets import header_key, read_sheet
from cosim.data.sources.plain import read_timed_sheet
from cosim.data.sources.series.selection import EVERYTHING, Imported, Selection
from cosim.errors import InputError

_CLOCK = "Europe/Oslo"
_TIME_HEADER = re.compile("hours|delivery(start|period).*")
_PRICE_WORD = re.compile(r" price$", re.IGNORECASE)


def read_nordpool(path: str | Path, selection: Selection = EVERYTHING) -> Imported:
    """Hourly prices, with a column for each area."""
    sheet = read_sheet(Path(path))
    keys = (header_key(cell) for _, cells in sheet.top_rows() for cell in cells)
    if not any(map(_TIME_HEADER.fullmatch, keys)):
        raise InputError(
            f"{sheet.source} has no column 'Delivery Start (CET)' or 'Hours', so it is not one of "
            "Nord Pool's tables. For other tables, use `cosim import table`."
        )
    prices = read_timed_sheet(sheet, selection, _CLOCK, rename=lambda n: _PRICE_WORD.sub("", n))
    if prices.unit:
        return prices
    note = f"{sheet.source} states no currency, and was taken to be in EUR/MWh."
    return replace(prices, unit="EUR/MWh", notes=(*prices.notes, note))
