"""The depot as the paper writes it, hour by hour and vehicle by vehicle, for SciPy's solver."""

import numpy as np
from scipy import optimize, sparse


class Program:
    def __init__(self):
        self.columns, self.rows = [], []

    def new(self, shape=(), cost=0.0, low=0.0, high=np.inf, whole=False):
        first = len(self.columns)
        self.columns += zip(
            *(np.broadcast_to(x, shape).ravel() for x in (cost, low, high, whole)), strict=True
        )
        return np.arange(first, len(self.columns)).reshape(shape)

    def add(self, terms, low=-np.inf, high=np.inf):
        self.rows.append((terms, low, high))

    def solve(self):
        cost, low, high, whole = np.array(self.columns, dtype=float).T
        matrix = sparse.lil_array((len(self.rows), len(cost)))
        for row, (terms, _, _) in enumerate(self.rows):
            for factor, column in terms:
                matrix[row, int(column)] += factor
        limits = optimize.LinearConstraint(matrix, *np.array([row[1:] for row in self.rows]).T)
        options = {"mip_rel_gap": 1e-5}
        result = optimize.milp(
            cost, integrality=whole, bounds=(low, high), constraints=limits, options=options
        )
        return result.fun


def plain_cost_eur(case):
    """The least yearly cost of a battery or liquid hydrogen case."""
    program, hours, scale = Program(), len(case.times), 8760 / len(case.times)
    fills, ends = [], []
    for tank in case.tanks:
        level = program.new(hours + 1, low=tank.reserve, high=tank.size)
        fill, event = program.new(hours), program.new(hours, high=tank.max_fill > 0, whole=True)
        for t in range(hours):
            program.add(
                [(1, level[t + 1]), (-1, level[t]), (-1, fill[t])], -tank.use[t], -tank.use[t]
            )
            program.add([(1, fill[t]), (-tank.min_fill, event[t])], low=0)
            program.add([(1, fill[t]), (-tank.max_fill[t], event[t])], high=0)
        fills.append((fill, event))
        ends += [(1, level[-1]), (-1, level[0])]
    program.add(ends, 0, 0)
    for t in range(hours):
        program.add([(1, event[t]) for _, event in fills], high=case.vehicles_per_hour)
    dispensed = [[(1, fill[t]) for fill, _ in fills] for t in range(hours)]
    fixed_eur = case.costs.station()
    if case.technology == "battery":
        demand = [[(1 / 0.955, column) for _, column in terms] for terms in dispensed]
    else:
        demand = _liquid_plant(program, case, dispensed)
        fixed_eur += case.costs.conversion(0)
    pv = program.new(cost=case.costs.pv(1), high=case.max_pv_kw)
    bought = program.new(hours, cost=scale * case.buy_eur_per_mwh / 1000)
    sold, used = program.new(hours, cost=-scale * case.sell_eur_per_mwh / 1000), program.new(hours)
    for t in range(hours):
        program.add([*demand[t], (-1, bought[t]), (-1, used[t])], 0, 0)
        program.add([(1, used[t]), (1, sold[t]), (-case.solar_kw_per_kw[t], pv)], high=0)
    return program.solve() + fixed_eur


def _liquid_plant(program, case, dispensed):
    hours, costs = len(dispensed), case.costs
    unit, plant = case.settings.electrolyser, case.settings.lh2
    per_kw = costs.electrolyser(1) + costs.conversion(1) - costs.conversion(0)
    size = program.new(cost=per_kw, high=unit.max_kw)
    room = program.new(cost=costs.storage(1), low=plant.storage.min_kg)
    load, stored, sent = (program.new(hours) for _ in range(3))
    station, on = program.new(hours, high=plant.station_kg), program.new(hours, high=1, whole=True)
    start = program.new(hours, cost=unit.start_eur * 8760 / hours)
    for t in range(hours):
        program.add([(1, load[t]), (-1, size)], high=0)
        program.add([(1, load[t]), (-unit.max_kw, on[t])], high=0)
        program.add(
            [(1, load[t]), (-unit.min_load_share, size), (-unit.max_kw, on[t])], low=-unit.max_kw
        )
        program.add([(1, start[t]), (-1, on[t]), (1, on[t - 1])], low=0)
        program.add([(1, stored[t]), (-1, stored[t - 1]), (-1 / 55, load[t]), (1, sent[t])], 0, 0)
        program.add([(1, stored[t]), (-1, room)], high=0)
        arriving = sent[(t - plant.delay_h) % hours]
        program.add([(1, station[t]), (-1, station[t - 1]), (-1, arriving), *dispensed[t]], 0, 0)
    return [[(65 / 55, load[t])] for t in range(hours)]
