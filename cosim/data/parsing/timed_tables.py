"""The layout of a table of series: its header, times, units, labels and columns of values."""

import math
import re
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property
from itertools import pairwise

import pandas as pd

from cosim.data.parsing.numbers import has_no_value, is_number
from cosim.data.parsing.sheets import Sheet, header_key, header_words, text_above
from cosim.data.parsing.tables import TOTAL_WORDS, cells_beyond_header, is_units_row
from cosim.data.parsing.time_columns import Stamps, find_stamps, names_time
from cosim.data.parsing.times import has_offset, looks_like_time, timezone_in
from cosim.data.parsing.units import Unit, split_unit
from cosim.errors import InputError, name_some

_CLOCK_WORDS = r"(utc\d*|gmt\d*|local|cet|cetpercest|eet|eetpereest)?"
_TIME_HEADER = re.compile(
    rf"{_CLOCK_WORDS}(time|timestamp|datetime|snapshot|date|day){_CLOCK_WORDS}"
)
_UNIT_HEADER = re.compile("units?|currency|currencycode|valuta|enhet|einheit|währung")
_CALENDAR_PARTS = {"year", "quarter", "month", "week", "weekday", "day", "hour", "minute"}
_CLOCK_MENTION = re.compile(
    r"\b(?:(?:UTC|GMT)(?: ?[-+] ?[\d:]+)?|[CEW]ES?T|MES?Z|[A-Z]{1,2}[SDP]T|(?i:standard time|"
    r"normaltid|vintertid))\b"
)
# A column tells areas apart if it adds this much; the hour that autumn repeats adds far less.
_LEAST_GAIN_IN_ROWS = 1.1


@dataclass(frozen=True, eq=False)
class TimedTable:
    stamps: Stamps
    sheet: Sheet
    """The columns that hold no times."""
    below_header: list[str]
    """For each of them, its cell in the row of units."""
    title: str
    problems: list[str]

    def unit_of(self, at: int, in_header: Unit | None) -> Unit | None:
        """A column's unit, from its header, the row below that or a column of units."""
        text = self.below_header[at]
        below = (_as_unit(text) or Unit(text)) if text.strip("-") else None
        stated = [unit for unit in (in_header, below) if unit]
        in_rows = self._unit_in_rows
        if in_rows and stated and in_rows.is_price and stated[0].is_price:
            if in_rows.text.isalpha():
                # Some exports say EUR in the header whatever their column of currencies holds.
                base = f"{in_rows.base.partition('/')[0]}/{stated[0].base.partition('/')[2]}"
                stated = stated if base == stated[0].base else [Unit(base, base, stated[0].factor)]
            else:
                stated.append(in_rows)
        elif in_rows and not stated:
            stated = [in_rows]
        known = [unit for unit in stated if unit.base]
        if any(not unit.means(known[0]) for unit in known):
            raise InputError(
                f"{self.sheet.source}: the column '{self.sheet.cells.columns[at]}' is said to be "
                f"both in {known[0].text} and in {known[-1].text}. Remove the one that is wrong."
            )
        return next(iter(known or stated), None)

    def unit_in_title(self) -> Unit | None:
        """The unit that the lines above the header state, if they state only one."""
        # With the full stop, a line that ends in `500 MW` gives a rating and no unit.
        found = [split_unit(f"{line} .")[1] for line in self.title.splitlines()]
        units = [unit for unit in found if unit and unit.base]
        return units[0] if units and all(unit.means(units[0]) for unit in units) else None

    def labels(self) -> list[int]:
        """The columns that hold words, codes or parts of the date rather than quantities."""
        return [
            at
            for at, header in enumerate(self.sheet.cells.columns)
            if is_words(self.sheet.cells.iloc[:, at])
            or header_key(header) in _CALENDAR_PARTS
            or (re.search(r"(?i:^id|[ _]id|code)$|[a-z](Id|ID|No|Nr)$", header) is not None)
        ]

    def area_columns(self) -> list[int]:
        """The labels that tell rows of the same time apart, in a table with a row for each area."""
        keys, chosen = self.stamps.texts, []
        while keys.duplicated().any():
            joined = {at: keys + "\0" + self.sheet.cells.iloc[:, at] for at in self.labels()}
            counts = {at: labelled.nunique() for at, labelled in joined.items()}
            best = max(counts, key=counts.__getitem__, default=None)
            if best is None or counts[best] < _LEAST_GAIN_IN_ROWS * keys.nunique():
                break
            keys = joined[best]
            chosen.append(best)
        return sorted(chosen)

    def clock_notes(self, timezone: str | tzinfo) -> list[str]:
        """How the times were read, where that is not plain, and what speaks against it."""
        stamps, source, notes = self.stamps, self.sheet.source, []
        header, first, last = str(stamps.texts.name), stamps.texts.iloc[0], stamps.texts.iloc[-1]
        if stamps.marks_ends:
            notes.append(f"{source}: '{header}' marks each step by its end, which was moved back.")
        if has_offset(first):
            return notes
        starts_late = re.search(r"[ T](0?1:00|0?0:15|0?0:30)", first)
        if not stamps.marks_ends and starts_late and re.search(r"[ T]0?0:00", last):
            notes.append(
                f"{source} runs from {first} to {last}. If these are the ends of its steps, name "
                "the column 'hour ending'."
            )
        bracketed = re.findall(r"[(\[].*?[)\]]", " ".join(self.sheet.cells.columns))
        mentions = _CLOCK_MENTION.findall(" ".join([header, self.title, *bracketed]))
        others = [name for name in mentions if str(timezone_in(name)) != str(timezone)]
        if others and stamps.clock is None:
            notes.append(
                f"{source} mentions {others[0]}, but its times were read in {timezone}. If that "
                "is wrong, name their clock in their header, as in 'time (UTC+1)'."
            )
        return notes

    @cached_property
    def _unit_in_rows(self) -> Unit | None:
        """The unit that columns such as `Unit` and `Currency` give all rows."""
        stated = []
        for header, cells in self.sheet.cells.items():
            texts = [text for text in cells.unique() if text]
            if _UNIT_HEADER.fullmatch(header_key(str(header))) and any(map(_as_unit, texts)):
                if len(texts) > 1:
                    raise InputError(
                        f"{self.sheet.source}, column '{header}': the rows are in different "
                        f"units, {name_some(texts)}. Keep the rows of one."
                    )
                stated += texts
        return _as_unit(" ".join(stated))


def read_layout(whole: Sheet, notes: list[str]) -> TimedTable:
    """Find the header, and set the times, a row of units and a row of totals apart."""
    header_row = _header_row(whole)
    sheet = whole.under_header(header_row)
    cells, problems = sheet.cells, cells_beyond_header(sheet)
    if cells.empty:
        raise InputError(f"{sheet.source} has no rows of data.")
    below_header = [""] * cells.shape[1]
    first = cells.iloc[0].tolist()
    if len(cells) > 1 and is_units_row(first) and not any(map(looks_like_time, first)):
        below_header, cells = first, cells.iloc[1:]
    last = [cell for cell in cells.iloc[-1] if not is_number(cell)]
    is_total = TOTAL_WORDS & set(map(header_key, last)) and not any(map(looks_like_time, last))
    if len(cells) > 1 and is_total:
        notes.append(f"{sheet.source}: ignored the totals in row {cells.index[-1]}.")
        cells = cells.iloc[:-1]
    stamps, used = find_stamps(cells, below_header, sheet.source)
    others = [at for at in range(cells.shape[1]) if at not in used]
    return TimedTable(
        stamps,
        sheet.with_cells(cells.iloc[:, others]),
        [below_header[at] for at in others],
        text_above(whole, header_row),
        problems,
    )


def is_words(cells: pd.Series) -> bool:
    """Whether a column holds names or remarks, rather than numbers, however faulty or missing."""

    def is_amount(cell: str) -> bool:
        rest, digits = re.subn(r"[-+−]?\d[\d., ]*", "", cell)
        unit = _as_unit(rest) if digits else None
        has_unit = unit is not None and unit.text == rest.strip()
        return is_number(cell.strip("()")) or cell[:1] == "#" or has_unit

    texts = cells.unique()
    return not any(map(is_amount, texts)) and not all(map(has_no_value, texts))


def _as_unit(text: str) -> Unit | None:
    return split_unit(f"({text.strip('()[]')})")[1]


def _header_row(sheet: Sheet) -> int:
    """The last row above the data that names a time column, else the row just above the data."""
    top = dict(sheet.top_rows())
    named = [row for row in top if any(map(_TIME_HEADER.fullmatch, map(header_key, top[row])))]
    following = dict(pairwise(top))
    data = (
        row
        for row in top
        if row > min(named, default=0) and _is_data(top[row], top[following.get(row, row)])
    )
    first_data = next(data, math.inf)
    above = [row for row in named or top if row < first_data]
    if above and named:
        return above[-1]
    if above and first_data in top:
        at = next(at for at, cell in enumerate(top[int(first_data)]) if looks_like_time(cell))
        *_, upper, lower = ["", *(top[row][at] for row in above)]
        is_clock = timezone_in(lower) is not None and len(header_words(lower)) < 3
        if (
            (not lower or is_clock)
            and (names_time(upper) or timezone_in(upper))
            and sum(map(bool, top[above[-2]])) > 1
        ):
            return above[-2]  # the lower row holds units
        if names_time(lower) or timezone_in(lower) or not re.search(r"\d", lower):
            return above[-1]
    raise InputError(f"{sheet.source} needs a header row with a column 'time' or 'date'.")


def _is_data(cells: list[str], next_cells: list[str]) -> bool:
    """A time beside a number, or above another time: the first values may be missing."""
    if any(map(is_number, cells)) and any(map(looks_like_time, cells)):
        return True
    is_setting = names_time(cells[0]) and not looks_like_time(cells[0])  # From,2030-01-01
    pairs = zip(cells, next_cells, strict=True)
    return not is_setting and any(all(map(looks_like_time, pair)) for pair in pairs)
