"""The settings that a run does not use, and why."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from cosim.scenario import catalogue
from cosim.scenario.settings import Scenario

Unused: TypeAlias = Iterable[tuple[str, str]]
"""Keys or whole sections, with spaces between them, and the reason."""

# All that `cosim map` and `cosim afir` need, to place stations and to check them.
_FOR_PLACING = ("demand.", "hydrogen.trucks.detour_factor")
_FOR_AFIR = (*_FOR_PLACING, "hydrogen.station.min_kg_per_day")


@dataclass(frozen=True)
class Places:
    """What the pack has, as far as it decides which settings count."""

    are_stations_given: bool = False
    has_stations: bool = True
    has_sites: bool = True
    has_caverns: bool = True
    has_links: bool = True
    has_ferries: bool = True
    has_borders: bool = True
    has_expansion: bool = True
    has_responding_neighbours: bool = True
    has_co2_series: bool = False
    has_demand_profile: bool = False
    own_tariffs: tuple[str, ...] = ()
    """Keys such as `central.tariff_eur_per_mwh`, for which every such place has its own."""
    own_limits: tuple[str, ...] = ()
    """The same for `min_mw` and `max_mw`."""
    standing_roles: tuple[str, ...] = ()
    """Those of the plants that exist or are forced, and so are there in any design."""


def unused_settings(scenario: Scenario, kind: str, places: Places) -> dict[str, str]:
    """The reason by key or section, for the command `kind`."""
    rules = [(_under("demand", keys), why) for keys, why in _in_demand(scenario, places)]
    if kind in ("map", "afir"):
        needed = _FOR_AFIR if kind == "afir" else _FOR_PLACING
        others = (key for key in scenario.user_keys if not key.startswith(needed))
        rules.append((" ".join(others), "this command is about the stations' places alone"))
    else:
        rules = [*_in_the_command(scenario, kind), *_in_the_market(places), *rules]
        rules += [(_under("hydrogen", keys), why) for keys, why in _in_the_chain(scenario, places)]
    unused = by_key(rules)
    if kind == "afir":
        unused.pop("demand.afir_max_gap_km", None)  # it is the limit that is checked
    return unused


def by_key(rules: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The first reason counts."""
    unused: dict[str, str] = {}
    for keys, reason in rules:
        for key in keys.split():
            unused.setdefault(key, reason)
    return unused


def why_unused(key: str, unused: Mapping[str, str]) -> str | None:
    reasons = (why for section, why in unused.items() if f"{key}.".startswith(f"{section}."))
    return next(reasons, None)


def notes_on_unused(keys: Iterable[str], unused: Mapping[str, str]) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for key in keys:
        if reason := why_unused(key, unused):
            by_reason.setdefault(reason, []).append(key)
    return [
        f"{', '.join(keys)} {'has' if len(keys) == 1 else 'have'} no effect: {reason}."
        for reason, keys in by_reason.items()
    ]


def notes_on_settings(scenario: Scenario, kind: str, places: Places) -> list[str]:
    """On the user's keys that have no effect, and on those that replace the catalogue's."""
    unused = unused_settings(scenario, kind, places)
    notes = [*scenario.notes, *notes_on_unused(scenario.user_keys, unused)]
    electrolyser = scenario.hydrogen.electrolyser
    own = [key for key in catalogue.FILLED_KEYS if key in scenario.user_keys]
    if electrolyser.technology and (own := [key for key in own if not why_unused(key, unused)]):
        is_flat = catalogue.INVEST in own and electrolyser.large_invest_eur_per_kw is None
        notes.append(
            f"The catalogue's figures for {electrolyser.technology.upper()} give way to your "
            f"{', '.join(own)}.{' Your investment holds at every size.' * is_flat}"
        )
    return notes


def _under(section: str, keys: str) -> str:
    return " ".join(f"{section}.{key}" for key in keys.split())


def _in_the_command(scenario: Scenario, kind: str) -> Unused:
    coupling, renewable = scenario.coupling, scenario.hydrogen.renewable
    if kind == "market":
        keys = "finance.wacc finance.om_basis demand hydrogen coupling.method coupling.gap"
        keys += " coupling.max_rounds market.neighbours_respond"
        yield f"{keys} solver.gap solver.time_limit_s", "the market is cleared without hydrogen"
    elif kind == "chain":
        yield "coupling market.neighbours_respond", "prices are given"
        if renewable.rule == "none" or not renewable.zone_rule:
            keys = "lost_load_eur_per_mwh transfer_share border_share load_scale investment"
            yield _under("market", keys), "prices are given"
            has_own_price = renewable.allowance_eur_per_t is not None
            if renewable.rule == "none" or has_own_price or renewable.low_price_eur_per_mwh is None:
                yield "market.co2_eur_per_t", "prices are given"
    elif coupling.method == "single":
        yield "coupling.max_rounds", "the method `single` plays one round"
    elif coupling.method == "bids":
        hydrogen = scenario.hydrogen
        plants = (hydrogen.central, hydrogen.onsite, hydrogen.industrial)
        if not any(role.min_output_mw for role in plants):
            yield "solver.gap", "the method `bids` stops at coupling.gap"
    if renewable.rule == "none":
        yield "hydrogen.renewable.contract_eur_per_mwh", "hydrogen.renewable.rule is none"
        reported = ", except on the renewable shares that are reported" * (kind == "run")
        keys = " ".join(key for key in type(renewable).model_fields if key != "rule")
        yield _under("hydrogen.renewable", keys), f"hydrogen.renewable.rule is none{reported}"


def _in_the_market(places: Places) -> Unused:
    if not places.has_links:
        yield "market.transfer_share", "the pack has no links"
    if not places.has_borders:
        yield "market.border_share", "the pack has no borders"
    if not places.has_expansion:
        yield "market.investment", "there is no expansion.csv, and no extendable component"
    if not places.has_responding_neighbours:
        yield "market.neighbours_respond", "no neighbour has a price rise in neighbours.csv"
    if places.has_co2_series:
        keys = "market.co2_eur_per_t hydrogen.renewable.allowance_eur_per_t"
        yield keys, "the pack's fuel_prices.csv has a series for CO2"


def _in_demand(scenario: Scenario, places: Places) -> Unused:
    demand = scenario.demand
    if not places.are_stations_given:
        yield "top_up", "the pack has no stations.csv, so all stations are placed"
    elif not demand.top_up:
        keys = "trucks cars station_kg_per_day truck_station_spacing_km afir afir_max_gap_km"
        keys += " fleet_remark"
        yield (
            keys,
            "the pack's stations.csv fixes the stations, which `cosim afir` can check or "
            "demand.top_up add to",
        )
    if not places.has_stations:
        yield "scale seasonal peak_ratio", "there are no stations"
    if places.has_demand_profile:
        yield "seasonal peak_ratio", "daily demand follows the pack's demand_profile.csv"
    if not demand.seasonal:
        yield "peak_ratio", "demand.seasonal is off"
    if not demand.afir:
        yield "afir_max_gap_km", "demand.afir is off"
    for name in ("trucks", "cars"):
        if not getattr(demand, name).vehicles:
            yield _under(name, "km_per_year kg_per_100km"), f"demand.{name}.vehicles is 0"


def _in_the_chain(scenario: Scenario, places: Places) -> Unused:
    hydrogen = scenario.hydrogen
    has_onsite = places.has_stations and hydrogen.design != "centralised"
    has_onsite |= "onsite" in places.standing_roles
    has_central = places.has_stations and places.has_sites and hydrogen.design != "decentralised"
    has_central |= "central" in places.standing_roles
    delivered = hydrogen.offered_carriers() * has_central
    carriers = hydrogen.carriers.by_name()
    makes_gas = "gh2" in delivered or has_onsite or scenario.demand.offtakers

    if not places.has_stations:
        yield "design station onsite", "there are no stations"
    if not has_central:
        reason = "no central plants are offered"
        is_placing = scenario.demand.top_up or not places.are_stations_given
        keys = "fleet hours_per_day distances speed_km_per_h max_one_way_h fuel_eur_per_km"
        keys += " toll_eur_per_km driver_eur_per_h ferry_eur_per_h tractor"
        keys += " detour_factor" * (not is_placing)  # placing measures roads with it
        yield f"carrier best_of central pipeline {_under('trucks', keys)}", reason
    if hydrogen.carrier != "best":
        yield "best_of", "hydrogen.carrier is not `best`"
    if not has_onsite:
        yield "onsite", "the design has no plants at stations"
    if not scenario.demand.offtakers:
        yield "industrial", "demand.offtakers is off"
    if not (has_onsite or scenario.demand.offtakers):
        yield "compression.onsite_bar", "there are no plants at stations or offtakers"
    yield " ".join(places.own_tariffs), "the pack gives each of those places its own tariff"
    yield " ".join(places.own_limits), "the pack gives each of those places its own limit"

    for carrier in carriers:
        if carrier not in delivered and (carrier != "gh2" or not makes_gas):
            yield f"carriers.{carrier}", f"no plant may make {carrier.upper()}"
    if "gh2" not in delivered:
        keys = _under("carriers.gh2", "trailer payload_kg loading_h")
        yield f"{keys} pipeline compression.central_bar", "no central plant may deliver GH2"
        if not has_onsite:
            keys = "cost_factor scale_exponent kwh_per_kg heat_kwh_per_kg loss_share"
            keys = " ".join(f"carriers.gh2.station_{key}" for key in keys.split())
            yield keys, "no station takes GH2"
    if not makes_gas:
        yield "compression storage.cavern", "no plant may make GH2"
    if set(delivered) <= {"gh2"}:
        yield "conversion_scale", "no plant converts its hydrogen"
    elif hydrogen.carrier == "best":
        yield "conversion_scale", "with the carrier `best`, each plant has its own unit"
    yield from _in_options(scenario, places)
    uses_heat = [carriers[name].station_heat_kwh_per_kg for name in delivered]
    uses_heat += [has_onsite and hydrogen.carriers.gh2.station_heat_kwh_per_kg]
    if not (any(uses_heat) or hydrogen.electrolyser.heat_kwh_per_kg):
        yield "electrolyser.heat_eur_per_mwh", "nothing uses heat"


def _in_options(scenario: Scenario, places: Places) -> Unused:
    hydrogen = scenario.hydrogen
    electrolyser, renewable = hydrogen.electrolyser, hydrogen.renewable
    if hydrogen.trucks.distances != "roads":
        yield "trucks.ferry_eur_per_h", "distances are straight"
    elif not places.has_ferries:
        yield "trucks.ferry_eur_per_h", "the pack has no ferries.csv"
    for name, asset in (("electrolyser", electrolyser), ("station", hydrogen.station)):
        if asset.low_cost_factor == asset.high_cost_factor:
            yield f"{name}.cost_case", "its low_cost_factor and high_cost_factor are 1"
    if not hydrogen.storage.enabled:
        tanks = " ".join(f"carriers.{carrier}.tank" for carrier in hydrogen.carriers.by_name())
        yield f"storage.cavern {tanks}", "hydrogen.storage.enabled is off"
    if not places.has_caverns:
        yield "storage.cavern", "the pack allows a cavern at none of its places"
    for name, option in (
        ("compression", hydrogen.compression),
        ("pipeline", hydrogen.pipeline),
        ("storage.cavern", hydrogen.storage.cavern),
    ):
        if not option.enabled:
            keys = " ".join(key for key in type(option).model_fields if key != "enabled")
            yield _under(name, keys), f"hydrogen.{name}.enabled is off"
    for keys, needed in (
        ("year catalogue", "technology"),
        ("water_eur_per_m3", "water_l_per_kg"),
        ("stack_eur_per_kw", "stack_life_h"),
        ("stack_life_h", "stack_eur_per_kw"),
    ):
        if not (value := getattr(electrolyser, needed)):
            shown = "null" if value is None else "0"
            yield _under("electrolyser", keys), f"hydrogen.electrolyser.{needed} is {shown}"
    if catalogue.INVEST in scenario.user_keys:
        yield "electrolyser.catalogue", "it chooses the investment, which you have set"
    if not renewable.zone_rule:
        yield "renewable.zone_share renewable.other_carriers", "hydrogen.renewable.zone_rule is off"
    if renewable.low_price_eur_per_mwh is None:
        keys = "renewable.low_price_co2_factor renewable.allowance_eur_per_t"
        yield keys, "hydrogen.renewable.low_price_eur_per_mwh is null"
