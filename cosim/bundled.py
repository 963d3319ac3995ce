"""Where the packs and inputs that ship with cosim are."""

from importlib import resources
from pathlib import Path
from typing import Literal


def bundled_folder(name: Literal["networks", "inputs"]) -> Path:
    """A wheel holds these folders inside the package; a checkout holds them beside it."""
    package = Path(str(resources.files("cosim")))
    return package / name if (package / name).is_dir() else package.parent / name
