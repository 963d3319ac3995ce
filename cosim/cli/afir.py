"""`cosim afir`: check a set of stations against AFIR."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cosim.cli.runs import Assignments
from cosim.errors import name_some

if TYPE_CHECKING:
    from cosim.hydrogen.policies.afir import AfirCheck


def command(
    pack: Annotated[str, typer.Argument(metavar="PACK", help="A bundled pack or a folder.")],
    stations: Annotated[
        Path | None,
        typer.Option(help="A file with name, lat and lon. Default: the stations of a run."),
    ] = None,
    scenario: Annotated[
        str | None, typer.Option(help="A bundled scenario or a YAML file. Default: as for `run`.")
    ] = None,
    overrides: Assignments = None,
) -> None:
    """Check stations against AFIR's distance and urban node rules. Exits with 1 if they fail."""
    from dataclasses import replace

    from cosim.data.packs.reading import read_pack
    from cosim.data.packs.usage import notes_on_settings
    from cosim.hydrogen.demand.consumers import build_stations, station_factors
    from cosim.hydrogen.policies.afir import check_afir, read_stations
    from cosim.scenario.keys import parse_overrides
    from cosim.scenario.loading import DEFAULT_SCENARIO, load_scenario

    settings = load_scenario(scenario or DEFAULT_SCENARIO, parse_overrides(overrides or []))
    country = read_pack(pack)
    notes = [country.synthetic] if country.synthetic else []
    if stations is not None:
        country = replace(country, stations=read_stations(stations, country, notes))
    notes += notes_on_settings(settings, "afir", country)
    places = build_stations(country, settings)
    check = check_afir(places, country, settings, station_factors(country, settings.demand).max())

    for note in notes:
        print(f"Note: {note}")
    origin = "placed" if country.stations is None else "given"
    origin += " and placed" * (country.stations is not None and len(places) > len(country.stations))
    print(f"Checked {len(places)} {origin} stations on the core roads of '{country.name}'.")
    _print_findings(check, settings.demand.afir_max_gap_km)
    if not check.passed:
        raise typer.Exit(1)


def _print_findings(check: "AfirCheck", limit_km: float) -> None:
    if check.too_small:
        print(f"Too small to count for the roads: {name_some(check.too_small)}.")
    print(f"Longest drive without a station: {check.longest_km:.1f} km (limit {limit_km:g} km).")
    for gap in check.gaps.itertuples():
        via = f", via {gap.via}" if gap.via else ""
        print(f"  Gap of {gap.length_km:.1f} km on {gap.roads}: {gap.start} to {gap.end}{via}.")
    nodes = check.urban_nodes
    if nodes.empty:
        print("Urban nodes were not checked: no row of towns.csv has urban_node set to true.")
    else:
        print(f"Urban nodes with a station: {nodes['covered'].sum()} of {len(nodes)}.")
    for node in nodes[~nodes["covered"]].itertuples():
        away = f"; '{node.nearest}' is {node.distance_km:.1f} km away" if node.nearest else ""
        print(f"  No station in {node.Index}{away}.")
    rules = "the distance rule" if nodes.empty else "both rules"
    print(f"The stations meet {rules}." if check.passed else "The stations fall short of AFIR.")
