"""The coupled run, the market alone and the chain alone."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from cosim.api import assembly
from cosim.api.drawing import draw_best_so_far
from cosim.api.finishing import early_steps, finish
from cosim.api.horizon.inputs import Weather, asks_for_years, names_of, resolve_horizon
from cosim.api.horizon.running import lay_out_horizon, solve_horizon
from cosim.api.inputs import Inputs, NetworkLike, ScenarioLike, digest, resolve_inputs
from cosim.api.preparing import PreparedChain, prepare_chain
from cosim.api.progress import Progress
from cosim.api.result import Result
from cosim.bids import Goal
from cosim.cache import was_seen
from cosim.coupling.checkpoint import load_checkpoint, require_same_inputs, save_checkpoint
from cosim.coupling.controller import couple
from cosim.coupling.price_taking import plan_at
from cosim.coupling.protocols import Chain, Market
from cosim.coupling.state import Activity, State
from cosim.data.packs.reading import read_prices
from cosim.errors import InputError, name_some
from cosim.hydrogen.chain import HydrogenChain
from cosim.hydrogen.demand.consumers import build_demand
from cosim.hydrogen.model.problem import Plan, build_problem, layout_of
from cosim.hydrogen.policies.rfnbo import GridFacts
from cosim.report import warm_up
from cosim.results.folder import CHECKPOINT, check_folder, logging_to
from cosim.results.stored import SUMMARY
from cosim.scenario.loading import DEFAULT_SCENARIO, load_scenario
from cosim.solver.outcome import relative_gap
from cosim.waiting import while_waiting
from cosim.workers import check_count
from cosim.workers.helper import beside, has_helper

SILENT = Progress()
_COST_CASES = ("hydrogen.electrolyser.cost_case", "hydrogen.station.cost_case")


def run(
    scenario: ScenarioLike = DEFAULT_SCENARIO,
    *,
    network: NetworkLike = None,
    design: str | None = None,
    carrier: str | None = None,
    method: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
    report: bool = True,
    progress: Progress = SILENT,
    stations: pd.DataFrame | str | Path | None = None,
    sites: pd.DataFrame | str | Path | None = None,
    demand_tonnes_per_year: float | None = None,
    build: Sequence[str] = (),
    forbid: Sequence[str] = (),
    weather: Weather = (),
    weather_years: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    costs: str | None = None,
) -> Result:
    """Couple the power market with the hydrogen chain, and return a `cosim.Result`.

    Bad input raises `cosim.InputError`. Not converging raises nothing: look at `summary["status"]`.

    scenario    A bundled name such as "sweden-2030" or "thesis", a YAML file, or a `Scenario`.
    network     In place of the scenario's pack: a bundled name, a folder, a `Pack`, or a
                `pypsa.Network`, which is solved as it is, with a price at each bus.
    design      "centralised", "decentralised" or "mixed": who serves the stations.
    carrier     "gh2", "lh2", "lohc", one that the scenario defines, or "best".
    method      "bids", "joint", "single", "plain" or "averaged": how the two are brought to agree.
    costs       "low", "central" or "high": the investment in electrolysers and stations.
    overrides   Scenario values by dotted key. Units are in the keys, and shares run from 0 to 1.
    out         The folder to write to. Without it, nothing is written.
    resume      Go on with the interrupted run in `out`.
    overwrite   Replace an earlier run in `out`.
    report      Write `report.html` into `out`.
    build       The names of places at which to force a plant, besides the scenario's.
    forbid      Those at which to forbid one.
    progress    A `cosim.Progress`, which hears of each step and round.

    With several weather years, or a scenario that has `periods`:

    weather     Packs that are equally likely years: bundled names, folders or `Pack`s.
    weather_years
                In their place, how many synthetic years to draw from a Swedish pack.
    workers     How many years to solve at once on this machine. By default, one for each core.
    scheduler   The address of a Dask scheduler, whose workers solve them instead.

    With a `pypsa.Network` only:

    stations    A table or file with `name`, `lat`, `lon` and `demand_kg_per_day`.
    sites       The same for candidate plants, without demand. By default, the substations.
    demand_tonnes_per_year
                In place of `stations`: this much hydrogen, spread over the buses by their load.

    >>> import cosim
    >>> result = cosim.run("thesis", network="mycountry", overrides={"finance.wacc": 0.06})
    >>> result.summary["status"]
    'converged'
    >>> lcoh_eur_per_kg = result.summary["cost_eur_per_kg"]["total"]

    `cosim new mycountry` makes that pack.
    """
    started = time.monotonic()
    choices = {"hydrogen.design": design, "hydrogen.carrier": carrier, "coupling.method": method}
    places = {
        "stations": stations,
        "sites": sites,
        "demand_tonnes_per_year": demand_tonnes_per_year,
    }
    folder = _claim(out, resume=resume, overwrite=overwrite)
    choices |= dict.fromkeys(_COST_CASES, costs)
    choices |= _forced_and_forbidden(scenario, overrides, build=build, forbid=forbid)
    choices |= _weather_choices(weather, weather_years)
    inputs = resolve_inputs(scenario, network, overrides, choices, places)
    years = resolve_horizon(inputs, weather) if asks_for_years(inputs.scenario) else None
    if years is None:
        inputs = inputs.with_notes_for("run")
    else:
        inputs, years = (years.as_one_year(), None) if years.is_one_year else (years.whole, years)
    inputs = _with_note_on_workers(inputs, years is not None, workers, scheduler)
    state: State[Plan] | None = None
    if folder and resume and (folder / CHECKPOINT).exists():
        state = load_checkpoint(folder / CHECKPOINT, inputs.hashes)
    elif folder and resume and (folder / SUMMARY).exists():
        return _reopen(folder, inputs, report=report)

    has_report = report and folder is not None

    def on_round(chain: Chain[Plan], reached: State[Plan]) -> None:
        if folder is not None:
            save_checkpoint(folder / CHECKPOINT, reached, inputs.hashes)
        if has_report and years is None and has_helper():
            draw_best_so_far(inputs, chain, reached)
        progress.round(reached.rounds[-1])

    def loop(market: Market, chain: Chain[Plan]) -> State[Plan]:
        progress.step(f"Resuming after round {len(state.rounds)}" if state else "Coupling")
        listeners = partial(on_round, chain), _activity_of(progress)
        return couple(market, chain, inputs.scenario, state, *listeners)

    if years is not None:
        years = replace(years, whole=inputs)
        layouts = lay_out_horizon(years)
        with _running(inputs, folder, progress, has_report):
            result = solve_horizon(years, layouts, loop, progress, workers, scheduler)
            return finish(result, folder, started, progress, report=report)

    preparing = _start_preparing(inputs)
    with _running(inputs, folder, progress, has_report):
        progress.step("Clearing the market without hydrogen")
        market = inputs.open_market()
        before = cache(partial(assembly.baseline_totals, inputs, market))
        small_jobs = early_steps(inputs.scenario, folder)
        with while_waiting(partial(market.clear, []), *small_jobs):
            prepared = preparing()
        prices = assembly.price_table(inputs, market.clear([]).prices)
        chain = HydrogenChain(
            prepared.problem(inputs.pack, lambda: GridFacts(prices, before().renewable_share))
        )
        with while_waiting(before, *small_jobs):
            ended = loop(market, chain)
        result = assembly.coupled_result(inputs, market, chain, ended, before())
        return finish(result, folder, started, progress, report=report)


def run_market(
    scenario: ScenarioLike = DEFAULT_SCENARIO,
    *,
    network: NetworkLike = None,
    overrides: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    report: bool = True,
    progress: Progress = SILENT,
) -> Result:
    """Clear the market without hydrogen. The arguments are those of `run`."""
    started = time.monotonic()
    folder = _claim(out, resume=False, overwrite=overwrite)
    inputs = resolve_inputs(scenario, network, overrides, {}, {}).with_notes_for("market")
    with _running(inputs, folder, progress, report and folder is not None):
        progress.step("Clearing the market")
        result = assembly.market_result(inputs, inputs.open_market())
        return finish(result, folder, started, progress, report=report)


def run_chain(
    scenario: ScenarioLike = DEFAULT_SCENARIO,
    *,
    prices: pd.DataFrame | str | Path,
    network: NetworkLike = None,
    design: str | None = None,
    carrier: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    resume: bool = False,
    overwrite: bool = False,
    report: bool = True,
    progress: Progress = SILENT,
    build: Sequence[str] = (),
    forbid: Sequence[str] = (),
    costs: str | None = None,
) -> Result:
    """Plan the chain at given prices: a file or a table, by hour and zone, in EUR/MWh.

    The other arguments are those of `run`.
    """
    started = time.monotonic()
    folder = _claim(out, resume=resume, overwrite=overwrite)
    choices = {"hydrogen.design": design, "hydrogen.carrier": carrier}
    choices |= dict.fromkeys(_COST_CASES, costs)
    choices |= _forced_and_forbidden(scenario, overrides, build=build, forbid=forbid)
    inputs = resolve_inputs(scenario, network, overrides, choices, {}).with_notes_for("chain")
    notes = list(inputs.pack.notes)
    if isinstance(prices, pd.DataFrame):
        table = _aligned(prices, inputs)
    else:
        table = read_prices(Path(prices), inputs.pack, notes)
    pack, hashes = (
        replace(inputs.pack, notes=tuple(notes)),
        inputs.hashes | {"prices": digest(table)},
    )
    inputs = replace(inputs, pack=pack, hashes=hashes)
    if folder and resume and (folder / SUMMARY).exists():
        return _reopen(folder, inputs, report=report)
    layout, settings = layout_of(inputs.pack, inputs.scenario), inputs.scenario.solver

    with _running(inputs, folder, progress, report and folder is not None):
        renewable = inputs.scenario.hydrogen.renewable
        if renewable.rule != "none" and renewable.zone_rule:
            progress.step("Clearing the market, for each zone's renewable share")
        facts = assembly.facts_at_given_prices(inputs, table)
        progress.step("Planning the chain")
        chain = HydrogenChain(build_problem(layout, inputs.pack, inputs.scenario, facts))
        deadline = (
            None if settings.time_limit_s is None else time.monotonic() + settings.time_limit_s
        )

        def on_bounds(cost_eur: float, bound_eur: float) -> None:
            _activity_of(progress)(Activity(0, "Planning", relative_gap(cost_eur, bound_eur)))

        goal = Goal(settings.gap, deadline=deadline, on_bounds=on_bounds)
        values = table.to_numpy(float)
        found = plan_at(chain, values, inputs.pack.zones, settings, goal)
        result = assembly.chain_result(
            inputs, chain, found.plan, found.schedule_mw, values, found.bound_eur, facts
        )
        result.summary["status"] = "solved"
        if result.summary["gap"] > settings.gap and goal.seconds_left() == 0:
            result.summary["status"] = "time_limit"
        elif result.summary["gap"] > settings.gap:
            result.summary["notes"].append(
                f"The proved gap is above solver.gap ({settings.gap:.2%}): the plan's cost "
                "includes what the minimum outputs add, and the bound only a part of it."
            )
        return finish(result, folder, started, progress, report=report)


def _start_preparing(inputs: Inputs) -> Callable[[], PreparedChain]:
    """With its market in the cache, the run would wait for the helper, so it takes a share."""
    pack, scenario = inputs.pack, inputs.scenario
    has_time = has_helper() and was_seen(digest([pack.input_hashes, scenario.market]))
    demand = build_demand(pack, scenario) if has_time else None
    return beside(partial(prepare_chain, pack, scenario, demand), else_at_once=True)


def _weather_choices(weather: Weather, count: int | None) -> dict[str, Any]:
    """Either one replaces both of the scenario's keys."""
    if isinstance(weather, str | Path):
        raise InputError("weather takes a list of packs.")
    if weather and count is not None:
        raise InputError("Give --weather or --weather-years, not both.")
    if count is not None:
        return {"weather": [], "weather_years": count}
    return {"weather": names_of(weather), "weather_years": 0} if weather else {}


def _with_note_on_workers(
    inputs: Inputs, has_years: bool, workers: int | None, scheduler: str | None
) -> Inputs:
    check_count(workers)
    notes = list(inputs.pack.notes)
    if not has_years and (workers or scheduler):
        notes.append("--workers and --scheduler have no effect: the run has one year.")
    elif workers and scheduler:
        notes.append("--workers has no effect: the scheduler's workers are used.")
    return replace(inputs, pack=replace(inputs.pack, notes=tuple(notes)))


def _forced_and_forbidden(
    scenario: ScenarioLike, overrides: Mapping[str, Any] | None, **names: Sequence[str]
) -> dict[str, Any]:
    """Overrides that add these names to the scenario's own."""
    added = {
        key: [more] if isinstance(more, str) else more for key, more in names.items() if len(more)
    }
    hydrogen = load_scenario(scenario, overrides or {}).hydrogen if added else None
    return {
        f"hydrogen.{key}": list(dict.fromkeys([*getattr(hydrogen, key), *more]))
        for key, more in added.items()
    }


def _activity_of(progress: Progress) -> Callable[[Activity], None]:
    """A listener that does not inherit from `Progress` need not have this method."""
    return getattr(progress, "activity", SILENT.activity)


def _claim(out: str | Path | None, *, resume: bool, overwrite: bool) -> Path | None:
    if resume and overwrite:
        raise InputError("Give --resume or --overwrite, not both.")
    if out is None:
        if resume:
            raise InputError("To resume, give the folder of the interrupted run as `out`.")
        return None
    check_folder(Path(out), resume=resume, overwrite=overwrite)
    return Path(out)


def _reopen(folder: Path, inputs: Inputs, *, report: bool) -> Result:
    """Resuming a finished run gives its result, and its report if that is missing."""
    result = Result.read(folder)
    require_same_inputs(result.summary["input_hashes"], inputs.hashes, folder)
    if report and not (folder / "report.html").exists():
        from cosim.report import write_report

        write_report(result, folder / "report.html")
    return result


@contextmanager
def _running(
    inputs: Inputs, folder: Path | None, progress: Progress, has_report: bool
) -> Iterator[None]:
    if has_report:
        beside(warm_up)  # only a helper does it, since nobody asks for the answer
    for text in filter(None, [inputs.pack.synthetic, *inputs.pack.notes]):
        progress.note(text)
    with logging_to(folder):
        yield


def _aligned(prices: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """A table of prices on the pack's hours and zones, matched by label and never by position."""
    pack = inputs.pack
    if not isinstance(prices.index, pd.DatetimeIndex) or prices.index.tz is None:
        raise InputError("prices needs an index of times with a time zone.")
    if prices.index.has_duplicates or prices.columns.has_duplicates:
        raise InputError("prices has an hour or a zone twice.")
    if (prices.index.to_series().sort_values().diff() < pd.Timedelta(hours=1)).any():
        raise InputError("prices must be hourly; take each hour's mean first.")
    table = prices.tz_convert(pack.timezone).reindex(index=pack.times, columns=pack.zones)
    table = table.apply(pd.to_numeric, errors="coerce").astype(float)
    is_missing = ~(table.abs() < float("inf"))
    if is_missing.any(axis=None):
        raise InputError(
            f"prices has no number for zone {name_some(table.columns[is_missing.any()])}, "
            f"first at {table.index[is_missing.any(axis=1)][0]}."
        )
    return table
