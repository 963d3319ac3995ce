"""Maps, plots and pages. The drawing libraries load on first use."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from cosim.files import write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from cosim.results.stored import StoredResult


def write_report(result: "StoredResult", path: str | Path, *, week: int | None = None) -> None:
    """Write one page that needs no network. `week` is the one that it shows first, from 1."""
    write_text(Path(path), render_report(result, week))


def render_report(result: "StoredResult", week: int | None = None) -> str:
    """The same page as text."""
    from cosim.report.pages import render_page
    from cosim.report.run_page import report_blocks
    from cosim.report.words import run_title

    return render_page(run_title(result.summary), report_blocks(result, week))


def warm_up() -> None:
    """Load the libraries and fonts that a first report would wait for."""
    from cosim.report import pages, run_page  # noqa: F401

    pages.warm_up()


def draw_ahead(so_far: "StoredResult", *, is_final: bool) -> None:
    """For a helper process: draw what needs only the loop's state, and keep it for the report."""
    from cosim.report import early_figures

    early_figures.draw_ahead(so_far, is_final=is_final)


def write_figures(
    result: "StoredResult", folder: str | Path, suffix: str = "svg", *, week: int | None = None
) -> list[Path]:
    """Save each figure of the report as `svg`, `pdf` or `png`, and give the files."""
    from cosim.report.figures import check_format, save_figures
    from cosim.report.run_page import report_blocks

    suffix = check_format(suffix)
    return save_figures(
        report_blocks(result, week), Path(folder), suffix, result.summary["synthetic"]
    )


def plot_map(
    result: "StoredResult", *, colour: str = "price", period: int | None = None
) -> "Figure":
    """The map for print. Zones are coloured by their mean `price`, or by its `change`."""
    from cosim.report.maps.content import result_content
    from cosim.report.maps.still import draw_still

    return draw_still(result_content(result, colour, period))


def explore(result: "StoredResult", *, colour: str = "price", period: int | None = None) -> Any:
    """The same map as a plotly figure, with tooltips and layer switches."""
    from cosim.report.maps.content import result_content
    from cosim.report.maps.files import plotly_figure

    return plotly_figure(result_content(result, colour, period))
