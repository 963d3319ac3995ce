"""Whole runs against a plain PyPSA script, and against each other."""

import tempfile
from pathlib import Path

from benchmarks.processes import Measured, cosim, measure, medians, middle, plain_pypsa, row

Rows = list[dict[str, str]]
_PLAIN = "plain PyPSA, the market once"
_TIGHT: dict[str, object] = {"coupling.gap": 0.001}
DESIGNS = [
    ("decentralised", "gh2"),
    ("centralised", "gh2"),
    ("centralised", "lh2"),
    ("mixed", "gh2"),
]
OTHER_SCENARIOS = ("sweden-2030-storage", "sweden-2030-steel")
STORAGE = {"hydrogen.storage.enabled": True}
OPTIONS = {
    "storage, tanks only": {**STORAGE, "hydrogen.storage.cavern.enabled": False},
    "storage, with caverns": STORAGE,
    "LH2": {"hydrogen.carrier": "lh2"},
    "LH2, a liquefier per plant": {"hydrogen.carrier": "lh2", "hydrogen.conversion_scale": "plant"},
    "LH2 with storage": {"hydrogen.carrier": "lh2", **STORAGE},
    "LOHC": {"hydrogen.carrier": "lohc"},
    "best carrier": {"hydrogen.carrier": "best"},
    "pipelines": {"hydrogen.pipeline.enabled": True},
    "pooled trucks": {"hydrogen.trucks.fleet": "pooled"},
    "straight distances": {"hydrogen.trucks.distances": "straight"},
    "minimum output of 2 MW": {"hydrogen.central.min_output_mw": 2},
    "RFNBO, monthly": {"hydrogen.renewable.rule": "monthly"},
    "RFNBO, hourly": {"hydrogen.renewable.rule": "hourly"},
    **{
        f"{rule} matching in every zone, with storage": {
            **STORAGE,
            "hydrogen.renewable.rule": rule,
            "hydrogen.renewable.zone_rule": False,
        }
        for rule in ("monthly", "hourly")
    },
}


def _thesis(network: str, *arguments: object, **settings: object) -> Measured:
    return cosim("run", "thesis", "--network", network, *arguments, settings=settings)


def _against_the_first(runs: dict[str, Measured]) -> Rows:
    return [row(name, run, next(iter(runs.values()))) for name, run in runs.items()]


def designs(network: str) -> Rows:
    """The `thesis` scenario, to 0.1 %, against a plain script that solves its market once."""

    def turn() -> dict[str, Measured]:
        runs = {_PLAIN: plain_pypsa("thesis", network)}
        for design, carrier in DESIGNS:
            options = ("--design", design, "--carrier", carrier)
            runs[f"{design}, {carrier}"] = _thesis(network, *options, **_TIGHT)
        return runs

    return _against_the_first(medians(turn))


def methods(network: str) -> Rows:
    """Each method where hydrogen moves the prices a lot, against `single`."""
    rows = []
    for scale in (10, 20):
        settings = {"demand.scale": scale, "hydrogen.onsite.max_mw": 1000}
        runs = {
            method: _thesis(network, "--design", "decentralised", "--method", method, **settings)
            for method in ("single", "plain", "averaged", "bids", "joint")
        }
        rows += [row(f"× {scale}, {name}", run, runs["single"]) for name, run in runs.items()]
    return rows


def size(network: str) -> Rows:
    """Ten times the sites and stations, and so ten times the demand, to a gap of 1 %."""
    usual = _thesis(network)
    with tempfile.TemporaryDirectory() as scratch:
        measure("-m", "benchmarks.large_pack", network, Path(scratch) / "large")
        large = _thesis(str(Path(scratch) / "large"), **{"coupling.gap": 0.01})
    return [row("as it is", usual, usual), row("10 × the sites and stations", large, usual)]


def realistic(network: str) -> Rows:
    """The default, to 0.1 % and with its report, against a plain script on its market."""

    def turn() -> dict[str, Measured]:
        with tempfile.TemporaryDirectory() as cache:
            return {
                _PLAIN: plain_pypsa("sweden-2030", None),
                "sweden-2030, from an empty cache": cosim(
                    "run", settings=_TIGHT, report=True, cache=cache
                ),
                "again, with a WACC of 7 %": cosim(
                    "run", settings={**_TIGHT, "finance.wacc": 0.07}, report=True, cache=cache
                ),
            }

    return _against_the_first(medians(turn))


def market(network: str) -> Rows:
    """The market of a pack alone, with its report."""
    run = cosim("market", "--network", network, report=True)
    return [row(f"the market of {Path(network).name}", run, run)]


def scenarios(network: str) -> Rows:
    """The other scenarios on the default's market, each with its report and at its own gap."""
    runs = {name: cosim("run", name, report=True) for name in OTHER_SCENARIOS}
    return [row(name, run, runs[OTHER_SCENARIOS[0]]) for name, run in runs.items()]


def investment(network: str) -> Rows:
    """The steelworks, in a market that may invest."""
    run = cosim("run", "sweden-2030-steel", settings={"market.investment": True})
    return [row("with investment", run, run)]


def years(network: str) -> Rows:
    """Weather years and periods against the default, each with its comparisons and its report."""
    runs = {
        "sweden-2030": ("sweden-2030",),
        "ten weather years": ("sweden-2030", "--weather-years", 10),
        "three periods": ("sweden-2030-2040",),
        "both, with five weather years": (
            *("sweden-2030-2040", "--weather-years", 5),
            *("--set", "coupling.gap=0.01"),
        ),
    }
    rows, first = [], None
    for name, arguments in runs.items():
        run = cosim("run", *arguments, report=True)
        first = first or run
        rows.append(row(name, run, first))
    return rows


def options(network: str) -> Rows:
    """Each option of the chain on `sweden-2030`, to a gap of 0.5 % or for ten minutes.

    Speed drifts, so the default runs before, amid and after them, and its middle time counts.
    The slowest option is then timed anew, taking turns with the default.
    """
    limits = {"coupling.gap": 0.005, "solver.time_limit_s": 600}
    defaults, runs = [cosim("run", settings=limits)], {}
    for number, (name, settings) in enumerate(OPTIONS.items(), start=1):
        runs[name] = cosim("run", settings={**limits, **settings})
        if number in (len(OPTIONS) // 2, len(OPTIONS)):
            defaults.append(cosim("run", settings=limits))
    slowest = max(runs, key=lambda name: runs[name].seconds)
    again = medians(
        lambda: {
            "none, again": cosim("run", settings=limits),
            f"{slowest}, again": cosim("run", settings={**limits, **OPTIONS[slowest]}),
        }
    )
    rows = _against_the_first({"none": middle("none", defaults), **runs})
    return rows + _against_the_first(again)


def output(network: str) -> Rows:
    """The report, the help text and the alternatives, each against its run."""
    with tempfile.TemporaryDirectory() as scratch:
        command = ("-m", "cosim", "run", "thesis", "--network", network, "--out")
        bare = measure(*command, Path(scratch) / "bare", "--no-report")
        whole = measure(*command, Path(scratch) / "whole")
        default = measure("-m", "cosim", "run", "--out", Path(scratch) / "default")
        others = ("alternatives", Path(scratch) / "default", "--out", Path(scratch) / "others")
        alternatives = measure("-m", "cosim", *others)
    runs = {"run, no report": bare, "run with its report": whole}
    runs["cosim --help"] = measure("-m", "cosim", "--help")
    rows = [row(name, run, bare) for name, run in runs.items()]
    return [*rows, row("the default", default, default), row("alternatives", alternatives, default)]
