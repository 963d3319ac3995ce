"""The storage study from its inputs to its tables."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.data.parsing.sheets import as_sheet, header_key
from cosim.data.parsing.tables import Column, Flag, Number, Text, read_table
from cosim.errors import InputError
from cosim.studies.shared.inputs import (
    is_example,
    load_study,
    notes_on_changes,
    read_run_prices,
    renamed,
)
from cosim.studies.shared.result import StudyResult, records, stacked
from cosim.studies.storage_cost.fit import ScaleFit
from cosim.studies.storage_cost.lcos import levelise, stores_of_each_kind
from cosim.studies.storage_cost.page import storage_page
from cosim.studies.storage_cost.settings import StorageSettings
from cosim.yaml_files import bundled_figures

_STORE: list[Column] = [Text("name", default="store"), Number("capacity_kg", above=0)]
_TO_COST: list[Column] = [
    Number("pressure_bar", above=0),
    Number("invest_usd", above=0),
    Flag("includes_compressor", default=False),
]
_COSTED = Number("total_usd_per_kg", above=0, aliases=("cost_usd_per_kg", "usd_per_kg"))
_CURVE_POINTS = 50


def load_storage(
    file: str | Path | None = None, overrides: Mapping[str, Any] | None = None
) -> StorageSettings:
    return load_study(StorageSettings, "storage_cost.yaml", file, overrides, ["table"])


def storage_cost(
    file: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    prices: str | Path | None = None,
    zone: str | None = None,
) -> StudyResult:
    """Cost each store in each place, and fit cost to size. A run sets the price of power `here`."""
    study, run = load_storage(file, overrides), read_run_prices(prices, zone)
    if run or not is_example(study, load_storage(), set()):
        name = Path(study.table).stem if study.table else f"a store of {study.size_kg:,.0f} kg"
        study = renamed(study, load_storage(), name, run)
    unused = [("here.power_usd_per_mwh", "the run gives the price")] * bool(run)
    unused += [("sizes_per_kind", "the table gives the stores")] * bool(study.table)
    notes = notes_on_changes(study, load_storage(), unused)
    if run:
        price = {"power_usd_per_mwh": float(run.eur_per_mwh.mean()) * study.usd_per_eur}
        sources = {**study.sources, "here.power_usd_per_mwh": run.source}
        study = study.model_copy(
            update={"here": study.here.model_copy(update=price), "sources": sources}
        )
        notes += run.notes()
    costs = _costs_by_place(study, notes)
    try:
        fits = {
            place: ScaleFit.of(table["capacity_kg"], table["total_usd_per_kg"])
            for place, table in costs.items()
        }
    except InputError as error:
        raise InputError(f"{study.table or study.name}: {error}") from None
    sizes_kg = costs[study.here.name]["capacity_kg"]
    along = np.geomspace(sizes_kg.min(), sizes_kg.max(), _CURVE_POINTS)
    tables = {
        "at_size": _at_size(study),
        "costs": stacked(costs, ["place"]),
        "fits": _beside_paper(fits),
        "curves": stacked(
            {place: fit.bands(along, study.confidence) for place, fit in fits.items()}, ["place"]
        ),
    }
    best, fit = tables["at_size"].iloc[0], fits[study.here.name]
    findings = [
        f"At {study.size_kg:,.0f} kg and {study.cycles_per_year:g} cycles a year, with a WACC of "
        f"{study.here.wacc:.1%} and power at {study.here.power_usd_per_mwh:.1f} USD/MWh, the "
        f"cheapest is a {best['name'].replace('_', ' ')}: "
        f"{best['total_usd_per_kg']:.2f} USD per kg stored.",
        f"Over {fit.points} stores, cost falls with size to the power b = {fit.b:.3f} "
        f"(standard error {fit.b_standard_error:.3f}, r² {fit.r2:.2f}).",
    ]
    notes += _warnings(study, best)
    summary = {
        "size_kg": study.size_kg,
        "here": study.here.model_dump(),
        "cheapest": records(tables["at_size"])[0],
        "fits": records(tables["fits"]),
    }
    return StudyResult(
        "Storage cost", study, summary, tables, findings, notes, lambda: storage_page(study, tables)
    )


def _warnings(study: StorageSettings, best: pd.Series) -> list[str]:
    notes = []
    if not best["in_range"]:
        notes.append(
            f"No kind's range of sizes holds {study.size_kg:,.0f} kg: costs are extrapolated."
        )
    if study.sources.get(f"kinds.{best['name']}.invest_eur_per_kg", "").startswith("Assumed"):
        notes.append(
            f"The investment in a {best['name']} is assumed. Check it before you choose one."
        )
    if best["labour_usd_per_kg"] > best["total_usd_per_kg"] / 3:
        notes.append(
            "Much of the cost is labour, scaled down from a large plant. For a store that needs "
            "no staff of its own, set here.wage_factor to 0."
        )
    return notes


def _costs_by_place(study: StorageSettings, notes: list[str]) -> dict[str, pd.DataFrame]:
    if study.table is None:
        count = study.sizes_per_kind
        stores = stores_of_each_kind(
            study, lambda kind: np.geomspace(kind.min_kg, kind.max_kg, count)
        )
    else:
        sheet = as_sheet(study.table, notes)
        words = {header_key(cell) for _, cells in sheet.top_rows() for cell in cells}
        is_costed = words & set(map(header_key, (_COSTED.name, *_COSTED.aliases)))
        notes.append(
            "The fit is to your table; the comparison at one size is of the kinds in the settings."
        )
        if is_costed and header_key("invest_usd") not in words:
            unused = [("places", "the table gives the costs of one place")]
            notes += notes_on_changes(study, load_storage(), unused)
            return {study.here.name: read_table(sheet, [*_STORE, _COSTED], notes=notes)}
        stores = read_table(sheet, [*_STORE, *_TO_COST], notes=notes)
    return {place.name: levelise(study, stores, place) for place in (study.here, *study.places)}


def _at_size(study: StorageSettings) -> pd.DataFrame:
    """Each kind `here`, the cheapest first among those that are built at this size."""
    stores = stores_of_each_kind(study, lambda kind: np.array([study.size_kg]))
    kinds = [kind for kind in study.kinds.values() if kind]
    # The cost curves of pipes and caverns come from stores far larger than the paper's.
    fits = [
        kind.min_kg <= study.size_kg <= (math.inf if kind.curve else kind.max_kg) for kind in kinds
    ]
    table = levelise(study, stores.assign(in_range=fits), study.here)
    return table.sort_values(
        ["in_range", "total_usd_per_kg"], ascending=[False, True], ignore_index=True
    )


def _beside_paper(fits: Mapping[str, ScaleFit]) -> pd.DataFrame:
    paper = pd.DataFrame(bundled_figures("studies/published/storage_cost")).T.add_prefix("paper_")
    ours = pd.DataFrame([{"place": place, **asdict(fit)} for place, fit in fits.items()])
    return ours.drop(columns=["residual_sd", "mean_log_kg"]).join(paper, on="place")
