"""Which of the user's settings count, given what a pack has."""

from dataclasses import replace

from cosim.data.packs.pack import Pack
from cosim.data.packs.plant_rules import must_stand, with_rules
from cosim.data.parsing.tables import Names
from cosim.scenario import usage
from cosim.scenario.settings import Grid, Scenario


def notes_on_settings(
    scenario: Scenario, kind: str, pack: Pack, *, has_extendable: bool = False
) -> list[str]:
    """On the user's keys that the command `kind` does not use with this pack."""
    places = places_of(pack, scenario)
    places = replace(places, has_expansion=places.has_expansion or has_extendable)
    return usage.notes_on_settings(scenario, kind, places)


def places_of(pack: Pack, scenario: Scenario) -> usage.Places:
    demand, design = scenario.demand, scenario.hydrogen.design
    by_role = {
        "central": pack.sites,
        "onsite": pack.stations,
        "industrial": pack.offtakers if demand.offtakers else None,
    }
    tables = {
        role: with_rules(table)
        for role, table in by_role.items()
        if table is not None and len(table)
    }
    standing = {role for role, table in tables.items() if must_stand(table).any()}
    sites = Names(pack.sites.index)
    standing |= {"central" if sites.find(name) else "onsite" for name in scenario.hydrogen.build}
    if (
        left_out := {"centralised": "onsite", "decentralised": "central"}.get(design)
    ) not in standing:
        tables.pop(left_out or "", None)
    has_stations = demand.trucks.vehicles + demand.cars.vehicles > 0
    if pack.stations is not None:
        has_stations = (has_stations and demand.top_up) or pack.stations["demand_kg_per_day"].any()

    def given_everywhere(*keys: str) -> tuple[str, ...]:
        whole = {
            role: table
            for role, table in tables.items()
            if not (role == "onsite" and demand.top_up)
        }
        pairs = ((role, key) for role in whole for key in keys)
        return tuple(f"{role}.{key}" for role, key in pairs if whole[role][key].notna().all())

    return usage.Places(
        are_stations_given=pack.stations is not None,
        has_stations=bool(has_stations),
        has_sites=not pack.sites.empty,
        has_caverns=any(table["cavern"].any() for table in tables.values()),
        has_ferries=pack.ferries is not None,
        has_links=not pack.links.empty,
        has_borders=pack.market.borders is not None,
        has_expansion=pack.market.expansion is not None,
        has_responding_neighbours=pack.market.has_responding_neighbours,
        has_co2_series=pack.market.co2_eur_per_t is not None,
        has_demand_profile=pack.demand_profile is not None,
        own_tariffs=given_everywhere(*Grid.model_fields),
        own_limits=given_everywhere("min_mw", "max_mw"),
        standing_roles=tuple(sorted(standing)),
    )
