"""A PyPSA network's electricity system hour by hour, and the record of what is made of it."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pypsa
from numpy.typing import NDArray

from cosim.data.parsing.tables import Names
from cosim.data.sources.pypsa.carriers import breakpoints
from cosim.data.sources.pypsa.hours import Hours
from cosim.errors import InputError, name_some

Hourly = NDArray[np.float64]
"""A value for each hour, or a single one for all."""

SIZES = {
    **dict.fromkeys(("Generator", "StorageUnit", "Link", "Process"), "p_nom"),
    **dict.fromkeys(("Line", "Transformer"), "s_nom"),
    "Store": "e_nom",
}
_ELECTRIC = r"|ac|dc|hvdc|el|elec|electric|electricity|power|(low|medium|high) voltage"
# A pack holds finite numbers, so an infinite capacity becomes this multiple of the peak load.
_UNLIMITED_OVER_PEAK = 100


class NetworkView:
    """Reads a network without changing it, and keeps notes on what a pack cannot hold."""

    def __init__(
        self, network: pypsa.Network, hours: Hours, bus_carriers: Collection[str] = ()
    ) -> None:
        self.network, self.hours = network, hours
        self.notes = list(hours.notes)
        self.dropped: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        self.understood: dict[str, dict[str, set[str]]] = defaultdict(dict)
        """By kind and name, the attributes that are in the pack or in a note of their own."""
        self._rows: dict[str, dict[str, dict[str, Any]]] = {}
        self._components = {kind: network.components[kind] for kind in network.all_components}
        carriers = network.buses["carrier"].fillna("").astype(str)
        electric = carriers.str.lower().str.fullmatch(_ELECTRIC)
        if absent := set(bus_carriers) - set(carriers):
            raise InputError(f"No bus has the carrier {name_some(sorted(absent))}.")
        self.buses = network.buses[electric | carriers.isin(bus_carriers)]
        if self.buses.empty:
            found = f" Its buses carry {name_some(carriers.unique())}." if len(carriers) else ""
            raise InputError(f"The network has no electricity bus (carrier AC or DC).{found}")
        self._refuse_unknown_buses()
        self._check_series_names()

    def active(self, kind: str) -> pd.DataFrame:
        component = self._components[kind]
        if "active" not in component.static or component.static.empty:
            return component.static
        period = next(iter(self.network.periods), None)
        return component.static[component.get_active_assets(period).astype(bool)]

    def rows(self, kind: str) -> dict[str, dict[str, Any]]:
        """The static attributes of the active components, by name."""
        if kind not in self._rows:
            self._rows[kind] = self.active(kind).to_dict("index")
        return self._rows[kind]

    def electric(self, kind: str) -> list[str]:
        """The active components of a kind with one bus that stand at an electricity bus."""
        return [name for name, row in self.rows(kind).items() if row["bus"] in self.buses.index]

    def hourly(self, kind: str, attribute: str, name: str, *, allow_blank: bool = False) -> Hourly:
        """An attribute, whether it varies or not. A piecewise one has its value at full load."""
        series = self._components[kind].dynamic.get(attribute, ())
        if (curve := breakpoints(self.network, kind, attribute, name)) is not None:
            # A cost prices the step up to its breakpoint, and an efficiency all of the output.
            is_cost = attribute == "marginal_cost"
            values = np.array(
                [np.diff(curve.index) @ curve.iloc[1:] if is_cost else curve.iloc[-1]]
            )
        elif name in series:
            values = self.hours.of(series[name].to_numpy(dtype=float))
        else:
            values = np.array([self.rows(kind)[name][attribute]], dtype=float)
        if not allow_blank and np.isnan(values).any():
            raise InputError(f"{kind} '{name}': {attribute} is missing in some snapshot.")
        return values

    def mean(self, values: Hourly, what: str, name: str) -> float:
        """For what a pack holds as one number."""
        if not np.allclose(values, values[0]):
            self.drop(f"the changes in {what}", [name], "the mean is used")
        return float(values.mean())

    def size(self, kind: str, name: str) -> float:
        """An extendable size is the one that is set, else the optimised, else the present one."""
        row, size = self.rows(kind)[name], SIZES[kind]
        value = row[size]
        if row[f"{size}_extendable"]:
            if not np.isnan(row[f"{size}_set"]):
                value = row[f"{size}_set"]
            elif self.is_optimised(kind, name):
                value = row[f"{size}_opt"]
            value = np.clip(value, row[f"{size}_min"], row[f"{size}_max"])
        elif kind == "Transformer" and row["type"]:
            types = self.network.transformer_types
            if row["type"] not in types.index:
                raise InputError(f"Transformer '{name}': the type '{row['type']}' is not known.")
            value = types.at[row["type"], size]
        if np.isnan(value):
            raise InputError(f"{kind} '{name}': {size} is not a number.")
        return max(float(value), 0.0)

    def is_optimised(self, kind: str, name: str) -> bool:
        return bool(self.rows(kind)[name][f"{SIZES[kind]}_opt"] > 0) or self._is_wholly_solved

    @cached_property
    def _is_wholly_solved(self) -> bool:
        """Only then is an optimised size of 0 a result. A solver leaves none that cannot be 0."""
        has_results = False
        for kind, size in SIZES.items():
            table = self.active(kind)
            least = table[size].mask(table[f"{size}_extendable"].astype(bool), table[f"{size}_min"])
            has_result = table[f"{size}_opt"] > 0
            if ((least > 0) & ~has_result).any():
                return False
            has_results |= bool(has_result.any())
        return has_results

    @cached_property
    def bus_load_mw(self) -> pd.DataFrame:
        load_mw = {bus: np.zeros(len(self.hours.times)) for bus in self.buses.index}
        for name in self.electric("Load"):
            load = self.rows("Load")[name]
            load_mw[load["bus"]] -= self.hourly("Load", "p_set", name) * load["sign"]
            self.keep("Load", name, ["p_set", "sign"])
        return pd.DataFrame(load_mw, self.hours.times)

    @cached_property
    def unlimited_mw(self) -> float:
        return _UNLIMITED_OVER_PEAK * max(float(self.bus_load_mw.sum(axis="columns").max()), 1)

    def keep(self, kind: str, name: str, attributes: Iterable[str] | None = None) -> None:
        """Record that these attributes of a component are dealt with; by default, all are."""
        given = [*self.rows(kind)[name], "piecewise"] if attributes is None else attributes
        self.understood[kind].setdefault(name, set()).update(given)

    def drop(self, what: str, names: Iterable[str], consequence: str = "") -> None:
        self.dropped[what, consequence].update(dict.fromkeys(names))

    def all_notes(self) -> tuple[str, ...]:
        losses = [
            f"Dropped {what} ({len(names)}: {name_some(names, 3)}){consequence and '; '}"
            f"{consequence}."
            for (what, consequence), names in self.dropped.items()
            if names
        ]
        return tuple(dict.fromkeys([*self.notes, *losses]))

    def _refuse_unknown_buses(self) -> None:
        problems = []
        for kind in ("Load", *SIZES):
            ends = self.active(kind).filter(regex=r"^bus\d*$").fillna("")
            is_known = ends.isin(set(self.network.buses.index))
            further = ends.columns.difference(["bus", "bus0", "bus1"])
            is_known[further] |= ends[further] == ""
            if len(loose := ends.index[~is_known.all(axis="columns")]):
                problems.append(f"{kind} {name_some(loose)}: the bus is not in the network.")
        if problems:
            raise InputError(problems)

    def _check_series_names(self) -> None:
        """PyPSA passes over a series whose name matches no component."""
        problems = []
        for component in self.network.components.values():
            names, status = Names(component.static.index), component.defaults["status"]
            for attribute, table in (*component.dynamic.items(), *component.piecewise.items()):
                if table.empty or status.get(attribute) == "Output":
                    continue
                strays = table.columns.unique(0).difference(component.static.index)
                what = f"{attribute} of {component.list_name}"
                self.drop(f"series for {what} that the network does not have", strays)
                problems += [
                    f"The series {what} has the column '{stray}', but the {component.name} is "
                    f"called '{meant}'. Spell them alike."
                    for stray in strays
                    if (meant := names.find(str(stray)))
                ]
        if problems:
            raise InputError(problems)
