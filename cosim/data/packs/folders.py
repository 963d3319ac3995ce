"""Finding a pack, its `network.yaml`, and the packs that it extends."""

import difflib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.bundled import bundled_folder
from cosim.data.packs.pack import FORMAT_VERSION
from cosim.data.parsing.times import find_timezone
from cosim.errors import InputError, name_some, refuse_newer_format
from cosim.yaml_files import read_yaml

_YAML_SUFFIXES = (".yaml", ".yml")
_TEXT_KEYS = ("name", "timezone", "description", "synthetic", "extends", "encoding")
_KEYS = ("format_version", *_TEXT_KEYS, "fill_gaps", "price_year")
SYNTHETIC_KINDS = ("series", "temperature", "sites", "caverns", "roads", "offtakers")


@dataclass(frozen=True)
class PackFolder:
    """A folder, and what its `network.yaml` says about the files in it."""

    settings_file: Path
    name: str
    timezone: str
    description: str
    synthetic: str
    fill_gaps: bool
    encoding: str | None
    price_year: int | None
    synthetic_parts: dict[str, str]

    @property
    def path(self) -> Path:
        return self.settings_file.parent


def bundled_packs() -> dict[str, Path]:
    """The packs that ship with cosim, by name."""
    files = sorted(bundled_folder("networks").glob("*/network.yaml"))
    return {path.parent.name: path.parent for path in files}


def find_pack(name_or_folder: str | Path, start: Path = Path()) -> Path:
    """The folder of a pack. A text is a bundled name if it can be; a `Path` is a folder first."""
    bundled = bundled_packs().get(str(name_or_folder))
    folder = start / name_or_folder
    if str(name_or_folder).startswith("~"):
        folder = Path(str(name_or_folder).replace("~", str(Path.home()), 1))
    if bundled and not (isinstance(name_or_folder, Path) and folder.is_dir()):
        return bundled
    if folder.is_file() and folder.stem.lower() == "network":
        return folder.parent
    if not folder.is_dir():
        raise InputError(
            f"Pack '{name_or_folder}' is neither a folder nor a bundled pack "
            f"({', '.join(bundled_packs())})."
        )
    return folder


def find_file(folder: Path, stem: str, suffixes: tuple[str, ...]) -> Path | None:
    """The file with this stem and one of these suffixes, in any letter case."""
    wanted = {stem + suffix for suffix in suffixes}
    try:
        found = sorted(path for path in folder.iterdir() if path.name.lower() in wanted)
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {error.strerror}.") from error
    if len(found) > 1:
        raise InputError(f"{folder} has {name_some(path.name for path in found)}. Keep only one.")
    return found[0] if found else None


def read_folders(
    folder: Path, problems: list[str], descendants: tuple[Path, ...] = ()
) -> list[PackFolder]:
    """A pack's folder, then those that it extends. Faults that can wait go to `problems`."""
    path = find_file(folder, "network", _YAML_SUFFIXES)
    if path is None:
        raise InputError(f"{folder} is not a pack: it has no network.yaml.")
    if folder.resolve() in descendants:
        raise InputError(f"{path} extends itself.")
    settings = _checked(read_yaml(path), path, problems)
    bases: list[PackFolder] = []
    if settings.get("extends"):
        try:
            base = find_pack(settings["extends"], folder)
        except InputError as error:
            raise InputError(f"{path}, extends: {error}") from None
        bases = read_folders(base, problems, (*descendants, folder.resolve()))
        inherited = ("timezone", "synthetic", "price_year", "synthetic_parts")
        settings = {key: getattr(bases[0], key) for key in inherited} | settings
    problems += [
        f"{path}: key '{key}' is missing." for key in ("name", "timezone") if not settings.get(key)
    ]
    try:
        timezone = find_timezone(settings.get("timezone") or "UTC")
    except InputError as error:
        raise InputError([*problems, f"{path}: {error}"]) from None
    own = PackFolder(
        settings_file=path,
        name=settings.get("name", ""),
        timezone=timezone,
        description=settings.get("description", ""),
        synthetic=settings.get("synthetic", ""),
        fill_gaps=settings.get("fill_gaps") is True,
        encoding=settings.get("encoding") or None,
        price_year=settings.get("price_year"),
        synthetic_parts=settings.get("synthetic_parts", {}),
    )
    return [own, *bases]


def _checked(content: dict[str, Any], path: Path, problems: list[str]) -> dict[str, Any]:
    settings = {key: value for key, value in content.items() if value is not None}
    version = str(settings.get("format_version", "")).strip().removesuffix(".0")
    refuse_newer_format(path, int(version) if version.isdecimal() else 0, FORMAT_VERSION)
    if not version.isdecimal() or int(version) < 1:
        problems.append(f"{path} needs the line 'format_version: {FORMAT_VERSION}'.")
    for key in content:
        if key not in _KEYS:
            close = difflib.get_close_matches(key.lower(), _KEYS, n=1)
            advice = f"Did you mean '{close[0]}'?" if close else f"Known: {', '.join(_KEYS)}."
            problems.append(f"{path}: unknown key '{key}'. {advice}")
    if isinstance(settings.get("synthetic"), bool):
        settings["synthetic"] = "This pack holds synthetic data." if settings["synthetic"] else ""
    if isinstance(parts := settings.get("synthetic"), dict):
        if unknown := [kind for kind in parts if kind not in SYNTHETIC_KINDS]:
            problems.append(
                f"{path}: synthetic must be a text, or texts by {', '.join(SYNTHETIC_KINDS)}, but "
                f"got {name_some(unknown)}."
            )
        settings["synthetic_parts"] = {kind: str(text).strip() for kind, text in parts.items()}
        settings["synthetic"] = " ".join(settings["synthetic_parts"].values())
    if (year := settings.pop("price_year", None)) is not None:
        if str(year).isdecimal():
            settings["price_year"] = int(year)
        else:
            problems.append(f"{path}: price_year must be a year such as 2025, but got {year!r}.")
    for key in _TEXT_KEYS:
        if isinstance(settings.get(key), dict | list | bool):
            problems.append(f"{path}: {key} must be a text, but got {settings[key]!r}.")
        if key in settings:
            settings[key] = str(settings[key]).strip()
    fill_gaps = settings.get("fill_gaps", False)
    settings["fill_gaps"] = {"yes": True, "no": False}.get(str(fill_gaps).lower(), fill_gaps)
    if not isinstance(settings["fill_gaps"], bool):
        problems.append(f"{path}: fill_gaps must be true or false, but got {fill_gaps!r}.")
    try:
        b"ab".decode(settings.get("encoding") or "utf-8", "ignore")
    except (LookupError, ValueError):
        problems.append(f"{path}: encoding '{settings.pop('encoding')}' is unknown; try cp1250.")
    return settings
