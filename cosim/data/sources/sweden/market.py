"""The Swedish hydro and grid tables, which past years and 2030 have in common."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import pandas as pd

from cosim.bundled import bundled_folder
from cosim.yaml_files import read_yaml

Figures: TypeAlias = Mapping[str, Any]
MWH_PER_GWH = 1000


def market_figures() -> Figures:
    return read_yaml(bundled_folder("inputs") / "technology" / "sweden_market.yaml")


def reservoir_name(zone: str) -> str:
    return f"{zone} reservoirs"


def turbines(figures: Figures, capacity_mw: pd.Series, min_flow_mw: pd.Series) -> pd.DataFrame:
    """A zone's hydro in steps of rising bids. The first also holds the minimum flow."""
    steps, rise = figures["hydro_steps"], figures["calibrated"]["hydro_step_share"]
    step_mw = (capacity_mw - min_flow_mw) / steps
    rows = [
        {
            "name": f"{zone} hydro {step + 1}",
            "zone": zone,
            "carrier": "hydro",
            "capacity_mw": round(step_mw[zone] + (0 if step else min_flow_mw[zone]), 1),
            "marginal_cost_eur_per_mwh": 0.0,
            "fuel": reservoir_name(zone),
            "follows_neighbour": figures["guiding_neighbour"] if step else "",
            "follows_share": round(step * rise, 6),
        }
        for zone in figures["reservoir_gwh"]
        for step in range(steps)
    ]
    return pd.DataFrame(rows).set_index("name")


def neighbours(figures: Figures, neighbour_prices: pd.DataFrame) -> pd.DataFrame:
    """How the neighbours' prices respond to trade, and the CO2 of their power."""
    table = pd.DataFrame.from_dict(figures["neighbours"], orient="index").rename_axis("name")
    level = max(neighbour_prices[figures["guiding_neighbour"]].mean(), 0.0)
    rise = table.pop("response") * figures["calibrated"]["price_rise_share_per_twh"] * level
    return table.assign(rise_eur_per_mwh_per_twh=rise.round(4))


def links(figures: Figures, *, earlier: bool) -> pd.DataFrame:
    """The limits between zones, as offered to the market."""
    shares = figures["link_share"] | figures["calibrated"]["link_share"]
    rows = [
        (*name.split(">"), *(round(shares[name] * mw) for mw in limits))
        for name, limits in _rated_mw(figures, "links_mw", earlier).items()
    ]
    return pd.DataFrame(rows, columns=["from_zone", "to_zone", "forward_mw", "backward_mw"])


def borders(figures: Figures, *, earlier: bool) -> pd.DataFrame:
    """The borders, as offered to the market."""
    rows = [
        (*name.split(">"), *(round(figures["border_share"] * mw) for mw in limits))
        for name, limits in _rated_mw(figures, "borders_mw", earlier).items()
    ]
    return pd.DataFrame(rows, columns=["zone", "neighbour", "export_mw", "import_mw"]).assign(
        steps=1, step_eur_per_mwh=0.0, step_share=0.0
    )


def _rated_mw(figures: Figures, key: str, earlier: bool) -> dict[str, list[float]]:
    changes = figures["earlier_mw"] if earlier else {}
    return {name: changes.get(name, limits) for name, limits in figures[key].items()}
