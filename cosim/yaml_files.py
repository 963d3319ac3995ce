"""Safe YAML 1.2, for scenarios, packs and studies alike. In 1.1, NO is false and 1e3 is text."""

import re
from collections.abc import Mapping
from copy import deepcopy
from functools import cache, lru_cache
from io import StringIO
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import SafeConstructor
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from cosim.bundled import bundled_folder
from cosim.errors import InputError
from cosim.text_files import read_text

_MOST_VALUES = 200_000


class _Constructor(SafeConstructor):
    def whole_number(self, node: Any) -> Any:
        """A zone may be called 010. Dates stay text too, for each schema to read."""
        return node.value if re.match(r"[-+]?0.", node.value) else self.construct_yaml_int(node)

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        """The library's own check misses stray spaces, and any mapping with a merge key."""
        seen = set()
        for key in (key for key, _ in node.value if isinstance(key.value, str)):
            key.value = key.value.strip()
            if key.value in seen:
                raise MarkedYAMLError(
                    None, None, f"the key '{key.value}' is given twice", key.start_mark
                )
            seen.add(key.value)
        return super().construct_mapping(node, deep)


_Constructor.add_constructor("tag:yaml.org,2002:int", _Constructor.whole_number)
for _tag in ("timestamp", "value"):
    _Constructor.add_constructor(f"tag:yaml.org,2002:{_tag}", SafeConstructor.construct_scalar)


def write_yaml(values: Mapping[str, Any], path: Path) -> None:
    path.write_text(yaml_text(values), encoding="utf-8", newline="\n")


def yaml_text(values: Mapping[str, Any]) -> str:
    """With the quotes that 1.1 needs, since other programs read it with PyYAML."""
    yaml, written = YAML(typ="safe", pure=True), StringIO()
    yaml.version, yaml.default_flow_style, yaml.width = (1, 1), False, 100
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    yaml.dump(values, written)
    return written.getvalue().partition("---\n")[2]


def parse_yaml(text: str, origin: str) -> Any:
    """Parse YAML text; `origin` names it in errors."""
    return deepcopy(_parsed(text, origin))


@lru_cache(maxsize=16)  # a run reads its scenario several times, and the parser is slow
def _parsed(text: str, origin: str) -> Any:
    text, yaml = _without_stray_spaces(text), YAML(typ="safe", pure=True)
    yaml.Constructor = _Constructor
    try:
        content = yaml.load(text)
    except MarkedYAMLError as error:
        raise InputError(_explain(error, text, origin)) from None
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{origin}, line {line}: remove the control character.") from None
    except (YAMLError, ValueError, KeyError, AttributeError, RecursionError) as error:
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


@cache
def bundled_figures(name: str) -> dict[str, Any]:
    """A file under `inputs`, without its suffix. It is shared, so do not change it."""
    return read_yaml(bundled_folder("inputs") / f"{name}.yaml")


def _without_stray_spaces(text: str) -> str:
    """Text from a web page has no-break spaces, and the parser trips over harmless tabs."""
    text = re.sub(r"(?m)^\xa0[ \xa0]*", lambda indent: " " * len(indent[0]), text)
    text = re.sub(r"(?m)^( *[\w.-]+)\xa0*:[\t\xa0][ \t\xa0]*", r"\1: ", text)
    return re.sub(r"(?m)[\t\xa0][ \t\xa0]*(?=$|#)", " ", text)


def _explain(error: MarkedYAMLError, text: str, origin: str) -> str:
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
