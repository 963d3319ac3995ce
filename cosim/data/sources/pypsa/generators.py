"""A network's power plants, as a pack's generators."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from cosim.data.packs.columns import GENERATORS, with_defaults
from cosim.data.sources.pypsa.carriers import breakpoints, is_shedding
from cosim.data.sources.pypsa.units import Unit, plural, read_unit
from cosim.data.sources.pypsa.view import Hourly, NetworkView

_DECIMALS = 9
_RAMPS = ("ramp_limit_up", "ramp_limit_down")


@dataclass(frozen=True, eq=False)
class Plant:
    """All is in terms of the electricity that it makes."""

    name: str
    zone: str
    carrier: str
    capacity_mw: float
    least_mw: Hourly
    most_mw: Hourly
    cost_eur_per_mwh: Hourly
    co2_t_per_mwh: float
    ramp_share_per_h: float
    fuel: str = ""
    efficiency: float = 1.0


@dataclass(frozen=True, eq=False)
class Plants:
    """The table has a row for each `Plant`, and the hourly frames a column, in the same order."""

    table: pd.DataFrame
    most_share: pd.DataFrame
    least_share: pd.DataFrame
    cost_eur_per_mwh: pd.DataFrame

    def generators(self) -> pd.DataFrame:
        costs = self.cost_eur_per_mwh.mean().round(_DECIMALS)
        table = with_defaults(self.table.assign(marginal_cost_eur_per_mwh=costs), GENERATORS)
        return table.rename_axis("name")[[column.name for column in GENERATORS[1:]]]

    def availability(self) -> pd.DataFrame:
        shares = self.most_share.round(_DECIMALS)
        return shares.loc[:, shares.lt(1).any()]

    def minimum_output(self) -> pd.DataFrame | None:
        shares = self.least_share.round(_DECIMALS)
        return shares.loc[:, shares.gt(0).any()] if shares.gt(0).any(axis=None) else None

    def marginal_costs(self) -> pd.DataFrame | None:
        varies = self.cost_eur_per_mwh.max() > self.cost_eur_per_mwh.min()
        return self.cost_eur_per_mwh.loc[:, varies] if varies.any() else None


def unit_plants(
    view: NetworkView, unit: Unit, zone: str, output: Hourly, co2_t_per_mwh: Hourly
) -> Iterator[Plant]:
    """A plant for each step of a unit's cost. `output` and the CO2 are per MW of its dispatch."""
    kind, name, row = unit.kind, unit.name, view.rows(unit.kind)[unit.name]
    view.keep(kind, name, [*unit.attributes, "marginal_cost", "marginal_cost piecewise", *_RAMPS])
    if kind != "StorageUnit" and ((unit.least_mw < 0).any() or (output < 0).any()):
        view.drop(f"the negative output of {plural(kind)}", [name], "they only feed in")
    if not np.isnan(view.hourly(kind, "p_set", name, allow_blank=True)).all():
        view.notes.append("Plants with a p_set must run at it, as in PyPSA.")
    output = output.clip(min=0)
    divisor = np.where(output > 0, output, output.max())
    co2 = float(row.get("co2_t_per_mwh", np.nan))
    if np.isnan(co2) and not np.isnan(co2_t_per_mwh).any():
        co2 = view.mean(co2_t_per_mwh / divisor, "the emission factor of plants", name)
    steps = _cost_steps(view, unit)
    ramp_mw = _ramp_mw(view, unit, can_hold=len(steps) == 1 and np.ptp(output) == 0)
    for number, (from_mw, to_mw, extra_eur_per_mwh) in enumerate(steps, start=1):
        most_mw = (unit.most_mw.clip(from_mw, to_mw) - from_mw) * output
        least_mw = np.minimum((unit.least_mw.clip(from_mw, to_mw) - from_mw) * output, most_mw)
        capacity_mw = max((min(to_mw, unit.size_mw) - from_mw) * output.max(), most_mw.max())
        yield Plant(
            name if len(steps) == 1 else f"{name} step {number}",
            zone,
            unit.carrier or "unknown",
            capacity_mw,
            least_mw,
            most_mw,
            (unit.cost_eur_per_mwh + extra_eur_per_mwh) / divisor,
            co2,
            np.clip(ramp_mw * output.max() / capacity_mw, 0, 1) if capacity_mw else np.nan,
        )


def _cost_steps(view: NetworkView, unit: Unit) -> list[tuple[float, float, float]]:
    """From and to which dispatch each step goes, and what it costs above the unit's mean."""
    curve = breakpoints(view.network, unit.kind, "marginal_cost", unit.name)
    if curve is None:
        return [(0.0, np.inf, 0.0)]
    ends_mw, widths = curve.index.to_numpy() * unit.size_mw, np.diff(curve.index)
    is_step, costs = widths > 0, curve.to_numpy()[1:]
    # The slopes of the curve's convex hull, since a market takes the cheapest step first.
    rising = isotonic_regression(costs[is_step], weights=widths[is_step]).x
    if not np.allclose(rising, costs[is_step]):
        view.drop("the falls in piecewise costs", [unit.name], "those steps have their mean cost")
    extras = rising - widths @ costs
    return list(zip(ends_mw[:-1][is_step], ends_mw[1:][is_step], extras, strict=True))


def _ramp_mw(view: NetworkView, unit: Unit, can_hold: bool) -> float:
    if unit.kind == "StorageUnit":
        return np.nan
    limits = np.concatenate(
        [view.hourly(unit.kind, side, unit.name, allow_blank=True) for side in _RAMPS]
    )
    is_hourly = view.hours.snapshots.size == len(view.network.snapshots) == len(view.hours.times)
    if can_hold and is_hourly and np.ptp(limits) == 0:
        return float(limits[0] * unit.size_mw)
    if not np.isnan(limits).all():
        what = "ramp limits that vary, differ by direction, span cost steps or are not per hour"
        view.drop(what, [unit.name])
    return np.nan


def generator_plants(view: NetworkView, zone_of_bus: pd.Series) -> Iterator[Plant]:
    """Every generator at an electricity bus that can feed in, save those that shed load."""
    shedding = is_shedding(view.network)
    for name in view.electric("Generator"):
        if shedding[name]:
            continue
        unit = read_unit(view, "Generator", name)
        ((bus, sign),) = unit.rates.items()
        if sign[0] <= 0:
            view.keep("Generator", name)
            view.drop("generators with a negative sign", [name], "the power they draw is missing")
            continue
        view.keep("Generator", name, ["efficiency"])
        efficiency = view.hourly("Generator", "efficiency", name)
        fuel_mwh = 1 / np.where(efficiency > 0, efficiency, np.nan)
        co2_t_per_mwh = carrier_co2_t_per_mwh(view, unit.carrier) * fuel_mwh
        yield from unit_plants(view, unit, zone_of_bus[bus], sign, co2_t_per_mwh)


def shedding_offers(view: NetworkView, zone_of_bus: pd.Series) -> pd.DataFrame | None:
    """Shedding that can take only a part of the load is demand response; the rest is lost load."""
    shedding, load_mw, offers = is_shedding(view.network), view.bus_load_mw, {}
    for name in (name for name in view.electric("Generator") if shedding[name]):
        unit = read_unit(view, "Generator", name)
        ((bus, sign),) = unit.rates.items()
        zone, most_mw, price = zone_of_bus[bus], unit.most_mw * sign, unit.cost_eur_per_mwh / sign
        served = [bus] if load_mw[bus].any() else zone_of_bus.index[zone_of_bus == zone]
        if not most_mw.any() or (most_mw >= load_mw[served].to_numpy().sum(axis=1) - 1e-6).all():
            view.keep("Generator", name)
            view.drop(
                f"generators that shed load at {price.mean():,g} EUR/MWh",
                [name],
                "the market adds its own, at market.lost_load_eur_per_mwh",
            )
            continue
        view.keep("Generator", name, ["sign", "p_max_pu", "marginal_cost"])
        view.notes.append("Generators that can shed a part of the load became demand response.")
        offers[name] = {
            "zone": zone,
            "capacity_mw": view.mean(most_mw, "the size of demand response", name),
            "price_eur_per_mwh": view.mean(price, "the price of demand response", name),
            "shift_hours": 0.0,
        }
    return pd.DataFrame.from_dict(offers, orient="index").rename_axis("name") if offers else None


def joined(view: NetworkView, plants: Iterable[Plant]) -> Plants:
    """All plants with any capacity, numbered where names clash."""
    plants, times = list(plants), view.hours.times
    view.drop("generators without capacity", (one.name for one in plants if not one.capacity_mw))
    built = [plant for plant in plants if plant.capacity_mw]
    names = distinct(plant.name for plant in built)
    table = pd.DataFrame(list(map(vars, built)), names, [field.name for field in fields(Plant)])
    most_mw, least_mw, costs = (
        pd.DataFrame(
            {
                name: np.broadcast_to(values, len(times))
                for name, values in table.pop(field).items()
            },
            times,
        )
        for field in ("most_mw", "least_mw", "cost_eur_per_mwh")
    )
    return Plants(table, most_mw / table["capacity_mw"], least_mw / table["capacity_mw"], costs)


def merged(plants: Plants) -> Plants:
    """Sum the plants that a zonal market cannot tell apart, which changes no price or cost."""
    table = plants.table
    costs = pd.util.hash_pandas_object(plants.cost_eur_per_mwh.T, index=False)
    alone = table["ramp_share_per_h"].notna() | (table["fuel"] != "")
    keys = [table["zone"], table["carrier"], table["co2_t_per_mwh"], costs, alone.cumsum() * alone]
    group = table.groupby(keys, sort=False, dropna=False).ngroup()
    first = table[~group.duplicated()]
    capacity_mw = table["capacity_mw"].groupby(group).sum().to_numpy()
    is_single = group.value_counts().sort_index().to_numpy() == 1
    names = distinct(np.where(is_single, first.index, first["zone"] + " " + first["carrier"]))
    most, least = (
        ((shares * table["capacity_mw"]).T.groupby(group).sum().T / capacity_mw)
        .clip(upper=1)
        .set_axis(names, axis="columns")
        for shares in (plants.most_share, plants.least_share)
    )
    return Plants(
        first.assign(capacity_mw=capacity_mw).set_axis(names),
        most,
        least,
        plants.cost_eur_per_mwh[first.index].set_axis(names, axis="columns"),
    )


def distinct(names: Iterable[str]) -> pd.Index:
    """`names`, with a number after each repeat."""
    taken: dict[str, None] = {}
    for name in names:
        free, number = name, 1
        while free in taken:
            number += 1
            free = f"{name} ({number})"
        taken[free] = None
    return pd.Index(list(taken), dtype=str)


def carrier_co2_t_per_mwh(view: NetworkView, carrier: str) -> float:
    """Per MWh of fuel. Where no carrier emits anything, the network does not say."""
    factors = {name: row["co2_emissions"] for name, row in view.rows("Carrier").items()}
    return float(factors.get(carrier, np.nan)) if max(factors.values(), default=0) > 0 else np.nan
