"""A pack and a scenario, turned into the tables that the chain model works on."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TypeAlias

import numpy as np
import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY, Pack
from cosim.errors import InputError, name_some
from cosim.hydrogen.demand.consumers import HydrogenDemand, build_demand
from cosim.hydrogen.model.candidates import build_candidates, check_limits
from cosim.hydrogen.model.cost_parts import PlantCosts, charges_eur_per_mwh
from cosim.hydrogen.model.idle import idle_plants, idle_sizes, place_among
from cosim.hydrogen.model.lineages import Lineages
from cosim.hydrogen.model.minimum_output import least_power_mw
from cosim.hydrogen.model.operation import Operation
from cosim.hydrogen.model.places import resolve_places
from cosim.hydrogen.model.plant_costs import PlantBasis
from cosim.hydrogen.model.routes import build_routes, given_distances
from cosim.hydrogen.model.size_classes import split_by_size
from cosim.hydrogen.policies.rfnbo import GridFacts, ZoneRules, zone_rules
from cosim.hydrogen.sizes import NEEDS, Size
from cosim.scenario.settings import Scenario
from cosim.solver.program import Flags, Floats, Indices

_SHORT_DAYS = 31  # a market this long solves in about a second


TriedSize: TypeAlias = tuple[int, Floats]
"""An operation, and a plant's sizes for a need of 1 MWh a day."""


@dataclass(frozen=True, eq=False)
class Plan:
    """What is built, and who serves whom."""

    routes: Indices
    """The route of each consumer."""
    plants: Indices
    """The candidates that are built, in ascending order."""
    sizes: Floats
    """By plant and size."""
    is_on: Flags | None = None
    """By hour and plant, once the hours have been chosen for a minimum output."""
    tried: Sequence[TriedSize] = field(default=(), kw_only=True)
    """Those whose cuts led to this plan. A search that starts from it tries them first."""

    @property
    def need_mwh(self) -> Floats:
        """By plant: the mean day's."""
        return np.asarray(self.sizes[:, NEEDS].sum(axis=1))

    def padded(self, schedule_mw: Floats) -> Floats:
        """The schedule of its plants that serve, with zeros for the idle ones after them."""
        return np.pad(schedule_mw, ((0, 0), (0, len(self.plants) - schedule_mw.shape[1])))


@dataclass(frozen=True, eq=False)
class Layout:
    """Candidates and routes. These do not depend on the market, so they are checked before it."""

    demand: HydrogenDemand
    candidates: pd.DataFrame
    routes: pd.DataFrame
    idle: pd.DataFrame = field(default_factory=pd.DataFrame, kw_only=True)
    """A candidate for each place at which a plant must stand, as it is if it serves nobody."""
    idle_eur: pd.DataFrame = field(default_factory=pd.DataFrame, kw_only=True)
    """Their costs by part."""
    distances: pd.DataFrame | None = field(default=None, kw_only=True)
    """The pack's own."""
    own_rules: pd.DataFrame = field(default_factory=pd.DataFrame, kw_only=True)
    """The places that have rules of their own."""

    @property
    def has_choice_of_route(self) -> bool:
        return len(self.routes) > len(self.demand.consumers)


@dataclass(frozen=True, eq=False)
class Problem(Layout):
    """A layout whose candidates have `operation`, a position in `operations`."""

    scenario: Scenario
    zones: list[str]
    operations: list[Operation]
    costs: PlantCosts
    rules: dict[str, ZoneRules]
    """By zone; empty unless the rules for renewable hydrogen are enforced."""
    lineages: Lineages | None = None
    """Given for a problem of several periods, or one that follows an earlier period."""

    def with_kin(self, is_used: Flags) -> Flags:
        """By candidate: whether a plant may stand there, given the candidates that serve."""
        return is_used if self.lineages is None else self.lineages.with_kin(is_used)

    @property
    def days(self) -> int:
        return len(self.demand.profiles)

    @property
    def is_short(self) -> bool:
        """Whether market and plants solve together in a moment, so that more can be tried."""
        return self.days <= _SHORT_DAYS

    def operations_of(self, plants: Indices) -> list[Operation]:
        return [self.operations[at] for at in self.candidates["operation"].to_numpy()[plants]]

    @property
    def has_minimum_output(self) -> bool:
        return bool(self.candidates["min_running_mw"].any())

    def least_mw(self, plan: Plan) -> Floats:
        """By plant: the least that it draws while it is on."""
        return np.asarray(self.candidates["min_running_mw"].to_numpy()[plan.plants])

    def all_sizes(self, plan: Plan) -> Floats:
        """The plan's sizes by candidate, zero for those not built."""
        sizes = np.zeros((len(self.candidates), len(Size)))
        sizes[plan.plants] = plan.sizes
        return sizes

    def idle_in(self, plan: Plan) -> Indices:
        """The positions in `idle` of the plants that stand, but serve nobody in this plan."""
        if self.idle.empty:
            return np.empty(0, dtype=np.intp)
        return np.flatnonzero(place_among(self.idle, self.candidates.iloc[plan.plants]) < 0)

    def with_idle_plants(self, plan: Plan) -> tuple["Problem", Plan]:
        """For the results: with the idle plants as the last of the candidates and of the plan."""
        idle = self.idle.iloc[self.idle_in(plan)]
        if idle.empty:
            return self, plan
        candidates = pd.concat([self.candidates, idle], ignore_index=True)
        costs = plant_costs(Layout(self.demand, candidates, self.routes), self.scenario, self.rules)
        plants = np.concatenate([plan.plants, np.arange(len(self.candidates), len(candidates))])
        whole = replace(
            self, candidates=candidates, costs=costs, idle=idle[:0], idle_eur=idle[:0][[]]
        )
        return whole, Plan(plan.routes, plants, np.vstack([plan.sizes, idle_sizes(idle)]))

    def like_routes_of(self, plan: Plan) -> tuple["Problem", Indices, Indices]:
        """The problem with only the plan's routes, for every class of size of its plants.

        Also gives the positions here of that problem's routes and candidates.
        """
        plant = self.candidates.groupby(["role", "place", "carrier"]).ngroup().to_numpy()
        ways = self.routes[["consumer", "mode", "is_levelled"]]
        way = ways.assign(plant=plant[self.routes["candidate"]]).groupby([*ways, "plant"]).ngroup()
        kept = np.flatnonzero(way.isin(way.iloc[plan.routes]))
        used = np.unique(self.routes["candidate"].iloc[kept])
        routes = self.routes[self.routes["candidate"].isin(used)]
        routes = routes.assign(candidate=used.searchsorted(routes["candidate"]))
        candidates = self.candidates.iloc[used].reset_index(drop=True)
        costs = plant_costs(Layout(self.demand, candidates, routes), self.scenario, self.rules)
        routes = routes.loc[kept].reset_index(drop=True)
        return replace(self, candidates=candidates, routes=routes, costs=costs), kept, used

    def needs(self, routes: Indices) -> Floats:
        """The two needs of each candidate when these routes are used."""
        used = self.routes.iloc[routes]
        needs = np.zeros((len(self.candidates), len(Size)))[:, NEEDS]
        np.add.at(needs, (used["candidate"], used["is_levelled"].astype(int)), used["need_mwh"])
        return needs


def layout_of(pack: Pack, scenario: Scenario, demand: HydrogenDemand | None = None) -> Layout:
    return lay_out(pack, scenario, demand or build_demand(pack, scenario))


def lay_out(
    pack: Pack,
    scenario: Scenario,
    demand: HydrogenDemand,
    *,
    as_given: bool = False,
    keep_unused: bool = False,
) -> Layout:
    """Find every usable candidate and route, or raise with the demands that cannot be met.

    `as_given` keeps the pack's order and the scenario's least sizes, for another model to solve.
    With `keep_unused`, a candidate without routes stays, since it may stand from another period.
    """
    places = resolve_places(pack, scenario, demand.consumers)
    sites, consumers = places.sites, places.consumers.assign(given_row=range(len(places.consumers)))
    if not as_given:
        # Searches stop within a gap, so their answer depends on the order. It must not be a file's.
        consumers = consumers.sort_values(["lat", "lon", "demand_kg_per_day"])
        sites = sites if sites.empty else sites.sort_values(["lat", "lon"])
    candidates = build_candidates(sites, consumers, scenario.hydrogen)
    notes = [*demand.notes, *places.notes, *check_limits(candidates, scenario.hydrogen)]
    distances = given_distances(pack, consumers)
    if distances is not None and not (candidates["role"] == "central").any():
        notes.append("distances.csv has no effect: no central plants are offered.")
    demand = replace(demand, consumers=consumers, notes=tuple(notes))
    routes = build_routes(candidates, demand, replace(pack, distances=distances), scenario)
    names = demand.consumers.index
    _refuse_unreached(consumers.drop(names[routes["consumer"].unique()]), sites, scenario)
    idle, idle_eur = idle_plants(candidates, routes, scenario, pack.days)

    if not (as_given or scenario.hydrogen.storage.enabled):
        candidates = _with_room_for_minimum_output(candidates, routes, demand)
    plants = candidates[["min_drawn_mw", "max_drawn_mw", "mwh_per_kg"]].iloc[routes["candidate"]]
    daily_kg = routes["shipped_kg" if scenario.hydrogen.storage.enabled else "peak_shipped_kg"]
    least_mw = daily_kg.to_numpy() * plants["mwh_per_kg"].to_numpy() / HOURS_PER_DAY
    fits = np.maximum(least_mw, plants["min_drawn_mw"]) <= plants["max_drawn_mw"] * (1 + 1e-12)
    routes = routes.assign(least_mw=least_mw)
    _refuse_oversized(routes, fits.to_numpy(), candidates, names)
    routes = routes[fits.to_numpy()].reset_index(drop=True)

    used = candidates.index.to_numpy() if keep_unused else np.unique(routes["candidate"])
    routes["candidate"] = used.searchsorted(routes["candidate"])
    candidates = candidates.iloc[used].reset_index(drop=True)
    needed_mw = routes.groupby("consumer")["least_mw"].min().sum()
    possible_mw = candidates.groupby(["role", "place"])["max_drawn_mw"].max().sum()
    if needed_mw > possible_mw * (1 + 1e-12):
        raise InputError(
            f"Demand needs {needed_mw:,.1f} MW, and all candidate plants together can draw "
            f"{possible_mw:,.1f} MW. Raise hydrogen.central.max_mw, add sites, or lower "
            "demand.scale."
        )
    if scenario.coupling.method != "joint":  # there, each class would need all its own hours
        candidates, routes = split_by_size(candidates, routes, scenario.hydrogen, pack.days)
    given = {"distances": distances, "own_rules": places.with_own_rules()}
    return Layout(demand, candidates, routes, idle=idle, idle_eur=idle_eur, **given)


def _refuse_unreached(unreached: pd.DataFrame, sites: pd.DataFrame, scenario: Scenario) -> None:
    if unreached.empty:
        return
    hydrogen = scenario.hydrogen
    needs_own = (unreached["kind"] == "offtaker") | (hydrogen.design == "decentralised")
    if needs_own.any():
        raise InputError(
            f"A plant is forbidden at {name_some(unreached.index[needs_own])}, and no other may "
            "serve it. An offtaker needs its own, and so does a station with --design "
            "decentralised."
        )
    forbidden = sites.index[sites["build"] == "no"]
    raise InputError(
        f"No site can reach station {name_some(unreached.index)} within "
        f"{hydrogen.trucks.max_one_way_h:g} h (hydrogen.trucks.max_one_way_h). Add a site nearby, "
        f"or {'use --design mixed' if hydrogen.design == 'centralised' else 'allow its own plant'}."
        + f" Forbidden sites: {name_some(forbidden)}."
        * bool(len(forbidden))
    )


def _with_room_for_minimum_output(
    candidates: pd.DataFrame, routes: pd.DataFrame, demand: HydrogenDemand
) -> pd.DataFrame:
    """A plant with one possible customer knows its need, and so the least size that can meet it."""
    least_mw = candidates["min_drawn_mw"].copy()
    own = candidates[candidates["host"].notna() & (candidates["min_running_mw"] > 0)]
    for route in routes[routes["candidate"].isin(own.index)].itertuples():
        profile, running_mw = own.loc[route.candidate, ["profile", "min_running_mw"]]
        power_mw = least_power_mw(route.need_mwh * demand.profiles[profile].to_numpy(), running_mw)
        least_mw[route.candidate] = max(least_mw[route.candidate], power_mw)
    return candidates.assign(min_drawn_mw=least_mw)


def _refuse_oversized(
    routes: pd.DataFrame, fits: np.ndarray, candidates: pd.DataFrame, names: pd.Index
) -> None:
    stuck = routes[~routes["consumer"].isin(routes["consumer"][fits])]
    if stuck.empty:
        return
    plants = candidates.iloc[stuck["candidate"]]
    is_on_or_off = (plants["min_running_mw"] > 0) & plants["host"].notna()
    if (is_on_or_off.to_numpy() & (stuck["least_mw"] <= plants["max_drawn_mw"].to_numpy())).any():
        whom = name_some(names[stuck["consumer"].unique()])
        role = plants.loc[is_on_or_off, "role"].iloc[0]
        raise InputError(
            f"No plant within its limits can make what {whom} needs each day and never run below "
            f"hydrogen.{role}.min_output_mw. Lower that, raise max_mw or the place's "
            "grid_limit_mw, or allow storage."
        )
    keys = " or ".join(f"hydrogen.{role}.max_mw" for role in plants["role"].unique())
    needed_mw = (stuck["least_mw"] / plants["drawn_per_mw"].to_numpy()).max()
    raise InputError(
        f"No plant within its limits can serve {name_some(names[stuck['consumer'].unique()])}: "
        f"that takes up to {needed_mw:,.2f} MW of electrolyser. Raise {keys} or the place's own "
        "max_mw or grid_limit_mw (which must also allow min_mw), or lower demand.scale."
    )


def build_problem(
    layout: Layout, pack: Pack, scenario: Scenario, facts: GridFacts | None
) -> Problem:
    """`facts` are needed only where the rules for renewable hydrogen are enforced."""
    hydrogen, demand = scenario.hydrogen, layout.demand
    rules, every = {}, layout.candidates
    if len(layout.idle):
        every = pd.concat([every, layout.idle], ignore_index=True)
    if hydrogen.renewable.rule != "none":
        if facts is None:
            raise InputError("hydrogen.renewable.rule needs the market's prices and mix.")
        zones = every["zone"].unique()
        rules = {zone: zone_rules(zone, pack, scenario, facts) for zone in zones}

    stores, carriers = hydrogen.storage.enabled, hydrogen.carriers.by_name()

    @cache
    def equations(profile: str, keep: float | None, converts: bool, zone: str) -> Operation:
        return Operation.build(demand.profiles[profile].to_numpy(), keep, converts, rules.get(zone))

    positions: dict[tuple[Operation, str, float], int] = {}
    of_candidate = []
    traits = every[["zone", "profile", "carrier", "converts"]].to_numpy()
    charges = np.sum(list(charges_eur_per_mwh(every, hydrogen).values()), axis=0)
    for (zone, profile, carrier, converts), charge in zip(traits, charges, strict=True):
        keep = 1 - carriers[carrier].tank.boil_off_per_day if stores else None
        operation = equations(profile, keep, stores and converts, zone if rules else "")
        key = (operation, zone, float(charge) * (operation.keep_per_day < 1))
        of_candidate.append(positions.setdefault(key, len(positions)))
    operations = [replace(one, zone=zone, charge_eur_per_mwh=eur) for one, zone, eur in positions]
    count = len(layout.candidates)
    tables = vars(layout) | {
        "candidates": layout.candidates.assign(operation=of_candidate[:count]),
        "idle": layout.idle.assign(operation=of_candidate[count:]),
    }
    costs = plant_costs(layout, scenario, rules)
    return Problem(
        **tables,
        scenario=scenario,
        zones=pack.zones,
        operations=operations,
        costs=costs,
        rules=rules,
    )


def plant_costs(layout: Layout, scenario: Scenario, rules: dict[str, ZoneRules]) -> PlantCosts:
    """A contract is paid for even in a weather year in which its zone needs none."""
    candidates, profiles = layout.candidates, layout.demand.profiles
    contracted_mwh = np.zeros((len(candidates), len(Size)))
    for zone, in_zone in rules.items():
        contracted_mwh[candidates["zone"] == zone] = in_zone.contracted.sum(axis=0)
    peaks = layout.demand.peaks[candidates["profile"]].to_numpy()
    settings = scenario.hydrogen, scenario.finance, len(profiles)
    return PlantCosts.of(PlantBasis(candidates, layout.routes, peaks, contracted_mwh, *settings))
