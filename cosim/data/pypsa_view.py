"""Opening a PyPSA network, and its electricity system hour by hour."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from cosim.bundled import bundled_folder
from cosim.data.pypsa_hours import Hours
from cosim.errors import InputError, name_some
from cosim.scenario.yaml_files import read_yaml

if TYPE_CHECKING:
    import pypsa

_ELECTRIC = r"|ac|dc|hvdc|el|elec|electric|electricity|power|(low|medium|high) voltage"
_SIZES = {"Line": "s_nom", "Transformer": "s_nom", "Store": "e_nom"}


@cache
def import_figures() -> dict[str, Any]:
    return read_yaml(bundled_folder("inputs") / "technology" / "network_import.yaml")


def open_network(path: Path) -> pypsa.Network:
    """Read a netCDF file or a folder of CSV files."""
    if not path.exists():
        raise InputError(f"Cannot read {path}: there is no such file or folder.")
    if path.is_dir() and not (path / "buses.csv").is_file():
        raise InputError(f"{path} is not a PyPSA network: it has no buses.csv.")
    import pypsa

    chatter = logging.getLogger("pypsa")
    level = chatter.level
    chatter.setLevel(logging.ERROR)
    try:
        # PyPSA would otherwise ask the internet for its newest version.
        offline = pypsa.option_context("general.allow_network_requests", False)
        with warnings.catch_warnings(), offline:
            warnings.simplefilter("ignore")
            network = pypsa.Network()
            if path.is_dir():
                network.import_from_csv_folder(path)
            else:
                network.import_from_netcdf(path)
    except Exception as error:  # each of PyPSA's back ends raises errors of its own
        reason = (str(error).splitlines() or [type(error).__name__])[0][:200]
        raise InputError(
            f"{path} cannot be read as a PyPSA network (netCDF, or a folder of CSV files): {reason}"
        ) from None
    finally:
        chatter.setLevel(level)
    return network


class NetworkView:
    """Reads a network without changing it, and keeps notes on what a pack cannot hold."""

    def __init__(
        self, network: pypsa.Network, hours: Hours, bus_carriers: Collection[str] = ()
    ) -> None:
        self.network, self.hours = network, hours
        self.notes = list(hours.notes)
        carriers = network.buses["carrier"].fillna("").astype(str)
        electric = carriers.str.lower().str.fullmatch(_ELECTRIC)
        if absent := set(bus_carriers) - set(carriers):
            raise InputError(f"No bus has the carrier {name_some(sorted(absent))}.")
        self.buses = network.buses[electric | carriers.isin(bus_carriers)]
        if self.buses.empty:
            found = f" Its buses carry {name_some(carriers.unique())}." if len(carriers) else ""
            raise InputError(f"The network has no electricity bus (carrier AC or DC).{found}")
        self._refuse_unknown_buses()

    def active(self, kind: str) -> pd.DataFrame:
        static = self.network.components[kind].static
        return static[static["active"].astype(bool)]

    def electric(self, kind: str) -> pd.DataFrame:
        """The active components of a kind with one bus that stand at an electricity bus."""
        active = self.active(kind)
        return active[active["bus"].isin(self.buses.index)]

    def size(self, kind: str, names: pd.Index) -> pd.Series:
        """Capacities; in a solved network, extendable ones have their optimised value."""
        static, size = self.network.components[kind].static.loc[names], _SIZES.get(kind, "p_nom")
        extendable = static[f"{size}_extendable"].astype(bool)
        sizes = static[size].mask(extendable, static[[size, f"{size}_min"]].max(axis="columns"))
        if self.is_solved:
            sizes = sizes.mask(extendable, static[f"{size}_opt"])
        if sizes.isna().any():
            raise InputError(f"{kind} {name_some(names[sizes.isna()])}: {size} is not a number.")
        return sizes.astype(float).clip(lower=0)

    @property
    def is_solved(self) -> bool:
        kinds = ("Generator", "StorageUnit", "Link", "Line", "Transformer", "Store")
        return any(
            self.network.components[kind].static[f"{_SIZES.get(kind, 'p_nom')}_opt"].gt(0).any()
            for kind in kinds
        )

    def hourly(
        self, kind: str, attribute: str, names: pd.Index, *, allow_blank: bool = False
    ) -> pd.DataFrame:
        """An attribute for each hour, whether it varies or not."""
        dense = self.network.get_switchable_as_dense(kind, attribute, inds=names)
        values = self.hours.of(dense.reindex(columns=names))
        blank = values.columns[values.isna().any()]
        if len(blank) and not allow_blank:
            raise InputError(f"{kind} {name_some(blank)}: {attribute} is missing in some snapshot.")
        return values

    def customised(self, kind: str, attribute: str, names: pd.Index) -> pd.Index:
        """Those of `names` for which an attribute is not at PyPSA's default."""
        component = self.network.components[kind]
        default = component.defaults.at[attribute, "default"]
        static = component.static.loc[names, attribute]
        differs = static.notna() & (static != default)
        if attribute in component.dynamic:
            varying = component.dynamic[attribute]
            differs |= names.isin(varying.columns[(varying.notna() & (varying != default)).any()])
        return names[differs]

    def drop(self, what: str, names: Collection[str], consequence: str = "") -> None:
        if len(names):
            listed = f"Dropped {what} ({len(names)}: {name_some(names, 3)})"
            self.notes.append(f"{listed}; {consequence}." if consequence else f"{listed}.")

    def _refuse_unknown_buses(self) -> None:
        problems = []
        for kind in ("Generator", "Load", "StorageUnit", "Store", "Line", "Transformer", "Link"):
            active = self.active(kind)
            ends = active[active.columns.intersection(["bus", "bus0", "bus1"])]
            loose = active.index[~ends.isin(set(self.network.buses.index)).all(axis="columns")]
            if len(loose):
                problems.append(f"{kind} {name_some(loose)}: the bus is not in the network.")
        if problems:
            raise InputError(problems)
