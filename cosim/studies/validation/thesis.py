"""Our results beside the tables of the thesis that the `thesis` scenario comes from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.api.running import run, run_chain, run_market
from cosim.data.packs.reading import read_pack
from cosim.errors import InputError, name_some
from cosim.files import new_folder
from cosim.report.pages import Block, Table, Warn, write_page
from cosim.report.words import cost_label
from cosim.results.writing import write_tables
from cosim.scenario.loading import ROOT_SCENARIO, load_scenario
from cosim.yaml_files import bundled_figures

LEGEND = (
    "Each cell has the thesis's figure / ours at the thesis's mean prices / ours on our own "
    "market. Tables of price rises have the thesis's and ours."
)
_SOURCES = ["thesis", "at_thesis_prices", "own_market"]
_LABELS = {
    "total": "Total",
    "station_investment": "Investment",
    "at_thesis_prices": "The thesis's",
    "own_market": "Our market's",
}


@dataclass(frozen=True, eq=False)
class Validation:
    figures: pd.DataFrame
    """A row for each of its figures: `table`, `title`, `case`, `quantity` and three values."""
    runs: pd.DataFrame
    """A row for each of our runs, with its status and gap."""
    synthetic: str

    def tables(self) -> dict[str, pd.DataFrame]:
        """By caption, laid out as in the thesis."""
        cells = self.figures[_SOURCES].apply(
            lambda values: " / ".join(f"{value:.2f}" for value in values.dropna()), axis=1
        )
        tables = {}
        for (number, title), rows in self.figures.groupby(["table", "title"], sort=False):
            wide = rows.assign(cell=cells).pivot(index="quantity", columns="case", values="cell")
            wide = wide.loc[rows["quantity"].unique(), rows["case"].unique()]
            tables[f"Table {number}. {title}"] = wide.rename_axis(index="", columns=None)
        return tables

    def write(self, folder: Path) -> None:
        """Write `figures.csv`, `runs.csv`, `tables.md` and `report.html` into a new folder."""
        tables = {caption: table.reset_index() for caption, table in self.tables().items()}
        warnings: list[Block] = [Warn(self.synthetic)] if self.synthetic else []
        shown = [Table(_in_words(table, ""), caption) for caption, table in tables.items()]
        sections = [f"### {caption}\n\n{markdown(table)}" for caption, table in tables.items()]
        with new_folder(folder) as scratch:
            write_tables({"figures.csv": self.figures, "runs.csv": self.runs}, scratch, "%.6g")
            (scratch / "tables.md").write_text("\n".join(sections), encoding="utf-8")
            page = [LEGEND, *warnings, *shown, Table(_in_words(self.runs, "prices"), "Our runs")]
            write_page(scratch / "report.html", "cosim beside the thesis", page)


def _in_words(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """The files keep their keys, for programs. The page is for people."""

    def label(key: str) -> str:
        return _LABELS.get(key) or (cost_label(key) if "_" in key else key)

    worded = table.assign(**{column: table[column].map(label)})
    return worded.rename(columns={"electrolyser_mw": "electrolysers, MW"})


def markdown(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * table.shape[1], *table.to_numpy()]
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)


def validate(
    network: str | Path | None = None,
    numbers: Sequence[str] = (),
    on_run: Callable[[str], None] = lambda label: None,
) -> Validation:
    """Run every case of the tables with these numbers, or of all tables."""
    published = bundled_figures("studies/published/thesis")
    known = [table["number"] for table in published["tables"]]
    if unknown := set(numbers) - set(known):
        raise InputError(f"No table {name_some(unknown)}. There are {', '.join(known)}.")
    ours = _Runs(network, published, on_run)
    rows = []
    for table in published["tables"]:
        if numbers and table["number"] not in numbers:
            continue
        for quantity, values in table.get("rows", table.get("prices")).items():
            for case, value in zip(table["cases"], values, strict=True):
                own = ours.figures(case, "own_market")[quantity]
                if "prices" in table:
                    three = (value - published["mean_prices"][quantity], np.nan, own)
                else:
                    three = (value, ours.figures(case, "at_thesis_prices")[quantity], own)
                rows.append((table["number"], table["title"], case, quantity, *three))
    figures = pd.DataFrame(rows, columns=["table", "title", "case", "quantity", *_SOURCES])
    return Validation(figures, pd.DataFrame(ours.log), ours.pack.synthetic)


class _Runs:
    """Runs each case once, however many tables show it."""

    def __init__(
        self, network: str | Path | None, published: dict[str, Any], on_run: Callable[[str], None]
    ) -> None:
        self._published, self._on_run = published, on_run
        self._scenario = load_scenario(ROOT_SCENARIO)
        self.pack = read_pack(network or self._scenario.network)
        if set(self.pack.zones) != set(published["mean_prices"]):
            zones = ", ".join(published["mean_prices"])
            raise InputError(f"The thesis's tables need a pack with the zones {zones}.")
        self.log: list[dict[str, Any]] = []
        self.figures = cache(self._figures)
        self._own_prices = cache(lambda: run_market(self._scenario, network=self.pack).prices)

    def _figures(self, case: str, source: str) -> dict[str, float]:
        self._on_run(f"{case}, {source.replace('_', ' ')}")
        design, carrier, *words = case.split()
        overrides = {
            "hydrogen.design": design,
            "hydrogen.carrier": carrier,
            "demand.scale": 1 + sum(int(word) for word in words if word[0] == "+") / 100,
            "solver.gap": self._scenario.coupling.gap,
        }
        if "seasonal" in words:
            ratio = self._published["seasonal_peak_ratio"]
            overrides |= {"demand.seasonal": True, "demand.peak_ratio": ratio}
        scenario = load_scenario(self._scenario, overrides)
        if source == "own_market" and "doubled" not in words:
            summary = run(scenario, network=self.pack).summary
        else:
            thesis_prices = pd.DataFrame(self._published["mean_prices"], self.pack.times)
            prices = self._own_prices().copy() if source == "own_market" else thesis_prices
            if "doubled" in words:
                prices[self._published["doubled_zones"]] *= 2
            summary = run_chain(scenario, network=self.pack, prices=prices).summary

        facts = ("status", "gap", "stations", "plants", "electrolyser_mw")
        self.log.append(
            {"case": case, "prices": source, **{key: summary.get(key) for key in facts}}
        )
        costs, means = summary["cost_eur_per_kg"], summary["mean_price_eur_per_mwh"]
        station_eur = costs["station_capital"] * summary["hydrogen_kg"] / summary["stations"]
        share = scenario.finance.share(scenario.hydrogen.station, self.pack.days)
        rises = {zone: means["after"][zone] - before for zone, before in means["before"].items()}
        return {**costs, **rises, "station_investment": station_eur / share / 1e6}
