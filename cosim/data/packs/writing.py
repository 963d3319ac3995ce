"""Writing a pack as the folder that reads back as the same pack."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from cosim.data.packs import columns
from cosim.data.packs.market_columns import TABLES
from cosim.data.packs.market_tables import MarketTables
from cosim.data.packs.pack import FORMAT_VERSION, Pack
from cosim.data.parsing.csv_output import write_csv
from cosim.data.parsing.tables import Column
from cosim.files import new_folder
from cosim.yaml_files import write_yaml


def write_pack(pack: Pack, folder: str | Path) -> None:
    """Write a new folder, which appears only once it is whole."""
    with new_folder(Path(folder)) as scratch:
        write_pack_files(pack, scratch)


def write_pack_files(pack: Pack, folder: Path) -> None:
    """Write into a folder that exists."""
    is_in_parts = pack.synthetic == " ".join(pack.synthetic_parts.values())
    settings = {
        "format_version": FORMAT_VERSION,
        "name": pack.name,
        "timezone": pack.timezone,
        "description": pack.description,
        "synthetic": pack.synthetic_parts if is_in_parts else pack.synthetic,
        "price_year": pack.price_year,
    }
    write_yaml({key: value for key, value in settings.items() if value}, folder / "network.yaml")

    for stem, hourly in (("load", pack.load_mw), ("availability", pack.availability)):
        if not hourly.empty:
            write_csv(hourly.rename_axis(index="time"), folder / f"{stem}.csv")
    dates = pd.date_range(pack.times[0].date(), periods=pack.days, name="date")
    for stem, daily, name in (
        ("demand_profile", pack.demand_profile, "factor"),
        ("temperature", pack.temperature_c, "temperature_c"),
        ("offtaker_profiles", pack.offtaker_profiles, None),
    ):
        if daily is not None and not daily.empty:
            table = daily.to_frame(name) if name else daily
            write_csv(table.set_axis(dates), folder / f"{stem}.csv")
    for stem, table, declared in (
        ("generators", pack.generators, columns.GENERATORS),
        ("links", None if pack.links.empty else pack.links, columns.LINKS),
        ("sites", pack.sites, columns.SITES),
        ("stations", pack.stations, columns.STATIONS),
        ("offtakers", pack.offtakers, columns.OFFTAKERS),
        ("regions", pack.regions, columns.REGIONS),
        ("towns", pack.towns, columns.TOWNS),
        ("roads", pack.roads, columns.ROADS),
        ("ferries", pack.ferries, columns.FERRIES),
        ("distances", pack.distances, columns.DISTANCES),
    ):
        if table is not None:
            write_table(table, declared, folder / f"{stem}.csv")
    write_market_tables(pack.market, folder)
    if pack.zone_shapes is not None:
        shapes = pack.zone_shapes.geometry.rename_axis("zone").reset_index()
        text = shapes.to_json(drop_id=True, to_wgs84=True, ensure_ascii=False)
        (folder / "zones.geojson").write_text(text + "\n", encoding="utf-8", newline="\n")


def write_market_tables(tables: MarketTables, folder: Path) -> None:
    for stem, table in vars(tables).items():
        if table is None or table.empty:
            continue
        if stem in TABLES:
            write_table(table, TABLES[stem], folder / f"{stem}.csv")
        else:
            write_csv(table.rename_axis(index="time"), folder / f"{stem}.csv")


def write_table(table: pd.DataFrame, declared: Sequence[Column], path: Path) -> None:
    """Write the declared columns, less those that hold only their default."""
    if "name" not in table and any(column.name == "name" for column in declared):
        table = table.rename_axis("name").reset_index()
    kept = [
        column.name
        for column in declared
        if column.default is None
        or (column.name in table and not table[column.name].dropna().eq(column.default).all())
    ]
    write_csv(table.reindex(columns=kept).replace(float("inf"), float("nan")), path, index=False)
