"""Rebuild the `sweden` pack, offline. Needs the `packs` extra.

python -m networks.build_sweden [FOLDER]
"""

import sys
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from cosim.data.packs.pack import FORMAT_VERSION
from cosim.data.sources.series.weather_years import availability_with_mean
from cosim.data.sources.sweden.synthetic_series import TIMEZONE, Year, draw_year
from cosim.yaml_files import read_yaml

FIGURES = Path(__file__).with_name("sweden_figures.yaml")
_MWH_PER_TWH = 1e6
STAND_INS = {
    "temperature": "The daily temperature is synthetic.",
    "sites": "Candidate sites are towns that stand in for substations.",
    "roads": "Roads are schematic.",
    "caverns": "Cavern sites are assumed.",
}
_ABOUT = {
    "format_version": FORMAT_VERSION,
    "name": "sweden",
    "timezone": TIMEZONE,
    "description": (
        "Sweden in 2030 as a closed market, with the capacities, costs and totals of Rodrigues' "
        "thesis. Towns: GeoNames (CC BY 4.0). Zones: entsoe-py, corrected with outlines of "
        "Statistics Sweden. Population: Statistics Sweden."
    ),
    "synthetic": {
        "series": "The hourly load, wind, solar and hydro series are synthetic, drawn to match "
        "statistics of 2023.",
        **STAND_INS,
    },
}


def generators(figures: dict[str, Any]) -> pd.DataFrame:
    rows = [
        {"name": f"{zone} {carrier}", "zone": zone, "carrier": carrier, "capacity_mw": capacity_mw}
        | {key: figures[key][carrier] for key in ("marginal_cost_eur_per_mwh", "co2_t_per_mwh")}
        for carrier, by_zone in figures["capacity_mw"].items()
        for zone, capacity_mw in by_zone.items()
    ]
    return pd.DataFrame(rows).sort_values("zone", kind="stable")


def load_mw(figures: dict[str, Any], year: Year) -> pd.DataFrame:
    shares = pd.Series(figures["load_2023_twh"])
    mean_mw = figures["load_twh"] * _MWH_PER_TWH / len(year.load) * shares / shares.sum()
    return (year.load * mean_mw).round().astype(int)


def availability(figures: dict[str, Any], year: Year) -> pd.DataFrame:
    """As in the thesis, hydro may run up to a usual output for the hour, and stores nothing."""
    hydro_mw = sum(figures["capacity_mw"]["hydro"].values())
    hydro_share = figures["hydro_twh"] * _MWH_PER_TWH / len(year.hydro) / hydro_mw
    columns = {}
    for zone in year.load:
        for carrier, shapes in (("wind", year.wind), ("solar", year.solar)):
            mean = figures["capacity_factor"][carrier]
            columns[f"{zone} {carrier}"] = availability_with_mean(shapes[zone], mean)
        columns[f"{zone} hydro"] = availability_with_mean(year.hydro, hydro_share)
    return pd.DataFrame(columns).round(3)


def write_series(folder: Path) -> None:
    """Everything but the geography, which needs the `packs` extra."""
    figures, year = read_yaml(FIGURES), draw_year()
    about = yaml.safe_dump(_ABOUT, sort_keys=False, allow_unicode=True, width=96)
    (folder / "network.yaml").write_text(about, encoding="utf-8")
    times = pd.Index([time.isoformat(timespec="minutes") for time in year.load.index], name="time")
    tables = {
        "generators": generators(figures),
        "links": pd.DataFrame(figures["links"]),
        "ferries": pd.DataFrame(figures["ferries"]),
        "load": load_mw(figures, year).set_axis(times).reset_index(),
        "availability": availability(figures, year).set_axis(times).reset_index(),
        "temperature": year.temperature_c.round(1).reset_index(),
    }
    _write_tables(tables, folder)


def write_geography(folder: Path) -> None:
    from networks.sweden_geography import build_geography

    zones, tables = build_geography(read_yaml(FIGURES))
    shapes = zones.to_json(drop_id=True, separators=(",", ":"))
    (folder / "zones.geojson").write_text(shapes + "\n", encoding="utf-8")
    _write_tables(tables, folder)


def _write_tables(tables: dict[str, pd.DataFrame], folder: Path) -> None:
    for stem, table in tables.items():
        table.to_csv(folder / f"{stem}.csv", index=False, float_format="%g", lineterminator="\n")


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("sweden")
    target.mkdir(parents=True, exist_ok=True)
    write_geography(target)
    write_series(target)
