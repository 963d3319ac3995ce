"""Synthetic weather years for the bundled Swedish packs, and for packs that are made from them.

A pack's series is known by its likeness to one of the bundled year's. So it may be renamed or
scaled, and keeps its own level as the norm.
"""

import hashlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.data.sources.series.weather_years import availability_with_mean
from cosim.data.sources.sweden.synthetic_years import (
    Anomaly,
    Weather,
    bundled_weather,
    draw_anomalies,
    draw_weather,
)
from cosim.errors import InputError, name_some

# A series that correlates less than this with every bundled one is the user's own.
_LEAST_LIKENESS = 0.95
_TWH_A_YEAR_PER_MW = 8760 / 1e6


def draw_weather_years(pack: Pack, count: int) -> list[Pack]:
    """The pack's own year, then drawn ones. Each is the same whatever `count` is."""
    if count < 1:
        raise InputError(f"The number of weather years must be at least 1, but got {count}.")
    norm = bundled_weather()
    _refuse_other_weather(pack, norm)
    own = f"year-01 has the synthetic weather of '{pack.name}' itself. {pack.synthetic}"
    years = [replace(pack, name="year-01", synthetic=own.strip())]
    for number, anomaly in enumerate(draw_anomalies(count - 1), start=1):
        drawn = _with_weather(pack, norm, draw_weather(number, anomaly))
        years.append(_labelled(_with_price_level(drawn, pack), f"year-{number + 1:02}", anomaly))
    return years


def _refuse_other_weather(pack: Pack, norm: Weather) -> None:
    if not set(pack.zones) <= set(norm.load.columns):
        reason = f"has the zones {name_some(pack.zones)}"
    elif not pack.times.isin(norm.load.index).all():
        reason = f"has hours outside {norm.load.index[0].year}"
    elif others := [zone for zone in pack.zones if _like(pack.load_mw[zone], norm.load) is None]:
        reason = f"has another shape of load in {name_some(others)}"
    else:
        return
    raise InputError(
        "Synthetic weather years can be drawn only for the packs 'sweden' and 'sweden-2030', and "
        f"for those that extend or copy them. '{pack.name}' {reason}. Give real years with "
        "--weather PACK, once for each; `cosim import` makes such packs."
    )


def _like(own: pd.Series, bundled: pd.DataFrame) -> str | None:
    """The bundled series that `own` was made from, if any."""
    candidates = bundled.reindex(own.index)
    candidates = candidates.loc[:, candidates.nunique() > 1]
    if own.nunique() == 1 or candidates.empty:
        return None
    likeness = candidates.corrwith(own)
    return str(likeness.idxmax()) if likeness.max() >= _LEAST_LIKENESS else None


def _with_weather(pack: Pack, norm: Weather, new: Weather) -> Pack:
    kept: list[str] = []

    def redrawn(
        table: pd.DataFrame | None,
        before: pd.DataFrame,
        after: pd.DataFrame,
        move: Callable[[pd.Series, pd.Series, pd.Series], pd.Series],
    ) -> pd.DataFrame | None:
        if table is None:
            return None
        before, after, result = before.reindex(pack.times), after.reindex(pack.times), table.copy()
        for name, own in table.items():
            if (origin := _like(own, before)) is not None:
                result[name] = move(own, before[origin], after[origin]).round(4)
            elif own.nunique() > 1:
                kept.append(name)
        return result

    prices = (norm.neighbour_prices_eur_per_mwh, new.neighbour_prices_eur_per_mwh)
    market = replace(
        pack.market,
        inflow=redrawn(pack.market.inflow, norm.inflow, new.inflow, _moved_amount),
        heat_demand=redrawn(pack.market.heat_demand, norm.chp_mw, new.chp_mw, _moved_amount),
        border_prices=redrawn(pack.market.border_prices, *prices, _moved),
    )
    availability = redrawn(pack.availability, norm.availability, new.availability, _moved_share)
    temperature_c = pack.temperature_c
    if temperature_c is not None:
        warmer_k = (new.temperature_c - norm.temperature_c).loc[str(pack.times[0].date()) :]
        temperature_c = (temperature_c + warmer_k.to_numpy()[: pack.days]).round(1)
    note = f"The series of {name_some(kept)} are your own, and the same in every weather year."
    return replace(
        pack,
        load_mw=redrawn(pack.load_mw, norm.load, new.load, _moved_amount),
        availability=availability,
        temperature_c=temperature_c,
        market=market,
        notes=(*pack.notes, note) if kept else pack.notes,
    )


def _moved(own: pd.Series, before: pd.Series, after: pd.Series) -> pd.Series:
    """Only the part that follows the weather moves, so an added flat load stays flat."""
    return own + own.cov(before) / before.var() * (after - before)


def _moved_amount(own: pd.Series, before: pd.Series, after: pd.Series) -> pd.Series:
    # A load that is below zero in the pack itself may stay so.
    return _moved(own, before, after).clip(lower=min(own.min(), 0))


def _moved_share(own: pd.Series, before: pd.Series, after: pd.Series) -> pd.Series:
    mean = own.mean() * after.mean() / before.mean()
    return availability_with_mean(after, min(mean, (after > 0).mean()))


def _with_price_level(drawn: Pack, norm: Pack) -> Pack:
    """Neighbours answer a year's lack of energy as they answer added load."""
    prices, neighbours = drawn.market.border_prices, drawn.market.neighbours
    if prices is None or neighbours is None:
        return drawn
    lack_twh = (_surplus_mw(norm) - _surplus_mw(drawn)) * _TWH_A_YEAR_PER_MW
    rise_eur_per_mwh = neighbours["rise_eur_per_mwh_per_twh"].reindex(prices.columns) * lack_twh
    mean = prices.mean()
    # A factor and not a sum, so that a wet year does not turn cheap hours negative.
    factors = (1 + rise_eur_per_mwh / mean.where(mean > 0)).fillna(1).clip(lower=0)
    return replace(drawn, market=replace(drawn.market, border_prices=(prices * factors).round(2)))


def _surplus_mw(pack: Pack) -> float:
    """The mean of what the weather gives, less the load."""
    capacity_mw = pack.generators.loc[pack.availability.columns, "capacity_mw"]
    inflow_mw = 0 if pack.market.inflow is None else pack.market.inflow.mean().sum()
    return float(pack.availability.mean() @ capacity_mw + inflow_mw - pack.load_mw.mean().sum())


def _labelled(drawn: Pack, name: str, anomaly: Anomaly) -> Pack:
    market, content = drawn.market, hashlib.sha256()
    hourly = (drawn.load_mw, drawn.availability, market.inflow, market.heat_demand)
    for table in (*hourly, market.border_prices, drawn.temperature_c):
        if table is not None:
            content.update(np.ascontiguousarray(table, float).tobytes())
    sentence = (
        f"{name} is a synthetic weather year, drawn for '{drawn.name}' with inflow "
        f"{100 * anomaly.inflow_share:+.0f} %, wind {100 * anomaly.wind_share:+.0f} % and heating "
        f"degrees {anomaly.cold_k:+.1f} K against the norm."
    )
    return replace(
        drawn,
        name=name,
        synthetic=f"{sentence} {drawn.synthetic}".strip(),
        input_hashes=drawn.input_hashes | {"weather year": content.hexdigest()},
    )
