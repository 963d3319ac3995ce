"""From a run to its cash flows. Stations and industry are two businesses, each with its price."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from cosim.errors import InputError
from cosim.report.findings import UNFINISHED, synthetic_sentence
from cosim.results.stored import StoredResult
from cosim.studies.cashflow import flows
from cosim.studies.cashflow.result import CashFlows
from cosim.studies.shared.runs import open_run
from cosim.technologies.finance import DAYS_PER_YEAR

_DEFAULT_YEARS, _MOST_YEARS = 20, 100
_OPTIONS = {"stations": "--price", "industry": "--industry-price"}


def cash_flows(
    run: str | Path | StoredResult,
    *,
    price: float | None = None,
    industry_price: float | None = None,
    ramp_up: Sequence[float] = (1.0,),
    years: int | None = None,
) -> CashFlows:
    """Prices are in EUR/kg; without one, the flows are those at the break-even price.

    `ramp_up` is the share of the planned demand that is sold in each year. Its last entry stays.
    `years` are by default those of the run's periods, or else 20.
    """
    stored = open_run(run, "cosim cashflow", takes_years=True)
    prices = {"stations": price, "industry": industry_price}
    years = _planned_years(stored) or _DEFAULT_YEARS if years is None else years
    _check(stored, prices, ramp_up, years)
    summary, wacc = stored.summary, stored.scenario.finance.wacc
    tables, figures = [], {}
    for group in summary["by_consumer"]:
        costs = flows.yearly_costs(list(_periods(stored, group)), ramp_up, years, wacc)
        if not costs["sold_kg"].any():
            raise InputError(f"Nothing is sold to {group} in these {years} years of --years.")
        table, figures[group] = _at_price(costs, prices[group], wacc)
        tables.append(table.reset_index().assign(consumers=group)[["consumers", "year", *table]])
    notes = _notes(stored, prices, years)
    return CashFlows(
        summary, wacc, list(ramp_up), pd.concat(tables, ignore_index=True), figures, notes
    )


def _planned_years(run: StoredResult) -> int | None:
    if run.periods is None:
        return None
    first, last = run.scenario.periods[0], run.scenario.periods[-1]
    return last.year + (last.years or 1) - first.year


def _periods(run: StoredResult, group: str) -> Iterator[flows.Period]:
    """A run without periods is one. With weather years, every year is their mean."""
    assets = pd.DataFrame(run.investments).query("consumers == @group")
    every: list[Any] = run.summary.get("periods", [run.summary])
    for figures in every:
        start, added = 0, assets
        if run.periods is not None:
            start = figures["period"] - every[0]["period"]
            added = assets[assets["period"] == figures["period"]]
        if (own := figures["by_consumer"].get(group)) is None:
            yield flows.Period(start, added, 0.0, 0.0, 0.0)
            continue
        kg_per_year = own["hydrogen_kg"] * DAYS_PER_YEAR / figures["days"]
        costs = own["cost_eur_per_kg"]["total"], own["variable_eur_per_kg"]
        yield flows.Period(start, added, kg_per_year, *costs)


def _at_price(
    costs: pd.DataFrame, price: float | None, wacc: float
) -> tuple[pd.DataFrame, dict[str, Any]]:
    spent_eur = costs[flows.COSTS].sum(axis=1)
    present_kg = flows.present_value(costs["sold_kg"], wacc)
    break_even = flows.present_value(spent_eur - costs["residual_value_eur"], wacc) / present_kg
    table = costs.assign(revenue_eur=costs["sold_kg"] * (break_even if price is None else price))
    table["net_eur"] = table["revenue_eur"] + table["residual_value_eur"] - spent_eur
    figures: dict[str, Any] = {
        "investment_eur": float(costs["investment_eur"].sum()),
        "break_even_eur_per_kg": break_even,
        "price_eur_per_kg": price,
    }
    if price is not None:
        npv_eur, rates = (
            flows.present_value(table["net_eur"], wacc),
            flows.rates_of_return(table["net_eur"]),
        )
        figures |= {
            "npv_eur": npv_eur,
            "irr": rates[0] if len(rates) == 1 else None,
            "rates_of_return": rates,
            "payback_year": flows.payback_year(table["revenue_eur"] - spent_eur),
            "support_eur": max(-npv_eur, 0.0),
            "support_eur_per_kg": max(break_even - price, 0.0),
        }
    return table, figures


def _check(
    run: StoredResult, prices: dict[str, float | None], ramp_up: Sequence[float], years: int
) -> None:
    where = run.folder or "This run"
    if run.plants is None:
        raise InputError(f"{where} is the market alone, and has no plan.")
    if run.investments is None:
        raise InputError(
            f"{where} was made by an earlier cosim, which did not list investments. Repeat it from "
            "its scenario.yaml."
        )
    problems = [
        f"{_OPTIONS[group]} {price:g}: give a price in EUR/kg of 0 or more."
        for group, price in prices.items()
        if price is not None and not 0 <= price < math.inf
    ]
    if not 1 <= years <= _MOST_YEARS:
        problems.append(f"--years {years}: give 1 to {_MOST_YEARS}.")
    elif len(ramp_up) > years:
        problems.append(f"--ramp-up has {len(ramp_up)} years, which is more than --years {years}.")
    if not (all(0 <= share <= 1 for share in ramp_up) and any(ramp_up)):
        problems.append(
            "--ramp-up: give shares from 0 to 1, not all 0, such as 0.3,0.6,1. The plan cannot "
            "deliver more than it was made for."
        )
    if problems:
        raise InputError(problems)


def _notes(run: StoredResult, prices: dict[str, float | None], years: int) -> list[str]:
    summary = run.summary
    notes = [
        f"{_OPTIONS[group]} has no effect: the run has no {group}."
        for group, price in prices.items()
        if price is not None and group not in summary["by_consumer"]
    ]
    if summary["days"] < DAYS_PER_YEAR:
        notes.append(f"The run's {summary['days']} day(s) stand for the whole of every year.")
    if len(run.by_year) > len(summary.get("periods", ())):
        notes.append("Every year has the mean costs of the weather years.")
    if planned := _planned_years(run):
        notes.append(
            f"Year 1 is {run.scenario.periods[0].year}. What a period adds is bought in the year "
            "before it starts, and one price holds for all periods."
            + " The last period goes on after its end." * (years > planned)
            + f" Only {years} of the plan's {planned} years count." * (years < planned)
        )
    if pd.DataFrame(run.investments)["existing_eur"].any():
        notes.append("Existing plants are not paid for, and are taken to have a whole life left.")
    if summary["status"] in UNFINISHED:
        notes.append(
            f"The run did not converge ({summary['status']}), so its power costs are uncertain."
        )
    return list(filter(None, [*notes, synthetic_sentence(summary["synthetic"])]))
