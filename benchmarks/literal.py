"""The thesis's literal MILP against the fast path, on growing slices of a pack.

Both get the same prices and the thesis's minimum output, and aim for a gap of 1 %. The slices grow
until the literal model no longer gets there in ten minutes.
"""

import sys
import time
from dataclasses import replace

import pandas as pd

import cosim
from cosim.bids import Goal
from cosim.coupling.price_taking import plan_at
from cosim.hydrogen.chain import HydrogenChain
from cosim.hydrogen.demand.consumers import build_demand
from cosim.hydrogen.model.accounts import cost_parts_eur
from cosim.hydrogen.model.problem import build_problem, lay_out
from cosim.studies.literal import solve_literal

GAP, LIMIT_S = 0.01, 600
SLICES = [(4, 1), (2, 1), *((1, 2**power) for power in range(9))]  # every nth place, and days
SETTINGS = {"hydrogen.central.min_output_mw": 10, "solver.gap": GAP, "solver.time_limit_s": LIMIT_S}


def fast_path(
    pack: cosim.Pack, scenario: cosim.Scenario, prices: pd.DataFrame
) -> tuple[float, float, float]:
    """Cost, gap and seconds. Unlike the literal model's, the seconds include building the model."""
    started, values = time.monotonic(), prices.to_numpy()
    problem = build_problem(
        lay_out(pack, scenario, build_demand(pack, scenario)), pack, scenario, None
    )
    chain = HydrogenChain(problem)
    found = plan_at(chain, values, pack.zones, scenario.solver, Goal(GAP))
    cost_eur = sum(cost_parts_eur(problem, found.plan, found.schedule_mw, values).values())
    return cost_eur, 1 - found.bound_eur / cost_eur, time.monotonic() - started


def main(network: str) -> None:
    whole, scenario = cosim.read_pack(network), cosim.load_scenario("thesis", SETTINGS)
    stations = build_demand(whole, scenario).consumers.drop(columns=["kind", "profile"])
    all_prices = cosim.run_market(scenario, network=whole).prices
    print("| Sites | Stations | Days | Literal: s | EUR | gap | Fast: s | EUR | gap | Speed-up |")
    print("| --- " * 10 + "|")
    for nth, days in SLICES:
        prices = all_prices.iloc[: 24 * days]
        pack = replace(
            whole,
            load_mw=whole.load_mw.iloc[: 24 * days],
            sites=whole.sites.iloc[::nth],
            stations=stations.iloc[::nth],
            demand_profile=None,
        )
        cost_eur, gap, seconds = fast_path(pack, scenario, prices)
        literal = solve_literal(pack, scenario, prices)
        print(
            f"| {len(pack.sites)} | {len(pack.stations)} | {days} | {literal.solve_seconds:.1f} "
            f"| {literal.cost_eur:,.0f} | {literal.gap:.2%} | {seconds:.2f} | {cost_eur:,.0f} "
            f"| {gap:.2%} | {literal.solve_seconds / seconds:.0f} |",
            flush=True,
        )
        if literal.gap > GAP:
            break


if __name__ == "__main__":
    main(sys.argv[1])
