"""A stress test's results, its page, and the folder that holds them."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cosim.files import new_folder
from cosim.report.bars import stacked_bars
from cosim.report.hover import hover_along, rows_of
from cosim.report.legends import add_legend
from cosim.report.pages import Block, Heading, Plot, Table, Warn, literal, new_figure, write_page
from cosim.report.palette import colours
from cosim.report.words import cost_colour, cost_group_label, distinct_labels, run_name
from cosim.results.writing import write_tables
from cosim.studies.shared.result import records, write_summary

_PART = "cost_eur_per_kg."
_MOST_ROWS = 40
_MOST_LINES = 8


@dataclass(frozen=True, eq=False)
class StressResult:
    run_summary: Mapping[str, Any]
    changes: dict[str, Any]
    cases: pd.DataFrame
    """A row for each pack, multiple of demand and outage."""
    days: pd.DataFrame
    """A row for each case, plant and day."""
    input_notes: list[str]
    rerouted: pd.DataFrame | None = None
    """With outages: a row for each case, station and plant that helps out."""

    @property
    def shortfall(self) -> pd.DataFrame:
        """The rows of `days` in which a plant fails to deliver."""
        return self.days[self.days["shortfall_kg"] > 0]

    def findings(self) -> list[str]:
        run = self.run_summary
        texts = [f"As planned on {run['pack']}: {run['cost_eur_per_kg']['total']:.3f} EUR/kg."]
        for label, case in zip(self._labels(), self.cases.itertuples(), strict=True):
            cost = f"{case.cost_eur_per_kg:.3f} EUR/kg delivered"
            short = "no shortfall"
            if case.shortfall_kg > 0:
                short = (
                    f"{case.shortfall_kg:,.0f} kg short ({case.shortfall_share:.2%}), on "
                    f"{case.days_short} of {case.days} days"
                )
            if getattr(case, "outage", ""):
                short = f"{case.rerouted_kg:,.0f} kg rerouted; {short}"
            texts.append(f"{label}: {cost if case.delivered_kg else 'nothing delivered'}; {short}.")
        return texts

    def notes(self) -> list[str]:
        notes = list(dict.fromkeys(self.input_notes))
        if (lost_mwh := self.cases["added_lost_load_mwh"].max()) > 1e-3:
            notes.append(
                f"The plants' power leaves up to {lost_mwh:,.1f} MWh more of load unserved "
                "(added_lost_load_mwh). They pay the price of lost load, and do not stop for it."
            )
        return notes

    def write(self, folder: str | Path) -> None:
        """Write `cases.csv`, `shortfall.csv`, `summary.json` and `report.html` to a new folder."""
        run = self.run_summary
        planned = {key: run[key] for key in ("scenario", "pack", "cost_eur_per_kg", "input_hashes")}
        summary = {"run": planned, "set": self.changes, "cases": records(self.cases)}
        with new_folder(Path(folder)) as scratch:
            write_tables({"cases.csv": self.cases}, scratch)
            write_tables({"shortfall.csv": self.shortfall}, scratch, "%.7g")
            if self.rerouted is not None:
                write_tables({"rerouted.csv": self.rerouted}, scratch)
            write_page(scratch / "report.html", f"Stress test: {run_name(run)}", self._page())
            write_summary(summary | {"notes": self.notes()}, scratch)

    def _conditions(self) -> pd.Series:
        return self.cases["network"] + self.cases["scale"].map(", demand × {:g}".format)

    def _labels(self) -> list[str]:
        cases, labels = self.cases, self._conditions()
        if "outage" not in cases:
            return list(labels)
        outages = ("Without " + cases["outage"]).where(cases["outage"] != "", "All plants")
        return list(outages if labels.nunique() == 1 else outages + ", " + labels)

    def _page(self) -> list[Block]:
        changes = ", ".join(f"{key} = {value}" for key, value in self.changes.items())
        parts = self.cases.filter(like=_PART).rename(columns=lambda name: name.removeprefix(_PART))
        planned = pd.DataFrame(self.run_summary["cost_eur_per_kg"], ["As planned"])
        bars = pd.concat([planned.drop(columns="total"), parts.set_axis(self._labels())])
        bars = bars.T.groupby(cost_colour, sort=False).sum().T
        conditions = self._conditions().unique()
        blocks: list[Block] = [
            "Plants, storage, routes, trucks and stations are as built, and so are their capital "
            "costs. Hydrogen that is not delivered has no price here."
            + f" Changed in every case: {changes}."
            * bool(changes),
            *[f"Every case is on {conditions[0]}."] * (len(conditions) == 1 < len(self.cases)),
            *self.findings(),
            *map(Warn, self.notes()),
            Heading("Cost"),
            Plot(stacked_bars(bars, "EUR/kg delivered", label=cost_group_label), "Cost by part."),
            *self._outages(),
        ]
        if self.shortfall.empty:
            return blocks
        labelled = self.shortfall.assign(label=np.array(self._labels())[self.shortfall["case"] - 1])
        by_plant = labelled.groupby(["label", "plant"], as_index=False).agg(
            kg=("shortfall_kg", "sum"), days=("time", "size"), limits=("limits_reached", _union)
        )
        worst = by_plant.nlargest(_MOST_ROWS, "kg")
        headers = ["Case", "Plant", "Short, kg", "Days", "Limits reached"]
        caption = "The largest shortfalls; shortfall.csv has each plant and day."
        return [
            *blocks,
            Heading("Shortfall"),
            Plot(self._daily_plot(), "Demand that is not met, in the cases with the most."),
            Table(worst.set_axis(headers, axis=1), caption, decimals=0),
        ]

    def _outages(self) -> list[Block]:
        if self.rerouted is None:
            return []
        cases = self.cases
        planned_eur = cases.groupby(["network", "scale"])["chain_cost_eur"].transform("first")
        columns = {
            "Case": self._labels(),
            "Rerouted, kg a day": cases["rerouted_kg"] / cases["days"],
            "Not delivered, kg a day": cases["shortfall_kg"] / cases["days"],
            "Not delivered, %": 100 * cases["shortfall_share"],
            "EUR/kg delivered": cases["cost_eur_per_kg"],
            "Change in cost, EUR a day": (cases["chain_cost_eur"] - planned_eur) / cases["days"],
        }
        caption = (
            "The plant is out on every day. The cost can fall, since less is made. rerouted.csv "
            "has each station and the plants that help it."
        )
        decimals = dict.fromkeys(columns, 0) | {"Not delivered, %": 1, "EUR/kg delivered": 3}
        return [
            Heading("Outages"),
            Table(pd.DataFrame(columns), caption, decimals, len(cases) > 12),
        ]

    def _daily_plot(self) -> Figure:
        figure, axes = new_figure()
        cases = self.cases.assign(label=self._labels())
        worst = cases[cases["shortfall_kg"] > 0].nlargest(_MOST_LINES, "shortfall_kg")
        colour, lines, percents = colours(worst["label"]), [], {}
        # Cases often fall short alike, so each line is thinner than the one below it.
        widths_pt = np.linspace(1.2, min(0.4 + 1.1 * len(worst), 5), len(worst))[::-1]
        for case, width_pt in zip(worst.itertuples(), widths_pt, strict=True):
            own = self.days[self.days["case"] == case.case]
            daily = own.groupby("time")[["shortfall_kg", "demand_kg"]].sum()
            percent = (100 * daily["shortfall_kg"] / daily["demand_kg"]).fillna(0)
            percents[case.label] = percent.reset_index(drop=True)
            lines.append(axes.stairs(percent, baseline=None, color=colour[case.label], lw=width_pt))
        axes.set(
            xlabel="Days from the pack's start", ylabel="% of the day's demand", ylim=(0, None)
        )
        labels = map(literal, distinct_labels(worst["label"], 48))
        add_legend(figure, dict(zip(labels, lines, strict=True)))
        table = pd.DataFrame(percents)
        titles = [f"Day {day + 1}" for day in table.index]
        hover_along(axes, "x", table.index + 0.5, titles, rows_of(table, "%", colour.values(), 1))
        return cast(Figure, figure)


def _union(limits: pd.Series) -> str:
    return ", ".join(dict.fromkeys(name for text in limits for name in text.split(", ") if name))
