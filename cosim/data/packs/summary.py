"""A pack in a few lines, with the totals by which a user can tell that it was read right."""

from collections.abc import Iterator
from dataclasses import fields

import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.data.packs.plant_rules import RULE_NAMES, has_rule, with_rules

_MOST_ZONES = 20


def summary_lines(pack: Pack) -> Iterator[str]:
    first, last = (f"{time:%Y-%m-%d %H:%M}" for time in (pack.times[0], pack.times[-1]))
    yield f"Pack '{pack.name}': {pack.days} day(s), {first} to {last} ({pack.timezone})"
    yield f"Synthetic data: {pack.synthetic or 'none is declared.'}"
    yield from _zone_table(pack)
    counted = {
        "generators": pack.generators,
        "links": pack.links,
        "sites": pack.sites,
        "regions": pack.regions,
        "towns": pack.towns,
        "road stretches": pack.roads,
        "distances": pack.distances,
    }
    yield "Rows: " + ", ".join(
        f"{what} {len(table)}" for what, table in counted.items() if table is not None
    )
    for what, table in (("Stations", pack.stations), ("Offtakers", pack.offtakers)):
        if table is not None:
            yield f"{what}: {len(table)}, with {table['demand_kg_per_day'].sum():,.0f} kg a day"
    tables = (pack.sites, pack.stations, pack.offtakers)
    rules = pd.concat([with_rules(table)[RULE_NAMES] for table in tables if table is not None])
    if has_rule(rules).any():
        yield (
            f"Plants: {(rules['existing_mw'] > 0).sum()} existing, with "
            f"{rules['existing_mw'].sum():,.1f} MW; {(rules['build'] == 'yes').sum()} forced; "
            f"{(rules['build'] == 'no').sum()} forbidden"
        )
    if pack.stations is None:
        placeable = pack.towns is not None and pack.regions is not None
        yield "Stations: " + (
            "placed from the scenario's fleet"
            if placeable
            else "none, so only the market can run. Add stations.csv, or regions.csv and towns.csv."
        )
    optional = {
        "demand_profile": pack.demand_profile,
        "temperature": pack.temperature_c,
        "offtaker_profiles": pack.offtaker_profiles,
        "zone shapes": pack.zone_shapes,
        **{field.name: getattr(pack.market, field.name) for field in fields(pack.market)},
    }
    if present := [what for what, table in optional.items() if table is not None]:
        yield f"Also: {', '.join(present)}"


def _zone_table(pack: Pack) -> Iterator[str]:
    capacity_mw = pack.generators.groupby("zone")["capacity_mw"].sum()
    shown = pack.zones[:_MOST_ZONES]
    width = max(len("Zone"), *map(len, shown))
    yield f"  {'Zone':{width}}  {'Load, GWh':>12}  {'Peak, MW':>10}  {'Capacity, MW':>12}"
    for zone in shown:
        load_mw = pack.load_mw[zone]
        yield (
            f"  {zone:{width}}  {load_mw.sum() / 1000:12,.1f}  {load_mw.max():10,.0f}"
            f"  {capacity_mw.get(zone, 0):12,.0f}"
        )
    if len(pack.zones) > len(shown):
        yield f"  and {len(pack.zones) - len(shown)} more zones"
