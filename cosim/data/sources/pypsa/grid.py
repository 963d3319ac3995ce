"""A network's buses as zones, and its branches as limits between them."""

from collections import defaultdict
from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.cluster import hierarchy

from cosim.data.packs.columns import LINKS
from cosim.data.packs.market_tables import direction_name
from cosim.data.parsing.shapes import FAR_KM, SNAP_KM, distances_to_zones_km
from cosim.data.parsing.tables import empty_table
from cosim.data.sources.pypsa.carriers import CONVERTERS
from cosim.data.sources.pypsa.units import plural, read_unit
from cosim.data.sources.pypsa.view import Hourly, NetworkView
from cosim.errors import InputError, name_some
from cosim.yaml_files import bundled_figures

_IMPEDANCE = ("x", "r", "g", "b", "num_parallel", "model", "tap_ratio", "tap_side", "tap_position")


def bus_places(view: NetworkView) -> pd.DataFrame:
    """`lat` and `lon` of the electricity buses that have a place; PyPSA's default is 0, 0."""
    buses = view.buses[view.buses[["x", "y"]].notna().all(axis="columns")]
    buses = buses[(buses["x"] != 0) | (buses["y"] != 0)]
    points = gpd.GeoSeries.from_xy(buses["x"], buses["y"], crs=view.network.crs).to_crs(4326)
    places = pd.DataFrame({"lat": points.y, "lon": points.x}).rename_axis("name")
    outside = places.index[(places["lat"].abs() > 90) | (places["lon"].abs() > 180)]
    if len(outside):
        raise InputError(
            f"Bus {name_some(outside)}: x and y are not longitude and latitude. "
            "Give the network the srid of its coordinates."
        )
    return places


def zones_by_shapes(view: NetworkView, zone_shapes: gpd.GeoDataFrame) -> pd.Series:
    places = bus_places(view)
    if places.empty:
        raise InputError("No bus has coordinates, so none can be put in a zone by its shape.")
    distances = distances_to_zones_km(places["lat"], places["lon"], zone_shapes)
    off_km = distances.min(axis="columns")
    if len(far := off_km.index[off_km > FAR_KM]):
        raise InputError(
            f"Bus {name_some(far)} lies over {FAR_KM} km from every zone. Check that x is the "
            "longitude and y the latitude, and that the shapes cover the whole network."
        )
    # Offshore wind farms and the far ends of border lines lie further out than a coastal town.
    if len(outside := off_km.index[off_km > SNAP_KM]):
        view.notes.append(
            f"{len(outside)} bus(es) up to {off_km.max():.0f} km outside the shapes joined the "
            f"nearest zone: {name_some(outside, 3)}."
        )
    return _spread(view, distances.idxmin(axis="columns"), "coordinates")


def zones_by_column(view: NetworkView, column: str) -> pd.Series:
    buses = view.buses.assign(name=view.buses.index)
    if column not in buses:
        raise InputError(f"The buses have no column '{column}'. They have {name_some(buses, 30)}.")
    labels = buses[column].dropna().convert_dtypes().astype(str).str.strip()
    return _spread(view, labels[labels != ""], f"'{column}'")


def zones_by_clusters(view: NetworkView, count: int) -> pd.Series:
    """Ward's clustering of the buses' places, which needs no seed. Z1 is the northernmost."""
    places = bus_places(view)
    distinct = len(places.drop_duplicates())
    if not 1 <= count <= distinct:
        raise InputError(f"Cannot make {count} clusters of buses at {distinct} different places.")
    lat, lon = np.radians(places["lat"]), np.radians(places["lon"])
    on_globe = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    clusters = pd.Series(1, places.index)
    if count > 1:
        clusters[:] = hierarchy.cut_tree(hierarchy.ward(on_globe), n_clusters=count)[:, 0]
    ranks = places["lat"].groupby(clusters).mean().rank(ascending=False, method="first")
    names = ranks.map(lambda rank: f"Z{rank:0{len(str(count))}.0f}")
    return _spread(view, clusters.map(names), "coordinates")


def default_zones(view: NetworkView) -> pd.Series:
    buses = view.buses
    for column in ("zone", "country"):
        if column in buses and buses[column].fillna("").ne("").any():
            view.notes.append(f"Zones follow the buses' column '{column}'.")
            return zones_by_column(view, column)
    if len(buses) <= bundled_figures("technology/network_import")["most_buses_as_zones"]:
        view.notes.append("Each bus is a zone.")
        return pd.Series(buses.index, buses.index)
    view.notes.append(
        f"All {len(buses)} buses form one zone with one price. "
        "For several, use --zones, --zone-column or --clusters."
    )
    return pd.Series("all", buses.index)


def transfer_limits(
    view: NetworkView, zone_of_bus: pd.Series, security_margin: float
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """A link for each pair of neighbouring zones, and the hourly limits of those that vary."""
    limits: dict[tuple[str, str], np.ndarray] = defaultdict(lambda: np.zeros(len(view.hours.times)))
    for kind, branches in _branches(view):
        for name, first, second in branches[["bus0", "bus1"]].itertuples():
            origin, end = zone_of_bus[first], zone_of_bus[second]
            if kind in CONVERTERS:
                _note_further_ports(view, kind, name)
            if origin == end:
                view.keep(kind, name)
                view.drop(
                    f"{plural(kind)} within a zone", [name], "a zone has no congestion or loss"
                )
                continue
            if kind in CONVERTERS:
                forward_mw, backward_mw = _converter_limits_mw(view, kind, name, first, second)
            else:
                forward_mw = backward_mw = _line_limit_mw(view, kind, name, security_margin)
            limits[origin, end] += forward_mw
            limits[end, origin] += backward_mw
    rows = [
        (origin, end, limits[origin, end].max(), limits[end, origin].max())
        for origin, end in sorted(limits)
        if origin < end
    ]
    links = empty_table(LINKS)
    varying = {direction_name(*pair): mw for pair, mw in limits.items() if np.ptp(mw) > 0}
    return (
        pd.DataFrame(rows, columns=links.columns).round(6) if rows else links,
        pd.DataFrame(varying, view.hours.times).round(6) if varying else None,
    )


def _line_limit_mw(view: NetworkView, kind: str, name: str, security_margin: float) -> Hourly:
    view.keep(kind, name, ["s_max_pu", *_IMPEDANCE])
    view.drop(
        f"the impedance of {plural(kind)} between zones",
        [name],
        f"their ratings are summed, with a security margin of {security_margin:.0%}",
    )
    size_mw = view.size(kind, name)
    # A network that holds a margin back already is not cut a second time.
    share = view.hourly(kind, "s_max_pu", name).clip(0, 1 - security_margin)
    return np.asarray(share * (view.unlimited_mw if size_mw == np.inf else size_mw))


def _converter_limits_mw(
    view: NetworkView, kind: str, name: str, first: str, second: str
) -> tuple[Hourly, Hourly]:
    """Forward and backward, as measured at the first bus."""
    unit = read_unit(view, kind, name)
    view.keep(kind, name, unit.attributes)
    if not np.allclose(unit.rates[first], -unit.rates[second]):
        view.drop(f"the losses of {plural(kind)}", [name])
    ends_mw = [-unit.rates[first] * mw for mw in (unit.least_mw, unit.most_mw)]
    least_mw, most_mw = np.minimum(*ends_mw), np.maximum(*ends_mw)
    if (least_mw > 0).any() or (most_mw < 0).any():
        view.drop(f"the minimum flow or p_set of {plural(kind)}", [name], "only the maximum holds")
    return most_mw.clip(min=0), (-least_mw).clip(min=0)


def _note_further_ports(view: NetworkView, kind: str, name: str) -> None:
    row = view.rows(kind)[name]
    ports = view.network.components[kind].additional_ports
    if any(row[f"bus{port}"] in view.network.buses.index for port in ports):
        what = f"the further ports of {plural(kind)} between electricity buses"
        view.drop(what, [name], "what they draw or feed in there is missing")


def _branches(view: NetworkView) -> Iterator[tuple[str, pd.DataFrame]]:
    for kind in ("Line", "Transformer", *CONVERTERS):
        active = view.active(kind)
        electric = active[["bus0", "bus1"]].isin(set(view.buses.index)).all(axis="columns")
        if electric.any():
            yield kind, active[electric]


def _spread(view: NetworkView, zones: pd.Series, lacking: str) -> pd.Series:
    """Give each bus without a zone that of its neighbours, if they agree."""
    zones = zones.astype(object).reindex(view.buses.index)
    unplaced = zones.index[zones.isna()]
    ends = [branches[["bus0", "bus1"]].to_numpy() for _, branches in _branches(view)]
    pairs = np.concatenate([np.empty((0, 2), dtype=object), *ends, *(end[:, ::-1] for end in ends)])
    while zones.isna().any():
        nearby = pd.Series(zones[pairs[:, 1]].to_numpy(), pairs[:, 0]).dropna().groupby(level=0)
        agreed = nearby.first()[nearby.nunique() == 1].reindex(zones.index[zones.isna()]).dropna()
        if agreed.empty:
            raise InputError(f"Bus {name_some(zones.index[zones.isna()])} has no {lacking}.")
        zones[agreed.index] = agreed
    if len(unplaced):
        view.notes.append(
            f"{len(unplaced)} bus(es) without {lacking} joined their neighbours' zone: "
            f"{name_some(unplaced, 3)}."
        )
    return zones.astype(str)
