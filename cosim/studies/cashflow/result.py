"""Cash flows in words, on a page and in a folder."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.ticker import MaxNLocator

from cosim.files import new_folder
from cosim.report.hover import hover_along, row
from cosim.report.legends import add_legend
from cosim.report.pages import Block, Heading, Plot, Table, Warn, new_figure, write_page
from cosim.report.palette import BLUE, INK
from cosim.report.words import count, euros, listed, run_name
from cosim.results.writing import write_tables
from cosim.studies.shared.result import write_summary

_HEADINGS = {
    "investment_eur": "Investment",
    "replacement_eur": "Replacements",
    "fixed_cost_eur": "Fixed costs",
    "variable_cost_eur": "Variable costs",
    "revenue_eur": "Revenue",
    "residual_value_eur": "Residual value",
    "net_eur": "Net",
}
_PRICES = {"stations": "pump price", "industry": "price"}


@dataclass(frozen=True, eq=False)
class CashFlows:
    run_summary: Mapping[str, Any]
    wacc: float
    ramp_up: list[float]
    flows: pd.DataFrame
    """A row for `stations` or `industry` and each year."""
    figures: dict[str, dict[str, Any]]
    """For each of the two: the break-even price, and with a price the NPV, IRR and the rest."""
    notes: list[str]

    def findings(self) -> list[str]:
        shares = [f"{100 * share:g} %" for share in self.ramp_up]
        sales = (
            "as planned" if shares == ["100 %"] else f"at {listed(shares)} of the plan from year 1"
        )
        years = count(int(self.flows["year"].max()), "year")
        texts = [
            f"Over {years} at a WACC of {100 * self.wacc:g} %, before tax, with sales {sales}:"
        ]
        for group, own in self.figures.items():
            texts.append(
                f"{group.capitalize()}: an investment of {euros(own['investment_eur'])} breaks "
                f"even at a {_PRICES[group]} of {own['break_even_eur_per_kg']:,.2f} EUR/kg."
            )
            if own["price_eur_per_kg"] is not None:
                texts.append(_at_the_price(own))
        return texts

    def write(self, folder: str | Path) -> None:
        """Write `cash_flows.csv`, `summary.json` and `report.html` to a new folder."""
        run = self.run_summary
        summary = {
            "run": {key: run[key] for key in ("scenario", "pack", "input_hashes")},
            "wacc": self.wacc,
            "ramp_up": self.ramp_up,
            **self.figures,
            "notes": self.notes,
        }
        with new_folder(Path(folder)) as scratch:
            write_tables({"cash_flows.csv": self.flows}, scratch)
            write_page(scratch / "report.html", f"Cash flows: {run_name(run)}", self._page())
            write_summary(summary, scratch)

    def _page(self) -> list[Block]:
        blocks: list[Block] = [*self.findings(), *map(Warn, self.notes)]
        year = self.run_summary.get("price_year")
        money = f"EUR of {year}" if year else "the money of its inputs"
        blocks.append(
            "Each asset is bought up front, and replaced when its life ends. Every year has the "
            f"run's prices, in {money}. Power, water, driving and the stations' own "
            "energy follow the kg sold, at the plan's mean cost; all else is fixed. The residual "
            "value counts in the NPV and the IRR, and not in the payback."
        )
        for group, rows in self.flows.groupby("consumers", sort=False):
            own = self.figures[group]
            price = (
                own["break_even_eur_per_kg"]
                if own["price_eur_per_kg"] is None
                else own["price_eur_per_kg"]
            )
            table = (rows[list(_HEADINGS)] / 1e6).rename(columns=_HEADINGS)
            table.insert(0, "Sold, t", rows["sold_kg"] / 1000)
            table.insert(0, "Year", rows["year"])
            decimals = dict.fromkeys(_HEADINGS.values(), 2) | {"Sold, t": 0}
            caption = f"Million EUR, at {price:,.2f} EUR/kg."
            blocks += [
                Heading(group.capitalize()),
                self._plot(rows, caption),
                Table(table, caption, decimals),
            ]
        return blocks

    def _plot(self, rows: pd.DataFrame, caption: str) -> Plot:
        figure, axes = new_figure()
        year, net = rows["year"], rows["net_eur"] / 1e6
        so_far = (net / (1 + self.wacc) ** year).cumsum()
        values = [
            row("Net cash flow", net, "million EUR", colour=BLUE),
            row("Present value so far", so_far, "million EUR", colour=INK),
        ]
        drawn = [axes.bar(year, net, color=BLUE), *axes.plot(year, so_far, color=INK)]
        hover_along(axes, "x", year, year.map("Year {}".format), values)
        axes.axhline(0, color=INK, linewidth=0.6)
        axes.set(xlabel="Year", ylabel="Million EUR")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        add_legend(figure, {one.name: handle for one, handle in zip(values, drawn, strict=True)})
        return Plot(figure, f"{caption} The last year includes the residual value.")


def _at_the_price(own: dict[str, Any]) -> str:
    rates = [f"{100 * rate:z,.1f} %" for rate in own["rates_of_return"]]
    irr = f"the IRR is {rates[0]}" if len(rates) == 1 else "there is no IRR"
    if len(rates) > 1:
        irr = f"there is no single IRR ({listed(rates)} each give an NPV of zero)"
    year = own["payback_year"]
    payback = (
        "it does not pay back in that time" if year is None else f"it pays back in year {year}"
    )
    support = "It needs no support."
    if own["support_eur"] > 0:
        support = (
            f"It needs support of {euros(own['support_eur'])} up front, or "
            f"{own['support_eur_per_kg']:,.2f} EUR on each kg sold."
        )
    npv, price = euros(own["npv_eur"]), own["price_eur_per_kg"]
    return f"At {price:,.2f} EUR/kg the NPV is {npv}, {irr}, and {payback}. {support}"
