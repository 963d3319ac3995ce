"""A pack from a PyPSA network: reduced to zones, or with each bus as a zone."""

import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pypsa
from numpy.typing import NDArray

from cosim.data.packs.checks import unit_warnings, unsupplied_zones
from cosim.data.packs.columns import SITES, STATIONS
from cosim.data.packs.market_tables import MarketTables
from cosim.data.packs.pack import Pack
from cosim.data.packs.reading import read_pack
from cosim.data.packs.writing import write_pack_files
from cosim.data.parsing.shapes import read_zone_shapes
from cosim.data.parsing.times import find_timezone
from cosim.data.sources.pypsa import grid
from cosim.data.sources.pypsa.files import open_network
from cosim.data.sources.pypsa.fuels import fuel_plants
from cosim.data.sources.pypsa.generators import (
    Plants,
    generator_plants,
    joined,
    merged,
    shedding_offers,
)
from cosim.data.sources.pypsa.hours import network_hours
from cosim.data.sources.pypsa.losses import note_losses
from cosim.data.sources.pypsa.places import Places, given_places, stations_by_load, substation_sites
from cosim.data.sources.pypsa.storage import hydro_units, storage_table
from cosim.data.sources.pypsa.units import converters
from cosim.data.sources.pypsa.view import NetworkView
from cosim.errors import InputError, name_some
from cosim.files import new_folder
from cosim.yaml_files import bundled_figures


def import_network(path: Path, folder: Path, **options: Any) -> Pack:
    """Write the `zonal_pack` of a network's file, with its notes in `import.txt`."""
    remarks: list[str] = []
    pack = zonal_pack(open_network(path, remarks), **options)
    remarks = [remark.replace(f"{path}{os.sep}", "") for remark in remarks]
    pack = replace(pack, name=folder.resolve().name, notes=(*remarks, *pack.notes))
    with new_folder(folder) as scratch:
        write_pack_files(pack, scratch)
        try:
            read_pack(scratch)
        except InputError as error:
            faults = (text.replace(f"{scratch}{os.sep}", "") for text in error.problems)
            raise InputError(f"{path} gives a faulty pack: {text}" for text in faults) from None
        pack = replace(pack, notes=(*pack.notes, *unit_warnings(pack)))
        report = "".join(f"{line}\n" for line in (f"Imported from {path.name}.", *pack.notes))
        (scratch / "import.txt").write_text(report, encoding="utf-8")
    return pack


def zonal_pack(
    network: pypsa.Network,
    *,
    zones: str | Path | None = None,
    zone_column: str | None = None,
    clusters: int | None = None,
    security_margin: float | None = None,
    bus_carriers: Collection[str] = (),
    stations: Places | None = None,
    sites: Places | None = None,
    demand_tonnes_per_year: float | None = None,
    timezone: str = "UTC",
) -> Pack:
    """Reduce a network to zones. The pack's `notes` list whatever was dropped."""
    if sum(choice is not None for choice in (zones, zone_column, clusters)) > 1:
        raise InputError("Choose one of --zones, --zone-column and --clusters.")
    margin = (
        bundled_figures("technology/network_import")["security_margin"]
        if security_margin is None
        else security_margin
    )
    if not 0 <= margin < 1:
        raise InputError(f"The security margin is a share from 0 to below 1, but is {margin:g}.")
    hours = network_hours(network, find_timezone(timezone), exact=False)
    view = NetworkView(network, hours, bus_carriers)
    zone_shapes = None
    if zones is not None:
        zone_shapes = read_zone_shapes(Path(zones))
        zone_of_bus = grid.zones_by_shapes(view, zone_shapes)
        has_bus = zone_shapes.index.isin(zone_of_bus)
        view.drop("shapes without a bus", zone_shapes.index[~has_bus])
        zone_shapes = zone_shapes[has_bus].sort_index()
    elif zone_column is not None:
        zone_of_bus = grid.zones_by_column(view, zone_column)
    elif clusters is not None:
        zone_of_bus = grid.zones_by_clusters(view, clusters)
    else:
        zone_of_bus = grid.default_zones(view)

    links, hourly_limits = grid.transfer_limits(view, zone_of_bus, margin)
    plants, market = _supply(view, zone_of_bus)
    load_mw = view.bus_load_mw.T.groupby(zone_of_bus).sum().T.rename_axis(columns=None).round(6)
    note_losses(view)
    pack = _pack(view, load_mw, plants, links, zone_shapes)
    pack = replace(pack, market=replace(market, transfer_limits=hourly_limits))
    if pack.generators.empty:
        raise InputError("The network has no generator with a capacity. Solve it first.")
    if unsupplied := unsupplied_zones(pack):
        raise InputError(f"Zone {name_some(unsupplied)} has load, but no generator or link.")
    return _with_places(pack, view, zone_of_bus, stations, sites, demand_tonnes_per_year)


def nodal_pack(
    network: pypsa.Network,
    *,
    stations: Places | None = None,
    sites: Places | None = None,
    demand_tonnes_per_year: float | None = None,
    timezone: str = "UTC",
) -> Pack:
    """The hours, places and generators of a network that is itself solved as the market.

    Each electricity bus is a zone. Snapshots are in UTC, and are shown in `timezone`.
    """
    view = NetworkView(network, network_hours(network, find_timezone(timezone), exact=True))
    zone_of_bus = pd.Series(view.buses.index, view.buses.index, dtype=str)
    earlier_notes = list(view.all_notes())
    plants = joined(view, generator_plants(view, zone_of_bus))
    links, _ = grid.transfer_limits(view, zone_of_bus, 0)
    view.notes = earlier_notes
    view.dropped.clear()  # the market drops nothing of what the pack lacks
    pack = _pack(view, view.bus_load_mw, plants, links, None)
    return _with_places(pack, view, zone_of_bus, stations, sites, demand_tonnes_per_year)


def snapshot_of_hour(network: pypsa.Network) -> NDArray[np.int64]:
    """For each hour of the network's `nodal_pack`, the position of its snapshot."""
    return network_hours(network, "UTC", exact=True).snapshots[:, 0]


def _supply(view: NetworkView, zone_of_bus: pd.Series) -> tuple[Plants, MarketTables]:
    units, hydro = converters(view), hydro_units(view, zone_of_bus)
    storage = storage_table(view, units, zone_of_bus)
    burners = fuel_plants(view, units, zone_of_bus)
    separate = joined(view, [*generator_plants(view, zone_of_bus), *burners, *hydro.turbines])
    plants = merged(separate) if len(separate.table) else separate
    if len(plants.table) < len(separate.table):
        view.notes.append(
            f"Summed {len(separate.table)} generators into {len(plants.table)}, "
            "by zone, carrier and cost."
        )
    has_hydro = not hydro.reservoirs.empty
    return plants, MarketTables(
        storage=None if storage.empty else storage,
        marginal_costs=plants.marginal_costs(),
        minimum_output=plants.minimum_output(),
        reservoirs=hydro.reservoirs if has_hydro else None,
        inflow=hydro.inflow_mw if has_hydro else None,
        demand_response=shedding_offers(view, zone_of_bus),
    )


def _pack(
    view: NetworkView,
    load_mw: pd.DataFrame,
    plants: Plants,
    links: pd.DataFrame,
    zone_shapes: gpd.GeoDataFrame | None,
) -> Pack:
    name = view.network.name or "network"
    return Pack(
        name=name,
        timezone=str(view.hours.times.tz),
        load_mw=load_mw,
        generators=plants.generators(),
        availability=plants.availability(),
        links=links,
        sites=pd.DataFrame(),
        zone_shapes=zone_shapes,
        description=f"From the PyPSA network '{name}'.",
    )


def _with_places(
    pack: Pack,
    view: NetworkView,
    zone_of_bus: pd.Series,
    stations: Places | None,
    sites: Places | None,
    tonnes_per_year: float | None,
) -> Pack:
    if stations is not None and tonnes_per_year is not None:
        raise InputError("Give either stations or a demand in tonnes per year, not both.")
    buses = grid.bus_places(view)
    buses = buses.assign(zone=zone_of_bus[buses.index])
    context = (buses, pack.zones, pack.zone_shapes, view.notes)
    if sites is None:
        pack = replace(pack, sites=substation_sites(view, buses))
        if pack.sites.empty:
            view.notes.append("No bus has coordinates, so there are no candidate sites.")
    else:
        pack = replace(pack, sites=given_places(sites, "sites", SITES, *context))
    if stations is not None:
        pack = replace(pack, stations=given_places(stations, "stations", STATIONS, *context))
    elif tonnes_per_year is not None:
        mean_load_mw = view.bus_load_mw.mean()
        unplaced = mean_load_mw[mean_load_mw > 0].index.difference(buses.index)
        placed = stations_by_load(buses, mean_load_mw[buses.index], tonnes_per_year)
        if len(unplaced):
            view.notes.append(f"Bus {name_some(unplaced)} has no coordinates, and so no station.")
        synthetic = "The stations are synthetic: they are placed in proportion to the power load."
        pack = replace(pack, stations=placed, synthetic=synthetic)
    return replace(pack, notes=view.all_notes())
