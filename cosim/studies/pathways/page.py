"""The pathways study's plots and tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from cosim.report.bars import stacked_bars
from cosim.report.hover import hover_along, hover_bins, hover_cells, hover_points, row, rows_of
from cosim.report.key_words import in_sentence, key_label, name_and_unit
from cosim.report.legends import add_legend
from cosim.report.pages import Block, Heading, Panels, Plot, Table, format_number, new_panel
from cosim.report.palette import INK, colours
from cosim.studies.pathways.lcoh import PARTS
from cosim.studies.pathways.settings import LABELS, PATHWAYS, PathwaysSettings

_COLOUR = colours(PATHWAYS)
_NAMES = ("pathway", "cheaper_below", "cheaper_above")
_HEADINGS = {
    "key": "Setting",
    "technology": "Type",
    "usd_per_kg": "Cost, USD/kg",
    "cosim": "cosim",
    "cosim_usd_per_kg": "cosim",
}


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
            f"One setting at a time, with {plant}. On-site plants use the grid.",
            Panels(
                [_sensitivity(*own) for own in tables["sensitivity"].groupby("key", sort=False)]
            ),
            _table(changes.iloc[:, :-1], "Where the lead changes. break_evens.csv has every pair."),
        ]
    for case in study.risk.cases:
        draws, risk = (
            tables[name][tables[name]["case"] == case.name] for name in ("draws", "risk")
        )
        varied = ", ".join(
            f"{in_sentence(name_and_unit(each.key)[0])} "
            f"({each.distribution}, {drawn_range(each.key, draws)})"
            for each in case.vary
        )
        blocks += [
            Heading(f"Risk: {case.name}"),
            _histograms(draws, risk, f"{len(draws):,} draws of {varied}, with {plant}."),
            _table(risk.drop(columns="case"), "USD/kg. The level is the share of dearer draws.", 3),
        ]
    if "paper_costs" in tables:
        blocks += _beside_paper(tables)
    return blocks


def drawn_range(key: str, draws: pd.DataFrame) -> str:
    low, high = format_number(draws[key].min()), format_number(draws[key].max())
    return f"{low} to {high} {name_and_unit(key)[1]}".strip()


def _table(table: pd.DataFrame, caption: str, decimals: int | None = None) -> Table:
    named = table.replace({column: LABELS for column in _NAMES if column in table})
    for column, label in (("key", key_label), ("technology", str.upper)):
        if column in named:
            named[column] = named[column].map(label)
    headers = [_HEADINGS.get(name) or key_label(name.removesuffix("_usd_per_kg")) for name in table]
    return Table(named.set_axis(headers, axis="columns"), caption, decimals)


def _map(study: PathwaysSettings, points: pd.DataFrame, plant: str) -> Plot:
    codes = points.assign(code=pd.Index(PATHWAYS).get_indexer(points["cheapest"]))
    grid = codes.pivot(index="demand_kg_per_day", columns="distance_km", values="code")
    figure, axes = new_panel(height=4.0)
    palette = ListedColormap(list(_COLOUR.values()))
    axes.pcolormesh(
        grid.columns,
        grid.index,
        grid,
        cmap=palette,
        vmin=-0.5,
        vmax=len(PATHWAYS) - 0.5,
        rasterized=True,
    )
    axes.plot(study.distance_km, study.demand_kg_per_day, "o", color="white", markeredgecolor=INK)
    axes.set(yscale="log", xlabel="One-way distance, km", ylabel="Demand, kg a day")
    shown = [way for way in PATHWAYS if (points["cheapest"] == way).any()]
    add_legend(figure, {LABELS[way]: Patch(color=_COLOUR[way]) for way in shown})
    cells = points.sort_values(["distance_km", "demand_kg_per_day"])
    hover_cells(
        axes,
        pd.Series(grid.columns, grid.columns.map("{:,.0f} km".format)),
        pd.Series(grid.index, grid.index.map("{:,.0f} kg a day".format)),
        [
            row("Cheapest", cells["cheapest"].map(LABELS)),
            row("Cost", cells["usd_per_kg"], "USD/kg"),
        ],
    )
    return Plot(figure, f"The cheapest pathway, with {plant}. The dot is the case studied.")


def _sensitivity(key: str, curve: pd.DataFrame) -> Plot:
    figure, axes = new_panel()
    costs = pd.DataFrame({LABELS[way]: curve[f"{way}_usd_per_kg"] for way in PATHWAYS})
    lines = {
        LABELS[way]: axes.plot(curve["value"], costs[LABELS[way]], color=_COLOUR[way])[0]
        for way in PATHWAYS
    }
    axes.set(xlabel=key_label(key), ylabel="USD/kg")
    axes.locator_params(axis="x", nbins=5)
    add_legend(figure, lines)
    name, unit = name_and_unit(key)
    titles = [f"{name} {format_number(value)} {unit}".strip() for value in curve["value"]]
    hover_along(axes, "x", curve["value"], titles, rows_of(costs, "USD/kg", _COLOUR.values()))
    return Plot(figure, f"The cost against {in_sentence(name)}.")


def _histograms(draws: pd.DataFrame, risk: pd.DataFrame, caption: str) -> Plot:
    figure, panels = new_panel(len(PATHWAYS), height=0.4 + 0.85 * len(PATHWAYS))
    for way, axes in zip(PATHWAYS, panels, strict=True):
        costs = draws[f"{way}_usd_per_kg"]
        margin = 0.01 * (np.ptp(costs) < 1e-6)
        span = (costs.min() - margin, costs.max() + margin)
        counts, edges, _ = axes.hist(
            costs, 40, range=span, histtype="stepfilled", color=_COLOUR[way]
        )
        hover_bins(axes, counts, edges, "USD/kg", "Draws")
        for value in risk.loc[risk["pathway"] == way, "var_usd_per_kg"]:
            axes.axvline(value, color=INK, linewidth=0.6)
        axes.set_title(LABELS[way], size=9, loc="left", pad=2)
        axes.set_yticks([])
        axes.locator_params(axis="x", nbins=4)
        axes.ticklabel_format(axis="x", useOffset=False)
    panels[-1].set_xlabel("USD/kg")
    return Plot(figure, f"{caption} Each has its own scale. The lines are the values at risk.")


def _beside_paper(tables: Mapping[str, pd.DataFrame]) -> list[Block]:
    costs, dots = tables["paper_costs"], {}
    figure, axes = new_panel(height=4.0)
    ours, theirs = costs["cosim_usd_per_kg"], costs["paper_usd_per_kg"]
    for way, own in costs.groupby("pathway").groups.items():
        dots[LABELS[way]] = axes.scatter(theirs[own], ours[own], s=14, color=_COLOUR[way])
    axes.axline((0, 0), slope=1, color=INK, linewidth=0.8)
    axes.set(xlabel="The paper, USD/kg", ylabel="cosim, USD/kg")
    add_legend(figure, dots)
    titles = [
        f"{LABELS[case.pathway]}, {case.source}, {case.technology.upper()}, {case.year} "
        f"({case.outlook})"
        for case in costs.itertuples()
    ]
    rows = [row("cosim", ours, "USD/kg"), row("The paper", theirs, "USD/kg", 1)]
    hover_points(axes, theirs, ours, titles, rows)
    moderate = costs.query("outlook == 'moderate' and technology == 'aec' and source == 'wind'")
    return [
        Heading("Beside Erazo-Cifuentes et al."),
        Plot(figure, "All of Table 7. The paper's gas costs rise with demand; ours do not."),
        _table(moderate, "Table 7 in USD/kg, at assumed demands. paper_costs.csv has the rest.", 2),
        _table(tables["paper_risk"], "Tables 9 and 10, in USD/kg.", 3),
        _table(tables["paper_break_evens"], "Break-evens. A dash: none from low to high."),
    ]
