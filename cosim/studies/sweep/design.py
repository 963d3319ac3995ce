"""A sweep file, and the runs that it asks for."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from cosim.data.packs.folders import find_pack
from cosim.errors import InputError, name_some, refuse_newer_format
from cosim.scenario.catalogue import INVEST, LARGE_INVEST
from cosim.scenario.keys import flatten, validate
from cosim.scenario.loading import DEFAULT_SCENARIO, bundled_scenarios, load_scenario
from cosim.scenario.settings import Scenario
from cosim.schema import Count, Settings
from cosim.studies.shared.distributions import Uncertain
from cosim.studies.shared.inputs import example_file
from cosim.yaml_files import read_yaml

EXAMPLE = "example"
FORMAT_VERSION = 1
MOST_RUNS = 20_000
_MOST_PROBLEMS = 10

Changes = dict[str, Any]


class Choice(Settings):
    key: str
    values: Annotated[list[Any], Field(min_length=1)]
    """Each is equally likely."""


class Sample(Settings):
    runs: Annotated[Count, Field(le=MOST_RUNS)]
    seed: Annotated[int, Field(ge=0)]
    vary: Annotated[list[Changes], Field(min_length=1)]


class SweepFile(Settings):
    format_version: int = FORMAT_VERSION
    name: str
    description: str = ""
    scenario: str = DEFAULT_SCENARIO
    network: str | None = None
    fixed: Changes = Field(default_factory=dict, alias="set")
    grid: Changes = Field(default_factory=dict)
    one_at_a_time: Changes = Field(default_factory=dict)
    listed: list[Changes] = Field(default_factory=list, alias="list")
    sample: Sample | None = None


@dataclass(frozen=True, eq=False)
class Design:
    name: str
    description: str
    base: Scenario
    scenarios: list[Scenario]
    """One for each run. Its `network` is the full path of a pack."""
    values: list[Changes]
    """For each run, the value of every key that any run changes."""
    sampled: list[str]
    """The keys that are drawn at random."""

    def unchanged_runs(self) -> list[int]:
        """The positions of the runs that are the scenario as it stands."""
        try:
            base = {**_leaves(self.base), "network": _pack_path(self.base.network, Path())}
        except InputError:  # every run has a pack of its own
            return []
        return [at for at, scenario in enumerate(self.scenarios) if _leaves(scenario) == base]


def read_design(file: str | Path, overrides: Mapping[str, Any] | None = None) -> Design:
    """Every run's scenario, checked. `overrides` are added to the file's `set`."""
    path = example_file("sweep.yaml") if str(file) == EXAMPLE else Path(file)
    if not path.is_file():
        raise InputError(f"{file} is not a file. For the bundled sweep, give '{EXAMPLE}'.")
    sweep = _read_file(path)
    fixed = dict(flatten(sweep.fixed))
    if (network := fixed.get("network", sweep.network)) is not None:
        fixed["network"] = _pack_path(network, path.parent)
    is_bundled = sweep.scenario in bundled_scenarios()
    base = load_scenario(
        sweep.scenario if is_bundled else path.parent / sweep.scenario,
        {**fixed, **(overrides or {})},
    )
    drawn = _draws(sweep.sample, path)
    listed = _listed(sweep, base, path)
    runs = _combine({**_grid(sweep, path), "list or one_at_a_time": listed, "sample": drawn}, path)
    keys = list(dict.fromkeys(key for changes in runs for key in changes))
    if clashes := [key for key, _ in flatten(overrides or {}) if key in keys]:
        raise InputError(f"--set cannot fix {name_some(clashes)}, which {path} varies.")

    scenarios, labels = _scenarios(base, runs, path)
    values = []
    for scenario, label in zip(scenarios, labels, strict=True):
        settings = _leaves(scenario) | {"network": label}
        values.append({key: settings.get(key) for key in keys})
    return Design(sweep.name, sweep.description, base, scenarios, values, list(drawn[0]))


def _leaves(scenario: Scenario) -> Changes:
    leaves = dict(flatten(scenario.model_dump(mode="json", exclude={"sources", "user_keys"})))
    # The catalogue's investment falls with size, so no single figure that a run sets equals it.
    if leaves[LARGE_INVEST] is not None and INVEST not in scenario.user_keys:
        leaves[INVEST] = f"{leaves[INVEST]:g} to {leaves[LARGE_INVEST]:g}"
    return leaves


def _read_file(path: Path) -> SweepFile:
    written = {key: value for key, value in read_yaml(path).items() if value is not None}
    if isinstance(version := written.get("format_version"), int):
        refuse_newer_format(path, version, FORMAT_VERSION)
    written["name"] = str(written.get("name", path.stem))
    sweep = validate(SweepFile, written, str(path))
    if not (sweep.grid or sweep.one_at_a_time or sweep.listed or sweep.sample):
        raise InputError(f"{path} varies nothing. Give a grid, one_at_a_time, list or sample.")
    return sweep


def _alternatives(key: str, values: Any, path: Path) -> list[Changes]:
    if key == "network":
        values = _expand_patterns(values if isinstance(values, list) else [values], path)
    if not isinstance(values, list) or not values:
        raise InputError(f"{path}: {key} needs a list of values, as in [1, 2], not {values!r}.")
    if twice := [value for at, value in enumerate(values) if value in values[:at]]:
        raise InputError(f"{path}: {key} has {name_some(twice)} twice.")
    return [dict(flatten({key: value})) for value in values]


def _expand_patterns(networks: list[Any], path: Path) -> list[Any]:
    """`years/*` stands for every folder that it matches."""
    expanded = []
    for network in networks:
        if not (isinstance(network, str) and "*" in network):
            expanded.append(network)
            continue
        pattern = Path(network).expanduser()
        start = Path(pattern.anchor) if pattern.is_absolute() else path.parent
        found = sorted(start.glob(str(pattern.relative_to(pattern.anchor))))
        folders = [entry for entry in found if entry.is_dir() and not entry.name.startswith(".")]
        if not folders:
            raise InputError(f"{path}: no folder matches the network '{network}'.")
        expanded += [str(folder.absolute()) for folder in folders]
    return expanded


def _grid(sweep: SweepFile, path: Path) -> dict[str, list[Changes]]:
    return {f"grid.{key}": _alternatives(key, values, path) for key, values in flatten(sweep.grid)}


def _listed(sweep: SweepFile, base: Scenario, path: Path) -> list[Changes]:
    """`one_at_a_time` has the run that changes nothing, once."""
    own = _leaves(base)
    runs = [dict(flatten(changes)) for changes in sweep.listed]
    if sweep.one_at_a_time and {} not in runs:
        runs.append({})
    for key, values in flatten(sweep.one_at_a_time):
        options = _alternatives(key, values, path)
        runs += [changes for changes in options if not changes.items() <= own.items()]
    return runs or [{}]


def _draws(sample: Sample | None, path: Path) -> list[Changes]:
    """Each key has its own stream, so more runs or more keys leave earlier draws as they were."""
    if sample is None:
        return [{}]
    draws: list[Changes] = [{} for _ in range(sample.runs)]
    seen = set()
    for number, entry in enumerate(sample.vary, 1):
        origin = f"{path}, entry {number} of sample.vary"
        varied: Choice | Uncertain = (
            validate(Choice, entry, origin)
            if "values" in entry
            else validate(Uncertain, entry, origin)
        )
        if varied.key in seen:
            raise InputError(f"{origin}: '{varied.key}' is varied twice.")
        seen.add(varied.key)
        if isinstance(varied, Choice):
            options = _alternatives(varied.key, varied.values, path)
            index = Uncertain(key=varied.key, distribution="uniform", low=0, high=len(options))
            picks = [options[int(at)] for at in index.draw(sample.runs, sample.seed)]
        else:
            # Rounded, so that a draw has the same input hash on every machine.
            values = varied.draw(sample.runs, sample.seed)
            picks = [{varied.key: float(f"{value:.6g}")} for value in values]
        for draw, pick in zip(draws, picks, strict=True):
            draw.update(pick)
    return draws


def _combine(parts: dict[str, list[Changes]], path: Path) -> list[Changes]:
    """Every combination of one entry from each part."""
    keys = {name: {key for changes in part for key in changes} for name, part in parts.items()}
    for first, second in itertools.combinations(parts, 2):
        if both := sorted(keys[first] & keys[second]):
            raise InputError(f"{path}: {name_some(both)} is varied in {first} and in {second}.")
    if (count := math.prod(map(len, parts.values()))) > MOST_RUNS:
        raise InputError(f"{path} asks for {count:,} runs, and the limit is {MOST_RUNS:,}.")
    return [
        {key: value for changes in combination for key, value in changes.items()}
        for combination in itertools.product(*parts.values())
    ]


def _scenarios(base: Scenario, runs: list[Changes], path: Path) -> tuple[list[Scenario], list[str]]:
    """The scenario of each run, and a short name for its pack. Raises with every fault."""
    scenarios: list[Scenario] = []
    problems: dict[str, int] = {}
    for number, changes in enumerate(runs, 1):
        try:
            is_own = "network" in changes
            network = _pack_path(
                changes.get("network", base.network), path.parent if is_own else Path()
            )
            scenarios.append(load_scenario(base, {**changes, "network": network}))
        except InputError as error:
            for problem in error.problems:
                problems.setdefault(problem.split("with its overrides: ")[-1], number)
    if problems:
        found = [f"{path}, run {number}: {problem}" for problem, number in problems.items()]
        rest = [f"And {len(found) - _MOST_PROBLEMS} more."] * (len(found) > _MOST_PROBLEMS)
        raise InputError(found[:_MOST_PROBLEMS] + rest)
    names = short_names([scenario.network for scenario in scenarios])
    return scenarios, [names[scenario.network] for scenario in scenarios]


def _pack_path(network: Any, folder: Path) -> str:
    """A year such as 2023 is read as a number, and names a folder all the same."""
    return str(find_pack(str(network), folder).resolve())


def short_names(folders: list[str]) -> dict[str, str]:
    """As few of each path's last parts as tell the folders apart."""
    parts = {folder: Path(folder).parts for folder in folders}
    for count in range(1, max(map(len, parts.values())) + 2):
        names = {folder: "/".join(own[-count:]) for folder, own in parts.items()}
        if len(set(names.values())) == len(names):
            break
    return names
