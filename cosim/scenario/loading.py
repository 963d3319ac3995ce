"""A scenario from a bundled name or a YAML file, with `extends` and overrides."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from math import isclose
from pathlib import Path
from typing import Any

from cosim.bundled import bundled_folder
from cosim.errors import InputError, refuse_newer_format
from cosim.scenario import catalogue, price_years, saved
from cosim.scenario.keys import flatten, merge, nest, parse_overrides, validate  # noqa: F401
from cosim.scenario.layers import BY_THE_USER, overlay
from cosim.scenario.paths import with_packs
from cosim.scenario.settings import FORMAT_VERSION, LABELS, Scenario
from cosim.yaml_files import read_yaml

DEFAULT_SCENARIO = "sweden-2030"
ROOT_SCENARIO = "thesis"
_NOT_FIGURES = LABELS | {"format_version"}
_UNSOURCED = _NOT_FIGURES | {"coupling", "solver"}
_ROUNDING = 10.0 ** (2 - price_years.DIGITS)  # of a cost that has been converted a few times


def bundled_scenarios() -> dict[str, Path]:
    """The scenarios that ship with cosim, by name."""
    files = sorted((bundled_folder("inputs") / "scenarios").glob("*.yaml"))
    return {path.stem: path for path in files}


def load_scenario(
    scenario: str | Path | Scenario = DEFAULT_SCENARIO, overrides: Mapping[str, Any] | None = None
) -> Scenario:
    """Load a scenario. `overrides` maps dotted keys, such as `demand.scale`, to values."""
    values: Mapping[str, Any]
    if isinstance(scenario, Scenario):
        values, origin = _with_edits_marked(scenario), f"scenario '{scenario.name}'"
    else:
        values, origin = _resolve(str(scenario), Path(), ()), str(scenario)
    if overrides:
        values = _overlay(values, overrides, BY_THE_USER)
        origin += " with its overrides"
    stated = validate(Scenario, values, origin)
    return catalogue.filled_in(price_years.in_one_price_year(stated), _bundled(ROOT_SCENARIO))


def load_saved_scenario(path: Path) -> Scenario:
    """The scenario of a stored run, with the values that it used and the sources it had then."""
    return saved.read_scenario(path, _bundled(ROOT_SCENARIO))


def _resolve(name: str, folder: Path, descendants: tuple[Path, ...]) -> Mapping[str, Any]:
    """The values of a bundled scenario or a user's file, laid over those that it extends."""
    if name in bundled_scenarios():
        return _bundled(name)
    path = (folder / name).resolve()
    if not path.is_file():
        raise InputError(
            f"Scenario '{name}' is neither a file nor a bundled scenario "
            f"({', '.join(bundled_scenarios())})."
        )
    if path in descendants:
        raise InputError(f"{path} extends itself.")
    layer = read_yaml(path)
    version = layer.pop("format_version", FORMAT_VERSION)
    if not isinstance(version, int):
        raise InputError(f"{path}: format_version must be a whole number, but got {version!r}.")
    refuse_newer_format(path, version, FORMAT_VERSION)
    if saved.is_written_by_a_run(layer):
        return _with_edits_marked(load_saved_scenario(path))
    parent = str(layer.pop("extends", None) or ROOT_SCENARIO)
    base = _resolve(parent, path.parent, (*descendants, path))

    def from_its_folder(pack: str) -> str:
        return str((path.parent / pack).resolve()) if (path.parent / pack).is_dir() else pack

    layer = with_packs(layer, from_its_folder)
    values = _overlay_file(base, layer, path)
    if 2 * len(values["user_keys"]) > len(_bundled_values()):
        # A copy of a whole scenario, in which the user has chosen only what differs.
        figures, inherited = dict(flatten(values)), dict(flatten(base))
        values["user_keys"] = [
            key
            for key in values["user_keys"]
            if key in base["user_keys"] or figures.get(key) != inherited.get(key)
        ]
    return values


@cache
def _bundled(name: str) -> Mapping[str, Any]:
    """Shared between callers, so do not change it."""
    path = bundled_scenarios()[name]
    layer = read_yaml(path)
    base = {} if name == ROOT_SCENARIO else _bundled(layer.pop("extends", ROOT_SCENARIO))
    return {**_overlay_file(base, layer, path), "user_keys": []}


@cache
def _bundled_values() -> Mapping[str, list[tuple[Any, int | None]]]:
    """By dotted key, the values that the bundled scenarios have, each with its price year."""
    found: dict[str, list[tuple[Any, int | None]]] = {}
    for scenario in map(load_scenario, bundled_scenarios()):
        for key, value in _figures(scenario).items():
            found.setdefault(key, []).append((value, scenario.price_years.get(key)))
    return found


def _is_bundled(key: str, value: Any, price_year: int | None) -> bool:
    for known, known_year in _bundled_values().get(key, ()):
        if value == known:
            return True
        if value and known and None not in (price_year, known_year) and price_year != known_year:
            with suppress(InputError):  # a year that cannot be converted is the user's
                if isclose(
                    value, price_years.converted(known, known_year, price_year), rel_tol=_ROUNDING
                ):
                    return True
    return False


def _figures(scenario: Scenario) -> dict[str, Any]:
    return dict(flatten(scenario.model_dump(mode="json", exclude=set(_NOT_FIGURES))))


def _with_edits_marked(scenario: Scenario) -> dict[str, Any]:
    """A loaded scenario's values. One that neither cosim nor its catalogue has is the user's."""
    edited = [
        key
        for key, value in _figures(scenario).items()
        if key not in catalogue.FILLED_KEYS
        and not isinstance(value, list)  # lists of names grow from release to release
        and not _is_bundled(key, value, scenario.price_years.get(key))
    ]
    edited += catalogue.edited_keys(scenario, _bundled(ROOT_SCENARIO))
    return scenario.model_dump(mode="json") | {
        "format_version": FORMAT_VERSION,
        "user_keys": list(dict.fromkeys([*scenario.user_keys, *edited])),
        "notes": scenario.notes,
    }


def _overlay_file(base: Mapping[str, Any], layer: dict[str, Any], path: Path) -> dict[str, Any]:
    return _overlay(base, {"name": path.stem, "description": "", **layer}, f"Set in {path.name}.")


def _overlay(base: Mapping[str, Any], layer: Mapping[str, Any], credit: str) -> dict[str, Any]:
    layer, stated_years = price_years.split_layer(layer)
    keys = [key for key, _ in flatten(layer) if key.split(".")[0] not in _NOT_FIGURES]
    return overlay(base, layer, credit, _UNSOURCED) | {
        "user_keys": list(dict.fromkeys([*base.get("user_keys", ()), *keys])),
        price_years.KEY: price_years.after_layer(base.get(price_years.KEY, {}), keys, stated_years),
    }
