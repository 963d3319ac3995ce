"""The variables, costs and constraints of the master problem, in linopy.

Below, r is a route and p a candidate plant.
"""

from collections.abc import Hashable
from typing import Any, Literal

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.hydrogen.model.cost_parts import terms_of
from cosim.hydrogen.model.idle import place_among
from cosim.hydrogen.model.lineages import LASTING
from cosim.hydrogen.model.piecewise import Curve
from cosim.hydrogen.model.plant_costs import has_cavern
from cosim.hydrogen.model.problem import Problem
from cosim.hydrogen.model.size_classes import most_stored_days
from cosim.hydrogen.sizes import NEEDS, Size, in_sizes
from cosim.solver.models import ModelProgram
from cosim.solver.program import Flags, Floats, Indices

_UNIT_EUR_PER_DAY = 10.0  # of the cost of a route or a MW a day, which it brings near 1


def size_limits(problem: Problem) -> Floats:
    """The most of each size that is worth having, by candidate; zero where it is not on offer."""
    candidates, hydrogen = problem.candidates, problem.scenario.hydrogen
    power_mw = candidates["max_drawn_mw"].to_numpy()
    daily_mwh = HOURS_PER_DAY * power_mw
    has_converter = candidates["converts"] & hydrogen.storage.enabled
    cavern_mwh = hydrogen.storage.cavern.max_t * 1000 * candidates["mwh_per_kg"]
    limits = {
        Size.POWER: power_mw,
        Size.TANK: hydrogen.storage.enabled
        * most_stored_days(candidates, hydrogen, problem.days)
        * daily_mwh,
        Size.CAVERN: has_cavern(candidates) * cavern_mwh,
        Size.DAILY: has_converter * daily_mwh,
        Size.NEED: daily_mwh,
        Size.LEVEL_NEED: daily_mwh * problem.routes["is_levelled"].any(),
    }
    contracting = {zone: rules for zone, rules in problem.rules.items() if rules.grid_share is None}
    for size in (Size.WIND, Size.SOLAR):
        installed_mw = {zone: rules.installed_mw[size] for zone, rules in contracting.items()}
        limits[size] = candidates["zone"].map(installed_mw).fillna(0.0)
    return in_sizes(limits, len(candidates))


def cost_per_size_eur(problem: Problem) -> Floats:
    """The linear costs, by candidate and size.

    Charges per MWh fall on the need, unless boil-off makes them part of the subproblem.
    """
    per_size: Floats = np.sum(list(problem.costs.per_size.values()), axis=0)
    charges = np.sum(list(problem.costs.per_mwh.values()), axis=0)
    per_size[:, NEEDS] += problem.days * (charges * ~has_charges_in_subproblem(problem))[:, None]
    return per_size


def cost_of_building_eur(problem: Problem) -> Floats:
    """By candidate: its fixed costs, less those of the idle plant that would stand there if not."""
    fixed_eur: Floats = np.sum(list(problem.costs.per_plant.values()), axis=0)
    if problem.idle.empty:
        return fixed_eur
    idle_eur = np.append(problem.idle_eur.sum(axis=1), 0.0)
    return np.asarray(fixed_eur - idle_eur[place_among(problem.candidates, problem.idle)])


def has_charges_in_subproblem(problem: Problem) -> Flags:
    """By candidate: whether its charges per MWh are in its power cost."""
    is_in = np.array([operation.charge_eur_per_mwh != 0 for operation in problem.operations])
    return np.asarray(is_in[problem.candidates["operation"]])


class MasterBuilder:
    """One method for each family of constraints."""

    def __init__(self, model: linopy.Model, problem: Problem) -> None:
        self._model, self._problem = model, problem
        self.unit_eur = _UNIT_EUR_PER_DAY * problem.days
        self._routes = problem.routes.rename_axis("route")
        self._candidates = problem.candidates.rename_axis("candidate")
        self._serve = model.add_variables(coords=[self._routes.index], binary=True, name="serve")
        self._built = model.add_variables(
            coords=[self._candidates.index], binary=True, name="built"
        )
        limits, costs_eur = size_limits(problem), cost_per_size_eur(problem)
        self._size = {
            size: model.add_variables(
                0, self._by_candidate(limits[:, size]), name=size.name.lower()
            )
            for size in Size
            if limits[:, size].any()
        }
        self.owners: dict[Hashable, pd.Series] = {"route": self._routes["candidate"]}
        """By dimension: the candidate of each of its entries."""
        self.costs_eur = [
            (self._serve * self._routes[list(terms_of("per_route"))].sum(axis=1)).sum(),
            (self._built * self._by_candidate(cost_of_building_eur(problem))).sum(),
            self._weighted_sizes(costs_eur).sum(),
        ]

    def size_columns(self, translated: ModelProgram, size: Size) -> Indices:
        if size not in self._size:
            return np.full(len(self._candidates), -1)
        return translated.columns(size.name.lower())

    def serve_each_consumer_once(self) -> None:
        """served_once:       Σ serve[routes of a consumer] = 1
        served_if_built:   serve[r] ≤ built[plant of r]
        sum_NEED:          NEED[p] = Σ need_mwh[r] × serve[r],   and likewise LEVEL_NEED
        """
        add = self._model.add_constraints
        add(self._serve.groupby(self._routes["consumer"]).sum() == 1, name="served_once")
        plant = xr.DataArray(self._routes["candidate"])
        built = self._built.isel(candidate=plant).to_linexpr().drop_vars("candidate")
        add(self._serve - built <= 0, name="served_if_built")
        if any(operation.keep_per_day < 1 for operation in self._problem.operations):
            # At negative prices, a plant with no customer would earn by making boil-off.
            customers = self._over_routes(pd.Series(1.0, self._routes.index))
            add(customers - self._built >= 0, name="built_if_serving")
        for size, is_levelled in ((Size.NEED, False), (Size.LEVEL_NEED, True)):
            if size in self._size:
                need_mwh = self._routes["need_mwh"] * (self._routes["is_levelled"] == is_levelled)
                add(self._over_routes(need_mwh) - self._size[size] == 0, name=f"sum_{size.name}")

    def size_plants_within_limits(self) -> None:
        """least_power, most_power:   min_drawn_mw × built ≤ POWER ≤ max_drawn_mw × built
        cover_need:                24 × POWER ≥ the peak day's need
        convert_need:              DAILY ≥ the mean day's need, if it converts for a store
        run_an_hour:               the lightest day's need ≥ min_running_mw × built
        """
        add, power = self._model.add_constraints, self._size[Size.POWER]
        candidates, problem = self._candidates, self._problem
        add(power - self._built * candidates["min_drawn_mw"] >= 0, name="least_power")
        add(power - self._built * candidates["max_drawn_mw"] <= 0, name="most_power")
        # With storage a plant must cover its mean day here; feasibility cuts ask for the rest.
        stores = problem.scenario.hydrogen.storage.enabled
        hardest_day = self._weighted_sizes(self._needs("mean" if stores else "max"))
        add(HOURS_PER_DAY * power - hardest_day >= 0, name="cover_need")
        if Size.DAILY in self._size:
            converted = self._size[Size.DAILY] - hardest_day
            add(converted >= 0, name="convert_need", mask=candidates["converts"])
        if candidates["min_running_mw"].any() and not stores:
            needs = np.array([operation.need for operation in problem.operations])
            # A day with no demand asks for no running at all.
            lightest_day = np.where(needs > 0, needs, np.inf).min(axis=1)[candidates["operation"]]
            need = self._weighted_sizes(np.where(np.isfinite(lightest_day), lightest_day, 0))
            add(need - self._built * candidates["min_running_mw"] >= 0, name="run_an_hour")

    def build_one_plant_per_place(self) -> None:
        """Σ built[a place's carriers and classes of size] ≤ 1"""
        keys = ["role", "place", "zone"]  # each period has zones of its own
        place = self._candidates.groupby(keys, sort=False).ngroup().rename("place")
        if place.duplicated().any():
            self._model.add_constraints(self._built.groupby(place).sum() <= 1, name="one_carrier")

    def contract_no_more_than_is_installed(self) -> None:
        """Σ WIND[plants of a zone] ≤ its installed wind,   and likewise SOLAR"""
        zone = self._candidates.groupby("zone", sort=False).ngroup().rename("zone")
        for size in (Size.WIND, Size.SOLAR):
            if size in self._size:
                installed_mw = self._size[size].upper.to_series().groupby(zone).max()
                contracted = self._size[size].groupby(zone).sum()
                self._model.add_constraints(contracted <= installed_mw, name=f"most_{size.name}")

    def never_shrink(self) -> None:
        """For each lineage, period t and lasting size, with sums over its candidates in a period:

        Σ amount[t] ≥ Σ amount[t − 1],   Σ built[t] ≥ Σ built[t − 1],   Σ built = 1 if it must stand
        """
        if (lineages := self._problem.lineages) is None:
            return
        add = self._model.add_constraints
        lineage = self._by_candidate(lineages.of_candidate).rename("lineage")

        def by_lineage(variable: Any, weight: Any) -> Any:
            return (variable * self._by_candidate(1.0 * weight)).groupby(lineage).sum()

        for period in range(lineages.periods):
            is_now = lineages.period == period
            step = 1.0 * is_now - (lineages.period == period - 1)
            add(by_lineage(self._built, step) >= 0, name=f"stays{period}")
            stands = self._by_candidate(1.0 * (is_now & lineages.must_stand)).groupby(lineage).max()
            add(by_lineage(self._built, is_now) >= stands, name=f"stands{period}")
            for size in (size for size in LASTING if size in self._size):
                least = pd.Series(lineages.least[:, size] * (period == 0), stands.index)
                added = by_lineage(self._size[size], step * lineages.per_size[:, size])
                add(added >= least, name=f"{size.name}_grows{period}")

    def pool_trucks(self) -> None:
        """trucks[p] ≥ Σ busy_trucks[r] × serve[r],   whole, and at least 1 if it sends any"""
        truck_eur = self._by_candidate(self._problem.costs.per_pooled_truck)
        if not truck_eur.any():
            return
        add = self._model.add_constraints
        trucks = self._model.add_variables(0, coords=[truck_eur.index], integer=True, name="trucks")
        add(trucks - self._over_routes(self._routes["busy_trucks"]) >= 0, name="truck_hours")
        by_truck = self._routes["mode"] == "truck"
        # A plant that has pipelines, or stands from an earlier period, may send no truck.
        if (self._routes["mode"] == "pipeline").any() or self._problem.lineages is not None:
            plant = xr.DataArray(self._routes["candidate"])
            at_plant = trucks.isel(candidate=plant).to_linexpr().drop_vars("candidate")
            add(at_plant - self._serve >= 0, name="a_truck_at_least", mask=by_truck)
        else:
            add(trucks - self._built >= 0, name="a_truck_at_least", mask=truck_eur > 0)
        self.costs_eur.append((trucks * truck_eur).sum())

    def rule_out(self, name: str, routes: Indices) -> None:
        """A no-good cut: their plant must drop one of these routes, or take another."""
        candidate = self._routes["candidate"]
        sign = -1.0 * (candidate == candidate[routes[0]])
        sign[routes] = 1.0
        self._model.add_constraints((self._serve * sign).sum() <= len(routes) - 1, name=name)

    def follow_curve(self, name: str, curve: Curve, segments: pd.DataFrame) -> None:
        """Each owner picks one segment of the curve, and an amount on it.

        start × chosen ≤ amount ≤ end × chosen,   Σ chosen = built,   Σ amount = weights · size
        CAPEX = Σ (slope × amount + intercept × chosen)
        """
        add = self._model.add_constraints
        segments = segments.rename_axis(f"{name}_segment")
        chosen = self._model.add_variables(coords=[segments.index], binary=True, name=f"{name}_on")
        amount = self._model.add_variables(0, segments["end"], name=f"{name}_amount")
        add(amount - chosen * segments["start"] >= 0, name=f"{name}_start")
        add(amount - chosen * segments["end"] <= 0, name=f"{name}_end")
        self.costs_eur.append(
            (amount * segments["slope_eur"] + chosen * segments["intercept_eur"]).sum()
        )

        weights = np.zeros((len(self._candidates), len(Size)))
        weights[curve.members] = curve.weights
        wanted = self._weighted_sizes(weights)
        if curve.is_shared:
            add(amount.sum() - wanted.sum() == 0, name=f"{name}_size")
            add(chosen.sum() <= 1 if curve.is_optional else chosen.sum() == 1, name=f"{name}_once")
            if len(segments) > 1:
                self._serve_from_one_segment(name, weights, chosen, amount)
            return
        owner = pd.Series(curve.members[segments["owner"]], segments.index, name="candidate")
        self.owners[segments.index.name] = owner
        add(
            amount.groupby(owner).sum() - wanted.sel(candidate=curve.members) == 0,
            name=f"{name}_size",
        )
        unbuilt = chosen.groupby(owner).sum() - self._built.sel(candidate=curve.members)
        add(unbuilt <= 0 if curve.is_optional else unbuilt == 0, name=f"{name}_once")

    def _serve_from_one_segment(self, name: str, weights: Floats, chosen: Any, amount: Any) -> None:
        """Without this, the relaxation would price a small shared unit as a part of a large one.

        With share[c, s] the part of consumer c that is served from segment s, and least[c] the
        least amount that any of its routes through the unit takes:

        Σ share[c, ·] = Σ serve[those routes],   share[c, s] ≤ chosen[s],
        amount[s] ≥ Σ least[c] × share[c, s]
        """
        add, routes = self._model.add_constraints, self._routes
        per_need = weights + weights[:, [Size.DAILY]] * self._needs("mean")
        need = np.where(routes["is_levelled"], Size.LEVEL_NEED, Size.NEED)
        uses_unit = pd.Series(weights[routes["candidate"]].any(axis=1), routes.index)
        taken = (per_need[routes["candidate"], need] * routes["need_mwh"]).where(uses_unit)
        least = taken.groupby(routes["consumer"]).min().fillna(0.0)
        coords = [least.index, chosen.indexes[f"{name}_segment"]]
        share = self._model.add_variables(0, 1, coords=coords, name=f"{name}_share")
        served = (self._serve * (1.0 * uses_unit)).groupby(routes["consumer"]).sum()
        add(share.sum(f"{name}_segment") - served == 0, name=f"{name}_served")
        add(share - chosen <= 0, name=f"{name}_served_if_chosen")
        add(amount - (share * least).sum("consumer") >= 0, name=f"{name}_enough")

    def _needs(self, day: Literal["mean", "max"]) -> Floats:
        """By candidate and size: the MWh that it needs on its mean or its peak day."""
        needs = [getattr(operation.need, day)(axis=0) for operation in self._problem.operations]
        return np.asarray(np.array(needs)[self._candidates["operation"]])

    def _by_candidate(self, values: Floats | Indices) -> pd.Series:
        return pd.Series(values, self._candidates.index)

    def _over_routes(self, weight: pd.Series) -> Any:
        sums = (self._serve * weight).groupby(self._routes["candidate"]).sum()
        if self._routes["candidate"].nunique() == len(self._candidates):
            return sums
        return sums.reindex(candidate=self._candidates.index).fillna(0)

    def _weighted_sizes(self, weights: Floats) -> Any:
        used = [size for size in self._size if weights[:, size].any()] or [Size.POWER]
        return linopy.merge(
            [self._size[size] * self._by_candidate(weights[:, size]) for size in used]
        )
