"""The most that a built plant can deliver, and which of its limits it reaches when short.

A linear program for each plant. Hydrogen is counted in the MWh that it takes to make and ship it.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from cosim.bids import Bid, by_day, day_sums, store_change
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.errors import SolverError
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.sizes import Size, with_spare
from cosim.solver.program import Flags, Floats, Variables
from cosim.solver.session import solve
from cosim.studies.stress.built import Built
from cosim.technologies.storage import level

_ROUNDING = 1e-6  # relative
_SPARE = _ROUNDING / 10  # room for the solver, too little to count as a shortfall
# A delivered MWh is worth 1. Far below that, keep levelled deliveries level; then spare dear hours.
_UNEVEN_COST, _DEAREST_HOUR_COST = 1e-2, 1e-4


@dataclass(frozen=True, eq=False)
class Supply:
    """What one plant does for its consumers. Tables are by consumer and day."""

    consumers: np.ndarray
    demand_kg: Floats
    served_kg: Floats
    shipped_kg: Floats
    """As it would be handed out; differs from `served_kg` at a station with a tank."""
    bid: Bid
    reached: dict[str, Flags]
    """By limit and day: whether it is fully used while a consumer behind it is short."""
    most_kg: Floats | float = np.inf
    """By consumer: what its station can hand out in a day."""


def supply_of(
    plant: int,
    built: Built,
    problem: Problem,
    plan: Plan,
    prices: Floats,
    available_mw: Floats | float = np.inf,
) -> Supply:
    """`prices` are the zone's, and only choose the days of a shortfall that could fall on any.

    `available_mw` is the most that the market can bring to the plant in each hour.
    """
    if not plan.need_mwh[plant]:
        bid, nothing = (
            problem.operations_of(plan.plants)[plant].bid(plan.sizes[plant]),
            np.empty((0, problem.days)),
        )
        bid = replace(bid, max_mw=np.minimum(bid.max_mw, available_mw))
        return Supply(np.empty(0, np.intp), nothing, nothing, nothing, bid, {})
    model = _PlantModel(plant, built, problem, plan, available_mw)
    day_mwh = model.most_per_day_mwh
    made_mw, stored, served, shipped = model.solve(prices, day_mwh)
    if model.least_mw > 0 and not model.bid.store_mwh:
        # A day's output allows only so many hours at the minimum, and must fit into them.
        hours = np.floor(by_day(made_mw).sum(axis=1) / model.least_mw + _ROUNDING)
        day_mwh = np.minimum(day_mwh, hours * model.size[Size.POWER])
        made_mw, stored, served, shipped = model.solve(prices, day_mwh)

    is_short = served < model.demand * (1 - _ROUNDING) - 1e-9
    need_mwh, bid = shipped.sum(axis=0), model.bid
    if is_short.any() or not np.allclose(need_mwh, bid.need_mwh, rtol=_ROUNDING, atol=1e-9):
        # The program had a little room to spare, which the bid must not count on.
        within_mwh = np.minimum(need_mwh, day_mwh) if bid.is_daily else need_mwh * (1 - _ROUNDING)
        bid = replace(bid, need_mwh=within_mwh)
    if bid.is_daily:
        bid = replace(bid, need_mwh=np.minimum(bid.need_mwh, by_day(bid.max_mw).sum(axis=1)))
    reached = model.limits_reached(made_mw, stored, served, shipped, is_short)
    reached["minimum output"] = is_short.any(axis=0) & _is_full(by_day(made_mw).sum(1), day_mwh)
    reached["minimum output"] &= (day_mwh < model.most_per_day_mwh) & ~reached["capacity"]
    served = np.where(is_short, served, model.demand)
    shipped = np.where(model.is_levelled[:, None], shipped, served)
    per_kg = model.mwh_per_kg[:, None]
    return Supply(
        model.consumers,
        model.demand / per_kg,
        served / per_kg,
        shipped / per_kg,
        bid,
        reached,
        most_kg=model.station_mwh[:, None] / per_kg,
    )


def _is_full(used: Floats, limit: Floats | float) -> Flags:
    return np.asarray(used >= limit * (1 - 10 * _ROUNDING) - 1e-9)


class _PlantModel:
    def __init__(
        self, plant: int, built: Built, problem: Problem, plan: Plan, available_mw: Floats | float
    ) -> None:
        self._solver, self.days = problem.scenario.solver, problem.days
        hydrogen, candidate = problem.scenario.hydrogen, problem.candidates.iloc[plant]
        self.consumers = np.flatnonzero(problem.routes["candidate"] == plant)
        routes, own = problem.routes.iloc[self.consumers], built.consumers.iloc[self.consumers]
        self.mwh_per_kg = routes["shipped_kg"].to_numpy() * candidate["mwh_per_kg"]
        profile = problem.demand.profiles[candidate["profile"]].to_numpy(float)
        mean_mwh = routes["need_mwh"].to_numpy()
        self.demand = np.outer(mean_mwh, profile)

        self.is_levelled = own["levelled"].to_numpy(bool)
        self._keep = 1 - hydrogen.carriers.by_name()[candidate["carrier"]].tank.boil_off_per_day
        delivery = level(profile, self._keep).delivery if self.is_levelled.any() else 1.0
        self._level_mwh = delivery * mean_mwh[self.is_levelled]
        self._tank_mwh = own["tank_kg"].to_numpy()[self.is_levelled] * candidate["mwh_per_kg"]

        self.size = plan.sizes[plant].copy()
        self.size[Size.NEED] = mean_mwh[~self.is_levelled].sum()
        self.size[Size.LEVEL_NEED] = self._level_mwh.sum()
        self._operation = problem.operations[candidate["operation"]]
        self._roomy = self._operation.bid(with_spare(self.size))
        self.bid = self._operation.bid(self._operation.size_to_bid(self.size))
        self._lacks_power = by_day(available_mw < self.bid.max_mw).any(axis=1)
        self._roomy, self.bid = (
            replace(bid, max_mw=np.minimum(bid.max_mw, available_mw))
            for bid in (self._roomy, self.bid)
        )
        self.least_mw = float(candidate["min_running_mw"])

        peak_mwh = own["peak_kg_per_day"].to_numpy() * self.mwh_per_kg
        least_station_mwh = hydrogen.station.min_kg_per_day * self.mwh_per_kg
        is_station, mode = own["kind"] == "station", own["mode"].to_numpy()
        self.station_mwh = np.where(is_station, np.maximum(peak_mwh, least_station_mwh), np.inf)
        self._pipeline_mwh = np.where(mode == "pipeline", peak_mwh, np.inf)
        self._converts = bool(candidate["converts"])
        self._released_mwh = peak_mwh.sum() if self._converts else np.inf
        self.most_per_day_mwh = np.full(
            self.days, self.size[Size.DAILY] if self._converts else np.inf
        )
        self._fleets, self._trucks = _fleets(
            routes["busy_trucks"].to_numpy() / self.mwh_per_kg,
            own["trucks"].to_numpy(float),
            built.plants["trucks"].iloc[plant] if hydrogen.trucks.fleet == "pooled" else None,
        )

    def solve(self, prices: Floats, day_mwh: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """MW by hour and the store by day; then served and shipped by consumer and day.

        The plant's own `Operation` holds, with Σ shipped as its need. For each consumer and day:

            max  Σ served,   with served ≤ demand and the station's size, shipped ≤ its pipeline
        """
        days, hours, count = self.days, len(prices), len(self.consumers)
        spare, level_mwh = 1 + _SPARE, np.repeat(self._level_mwh, days)
        bid = replace(self._roomy, need_mwh=np.zeros(days))
        if self.least_mw > 0:
            bid = replace(bid, max_mw=np.where(bid.max_mw < self.least_mw, 0, bid.max_mw))
        hour_cost = _DEAREST_HOUR_COST * (prices - prices.min() + 1) / (np.ptp(prices) + 1)
        plant = replace(bid.program(np.arange(hours)), cost=np.pad(hour_cost, (0, days)))
        program, (own, served, shipped, tank, over, under) = plant.with_variables(
            Variables(np.minimum(self.demand, self.station_mwh[:, None] * spare).ravel(), -1.0),
            Variables(np.repeat(self._pipeline_mwh * spare, days)),
            Variables(np.repeat(self._tank_mwh * spare, days)),
            *[Variables(np.full(len(level_mwh), np.inf), _UNEVEN_COST)] * 2,
        )
        load, stored, each_day = own[:hours], own[hours:], sparse.eye_array(days)
        of_all = sparse.kron(np.ones((1, count)), each_day, format="csr")
        levelled = sparse.eye_array(count * days, format="csr")[np.repeat(self.is_levelled, days)]
        in_each_tank = sparse.eye_array(len(self._level_mwh))
        withdrawn = levelled.T @ sparse.kron(in_each_tank, store_change(days, self._keep)) @ tank
        need = sparse.eye_array(len(program.row_lower), days) @ of_all @ shipped
        busy_trucks = sparse.kron(self._fleets, each_day) @ shipped
        program = (
            replace(program, matrix=program.matrix - need)
            .with_rows(shipped + withdrawn - served, 0, 0)  # each station's balance
            .with_rows(levelled @ shipped - over + under, level_mwh, level_mwh)  # equal deliveries
            .with_rows(day_sums(days) @ load, upper=day_mwh * spare)  # the most that a day makes
            .with_rows(of_all @ served, upper=self._released_mwh * spare)  # reconversion
            .with_rows(busy_trucks, upper=np.repeat(self._trucks, days) + _ROUNDING)
        )
        outcome = solve(program, self._solver)
        if not outcome.has_solution:
            raise SolverError("The deliveries of a built plant could not be worked out.")
        values = np.maximum(outcome.values, 0)
        by_consumer = [(part @ values).reshape(count, days) for part in (served, shipped)]
        return load @ values, stored @ values, by_consumer[0], by_consumer[1]

    def limits_reached(
        self, made_mw: Floats, stored: Floats, served: Floats, shipped: Floats, is_short: Flags
    ) -> dict[str, Flags]:
        bid, power_mw = self._roomy, self.size[Size.POWER]
        made_mwh, short_day = by_day(made_mw).sum(axis=1), is_short.any(axis=0)
        at_capacity = _is_full(made_mwh, HOURS_PER_DAY * power_mw)
        at_conversion = _is_full(made_mwh, self.most_per_day_mwh)
        is_capped = _is_full(made_mwh, by_day(bid.max_mw).sum(axis=1)) & ~at_capacity
        at_supply, at_contract = is_capped & self._lacks_power, is_capped & ~self._lacks_power
        if bid.limit_hours is not None and bid.limit_mwh is not None:
            is_tight = _is_full(bid.limit_hours @ made_mw, bid.limit_mwh)
            is_tight[: self.days * (self._converts and bool(self._operation.store.any()))] = False
            at_contract |= by_day(is_tight.astype(float) @ bid.limit_hours).any(axis=1)
        full_fleets = _is_full(self._fleets @ shipped, self._trucks[:, None])
        by_consumer = {
            "trucks": (self._fleets > 0).T @ full_fleets,
            "pipeline": _is_full(shipped, self._pipeline_mwh[:, None]),
            "station": _is_full(served, self.station_mwh[:, None]),
        }
        is_dry = (stored <= _ROUNDING * bid.store_mwh) & (bid.store_mwh > 0)
        by_plant = {
            "capacity": at_capacity,
            "storage": is_dry & (at_capacity | at_conversion | at_contract | at_supply),
            "conversion": at_conversion | _is_full(served.sum(axis=0), self._released_mwh),
            "contracts": at_contract,
            "power supply": at_supply,
        }
        return {
            **{name: flags & short_day for name, flags in by_plant.items()},
            **{name: (flags & is_short).any(axis=0) for name, flags in by_consumer.items()},
        }


def _fleets(busy_per_mwh: Floats, own: Floats, pooled: float | None) -> tuple[Floats, Floats]:
    """The trucks that each consumer's MWh takes from each fleet, and the fleets' sizes."""
    if pooled is None:
        return np.diag(busy_per_mwh)[busy_per_mwh > 0], own[busy_per_mwh > 0]
    return busy_per_mwh[None, :], np.array([float(pooled)])
