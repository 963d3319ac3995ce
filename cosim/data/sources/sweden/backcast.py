"""A past Swedish year as a pack, from measured load, output, reservoirs and neighbours' prices.

No Swedish price goes in. Hydro is dispatched by the model; its measured output gives only each
week's inflow, the turbines' capacity and the minimum flow.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import interpolate

from cosim.data.packs import columns as pack_columns
from cosim.data.packs.market_tables import MarketTables, direction_name
from cosim.data.packs.pack import HOURS_PER_DAY, Pack
from cosim.data.parsing.series import read_dated, read_hourly
from cosim.data.parsing.tables import empty_table, with_defaults
from cosim.data.sources.sweden import market as sweden_market
from cosim.data.sources.sweden.market import MWH_PER_GWH, Figures, reservoir_name
from cosim.data.sources.sweden.svk import read_svk
from cosim.errors import InputError, name_some

TIMEZONE = "Europe/Stockholm"
_LONGEST_WITHOUT_READING = pd.Timedelta(days=15)
# Beyond these shares of the reservoirs' size, the readings cannot be in GWh.
_PLAUSIBLE_CONTENT = (0.02, 1.2)


def read_backcast_pack(
    svk_file: Path,
    reservoir_file: Path,
    neighbour_price_file: Path,
    figures: Figures | None = None,
    *,
    limit_file: Path | None = None,
) -> Pack:
    """The pack for the hours in `svk_file`. Content is in GWh, prices in EUR/MWh, limits in MW."""
    figures = figures or sweden_market.market_figures()
    measured = read_svk(svk_file, fill_option="")
    times = measured.load_mw.index
    notes: list[str] = []
    if len(times) % HOURS_PER_DAY:
        raise InputError(f"{svk_file} has {len(times):,} hours, which are not whole days.")
    output_mw = measured.generation_mw.clip(lower=0)
    hydro_mw = output_mw.xs("hydro", axis="columns", level=1)[list(figures["reservoir_gwh"])]
    readings_mwh = read_content_mwh(reservoir_file, times, figures)
    reservoirs, inflow_mw = _reservoirs(figures, hydro_mw, readings_mwh)
    min_flow_mw = reservoirs["min_flow_mw"].set_axis(hydro_mw.columns)
    turbines = sweden_market.turbines(figures, hydro_mw.max(), min_flow_mw)
    plants, availability = _plants_as_measured(figures, output_mw)
    generators = pd.concat(
        [plants.assign(fuel="", follows_neighbour="", follows_share=0.0), turbines]
    )
    borders = sweden_market.borders(figures, earlier=True)
    prices = read_neighbour_prices(neighbour_price_file, times, figures, notes)
    limits_mw = read_limits_mw(limit_file, times, figures, notes) if limit_file else None
    return Pack(
        name=f"sweden-{times[0].year}",
        timezone=TIMEZONE,
        load_mw=measured.load_mw.round(1),
        generators=with_defaults(generators, pack_columns.GENERATORS),
        availability=availability,
        links=sweden_market.links(figures, earlier=True),
        sites=empty_table(pack_columns.SITES, "name"),
        market=MarketTables(
            reservoirs=reservoirs,
            inflow=inflow_mw,
            borders=borders,
            border_prices=prices,
            transfer_limits=limits_mw,
            neighbours=sweden_market.neighbours(figures, prices),
        ),
        description=" ".join(
            [
                f"Sweden in {times[0].year}. Load and all output but that of reservoir hydro are "
                "as Svenska kraftnät measured them; inflow follows from the reservoirs' content; "
                "the neighbours' prices are observed.",
                *notes,
            ]
        ),
        notes=(*measured.notes, *notes),
    )


def read_neighbour_prices(
    path: Path, times: pd.DatetimeIndex, figures: Figures, notes: list[str]
) -> pd.DataFrame:
    """A column for each neighbour. Any other column, a Swedish one included, is not read."""
    neighbours = list(dict.fromkeys(name.split(">")[1] for name in figures["borders_mw"]))
    prices = read_hourly(
        path, TIMEZONE, cover=times, names=neighbours, ignore_others=True, unit="EUR/MWh"
    )
    for neighbour, stand_in in figures["stand_ins"].items():
        if neighbour not in prices and stand_in in prices:
            prices[neighbour] = prices[stand_in]
            notes.append(f"{neighbour} has no price of its own and takes that of {stand_in}.")
    if missing := [name for name in neighbours if name not in prices]:
        raise InputError(f"{path} lacks the prices of {name_some(missing, 9)}.")
    return prices[neighbours]


def read_limits_mw(
    path: Path, times: pd.DatetimeIndex, figures: Figures, notes: list[str]
) -> pd.DataFrame:
    """Hourly limits by direction, from Nord Pool's Elspot capacities or a table like them."""
    found = read_hourly(path, TIMEZONE, cover=times, notes=notes, unit="MW")
    found = found.rename(columns=lambda name: re.sub(r"\s*-?>\s*", ">", name).upper())
    pairs = [name.split(">") for name in (*figures["links_mw"], *figures["borders_mw"])]
    directions = [direction_name(*ends) for pair in pairs for ends in (pair, pair[::-1])]
    limits_mw = found.loc[:, found.columns.isin(directions)]
    if limits_mw.columns.empty or limits_mw.columns.has_duplicates:
        raise InputError(f"{path} needs one column for each direction, named as 'SE2 > SE3'.")
    if others := [name for name in found if name not in directions]:
        notes.append(f"{path.name}: {name_some(others)} are no Swedish links, and are left out.")
    if lacking := [name for name in directions if name not in found]:
        notes.append(f"{path.name} lacks {name_some(lacking, 28)}, which keep their usual limits.")
    if negative := int((limits_mw < 0).sum().sum()):
        notes.append(f"{path.name}: {negative:,} negative limits, forced flows, count as zero.")
    return limits_mw.clip(lower=0)


def read_content_mwh(path: Path, times: pd.DatetimeIndex, figures: Figures) -> pd.DataFrame:
    """The content at the start, at each reading and at the end, by hours since the start."""
    size_gwh = pd.Series(figures["reservoir_gwh"])
    readings = read_dated(
        path,
        names=list(size_gwh.index),
        every_name=True,
        ignore_others=True,
        at_least=0,
        unit="GWh",
    )
    fullest = readings.max() / size_gwh
    if not fullest.between(*_PLAUSIBLE_CONTENT).all():
        zone = (~fullest.between(*_PLAUSIBLE_CONTENT)).idxmax()
        raise InputError(
            f"{path} must be in GWh, but {zone} holds up to {readings[zone].max():,g} in "
            f"reservoirs of {size_gwh[zone]:,} GWh."
        )
    start, end = times[0], times[-1] + pd.Timedelta(hours=1)
    dates = readings.index.tz_localize(TIMEZONE)
    gaps = np.diff(dates)
    if len(gaps) > 2 and gaps[0] < np.median(gaps[1:]) * 0.9:
        # A first row that is dated New Year's Day holds the week that began before it.
        readings, dates = readings.iloc[1:], dates[1:]
    knots = dates[(dates > start) & (dates < end)].insert(0, start).append(pd.DatetimeIndex([end]))
    if len(dates) < 2 or np.diff(knots).max() > _LONGEST_WITHOUT_READING:
        raise InputError(
            f"{path} needs a reading about every week from {start:%F} to {times[-1]:%F}."
        )
    read_at, wanted_at = ((moments - start) / pd.Timedelta(hours=1) for moments in (dates, knots))
    line = interpolate.make_interp_spline(read_at, readings.to_numpy(), k=1)
    content_gwh = pd.DataFrame(line(wanted_at), wanted_at.astype(int), readings.columns)
    return content_gwh.clip(lower=0) * MWH_PER_GWH


def inflow_mw(hydro_mw: pd.DataFrame, content_mwh: pd.DataFrame) -> pd.DataFrame:
    """Output plus the change in content, spread evenly between two readings."""
    period = np.searchsorted(content_mwh.index, np.arange(len(hydro_mw)), side="right")
    gain_mw = content_mwh.diff().div(content_mwh.index.diff(), axis="index").iloc[period]
    return hydro_mw.groupby(period).transform("mean") + gain_mw[hydro_mw.columns].to_numpy()


def _reservoirs(
    figures: Figures, hydro_mw: pd.DataFrame, content_mwh: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    size_mwh = pd.Series(figures["reservoir_gwh"]) * MWH_PER_GWH
    reservoirs = pd.DataFrame(
        {
            "energy_mwh": np.maximum(size_mwh, content_mwh.max()),
            "start_mwh": content_mwh.iloc[0],
            "end_mwh": content_mwh.iloc[-1],
            "min_level_mwh": np.minimum(size_mwh * figures["min_level_share"], content_mwh.min()),
            "min_flow_mw": hydro_mw.quantile(figures["min_flow_quantile"]),
        }
    )
    inflow = inflow_mw(hydro_mw, content_mwh).round(1).rename(columns=reservoir_name)
    return reservoirs.round().rename(index=reservoir_name).rename_axis("name"), inflow


def _plants_as_measured(
    figures: Figures, output_mw: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Plants that offer what they were measured to make."""
    plants, availability = {}, {}
    for (zone, carrier), series_mw in output_mw.items():
        has_reservoir = carrier == "hydro" and zone in figures["reservoir_gwh"]
        if series_mw.any() and not has_reservoir:
            name, capacity_mw = f"{zone} {carrier}", np.ceil(series_mw.max())
            plants[name] = (zone, carrier, capacity_mw, float(figures["bid_eur_per_mwh"][carrier]))
            availability[name] = (series_mw / capacity_mw).round(5)
    columns = ["zone", "carrier", "capacity_mw", "marginal_cost_eur_per_mwh"]
    table = pd.DataFrame.from_dict(plants, orient="index", columns=columns).rename_axis("name")
    return table, pd.DataFrame(availability)
