"""Market and chain as one problem, with every hour of every plant in it. A cross-check."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from cosim.bids import Goal, LoadProgram, day_sums, store_change
from cosim.data.pack import HOURS_PER_DAY
from cosim.errors import InputError
from cosim.hydrogen.operation import Operation
from cosim.hydrogen.problem import Plan, Problem
from cosim.hydrogen.siting import SitingProgram, build_siting, cost_per_size_eur
from cosim.hydrogen.sizes import Size, in_sizes
from cosim.hydrogen.sizing import plan_from
from cosim.solver.outcome import Limits
from cosim.solver.program import Floats, Indices, Program
from cosim.solver.session import solve

MOST_PLANT_HOURS_WITH_SITING = 50_000
_MOST_GROUP_HOURS = 1_000_000


def check_joint_size(candidates: int, hours: int) -> None:
    """Refuse a joint problem with siting that would not finish."""
    if candidates * hours > MOST_PLANT_HOURS_WITH_SITING:
        raise InputError(
            f"--method joint takes any size only when decentralised. Here {candidates:,} candidate "
            f"plants and {hours:,} hours pass its limit of {MOST_PLANT_HOURS_WITH_SITING:,} "
            "plant-hours. Use --method bids, which proves its gap too."
        )


def solve_jointly(
    problem: Problem, market: LoadProgram, alone_eur: float, plans: Sequence[Plan], goal: Goal
) -> tuple[Plan, float]:
    """The plan with the least added system cost, and a bound on that cost."""
    siting = build_siting(problem, [], plans)
    program = _join(problem, siting, market, _groups(problem, refinements=len(plans)))
    program = replace(program, offset=program.offset - alone_eur)
    solver = problem.scenario.solver
    limits = Limits(gap=goal.gap, seconds=goal.seconds_left() if program.integer.any() else None)
    outcome = solve(program, solver, limits)
    if outcome.status == "empty":
        outcome = solve(program, solver, Limits(gap=goal.gap, first_solution=True))
    if not outcome.has_solution:
        raise InputError(
            "The plants cannot meet demand within their limits. --method bids names the stations."
        )
    return plan_from(problem, siting, outcome.values[: len(siting.program.cost)]), outcome.bound


def _groups(problem: Problem, refinements: int) -> list[Indices]:
    """The candidates that share one schedule.

    Sharing can only lower the cost, so the bound holds. It loses nothing while the members can have
    the same proportions; where limits keep them from that, later rounds split them by size.
    """
    hours, count = problem.days * HOURS_PER_DAY, len(problem.candidates)
    if problem.has_choice_of_route:
        check_joint_size(count, hours)
    if count * hours <= MOST_PLANT_HOURS_WITH_SITING:
        return list(np.arange(count)[:, None])
    candidates = problem.candidates
    traits = pd.DataFrame(cost_per_size_eur(problem)).assign(
        operation=candidates["operation"], cavern=candidates["cavern"] * (candidates.index + 1)
    )
    kind = traits.groupby(list(traits.columns)).ngroup()
    load_factor = problem.routes.groupby("candidate")["need_mwh"].sum() / candidates["max_drawn_mw"]
    parts = min(4**refinements, max(_MOST_GROUP_HOURS // (hours * kind.nunique()), 1))
    band = np.ceil(parts * load_factor.groupby(kind).rank(method="dense", pct=True))
    return list(candidates.groupby([kind, band]).indices.values())


def _join(
    problem: Problem, siting: SitingProgram, market: LoadProgram, groups: list[Indices]
) -> Program:
    """The columns are the siting model's, then each group's hours and days, then the market's."""
    hours, zones = problem.days * HOURS_PER_DAY, len(problem.zones)
    in_eur = replace(
        siting.program,
        cost=siting.program.cost * siting.unit_eur,
        offset=siting.program.offset * siting.unit_eur,
    )
    blocks, on_sizes, loads = [], [], []
    for members in groups:
        operation = problem.operations_of(members[:1])[0]
        block, by_size = _operating_rows(operation)
        member, size = np.nonzero(siting.size[members] >= 0)
        entries = (np.ones(len(size)), (size, siting.size[members][member, size]))
        group_sizes = sparse.csr_array(entries, shape=(len(Size), len(in_eur.cost)))
        blocks.append(block)
        on_sizes.append(sparse.csr_array(by_size) @ group_sizes)
        cells = np.arange(hours) * zones + problem.zones.index(operation.zone)
        entries = (np.ones(hours), (cells, np.arange(hours)))
        loads.append(sparse.csr_array(entries, shape=(hours * zones, len(block.cost))))
    operating = Program.side_by_side(blocks)
    matrix = sparse.block_array(
        [
            [in_eur.matrix, None, None],
            [-sparse.vstack(on_sizes), operating.matrix, None],
            [None, -market.load.T @ sparse.hstack(loads), market.program.matrix],
        ],
        format="csr",
    )
    return replace(Program.side_by_side([in_eur, operating, market.program]), matrix=matrix)


def _operating_rows(operation: Operation) -> tuple[Program, Floats]:
    """Rows in load by hour and store by day, and their right-hand sides per unit of each size."""
    hours, days = len(operation.matched_hours), len(operation.need)
    each_hour = sparse.eye_array(hours, format="csr")
    matched = np.flatnonzero(operation.matched_hours)
    rows = [
        ([day_sums(days), store_change(days, operation.keep_per_day)], operation.need),
        ([None, sparse.eye_array(days)], np.tile(operation.store, (days, 1))),
        ([each_hour, None], in_sizes({Size.POWER: 1}, hours)),
        ([each_hour[matched], None], operation.contracted[matched]),
    ]
    if operation.limit_hours is not None:
        rows.append(([operation.limit_hours, None], operation.limit))
    matrix = sparse.block_array([left for left, _ in rows], format="csr")
    row_lower = np.where(np.arange(matrix.shape[0]) < days, 0.0, -np.inf)
    zeros = np.zeros(hours + days)
    program = Program(
        zeros,
        zeros,
        zeros + np.inf,
        zeros.astype(bool),
        matrix,
        row_lower,
        np.zeros_like(row_lower),
    )
    return program, np.vstack([right for _, right in rows])
