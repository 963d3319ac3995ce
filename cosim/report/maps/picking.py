"""What a page shows for a plant or station that is picked on its map."""

from collections import defaultdict
from typing import Any

import shapely

from cosim.report.maps.content import MapContent
from cosim.report.maps.marks import Place, route_figures

_GROUPS = {"plant": "Plants", "station": "Stations and offtakers"}


def place_numbers(content: MapContent) -> dict[Place, int]:
    """How the figure's points and labels refer to the places."""
    places = (place for marks in content.marks for place in marks.places)
    return {place: number for number, place in enumerate(places)}


def picks(content: MapContent) -> dict[str, Any] | None:
    """The places with their figures, and the routes that join them. None where nothing is built."""
    layers, numbers = content.ground.layers, place_numbers(content)
    if not any(kind == "plant" for kind, _ in numbers):
        return None
    own_routes, partners = defaultdict(list), defaultdict(list)
    routes: list[dict[str, Any]] = []
    stations = layers["stations"].set_index("name")
    for route in layers["routes"].itertuples() if "routes" in layers else ():
        x, y = shapely.get_coordinates(route.geometry).round(2).T.tolist()
        text = f"{route.plant} to {route.station}: {route_figures(route)}"
        if "cost_eur_per_kg" in stations:
            text += f", {stations.loc[route.station, 'cost_eur_per_kg']:z,.2f} EUR/kg delivered"
        plant, station = numbers["plant", route.plant], numbers["station", route.station]
        for end in (plant, station):
            own_routes[end].append(len(routes))
        partners[plant].append(station)
        routes.append({"x": x, "y": y, "text": text})
    places = [
        {
            "number": numbers[place],
            "group": _GROUPS[place[0]],
            "x": round(shape.x, 2),
            "y": round(shape.y, 2),
            "lines": tooltip.split("\n"),
            "routes": own_routes[numbers[place]],
            "partners": partners[numbers[place]],
        }
        for marks in content.marks
        for place, shape, tooltip in zip(marks.places, marks.shapes, marks.tooltips, strict=False)
    ]
    return {"places": places, "routes": routes}
