"""Weekly inflow to reservoirs, from ENTSO-E's Pan-European Climate Database."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from cosim.data.parsing.sheets import read_sheet
from cosim.data.parsing.tables import Number, Text, read_table
from cosim.data.sources.series.selection import EVERYTHING, Imported, Selection
from cosim.errors import InputError

_INFLOW = "Cumulated inflow into reservoirs per week in GWh"
_COLUMNS = (
    Text("zone"),
    Number("week", at_least=1, at_most=53),
    Number("year", at_least=1900, at_most=2200),
    Number(_INFLOW, at_least=0, default=np.nan),
)
_WEEKS, _HOURS_PER_WEEK = 52, 168
_MOST_FILLED_WEEKS = 13


def read_pecd(path: str | Path, selection: Selection = EVERYTHING) -> Imported:
    """Hourly MW for each zone, flat within each week. A zone `XX01` becomes `XX1`.

    Weeks count from 1 January. The last one or two days keep the rate of week 52, since files
    differ on whether week 53 holds the energy of those days or of a whole week.
    """
    sheet = read_sheet(Path(path))
    source, notes = sheet.source, list(sheet.notes)
    table = read_table(sheet, _COLUMNS)
    if table[_INFLOW].isna().all():
        raise InputError(f"{source} has no values in a column '{_INFLOW}'.")
    table["zone"] = table["zone"].map(lambda zone: re.sub(r"^([A-Z]{2})0([1-9])$", r"\1\2", zone))
    keys = ["year", "week", "zone"]
    for wrong, fault in (
        ((table[keys[:2]] % 1).any(axis="columns"), "week and year must be whole numbers"),
        (table.duplicated(keys), "an earlier row has the same zone, week and year"),
    ):
        if wrong.any():
            raise InputError(f"{source}, row {wrong.idxmax()}: {fault}.")
    weekly = table.astype({"year": int, "week": int}).set_index(keys)[_INFLOW].unstack()
    weekly = weekly[selection.pick_some(weekly.columns, source)].rename_axis(columns=None)

    first, last = weekly.index[0][0], weekly.index[-1][0]
    span = pd.date_range(
        str(first), str(last + 1), freq="h", tz="UTC", inclusive="left", name="time", unit="us"
    )
    covers = [span if cover is None else cover for cover in selection.covers(span)]
    hours = covers[0].append(covers[1:])
    if not hours.isin(span).all():
        raise InputError(f"{source} covers only the years {first} to {last}.")
    years = pd.MultiIndex.from_product([hours.year.unique(), range(1, _WEEKS + 1)])
    weekly = _without_gaps(weekly.reindex(years), source, selection.fill_gaps, notes)
    weeks = np.minimum((hours.day_of_year - 1) // 7 + 1, _WEEKS)
    inflow_gwh = weekly.reindex(pd.MultiIndex.from_arrays([hours.year, weeks]))
    return Imported(inflow_gwh.set_axis(hours) * 1000 / _HOURS_PER_WEEK, "MW", tuple(notes))


def _without_gaps(weekly: pd.DataFrame, source: str, fill: bool, notes: list[str]) -> pd.DataFrame:
    missing = weekly.isna()
    gaps = [
        f"{source}, zone '{zone}': {gap.sum()} week(s) have no value, the first being week "
        f"{gap.idxmax()[1]} of {gap.idxmax()[0]}."
        for zone, gap in missing.items()
        if gap.any()
    ]
    if (missing.groupby(level=0).sum() > _MOST_FILLED_WEEKS).any(axis=None):
        raise InputError([*gaps, f"Over {_MOST_FILLED_WEEKS} weeks of a year cannot be filled."])
    if gaps and not fill:
        raise InputError([*gaps[:-1], f"{gaps[-1]} Choose another --year, or use --fill-gaps."])
    notes += [f"{gap} They were filled by interpolation." for gap in gaps]
    return weekly.groupby(level=0).transform(lambda year: year.interpolate(limit_direction="both"))
