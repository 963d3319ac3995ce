"""Rebuild the packs `sweden-2035` and `sweden-2040`, offline. They have no series of their own.

python -m networks.build_sweden_2040 [FOLDER_OF_BOTH]
"""

import sys
from pathlib import Path

import pandas as pd
import yaml

from cosim.data.packs.folders import find_pack
from cosim.data.packs.pack import FORMAT_VERSION
from cosim.data.parsing.csv_output import write_csv
from cosim.data.sources.sweden.market import Figures
from cosim.yaml_files import read_yaml
from networks import build_sweden_2030

FIGURES = Path(__file__).with_name("sweden_2040_figures.yaml")
BASIS = {
    2035: "assumed halfway between TYNDP 2024's for 2030 and 2040",
    2040: "of TYNDP 2024",
}


def figures_in(year: int) -> Figures:
    """Those of 2030, with loads and capacities on a straight line to 2040."""
    first, last = read_yaml(build_sweden_2030.FIGURES), read_yaml(FIGURES)
    progress = (year - 2030) / (2040 - 2030)

    def between(start: dict[str, float], end: dict[str, float]) -> dict[str, float]:
        return {zone: (1 - progress) * start.get(zone, 0) + progress * end[zone] for zone in end}

    capacity_mw = {
        carrier: between(first["capacity_mw"].get(carrier, {}), by_zone)
        for carrier, by_zone in last["capacity_mw"].items()
    }
    return first | {
        "load_twh": between(first["load_twh"], last["load_twh"]),
        "capacity_mw": first["capacity_mw"] | capacity_mw,
    }


def load_scale(year: int) -> float:
    """The `market.load_scale` that turns the load of 2030 into that of `year`."""
    then, now = (sum(figures_in(at)["load_twh"].values()) for at in (year, 2030))
    return round(then / now, 3)


def generators(figures: Figures) -> pd.DataFrame:
    table = pd.read_csv(find_pack("sweden-2030") / "generators.csv", index_col="name")
    for carrier in ("wind", "solar", "nuclear"):
        for zone, mw in figures["capacity_mw"][carrier].items():
            table.loc[f"{zone} {carrier}", "capacity_mw"] = mw
    for zone, mw in figures["capacity_mw"]["offshore"].items():
        table.loc[f"{zone} wind", "capacity_mw"] += mw
    return table


def build(folder: Path, year: int) -> None:
    """Maintenance and the room to expand depend on what stands, so they change with it."""
    figures = figures_in(year)
    tables = {
        "generators": generators(figures),
        "outages": build_sweden_2030.nuclear_maintenance(figures),
        "expansion": build_sweden_2030.expansion(figures)["expansion"],
    }
    for stem, table in tables.items():
        has_index = table.index.name is not None
        write_csv(table, folder / f"{stem}.csv", index=has_index, float_format="%.10g")
    about = {
        "format_version": FORMAT_VERSION,
        "name": f"sweden-{year}",
        "extends": "sweden-2030",
        "description": (
            f"sweden-2030 with wind, solar and nuclear capacities for {year}, {BASIS[year]}. The "
            f"load and the calendar are still those of 2030: set market.load_scale to "
            f"{load_scale(year):g} for the load of {year}."
        ),
    }
    text = yaml.safe_dump(about, sort_keys=False, allow_unicode=True, width=96)
    (folder / "network.yaml").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    parent = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    for pack_year in BASIS:
        build(parent / f"sweden-{pack_year}", pack_year)
