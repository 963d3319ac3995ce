"""From a run to its alternatives: which of its sites and regions matter, and by how much."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.api.inputs import Inputs, NetworkLike, digest, resolve_inputs
from cosim.data.packs.pack import Pack
from cosim.errors import InputError, name_some
from cosim.hydrogen.demand.placement import region_of
from cosim.report.findings import UNFINISHED
from cosim.results.folder import logging_to
from cosim.results.stored import StoredResult
from cosim.studies.alternatives.replanning import Alternative, Question, Replanner
from cosim.studies.alternatives.result import AlternativesResult
from cosim.studies.shared.runs import open_run, own_network

_CHANGED_MW = 0.05


def find_alternatives(
    run: str | Path | StoredResult,
    *,
    network: NetworkLike = None,
    within: float = 0.01,
    say: Callable[[str], None] = lambda text: None,
) -> AlternativesResult:
    """Plan anew without each central plant of a run, and without each region and zone that has one.

    `within` is the share by which a plan may be dearer than the best, and still count.
    """
    stored = open_run(run, "cosim alternatives")
    if not 0 < within < 1:
        raise InputError(
            f"--within {within:g}: give a share between 0 and 1, such as 0.01 for 1 %."
        )
    if stored.plants is None or not (stored.plants["role"] == "central").any():
        raise InputError(f"{stored.folder or 'This run'} has no central plant to do without.")
    inputs = _same_inputs(stored, network)
    with logging_to(None):
        study = _Study(stored, inputs, within, say)
        plants = pd.DataFrame(map(study.without_plant, study.central.index))
        areas = pd.DataFrame(study.without_areas())
    notes = list(
        filter(None, [inputs.pack.synthetic and f"Synthetic data: {inputs.pack.synthetic}"])
    )
    if stored.summary["status"] in UNFINISHED:
        notes.append(
            f"The run did not converge ({stored.summary['status']}), so the ranges are wide."
        )
    return AlternativesResult(
        stored, within, study.gap, plants, study.changes(), areas, study.is_run_within, notes
    )


def _same_inputs(run: StoredResult, network: NetworkLike) -> Inputs:
    """The run's cost, bound and prices hold only for the pack that it was made from."""
    inputs = resolve_inputs(
        run.scenario, own_network(run) if network is None else network, None, {}, {}
    )
    then, now = run.summary["input_hashes"], inputs.hashes
    if "pack" in then:
        now = now | {"pack": digest(inputs.pack)}
    elif isinstance(network, Pack):
        now = network.input_hashes
    names = {"pack"} if "pack" in then else {*then, *now} - {"scenario", "cosim", "prices"}
    if changed := sorted(name for name in names if then.get(name) != now.get(name)):
        raise InputError(
            f"The pack is not the one that the run was made from: {name_some(changed)} differs. "
            "Repeat the run first."
        )
    return inputs


class _Study:
    def __init__(
        self, run: StoredResult, inputs: Inputs, within: float, say: Callable[[str], None]
    ) -> None:
        if run.prices_before is not None:
            say("Clearing the market without hydrogen")
        self._run, self._pack, self._say = run, inputs.pack, say
        self._planner = planner = Replanner(run, inputs)
        self.gap, self._cost_eur = planner.gap, planner.cost_eur
        self._bound_eur, self._kg = run.summary["lower_bound_eur"], run.summary["hydrogen_kg"]
        # The optimum lies between the run's bound and its cost, so only these two are sure.
        inside_eur, outside_eur = (
            eur + within * abs(eur) for eur in (self._bound_eur, self._cost_eur)
        )
        self._is_within = Question(inside_eur, outside_eur, needs_plan=False)
        tie_eur = self._cost_eur + self.gap * abs(self._cost_eur)
        self._is_tie = Question(tie_eur, self._cost_eur, needs_plan=True)
        self.is_run_within = self._cost_eur <= inside_eur
        self._plants = pd.DataFrame(run.plants).set_index("name")
        self.central = self._plants[self._plants["role"] == "central"]
        places = pd.DataFrame(run.places, columns=["name", "role", "existing_mw", "build"])
        is_given = (places["existing_mw"] > 0) | (places["build"] == "yes")
        self._given = set(places.loc[is_given & (places["role"] == "central"), "name"])
        self._found: dict[tuple[str, ...], Alternative] = {}

    def without_plant(self, name: str) -> dict[str, Any]:
        row = {"plant": name, **self.central.loc[name, ["zone", "capacity_mw"]]}
        if name in self._given:
            return row | {
                "verdict": "given",
                **self._extra(None),
                "replaced_by": "",
                "why_none": "",
            }
        found, verdict = self._search(name, [name], self._is_tie), "unproved"
        if found.why_none:
            verdict = "indispensable"
        elif found.cost_eur <= self._is_tie.cheap_eur:
            verdict = "tie"
        elif found.bound_eur > self._is_tie.dear_eur:
            verdict = "finding"
        row |= {"verdict": verdict, **self._extra(found)}
        takers = self._taken_over_kg(name, found).index
        return row | {"replaced_by": ", ".join(takers), "why_none": found.why_none}

    def without_areas(self) -> list[dict[str, Any]]:
        """An area in which the run has no plant needs no search: the run does without it."""
        sites, towns = self._pack.sites, self._pack.towns
        areas = {"zone": sites["zone"]}
        if towns is not None and len(towns):
            areas["region"] = region_of(sites, towns)
        return [
            self._without_area(kind, area, list(of_site.index[of_site == area]))
            for kind, of_site in reversed(areas.items())
            for area in of_site[self.central.index].unique()
        ]

    def changes(self) -> pd.DataFrame:
        """For each plant left out, the plants that change or take over from it."""
        columns = ["without", "plant", "role", "zone", "lat", "lon", "before_mw", "capacity_mw"]
        tables = [pd.DataFrame(columns=[*columns, "taken_over_kg_per_day"])]
        for name in self.central.index:
            found = self._found.get((name,))
            if found is None or found.why_none:
                continue
            plants = found.plants.set_index("name")
            table = (
                plants.combine_first(self._plants)
                .rename_axis("plant")
                .assign(
                    without=name,
                    before_mw=self._plants["capacity_mw"],
                    capacity_mw=plants["capacity_mw"],
                    taken_over_kg_per_day=self._taken_over_kg(name, found),
                )
            )
            table = table.reset_index()[tables[0].columns].fillna(0.0)
            has_changed = (table["capacity_mw"] - table["before_mw"]).abs() >= _CHANGED_MW
            tables.append(table[has_changed | (table["taken_over_kg_per_day"] > 0)])
        return pd.concat(tables[1:] or tables, ignore_index=True)

    def _without_area(self, kind: str, area: str, sites: list[str]) -> dict[str, Any]:
        row = {
            "kind": kind,
            "area": area,
            "capacity_mw": self.central["capacity_mw"].reindex(sites).sum(),
        }
        if self._given & set(sites):
            return row | {"in_every_plan": "given"} | self._extra(None)
        found = self._from_earlier_searches(sites)
        if not self._is_within.is_answered(found.cost_eur, found.bound_eur):
            found = self._search(f"any plant in {area}", sites, self._is_within)
        answer = "unproved"
        if found.cost_eur <= self._is_within.cheap_eur:
            answer = "no"
        elif found.bound_eur > self._is_within.dear_eur:
            answer = "yes"
        return row | {"in_every_plan": answer} | self._extra(found)

    def _from_earlier_searches(self, sites: list[str]) -> Alternative:
        """Any plan that avoids these sites will do, and so will the bound for some of them."""
        cost_eur, bound_eur = np.inf, self._bound_eur
        for forbidden, found in self._found.items():
            if set(forbidden) <= set(sites):
                bound_eur = max(bound_eur, found.bound_eur)
            if len(found.plants) and not set(sites) & set(
                found.plants.query("role == 'central'")["name"]
            ):
                cost_eur = min(cost_eur, found.cost_eur)
        return Alternative(cost_eur, min(bound_eur, cost_eur))

    def _search(self, what: str, sites: list[str], question: Question) -> Alternative:
        self._say(f"Planning without {what}")
        found = self._planner.without(sites, question)
        self._found.setdefault(tuple(sites), found)
        return found

    def _extra(self, found: Alternative | None) -> dict[str, float]:
        """Of the plan found over the run's; and the range for the best one over the optimum."""
        cost_eur, bound_eur = (
            (np.nan, np.nan) if found is None else (found.cost_eur, found.bound_eur)
        )
        extra_eur = {
            "extra": cost_eur - self._cost_eur,
            "at_least": np.maximum(bound_eur - self._cost_eur, 0),
            "at_most": cost_eur - self._bound_eur,
        }
        figures = {"cost_eur": cost_eur, "lower_bound_eur": bound_eur}
        figures["extra_share"] = extra_eur["extra"] / abs(self._cost_eur)
        figures |= {f"{name}_eur_per_kg": eur / self._kg for name, eur in extra_eur.items()}
        return {name: value if np.isfinite(value) else np.nan for name, value in figures.items()}

    def _taken_over_kg(self, name: str, found: Alternative) -> pd.Series:
        """A day's, by the plant that now serves its stations, the most first."""
        if found.why_none:
            return pd.Series(dtype=float)
        before = pd.DataFrame(self._run.deliveries)
        moved = found.deliveries[
            found.deliveries["station"].isin(before.loc[before["plant"] == name, "station"])
        ]
        return (
            moved.groupby("plant")["demand_kg_per_day"]
            .sum()
            .sort_values(ascending=False, kind="stable")
        )
