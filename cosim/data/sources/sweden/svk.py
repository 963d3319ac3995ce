"""Svenska kraftnät's hourly consumption and production by bidding zone ("timvärden")."""

import re
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from cosim.data.parsing.numbers import is_number, parse_numbers
from cosim.data.parsing.sheets import Sheet, header_key, read_sheet
from cosim.data.parsing.times import looks_like_time, parse_times
from cosim.data.sources.series.selection import Selection, refuse_repeated_columns
from cosim.data.sources.sweden.measured_pack import Measured
from cosim.errors import InputError, name_some

TIMEZONE = "Europe/Stockholm"
# The files keep Swedish standard time all year.
_CLOCK = "Etc/GMT-1"
_ZONE = re.compile(r"SE\d", re.IGNORECASE)
_CARRIERS = {
    "vatten": "hydro",
    "vind": "wind",
    "kärn": "nuclear",
    "värme": "thermal",
    "gasturbin": "thermal",
    "sol": "solar",
}
_LOAD_WORDS = re.compile("förbr|förlust|last|avkoppl|schablon")
# Two small categories that were given up on 1 May 2017. In any other, a dash is a gap.
_DISCONTINUED = re.compile(r"ospec\W*förbr|gast\W*diesel", re.IGNORECASE)


@dataclass(frozen=True)
class _Column:
    title: str
    zone: str
    carrier: str | None
    """None for consumption and losses."""


def read_svk(
    path: str | Path, *, fill_gaps: bool = False, fill_option: str = "--fill-gaps"
) -> Measured:
    """Load is every column that is not production, so it includes the losses of the grid."""
    sheet = read_sheet(Path(path))
    notes = list(sheet.notes)
    columns, body = _split_header(sheet, notes)
    body = _with_discontinued_as_zero(body, notes)
    values = parse_numbers(body, [column.title for column in columns])
    times = parse_times(body.cells["time"], sheet.source, _CLOCK)
    selection = Selection(fill_gaps=fill_gaps, fill_option=fill_option)
    hourly = selection.hourly(values, times, sheet.source, notes, "sum")
    hourly = hourly.tz_convert(TIMEZONE)

    is_load = pd.Series([column.carrier is None for column in columns], index=hourly.columns)
    sums = hourly.sum()
    if (wrong := sums.index[(sums > 0) & is_load | (sums < 0) & ~is_load]).size:
        raise InputError(
            f"{sheet.source}: consumption must be negative and production positive, as Svenska "
            f"kraftnät publishes them, but see {name_some(wrong)}."
        )
    zones = pd.Series([column.zone for column in columns], index=hourly.columns, name="zone")
    carriers = pd.Series([column.carrier for column in columns], hourly.columns, name="carrier")
    load = -hourly.loc[:, is_load].T.groupby(zones).sum().T
    if zones[is_load].value_counts().nunique() > 1:
        notes.append(f"{sheet.source}: some zones have fewer columns of consumption than others.")
    generation = hourly.loc[:, ~is_load].T.groupby([zones, carriers]).sum().T
    return Measured(load.rename_axis(columns=None), generation, tuple(notes))


def _with_discontinued_as_zero(body: Sheet, notes: list[str]) -> Sheet:
    cells = body.cells.copy()
    ended = {}
    for title in filter(_DISCONTINUED.match, cells.columns):
        has_ended = (cells[title] == "-")[::-1].cummin()[::-1]
        if has_ended.any():
            cells.loc[has_ended, title] = "0"
            ended[title] = cells.at[has_ended.idxmax(), "time"]
    for time in dict.fromkeys(ended.values()):
        titles = [title for title in ended if ended[title] == time]
        notes.append(
            f"{body.source}: {name_some(titles, 8)} are not reported apart from {time} on, and "
            "count as zero from then."
        )
    return body.with_cells(cells)


def _split_header(sheet: Sheet, notes: list[str]) -> tuple[list[_Column], Sheet]:
    """Two rows name the quantity, one the zone and one the unit."""
    zone_rows = (row for row, cells in sheet.top_rows() if any(map(_ZONE.fullmatch, cells)))
    zone_row = next(zone_rows, None)
    if zone_row is None:
        raise InputError(
            f"{sheet.source} has no header row of zones (SE1, SE2, ...), so it is not Svenska "
            "kraftnät's hourly statistics by zone. For a Mimer export, use `cosim import table`."
        )
    cells = sheet.cells
    below = cells.loc[zone_row + 1 :]
    zones = cells.loc[zone_row]
    positions = [at for at in cells if _ZONE.fullmatch(zones[at])]
    if len(below) < 2 or {header_key(unit) for unit in below.iloc[0][positions]} != {"mwh"}:
        raise InputError(f"{sheet.source}: below row {zone_row} must come MWh, then the values.")
    body = below.iloc[1:]
    others = [at for at in cells if at not in positions]
    # Beyond an empty column, numbers without any header are someone's sums, not a shifted row.
    empty = (at for at in others if at > positions[-1] and (cells[at] == "").all())
    margin = next(empty, cells.shape[1])
    stray = [at for at in others if at > margin and (cells.loc[: below.index[0], at] == "").all()]
    if (body[stray] != "").any(axis=None):
        notes.append(f"{sheet.source}: ignored the cells without a header, right of the table.")
    others = [at for at in others if at not in stray]
    time_at = max(others, key=lambda at: looks_like_time(body[at].iloc[0]), default=None)
    # A column of remarks does no harm, but one that has lost its zone or its values does.
    unplaced = [
        at
        for at in others
        if any(map(is_number, body[at])) or _LOAD_WORDS.search(header_key(cells[at].iloc[0]))
    ]
    if time_at is None or set(unplaced) - {time_at}:
        raise InputError(
            f"{sheet.source}, row {zone_row}: one column must hold the times, and every column "
            "of values must name its zone."
        )
    quantities = cells.loc[: zone_row - 1].tail(2)
    columns = [_column(" ".join(quantities[at]), zones[at].upper(), sheet) for at in positions]
    titles = [column.title for column in columns]
    refuse_repeated_columns(titles, sheet.source)
    named = body[[time_at, *positions]].set_axis(["time", *titles], axis="columns")
    return columns, sheet.with_cells(named[(named != "").any(axis="columns")])


def _column(quantity: str, zone: str, sheet: Sheet) -> _Column:
    title, key = " ".join([*quantity.split(), zone]), header_key(quantity)
    carrier = next((carrier for word, carrier in _CARRIERS.items() if word in key), None)
    if "produktion" in key or (carrier and not _LOAD_WORDS.search(key)):
        return _Column(title, zone, carrier or "other")
    if not _LOAD_WORDS.search(key):
        raise InputError(f"{sheet.source}: '{title}' is neither production nor consumption.")
    return _Column(title, zone, None)
