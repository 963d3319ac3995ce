"""Checks across a pack's files: what cannot be right, and what looks like a mistake of units."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import fields
from importlib import resources

import pandas as pd

from cosim.data.geography import haversine_km
from cosim.data.packs.files import SHAPE_SUFFIXES, TABLE_SUFFIXES, PackFiles
from cosim.data.packs.pack import Pack
from cosim.errors import name_some

# Each lies well beyond anything real, so that only a wrong unit trips it.
_LARGEST_ZONE_MW = 500_000
_DEAREST_EUR_PER_MWH = 4_000
_CHEAPEST_DEAR_PLANT_EUR_PER_MWH = 1
_LARGEST_STATION_KG_PER_DAY = 100_000
_SMALLEST_STATION_KG_PER_DAY = 10
_HOTTEST_DAY_C = 45
_DIRTIEST_T_PER_MWH = 5
_CAPACITY_OVER_LOAD = 100
_FARTHEST_PLACE_KM = 3000
_WEATHER_CARRIERS = r"wind|solar|photovolt|\bpv\b|\bvind|\bsol(?:kraft)?\b"


def unsupplied_zones(pack: Pack) -> list[str]:
    """Zones with load that nothing can serve; usually a column of totals or of row numbers."""
    supplied = {*pack.generators["zone"], *pack.links["from_zone"], *pack.links["to_zone"]}
    for field in fields(pack.market):
        table = getattr(pack.market, field.name)
        if isinstance(table, pd.DataFrame) and "zone" in table:
            supplied.update(table["zone"])
    return [zone for zone in pack.zones if zone not in supplied and pack.load_mw[zone].any()]


def misnamed_files(files: PackFiles) -> Iterator[str]:
    """An optional file under a slightly wrong name would otherwise be left out unnoticed."""
    unread, stems = files.unread()
    absent = stems - {name.lower().partition(".")[0] for name in files.hashes}
    for path in unread:
        stem, suffix = path.name.lower().partition(".")[0], path.suffix.lower()
        if suffix in (*TABLE_SUFFIXES, *SHAPE_SUFFIXES, ".xls", ".ods", ".txt", ".json"):
            close = difflib.get_close_matches(stem, absent, n=1, cutoff=0.85)
            if close:
                wanted = "zones.geojson" if close[0] == "zones" else f"{close[0]}.csv"
                yield f"{path} was not read. If it should be, save it as {wanted}."


def unit_warnings(pack: Pack) -> Iterator[str]:
    """Remarks on figures that are possible, but more likely in the wrong unit."""
    yield from _power_warnings(pack)
    costs = pack.generators["marginal_cost_eur_per_mwh"]
    if len(dear := costs.index[costs > _DEAREST_EUR_PER_MWH]):
        yield f"Over {_DEAREST_EUR_PER_MWH:,} EUR/MWh: {name_some(dear)}. Is that another currency?"
    priced_elsewhere = pack.market.marginal_costs is not None or pack.generators["fuel"].any()
    if 0 < costs.max() < _CHEAPEST_DEAR_PLANT_EUR_PER_MWH and not priced_elsewhere:
        yield f"The dearest generator costs {costs.max():g} EUR/MWh. Are the costs in EUR/kWh?"
    if len(dirty := costs.index[pack.generators["co2_t_per_mwh"] > _DIRTIEST_T_PER_MWH]):
        yield f"Over {_DIRTIEST_T_PER_MWH} t of CO2 per MWh: {name_some(dirty)}. Is that in kg?"
    if pack.stations is not None and len(demand := pack.stations["demand_kg_per_day"]):
        if len(large := demand.index[demand > _LARGEST_STATION_KG_PER_DAY]):
            yield (
                f"Stations of over {_LARGEST_STATION_KG_PER_DAY:,} kg a day: {name_some(large)}. "
                "Is their demand per year?"
            )
        if demand.max() < _SMALLEST_STATION_KG_PER_DAY:
            yield f"The largest station needs {demand.max():g} kg a day. Is the demand in tonnes?"
    if pack.temperature_c is not None and pack.temperature_c.max() > _HOTTEST_DAY_C:
        yield f"A day's mean is {pack.temperature_c.max():g} °C. Is that in kelvin or Fahrenheit?"
    yield from _place_warnings(pack)
    generators = pack.generators[pack.generators["capacity_mw"] > 0]
    needs_weather = generators["carrier"].str.contains(_WEATHER_CARRIERS, case=False)
    if len(constant := generators.index[needs_weather].difference(pack.availability.columns)):
        yield (
            f"Wind or solar with no column in availability.csv: {name_some(constant)}. They can "
            "run at full power in every hour."
        )


def _place_warnings(pack: Pack) -> Iterator[str]:
    places = pd.concat(
        table[["lat", "lon"]]
        for table in (pack.sites, pack.stations, pack.offtakers, pack.towns)
        if table is not None
    )
    if pack.zone_shapes is None and len(places):
        from_centre = haversine_km(places["lat"], places["lon"], *places.median())
        if len(far := places.index[from_centre > _FARTHEST_PLACE_KM]):
            yield f"Over {_FARTHEST_PLACE_KM:,} km from most other places: {name_some(far)}."
        lat, lon = places.median()
        if city := _timezone_city(pack.timezone):
            as_given, mirrored = haversine_km([lat, lon], [lon, lat], *city)
            if as_given > _FARTHEST_PLACE_KM / 2 and mirrored < as_given / 3:
                yield f"The places lie far from {pack.timezone}. Are lat and lon swapped?"


def _timezone_city(timezone: str) -> tuple[int, int] | None:
    """The whole degrees of latitude and longitude of the city that names a time zone."""
    table = (resources.files("tzdata.zoneinfo") / "zone.tab").read_text(encoding="utf-8")
    found = re.search(rf"\t([-+]\d\d)\d+([-+]\d\d\d)\d+\t{re.escape(timezone)}\s", table)
    return (int(found[1]), int(found[2])) if found else None


def _power_warnings(pack: Pack) -> Iterator[str]:
    peaks, capacity = pack.load_mw.max(), pack.generators["capacity_mw"]
    if len(huge := peaks.index[peaks > _LARGEST_ZONE_MW]):
        yield f"The load of {name_some(huge)} exceeds {_LARGEST_ZONE_MW:,} MW. Is it in kW?"
    if len(negative := peaks.index[pack.load_mw.mean() < 0]):
        yield f"The mean load of {name_some(negative)} is negative. Consumption counts as positive."
    peak_mw = pack.load_mw.sum(axis="columns").max()
    if capacity.sum() > _CAPACITY_OVER_LOAD * peak_mw > 0:
        yield (
            f"Generators have {capacity.sum():,.0f} MW for a peak load of {peak_mw:,.4g} MW. "
            "Is a capacity in kW, or the load in GW?"
        )
    links = pack.links
    inflows = [
        capacity.groupby(pack.generators["zone"]).sum(),
        links.groupby("to_zone")["forward_mw"].sum(),
        links.groupby("from_zone")["backward_mw"].sum(),
    ]
    for table, column in ((pack.market.storage, "power_mw"), (pack.market.borders, "import_mw")):
        if table is not None:
            inflows.append(table.groupby("zone")[column].sum())
    supply = pd.concat(inflows).groupby(level=0).sum().reindex(peaks.index, fill_value=0)
    for zone in peaks.index[peaks > supply][:5]:
        yield (
            f"Zone '{zone}' has a peak load of {peaks[zone]:,.0f} MW, but can get at most "
            f"{supply[zone]:,.0f} MW, so load will be lost."
            + (" Is the load in kW, or capacity in GW?" if peaks[zone] > 10 * supply[zone] else "")
        )
