"""A horizon's result from what the loop has found. The workers write and audit each year."""

import re
import weakref
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from shutil import rmtree
from tempfile import mkdtemp
from typing import Any, cast

import numpy as np
import pandas as pd

from cosim.api.assembly import how_the_loop_ended, round_table
from cosim.api.horizon.inputs import HorizonInputs
from cosim.api.horizon.years import SolvedYear
from cosim.api.result import Result
from cosim.coupling.state import State
from cosim.errors import name_some
from cosim.horizon import HorizonClearing
from cosim.hydrogen import tables
from cosim.hydrogen.horizon.chain import HorizonChain
from cosim.hydrogen.horizon.problem import PLACE, split_plan
from cosim.hydrogen.horizon.stages import Stage, layout_in_year, only_as_built
from cosim.hydrogen.horizon.vintages import carried_eur
from cosim.hydrogen.investments import investment_table
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import EQUIPMENT, Size
from cosim.market.years import YearMarket
from cosim.results.horizon import horizon_figures, horizon_tables
from cosim.results.market_part import ZoneTotals
from cosim.results.stored import prices_by_year
from cosim.results.summary import Summary, YearFacts, start_summary
from cosim.solver.program import Floats
from cosim.workers import Workers

_SIZE_NAMES = ["capacity", "tank", "cavern", "conversion", "wind", "solar"]


def horizon_result(
    inputs: HorizonInputs,
    markets: Sequence[tuple[YearMarket, ZoneTotals]],
    stages: Sequence[Stage],
    chain: HorizonChain,
    state: State[Plan],
    workers: Workers,
) -> Result:
    """The years' files lie in a temporary folder, which lasts as long as their results do."""
    solved = _solved_years(inputs, markets, stages, chain, state)
    found = {}
    for name, (year, files) in workers.run({name: year.write for name, year in solved}):
        year.folder = Path(mkdtemp(prefix="cosim-year-"))
        weakref.finalize(year, rmtree, year.folder, ignore_errors=True)
        for file, content in files.items():
            (year.folder / Path(file).name).write_bytes(content)
        found[name] = year
    by_year = {year.name: found[year.name] for year in inputs.all_years}
    whole, years = inputs.whole, list(by_year.values())
    summary = start_summary("run", whole.pack, whole.scenario, whole.hashes)
    figures = {key: years[0].summary[key] for key in ("design", "carrier", "days")}
    figures |= horizon_figures(years) | how_the_loop_ended(state, whole.scenario.coupling.method)
    summary |= cast(Summary, figures | {"years": list(by_year)})
    summary["notes"] += _later_notes(inputs, years)
    result = Result(summary, whole.scenario, prices_by_year(by_year), by_year=by_year)
    for name, table in (horizon_tables(years) | {"rounds": round_table(state)}).items():
        setattr(result, name, table)
    return result


def _later_notes(inputs: HorizonInputs, years: Sequence[Result]) -> list[str]:
    """Those that solving has added to the inputs', but for each year's last, on itself.

    Of notes that differ only in their figures, the first year's stands for all.
    """
    alike: dict[str, dict[str, list[str]]] = {}
    for own, year in zip(inputs.all_years, years, strict=True):
        for note in year.summary["notes"][:-1]:
            if note not in own.inputs.pack.notes:
                kind = re.sub(r"(?<![\w'])\d[\d,.]*", "", note)
                alike.setdefault(kind, {}).setdefault(note, []).append(own.name)
    notes = []
    for by_text in alike.values():
        (note, names), *others = by_text.items()
        if not others and len(names) == len(years):
            notes.append(note)
            continue
        more = [name for _, own in others for name in own]
        likewise = f" (and with other figures in {name_some(more, 3)})" * bool(more)
        notes.append(f"In {name_some(names, 3)}{likewise}: {note}")
    return notes


def _solved_years(
    inputs: HorizonInputs,
    markets: Sequence[tuple[YearMarket, ZoneTotals]],
    stages: Sequence[Stage],
    chain: HorizonChain,
    state: State[Plan],
) -> Iterator[tuple[str, SolvedYear]]:
    assert state.best is not None  # every round has a plan
    assert isinstance(state.best.clearing, HorizonClearing)
    horizon, clearing = chain.horizon, state.best.clearing
    plans = split_plan(state.best.plan, stages)
    problems = _with_names([stage.problem for stage in stages], plans)
    carried = carried_eur(problems, plans)
    ends = np.cumsum([len(plan.plants) for plan in plans])[:-1]
    rents_eur = np.split(chain.rents_eur(state.best.plan, clearing), ends, axis=1)
    stood = [None, *map(_at_the_next_prices, problems, plans, problems[1:])]
    ended = how_the_loop_ended(state, inputs.whole.scenario.coupling.method)
    for at, (year, own) in enumerate(zip(horizon.years, inputs.all_years, strict=True)):
        problem, whole_plan = problems[year.period], plans[year.period]
        layout, plan = only_as_built(layout_in_year(problem, year.weather), whole_plan)
        plants = layout.candidates
        names = tables.plant_names(*problem.with_idle_plants(whole_plan))[: len(plants)]
        own_carried = (
            carried[year.period].reindex(pd.MultiIndex.from_frame(plants[PLACE])).set_axis(names)
        )
        share = horizon.hours[year.weather] / sum(horizon.hours)
        facts = YearFacts(
            name=own.name,
            weather=own.weather,
            period=inputs.periods[year.period].year,
            is_first_period=year.period == 0,
            weight=horizon.weights[year.period],
            peak_factors=problem.demand.peaks.to_dict(),
            carried_eur=(share * own_carried.dropna()).to_dict("index"),
            rents_eur=_per_mw_and_kg(rents_eur[year.period][year.weather], plants, names),
        )
        figures = ended | {"year": facts}
        yield (
            own.name,
            SolvedYear(
                own.inputs,
                *markets[at],
                layout,
                plan,
                clearing.years[at],
                stood[year.period],
                figures,
            ),
        )


def _with_names(problems: list[Problem], plans: list[Plan]) -> list[Problem]:
    """A plant has one name in all periods."""
    if len(problems) == 1:
        return problems
    built = pd.concat(
        [one.candidates.iloc[plan.plants][PLACE] for one, plan in zip(problems, plans, strict=True)]
    )
    built = built.drop_duplicates(ignore_index=True)
    built["name"] = tables.names_of(built)
    # A plant that serves nobody is among the plan's own.
    named = [one.candidates.merge(built, how="left", on=PLACE) for one in problems]
    return [
        replace(one, candidates=table, idle=one.idle[:0], idle_eur=pd.DataFrame())
        for one, table in zip(problems, named, strict=True)
    ]


def _at_the_next_prices(problem: Problem, plan: Plan, following: Problem) -> pd.DataFrame:
    never_on, no_prices = np.zeros((1, len(plan.plants))), np.zeros((1, len(problem.zones)))
    plants = tables.plant_table(problem, plan, never_on, no_prices)
    return investment_table(replace(problem, scenario=following.scenario), plan, plants)


def _per_mw_and_kg(rents_eur: Floats, plants: pd.DataFrame, names: pd.Index) -> dict[str, Any]:
    """From the model's sizes, which are as the grid sees them."""
    per_unit = np.ones((len(plants), EQUIPMENT.stop))
    per_unit[:, Size.POWER] = plants["drawn_per_mw"]
    per_unit[:, [Size.TANK, Size.CAVERN, Size.DAILY]] = plants[["mwh_per_kg"]]
    return dict(pd.DataFrame(rents_eur * per_unit + 0.0, names, _SIZE_NAMES).to_dict("index"))
