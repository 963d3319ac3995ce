"""The page of `cosim compare`."""

from pathlib import Path

import pandas as pd

from cosim.report.bars import dot_rows, stacked_bars
from cosim.report.comparison import Comparison, cost_table, price_table
from cosim.report.findings import synthetic_sentence
from cosim.report.pages import Block, Heading, Panels, Plot, Table, Warn, write_page
from cosim.report.words import cost_colour, cost_group_label, count, listed

_MOST_NAMED = 4


def write_comparison(comparison: Comparison, path: Path) -> None:
    summaries, costs = comparison.summaries, cost_table(comparison.summaries)
    plots = [Plot(dot_rows(price_table(summaries), "EUR/MWh"), "Mean power price.")]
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
    write_page(path, _title(list(summaries)), blocks)


def _title(runs: list[str]) -> str:
    named = listed(runs) if len(runs) <= _MOST_NAMED else count(len(runs), "run")
    return f"Comparison of {named}"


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
    kinds = costs.groupby(cost_colour, sort=False).sum().T
    return Plot(stacked_bars(kinds, "EUR/kg", label=cost_group_label), "Cost per kg delivered.")
