"""What a run prints. Text is never read as markup, since it holds users' names."""

import math
import re
import shlex
import shutil
import sys
import textwrap
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import pandas as pd
import rich.progress
from rich.cells import cell_len
from rich.console import Console

from cosim.api.progress import Progress
from cosim.api.result import Result
from cosim.coupling.state import Activity, Round
from cosim.report import findings
from cosim.report.horizon import findings as horizon
from cosim.report.words import count, percent_gap, run_title, shorten

_SCREEN_LINES, _LEAST_WIDTH, _MOST_WIDTH = 23, 80, 110
_MOST_ZONES = 7
_TELL_EVERY_S = 5.0
_GLUE = "\N{NO-BREAK SPACE}"
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class _Lines(Progress):
    """Plain lines, and one every few seconds while a round goes on."""

    def __init__(self) -> None:
        self._activity: Activity | None = None

    def note(self, text: str) -> None:
        print_lines([f"Note: {text}"])

    def step(self, text: str) -> None:
        self._activity = None
        print_lines([text])

    def activity(self, current: Activity) -> None:
        self._activity = current

    def keep_telling(self, is_over: threading.Event) -> None:
        while not is_over.wait(_TELL_EVERY_S):
            if (current := self._activity) is not None:
                print_lines([f"  {_doing(current)} ..."])

    def round(self, finished: Round) -> None:
        self._activity = None
        change = f"price change {finished.price_change_eur_per_mwh:.3f} EUR/MWh"
        gap = f"gap {percent_gap(finished.gap)}"
        print_lines([f"Round {finished.round}: {change}, {gap}, {finished.seconds:.1f} s"])


class _Bars(_Lines):
    """A bar for each step. It pulses while the step runs, as a solver cannot tell how far it is."""

    def __init__(self, display: rich.progress.Progress) -> None:
        super().__init__()
        self._display, self._step = display, ""

    def step(self, text: str) -> None:
        self.finish_step()
        self._step = text
        self._display.add_task(text, total=None)

    def activity(self, current: Activity) -> None:
        for task in self._display.task_ids[-1:]:
            self._display.update(task, description=_doing(current))

    def finish_step(self) -> None:
        for task in self._display.task_ids[-1:]:
            self._display.update(task, description=self._step, total=1, completed=1)


def _doing(current: Activity) -> str:
    of_round = f" (round {current.round})" * (current.round > 0)
    gap = f", gap {percent_gap(current.gap)}" if math.isfinite(current.gap) else ""
    return f"{current.text}{of_round}{gap}"


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    """Bars on a terminal, and plain lines in a pipe or a file."""
    console = Console(soft_wrap=True)
    if not (sys.stdout.isatty() and console.is_interactive):
        lines, is_over = _Lines(), threading.Event()
        threading.Thread(target=lines.keep_telling, args=[is_over], daemon=True).start()
        try:
            yield lines
        finally:
            is_over.set()
        return
    columns = (
        rich.progress.TextColumn("{task.description}", markup=False),
        rich.progress.BarColumn(24),
        rich.progress.TimeElapsedColumn(),
    )
    with rich.progress.Progress(*columns, console=console, refresh_per_second=4) as display:
        bars = _Bars(display)
        yield bars
        bars.finish_step()


def print_lines(lines: Iterable[str]) -> None:
    """Control characters become spaces, and what the output cannot encode a question mark."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    for line in lines:
        print(_CONTROL.sub(" ", line).encode(encoding, "replace").decode(encoding), flush=True)


def table_lines(texts: pd.DataFrame, corner: str) -> list[str]:
    """The index on the left, and the columns aligned right."""
    rows = [[corner, *texts.columns], *texts.itertuples(name=None)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for label, *cells in rows:
        fills = [
            " " * (w - cell_len(cell)) for w, cell in zip(widths, [label, *cells], strict=True)
        ]
        lines.append("  ".join([label + fills[0], *map(str.__add__, fills[1:], cells)]))
    return lines


def print_summary(result: Result) -> None:
    """The answer on one screen, ending with where to read on."""
    width = min(max(shutil.get_terminal_size().columns, _LEAST_WIDTH), _MOST_WIDTH)
    summary = result.summary

    def wrapped(text: str, most: int | None = None) -> list[str]:
        return _wrap(text, width, most)

    head = ["", *wrapped(run_title(summary), 1), *wrapped(findings.status_sentence(result))]
    head += [line for sentence in _sentences(result) for line in wrapped(sentence)]
    synthetic = wrapped(findings.synthetic_sentence(summary["synthetic"]), 5)
    end = _where_to_read_on(result)

    # Notes and zones share what is left; the report has all of both.
    notes = [wrapped(f"Note: {note}", 3) for note in summary["notes"]]
    room = _SCREEN_LINES - len(head) - len(synthetic) - len(end)
    zones = [] if result.by_year else _zone_lines(result, room - min(sum(map(len, notes)), 4))
    if zones is None:
        zones = wrapped(findings.price_sentence(result))
    print_lines([*head, *zones, *synthetic, *_fit_notes(notes, room - len(zones)), *end])


def _sentences(result: Result) -> list[str]:
    if result.by_year:
        return [*horizon.sentences(result), *horizon.comparisons(result)]
    sentences = [findings.system_sentence(result), findings.expansion_sentence(result)]
    if result.plants is None or result.stations is None:
        return sentences
    build = findings.build_sentence(result.plants, result.stations)
    sentences[0] = f"{findings.investment_sentence(result)} {sentences[0]}".strip()
    return [findings.cost_sentence(result), build, *sentences]


def _wrap(text: str, width: int, most: int | None) -> list[str]:
    """A number stays on the line of its unit."""
    wrapper = textwrap.TextWrapper(
        width, subsequent_indent="  ", break_on_hyphens=False, max_lines=most, placeholder=" ..."
    )
    glued = re.sub(r"(?<=\d) (?=%|MW|EUR|t\b)", _GLUE, text)
    return [line.replace(_GLUE, " ") for line in wrapper.wrap(glued)]


def _zone_lines(result: Result, room: int) -> list[str] | None:
    figures = findings.zone_figures(result)
    if len(figures) > min(_MOST_ZONES, room - 2):
        return None
    styles = {"Change": "+z,.2f", "Neighbours fixed": "+z,.2f", "Electrolysers, MW": ",.1f"}
    texts = figures.apply(
        lambda column: column.map(f"{{:{styles.get(column.name, 'z,.2f')}}}".format)
    )
    corner = "Zone, EUR/MWh" if result.prices_before is None else "Mean price, EUR/MWh"
    lines = table_lines(texts.rename(index=shorten), corner)
    if result.prices_before is not None:
        lines.append(f"These are prices{findings.on_generation(result).removeprefix(',')}.")
    return [f"  {line}" for line in lines]


def _fit_notes(notes: list[list[str]], room: int) -> list[str]:
    for shown in range(len(notes), 0, -1):
        lines = [line for note in notes[:shown] for line in note]
        if shown < len(notes):
            lines.append(f"See summary.json for {count(len(notes) - shown, 'more note')}.")
        if len(lines) <= room:
            return lines
    return [f"See summary.json for {count(len(notes), 'note')}."] if notes else []


def _where_to_read_on(result: Result) -> list[str]:
    if result.folder is None:
        return []
    if (report := result.folder / "report.html").exists():
        return [f"Report: {report}"]
    return [
        f"For a report: cosim report {shlex.quote(str(result.folder))}",
        f"Results: {result.folder}",
    ]
