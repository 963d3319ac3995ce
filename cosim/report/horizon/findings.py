"""The answer of a run of several years, in a few sentences."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from cosim.report import findings
from cosim.report.words import count, euros, listed
from cosim.results.stored import StoredResult

_NAMED_YEARS = 4


def weather_years(result: StoredResult) -> int:
    return len(result.by_year) // len(result.summary["periods"])


def span(result: StoredResult) -> str:
    """Of a run with periods."""
    first, last = result.scenario.periods[0], result.scenario.periods[-1]
    return f"{first.year} to {last.year + (last.years or 1) - 1}"


def cost_sentence(result: StoredResult) -> str:
    years = weather_years(result)
    levelised = "" if result.periods is None else f", levelised over {span(result)}"
    mean = f", as the mean of {years} weather years" * (years > 1)
    sentence = findings.headline_sentence(result, levelised + mean)
    if findings.cost_ranges(result.summary):
        sentence += f" All other figures are {findings.at_its_costs(result)}."
    return sentence


def build_sentence(result: StoredResult) -> str:
    plants, stations = pd.DataFrame(result.plants), pd.DataFrame(result.stations)
    invested = euros(result.summary["investment_eur"]["total"])
    if result.periods is None:
        return f"{findings.build_sentence(plants, stations)} The investment is {invested}."
    steps = [f"{row.added_mw:,.1f} MW in {row.period}" for row in result.periods.itertuples()]
    summary = result.summary
    return (
        f"Add electrolysers of {listed(steps)}, to end with {summary['electrolyser_mw']:,.1f} MW "
        f"in {count(summary['plants'], 'plant')}. The investments add up to {invested}."
    )


def system_sentence(result: StoredResult) -> str:
    cost = euros(result.summary["added_system_cost_eur"])
    fewest, most = pd.DataFrame(result.years)["days"].agg(["min", "max"]).tolist()
    days = f"{fewest} to " * (fewest < most) + count(most, "day")
    if result.periods is None:
        return f"The added system cost is {cost}, as a mean over years of {days}."
    return (
        f"The added system cost is {cost}, discounted to {result.scenario.periods[0].year}, with "
        f"{days} modelled in each year."
    )


def worst_years(result: StoredResult) -> pd.DataFrame:
    """The row of `years` with the highest cost per kg, for each period."""
    years = pd.DataFrame(result.years)
    by_period = years["cost_eur_per_kg"].groupby(years.index // weather_years(result))
    return years.loc[by_period.idxmax()].assign(least_eur_per_kg=by_period.min().to_numpy())


def worst_year_sentence(result: StoredResult) -> str:
    if weather_years(result) == 1:
        return ""
    rows = [
        f"{row.year}, at {row.cost_eur_per_kg:,.3f} EUR/kg against {row.least_eur_per_kg:,.3f} in "
        "the best"
        for row in worst_years(result).itertuples()
    ]
    lead = "The worst year is" if len(rows) == 1 else "Each period's worst year is"
    blend = " These are means of stations and industry." * bool(
        findings.costs_apart(result.summary)
    )
    return f"{lead} {'; '.join(rows)}.{blend}"


def first_year_sentence(result: StoredResult) -> str:
    if not (other := result.summary.get("first_year_alone")):
        return ""
    plan = f"A plan made for {pd.DataFrame(result.years)['weather'].iloc[0]} alone"
    if not (failed := other["fails_in"]):
        return _against(plan, other, result)
    if len(failed) > _NAMED_YEARS:
        failed = [*failed[: _NAMED_YEARS - 1], count(len(failed) - _NAMED_YEARS + 1, "other year")]
    failure = f"{plan} cannot meet demand in {listed(failed)}."
    if "why_none" in other:
        return f"{failure} {other['why_none']}"
    return f"{failure} {_against('With its plants enlarged to do so, it', other, result)}"


def myopic_sentence(result: StoredResult) -> str:
    if not (other := result.summary.get("myopic")):
        return ""
    return _against("A myopic plan, made period by period without foresight,", other, result)


def _against(plan: str, other: Mapping[str, Any], result: StoredResult) -> str:
    if "why_none" in other:
        return f"{plan} fails. {other['why_none']}"
    extra_eur = other["added_system_cost_eur"] - result.summary["added_system_cost_eur"]
    share, gap = abs(other["extra_share"]), result.scenario.coupling.gap
    sentence = (
        f"{plan} has an added system cost that is {euros(abs(extra_eur))} "
        f"{'lower' if extra_eur <= -0.5 else 'higher'} ({100 * share:,.2f} %)."
    )
    if share <= gap:
        sentence += f" Plans are sought to within {100 * gap:g} %, so that is a tie."
    return sentence


def sentences(result: StoredResult) -> list[str]:
    makers = (cost_sentence, worst_year_sentence, build_sentence, system_sentence)
    return list(filter(None, (make(result) for make in makers)))


def comparisons(result: StoredResult) -> list[str]:
    return list(filter(None, [first_year_sentence(result), myopic_sentence(result)]))
