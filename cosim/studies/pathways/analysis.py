"""Rankings, sensitivity, break-even points and Monte Carlo over the pathways."""

from itertools import combinations, product
from typing import Any, get_args

import numpy as np
import pandas as pd
from scipy import optimize

from cosim.data.parsing.tables import Names
from cosim.errors import InputError
from cosim.scenario.keys import flatten, merge, nest, validate
from cosim.studies.pathways.lcoh import cost_parts, totals
from cosim.studies.pathways.settings import PATHWAYS, PathwaysSettings, RiskCase, Span, Technology
from cosim.studies.shared.risk import risk_table

_CURVE_POINTS = 201
_SCAN_POINTS = 2001
_MAP_POINTS = 121
_BREAK_EVEN_COLUMNS = (
    "key", "value", "cheaper_below", "cheaper_above", "usd_per_kg", "changes_cheapest"
)  # fmt: skip


def ranking(study: PathwaysSettings, sources: list[str]) -> pd.DataFrame:
    """Each source, electrolyser and pathway with its USD/kg by part, the cheapest first."""
    rows = []
    ways = [(source, way) for source, way in product(sources, PATHWAYS) if way != "onsite"]
    for (source, way), technology in product([*ways, ("grid", "onsite")], get_args(Technology)):
        parts = cost_parts(study.varied({"source": source, "technology": technology}), way)
        costs = {"total": sum(parts.values()), **parts}
        row = {f"{part}_usd_per_kg": float(cost) for part, cost in costs.items()}
        rows.append({"pathway": way, "source": source, "technology": technology, **row})
    table = pd.DataFrame(rows).sort_values("total_usd_per_kg", kind="stable", ignore_index=True)
    table.insert(0, "rank", table.index + 1)
    return table


def totals_at(study: PathwaysSettings, values: dict[str, Any]) -> Any:
    """Totals by pathway and then in the shape of the values, even if these change nothing."""
    shape = np.broadcast_shapes(*map(np.shape, values.values()))
    return np.array([np.broadcast_to(total, shape) for total in totals(study.varied(values))])


def sensitivity(study: PathwaysSettings) -> pd.DataFrame:
    curves = []
    for span in study.sensitivity:
        _check(study, span.key, [span.low, span.high], "sensitivity")
        values = np.linspace(span.low, span.high, _CURVE_POINTS)
        costs = _by_pathway(totals_at(study, {span.key: values}))
        curves.append(pd.DataFrame({"key": span.key, "value": values, **costs}))
    return (
        pd.concat(curves, ignore_index=True) if curves else pd.DataFrame(columns=["key", "value"])
    )


def break_evens(study: PathwaysSettings, spans: tuple[Span, ...]) -> pd.DataFrame:
    """Every value at which two pathways change places. One more truck can make that a jump."""
    rows = []
    for span in spans:
        values = np.linspace(span.low, span.high, _SCAN_POINTS)
        costs = totals_at(study, {span.key: values})
        for pair in combinations(range(len(PATHWAYS)), 2):
            is_dearer = costs[pair[0]] > costs[pair[1]]
            for step in np.flatnonzero(np.diff(is_dearer)):
                below, above = pair[::-1] if is_dearer[step] else pair
                rows.append(_crossing(study, span.key, below, above, values[step : step + 2]))
    table = pd.DataFrame(rows, columns=list(_BREAK_EVEN_COLUMNS))
    return table.sort_values(["key", "value"], ignore_index=True)


def _crossing(
    study: PathwaysSettings, key: str, below: int, above: int, ends: Any
) -> tuple[Any, ...]:
    def difference(value: float) -> float:
        at_value = study.varied({key: value})
        first, second = (
            sum(cost_parts(at_value, PATHWAYS[way]).values()) for way in (below, above)
        )
        return float(first - second)

    width = 1e-4 * (ends[1] - ends[0])
    root = optimize.brentq(difference, *ends, xtol=width)
    costs = totals_at(study, {key: root + np.array([-2, 2]) * width})
    changes_cheapest = costs.argmin(axis=0).tolist() == [below, above]
    return key, root, PATHWAYS[below], PATHWAYS[above], costs[above, 1], changes_cheapest


def cheapest_map(study: PathwaysSettings) -> pd.DataFrame:
    distances, demands = np.meshgrid(
        np.linspace(study.map.min_km, study.map.max_km, _MAP_POINTS),
        np.geomspace(study.map.min_kg_per_day, study.map.max_kg_per_day, _MAP_POINTS),
    )
    points = {"distance_km": distances.ravel(), "demand_kg_per_day": demands.ravel()}
    costs = totals_at(study, points)
    cheapest = np.array(PATHWAYS)[costs.argmin(axis=0)]
    return pd.DataFrame({**points, "cheapest": cheapest, "usd_per_kg": costs.min(axis=0)})


def monte_carlo(study: PathwaysSettings, case: RiskCase) -> pd.DataFrame:
    """A row for each draw, with what was drawn and each pathway's cost."""
    drawn = {}
    for uncertain in case.vary:
        values = uncertain.draw(study.risk.draws, study.risk.seed)
        _check(study, uncertain.key, [values.min(), values.max()], f"A draw of '{case.name}'")
        drawn[uncertain.key] = values
    return pd.DataFrame({**drawn, **_by_pathway(totals_at(study, drawn))})


def risks(draws: pd.DataFrame, levels: tuple[float, ...]) -> pd.DataFrame:
    costs = draws[[f"{way}_usd_per_kg" for way in PATHWAYS]].to_numpy().T
    tables = [
        risk_table(sample, levels)
        .rename(columns={"var": "var_usd_per_kg", "cvar": "cvar_usd_per_kg"})
        .assign(mean_usd_per_kg=sample.mean(), share_cheapest=(costs.argmin(axis=0) == way).mean())
        for way, sample in enumerate(costs)
    ]
    return pd.concat(tables, keys=PATHWAYS, names=["pathway"]).reset_index("pathway")


def _check(study: PathwaysSettings, key: str, extremes: list[float], origin: str) -> None:
    """Arrays bypass the schema, so put their least and greatest value through it."""
    values = study.model_dump()
    numbers = [
        name
        for name, value in flatten(values)
        if isinstance(value, float) and not name.startswith("map.")
    ]
    if key not in numbers:
        raise InputError(f"{origin}: the key {Names(numbers).explain(key)}")
    for extreme in extremes:
        validate(PathwaysSettings, merge(values, nest({key: float(extreme)})), origin)


def _by_pathway(costs: Any) -> dict[str, Any]:
    return {f"{way}_usd_per_kg": cost for way, cost in zip(PATHWAYS, costs, strict=True)}
