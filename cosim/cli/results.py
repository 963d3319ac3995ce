"""`cosim report`, `audit` and `compare`, which need only results folders."""

import itertools
from pathlib import Path
from typing import Annotated

import typer

from cosim.errors import InputError
from cosim.files import refuse_to_overwrite

Run = Annotated[Path, typer.Argument(metavar="RUN", help="A results folder.")]


def report(
    run: Run,
    week: Annotated[
        int | None,
        typer.Option(help="The week to show first and to print. Default: where prices vary most."),
    ] = None,
) -> None:
    """Write a run's report.html again, from its folder alone."""
    from cosim.report import write_report
    from cosim.results.stored import StoredResult

    write_report(StoredResult.read(run), run / "report.html", week=week)
    print(f"Report: {run / 'report.html'}")


def audit(run: Run) -> None:
    """Recompute a run's feasibility and cost from its files. Exits with 1 if they do not hold."""
    from cosim.results.audit import audit
    from cosim.results.folder import logging_to
    from cosim.results.stored import StoredResult

    with logging_to(None):
        found = audit(StoredResult.read(run))
    print(f"{run} passes {len(found['checks'])} checks: {', '.join(found['checks'])}.")
    for name, cost_eur in found["recomputed"].items():
        print(f"Recomputed {name}: {cost_eur:,.2f}")


def compare(
    runs: Annotated[list[Path], typer.Argument(metavar="RUN...", help="Results folders.")],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The page. Default: compare.html, or compare-2.html, ..."
        ),
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace FILE.")] = False,
) -> None:
    """Show runs side by side, with what differs in their inputs, and write that as a page."""
    if out is None:
        names = (Path(f"compare{f'-{at}' * (at > 1)}.html") for at in itertools.count(1))
        out = next(name for name in names if overwrite or not name.exists())
    if out.is_dir() or out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out}: give --out a file name that ends in .html.")
    if not overwrite:
        refuse_to_overwrite(out)

    from cosim.cli.terminal import print_lines, table_lines
    from cosim.report.comparison import compare
    from cosim.report.comparison_page import write_comparison

    comparison = compare(runs)
    write_comparison(comparison, out)
    differences = ["The inputs are the same."]
    if not comparison.differences.empty:
        differences = table_lines(comparison.differences, "Inputs that differ")
    figures = table_lines(comparison.figures, "Results")
    print_lines([*figures, "", *differences, "", *comparison.cautions, f"Page: {out}"])
