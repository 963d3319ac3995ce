"""The options that the importers of series share, and the steps that follow from them."""

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import partial
from importlib import import_module
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

from cosim.errors import InputError
from cosim.files import refuse_to_overwrite

if TYPE_CHECKING:
    from cosim.data.sources.series.selection import Imported, Selection


def _positive(value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise typer.BadParameter("must be a number above 0")
    return value


def positive_option(help_text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(help=help_text, callback=_positive)
    return option


Files = Annotated[list[Path], typer.Argument(help="One file, or several areas or years.")]
Out = Annotated[Path, typer.Option(help="The CSV file to write.")]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="NAME[=NEW]", help="Keep this column; may be repeated."),
]
Names = Annotated[
    list[str] | None,
    typer.Option("--name", help="The generator's name: one for all files, or one for each."),
]
Years = Annotated[
    list[int] | None,
    typer.Option("--year", min=1900, max=2200, help="Keep this year; may be repeated."),
]
Days = Annotated[
    tuple[datetime, datetime] | None,
    typer.Option(
        metavar="FIRST LAST", formats=["%Y-%m-%d"], help="Keep these days, as 2030-01-31."
    ),
]
Like = Annotated[str | None, typer.Option(metavar="PACK", help="Move onto this pack's calendar.")]
Average = Annotated[bool, typer.Option("--average", help="Average the years, with --like.")]
DivideBy = Annotated[
    float | None, positive_option("A capacity in MW, or an exchange rate per EUR.")
]
FillGaps = Annotated[bool, typer.Option("--fill-gaps", help="Interpolate gaps, and list them.")]
Add = Annotated[bool, typer.Option("--add", help="Add the columns to --out if that exists.")]


_OF_EVERY_SOURCE = ("out", "years", "like", "average", "fill_gaps")


def series_command(reader: str, shared: str, help_text: str, **own: Any) -> Callable[..., None]:
    """The command for a `reader(path, selection, **own)` in `cosim.data.sources`.

    `shared` names the further options of `SeriesImport` that suit the source. `own` has the type
    of each option that goes to the reader.
    """

    def command(files: list[Path], **options: Any) -> None:
        module, _, function = f"cosim.data.sources.{reader}".rpartition(".")
        read = getattr(import_module(module), function)  # slow, so not before it is needed
        read = partial(read, **{name: options.pop(name) for name in own})
        SeriesImport(**options).run(files, read)

    def option(name: str, kind: Any, default: Any = Parameter.empty) -> Parameter:
        return Parameter(name, Parameter.KEYWORD_ONLY, annotation=kind, default=default)

    options = [
        option(name, one, False if bool in get_args(one) else None) for name, one in own.items()
    ]
    for name, field in signature(SeriesImport).parameters.items():
        if name in (*_OF_EVERY_SOURCE, *shared.split()):
            options.append(option(name, field.annotation, field.default))
    command.__signature__ = Signature([option("files", Files), *options])  # type: ignore[attr-defined]
    command.__doc__ = help_text
    return command


@dataclass(frozen=True)
class SeriesImport:
    out: Out
    columns: Columns = None
    names: Names = None
    years: Years = None
    days: Days = None
    like: Like = None
    average: Average = False
    divide_by: DivideBy = None
    fill_gaps: FillGaps = False
    add: Add = False

    def run(self, files: Sequence[Path], read: Callable[[Path, "Selection"], "Imported"]) -> None:
        from cosim.data.packs.pack import HOURS_PER_DAY
        from cosim.data.sources.series import writing
        from cosim.data.sources.series.selection import Selection, join

        self._check(files)
        new_names = self._new_names()
        selection = Selection(
            tuple(new_names), self._periods(), self.fill_gaps, is_divided=self.divide_by is not None
        )
        parts = [read(file, selection) for file in files]
        if self.names:
            parts = [
                replace(part, values=part.values.set_axis([name], axis="columns"))
                for part, name in zip(parts, [*self.names] * len(parts), strict=False)
            ]
        series = writing.with_columns(join(parts, files), new_names)
        if absent := sorted({*(self.years or ())} - {*series.values.index.year}):
            raise InputError(f"--year {absent[0]}: no file covers that year.")
        series = writing.divided(series, self.divide_by)
        if self.like:
            series = writing.on_pack_calendar(series, self.like, average=self.average)
        writing.write_series(series.values, self.out)
        print_notes(series.notes)
        if series.values.index.tz and len(series.values) % HOURS_PER_DAY:
            print_notes(
                [f"A load.csv needs whole days of {HOURS_PER_DAY} hours; --days keeps those."]
            )
        _print_totals(series, self.out)

    def _check(self, files: Sequence[Path]) -> None:
        if self.out.is_dir() or self.out.suffix.lower() != ".csv":
            raise InputError(f"--out {self.out} must be a file that ends in .csv.")
        if not self.add:
            refuse_to_overwrite(self.out)
        if self.average and not self.like:
            raise InputError("--average needs --like PACK, for the calendar of the averaged year.")
        if self.names and (len(self.names) not in (1, len(files)) or not all(self.names)):
            raise InputError(f"Give --name once, or once for each of the {len(files)} files.")

    def _new_names(self) -> dict[str, str]:
        pairs = [column.partition("=") for column in self.columns or ()]
        new_names = {old.strip(): new.strip() for old, _, new in pairs}
        if len(new_names) < len(pairs):
            raise InputError("--column names a column twice. For a copy, import again with --add.")
        return new_names

    def _periods(self) -> tuple[tuple[date, date], ...]:
        if self.days is None:
            years = sorted({*(self.years or ())})
            return tuple((date(year, 1, 1), date(year, 12, 31)) for year in years)
        first, last = self.days
        if self.years or last < first:
            raise InputError("--days takes the first day and then the last, and excludes --year.")
        return ((first.date(), last.date()),)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def _print_totals(series: "Imported", out: Path) -> None:
    values = series.values
    unit = "of the capacity" if series.unit == "share" else series.unit
    steps = "hours" if values.index.tz else "dates"
    print(f"Wrote {out}: {len(values):,} {steps}, {values.index[0]:%F} to {values.index[-1]:%F}.")
    for name, column in values.items():
        energy = f", {column.sum() / 1e6:,.3f} TWh in all" if series.unit == "MW" else ""
        print(f"  {name}: mean {column.mean():,.3f} {unit}".rstrip() + energy)
