"""What each plant could save by other sizes, which all weather years share and no period shrinks.

Each year states a rent r for each size. By weak duality, whatever those are:

    saving ≤ Σ weight × (the year's saving, if sizes cost r there)
             + the most that other sizes gain in Σ weight × r × size − their true cost

The years' audits give the first term, and a small linear program the second. Wrong rents can only
make the bound larger.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from cosim.results.audit.choices import SizeChoice, SizeCost, size_costs
from cosim.results.audit.plan import WrittenPlan
from cosim.results.audit.rfnbo import SOURCES
from cosim.results.audit.shape import stated


def gain_shares(
    periods: list[list[WrittenPlan]], weights: Sequence[float], savings: Sequence[Mapping[str, Any]]
) -> pd.Series:
    """By plant, over its cost in all years. `savings` are those of each year in turn."""
    year_weights = np.repeat(weights, len(periods[0])) / len(periods[0])
    gains = {}
    for name in periods[-1][0].plants.index:
        own = [
            (weight, year[name])
            for weight, year in zip(year_weights, savings, strict=True)
            if name in year
        ]
        saving_eur, cost_eur = (
            sum(weight * found[key] for weight, found in own) for key in ("saving_eur", "bills_eur")
        )
        by_period = [
            _sizes_in(at, name, periods, weights)
            for at, years in enumerate(periods)
            if name in years[0].plants.index
        ]
        equipment_eur = 0.0
        for key in by_period[-1]:
            sizes = [own_sizes[key] for own_sizes in by_period if key in own_sizes]
            saving_eur += _best_change_eur(sizes, is_lasting=key not in SOURCES)
            equipment_eur += sum(size.marginal_eur * size.written for size, _ in sizes)
        gains[name] = saving_eur / max(cost_eur + abs(equipment_eur), 1.0)
    return pd.Series(gains)


def _sizes_in(
    period: int, name: str, periods: list[list[WrittenPlan]], weights: Sequence[float]
) -> dict[str, tuple[SizeChoice, float]]:
    """Each size's weighted cost, and its weighted rent."""
    years, later_weight = periods[period], sum(weights[period + 1 :])
    first, weight = years[0], weights[period]
    days_over_first = np.mean([year.days for year in years]) / first.days
    own = size_costs(first, name)
    refund = (
        size_costs(replace(first, settings=periods[period + 1][0].settings), name)
        if later_weight
        else own
    )
    zone = first.plants.at[name, "zone"]
    must_match = [
        np.isnan(stated(year.result.summary, "renewable_rules", zone, "grid_share"))
        for year in years
    ]
    found = {}
    for key, cost in own.items():
        counted = years
        if key in SOURCES:
            if not (
                counted := [year for year, must in zip(years, must_match, strict=True) if must]
            ):
                continue
            each = [size_costs(year, name)[key] for year in years]
            mean_eur = np.mean([one.other_eur_per_unit for one in each]) / days_over_first
            cost = replace(
                cost, upper=min(one.upper for one in each), other_eur_per_unit=float(mean_eur)
            )
        rents_eur = [
            stated(year.year, "rents_eur", name, key) for year in counted if not year.is_idle[name]
        ]
        weighted = _weighted(
            cost, refund[key], weight * days_over_first, later_weight * days_over_first
        )
        found[key] = weighted.choice(), weight * sum(rents_eur) / len(years)
    return found


def _weighted(cost: SizeCost, refund: SizeCost, weight: float, later_weight: float) -> SizeCost:
    """What stands is paid for at its price from now on, and spares buying it in the next period."""
    return replace(
        cost,
        capital_eur=lambda size: (
            (weight + later_weight) * cost.capital_eur(size)
            - later_weight * refund.capital_eur(size)
        ),
        other_eur_per_unit=weight * cost.other_eur_per_unit,
    )


def _best_change_eur(sizes: list[tuple[SizeChoice, float]], *, is_lasting: bool) -> float:
    """The variables are how much of each step each period's size takes up."""
    slopes_eur = np.concatenate([size.slopes_eur - rent_eur for size, rent_eur in sizes])
    widths = np.concatenate([np.diff(size.ends) for size, _ in sizes])
    written = np.concatenate(
        [np.clip(size.written - size.ends[:-1], 0, np.diff(size.ends)) for size, _ in sizes]
    )
    if np.isnan(slopes_eur).any():
        return np.nan
    period = np.repeat(np.arange(len(sizes)), [len(size.slopes_eur) for size, _ in sizes])
    links = np.arange(len(sizes) - 1 if is_lasting else 0)[:, None]
    shrinking = 1.0 * (period == links) - (period == links + 1)
    room = np.maximum(
        np.diff([size.ends[0] for size, _ in sizes])[: len(links)], shrinking @ written
    )
    best = linprog(
        slopes_eur, A_ub=shrinking, b_ub=room, bounds=np.column_stack([0 * widths, widths])
    )
    return max(float(slopes_eur @ written - best.fun), 0.0) if best.success else np.nan
