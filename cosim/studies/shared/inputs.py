"""What the studies read: a file laid over the bundled example, and a finished run's prices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from cosim.bundled import bundled_folder
from cosim.data.parsing.csv_output import read_written_csv
from cosim.data.parsing.tables import Names
from cosim.errors import InputError, name_some
from cosim.scenario.keys import flatten, nest, validate
from cosim.scenario.layers import BY_THE_USER, overlay, source_of
from cosim.scenario.usage import Unused, by_key, notes_on_unused
from cosim.schema import Settings
from cosim.yaml_files import read_yaml

HOURS_PER_YEAR = 8760


class StudySettings(Settings):
    name: str
    sources: dict[str, str]
    """Source and price year by key or section. What no entry covers is assumed."""


Schema = TypeVar("Schema", bound=StudySettings)


def example_file(name: str) -> Path:
    return bundled_folder("inputs") / "studies" / name


def load_study(
    schema: type[Schema],
    example: str,
    file: str | Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    path_keys: Sequence[str] = (),
) -> Schema:
    """The example, then the file, then the overrides. A path starts from where it was written."""
    values = _read_layer(example_file(example), path_keys)
    if file is not None:
        layer = {"name": Path(file).stem, **_read_layer(Path(file), path_keys)}
        values = overlay(values, layer, f"Set in {Path(file).name}.")
    values = overlay(values, _with_full_paths(overrides or {}, Path(), path_keys), BY_THE_USER)
    origin = str(file or "The example") + (" with its overrides" if overrides else "")
    return validate(schema, values, origin)


def assumptions(settings: StudySettings) -> pd.DataFrame:
    """Every setting with its value and its source."""
    values = settings.model_dump(mode="json", exclude={"name", "sources"})
    rows = [
        (key, _shown(value), source_of(key, settings.sources) or "Assumed.")
        for key, value in flatten(values)
    ]
    return pd.DataFrame(rows, columns=["key", "value", "source"])


def is_example(settings: StudySettings, example: StudySettings, ignoring: set[str]) -> bool:
    """Whether a paper's results are a fair comparison: the inputs are still the example's."""
    ignored = ignoring | {"name", "sources"}
    return settings.model_dump(exclude=ignored) == example.model_dump(exclude=ignored)


def notes_on_changes(settings: StudySettings, example: StudySettings, unused: Unused) -> list[str]:
    """On the `unused` settings that the user has changed."""
    own, usual = (dict(flatten(one.model_dump())) for one in (settings, example))
    return notes_on_unused((key for key in own if own[key] != usual.get(key)), by_key(unused))


@dataclass(frozen=True, eq=False)
class RunPrices:
    eur_per_mwh: pd.Series
    """Hourly, indexed in UTC."""
    source: str
    origin: str
    """The zone and the run, for a title."""

    def notes(self) -> list[str]:
        notes = [f"{self.source} These are wholesale prices, without tariffs or taxes."]
        if len(self.eur_per_mwh) < HOURS_PER_YEAR:
            notes.append("The run is shorter than a year, and its prices stand for a whole one.")
        return notes


def read_run_prices(run: str | Path | None, zone: str | None) -> RunPrices | None:
    """One zone's prices from the folder of a finished run."""
    if run is None:
        if zone is not None:
            raise InputError("--zone needs --prices, the folder of a finished run.")
        return None
    if not (Path(run) / "summary.json").is_file():
        raise InputError(f"{run} is not the folder of a finished run: it has no summary.json.")
    path = Path(run) / "prices.csv"
    table = read_written_csv(path, index="time")
    if zone is None and len(table.columns) > 1:
        raise InputError(f"Choose a --zone of {path}: {name_some(table.columns, 12)}.")
    zones = Names(table.columns)
    name = next(iter(table.columns), None) if zone is None else zones.find(zone)
    if name is None:
        raise InputError(f"{path}: the zone {zones.explain(zone or '')}")
    prices = pd.to_numeric(table[name], errors="coerce").astype(float)
    steps = prices.index.to_series().diff().iloc[1:]
    if prices.empty or not (prices.abs() < float("inf")).all() or (steps != "1h").any():
        raise InputError(f"{path} must hold a price of '{name}' for each consecutive hour.")
    origin = f"zone {name} in the run {Path(run).resolve().name}"
    source = (
        f"The price of power is that of {origin}: "
        f"a mean of {prices.mean():.2f} EUR/MWh over {len(prices):,} hours."
    )
    return RunPrices(prices, source, origin)


def renamed(settings: Schema, example: Schema, name: str, run: RunPrices | None) -> Schema:
    """A case takes `name`, unless the user has named it: the example's name would mislead."""
    name += f", at the prices of {run.origin}" if run else ""
    return settings.model_copy(update={"name": name}) if settings.name == example.name else settings


def _read_layer(path: Path, path_keys: Sequence[str]) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(f"{path} is not a file.")
    return _with_full_paths(read_yaml(path), path.parent, path_keys)


def _with_full_paths(
    values: Mapping[str, Any], folder: Path, keys: Sequence[str]
) -> dict[str, Any]:
    flat = dict(flatten({key: value for key, value in values.items() if key != "sources"}))
    for key in keys:
        if isinstance(flat.get(key), str | Path):
            flat[key] = str((folder / flat[key]).resolve())
    return nest(flat) | {"sources": values.get("sources")}


def _shown(value: Any) -> str:
    """A setting as text, without the folders of the machine that ran the study."""
    if isinstance(value, list):
        return "; ".join(map(_shown, value))
    if isinstance(value, dict):
        return ", ".join(f"{key} {_shown(part)}" for key, part in value.items() if part is not None)
    if isinstance(value, str):
        return Path(value).name if Path(value).is_absolute() else value
    return f"{value:.10g}" if isinstance(value, float) else str(value).lower()
