"""The `scenario.yaml` of a run: every setting with its value, its source, and one hash."""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path, PureWindowsPath
from typing import Any

from cosim.scenario import catalogue
from cosim.scenario.keys import merge, validate
from cosim.scenario.paths import with_packs
from cosim.scenario.settings import FORMAT_VERSION, LABELS, Scenario
from cosim.yaml_files import parse_yaml, read_yaml, yaml_text

FILE = "scenario.yaml"
# Format 1 stored these beside a catalogue's name, whose figures it used instead.
_UNUSED_IN_FORMAT_1 = {
    "invest_eur_per_kw": 500,
    "kwh_per_kg": 47.6,
    "life_years": 10,
    "om_share": 0.03,
}


def settings_hash(values: Mapping[str, Any]) -> str:
    """SHA-256 of the settings that can change a number, as they are stored."""
    figures = {
        key: value for key, value in with_packs(values, lambda _: "").items() if key not in LABELS
    }
    return hashlib.sha256(repr(json.dumps(figures, sort_keys=True)).encode()).hexdigest()


def write_scenario(scenario: Scenario, folder: Path) -> None:
    (folder / FILE).write_text(_stored_text(scenario, folder), encoding="utf-8", newline="\n")


def rehearse_writing(scenario: Scenario, folder: Path) -> None:
    """YAML is slow to spell and to parse, and the last few texts are remembered."""
    parse_yaml(_stored_text(scenario, folder), str(folder / FILE))


def _stored_text(scenario: Scenario, folder: Path) -> str:
    """A pack's folder is given from `folder`, so that the two can be moved together."""

    def from_the_folder(pack: str) -> str:
        if Path(pack).is_absolute():
            with suppress(ValueError):  # there is no way from one drive to another
                relative = Path(os.path.relpath(pack, folder.resolve())).as_posix()
                return relative if "/" in relative else f"./{relative}"
        return pack

    return _as_yaml(json.dumps(with_packs(scenario.model_dump(mode="json"), from_the_folder)))


@lru_cache(maxsize=1)
def _as_yaml(as_json: str) -> str:
    return yaml_text(json.loads(as_json))


def is_written_by_a_run(values: Mapping[str, Any]) -> bool:
    sources = values.get("sources")
    has_every_source = isinstance(sources, Mapping) and f"{catalogue.SECTION}technology" in sources
    return has_every_source and "extends" not in values and {"coupling", "solver"} <= set(values)


def read_scenario(path: Path, root: Mapping[str, Any]) -> Scenario:
    """Keys that a later release has added take their value from `root`, where they are off."""
    notes: list[str] = []
    values = with_packs(read_yaml(path), lambda pack: _found(pack, path.resolve().parent, notes))
    stored = {key: values.get(key, {}) for key in ("sources", "price_years")}
    stored["notes"] = list(dict.fromkeys(notes))
    scenario = validate(Scenario, merge(root, values) | stored, str(path))
    return _from_format_1(scenario, root) if scenario.format_version == 1 else scenario


def _found(pack: str, folder: Path, notes: list[str]) -> str:
    """A pack that is not at its path is looked for by the end of that path, around `folder`."""
    stored = PureWindowsPath(pack)  # which knows both kinds of slash
    if not {"/", "\\"} & set(pack):
        return pack  # a name
    if (expected := folder / pack).is_dir():
        return str(expected.resolve())
    parts = [part for part in stored.parts if part not in (stored.anchor, "..")]
    for start in range(len(parts)):
        for place in (*folder.parents, Path.cwd()):
            found = place.joinpath(*parts[start:])
            if any(found.glob("[Nn]etwork.y*ml")):
                notes.append(f"The pack is no longer at {pack}, so {found} is taken for it.")
                return str(found)
    return pack


def _from_format_1(scenario: Scenario, root: Mapping[str, Any]) -> Scenario:
    scenario = scenario.model_copy(update={"format_version": FORMAT_VERSION})
    electrolyser = scenario.hydrogen.electrolyser
    if electrolyser.technology is None:
        return scenario
    notes = [
        f"The scenario was stored by a cosim that took {catalogue.SECTION}{key} from the "
        f"catalogue, so its {getattr(electrolyser, key):g} is not used here either. To use it, "
        "give it with --set."
        for key, inherited in _UNUSED_IN_FORMAT_1.items()
        if getattr(electrolyser, key) != inherited
    ]
    scenario = scenario.model_copy(update={"notes": (*scenario.notes, *notes)})
    return catalogue.filled_in(scenario, root)
