"""The pathways study's plots and tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from cosim.report.pages import Block, Heading, Plot, Table, new_figure
from cosim.report.palette import INK, colours
from cosim.studies.pathways.lcoh import PARTS
from cosim.studies.pathways.settings import LABELS, PATHWAYS, PathwaysSettings
from cosim.studies.shared.plots import stacked_bars

_COLOUR = colours(PATHWAYS)
_NAMES = ("pathway", "cheaper_below", "cheaper_above")


def pathways_page(study: PathwaysSettings, tables: Mapping[str, pd.DataFrame]) -> list[Block]:
    ranking, plant = tables["ranking"], f"{study.technology.upper()} on {study.source} power"
    best = ranking.drop_duplicates(["pathway", "source"])
    names = [
        f"{LABELS[row.pathway]}, {row.source}, {row.technology.upper()}"
        for row in best.itertuples()
    ]
    parts = pd.DataFrame(best[[f"{part}_usd_per_kg" for part in PARTS]].to_numpy(), names, PARTS)
    leaders = tables["outlooks"].query("rank == 1").iloc[:, :7].drop(columns="rank")
    blocks: list[Block] = [
        Heading("Ranking"),
        Plot(stacked_bars(parts, "USD/kg"), "Each pathway and source with its best electrolyser."),
        _table(ranking, "Every option, in USD per delivered kg.", 2),
        _table(leaders, "The cheapest in each year and outlook, in USD/kg.", 2),
        Heading("Distance and demand"),
        _map(study, tables["cheapest_map"], plant),
    ]
    if study.sensitivity:
        changes = tables["break_evens"].loc[lambda table: table["changes_cheapest"].astype(bool)]
        blocks += [
            Heading("Sensitivity"),
            _sensitivity(tables["sensitivity"], plant),
            _table(changes.iloc[:, :-1], "Where the lead changes. break_evens.csv has every pair."),
        ]
    for case in study.risk.cases:
        draws, risk = (
            tables[name][tables[name]["case"] == case.name] for name in ("draws", "risk")
        )
        varied = ", ".join(f"{each.key} ({each.distribution})" for each in case.vary)
        blocks += [
            Heading(f"Risk: {case.name}"),
            _histograms(draws, risk, f"{len(draws):,} draws of {varied}, with {plant}."),
            _table(risk.drop(columns="case"), "USD/kg. The level is the share of dearer draws.", 3),
        ]
    if "paper_costs" in tables:
        blocks += _beside_paper(tables)
    return blocks


def _table(table: pd.DataFrame, caption: str, decimals: int | None = None) -> Table:
    named = table.replace({column: LABELS for column in _NAMES if column in table})
    headers = [name.removesuffix("_usd_per_kg").replace("_", " ") for name in table.columns]
    return Table(named.set_axis(headers, axis="columns"), caption, decimals)


def _map(study: PathwaysSettings, points: pd.DataFrame, plant: str) -> Plot:
    codes = points.assign(code=pd.Index(PATHWAYS).get_indexer(points["cheapest"]))
    grid = codes.pivot(index="demand_kg_per_day", columns="distance_km", values="code")
    figure, axes = new_figure(height=4.4)
    palette = ListedColormap(list(_COLOUR.values()))
    axes.pcolormesh(
        grid.columns, grid.index, grid, cmap=palette, vmin=-0.5, vmax=len(PATHWAYS) - 0.5
    )
    axes.plot(study.distance_km, study.demand_kg_per_day, "o", color="white", markeredgecolor=INK)
    axes.set(yscale="log", xlabel="One-way distance, km", ylabel="Demand, kg a day")
    shown = [way for way in PATHWAYS if (points["cheapest"] == way).any()]
    patches = [Patch(color=_COLOUR[way], label=LABELS[way]) for way in shown]
    figure.legend(handles=patches, loc="outside upper center", ncols=5, frameon=False)
    return Plot(figure, f"The cheapest pathway, with {plant}. The dot is the case studied.")


def _sensitivity(curves: pd.DataFrame, plant: str) -> Plot:
    keys = curves["key"].unique()
    rows = (len(keys) + 1) // 2
    figure, _ = new_figure(rows, min(len(keys), 2), height=0.6 + 2.6 * rows)
    for axes in figure.axes[len(keys) :]:
        axes.set_visible(False)
    for key, axes in zip(keys, figure.axes, strict=False):
        curve = curves[curves["key"] == key]
        for way in PATHWAYS:
            axes.plot(
                curve["value"], curve[f"{way}_usd_per_kg"], color=_COLOUR[way], label=LABELS[way]
            )
        axes.set(xlabel=key, ylabel="USD/kg")
    handles = figure.axes[0].get_lines()
    figure.legend(handles=handles, loc="outside upper center", ncols=5, frameon=False)
    return Plot(figure, f"One setting at a time, with {plant}. On-site plants use the grid.")


def _histograms(draws: pd.DataFrame, risk: pd.DataFrame, caption: str) -> Plot:
    figure, _ = new_figure(2, 3, height=4.2)
    figure.axes[-1].set_visible(False)
    for way, axes in zip(PATHWAYS, figure.axes, strict=False):
        costs = draws[f"{way}_usd_per_kg"]
        margin = 0.01 * (np.ptp(costs) < 1e-6)
        span = (costs.min() - margin, costs.max() + margin)
        axes.hist(costs, bins=40, range=span, color=_COLOUR[way])
        for value in risk.loc[risk["pathway"] == way, "var_usd_per_kg"]:
            axes.axvline(value, color=INK, linewidth=0.6)
        axes.set(title=LABELS[way], xlabel="USD/kg", yticks=[])
        axes.locator_params(axis="x", nbins=3)
        axes.ticklabel_format(axis="x", useOffset=False)
    return Plot(figure, f"{caption} The lines are the values at risk.")


def _beside_paper(tables: Mapping[str, pd.DataFrame]) -> list[Block]:
    costs = tables["paper_costs"]
    figure, axes = new_figure(height=4.4)
    for way, rows in costs.groupby("pathway"):
        ours, theirs = rows["cosim_usd_per_kg"], rows["paper_usd_per_kg"]
        axes.scatter(theirs, ours, s=14, color=_COLOUR[way], label=LABELS[way])
    axes.axline((0, 0), slope=1, color=INK, linewidth=0.8)
    axes.set(xlabel="The paper, USD/kg", ylabel="cosim, USD/kg")
    axes.legend()
    moderate = costs.query("outlook == 'moderate' and technology == 'aec' and source == 'wind'")
    return [
        Heading("Beside Erazo-Cifuentes et al."),
        Plot(figure, "All of Table 7. The paper's gas costs rise with demand; ours do not."),
        _table(moderate, "Table 7 in USD/kg, at assumed demands. paper_costs.csv has the rest.", 2),
        _table(tables["paper_risk"], "Tables 9 and 10, in USD/kg.", 3),
        _table(tables["paper_break_evens"], "Break-evens. A dash: none from low to high."),
    ]
