"""Nested settings by dotted key: flattening, merging, and checking against a schema."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from cosim.errors import InputError
from cosim.yaml_files import parse_yaml

Model = TypeVar("Model", bound=BaseModel)
_MOST_SUGGESTIONS = 4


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


def _describe(schema: type[BaseModel], fault: Mapping[str, Any]) -> str:
    # A union adds the name of each alternative to the path.
    path = [str(part) for part in fault["loc"] if "[" not in str(part)]
    key = ".".join(path)
    if fault["type"] == "extra_forbidden":
        written = next(flatten({key: fault["input"]}))[0]
        close = [f"'{other}'" for other in _close_keys(written, list(_keys(schema)))]
        advice = " or ".join(close[:_MOST_SUGGESTIONS]) + ", or another" * bool(
            close[_MOST_SUGGESTIONS:]
        )
        return f"unknown key '{written}'." + (f" Did you mean {advice}?" if close else "")
    if fault["type"] == "missing":
        return f"key '{key}' is missing."
    if fault["type"] == "model_type":
        return f"{key} is a section of keys, but got {fault['input']!r}."
    message = fault["msg"].removeprefix("Value error, ")
    got = "" if isinstance(fault["input"], Mapping) else f", but got {fault['input']!r}"
    return f"{key}: {message}{got}." if key else f"{message}{got}."


def _close_keys(written: str, known: list[str]) -> list[str]:
    """Keys that the user may have meant: with sections left out or wrong, or else misspelt."""

    parts = written.split(".")
    same_name = [key for key in known if key.split(".")[-1] == parts[-1]]
    if longer := [key for key in same_name if set(parts) <= set(key.split("."))]:
        return longer
    if len(same_name) == 1:
        return same_name
    endings = {key: ".".join(key.split(".")[-len(parts) :]) for key in known}
    close = difflib.get_close_matches(written, [*known, *endings.values()], n=1)
    return [key for key in known if close and close[0] in (key, endings[key])]


def _keys(schema: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, field in schema.model_fields.items():
        yield prefix + name
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            yield from _keys(field.annotation, f"{prefix}{name}.")
