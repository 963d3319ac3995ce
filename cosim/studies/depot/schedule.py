"""Whole refuellings that follow the relaxation: who fills up in which hour.

Vehicles choose one after another, each by dynamic programming over its stays at the depot, from
the hours that still have a free place. Only the hours are kept; the amounts are optimised again.
"""

from dataclasses import dataclass

import numpy as np

from cosim.solver.program import Flags, Floats
from cosim.studies.depot.tanks import Tank

# Weights that break ties, as shares of what a full tank is worth.
_FILL_WEIGHT = 2e-4
_TRACKING_WEIGHT_PER_H = 2e-4
_ENDS_H = 2000
"""The start and the end count as this many hours, so that the fleet can end as it starts."""
_LEVELS = (32, 256)
"""Steps between empty and full: coarse, and fine for a vehicle that has little room."""
_ATTEMPTS = 8


@dataclass(frozen=True, eq=False)
class Guide:
    """What the relaxation says of each hour."""

    price: Floats
    """Of a unit of fuel, less its value at the end of the period."""
    place_price: Floats
    """Of a place at the station."""
    fullness: Floats
    """Between 0 and 1."""
    refuelled: Floats
    typical_price: float


def choose_hours(tanks: list[Tank], vehicles_per_hour: int, guide: Guide) -> Flags | Tank:
    """A row for each vehicle, or else the vehicle for which no hours could be found."""
    # Those who take the most gain the most from a cheap hour.
    order = sorted(range(len(tanks)), key=lambda row: -tanks[row].use.sum())
    for attempt in range(_ATTEMPTS):
        fills = np.zeros((len(tanks), len(guide.price)))
        places, unserved = np.full(len(guide.price), vehicles_per_hour), guide.refuelled.copy()
        for row in order:
            # Among hours of one price, prefer those in which the relaxation refuels.
            nudge = 1e-6 * guide.typical_price * np.tanh(unserved / tanks[row].usable)
            weight = _FILL_WEIGHT * 4**attempt
            chooser = _Vehicle(tanks[row], guide, guide.price - nudge, places > 0, weight)
            found = next((x for x in map(chooser.cheapest, _LEVELS) if x is not None), None)
            if found is None:
                break
            fills[row] = found
            places -= found > 0
            unserved -= found
        else:
            return fills > 0
        # Try again with this vehicle first, and with everyone filling less often.
        if attempt == 0:
            order.sort(key=lambda row: -tanks[row].use.sum() / tanks[row].usable)
        order.insert(0, order.pop(order.index(row)))
    return tanks[order[0]]


@dataclass(frozen=True, eq=False)
class _Vehicle:
    tank: Tank
    guide: Guide
    price: Floats
    is_free: Flags
    fill_weight: float

    def cheapest(self, steps: int) -> Floats | None:
        """The amount in each hour. The state is all fuel taken so far, so use is not rounded."""
        tank = self.tank
        edges = np.flatnonzero(np.diff(tank.max_fill > 0, prepend=False, append=False))
        arrivals, departures = edges[::2], edges[1::2]
        used = np.append(0, np.cumsum(tank.use))
        # The start of the period counts as a stay of no length.
        lows = tank.reserve + used[np.append(arrivals, -1)]
        highs = tank.size + used[np.append(0, arrivals)]
        step = tank.usable / steps
        is_tight = highs - lows < tank.usable / 4
        grid = np.arange(tank.size, highs[-1] + step, step)
        grid = np.concatenate([tank.size - step * np.arange(1, steps + 1), grid])
        grid = np.unique(np.concatenate([grid, lows[is_tight], highs[is_tight]]))
        firsts = np.searchsorted(grid, lows - 1e-9 * tank.size)
        lasts = np.searchsorted(grid, highs + 1e-9 * tank.size)
        if (firsts >= lasts).any():
            return None

        worth = self.guide.typical_price * tank.usable
        moments = np.append(0, departures)
        targets = lows + self.guide.fullness[np.maximum(moments - 1, 0)] * (highs - lows)
        weights = np.diff(moments, append=len(tank.use)).astype(float)
        weights[[0, -1]] += _ENDS_H
        weights *= _TRACKING_WEIGHT_PER_H * worth / tank.usable**2

        states = grid[firsts[0] : lasts[0]]
        cost = weights[0] * (states - targets[0]) ** 2
        trail = []
        for stay, (arrival, departure) in enumerate(zip(arrivals, departures, strict=True), 1):
            hours = self._best_hours(arrival, departure)
            following = grid[firsts[stay] : lasts[stay]]
            total = cost + self._fill_cost(following[:, None] - states, hours, worth)
            trail.append((hours, states, total.argmin(axis=1)))
            cost = total.min(axis=1) + weights[stay] * (following - targets[stay]) ** 2
            states = following
        if not np.isfinite(cost.min()):
            return None

        fills, chosen = np.zeros(len(tank.use)), cost.argmin()
        for hours, earlier, came_from in reversed(trail):
            amount = states[chosen] - earlier[came_from[chosen]]
            count = int(np.ceil(amount / max(tank.max_vehicle_fill, 1e-9) - 1e-6))
            fills[hours[:count]] = amount / max(count, 1)
            states, chosen = earlier, came_from[chosen]
        return fills

    def _best_hours(self, arrival: int, departure: int) -> np.ndarray:
        hours = arrival + np.flatnonzero(self.is_free[arrival:departure])
        typical_fill = min(self.tank.max_vehicle_fill, self.tank.usable / 2)
        cost = self.price[hours] * typical_fill + self.guide.place_price[hours]
        return hours[np.argsort(cost, kind="stable")]

    def _fill_cost(self, amounts: Floats, hours: np.ndarray, worth: float) -> Floats:
        """Of taking each amount within one stay, cheapest hour first."""
        most = self.tank.max_vehicle_fill
        counts = np.ceil(amounts / most - 1e-6).astype(int)
        is_possible = (amounts > -1e-9) & (counts <= len(hours))
        is_possible &= amounts >= counts * self.tank.min_fill * (1 - 1e-9)
        fuel = np.append(0, np.cumsum(self.price[hours] * most))
        places = np.append(0, np.cumsum(self.guide.place_price[hours] + self.fill_weight * worth))
        cost = np.interp(amounts, most * np.arange(len(fuel)), fuel)
        return np.where(is_possible, cost + places.take(counts, mode="clip"), np.inf)
