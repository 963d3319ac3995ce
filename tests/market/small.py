"""Markets of a few hours, small enough to solve by hand."""

import pandas as pd

from cosim.data.packs.market_tables import MarketTables
from cosim.data.packs.pack import Pack
from cosim.market.network import build_network
from cosim.scenario.settings import Market, Solver
from cosim.solver.models import ModelProgram
from cosim.solver.session import solve as solve_program
from tests.hydrogen.small_country import places

NEUTRAL = Market(
    lost_load_eur_per_mwh=4000, co2_eur_per_t=0, transfer_share=1, border_share=1, load_scale=1
)


def hours(count):
    return pd.date_range("2030-01-01", periods=count, freq="h", tz="Europe/Stockholm", name="time")


def series(columns):
    frame = pd.DataFrame(columns, dtype=float)
    return frame.set_axis(hours(len(frame)))


def rows(**by_name):
    return pd.DataFrame.from_dict(by_name, orient="index").rename_axis("name")


def plant(capacity_mw, cost, zone="A", carrier="gas", **more):
    return {
        "zone": zone,
        "carrier": carrier,
        "capacity_mw": float(capacity_mw),
        "marginal_cost_eur_per_mwh": float(cost),
        "fuel": "",
        "efficiency": 1.0,
        **more,
    }


def small_pack(load, generators, availability=None, links=(), **tables):
    load_mw = series(load if isinstance(load, dict) else {"A": load})
    return Pack(
        name="small",
        timezone="Europe/Stockholm",
        load_mw=load_mw,
        generators=rows(**generators),
        availability=series(availability) if availability else load_mw[[]],
        links=pd.DataFrame(links, columns=["from_zone", "to_zone", "forward_mw", "backward_mw"]),
        sites=places(),
        market=MarketTables(**tables),
    )


def solve_model(model, solver):
    """Solve a linopy model, and write the solution into it if there is one."""
    translated = ModelProgram(model)
    outcome = solve_program(translated.program, solver)
    if outcome.has_solution:
        translated.assign(outcome.values, outcome.duals)
    return outcome


def solve(network):
    model = network.optimize.create_model(include_objective_constant=False)
    outcome = solve_model(model, Solver())
    assert outcome.status == "optimal"
    network.optimize.assign_solution()
    network.optimize.assign_duals()
    network.optimize.post_processing()
    return network


def cleared(pack, **settings):
    return solve(build_network(pack, NEUTRAL.model_copy(update=settings)))


def prices(network, zone="A"):
    return network.buses_t.marginal_price[zone].tolist()
