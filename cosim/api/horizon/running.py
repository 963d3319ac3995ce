"""The steps of a run of several years."""

from collections.abc import Callable
from functools import partial

from cosim.api.horizon.assembly import horizon_result
from cosim.api.horizon.comparisons import Comparisons
from cosim.api.horizon.inputs import HorizonInputs
from cosim.api.horizon.years import clear_baseline, facts_of
from cosim.api.progress import Progress
from cosim.api.result import Result
from cosim.coupling.protocols import Chain, Market
from cosim.coupling.state import State
from cosim.horizon import HorizonClearing
from cosim.hydrogen.horizon.chain import HorizonChain
from cosim.hydrogen.horizon.problem import check_places, horizon_problem
from cosim.hydrogen.horizon.stages import build_stage, lay_out_periods
from cosim.hydrogen.model.problem import Layout, Plan
from cosim.market.horizon import HorizonMarket
from cosim.market.years import YearMarket
from cosim.results.market_part import ZoneTotals
from cosim.workers import Workers, open_workers
from cosim.workers.local import default_count


def lay_out_horizon(inputs: HorizonInputs) -> list[Layout]:
    periods = zip(inputs.periods, inputs.years, strict=True)
    layouts = lay_out_periods(
        [(period.scenario, [year.inputs.pack for year in years]) for period, years in periods]
    )
    check_places(layouts, [period.year for period in inputs.periods])
    return layouts


def solve_horizon(
    inputs: HorizonInputs,
    layouts: list[Layout],
    loop: Callable[[Market, Chain[Plan]], State[Plan]],
    progress: Progress,
    count: int | None,
    scheduler: str | None,
) -> Result:
    """`loop` couples a market and a chain. `count` is that of the local workers."""
    horizon, names = inputs.horizon, [year.name for year in inputs.all_years]
    if count is None:
        count = default_count(sum(horizon.hours) * len(layouts))
    with open_workers(min(count, len(names)), scheduler, progress.note) as workers:
        progress.step(f"Clearing the markets of {len(names)} years without hydrogen")
        markets = _baselines(inputs, workers)
        facts = iter(
            facts_of(year.inputs, *own) for year, own in zip(inputs.all_years, markets, strict=True)
        )
        stages = [
            build_stage(
                layout,
                period.scenario,
                [year.inputs.pack for year in years],
                [next(facts) for _ in years],
            )
            for layout, period, years in zip(layouts, inputs.periods, inputs.years, strict=True)
        ]
        market = HorizonMarket(horizon, [market for market, _ in markets], names, workers)
        chain = HorizonChain(horizon_problem(stages, horizon), horizon)
        state = loop(market, chain)

        assert state.best is not None  # every round has a plan
        assert isinstance(state.best.clearing, HorizonClearing)
        others = Comparisons(stages, market, chain, names, state.best.clearing, state.best.cost_eur)
        progress.step("Writing and auditing each year")
        result = horizon_result(inputs, markets, stages, chain, state, workers)
        if len(horizon.hours) > 1:
            progress.step("Planning for the first year alone, to compare")
            result.summary["first_year_alone"] = others.first_year_alone()
        if len(stages) > 1:
            progress.step("Planning without foresight, to compare")
            result.summary["myopic"] = others.myopic()
    return result


def _baselines(inputs: HorizonInputs, workers: Workers) -> list[tuple[YearMarket, ZoneTotals]]:
    """Years that have the same market share its solve."""
    distinct = {year.market_key: year for year in reversed(inputs.all_years)}
    jobs = {
        year.name: partial(clear_baseline, year.inputs, key)
        for key, year in reversed(distinct.items())
    }
    solved = dict(workers.run(jobs))
    found = []
    for year in inputs.all_years:
        baseline, restart, totals = solved[distinct[year.market_key].name]
        found.append(
            (YearMarket(year.market_key, year.inputs.open_market, baseline, restart), totals)
        )
    return found
