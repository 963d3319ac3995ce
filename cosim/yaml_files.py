"""Safe YAML reading, for scenarios, packs and studies alike."""

import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import yaml

from cosim.errors import InputError
from cosim.text_files import read_text

_TAG = "tag:yaml.org,2002:"
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
# YAML 1.1 reads NO as false, 010 as 8, 1:30 as 90 and 1e3 as text. These follow YAML 1.2.
_PLAIN_VALUES = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(?:0|[1-9][0-9]*(?:_[0-9]+)*)",
    "float": rf"[-+]?(?:(?:{_DIGITS}\.[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
    rf"|{_DIGITS}[eE][-+]?[0-9]+|\.(?:inf|Inf|INF))|\.(?:nan|NaN|NAN)",
    "merge": r"<<",
}
_MOST_VALUES = 200_000


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != _TAG + "merge":
                key.value = key.value.strip()
                if key.value in seen:
                    problem = f"the key '{key.value}' is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


for _kind, _pattern in _PLAIN_VALUES.items():
    _Loader.add_implicit_resolver(_TAG + _kind, re.compile(f"(?:{_pattern})$"), None)


def parse_yaml(text: str, origin: str) -> Any:
    """Parse YAML text; `origin` names it in errors."""
    text = _without_stray_spaces(text)
    try:
        content = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        raise InputError(_explain(error, text, origin)) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{origin}, line {line}: remove the control character.") from None
    except (yaml.YAMLError, ValueError, KeyError, AttributeError, RecursionError) as error:
        raise InputError(f"{origin} is not valid YAML: {error}.") from None
    _refuse_endless(content, origin)
    return content


def read_yaml(path: Path) -> dict[str, Any]:
    """Read a YAML file of keys and values."""
    content = parse_yaml(read_text(path), str(path))
    if content is None:
        raise InputError(f"{path} is empty.")
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold keys and values, as in 'name: value'.")
    return {str(key): value for key, value in content.items()}


def _without_stray_spaces(text: str) -> str:
    """Text from a web page has no-break spaces, and PyYAML trips over harmless tabs."""
    text = re.sub(r"(?m)^\xa0[ \xa0]*", lambda indent: " " * len(indent[0]), text)
    text = re.sub(r"(?m)^( *[\w.-]+)\xa0*:[\t\xa0][ \t\xa0]*", r"\1: ", text)
    return re.sub(r"(?m)[\t\xa0][ \t\xa0]*(?=$|#)", " ", text)


def _explain(error: yaml.MarkedYAMLError, text: str, origin: str) -> str:
    mark = error.problem_mark or error.context_mark
    lines = text.split("\n")
    number = min(mark.line if mark else 0, len(lines) - 1)
    problem = f"{error.problem}"
    if "\t" in lines[number]:
        problem = "YAML allows no tabs here; use spaces"
    elif lines[number].startswith("```"):
        problem = "remove the ``` lines around the text"
    elif "constructor for the tag" in problem:
        problem = "tags (words that begin with !) are not allowed"
    elif "mapping values are not allowed" in problem:
        problem = "check the indentation, and put quotes around a text that holds ': '"
    elif "escape" in problem:
        problem = "write a path with / or in single quotes, since \\ is special in double quotes"
    elif error.context and error.context_mark:
        problem += f" ({error.context} from line {error.context_mark.line + 1})"
    return f"{origin}, line {number + 1} is not valid YAML: {problem}."


def _refuse_endless(content: Any, origin: str) -> None:
    """An alias inside its own anchor would send whoever walks the values round for ever."""
    waiting = [content]
    for _ in range(_MOST_VALUES):
        if not waiting:
            return
        value = waiting.pop()
        if isinstance(value, dict | list):
            waiting.extend(value.values() if isinstance(value, dict) else value)
    raise InputError(f"{origin}: an alias (*name) refers to itself, or repeats without end.")
