"""Weather years and periods as one plain MILP: a whole plain model for each year, tied together."""

from itertools import pairwise

import linopy
import numpy as np

from tests.hydrogen.plain_market import add_market, market_alone, solve
from tests.hydrogen.plain_model import PlainChain

SHARED_BY_WEATHER = ("serve", "built", "capacity", "tank", "cavern", "fleet", "conversion")
LASTING = ("built", "capacity", "tank", "cavern")


class Part:
    """One year's view of the model, in which names need not differ from another year's."""

    def __init__(self, model, name):
        self.model, self.name, self.variables = model, name, {}

    def add_variables(self, *bounds, name, **options):
        self.variables[name] = self.model.add_variables(
            *bounds, name=f"{name} {self.name}", **options
        )
        return self.variables[name]

    def add_constraints(self, constraint, name=None):
        self.model.add_constraints(constraint)


def plain_horizon_optimum(periods):
    """Each period is its years, its scenario and its packs. None if there is no plan."""
    model, costs, baseline_eur = linopy.Model(), [], 0.0
    firsts, additions, start = [], [], 0
    for years, scenario, packs in periods:
        weight = np.sum((1 + scenario.finance.wacc) ** -np.arange(start, start + years, 1.0))
        start, chains = start + years, []
        for pack in packs:
            part, alone = Part(model, f"{start} {len(chains)}"), market_alone(pack, scenario)
            km = {} if pack.distances is None else pack.distances.set_index(["site", "station"]).km
            chain = PlainChain(pack, scenario, alone, dict(km), part, packs)
            year_costs = [add_market(part, pack, scenario, chain.load_mw()), *chain.costs]
            costs += [weight / len(packs) * cost for cost in year_costs]
            baseline_eur += weight / len(packs) * alone.cost_eur
            chains.append(chain)
        _tie_the_weather_years(model, [chain.model.variables for chain in chains])

        # An addition pays the annuity of its own period's cost, then and in every later period.
        now, mean_days = chains[0], np.mean([pack.days for pack in packs])
        additions += now.capital(now)
        additions += [-1 * cost for before in firsts[-1:] for cost in now.capital(before)]
        costs += [weight * mean_days / now.days * cost for cost in additions]
        firsts.append(now)
    for before, after in pairwise(chain.model.variables for chain in firsts):
        for name in set(LASTING) & set(before):
            model.add_constraints(after[name] - before[name] >= 0)
    cost_eur = solve(model, linopy.merge(costs))
    return None if cost_eur is None else cost_eur - baseline_eur


def _tie_the_weather_years(model, years):
    names = {name for year in years for name in year}
    for name in sorted(names):
        if name in SHARED_BY_WEATHER or name.startswith("contract "):
            for one, other in pairwise(year[name] for year in years if name in year):
                model.add_constraints(one - other == 0)
