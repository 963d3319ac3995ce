"""The series that a table holds, by column and by area, and those that the user chose."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import pandas as pd

from cosim.data.parsing.sheets import cell_problems, header_key
from cosim.data.parsing.tables import Names, name_key
from cosim.data.parsing.timed_tables import TimedTable, is_words
from cosim.data.parsing.units import Unit, foreign_currency, split_unit
from cosim.data.sources.series.selection import Selection, refuse_repeated_columns
from cosim.errors import InputError, name_some


@dataclass(frozen=True)
class TableSeries:
    name: str
    """Without the unit, which a conversion would make untrue."""
    quantity: str
    """The name without the area."""
    header: str
    position: int
    unit: Unit
    area: str = ""

    @property
    def full_name(self) -> str:
        return f"{self.area} {self.header}".strip()

    @property
    def aliases(self) -> list[str]:
        """All that `--column` may call it."""
        names = [self.name, f"{self.area} {self.quantity}".strip(), self.quantity, self.area]
        return list(filter(None, [*names, self.full_name, self.header]))


def areas_of_rows(table: TimedTable, notes: list[str]) -> pd.Series:
    """The area of each row; empty unless the table has a row for each."""
    source, labels = table.sheet.source, table.sheet.cells.iloc[:, table.area_columns()]
    areas = pd.Series("", labels.index, dtype=object)
    for header, cells in labels.items():
        if faults := [(row, "the cell is empty.") for row in cells.index[cells == ""]]:
            raise InputError(cell_problems(source, header, faults))
        areas = (areas + " " + cells).str.strip()
    if not labels.columns.empty:
        notes.append(f"{source}: made a column for each {name_some(labels.columns)}.")
    usual = {name_key(area): area for area, _ in Counter(areas).most_common()[::-1]}
    return areas.map({area: usual[name_key(area)] for area in areas.unique()})


def chosen_series(
    table: TimedTable,
    areas: pd.Series,
    selection: Selection,
    rename: Callable[[str], str],
    notes: list[str],
) -> list[TableSeries]:
    """The series to import, under distinct names."""
    source, headers = table.sheet.source, table.sheet.cells.columns
    labels, area_columns = table.labels(), table.area_columns()
    # A column that only looks like a code is a series if the user asks for it.
    ignored = [
        at
        for at in labels
        if at in area_columns
        or is_words(table.sheet.cells.iloc[:, at])
        or not (selection.columns and selection.pick([headers[at]]))
    ]
    if remarks := [headers[at] for at in ignored if at not in area_columns]:
        notes.append(f"{source}: ignored the column(s) {name_some(remarks)}.")
    positions = [at for at, header in enumerate(headers) if at not in ignored and (header or at)]
    if not positions:
        raise InputError(f"{source} has no column of numbers.")
    if not all(headers[positions]):
        raise InputError(f"{source}: a column with values has no name.")
    quantities = _quantities(table, positions, rename, notes)
    refuse_repeated_columns([quantity.header for quantity in quantities], source)
    found = [
        replace(quantity, name=f"{area} {quantity.name}".strip(), area=area)
        for area in areas.unique()
        for quantity in quantities
    ]
    if selection.columns:
        picked = set(selection.pick(alias for series in found for alias in series.aliases))
        if not picked:
            selection.pick_some([series.full_name for series in found], source)
        found = [series for series in found if picked & set(series.aliases)]
    return _named_apart(_without_foreign_twins(found, selection, source, notes))


def _quantities(
    table: TimedTable, positions: list[int], rename: Callable[[str], str], notes: list[str]
) -> list[TableSeries]:
    quantities = []
    for at in positions:
        header, below = table.sheet.cells.columns[at], table.below_header[at]
        unit = table.unit_of(at, split_unit(header)[1]) or Unit("")
        if header_key(below) or below == "%":
            header = f"{header} {below}" if below.endswith((")", "]")) else f"{header} ({below})"
        name = rename(split_unit(header)[0] or "value") if unit.base else header
        quantities.append(TableSeries(name, name, header, at, unit))
    in_title = table.unit_in_title()
    if in_title and not any(quantity.unit.text for quantity in quantities):
        notes.append(f"{table.sheet.source}: its title gives all columns the unit {in_title.text}.")
        return [replace(quantity, unit=in_title) for quantity in quantities]
    return quantities


def _without_foreign_twins(
    found: list[TableSeries], selection: Selection, source: str, notes: list[str]
) -> list[TableSeries]:
    """Of a price in EUR and in another currency, the former, unless the other is asked for."""
    in_eur = {series.name for series in found if series.unit.base.startswith("EUR/")}
    asked = Names(selection.columns)
    twins = [
        series
        for series in found
        if foreign_currency(series.unit.base)
        and series.name in in_eur
        and not (asked.find(series.header) or asked.find(series.full_name))
    ]
    if headers := dict.fromkeys(series.header for series in twins):
        notes.append(f"{source}: left out {name_some(headers)}, as it has the same in EUR.")
    return [series for series in found if series not in twins]


def _named_apart(found: list[TableSeries]) -> list[TableSeries]:
    """The area alone names a series, if each area has only one."""
    is_single = len({series.position for series in found}) == 1
    counts: Counter[str] = Counter()
    named = []
    for series in found:
        name = series.area if is_single and series.area else series.name
        counts[name_key(name)] += 1
        count = counts[name_key(name)]
        named.append(replace(series, name=name if count == 1 else f"{name} {count}"))
    return named
