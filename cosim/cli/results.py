"""`cosim report`, `audit`, `compare`, `export` and `cashflow`, which need only results folders."""

import itertools
from pathlib import Path
from typing import Annotated

import typer

from cosim.errors import InputError
from cosim.files import refuse_to_overwrite

Run = Annotated[Path, typer.Argument(metavar="RUN", help="A results folder.")]
_MOST_PLANTS = 20  # the page has them all


def new_folder_for(run: Path, study: str, out: Path | None) -> Path:
    """Where a study of a run is written. It must be free."""
    from cosim.results.folder import default_folder

    folder = out or default_folder(f"{run.resolve().name}-{study}", resume=False)
    refuse_to_overwrite(folder)
    return folder


def report(
    run: Run,
    week: Annotated[
        int | None,
        typer.Option(help="The week to show first and to print. Default: where prices vary most."),
    ] = None,
    figures: Annotated[
        str | None,
        typer.Option(metavar="svg|pdf|png", help="Also save each figure, in RUN/figures."),
    ] = None,
) -> None:
    """Write a run's report.html again, from its folder alone."""
    from cosim.report import write_figures, write_report
    from cosim.results.stored import StoredResult

    result = StoredResult.read(run)
    if figures is not None:
        written = write_figures(result, run / "figures", figures, week=week)
        print(f"Figures: {len(written)} in {run / 'figures'}, with their captions in captions.csv")
    write_report(result, run / "report.html", week=week)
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
    plants = [comparison.plant_sentence]
    if not comparison.plants.empty:
        plants = [
            *table_lines(comparison.plants.iloc[:_MOST_PLANTS], "Plants that differ, MW"),
            *plants,
        ]
    print_lines([*figures, "", *plants, "", *differences, "", *comparison.cautions, f"Page: {out}"])


def export(
    run: Run,
    out: Annotated[Path, typer.Option(metavar="FILE.xlsx", help="The workbook to write.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace FILE.")] = False,
) -> None:
    """Write a run as one workbook, with a sheet for each table, and with units and sources."""
    if out.is_dir() or out.suffix.lower() != ".xlsx":
        raise InputError(f"{out}: give --out a file name that ends in .xlsx.")
    if not overwrite:
        refuse_to_overwrite(out)

    from cosim.report.workbook import write_workbook
    from cosim.results.stored import StoredResult

    sheets = write_workbook(StoredResult.read(run), out)
    print(f"Wrote {out}, with {len(sheets)} sheets.")


def cashflow(
    run: Run,
    price: Annotated[
        float | None, typer.Option(metavar="EUR/KG", help="The pump price, without tax.")
    ] = None,
    industry_price: Annotated[
        float | None, typer.Option(metavar="EUR/KG", help="What offtakers pay.")
    ] = None,
    ramp_up: Annotated[
        str,
        typer.Option(
            metavar="SHARES",
            help="Sales in the first years, as shares of the plan: 0.3,0.6,1. The last one stays.",
        ),
    ] = "1",
    years: Annotated[
        int | None,
        typer.Option(help="The years of operation. Default: those of the periods, or 20."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: results/RUN-cashflow.")
    ] = None,
) -> None:
    """A plan's cash flows: NPV, IRR, payback, the break-even price and the support needed."""
    try:
        shares = [float(share) for share in ramp_up.split(",")]
    except ValueError:
        raise InputError(
            f"--ramp-up {ramp_up}: give shares with commas between, as 0.3,0.6,1."
        ) from None

    from cosim.cli.terminal import print_lines
    from cosim.studies.cashflow.study import cash_flows

    folder = new_folder_for(run, "cashflow", out)
    result = cash_flows(
        run, price=price, industry_price=industry_price, ramp_up=shares, years=years
    )
    result.write(folder)
    print_lines([*result.findings(), *(f"Note: {text}" for text in result.notes)])
    print(f"See {folder / 'report.html'}, and cash_flows.csv beside it.")
