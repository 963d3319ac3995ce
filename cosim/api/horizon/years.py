"""The first and the last job for each year: its market without hydrogen, and its results."""

from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast

import pandas as pd

from cosim.api import assembly
from cosim.api.inputs import Inputs
from cosim.api.result import Result
from cosim.bids import Clearing
from cosim.hydrogen.investments import with_what_stood
from cosim.hydrogen.model.accounts import own_costs_eur
from cosim.hydrogen.model.problem import Layout, Plan, build_problem
from cosim.hydrogen.policies.rfnbo import GridFacts
from cosim.market.restart import Restart
from cosim.market.years import YearMarket, keep_warm
from cosim.results import chain_part
from cosim.results.audit import audit
from cosim.results.folder import logging_to
from cosim.results.market_part import ZoneTotals
from cosim.results.stored import SUMMARY
from cosim.results.summary import Summary
from cosim.results.writing import write_json


def clear_baseline(inputs: Inputs, key: str, scratch: Path) -> tuple[Clearing, Restart, ZoneTotals]:
    with logging_to(None):
        market = inputs.open_market()
        totals = assembly.baseline_totals(inputs, market)
        keep_warm(market, key, scratch)
        return market.clear([]), market.last_restart, totals


def facts_of(inputs: Inputs, market: YearMarket, before: ZoneTotals) -> GridFacts:
    return GridFacts(assembly.price_table(inputs, market.baseline.prices), before.renewable_share)


@dataclass(frozen=True, eq=False)
class SolvedYear:
    """All that it takes to write one year's results."""

    inputs: Inputs
    market: YearMarket
    before: ZoneTotals
    layout: Layout
    """For this year, with the plan's candidates alone."""
    plan: Plan
    clearing: Clearing
    stood: pd.DataFrame | None
    """The investments of the period before, at this one's prices."""
    figures: dict[str, Any]
    """For its summary: how the loop ended, and its `year`."""

    def write(self, scratch: Path) -> tuple[Result, dict[str, bytes]]:
        """The audited result, without its network, and the content of its files."""
        with logging_to(None), TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as name:
            result, folder = self._result(), Path(name)
            result.summary["files"] = result.write_files(folder)
            checked = Result.read(folder, result.summary)
            del result  # its network takes much memory
            checked.summary["audit"] = audit(checked, is_fresh=True)
            write_json(checked.summary, folder / SUMMARY)
            return replace(checked, folder=None), {
                file.name: file.read_bytes() for file in folder.iterdir()
            }

    def _result(self) -> Result:
        inputs, plan, clearing = self.inputs, self.plan, self.clearing
        facts = facts_of(inputs, self.market, self.before)
        problem = build_problem(self.layout, inputs.pack, inputs.scenario, facts)
        if carried := self.figures["year"]["carried_eur"]:
            by_part = pd.DataFrame(carried).T.reindex(problem.candidates["name"], fill_value=0.0)
            per_plant = {
                part: problem.costs.per_plant.get(part, 0.0) + eur.to_numpy()
                for part, eur in by_part.items()
            }
            problem = replace(
                problem, costs=replace(problem.costs, per_plant=problem.costs.per_plant | per_plant)
            )
        market = self.market.rebuilt()
        result = assembly.cleared_result(
            "year", inputs, market, problem, plan, clearing, self.before
        )
        own_eur = sum(own_costs_eur(problem, plan, clearing.schedule_mw.sum(axis=0)).values())
        added_eur = clearing.cost_eur - self.market.baseline.cost_eur + own_eur
        result.summary |= cast(
            Summary, self.figures | {"added_system_cost_eur": added_eur, "lower_bound_eur": None}
        )
        if self.stood is not None:
            result.investments = with_what_stood(pd.DataFrame(result.investments), self.stood)
            result.summary["investment_eur"] = chain_part.invested_eur(result.investments)
        result.summary["notes"].append(
            f"This is the year '{self.figures['year']['name']}' of a plan for several. The gap and "
            "the tests of the prices are those of all its years together."
        )
        return result
