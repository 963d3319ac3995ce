"""What a sweep's page says."""

import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.errors import name_some
from cosim.report.key_words import in_sentence, key_label, name_and_unit
from cosim.report.maps.files import zoomable_block
from cosim.report.pages import Block, Heading, Panels, Plot, Table, Warn
from cosim.report.words import percent_gap
from cosim.studies.sweep import plots
from cosim.studies.sweep.design import Design
from cosim.studies.sweep.effects import Response, effect_table
from cosim.studies.sweep.folder import Record
from cosim.studies.sweep.tables import COST, as_text

_MOST_ROWS = 200
_MOST_CURVES = 12
_MOST_SITES = 15
_MOST_NOTES = 10


def findings(runs: pd.DataFrame) -> list[str]:
    costs = runs.loc[runs["counted"], COST]
    if costs.empty:
        return ["No run has a result that can be counted."]
    return [
        f"Over {len(costs)} of {len(runs)} runs, hydrogen costs {costs.min():.3f} to "
        f"{costs.max():.3f} EUR/kg, with a mean of {costs.mean():.3f}."
    ]


def warnings_on(runs: pd.DataFrame, records: list[Record]) -> list[str]:
    failed = runs["status"] == "failed"
    texts = []
    for rows, fate in (
        (failed, "failed, and will be tried again on the next start"),
        (~failed & ~runs["counted"], "did not converge"),
    ):
        if rows.any():
            numbers = name_some(runs.loc[rows, "run"], 10).replace("'", "")
            texts.append(
                f"{rows.sum()} of {len(runs)} runs {fate} (run {numbers}). They are left out of "
                "every statistic, which may hide the dearest cases."
            )
    if "lost_load_mwh" in runs and (short := (runs["lost_load_mwh"] > 1e-3).sum()):
        texts.append(f"In {short} of the runs the market cannot serve all load (lost_load_mwh).")
    synthetic = (record.get("summary", {}).get("synthetic") for record in records)
    return texts + list(dict.fromkeys(filter(None, synthetic)))[:_MOST_NOTES]


def opening(design: Design, runs: pd.DataFrame, warnings: list[str]) -> list[Block]:
    varied = ", ".join(design.values[0]) or "nothing"
    texts = [design.description, f"The scenario is {design.base.name}. Varied: {varied}."]
    return [*filter(None, texts), *findings(runs), *map(Warn, warnings)]


def analysis(
    design: Design, runs: pd.DataFrame, responses: list[Response], risk: pd.DataFrame
) -> list[Block]:
    counted = runs[runs["counted"]]
    blocks: list[Block] = [Heading("What moves the cost")]
    if responses:
        unchanged = counted.index.intersection(design.unchanged_runs())
        # Bars that are means over other keys lie around the mean, and not around any one run.
        has_base = len(unchanged) and all(len(own.runs) == len(own.curve) for own in responses)
        middle = counted.loc[unchanged] if has_base else counted
        caption = (
            "The cost per kg at each key's cheapest and dearest value, with the other keys held "
            f"still. The line is the {'unchanged scenario' if has_base else 'mean of all runs'}."
        )
        if explained := [own.explained for own in responses if own.explained is not None]:
            caption += (
                f" Drawn keys come from a linear fit (R² {explained[0]:.2f}), with numbers at their"
                " 10th and 90th percentiles."
            )
        caption += f" Plans are proved to within {percent_gap(counted['gap'].max())} of the least "
        caption += "added system cost, so a small difference may mean nothing."
        tornado = plots.tornado(effect_table(responses), middle[COST].mean())
        blocks.append(Plot(tornado, caption))
    told = [response.key for response in responses]
    if untold := [key for key in design.values[0] if key not in told and runs[key].nunique() > 1]:
        blocks.append(
            f"The effect of {name_some(untold, 12)} cannot be told from these runs. That takes runs"
            " that differ in one key alone, or more draws."
        )
    if responses:
        blocks.append(Heading("Cost and price response"))
    for response in responses[:_MOST_CURVES]:
        how = "means" if response.explained is None else "the fit"
        over = (
            f"{in_sentence(name_and_unit(response.key)[0])}: {how} over {len(response.runs)} runs."
        )
        dots = " Grey dots are single runs." * (len(response.runs) > len(response.curve))
        pair = [Plot(plots.cost_response(response, runs), f"The cost against {over}{dots}")]
        if response.curve.shape[1] > 1:
            pair.append(Plot(plots.price_response(response), f"Mean prices against {over}"))
        blocks.append(Panels(pair))

    blocks += [
        Heading("The distribution of cost"),
        Plot(
            plots.distribution(counted[COST], risk),
            "Every run weighs the same, so these are probabilities only if the runs are equally "
            "likely. Each run has its own best plan; cosim stress gives the risk of one plan.",
        ),
        Table(
            risk.set_axis(
                ["Tail share", "VaR, EUR/kg", "CVaR, EUR/kg", "Runs in the tail"], axis=1
            ),
            "VaR is exceeded in at most this share of the runs, and CVaR is the mean of that "
            "share. With less than one run in the tail, both are just the dearest run.",
            decimals=3,
        ),
    ]
    return blocks


def site_section(sites: pd.DataFrame, pack: Pack) -> list[Block]:
    chosen = sites[sites["runs"] > 0].head(_MOST_SITES)
    shown = chosen[["name", "role", "zone", "runs", "share_of_runs", "mean_capacity_mw"]]
    shown = shown.replace({"role": {"onsite": "on site"}})
    headers = ["Place", "Role", "Zone", "Runs", "Share of runs", "Mean MW when built"]
    content = plots.site_map(sites, pack)
    caption = (
        "The share of the runs with a plant at each site. Neighbouring sites often cost nearly the "
        "same, so read clusters and not single sites."
    )
    return [
        Heading("Sites"),
        zoomable_block(content, " ".join([caption, *content.remarks])),
        Table(shown.set_axis(headers, axis=1), "The most chosen; sites.csv has all.", decimals=2),
    ]


def closing(design: Design, runs: pd.DataFrame, records: list[Record]) -> list[Block]:
    keys = list(design.values[0])
    values = pd.DataFrame(design.values, dtype=object).map(as_text)
    table = runs.assign(**values).assign(gap=100 * runs["gap"] if "gap" in runs else None)
    blocks: list[Block] = []
    if not runs["counted"].all():
        left_out = table.loc[~runs["counted"], ["run", *keys, "status", "message"]]
        blocks += [Heading("Runs left out"), _first_rows(left_out)]
    if runs["counted"].any():
        shown = ["run", *keys, COST, "gap", "electrolyser_mw", "plants"]
        counted = table.loc[runs["counted"], shown].astype({"plants": int})
        blocks += [Heading("Runs counted"), _first_rows(counted)]
    notes = [note for record in records for note in record.get("summary", {}).get("notes", [])]
    if notes:
        counts = pd.Series(notes).value_counts().head(_MOST_NOTES)
        blocks += [Heading("Notes"), *(f"{note} (runs: {count})" for note, count in counts.items())]
    return blocks


def _first_rows(table: pd.DataFrame) -> Table:
    caption = f"The first {_MOST_ROWS}; runs.csv has all." * (len(table) > _MOST_ROWS)
    headings = {COST: "Cost, EUR/kg", "gap": "Gap, %"}
    shown = table.head(_MOST_ROWS).rename(columns=lambda key: headings.get(key) or key_label(key))
    return Table(shown, caption)
