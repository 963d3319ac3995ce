"""A plain market of generators, links, batteries and lost load, for `plain_model`."""

from dataclasses import dataclass

import linopy
import numpy as np
import pandas as pd
import xarray as xr


def labelled(values, *dims):
    values = np.asarray(values, float)
    return xr.DataArray(
        values, {dim: np.arange(n) for dim, n in zip(dims, values.shape, strict=True)}
    )


def variable(model, name, upper, **options):
    return model.add_variables(lower=0, upper=upper, name=name, **options)


def solve(model, cost):
    """The optimum, or None if there is no solution."""
    model.add_objective(cost, overwrite=True)
    model.solve("highs", io_api="direct", output_flag=False, mip_rel_gap=1e-6)
    if model.termination_condition == "infeasible":
        return None
    assert model.termination_condition == "optimal"
    return model.objective.value


def add_market(model, pack, scenario, load_mw=0):
    """Gives the cost."""
    zones, generators, links = np.array(pack.zones)[:, None], pack.generators, pack.links
    available = pack.availability.reindex(columns=generators.index, fill_value=1.0)
    output = variable(model, "output", labelled(available * generators.capacity_mw, "hour", "unit"))
    lost = variable(model, "lost", labelled(pack.load_mw.clip(lower=0), "hour", "zone"))
    each_hour = np.ones((len(pack.times), 1))
    flow = model.add_variables(
        labelled(-each_hour * links.backward_mw.to_numpy(), "hour", "link"),
        labelled(each_hour * links.forward_mw.to_numpy(), "hour", "link"),
        name="flow",
    )
    stands_in = labelled(zones == generators.zone.to_numpy(), "zone", "unit")
    enters = 1.0 * (zones == links.to_zone.to_numpy()) - (zones == links.from_zone.to_numpy())
    supply = (output * stands_in).sum("unit") + (flow * labelled(enters, "zone", "link")).sum(
        "link"
    )
    if pack.market.storage is not None:
        supply = supply + add_batteries(model, pack)
    demand_mw = labelled(pack.load_mw, "hour", "zone")
    model.add_constraints(supply + lost - load_mw == demand_mw, name="balance")
    fuel_eur = (output * labelled(generators.marginal_cost_eur_per_mwh, "unit")).sum()
    return fuel_eur + scenario.market.lost_load_eur_per_mwh * lost.sum()


def add_batteries(model, pack):
    """Gives what they feed into each zone."""
    units, each_hour = pack.market.storage, np.ones((len(pack.times), 1))
    charge, discharge, level = (
        variable(model, name, labelled(each_hour * limit.to_numpy(), "hour", "battery"))
        for name, limit in (
            ("charge", units.power_mw),
            ("discharge", units.power_mw),
            ("charged", units.energy_mwh),
        )
    )
    gain = charge * labelled(units.charge_efficiency, "battery")
    gain -= discharge * labelled(1 / units.discharge_efficiency, "battery")
    model.add_constraints(level - level.roll(hour=1) - gain == 0)
    stands_in = labelled(np.array(pack.zones)[:, None] == units.zone.to_numpy(), "zone", "battery")
    return ((discharge - charge) * stands_in).sum("battery")


@dataclass
class MarketAlone:
    cost_eur: float
    prices: pd.DataFrame
    renewable_share: pd.Series


def market_alone(pack, scenario):
    model, rules = linopy.Model(), scenario.hydrogen.renewable
    cost_eur = solve(model, add_market(model, pack, scenario))
    prices = model.constraints["balance"].dual.transpose("hour", "zone").values
    output_mwh = pd.Series(model["output"].solution.sum("hour").values, pack.generators.index)
    counts = pack.generators.carrier.isin(
        [*rules.wind_carriers, *rules.solar_carriers, *rules.other_carriers]
    )
    share = (output_mwh * counts).groupby(pack.generators.zone).sum() / pack.load_mw.sum()
    return MarketAlone(cost_eur, pd.DataFrame(prices, pack.times, pack.zones), share)
