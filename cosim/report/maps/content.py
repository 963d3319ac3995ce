"""What is on the map of a result or of a pack, whichever library draws it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_hex

from cosim.data.packs.pack import Pack
from cosim.errors import InputError, name_some
from cosim.hydrogen.demand.consumers import build_stations
from cosim.report.findings import UNFINISHED, headline_costs, synthetic_sentence
from cosim.report.maps.ground import Ground, lay_ground
from cosim.report.maps.labels import Label
from cosim.report.maps.marks import Marks, all_marks, border_label, border_name, link_label
from cosim.report.palette import CHANGE_SCALE, DARKER_LAND, LAND, PRICE_SCALE
from cosim.report.words import count, run_title, shorten
from cosim.results.horizon import mean_years
from cosim.results.layers import pack_layers
from cosim.results.stored import StoredResult
from cosim.scenario.settings import Scenario

MOST_LABELS = 12


@dataclass(frozen=True, eq=False)
class Shading:
    """The zones' colour scale."""

    title: str
    scale: ScalarMappable


@dataclass(frozen=True, eq=False)
class MapContent:
    title: str
    subtitle: str
    ground: Ground
    zone_colours: list[str]
    zone_tooltips: list[str]
    marks: list[Marks]
    labels: list[Label]
    synthetic: str
    remarks: list[str]
    shading: Shading | None = None
    capacity_mw: pd.DataFrame | None = None
    """By zone and carrier, for a pack."""

    @property
    def footnote(self) -> str:
        return " ".join(filter(None, [synthetic_sentence(self.synthetic), *self.remarks]))


def result_content(
    result: StoredResult, colour: str = "price", period: int | None = None
) -> MapContent:
    """Of a run with periods, the last unless `period` names another. All share one colour scale."""
    if colour not in ("price", "change"):
        raise InputError(f"Zones can be coloured by 'price' or 'change', not by '{colour}'.")
    periods: dict[int | None, StoredResult] = mean_years(result) or {None: result}
    if period is not None and period not in periods:
        known = "no periods" if None in periods else f"the periods {name_some(periods)}"
        raise InputError(f"There is no period {period}: the run has {known}.")
    period = period or list(periods)[-1]
    content = _content(periods[period], colour, list(periods.values()))
    if (weather_years := len(result.by_year) // len(periods)) > 1:
        mean = f"Prices, flows and costs are the mean of {weather_years} weather years."
        content = replace(content, remarks=[mean, *content.remarks])
    return content if period is None else replace(content, title=f"{content.title}, {period}")


def _mean_change(result: StoredResult) -> pd.Series | None:
    before = result.prices_before
    return None if before is None else result.prices.mean() - before.mean()


def _content(result: StoredResult, colour: str, on_the_scale: list[StoredResult]) -> MapContent:
    summary, means, change = result.summary, result.prices.mean(), _mean_change(result)
    if colour == "change" and change is None:
        raise InputError("Only a coupled run has a price change. Colour this one by 'price'.")
    ground = lay_ground(result.layers, list(means.index), result.links)
    zones = list(ground.layers["zones"]["zone"])
    if colour == "change" and change is not None:
        values, style, title = change[zones], "+z,.2f", "Change in mean price, EUR/MWh"
    else:
        values, style, title = means[zones], "z,.1f", "Mean price, EUR/MWh"
    others = [
        _mean_change(one) if colour == "change" else one.prices.mean() for one in on_the_scale
    ]
    scale = _scale(pd.concat(others).loc[zones], is_change=colour == "change")

    def tooltip(zone: str) -> str:
        lines = [zone, f"Mean price {means[zone]:z,.2f} EUR/MWh"]
        if change is not None:
            lines.append(f"Change from hydrogen {change[zone]:+z,.2f} EUR/MWh")
        return "\n".join(lines)

    facts = [count(summary["days"], "day")]
    if result.plants is not None:
        facts = [
            *(
                f"{cost} {where}".removesuffix(" delivered")
                for where, cost in headline_costs(summary, 2).items()
            ),
            f"{count(summary['plants'], 'plant')} with {summary['electrolyser_mw']:,.0f} MW",
            count(summary["stations"], "station"),
            *["not converged"] * (summary["status"] in UNFINISHED),
        ]
    low, high = scale.get_clim()
    beyond = ""
    if not values.between(low, high).all():
        span = f"{values.min():{style}} to {values.max():{style}}"
        beyond = f"Some zones are off the scale: the range is {span}."
    return MapContent(
        run_title(summary),
        _subtitle(facts, summary["synthetic"]),
        ground,
        [to_hex(shade) for shade in scale.to_rgba(values.to_numpy())],
        [tooltip(zone) for zone in zones],
        all_marks(ground.layers),
        _labels(ground, [f"{shorten(zone)}\n{value:{style}}" for zone, value in values.items()]),
        summary["synthetic"],
        [*ground.remarks, beyond, _on_names(ground), summary.get("pack_description", "")],
        shading=Shading(title, scale),
    )


def pack_content(pack: Pack, scenario: Scenario) -> MapContent:
    """The scenario places stations, where the pack has none but has regions and towns."""
    stations, remarks = pack.stations, []
    if (
        (stations is None or scenario.demand.top_up)
        and pack.towns is not None
        and pack.regions is not None
    ):
        stations = build_stations(pack, scenario)
        remarks.append(f"Stations are placed for the fleet of scenario '{scenario.name}'.")
    ground = lay_ground(pack_layers(pack, stations), pack.zones, _links_and_borders(pack))
    zones = list(ground.layers["zones"]["zone"])
    capacity_mw = pack.generators.groupby(["zone", "carrier"])["capacity_mw"].sum()
    capacity_mw = capacity_mw.unstack(fill_value=0.0).reindex(pack.zones, fill_value=0.0)

    def tooltip(zone: str) -> str:
        sources = capacity_mw.loc[zone].sort_values(ascending=False)
        lines = [f"{carrier}: {mw:,.0f} MW" for carrier, mw in sources[sources > 0].items()]
        return "\n".join([zone, f"Mean load {pack.load_mw[zone].mean():,.0f} MW", *lines])

    facts = [count(len(pack.zones), "zone"), count(len(pack.sites), "candidate site")]
    if stations is not None:
        facts.append(count(len(stations), "placed station" if pack.stations is None else "station"))
    return MapContent(
        f"The pack {pack.name}",
        _subtitle(facts, pack.synthetic),
        ground,
        [DARKER_LAND if place % 2 else LAND for place in range(len(zones))],
        [tooltip(zone) for zone in zones],
        all_marks(ground.layers),
        _labels(ground, [shorten(zone) for zone in zones]),
        pack.synthetic,
        [*ground.remarks, *remarks, pack.description],
        capacity_mw=capacity_mw,
    )


def _subtitle(facts: list[str], synthetic: str) -> str:
    return " · ".join(facts + ["synthetic data"] * bool(synthetic))


def _links_and_borders(pack: Pack) -> pd.DataFrame:
    if pack.market.borders is None:
        return pack.links
    borders = pack.market.borders[["zone", "neighbour", "export_mw", "import_mw"]]
    borders = borders.set_axis(["from_zone", "to_zone", "forward_mw", "backward_mw"], axis=1)
    return pd.concat([pack.links, borders], ignore_index=True) if len(pack.links) else borders


def _named_plants(plants: pd.DataFrame) -> pd.DataFrame:
    """All, if they are few. Else the largest that are not at a station, where there are any."""
    plants = plants.sort_values("capacity_mw", ascending=False, kind="stable")
    if len(plants) <= MOST_LABELS:
        return plants
    apart = plants[plants["role"] != "onsite"]
    return apart.head(MOST_LABELS) if len(apart) else plants.head(MOST_LABELS // 2)


def _on_names(ground: Ground) -> str:
    plants = ground.layers.get("plants")
    if plants is None or len(named := _named_plants(plants)) == len(plants):
        return ""
    which = "" if (named["role"] == "onsite").any() else " that are not at a station"
    return f"Of the {len(plants):,} plants, only the largest{which} are named."


def _scale(values: pd.Series, *, is_change: bool) -> ScalarMappable:
    """A pale version of the colour map, so that the marks stand out."""
    low, high = values.min(), values.max()
    if len(values) > 50:  # a few buses with lost load would otherwise pale all others
        low, high = values.quantile([0.02, 0.98])
    if is_change:
        high = max(abs(low), abs(high), 0.01)
        name, part, low = CHANGE_SCALE, (0.2, 0.8), -high
    else:
        # Equal prices must not look different.
        spare = max(0.1 * abs(high) + 0.1 - (high - low), 0) / 2
        name, part, low, high = PRICE_SCALE, (0.08, 0.62), low - spare, high + spare
    shades = 0.4 + 0.6 * colormaps[name](np.linspace(*part, 9))
    return ScalarMappable(Normalize(low, high), LinearSegmentedColormap.from_list(name, shades))


def _labels(ground: Ground, zone_texts: list[str]) -> list[Label]:
    """Too many labels would hide the map; tooltips and tables have them all."""
    labels, links = [], ground.layers.get("links")
    if (borders := ground.layers.get("borders")) is not None and len(borders) <= 2 * MOST_LABELS:
        for border in borders.itertuples():
            text, (x, y) = border_label(border), border.geometry.coords[-1]
            labels.append(Label(text, x, y, False, True, layer=border_name(borders)))
    if "plants" in ground.layers:
        for plant in _named_plants(ground.layers["plants"]).itertuples():
            text, point = f"{shorten(plant.name, 20)}\n{plant.capacity_mw:,.1f} MW", plant.geometry
            labels.append(Label(text, point.x, point.y, False, True, ("plant", plant.name)))
    if len(zone_texts) <= 2 * MOST_LABELS:
        centres = ground.layers["zones"]["centre"]
        for text, point in zip(zone_texts, centres, strict=True):
            labels.append(Label(text, point.x, point.y, is_zone=True))
    if links is not None and len(links) <= MOST_LABELS:
        for link in links.itertuples():
            middle = link.geometry.centroid
            labels.append(Label(link_label(link), middle.x, middle.y, is_zone=False))
    return labels
