"""A scenario from a bundled name or a YAML file, with `extends` and overrides."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from cosim.bundled import bundled_folder
from cosim.errors import InputError
from cosim.scenario.settings import Scenario
from cosim.scenario.yaml_files import parse_yaml, read_yaml

DEFAULT_SCENARIO = "sweden-2030"
ROOT_SCENARIO = "thesis"
FORMAT_VERSION = 1
_NOT_ASSUMPTIONS = {"format_version", "name", "description", "network", "coupling", "solver"}

Model = TypeVar("Model", bound=BaseModel)


def bundled_scenarios() -> dict[str, Path]:
    """The scenarios that ship with cosim, by name."""
    files = sorted((bundled_folder("inputs") / "scenarios").glob("*.yaml"))
    return {path.stem: path for path in files}


def load_scenario(
    scenario: str | Path | Scenario = DEFAULT_SCENARIO, overrides: Mapping[str, Any] | None = None
) -> Scenario:
    """Load a scenario. `overrides` maps dotted keys, such as `demand.scale`, to values."""
    if isinstance(scenario, Scenario):
        values, origin = scenario.model_dump(mode="json"), f"scenario '{scenario.name}'"
    else:
        path = _find(str(scenario), Path())
        values, origin = _resolve(path, ()), str(scenario)
    if overrides:
        values = _overlay(values, nest(overrides), "Set by the user.")
        origin += " with its overrides"
    return validate(Scenario, values, origin)


def load_saved_scenario(path: Path) -> Scenario:
    """The scenario of a stored run, with the sources that it had then."""
    saved = read_yaml(path)
    # Keys that a later release adds take their value from the root, where they are off.
    root = _resolve(bundled_scenarios()[ROOT_SCENARIO], ())
    return validate(
        Scenario, {**merge(root, saved), "sources": saved.get("sources", {})}, str(path)
    )


def parse_overrides(assignments: Iterable[str]) -> dict[str, Any]:
    """Turn `KEY=VALUE` texts into overrides. Values are read as YAML."""
    overrides = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not (equals and key.strip() and text.strip()):
            raise InputError(f"--set {assignment}: write KEY=VALUE, as in demand.scale=2.")
        overrides[key.strip()] = parse_yaml(text, f"--set {assignment}")
    return overrides


def validate(schema: type[Model], values: Mapping[str, Any], origin: str) -> Model:
    """Check `values` against a schema, and report every fault by its dotted key."""
    try:
        return schema.model_validate(values)
    except ValidationError as error:
        problems = [f"{origin}: {_describe(schema, fault)}" for fault in error.errors()]
        raise InputError(dict.fromkeys(problems)) from None


def flatten(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every leaf of nested settings, with its dotted key."""
    for key, value in values.items():
        if isinstance(value, Mapping) and value:
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def nest(values: Mapping[str, Any]) -> dict[str, Any]:
    """Nested settings from keys that may be dotted."""
    nested: dict[str, Any] = {}
    for dotted, value in flatten(values):
        for key in reversed(dotted.split(".")):
            value = {key: value}
        nested = merge(nested, value)
    return nested


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes` laid over it, section by section."""
    merged = dict(base)
    for key, value in changes.items():
        both_sections = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = merge(base[key], value) if both_sections else value
    return merged


def _find(name: str, folder: Path) -> Path:
    bundled = bundled_scenarios()
    if name in bundled:
        return bundled[name]
    if (folder / name).is_file():
        return (folder / name).resolve()
    raise InputError(
        f"Scenario '{name}' is neither a file nor a bundled scenario ({', '.join(bundled)})."
    )


def _resolve(path: Path, descendants: tuple[Path, ...]) -> dict[str, Any]:
    if path in descendants:
        raise InputError(f"{path} extends itself.")
    layer = read_yaml(path)
    sources = layer.pop("sources", None) or {}
    if not isinstance(sources, Mapping):
        raise InputError(f"{path}: sources must map keys to texts.")
    version = layer.get("format_version", FORMAT_VERSION)
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format {version}, and this cosim reads up to {FORMAT_VERSION}. "
            "Upgrade cosim."
        )
    is_bundled = path in bundled_scenarios().values()
    parent = layer.pop("extends", None) or ROOT_SCENARIO
    base: dict[str, Any] = {}
    if path != bundled_scenarios()[ROOT_SCENARIO]:
        base = _resolve(_find(str(parent), path.parent), (*descendants, path))
    network = layer.get("network")
    if isinstance(network, str) and not is_bundled and (path.parent / network).is_dir():
        layer["network"] = str((path.parent / network).resolve())
    layer = {"name": path.stem, "description": "", **nest(layer)}
    return _overlay(base, layer, f"Set in {path.name}.", dict(flatten(sources)))


def _overlay(
    base: Mapping[str, Any],
    layer: Mapping[str, Any],
    default_source: str,
    sources: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Merge a layer, and credit each value that it sets, so that no source outlives its figure."""
    credits = dict(base.get("sources", {}))
    for key, _ in flatten(layer):
        parts = key.split(".")
        if parts[0] not in _NOT_ASSUMPTIONS:
            sections = (".".join(parts[:end]) for end in range(len(parts), 0, -1))
            stated = (sources[section] for section in sections if sources and section in sources)
            credits[key] = next(stated, default_source)
    return {**merge(base, layer), "sources": credits}


def _describe(schema: type[BaseModel], fault: Mapping[str, Any]) -> str:
    # A union adds the name of each alternative to the path.
    path = [str(part) for part in fault["loc"] if "[" not in str(part)]
    key = ".".join(path)
    if fault["type"] == "extra_forbidden":
        close = difflib.get_close_matches(key, list(_keys(schema)), n=1)
        written = next(flatten({key: fault["input"]}))[0]
        return f"unknown key '{written}'." + (f" Did you mean '{close[0]}'?" if close else "")
    if fault["type"] == "missing":
        return f"key '{key}' is missing."
    if fault["type"] == "model_type":
        return f"{key} is a section of keys, but got {fault['input']!r}."
    message = fault["msg"].removeprefix("Value error, ")
    got = "" if isinstance(fault["input"], Mapping) else f", but got {fault['input']!r}"
    return f"{key}: {message}{got}." if key else f"{message}{got}."


def _keys(schema: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, field in schema.model_fields.items():
        yield prefix + name
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            yield from _keys(field.annotation, f"{prefix}{name}.")
