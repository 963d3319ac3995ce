"""What the parts of the network builder share: carriers, free names and hourly values."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from cosim.data.packs.pack import Pack

LOST_LOAD = "lost load"
ELECTROLYSIS = "electrolysis"
DEMAND_RESPONSE = "demand response"
BORDER = "border"
WATER = "water"

if pypsa.options.api.legacy_string_dtype is None:  # PyPSA warns until someone has chosen
    pypsa.options.api.legacy_string_dtype = True


def free_name(wanted: str, taken: Iterable[str]) -> str:
    """`wanted`, numbered if it is taken."""
    names, name, number = set(taken), wanted, 1
    while name in names:
        number += 1
        name = f"{wanted} ({number})"
    return name


def hourly(table: pd.DataFrame | None, usual: pd.Series, pack: Pack) -> pd.DataFrame:
    """A column for each entry of `usual`: the table's if it has one, else the usual value."""
    values = np.tile(usual.to_numpy(dtype=float), (len(pack.times), 1))
    if table is not None:
        varies = usual.index.isin(table.columns)
        values[:, varies] = table[usual.index[varies]].to_numpy(dtype=float)
    return pd.DataFrame(values, pack.times, usual.index)


def outages_mw(pack: Pack, names: pd.Index) -> pd.DataFrame:
    """The capacity that is out in each hour. An outage in a part of an hour counts in part."""
    out_mw = pd.DataFrame(0.0, pack.times, names)
    if pack.market.outages is not None:
        hour = pd.Timedelta(hours=1)
        for outage in pack.market.outages[pack.market.outages["name"].isin(names)].itertuples():
            begun, ended = (
                np.clip(np.asarray((pack.times - time) / hour) + 1, 0, 1)
                for time in (outage.start, outage.end)
            )
            out_mw[outage.name] += outage.unavailable_mw * (begun - ended)
    return out_mw


class Components:
    """Collects components one by one, and hands them to PyPSA in one go, which is far faster."""

    def __init__(self) -> None:
        self._attributes: dict[str, dict[str, dict[str, Any]]] = {}

    def add(self, kind: str, name: str, **attributes: Any) -> str:
        """Add a component under a free name, which is returned. Attributes may be hourly."""
        of_kind = self._attributes.setdefault(kind, {})
        name = free_name(name, of_kind) if name in of_kind else name
        of_kind[name] = attributes
        return name

    def update(self, kind: str, name: str, **attributes: Any) -> None:
        self._attributes[kind][name] |= attributes

    def to_network(self, name: str, times: pd.DatetimeIndex) -> pypsa.Network:
        network = pypsa.Network(name=name)
        network.set_snapshots(pd.DatetimeIndex(times.tz_convert(None), freq=None).as_unit("ns"))
        carriers = {
            component["carrier"]
            for of_kind in self._attributes.values()
            for component in of_kind.values()
        }
        network.add("Carrier", sorted(carriers - {""}))
        for kind in sorted(self._attributes, key=lambda kind: kind != "Bus"):
            _add_all(network, kind, self._attributes[kind])
        return network


def _add_all(network: pypsa.Network, kind: str, components: dict[str, dict[str, Any]]) -> None:
    static: dict[str, dict[str, Any]] = {}
    varying: dict[str, dict[str, Any]] = {}
    for name, attributes in components.items():
        for attribute, value in attributes.items():
            if np.ndim(value) == 0:
                static.setdefault(attribute, {})[name] = value
                continue
            values = np.asarray(value, dtype=float)
            # Loads stay hourly even when flat, since that is where users look for them.
            if kind != "Load" and (values == values[0]).all():
                static.setdefault(attribute, {})[name] = values[0]
            else:
                varying.setdefault(attribute, {})[name] = values
    defaults = network.components[kind].defaults["default"]
    columns: dict[str, Any] = {}
    for attribute, given in static.items():
        is_text = isinstance(next(iter(given.values())), str)
        default = "" if is_text else defaults.get(attribute, np.nan)
        columns[attribute] = [given.get(name, default) for name in components]
    network.add(kind, list(components), **columns)
    for attribute, series in varying.items():
        frame = pd.DataFrame(series, network.snapshots).rename_axis(columns="name")
        network.components[kind].dynamic[attribute] = frame
