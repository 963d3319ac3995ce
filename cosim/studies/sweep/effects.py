"""How cost and prices respond to each key, with the other keys held still."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cosim.studies.sweep.tables import COST, PRICE, as_text

_SPAN = (0.1, 0.9)  # the quantiles of a drawn number between which its effect is stated
_SPARE_RUNS = 2  # beyond the terms of a fit


@dataclass(frozen=True, eq=False)
class Response:
    key: str
    curve: pd.DataFrame
    """By the key's value: the cost per kg, and each zone's mean price."""
    runs: pd.Index
    """The rows that the curve rests on."""
    explained: float | None = None
    """R² of the cost, where the curve is fitted."""


def find_responses(runs: pd.DataFrame, keys: list[str], sampled: list[str]) -> list[Response]:
    """From the strongest effect on cost down. A key whose effect cannot be told has none."""
    counted = runs[runs["counted"]]
    prices = [name for name in runs if name.startswith(PRICE) and counted[name].notna().all()]
    outcomes = counted[[COST, *prices]]
    values = counted[[key for key in keys if counted[key].nunique() > 1]]
    drawn = [key for key in values if key in sampled]
    found = [_compared(key, values, outcomes) for key in values if key not in drawn]
    responses = [response for response in found if response] + _fitted(drawn, values, outcomes)
    return sorted(responses, key=lambda response: -np.ptp(response.curve[COST].to_numpy()))


def effect_table(responses: list[Response]) -> pd.DataFrame:
    """The bars of the tornado chart."""
    columns = ["key", "cheapest_at", "least_eur_per_kg", "dearest_at", "most_eur_per_kg"]
    rows = []
    for response in responses:
        cost = response.curve[COST]
        cheapest, dearest = (
            as_text(cost.index.tolist()[at]) for at in (cost.argmin(), cost.argmax())
        )
        method = "compared" if response.explained is None else "fitted"
        rows.append(
            (response.key, cheapest, cost.min(), dearest, cost.max(), method, len(response.runs))
        )
    return pd.DataFrame(rows, columns=[*columns, "method", "runs"])


def is_number(values: pd.Series | pd.Index) -> bool:
    return bool(values.dtype.kind in "if")


def _groups(values: pd.DataFrame) -> pd.Series:
    """A number for each distinct row."""
    if values.columns.empty:
        return pd.Series(0, values.index)
    return values.groupby(list(values.columns), sort=False).ngroup()


def _compared(key: str, values: pd.DataFrame, outcomes: pd.DataFrame) -> Response | None:
    """Means over sets of runs that differ in this key alone, and all cover the same values.

    A plain mean by value would blame the key for whichever runs happened to fail.
    """
    group = _groups(values.drop(columns=key))
    covered = values[key].groupby(group).agg(frozenset)
    widest = max(covered.value_counts().items(), key=lambda found: (len(found[0]), found[1]))[0]
    if len(widest) < 2:
        return None
    rows = values.index[group.map(covered) == widest]
    curve = outcomes.loc[rows].groupby(values[key], sort=is_number(values[key])).mean()
    return Response(key, curve, rows)


def _fitted(drawn: list[str], values: pd.DataFrame, outcomes: pd.DataFrame) -> list[Response]:
    """One least-squares fit: a line for each number, and a step for each other value."""
    if not drawn:
        return []
    levels = {key: list(values[key].unique()) for key in drawn if not is_number(values[key])}

    def terms(key: str, at: pd.Series) -> np.ndarray:
        if key in levels:
            return np.column_stack([at == level for level in levels[key][1:]]).astype(float)
        return np.asarray((at - values[key].mean()) / values[key].std(), dtype=float)[:, None]

    blocks = [terms(key, values[key]) for key in drawn]
    steps = pd.get_dummies(_groups(values.drop(columns=drawn))).to_numpy(float)
    matrix = np.hstack([*blocks, steps])
    weights, _, rank, _ = np.linalg.lstsq(matrix, outcomes.to_numpy())
    # Draws that are repeated over a grid say no more about their keys than one set does.
    spare = len(values[drawn].drop_duplicates()) - sum(block.shape[1] for block in blocks) - 1
    is_only_choices = len(levels) == len(drawn)
    if rank < matrix.shape[1] or (spare < _SPARE_RUNS and not is_only_choices):
        return []
    cost = outcomes[COST].to_numpy()
    spread = cost.var()
    explained = 1 - (cost - matrix @ weights[:, 0]).var() / spread if spread > 0 else 1.0

    responses, start = [], 0
    for key, block in zip(drawn, blocks, strict=True):
        at = pd.Series(levels.get(key) or [_rounded(values[key].quantile(q)) for q in _SPAN])
        own, start = weights[start : start + block.shape[1]], start + block.shape[1]
        curve = outcomes.mean().to_numpy() + (terms(key, at) - block.mean(axis=0)) @ own
        table = pd.DataFrame(curve, pd.Index(at, name=key), outcomes.columns)
        responses.append(Response(key, table, values.index, float(explained)))
    return responses


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")
