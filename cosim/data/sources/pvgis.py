"""The hourly series of PVGIS, the European Commission's solar calculator."""

from pathlib import Path

import pandas as pd

from cosim.data.parsing.numbers import is_number, parse_numbers
from cosim.data.parsing.sheets import Sheet, header_key, read_sheet, text_above
from cosim.data.parsing.times import looks_like_time, parse_times
from cosim.data.sources.series.plant_output import as_availability, stated_number
from cosim.data.sources.series.selection import (
    EVERYTHING,
    Imported,
    Selection,
    refuse_repeated_columns,
)
from cosim.errors import InputError
from cosim.yaml_files import bundled_figures

_RATED_IRRADIANCE_W_PER_M2 = 1000
_IRRADIANCE_PARTS = (["G(i)"], ["Gb(i)", "Gd(i)", "Gr(i)"])
_HEADERS = {header_key(name): name for name in ("time", "P", "G(i)", "Gb(i)", "Gd(i)", "Gr(i)")}


def read_pvgis(
    path: str | Path, selection: Selection = EVERYTHING, *, performance_ratio: float | None = None
) -> Imported:
    """Availability as `solar`: from the plant's power, or else from irradiance on the panels."""
    whole = read_sheet(Path(path))
    source, notes = whole.source, list(whole.notes)
    row = whole.find_row("time", "H_sun")
    if row is None:
        raise InputError(f"{source} lacks the columns 'time' and 'H_sun' of PVGIS's hourly data.")
    sheet = _without_legend(whole.under_header(row))
    if "P" in sheet.cells:
        peak_kw = stated_number(r"\(kWp\)", text_above(whole, row))
        if not peak_kw:
            raise InputError(f"{source} has the power 'P', but lacks the line that states its kWp.")
        if performance_ratio is not None:
            raise InputError(f"{source} has the power 'P', so --performance-ratio does not apply.")
        share = parse_numbers(sheet, ["P"])["P"] / (1000 * peak_kw)
    else:
        share = _from_irradiance(sheet, performance_ratio, notes)
    # Each value is a satellite's reading at some minute of the hour, and stands for that hour.
    times = parse_times(sheet.cells["time"], source, "UTC").dt.floor("h")
    hourly = selection.hourly(as_availability(share, source, notes), times, source, notes)
    return Imported(hourly.set_axis(["solar"], axis="columns"), "share", tuple(notes))


def _without_legend(sheet: Sheet) -> Sheet:
    cells = sheet.cells.rename(columns=lambda header: _HEADERS.get(header_key(header), header))
    refuse_repeated_columns(cells.columns, sheet.source)
    for row in reversed(cells.index):
        if looks_like_time(cells.at[row, "time"]) or sum(map(is_number, cells.loc[row])) > 1:
            if "" in cells and (cells.loc[:row, ""] != "").any():
                raise InputError(f"{sheet.source}: a column with values has no name.")
            return sheet.with_cells(cells.loc[:row])
    raise InputError(f"{sheet.source} has no rows of data.")


def _from_irradiance(sheet: Sheet, ratio: float | None, notes: list[str]) -> pd.Series:
    parts = next((parts for parts in _IRRADIANCE_PARTS if set(parts) <= set(sheet.cells)), None)
    if parts is None:
        raise InputError(f"{sheet.source} has neither the power 'P' nor the irradiance 'G(i)'.")
    if ratio is None:
        ratio = bundled_figures("importing")["pvgis"]["performance_ratio"]
        notes.append(
            f"{sheet.source} has no PV power, so availability is irradiance times an assumed "
            f"performance ratio of {ratio}. Tick 'PV power' in PVGIS for its own model."
        )
    irradiance = parse_numbers(sheet, parts).sum(axis="columns", skipna=False)
    return (irradiance * ratio / _RATED_IRRADIANCE_W_PER_M2).rename(" + ".join(parts))
