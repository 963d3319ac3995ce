"""`cosim compare`."""

import itertools
from pathlib import Path
from typing import Annotated

import typer

from cosim.errors import InputError
from cosim.files import refuse_to_overwrite


def command(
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
