"""The lines and points of a map, with their look and their tooltips."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import geopandas as gpd
import numpy as np
from numpy.typing import ArrayLike

from cosim.report.palette import GREY, INK, OLIVE, SKY, SLATE, WINE, colours
from cosim.report.words import shorten

CONGESTED_SHARE = 0.1
_LEAST_PLANT_PT = 6
Place: TypeAlias = tuple[str, str]
"""`plant` or `station`, and its name. A plant at a station may have the station's."""


@dataclass(frozen=True, eq=False)
class Marks:
    """One entry of the legend, and one layer switch."""

    name: str
    shapes: gpd.GeoSeries
    colour: str
    size_pt: ArrayLike
    """Width of lines, or diameter of points: one for all, or one each."""
    tooltips: list[str]
    style: Literal["line", "dashes", "arrow", "circle", "square", "diamond"]
    edge: str = INK
    sizes_key: dict[str, float] = field(default_factory=dict)
    """Sample sizes, by what they stand for."""
    places: Sequence[Place] = ()
    """What each point is, if it can be named or picked."""
    is_route: bool = False

    @property
    def is_line(self) -> bool:
        return self.style in ("line", "dashes", "arrow")

    @property
    def sizes_pt(self) -> Any:
        return np.broadcast_to(np.asarray(self.size_pt, dtype=float), len(self.shapes))


def all_marks(layers: Mapping[str, gpd.GeoDataFrame]) -> list[Marks]:
    """From the bottom of the map to its top."""
    makers = {
        "roads": _roads,
        "ferries": _ferries,
        "sites": lambda sites: _sites(sites, layers.get("plants")),
        "routes": _routes,
        "links": _links,
        "borders": _borders,
        "plants": _plants,
        "stations": _stations,
    }
    return [
        marks
        for name, make in makers.items()
        if name in layers
        for marks in make(layers[name])
        if len(marks.shapes)
    ]


def link_label(link: Any) -> str:
    if not hasattr(link, "mean_flow_mw"):
        return _limits(link)
    return f"{abs(link.mean_flow_mw):,.0f} MW\ncongested {_percent(link.congested_share)}"


def border_name(borders: gpd.GeoDataFrame) -> str:
    return "Mean net trade at a border" if "mean_flow_mw" in borders else "Border: limit out / in"


def border_label(border: Any) -> str:
    is_solved = hasattr(border, "mean_flow_mw")
    figure = f"{abs(border.mean_flow_mw):,.0f} MW" if is_solved else _limits(border)
    return f"{shorten(border.to_zone, 14)}\n{figure}"


def route_figures(route: Any) -> str:
    ferry_h = getattr(route, "ferry_h", 0)  # earlier releases had no ferries
    ferry = f" and {ferry_h:,.1f} h by ferry one way" if ferry_h > 0 else ""
    return (
        f"{route.distance_km:,.0f} km by {route.mode}{ferry}, "
        f"{route.shipped_kg_per_day:,.0f} kg a day"
    )


def _limits(link: Any) -> str:
    limits = dict.fromkeys(_mw(limit) for limit in (link.forward_mw, link.backward_mw))
    return f"{' / '.join(limits)} MW"


def _mw(limit_mw: float) -> str:
    return f"{limit_mw:z,.0f}" if np.isfinite(limit_mw) else "unlimited"


def _percent(share: float) -> str:
    return "<1 %" if 0 < share < 0.005 else f"{100 * share:.0f} %"


def _roads(roads: gpd.GeoDataFrame) -> Iterator[Marks]:
    tooltips = [f"{road.road}: {road.from_town} to {road.to_town}" for road in roads.itertuples()]
    yield Marks("Road", roads.geometry, "#B5AB9A", 0.55, tooltips, "line")


def _ferries(ferries: gpd.GeoDataFrame) -> Iterator[Marks]:
    tooltips = [
        f"Ferry: {ferry.from_town} to {ferry.to_town}, {ferry.hours:,.1f} h"
        for ferry in ferries.itertuples()
    ]
    yield Marks("Ferry", ferries.geometry, SKY, 2, tooltips, "dashes")


def _sites(sites: gpd.GeoDataFrame, plants: gpd.GeoDataFrame | None) -> Iterator[Marks]:
    if plants is not None:  # a site under a plant would take its tooltip
        sites = sites[~sites.geometry.to_wkb().isin(plants.geometry.to_wkb())]
    tooltips = [f"{site.name}\nCandidate site in {site.zone}" for site in sites.itertuples()]
    size_pt = 4 if len(sites) < 50 else 2.4
    yield Marks("Candidate site", sites.geometry, GREY, size_pt, tooltips, "square", GREY)


def _link_tooltip(link: Any) -> str:
    start, end = link.from_zone, link.to_zone
    lines = [f"{start} to {end}: limit {_mw(link.forward_mw)} MW"]
    lines.append(f"{end} to {start}: limit {_mw(link.backward_mw)} MW")
    if hasattr(link, "mean_flow_mw"):
        towards = end if link.mean_flow_mw >= 0 else start
        lines.append(f"Mean flow {abs(link.mean_flow_mw):,.0f} MW towards {towards}")
        lines.append(f"Congested in {_percent(link.congested_share)} of hours")
    return "\n".join(lines)


def _borders(borders: gpd.GeoDataFrame) -> Iterator[Marks]:
    name, lines = border_name(borders), borders.geometry
    if "mean_flow_mw" in borders:
        lines = lines.where(borders["mean_flow_mw"] >= 0, borders.reverse())
    yield Marks(name, lines, OLIVE, 1.3, list(map(_link_tooltip, borders.itertuples())), "arrow")


def _links(links: gpd.GeoDataFrame) -> Iterator[Marks]:
    is_solved = "mean_flow_mw" in links
    size_mw = (links["mean_flow_mw"] if is_solved else links["forward_mw"]).abs()
    largest_mw = max(size_mw[np.isfinite(size_mw)].to_numpy().max(initial=0), 1e-9)
    is_few = len(links) <= 40
    widths_pt = (0.8 + 2.8 * (size_mw / largest_mw).clip(upper=1)) * (1 if is_few else 0.6)
    if not is_solved:
        tooltips = list(map(_link_tooltip, links.itertuples()))
        yield Marks(
            "Link: limit along / against", links.geometry, SLATE, widths_pt, tooltips, "arrow"
        )
        return
    lines = links.geometry.where(links["mean_flow_mw"] >= 0, links.reverse())
    is_congested = links["congested_share"] >= CONGESTED_SHARE
    for name, colour, chosen in (
        ("Mean power flow", SLATE, ~is_congested),
        (f"Flow congested ≥ {_percent(CONGESTED_SHARE)} of hours", WINE, is_congested),
    ):
        tooltips = list(map(_link_tooltip, links[chosen].itertuples()))
        style: Any = "arrow" if is_few else "line"
        yield Marks(name, lines[chosen], colour, widths_pt[chosen], tooltips, style)


def _routes(routes: gpd.GeoDataFrame) -> Iterator[Marks]:
    for (mode, carrier), chosen in routes.groupby(["mode", "carrier"]):
        tooltips = [
            f"{route.plant} to {route.station}\n{route_figures(route)}"
            for route in chosen.itertuples()
        ]
        colour = colours([carrier])[carrier]
        if mode == "truck":
            width_pt = 1 if len(routes) < 40 else 0.6
            name = f"{carrier.upper()} by truck"
            yield Marks(name, chosen.geometry, colour, width_pt, tooltips, "line", is_route=True)
        else:
            yield Marks("Pipeline", chosen.geometry, colour, 1.6, tooltips, "dashes", is_route=True)


def _plants(plants: gpd.GeoDataFrame) -> Iterator[Marks]:
    plants = plants.sort_values("capacity_mw", ascending=False)
    capacity_mw = plants["capacity_mw"]
    largest_mw = capacity_mw.max()
    # Area is in proportion to capacity, on a scale that shrinks as plants get many.
    largest_pt = min(24, 30 / (capacity_mw.sum() / largest_mw) ** 0.27)
    least_pt = min(_LEAST_PLANT_PT, 0.7 * largest_pt)  # smaller ones would hide behind stations
    sizes_pt = (largest_pt * np.sqrt(capacity_mw / largest_mw)).clip(lower=least_pt)
    least_mw = largest_mw * (least_pt / largest_pt) ** 2
    key = {}
    for sample_mw in (float(f"{largest_mw * share:.1g}") for share in (1, 0.35)):
        if sample_mw > 1.3 * least_mw:
            key[f"{sample_mw:,g} MW"] = largest_pt * np.sqrt(sample_mw / largest_mw)
    if capacity_mw.min() < 0.3 * largest_mw or capacity_mw.min() < least_mw:
        key[f"{float(f'{least_mw:.2g}'):,g} MW or less"] = least_pt

    kinds = plants["role"].mask(plants["role"] == "central", plants["carrier"])
    names = {"onsite": "Plant at a station", "industrial": "Plant at an offtaker"}
    for kind, chosen in plants.groupby(kinds, sort=False):
        tooltips = [
            f"{plant.name}\n{plant.capacity_mw:,.1f} MW in {plant.zone}\n" + _how_it_runs(plant)
            for plant in chosen.itertuples()
        ]
        name, colour = names.get(kind, f"Central {kind.upper()} plant"), colours([kind])[kind]
        sizes = sizes_pt[chosen.index]
        places = [("plant", plant) for plant in chosen["name"]]
        yield Marks(name, chosen.geometry, colour, sizes, tooltips, "circle", "white", key, places)


def _how_it_runs(plant: Any) -> str:
    if not plant.stations:
        return "Idle: it serves nobody"
    hours, price = plant.full_load_hours, plant.mean_price_eur_per_mwh
    return f"{hours:,.0f} full-load hours at {price:z,.2f} EUR/MWh{_cost(plant, ' at the gate')}"


def _cost(place: Any, where: str) -> str:
    """A pack's places have none, and nor have those of an earlier release."""
    return (
        f"\n{place.cost_eur_per_kg:z,.2f} EUR/kg{where}"
        if hasattr(place, "cost_eur_per_kg")
        else ""
    )


def _stations(consumers: gpd.GeoDataFrame) -> Iterator[Marks]:
    for kind, chosen in consumers.groupby("kind", sort=False):
        tooltips = [
            f"{place.name}\n{kind.capitalize()} in {place.zone}, "
            f"{place.demand_kg_per_day:,.0f} kg a day"
            + (f"\nServed by {place.plant}" if "plant" in chosen else "")
            + _cost(place, " delivered")
            for place in chosen.itertuples()
        ]
        places = [("station", name) for name in chosen["name"]]
        if kind == "station":
            size_pt = 5 if len(chosen) < 30 else 3.4 if len(chosen) < 150 else 2.4
            yield Marks(
                "Station", chosen.geometry, "white", size_pt, tooltips, "circle", places=places
            )
        else:
            name = "Industrial offtaker"
            yield Marks(name, chosen.geometry, "white", 5, tooltips, "diamond", places=places)
