"""The scenario reference, from the schema: `python -m cosim.scenario.reference`."""

import json
from collections.abc import Iterator
from typing import Literal, get_args, get_origin

from pydantic import BaseModel

from cosim.scenario.keys import flatten
from cosim.scenario.loading import DEFAULT_SCENARIO, ROOT_SCENARIO, bundled_scenarios, load_scenario
from cosim.scenario.settings import Scenario

_INTRODUCTION = f"""\
# Scenario reference

<!-- Made by `python -m cosim.scenario.reference > docs/scenario.md`. Edit the schema instead. -->

A scenario is a YAML file of assumptions. It needs only the keys that differ from the scenario that
it `extends`, which is a bundled one or another file. Without `extends`, it extends
`{ROOT_SCENARIO}`. Keys may be nested, or written with dots. `--set KEY=VALUE` changes any key for
one run. An unknown key is an error. If you set a key that the run does not use, a note says why.

```yaml
extends: {DEFAULT_SCENARIO}
finance.wacc: 0.06
hydrogen:
  storage: {{enabled: true}}
sources:
  finance.wacc: Our lender's offer, 2026.
```

A key's name gives its unit. The files in `inputs/scenarios/` give each figure's source and price
year, which are carried into a run's `scenario.yaml` and report.

## Bundled scenarios

| Name | Pack | What it is |
|---|---|---|
"""
_ON_THE_KEYS = f"""\
The tables show each scenario's values once it has been loaded, so they may differ from those in its
file. The electrolyser's figures are filled in from the [catalogue](model.md#plants) if a
`technology` is named, and costs are [converted](money.md#price-years) if `finance.price_year` is
set. Both apply to `{DEFAULT_SCENARIO}`. Where its column is blank, it has the value of
`{ROOT_SCENARIO}`."""


def reference_page() -> str:
    scenarios = {name: load_scenario(name) for name in sorted(bundled_scenarios())}
    lines = [f"| `{name}` | `{it.network}` | {it.description} |" for name, it in scenarios.items()]
    root, default = (
        dict(flatten(scenarios[name].model_dump(mode="json", exclude={"sources", "price_years"})))
        for name in (ROOT_SCENARIO, DEFAULT_SCENARIO)
    )
    lines += ["", "## Keys", "", _ON_THE_KEYS]
    for section, keys in _sections(Scenario, ""):
        lines += ["", f"### {section.rstrip('.') or 'Top level'}", ""]
        lines += [
            f"| Key | Meaning | `{ROOT_SCENARIO}` | `{DEFAULT_SCENARIO}` |",
            "|---|---|---|---|",
        ]
        for name, meaning in keys:
            key = section + name
            values = ["", ""]
            if key in root and key not in ("name", "description"):
                values = [_shown(root[key]), _shown(default[key]) * (default[key] != root[key])]
            lines.append(f"| `{name}` | {meaning} | {' | '.join(values)} |")
    return _INTRODUCTION + "\n".join(lines) + "\n"


def _sections(schema: type[BaseModel], prefix: str) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    keys = []
    inner: list[tuple[str, list[tuple[str, str]]]] = []
    for name, field in schema.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            inner += _sections(field.annotation, f"{prefix}{name}.")
        elif not field.exclude:
            choices = ", ".join(f"`{choice}`" for choice in _choices(field.annotation))
            meaning = " ".join(f"{field.description}".split())
            keys.append((name, meaning + f" One of {choices}." * bool(choices)))
    if keys:
        yield prefix, keys
    yield from inner


def _choices(annotation: object) -> list[object]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return value if isinstance(value, str) else json.dumps(value)


if __name__ == "__main__":
    print(reference_page(), end="")
