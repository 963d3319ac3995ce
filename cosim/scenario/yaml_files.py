"""Safe YAML reading, for scenarios, packs and studies alike."""

from pathlib import Path
from typing import Any

import yaml

from cosim.errors import InputError


def parse_yaml(text: str, origin: str) -> Any:
    """Parse YAML text; `origin` names it in errors."""
    try:
        return yaml.safe_load(text)
    except yaml.YAMLError as error:
        raise InputError(f"{origin} is not valid YAML: {error}") from error


def read_yaml(path: Path) -> dict[str, Any]:
    """Read a YAML file of keys and values."""
    content = parse_yaml(path.read_text(encoding="utf-8"), str(path))
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold keys and values.")
    return content
