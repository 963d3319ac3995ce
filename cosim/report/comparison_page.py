"""The page of `cosim compare`."""

from pathlib import Path

import numpy as np
import pandas as pd

from cosim.report.comparison import Comparison, cost_table, price_table
from cosim.report.findings import synthetic_sentence
from cosim.report.pages import (
    Block,
    Heading,
    Panels,
    Plot,
    Table,
    Warn,
    literal,
    new_panel,
    write_page,
)
from cosim.report.palette import colours
from cosim.report.plots import add_legend
from cosim.report.words import cost_colour, count, shorten

_MARKERS = "osD^vP"


def write_comparison(comparison: Comparison, path: Path) -> None:
    summaries, costs = comparison.summaries, cost_table(comparison.summaries)
    plots = [_price_plot(price_table(summaries))]
    if not costs.empty:
        plots.insert(0, _cost_plot(costs))
    synthetic = dict.fromkeys(run["synthetic"] for run in summaries.values() if run["synthetic"])
    blocks: list[Block] = [
        *map(Warn, comparison.cautions),
        *(Warn(synthetic_sentence(text)) for text in synthetic),
        Heading("Results"),
        Panels(plots),
        _table(comparison.figures),
        *_plants(comparison),
        Heading("What differs in the inputs"),
        "Nothing." if comparison.differences.empty else _table(comparison.differences),
    ]
    write_page(path, f"{count(len(summaries), 'run')} compared", blocks)


def _plants(comparison: Comparison) -> list[Block]:
    if not comparison.plant_sentence:
        return []
    blocks: list[Block] = [Heading("Plants that differ"), comparison.plant_sentence]
    table = comparison.plants.reset_index(names="Plant", allow_duplicates=True)
    return [*blocks, Table(table, "Electrolysers in MW.")] if len(table) else blocks


def _table(texts: pd.DataFrame) -> Table:
    # A page drops ordinary spaces at the start of a cell.
    indented = texts.rename(index=lambda label: label.replace("  ", "\N{EM SPACE}", 1))
    return Table(indented.reset_index(names="", allow_duplicates=True))


def _cost_plot(costs: pd.DataFrame) -> Plot:
    kinds = costs.groupby(cost_colour, sort=False).sum()
    runs = np.arange(kinds.shape[1])
    figure, axes = new_panel(height=max(3.4, 1.6 + 0.35 * len(runs)))
    handles, above, below = {}, np.zeros(len(runs)), np.zeros(len(runs))
    for kind, colour in colours(kinds.index).items():
        amounts = kinds.loc[kind].to_numpy()
        start = np.where(amounts < 0, below, above)  # negative prices make power an income
        name = "water, stacks, heat" if kind == "water" else kind
        handles[name] = axes.barh(runs, amounts, 0.6, start, color=colour, ec="white", lw=0.4)
        above, below = above + amounts.clip(min=0), below + amounts.clip(max=0)
    for run, end, total in zip(runs, above, kinds.sum(), strict=True):
        axes.text(end, run, f" {total:,.2f}", va="center", size=9)
    axes.set_yticks(runs, [literal(shorten(name, 18)) for name in kinds.columns])
    axes.set(xlabel="EUR/kg", xlim=(below.min(), 1.2 * above.max()), ylim=(len(runs) - 0.5, -0.5))
    axes.grid(False, axis="y")
    add_legend(figure, handles)
    return Plot(figure, "Cost per kg delivered.")


def _price_plot(prices: pd.DataFrame) -> Plot:
    figure, axes = new_panel(height=max(3.4, 2.6 + 0.2 * prices.shape[1]))
    handles, rows = {}, np.arange(len(prices))
    shifts = np.linspace(-0.25, 0.25, prices.shape[1])
    for at, (run, colour) in enumerate(colours(prices.columns).items()):
        marker = _MARKERS[at % len(_MARKERS)]
        (points,) = axes.plot(prices[run], rows + shifts[at], marker, color=colour)
        handles[literal(shorten(run, 18))] = points
    axes.set_yticks(rows, [literal(shorten(zone, 14)) for zone in prices.index])
    axes.set(xlabel="EUR/MWh", ylim=(len(rows) - 0.5, -0.5))
    add_legend(figure, handles)
    return Plot(figure, "Mean power price.")
