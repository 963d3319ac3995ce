"""Links and processes that make power from a fuel, as plants.

At each port of another carrier, a generator or store sets the price: of the fuel that the plant
draws, or of the CO2 that it gives off. For a dispatch with the rate r at each port,

    cost = (marginal_cost - Σ r × price) / (r at the electricity bus).
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cosim.data.sources.pypsa.carriers import air_buses, fuel_co2_t_per_mwh, is_shedding
from cosim.data.sources.pypsa.generators import Plant, carrier_co2_t_per_mwh, unit_plants
from cosim.data.sources.pypsa.units import Unit, read_unit
from cosim.data.sources.pypsa.view import SIZES, Hourly, NetworkView

_SELLS, _BUYS = 1, -1


@dataclass(frozen=True, eq=False)
class _Trader:
    """A generator or store that sells to a bus, or buys from it."""

    kind: str
    name: str
    price_eur_per_mwh: Hourly
    most_mw: Hourly
    attributes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Port:
    trader: _Trader
    is_ample: bool
    is_exact: bool
    """Whether the trader's price and limit are all that the bus means to a plant."""


def fuel_plants(view: NetworkView, units: list[Unit], zone_of_bus: pd.Series) -> Iterator[Plant]:
    """Of the `units` that are not yet dealt with, those that feed one zone and have a supply."""
    zones, buses = zone_of_bus.to_dict(), _OtherBuses(view, units)
    air, fuel_co2 = air_buses(view.network), fuel_co2_t_per_mwh(view.network)
    for unit in units:
        electric = {bus: rate for bus, rate in unit.rates.items() if bus in zones}
        output = sum(electric.values(), np.zeros(1))
        is_free = unit.name not in view.understood[unit.kind]
        if not is_free or len({zones[bus] for bus in electric}) != 1 or output.max() <= 0:
            continue
        rates = {bus: rate for bus, rate in unit.rates.items() if bus not in zones and rate.any()}
        ports = {bus: buses.port(bus, _side(rate)) for bus, rate in rates.items()}
        fuels = [bus for bus, rate in rates.items() if _side(rate) == _SELLS and bus not in air]
        if not all(ports[bus] for bus in fuels):
            continue
        emitted = [rate for bus, rate in unit.rates.items() if bus in air]
        own_co2 = carrier_co2_t_per_mwh(view, unit.carrier)
        if not emitted and own_co2 > 0:
            emitted = [-rates[bus] * own_co2 for bus in fuels[:1]]
        emitted = emitted or [-rates[bus] * fuel_co2[bus] for bus in fuels if bus in fuel_co2]
        for bus, port in ports.items():
            unit = _trading(view, unit, rates[bus], port, is_air=bus in air)
        co2_t_per_mwh = sum(emitted, np.zeros(1)) if emitted else np.array([np.nan])
        yield from unit_plants(view, unit, zones[next(iter(electric))], output, co2_t_per_mwh)


def _side(rate: Hourly) -> int:
    """What a port needs a trader to do."""
    return _SELLS if rate.mean() < 0 else _BUYS


def _trading(view: NetworkView, unit: Unit, rate: Hourly, port: _Port | None, is_air: bool) -> Unit:
    """The unit with the cost and limit of one of its ports."""
    if port is None:
        view.drop("the other outputs of plants", [unit.name], "they earn and cost nothing")
        return unit
    trader, most_mw, carrier = port.trader, unit.most_mw, unit.carrier
    view.keep(trader.kind, trader.name, trader.attributes)
    if not port.is_exact:
        view.drop(
            "what else limits or prices the fuel and by-products of plants",
            [unit.name],
            "each trades with one generator or store, as if alone",
        )
    if is_air and trader.price_eur_per_mwh.any():
        view.notes.append(
            f"The plants' costs include the CO2 price of '{trader.name}', "
            f"{-trader.price_eur_per_mwh.mean():,g} EUR/t. market.co2_eur_per_t adds to it."
        )
    if trader.kind == "Generator" and not port.is_ample:
        most_mw = np.minimum(most_mw, trader.most_mw / np.maximum(np.abs(rate), 1e-12))
    # Wind or sun behind a converter is what the plant is, whatever the converter is called.
    if trader.kind == "Generator" and _side(rate) == _SELLS:
        supplied = view.rows(trader.kind)[trader.name]["carrier"]
        is_variable = trader.most_mw.min() < trader.most_mw.max()
        carrier = (supplied or carrier) if is_variable else (carrier or supplied)
    cost = unit.cost_eur_per_mwh - rate * trader.price_eur_per_mwh
    return replace(unit, carrier=carrier, most_mw=most_mw, cost_eur_per_mwh=cost)


class _OtherBuses:
    """What stands at each bus that does not carry electricity."""

    def __init__(self, view: NetworkView, units: list[Unit]) -> None:
        self._view, self._ports = view, dict[tuple[str, int], _Port | None]()
        self._attached, self._units = attached_to_buses(view), defaultdict[str, list[Unit]](list)
        for unit in units:
            for bus in unit.rates:
                self._units[bus].append(unit)

    def port(self, bus: str, side: int) -> _Port | None:
        if (bus, side) not in self._ports:
            self._ports[bus, side] = self._best_port(bus, side)
        return self._ports[bus, side]

    def _best_port(self, bus: str, side: int) -> _Port | None:
        """The trader with the best price among those that can serve all, else among the rest."""
        users = [unit for unit in self._units[bus] if _side(unit.rates[bus]) == side]
        wanted_mw = sum((np.abs(unit.rates[bus]) * unit.most_mw for unit in users), np.zeros(1))
        is_alone = len(self._attached[bus]) == 1 and len(users) == len(self._units[bus])
        ports = []
        for kind, name in self._attached[bus]:
            if (trader := self._trader(kind, name, side)) is None:
                continue
            is_ample = bool((trader.most_mw >= wanted_mw).all())
            if is_ample or kind == "Generator" or side == _BUYS:  # a small store is no supply
                is_own = kind == "Generator" and len(users) == 1
                ports.append(_Port(trader, is_ample, is_alone and (is_ample or is_own)))
        return min(
            ports,
            key=lambda port: (not port.is_ample, side * port.trader.price_eur_per_mwh.mean()),
            default=None,
        )

    def _trader(self, kind: str, name: str, side: int) -> _Trader | None:
        view, row = self._view, self._view.rows(kind)[name]
        if kind not in ("Generator", "Store") or row.get("e_cyclic") or not row["sign"]:
            return None
        # An extendable supply was sized for the network's own load, and is no limit.
        nominal, attributes = SIZES[kind], ("marginal_cost", f"{SIZES[kind]}_extendable")
        can_grow = row[f"{nominal}_extendable"] and np.isnan(row[f"{nominal}_set"])
        size = row[f"{nominal}_max"] if can_grow else view.size(kind, name)
        price = view.hourly(kind, "marginal_cost", name)
        if kind == "Generator":
            unit = read_unit(view, kind, name, size)
            ends_mw = [mw * row["sign"] * side for mw in (unit.least_mw, unit.most_mw)]
            most_mw = np.maximum(*ends_mw).clip(min=0)
            is_forced = (np.minimum(*ends_mw) > 0).any()
            kept = ("sign", "p_max_pu") if is_forced else unit.attributes
            trader = _Trader(
                kind, name, price / row["sign"], most_mw, (*attributes, "efficiency", *kept)
            )
            return trader if most_mw.any() else None
        limit = "e_min_pu" if side == _SELLS else "e_max_pu"
        share = float((side * view.hourly(kind, limit, name)).max())
        room_mwh = side * row["e_initial"] - (share * size if share else 0.0)
        most_mw = np.array([room_mwh / len(view.hours.times)])
        levels = ("e_initial", "e_min_pu", "e_max_pu")
        return _Trader(kind, name, price, most_mw, (*attributes, *levels)) if room_mwh > 0 else None


def attached_to_buses(view: NetworkView) -> dict[str, list[tuple[str, str]]]:
    """The kind and name of each component with one port, save the generators that shed load."""
    shedding, attached = is_shedding(view.network), defaultdict(list)
    for kind in ("Generator", "Store", "StorageUnit", "Load"):
        for name, row in view.rows(kind).items():
            if kind != "Generator" or not shedding[name]:
                attached[row["bus"]].append((kind, name))
    return attached
