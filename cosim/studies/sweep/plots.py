"""The plots of a sweep's page."""

from typing import Literal, cast

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cosim.data.packs.pack import Pack
from cosim.report.maps.content import MapContent
from cosim.report.maps.ground import lay_ground
from cosim.report.maps.labels import Label
from cosim.report.maps.marks import Marks
from cosim.report.maps.still import draw_still
from cosim.report.pages import literal, new_figure
from cosim.report.palette import BLUE, FAINT, GREY, INK, ORANGE, VERMILION, WINE, YELLOW, colours
from cosim.report.words import shorten
from cosim.results.layers import points, zone_layer
from cosim.studies.sweep.effects import Response, is_number
from cosim.studies.sweep.tables import COST, PRICE, as_text

_MOST_ZONES = 10
_MOST_NAMED_SITES = 6
_MARKED_LEVEL = 0.1
_LAND = "#F4F0E4"
# Name, per cent of the runs from and to, size in points, and colour.
_SHARE_CLASSES = (
    ("Never", -1, 0, 2.5, FAINT),
    ("Up to 25 %", 0, 25, 6, YELLOW),
    ("25 to 50 %", 25, 50, 9, ORANGE),
    ("50 to 75 %", 50, 75, 12, VERMILION),
    ("Over 75 %", 75, 100, 15, WINE),
)


def tornado(effects: pd.DataFrame, middle_eur_per_kg: float) -> Figure:
    figure, axes = new_figure(height=1.0 + 0.55 * len(effects))
    least, most = effects["least_eur_per_kg"], effects["most_eur_per_kg"]
    middle = np.clip(middle_eur_per_kg, least, most)
    axes.barh(effects.index, middle - least, left=least, height=0.55, color=BLUE)
    axes.barh(effects.index, most - middle, left=middle, height=0.55, color=ORANGE)
    for row, bar in effects.iterrows():
        for value, cost, side, align in (
            (bar["cheapest_at"], bar["least_eur_per_kg"], -1, "right"),
            (bar["dearest_at"], bar["most_eur_per_kg"], 1, "left"),
        ):
            offset = {"xytext": (4 * side, 0), "textcoords": "offset points"}
            axes.annotate(_label(value), (cost, row), ha=align, va="center", size=9, **offset)
    axes.axvline(middle_eur_per_kg, color=INK, linewidth=0.8)
    axes.set_yticks(effects.index, [_in_two_lines(key) for key in effects["key"]], size=9)
    axes.use_sticky_edges = False
    axes.margins(x=0.25)
    axes.set(xlabel="EUR/kg", ylim=(len(effects) - 0.4, -0.6))
    axes.grid(visible=False, axis="y")
    return cast(Figure, figure)


def response_curves(response: Response, runs: pd.DataFrame) -> Figure:
    """Cost on the left, and mean prices with hydrogen on the right."""
    figure, (left, right) = new_figure(columns=2, height=3.0)
    curve, own = response.curve, runs.loc[response.runs]
    at, dots_at = curve.index, own[response.key]
    style = {"marker": "o", "markersize": 4}
    if not is_number(curve.index):
        at, dots_at = np.arange(len(curve)), curve.index.get_indexer(dots_at)
        style["linestyle"] = "none"
        labels = [_label(as_text(value)) for value in curve.index.tolist()]
        for axes in (left, right):
            axes.set_xticks(at, labels, size=8, rotation=90 * (sum(map(len, labels)) > 32))
            axes.set_xlim(-0.5, len(curve) - 0.5)
    left.plot(dots_at, own[COST], ".", color=GREY, alpha=0.6)
    left.plot(at, curve[COST], color=BLUE, **style)
    prices = curve.drop(columns=COST).rename(columns=lambda name: name.removeprefix(PRICE))
    moved_most = (prices.max() - prices.min()).nlargest(_MOST_ZONES).index
    lines = [
        right.plot(at, prices[zone], color=colour, **style)[0]
        for zone, colour in colours(prices.columns.intersection(moved_most, sort=False)).items()
    ]
    if lines:
        names = [literal(zone) for zone in prices if zone in moved_most]
        figure.legend(lines, names, loc="outside right upper", frameon=False, fontsize=8)
    for axes, unit in ((left, "EUR/kg"), (right, "Mean price, EUR/MWh")):
        axes.set_ylabel(unit)
        axes.ticklabel_format(axis="y", useOffset=False)
    figure.supxlabel(literal(response.key), size=10)
    return cast(Figure, figure)


def distribution(costs: pd.Series, risk: pd.DataFrame) -> Figure:
    figure, axes = new_figure(height=3.0)
    span = (costs.min(), max(costs.max(), costs.min() + 0.01))
    bins = int(np.clip(2 * np.sqrt(len(costs)), 10, 50))
    axes.hist(costs, bins=bins, range=span, color=BLUE, rwidth=0.92)
    marked = risk.set_index("level").loc[_MARKED_LEVEL]
    for name, cost, colour, line in (
        ("Mean", costs.mean(), INK, "-"),
        (f"VaR {_MARKED_LEVEL:.0%}", marked["var_eur_per_kg"], ORANGE, "-"),
        (f"CVaR {_MARKED_LEVEL:.0%}", marked["cvar_eur_per_kg"], VERMILION, "--"),
    ):
        axes.axvline(cost, color=colour, linestyle=line, label=f"{name}: {cost:.3f}")
    axes.set(xlabel="EUR/kg", ylabel="Runs")
    axes.locator_params(axis="y", integer=True)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return cast(Figure, figure)


def site_map(sites: pd.DataFrame, pack: Pack) -> Figure:
    layers = {"zones": zone_layer(pack), "sites": points(sites)}
    ground = lay_ground({name: own for name, own in layers.items() if len(own)}, pack.zones, None)
    places, zones = ground.layers["sites"], ground.layers["zones"]
    percent, marks = 100 * places["share_of_runs"], []
    for name, above, at_most, size_pt, colour in _SHARE_CLASSES:
        in_class = (percent > above) & (percent <= at_most)
        for is_central, suffix in ((False, ", on site"), (True, "")):
            own = places[in_class & ((places["role"] == "central") == is_central)]
            size, names = size_pt if is_central else size_pt / 2, list(own["name"])
            if names:
                style: Literal["circle", "diamond"] = "circle" if is_central else "diamond"
                marks.append(Marks(name + suffix, own.geometry, colour, size, names, style))
    labels = [
        Label(shorten(zone), centre.x, centre.y, is_zone=True)
        for zone, centre in zip(zones["zone"], zones["centre"], strict=True)
        if len(zones) <= _MOST_ZONES
    ]
    labels += [
        Label(f"{shorten(own.name)} {own.share_of_runs:.0%}", own.geometry.x, own.geometry.y, False)
        for own in places[(percent > 0) & (places["role"] == "central")]
        .head(_MOST_NAMED_SITES)
        .itertuples()
    ]
    content = MapContent(
        "How often each site is chosen",
        "Share of the runs with a plant there" + " · synthetic data" * bool(pack.synthetic),
        ground,
        [_LAND] * len(zones),
        [],
        marks,
        labels,
        pack.synthetic,
        [*ground.remarks, pack.description],
    )
    return draw_still(content)


def _label(text: str, most: int = 22) -> str:
    return literal(text if len(text) <= most else "…" + text[1 - most :])


def _in_two_lines(key: str) -> str:
    section, _, leaf = key.rpartition(".")
    return literal(f"{section}.\n{leaf}" if section and len(key) > 24 else key)
