"""Cash flows in constant money and before tax. Year 0 builds; each later one pays at its end.

An asset is bought anew when its life ends. After the last year it is worth the annuities that it
has left. So with full sales from the first year and nothing that exists, the break-even price is
the LCOH, for any number of years. With periods that holds for the years that they cover.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.solver.program import Floats
from cosim.technologies.finance import annuity

COSTS = ["investment_eur", "replacement_eur", "fixed_cost_eur", "variable_cost_eur"]


class Period(NamedTuple):
    """What the plan sells and costs in each year after `start`, until the next period's."""

    start: int
    """The year in which its assets are bought."""
    assets: pd.DataFrame
    """The investments that it adds."""
    kg_per_year: float
    eur_per_kg: float
    variable_eur_per_kg: float


def yearly_costs(
    periods: Sequence[Period], ramp_up: Sequence[float], years: int, wacc: float
) -> pd.DataFrame:
    """By year: `sold_kg`, the `COSTS` and `residual_value_eur`."""
    table = pd.DataFrame(
        0.0, pd.RangeIndex(years + 1, name="year"), ["sold_kg", *COSTS, "residual_value_eur"]
    )
    shares = np.pad(ramp_up, (0, years - len(ramp_up)), mode="edge")
    repaid_eur = 0.0
    for start, assets, kg, eur_per_kg, variable_eur_per_kg in periods:
        if start >= years:
            break
        capex_eur = assets["investment_eur"] + assets["existing_eur"]
        repaid_eur += float(capex_eur @ annuity(wacc, assets["life_years"]))
        later = slice(start + 1, None)
        table.loc[later, "sold_kg"] = kg * shares[start:]
        table.loc[later, "variable_cost_eur"] = variable_eur_per_kg * kg * shares[start:]
        table.loc[later, "fixed_cost_eur"] = (eur_per_kg - variable_eur_per_kg) * kg - repaid_eur
        table.loc[start, "investment_eur"] = assets["investment_eur"].sum()
        for life_years, alike in assets.assign(capex_eur=capex_eur).groupby("life_years"):
            _add_replacements(table, alike, start, life_years, wacc)
    return table


def _add_replacements(
    table: pd.DataFrame, assets: pd.DataFrame, start: int, life_years: float, wacc: float
) -> None:
    """And what the assets, which have the same life, are worth at the end."""
    last = table.index[-1]
    ends = start + life_years * np.arange(1, np.ceil((last - start) / life_years - 1e-9))
    for end in ends:  # one that falls within a year is paid at its end, with interest
        year = int(np.ceil(end - 1e-9))
        table.loc[year, "replacement_eur"] += assets["capex_eur"].sum() * (1 + wacc) ** (year - end)
    # What exists was never paid for here, so it leaves no value until it has been replaced.
    paid_eur = assets["capex_eur" if len(ends) else "investment_eur"].sum()
    if (left_years := start + life_years * (len(ends) + 1) - last) > 1e-9:
        left_share = annuity(wacc, life_years) / annuity(wacc, left_years)
        table.loc[last, "residual_value_eur"] += paid_eur * left_share


def present_value(by_year: Floats | pd.Series, rate: float) -> float:
    return float(np.polynomial.polynomial.polyval(1 / (1 + rate), np.asarray(by_year)))


def rates_of_return(net_eur: Floats | pd.Series) -> list[float]:
    """Every rate above −100 % at which the NPV is zero. Replacements can make several."""
    net_eur = np.trim_zeros(np.asarray(net_eur))
    factors = np.polynomial.polynomial.polyroots(net_eur) if len(net_eur) > 1 else np.empty(0)
    factors = factors[(np.abs(factors.imag) < 1e-9) & (factors.real > 0)].real
    return sorted((1 / factors - 1).tolist())


def payback_year(net_eur: Floats | pd.Series) -> int | None:
    """The first year from which the sum so far stays at zero or above, undiscounted."""
    in_debt = np.flatnonzero(np.cumsum(np.asarray(net_eur)) < -1e-6)
    year = int(in_debt[-1]) + 1 if len(in_debt) else 0
    return year if year < len(net_eur) else None
