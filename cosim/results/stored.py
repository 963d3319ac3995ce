"""A run's results, and the files that hold them."""

import json
import re
import shutil
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import geopandas as gpd
import pandas as pd

from cosim.data.parsing.csv_output import read_written_csv
from cosim.errors import InputError, refuse_newer_format
from cosim.files import replacing
from cosim.results.summary import FORMAT_VERSION, Summary
from cosim.results.writing import write_tables
from cosim.scenario import saved
from cosim.scenario.loading import load_saved_scenario
from cosim.scenario.settings import Scenario
from cosim.workers.helper import beside

if TYPE_CHECKING:
    import pypsa

SUMMARY = "summary.json"
YEARS = "years"
ALLOWANCE = "allowance_eur_per_t"

# Each table's file, its index, and its other columns of names, which must stay text.
TABLES: dict[str, tuple[str, str | None, tuple[str, ...]]] = {
    "prices": ("prices.csv", "time", ()),
    "prices_before": ("prices_before.csv", "time", ()),
    "electrolyser_load": ("electrolyser_load.csv", "time", ()),
    "schedule": ("schedule.parquet", "time", ()),
    "plants": ("plants.csv", None, ("name", "zone", "place")),
    "deliveries": ("deliveries.csv", None, ("station", "plant")),
    "stations": ("stations.csv", None, ("name", "zone", "profile")),
    "demand_profiles": ("demand_profiles.csv", "time", ()),
    "storage": ("storage.csv", "time", ()),
    "contracts": ("contracts.parquet", "time", ()),
    "rounds": ("rounds.csv", None, ()),
    "flows": ("flows.csv", "time", ()),
    "links": ("links.csv", None, ("name", "from_zone", "to_zone")),
    "mix": ("mix.csv", "zone", ()),
    "hourly_mix": ("hourly_mix.parquet", "time", ()),
    "who_pays": ("who_pays.csv", "zone", ()),
    "expansion": ("expansion.csv", None, ("name",)),
    "trade": ("trade.csv", "neighbour", ()),
    "prices_fixed_neighbours": ("prices_fixed_neighbours.csv", "time", ()),
    "investments": ("investments.csv", None, ("name",)),
    "places": ("places.csv", None, ("name", "build")),
    "distances": ("distances.csv", None, ("site", "station")),
    "years": ("years.csv", None, ("year", "weather")),
    "year_prices": ("year_prices.csv", None, ("year", "zone")),
    "periods": ("periods.csv", None, ()),
}
OTHER_FILES = (saved.FILE, "network.nc", "chain.gpkg", "report.html")


@dataclass(eq=False, repr=False)
class StoredResult:
    """`cosim.Result` explains each table."""

    summary: Summary
    scenario: Scenario
    prices: pd.DataFrame
    prices_before: pd.DataFrame | None = None
    electrolyser_load: pd.DataFrame | None = None
    schedule: pd.DataFrame | None = None
    plants: pd.DataFrame | None = None
    deliveries: pd.DataFrame | None = None
    stations: pd.DataFrame | None = None
    demand_profiles: pd.DataFrame | None = None
    storage: pd.DataFrame | None = None
    contracts: pd.DataFrame | None = None
    rounds: pd.DataFrame | None = None
    flows: pd.DataFrame | None = None
    links: pd.DataFrame | None = None
    mix: pd.DataFrame | None = None
    hourly_mix: pd.DataFrame | None = None
    who_pays: pd.DataFrame | None = None
    layers: dict[str, gpd.GeoDataFrame] = field(default_factory=dict)
    folder: Path | None = None
    expansion: pd.DataFrame | None = None
    trade: pd.DataFrame | None = None
    prices_fixed_neighbours: pd.DataFrame | None = None
    investments: pd.DataFrame | None = None
    places: pd.DataFrame | None = None
    distances: pd.DataFrame | None = None
    years: pd.DataFrame | None = None
    year_prices: pd.DataFrame | None = None
    periods: pd.DataFrame | None = None
    by_year: dict[str, Any] = field(default_factory=dict)
    """Results of this same class."""

    @cached_property
    def network(self) -> "pypsa.Network | None":
        """The solved network, with hydrogen's load in it. Its snapshots are in UTC."""
        if self.folder is None or not (self.folder / "network.nc").exists():
            return None
        from cosim.market.files import read_network  # slow to import, and often not needed

        return read_network(self.folder / "network.nc")

    @classmethod
    def read(
        cls, folder: Path, summary: Summary | None = None, by_year: dict[str, Any] | None = None
    ) -> Self:
        """Open a results folder. With `summary`, open one that does not have its own yet."""
        summary = summary or read_summary(folder)
        missing = [name for name in summary["files"] if not (folder / name).is_file()]
        if missing:
            raise InputError(f"{folder} has lost {', '.join(missing)}.")
        tables = {
            name: read_table(folder, name, summary["timezone"])
            for name, (file, _, _) in TABLES.items()
            if file in summary["files"]
        }
        layers = {}
        if "chain.gpkg" in summary["files"]:
            names = gpd.list_layers(folder / "chain.gpkg")["name"]
            layers = {name: gpd.read_file(folder / "chain.gpkg", layer=name) for name in names}
        scenario = load_saved_scenario(folder / saved.FILE)
        by_year = by_year or {
            name: cls.read(_year_folder(folder, name)) for name in summary.get("years", ())
        }
        if by_year:
            tables["prices"] = prices_by_year(by_year)
        return cls(summary, scenario, layers=layers, folder=folder, by_year=by_year, **tables)

    def write_files(self, folder: Path) -> list[str]:
        """Write everything but the summary, which marks a run as finished. Gives the files."""
        return self.start_writing(folder)()

    def start_writing(self, folder: Path) -> Callable[[], list[str]]:
        """A helper process may start on the tables. The function that it gives writes the rest."""
        if self.by_year:  # each year is told its new folder, so no copy will do
            tables: Callable[[], list[str]] = partial(self._write_tables, folder)
        else:
            tables = beside(partial(replace(self, folder=None)._write_tables, folder))

        def write_the_rest() -> list[str]:
            saved.write_scenario(self.scenario, folder)
            if self.network is None:
                return [saved.FILE, *tables()]
            from cosim.market.files import write_network

            write_network(self.network, folder / "network.nc")
            return [saved.FILE, *tables(), "network.nc"]

        return write_the_rest

    def _write_tables(self, folder: Path) -> list[str]:
        tables = {
            file: table.rename_axis(index=index)
            for name, (file, index, _) in TABLES.items()
            if (table := getattr(self, name)) is not None
            and not (self.by_year and name == "prices")
        }
        write_tables(tables, folder)
        files = list(tables)
        for name, year in self.by_year.items():
            year.folder = Path(
                shutil.copytree(year.folder, folder / YEARS / name, dirs_exist_ok=True)
            )
            files.append(f"{YEARS}/{name}/{SUMMARY}")
        if self.layers:
            with replacing(folder / "chain.gpkg") as scratch:
                for name, layer in self.layers.items():
                    # Version 1.2 opens without a warning in older QGIS too.
                    layer.to_file(scratch, layer=name, driver="GPKG", index=False, VERSION="1.2")
            files.append("chain.gpkg")
        return files


def prices_by_year(by_year: dict[str, Any]) -> pd.DataFrame:
    """By year and hour. Times are in UTC if the years' clocks differ."""
    tables = {name: year.prices for name, year in by_year.items()}
    if len({str(table.index.tz) for table in tables.values()}) > 1:
        tables = {name: table.tz_convert("UTC") for name, table in tables.items()}
    return pd.concat(tables, names=["year", "time"])


def _year_folder(folder: Path, name: str) -> Path:
    if not re.fullmatch(r"[\w-]+", name):
        raise InputError(f"{folder / SUMMARY} names the year {name!r}, which is no folder of it.")
    return folder / YEARS / name


def read_summary(folder: Path) -> Summary:
    path = folder / SUMMARY
    if not folder.is_dir():
        raise InputError(f"There is no results folder {folder}.")
    if not path.is_file():
        raise InputError(
            f"{folder} has no {SUMMARY}, so it is not a finished run. "
            "If a run was interrupted there, repeat its command with --resume."
        )
    try:
        summary: Summary = json.loads(path.read_text(encoding="utf-8-sig"))
        version = int(summary["format_version"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is not the summary of a run: {error!r}.") from error
    refuse_newer_format(folder, version, FORMAT_VERSION)
    if "files" not in summary:
        raise InputError(f"{folder} is not the result of cosim run, market or chain.")
    return summary


def read_table(folder: Path, name: str, timezone: str | None = None) -> pd.DataFrame:
    """One of the `TABLES`."""
    file, index, text = TABLES[name]
    path = folder / file
    if path.suffix == ".parquet":
        table = pd.read_parquet(path)
    else:
        table = read_written_csv(path, index=index, text=text, timezone=timezone)
    return table.set_axis(table.index.as_unit("us")) if index == "time" else table
