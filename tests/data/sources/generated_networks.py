"""PyPSA networks with one bus per zone, made of parts whose meaning a pack can hold."""

import numpy as np
import pandas as pd
import pypsa
import pytest

from cosim.market import components  # noqa: F401  (settles PyPSA's option for strings)

DAY = pd.date_range("2030-01-01", periods=24, freq="h")
# PyPSA leaves the JSON files of a CSV folder open.
with_pypsas_csv = pytest.mark.filterwarnings("ignore:unclosed file:ResourceWarning")


def one_zone(snapshots=DAY):
    """100 MW of load, and a peaker at 200 EUR/MWh."""
    network = pypsa.Network(snapshots=snapshots)
    network.add("Bus", "A", x=10, y=50)
    network.add("Load", "town", bus="A", p_set=100.0)
    network.add("Generator", "peaker", bus="A", carrier="oil", p_nom=300, marginal_cost=200)
    return network


def generated_network(seed):
    random, step_h = np.random.default_rng(seed), (1, 3)[seed % 2]
    network = pypsa.Network(snapshots=DAY[::step_h])
    network.snapshot_weightings.loc[:, :] = float(step_h)
    add, number = network.add, random.uniform

    def series(low, high):
        return pd.Series(number(low, high, len(network.snapshots)), network.snapshots)

    def either(low, high):
        return series(low, high) if random.random() < 0.5 else number(low, high)

    def curve(low, high):
        costs = np.sort(number(low, high, 3))
        return dict(zip([0.0, number(0.1, 0.4), number(0.5, 0.9), 1.0], [0.0, *costs], strict=True))

    def zone():
        return str(random.choice(zones))

    def converter(name, origin, end, size_mw, rate, cost, vented=None, **limits):
        """As a link, or as a process that is measured in other terms."""
        if random.random() < 0.5:
            port = {} if vented is None else {"bus2": "air", "efficiency2": vented}
            add("Link", name, bus0=origin, bus1=end, p_nom=size_mw, efficiency=rate,
                marginal_cost=cost, **port, **limits)  # fmt: skip
        else:
            port = {} if vented is None else {"bus2": "air", "rate2": 2 * vented}
            add("Process", name, bus0=origin, bus1=end, p_nom=size_mw / 2, rate0=-2.0,
                rate1=2 * rate, marginal_cost=cost, **port, **limits)  # fmt: skip

    zones = ["A", "B", "C"]
    add("Bus", zones, x=[10, 11, 12], y=50)
    for bus in zones:
        add("Load", bus, bus=bus, p_set=series(150, 400))
        add("Generator", f"{bus} peak", bus=bus, p_nom=500, marginal_cost=either(200, 300))
        add("Generator", f"{bus} wind", bus=bus, p_nom=number(50, 200), p_max_pu=series(0, 1.1))
    add("Transformer", "typed", bus0="A", bus1="B", type="40 MVA 110/20 kV")
    converter("cable", "B", "C", number(20, 80), 1.0, 0.0, p_min_pu=-either(0, 1))
    add("Generator", "steps", bus=zone(), p_nom=120, marginal_cost=curve(20, 250),
        p_min_pu=either(0, 0.4), p_max_pu=either(0.5, 1))  # fmt: skip
    add("Generator", "in kW", bus=zone(), p_nom=3e4, sign=1e-3, marginal_cost=number(0.02, 0.2))
    add("Generator", "fixed", bus=zone(), p_nom=30, p_set=series(0, 30), marginal_cost=99)
    add("Generator", "decided", bus=zone(), p_nom_extendable=True, p_nom_set=25, marginal_cost=9)
    add("Generator", "mill", bus=zone(), carrier="load", p_nom=15, marginal_cost=number(50, 150))
    if step_h == 1:
        add("Generator", "slow", bus=zone(), p_nom=60, marginal_cost=series(0, 400),
            ramp_limit_up=0.2, ramp_limit_down=0.2)  # fmt: skip

    others = ["gas", "air", "coal", "sea", "cells"]
    add("Bus", others, carrier=["gas", "co2", "coal", "wind", "battery"])
    add(
        "Generator",
        others,
        suffix=" shed",
        bus=others,
        carrier="load",
        p_nom=1e4,
        marginal_cost=9e3,
    )
    add("Store", "air", bus="air", e_nom=1e7, marginal_cost=-either(20, 100))
    add("Generator", "well", bus="gas", p_nom_extendable=True, marginal_cost=either(15, 40))
    add("Store", "heap", bus="coal", e_nom=1e6, e_initial=1e6, marginal_cost=number(5, 15))
    add("Generator", "farm", bus="sea", carrier="wind", p_nom=80, p_max_pu=series(0, 1))
    converter("ccgt", "gas", zone(), 200, either(0.5, 0.6), either(0, 4), vented=0.2)
    converter("ocgt", "gas", zone(), 150, 0.4, curve(1, 60), vented=0.2, p_max_pu=either(0.5, 1))
    converter("steam", "coal", zone(), 150, 0.4, 2.0, vented=0.34, p_min_pu=either(0, 0.3))
    converter("shore", "sea", zone(), 50, 0.95, 0.0)

    bus, share = zone(), number(0.2, 1)
    add("Store", "battery", bus="cells", e_nom=120, e_cyclic=True, e_min_pu=0.1, e_max_pu=0.9)
    converter("charge", bus, "cells", 36 / share, 0.95, number(0, 2), p_max_pu=share)
    converter("discharge", "cells", bus, 80, 0.9, number(0, 2), p_max_pu=0.5)
    add("Store", "flywheel", bus=zone(), e_nom=10, e_cyclic=True)
    add("StorageUnit", "pump", bus=zone(), p_nom=20, max_hours=6, cyclic_state_of_charge=True,
        efficiency_store=0.9, efficiency_dispatch=0.8, marginal_cost=1)  # fmt: skip
    add("StorageUnit", "lake", bus=zone(), p_nom=50, max_hours=20, p_min_pu=0, inflow=series(0, 20),
        marginal_cost=curve(0, 150), state_of_charge_initial=300,
        efficiency_dispatch=0.9)  # fmt: skip
    return network


def optimum(network):
    status = network.optimize(
        solver_name="highs", include_objective_constant=False, log_to_console=False
    )
    assert status == ("ok", "optimal")
    return network.objective
