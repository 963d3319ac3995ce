"""The plots of a sweep's page."""

from typing import Any, Literal, cast

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cosim.data.packs.pack import Pack
from cosim.report.bars import name_rows
from cosim.report.hover import hover_along, hover_bins, row, rows_of
from cosim.report.key_words import key_label
from cosim.report.legends import add_legend
from cosim.report.maps.content import MapContent
from cosim.report.maps.ground import lay_ground
from cosim.report.maps.labels import Label
from cosim.report.maps.marks import Marks
from cosim.report.pages import literal, new_panel
from cosim.report.palette import BLUE, FAINT, GREY, INK, ORANGE, VERMILION, WINE, YELLOW, colours
from cosim.report.words import distinct_labels, shorten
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
    figure, axes = new_panel(height=1.0 + 0.55 * len(effects))
    least, most = effects["least_eur_per_kg"], effects["most_eur_per_kg"]
    middle = np.clip(middle_eur_per_kg, least, most)
    axes.barh(effects.index, middle - least, left=least, height=0.55, color=BLUE)
    axes.barh(effects.index, most - middle, left=middle, height=0.55, color=ORANGE)
    for place, bar in effects.iterrows():
        for value, cost, side, align in (
            (bar["cheapest_at"], bar["least_eur_per_kg"], -1, "right"),
            (bar["dearest_at"], bar["most_eur_per_kg"], 1, "left"),
        ):
            offset = {"xytext": (4 * side, 0), "textcoords": "offset points"}
            axes.annotate(_label(value, 12), (cost, place), ha=align, va="center", size=9, **offset)
    axes.axvline(middle_eur_per_kg, color=INK, linewidth=0.8)
    names = effects["key"].map(key_label)
    name_rows(axes, names, width=22)
    axes.use_sticky_edges = False
    axes.margins(x=0.3)
    axes.locator_params(axis="x", nbins=5)
    axes.set_xlabel("EUR/kg")
    rows = [
        row("Cheapest at", effects["cheapest_at"]),
        row("Cost there", least, "EUR/kg", 3, BLUE),
        row("Dearest at", effects["dearest_at"]),
        row("Cost there", most, "EUR/kg", 3, ORANGE),
    ]
    hover_along(axes, "y", effects.index, names, rows)
    return cast(Figure, figure)


def cost_response(response: Response, runs: pd.DataFrame) -> Figure:
    curve, own = response.curve, runs.loc[response.runs]
    figure, axes, at, style = _against_the_key(response, "EUR/kg")
    dots_at = own[response.key]
    if not is_number(curve.index):
        dots_at = curve.index.get_indexer(dots_at)
    axes.plot(dots_at, own[COST], ".", color=GREY, alpha=0.6)
    axes.plot(at, curve[COST], color=INK, **style)
    hover_along(axes, "x", at, _titles(response), [row("Cost", curve[COST], "EUR/kg", 3, INK)])
    return cast(Figure, figure)


def price_response(response: Response) -> Figure:
    """Mean prices with hydrogen, in the zones where they move most."""
    figure, axes, at, style = _against_the_key(response, "Mean price, EUR/MWh")
    prices = response.curve.drop(columns=COST).rename(columns=lambda name: name.removeprefix(PRICE))
    moved_most = (prices.max() - prices.min()).nlargest(_MOST_ZONES).index
    prices = prices[prices.columns.intersection(moved_most, sort=False)]
    shades = colours(prices.columns)
    lines = [axes.plot(at, prices[zone], color=shades[zone], **style)[0] for zone in prices]
    add_legend(figure, dict(zip(map(literal, distinct_labels(prices)), lines, strict=True)))
    hover_along(axes, "x", at, _titles(response), rows_of(prices, "EUR/MWh", shades.values()))
    return cast(Figure, figure)


def _against_the_key(response: Response, unit: str) -> tuple[Any, Any, Any, dict[str, Any]]:
    """A panel, the places of the key's values on it, and the style of a curve through them."""
    figure, axes = new_panel(height=3.0)
    at, style = response.curve.index, {"marker": "o", "markersize": 4}
    if not is_number(at):
        labels = [_label(as_text(value)) for value in at.tolist()]
        at, style["linestyle"] = np.arange(len(at)), "none"
        is_crowded = sum(map(len, labels)) > 40
        axes.set_xticks(at, labels, size=9, rotation=90 * is_crowded)
        axes.set_xlim(-0.5, len(at) - 0.5)
        figure.set_figheight(3.0 + 1.2 * is_crowded)
    axes.set(xlabel=literal(shorten(key_label(response.key), 54)), ylabel=unit)
    axes.ticklabel_format(axis="y", useOffset=False)
    return figure, axes, at, style


def _titles(response: Response) -> list[str]:
    values = response.curve.index.tolist()
    return [f"{key_label(response.key)}: {as_text(value)}" for value in values]


def distribution(costs: pd.Series, risk: pd.DataFrame) -> Figure:
    figure, axes = new_panel(height=3.0)
    span = (costs.min(), max(costs.max(), costs.min() + 0.01))
    bins = int(np.clip(2 * np.sqrt(len(costs)), 10, 50))
    counts, edges, _ = axes.hist(costs, bins=bins, range=span, color=BLUE, rwidth=0.92)
    hover_bins(axes, counts, edges, "EUR/kg", "Runs")
    marked, lines = risk.set_index("level").loc[_MARKED_LEVEL], {}
    for name, cost, colour, line in (
        ("Mean", costs.mean(), INK, "-"),
        (f"VaR {_MARKED_LEVEL:.0%}", marked["var_eur_per_kg"], ORANGE, "-"),
        (f"CVaR {_MARKED_LEVEL:.0%}", marked["cvar_eur_per_kg"], VERMILION, "--"),
    ):
        lines[f"{name}: {cost:.3f}"] = axes.axvline(cost, color=colour, linestyle=line)
    axes.set(xlabel="EUR/kg", ylabel="Runs")
    axes.locator_params(axis="y", integer=True)
    add_legend(figure, lines)
    return cast(Figure, figure)


def site_map(sites: pd.DataFrame, pack: Pack) -> MapContent:
    layers = {"zones": zone_layer(pack), "sites": points(sites)}
    ground = lay_ground({name: own for name, own in layers.items() if len(own)}, pack.zones, None)
    places, zones = ground.layers["sites"], ground.layers["zones"]
    percent, marks = 100 * places["share_of_runs"], []
    for name, above, at_most, size_pt, colour in _SHARE_CLASSES:
        in_class = (percent > above) & (percent <= at_most)
        for is_central, suffix in ((False, ", on site"), (True, "")):
            own = places[in_class & ((places["role"] == "central") == is_central)]
            size = size_pt if is_central else size_pt / 2
            tooltips = [
                f"{one.name}\nChosen in {one.share_of_runs:.0%} of the runs"
                for one in own.itertuples()
            ]
            if tooltips:
                style: Literal["circle", "diamond"] = "circle" if is_central else "diamond"
                named = [("plant", site) for site in own["name"]] * is_central
                marks.append(
                    Marks(name + suffix, own.geometry, colour, size, tooltips, style, places=named)
                )
    labels = [
        Label(shorten(zone), centre.x, centre.y, is_zone=True)
        for zone, centre in zip(zones["zone"], zones["centre"], strict=True)
        if len(zones) <= _MOST_ZONES
    ]
    labels += [
        Label(
            f"{shorten(own.name)}\n{own.share_of_runs:.0%}",
            own.geometry.x,
            own.geometry.y,
            is_zone=False,
            is_place=True,
            place=("plant", own.name),
        )
        for own in places[(percent > 0) & (places["role"] == "central")]
        .head(_MOST_NAMED_SITES)
        .itertuples()
    ]
    return MapContent(
        "How often each site is chosen",
        "Share of the runs with a plant there" + " · synthetic data" * bool(pack.synthetic),
        ground,
        [_LAND] * len(zones),
        list(zones["zone"]),
        marks,
        labels,
        pack.synthetic,
        [*ground.remarks, pack.description],
    )


def _label(text: str, most: int = 22) -> str:
    return literal(text if len(text) <= most else "…" + text[1 - most :])
