"""Exports of ENTSO-E's Transparency Platform, old and new: day-ahead prices, load, generation."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from cosim.data.parsing.numbers import parse_numbers
from cosim.data.parsing.sheets import Sheet, cell_problems, header_key, read_sheet
from cosim.data.parsing.times import parse_times
from cosim.data.sources.series.selection import (
    EVERYTHING,
    Imported,
    Selection,
    join,
    refuse_repeated_columns,
)
from cosim.errors import InputError, name_some

_CLOCKS = {
    "utc": "UTC",
    "cetcest": "Europe/Brussels",
    "eeteest": "Europe/Athens",
    "wetwest": "Europe/Lisbon",
}
_CLOCK_NAME = re.compile(r"\((UTC|[CEW]ET/[CEW]EST)\)", re.IGNORECASE)
_TIME = re.compile(f"mtu|(mtu|time)({'|'.join(_CLOCKS)})")
_PRICE = re.compile(r"dayaheadprice(?:([a-z]{3})permwh)?")
_OLD_GENERATION = re.compile(r"(.+?)\s*-\s*actual (aggregated|consumption)\s*\[mw\]", re.IGNORECASE)
_AREA = re.compile(r"(?:BZN|CTA|CTY|MBA)\|\s*(.+)|.*\(([A-Z]{2})\)", re.IGNORECASE)
_NOT_EXPECTED = "n/e"


@dataclass(frozen=True, eq=False)
class _Series:
    name: str
    cells: pd.Series
    """By row number, named by the file's header."""
    unit: str


def read_entsoe(path: str | Path, selection: Selection = EVERYTHING) -> Imported:
    """A column for each area, or for generation each area and production type."""
    sheet = _below_header(read_sheet(Path(path)))
    notes = list(sheet.notes)
    found = {series.name: series for series in _series(sheet, notes)}
    if not found:
        raise InputError(
            f"{sheet.source} holds no day-ahead price, actual total load or actual generation. "
            f"It has {name_some(sheet.cells.columns)}."
        )
    names = selection.pick_some(found, sheet.source)
    # ENTSO-E lists every production type, and marks those that an area does not have.
    unused = [name for name in names if set(found[name].cells) - {""} == {_NOT_EXPECTED}]
    if not selection.columns and 0 < len(unused) < len(names):
        notes.append(f"{sheet.source}: left out {name_some(unused, 30)}, which hold only n/e.")
        names = [name for name in names if name not in unused]

    parts, problems = [], []
    by_rows: dict[tuple[int, ...], list[_Series]] = {}
    for name in names:
        by_rows.setdefault(tuple(found[name].cells.index), []).append(found[name])
    for group in by_rows.values():
        try:
            parts.append(Imported(_hourly(sheet, group, selection, notes), group[0].unit))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(dict.fromkeys(problems))
    joined = join(parts, [sheet.source])
    return Imported(joined.values, joined.unit, tuple(notes))


def read_entsoe_prices(
    paths: Iterable[str | Path], *, fill_gaps: bool = False, notes: list[str] | None = None
) -> pd.DataFrame:
    """Hourly day-ahead prices in EUR/MWh, with a column for each area."""
    paths, selection = list(paths), Selection(fill_gaps=fill_gaps, fill_option="")
    prices = join([read_entsoe(path, selection) for path in paths], paths)
    if notes is not None:
        notes += prices.notes
    if prices.unit != "EUR/MWh":
        raise InputError(f"{name_some(paths)}: expected EUR/MWh, but found {prices.unit}.")
    return prices.values


def _below_header(sheet: Sheet) -> Sheet:
    for row, cells in sheet.top_rows():
        if any(_TIME.fullmatch(_key(cell)) for cell in cells):
            body = sheet.under_header(row)
            refuse_repeated_columns(body.cells.columns, sheet.source)
            if body.cells.empty:
                raise InputError(f"{sheet.source} has no rows of data.")
            if "" in body.cells:
                cells = body.cells[""]
                fault = (cells.index[cells != ""][0], "a value stands in a column without a name.")
                raise InputError(cell_problems(sheet.source, "", [fault]))
            return body
    raise InputError(
        f"{sheet.source} has no column such as 'MTU (CET/CEST)', so it is not a CSV export of "
        "ENTSO-E's Transparency Platform. For other tables, use `cosim import table`."
    )


def _key(header: str) -> str:
    return header_key(_CLOCK_NAME.sub(lambda clock: clock[1].replace("/", ""), header))


def _series(sheet: Sheet, notes: list[str]) -> Iterator[_Series]:
    headers = {_key(header): header for header in sheet.cells}
    for area, rows in _by_area(sheet, headers):
        for key, header in headers.items():
            if price := _PRICE.fullmatch(key):
                auction = _main_auction(rows, headers.get("sequence"), sheet.source, notes)
                stated = auction[headers["currency"]] if "currency" in headers else []
                yield _Series(area, auction[header], _price_unit(price[1], stated, sheet.source))
            elif key.startswith("actualtotalloadmw"):
                yield _Series(_area_name(header) or area, rows[header], "MW")
            elif old := _OLD_GENERATION.fullmatch(header):
                suffix = " consumption" if old[2].casefold() == "consumption" else ""
                yield _Series(f"{area} {old[1]}{suffix}", rows[header], "MW")
            elif key == "generationmw" and "productiontype" in headers:
                for kind, cells in rows[header].groupby(rows[headers["productiontype"]]):
                    yield _Series(f"{area} {kind}", cells.rename(header), "MW")


def _by_area(sheet: Sheet, headers: dict[str, str]) -> list[tuple[str, pd.DataFrame]]:
    """New exports name the area in a column, and old ones in a header."""
    if "area" not in headers:
        named = (_area_name(header) for header in sheet.cells if "|" in header)
        return [(next(named, "") or Path(sheet.source).stem, sheet.cells)]
    areas = sheet.cells[headers["area"]]
    if faults := [(row, "the cell is empty.") for row in areas.index[areas == ""]]:
        raise InputError(cell_problems(sheet.source, headers["area"], faults))
    return list(sheet.cells.groupby(areas.map(lambda area: _area_name(area) or area), sort=False))


def _area_name(text: str) -> str:
    match = _AREA.search(text)
    return (match[1] or match[2]) if match and match[2] not in ("MW", "mw", "Mw") else ""


def _main_auction(
    rows: pd.DataFrame, header: str | None, source: str, notes: list[str]
) -> pd.DataFrame:
    """Some areas have a second day-ahead auction, beside the coupled European one."""
    if header is None:
        return rows
    later = rows[header].str.contains("[2-9]")
    auctions = name_some(rows[header][later].unique())
    if later.all():
        notes.append(
            f"{source}: an area has only the auction {auctions}, which was read. Its prices are "
            "not those of the coupled European auction, which is the first."
        )
        return rows
    if later.any():
        notes.append(f"{source}: left out the auction {auctions}.")
    return rows[~later]


def _price_unit(in_header: str | None, in_cells: Iterable[str], source: str) -> str:
    """A column of currencies overrules the header, which says EUR in some files that are not."""
    currencies = {cell.upper() for cell in in_cells if cell.isalpha()}
    if len(currencies) > 1:
        raise InputError(f"{source} mixes the currencies {name_some(sorted(currencies))}.")
    if not currencies and not in_header:
        raise InputError(f"{source} does not state the currency of its prices.")
    return f"{currencies.pop() if currencies else str(in_header).upper()}/MWh"


def _hourly(
    sheet: Sheet, group: list[_Series], selection: Selection, notes: list[str]
) -> pd.DataFrame:
    cells = pd.DataFrame({series.name: series.cells for series in group})
    values = parse_numbers(sheet.with_cells(cells))
    header = next(header for header in sheet.cells if _TIME.fullmatch(_key(header)))
    intervals = sheet.cells.loc[cells.index, header]
    clock = _CLOCK_NAME.search(f"{header} {intervals.iloc[0]}")
    if clock is None:
        raise InputError(f"{sheet.source}: the column '{header}' does not state its time zone.")
    timezone = _CLOCKS[_key(clock[0])]
    starts = intervals.map(lambda interval: re.split(r"\s+[-–]\s+", interval)[0])
    empty_rows = values.isna().all(axis="columns")
    times = parse_times(starts, sheet.source, timezone, day_first=True, empty_rows=empty_rows)
    return selection.hourly(values, times, sheet.source, notes)
