"""A past year's modelled prices beside the observed ones and three baselines.

The baselines are fitted to the odd ISO weeks, so only the even weeks are a test of them.
Observed prices reach only the comparison, never the market.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.api.inputs import resolve_inputs
from cosim.data.packs.pack import Pack
from cosim.data.parsing.series import read_hourly
from cosim.data.parsing.sheets import header_key, read_sheet
from cosim.data.parsing.tables import Names
from cosim.data.sources.entsoe.files import read_entsoe_prices
from cosim.errors import InputError, name_some
from cosim.market.outcomes import notes_on_water
from cosim.scenario.loading import DEFAULT_SCENARIO
from cosim.scenario.settings import Scenario

OBSERVED, MODEL, FLAT, REGRESSION = "observed", "model", "flat mean", "regression"
BEST_NEIGHBOUR = "best neighbour"
CHEAP_SHARE = 0.6  # of the hours: about those in which electrolysers with storage buy
NEIGHBOURS_CAVEAT = (
    "The neighbours' observed prices are an input to the model and carry much of the signal; "
    "the best neighbour and the regression show how far they go alone."
)


@dataclass(frozen=True, eq=False)
class Backcast:
    pack: Pack
    scenario: Scenario
    input_hashes: dict[str, str]
    prices: pd.DataFrame
    """Hourly EUR/MWh, in columns (`zone`, `series`): observed, the model and the baselines."""
    scores: pd.DataFrame
    """By `weeks` (all, even, odd), `zone` and `series`."""
    notes: tuple[str, ...]

    @property
    def zones(self) -> list[str]:
        return list(self.prices.columns.unique("zone"))

    def duration_curves(self) -> pd.DataFrame:
        """Each column of `prices` from its highest hour to its lowest."""
        hours = pd.RangeIndex(1, len(self.prices) + 1, name="hours")
        return pd.DataFrame(np.sort(self.prices, axis=0)[::-1], hours, self.prices.columns)


def backcast(
    network: str | Path | Pack,
    observed_files: Sequence[str | Path],
    scenario: str | Path | Scenario = DEFAULT_SCENARIO,
    overrides: Mapping[str, Any] | None = None,
) -> Backcast:
    """Clear the pack's market, and compare its prices with those in the files."""
    # Observed prices are in the money of their own year, as the pack's are.
    as_stated = {"finance.price_year": None, **(overrides or {})}
    inputs = resolve_inputs(scenario, network, as_stated, {}, {}).with_notes_for("market")
    pack = inputs.pack
    notes = [*filter(None, [pack.synthetic]), *pack.notes]
    observed = read_observed(observed_files, pack, notes)
    market = inputs.open_market()
    modelled = pd.DataFrame(market.clear([]).prices, pack.times, pack.zones)
    notes += notes_on_water(market.solved_network(market.clear([])))
    predictions = {MODEL: modelled, **baselines(observed, pack.market.border_prices)}
    if FLAT not in predictions:
        notes.append("The pack has no hour in an odd week, so no baseline could be fitted.")
    if pack.market.border_prices is not None:
        notes.append(NEIGHBOURS_CAVEAT)
    columns = {
        (zone, name): table[zone]
        for zone in observed
        for name, table in {OBSERVED: observed, **predictions}.items()
    }
    prices = pd.DataFrame(columns).rename_axis(columns=["zone", "series"])
    return Backcast(pack, inputs.scenario, inputs.hashes, prices, score(prices), tuple(notes))


def read_observed(files: Sequence[str | Path], pack: Pack, notes: list[str]) -> pd.DataFrame:
    """EUR/MWh for the pack's hours, from ENTSO-E exports or tables with a column for each zone."""
    zones = Names(pack.zones)
    pieces: dict[str, list[pd.Series]] = {}
    for path in files:
        table = _read_price_file(Path(path), pack.timezone, notes)
        found = {name: zone for name in table if (zone := zones.find(name))}
        if not found:
            raise InputError(
                f"{path} has prices for {name_some(table)}, but the pack's zones are "
                f"{name_some(pack.zones)}."
            )
        for name, zone in found.items():
            pieces.setdefault(zone, []).append(table[name].tz_convert(pack.timezone))
    if not pieces:
        raise InputError("Give at least one file of observed prices.")
    if absent := [zone for zone in pack.zones if zone not in pieces]:
        notes.append(f"No observed prices were given for {name_some(absent)}.")
    given = [zone for zone in pack.zones if zone in pieces]
    return pd.DataFrame({zone: _covering(zone, pieces[zone], pack.times) for zone in given})


def is_odd_week(times: pd.DatetimeIndex) -> pd.Series:
    return (times.isocalendar().week % 2 == 1).astype(bool)


def baselines(observed: pd.DataFrame, neighbours: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
    """From the odd weeks: the mean, a regression on the neighbours, and the nearest of them."""
    odd = is_odd_week(observed.index)
    if not odd.any():
        return {}
    designs = {FLAT: np.ones((len(observed), 1))}
    if neighbours is not None:
        designs[REGRESSION] = np.column_stack([designs[FLAT], neighbours])
    fits = {
        name: pd.DataFrame(
            design @ np.linalg.lstsq(design[odd], observed[odd])[0],
            observed.index,
            observed.columns,
        )
        for name, design in designs.items()
    }
    if neighbours is not None:
        errors = {zone: neighbours.sub(observed[zone], axis="index").abs() for zone in observed}
        fits[BEST_NEIGHBOUR] = pd.DataFrame(
            {zone: neighbours[error[odd].mean().idxmin()] for zone, error in errors.items()}
        )
    return fits


def score(prices: pd.DataFrame) -> pd.DataFrame:
    odd = is_odd_week(prices.index)
    rows = {
        (weeks, zone, name): _score(part[zone, name], part[zone, OBSERVED])
        for weeks, part in (("all", prices), ("even", prices[~odd]), ("odd", prices[odd]))
        for zone, name in prices.columns
        if len(part) and name != OBSERVED
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["weeks", "zone", "series"])


def _score(predicted: pd.Series, observed: pd.Series) -> dict[str, float]:
    both_vary = min(np.ptp(predicted), np.ptp(observed)) > 1e-9
    mean_error = predicted.mean() - observed.mean()
    return {
        "hours": len(observed),
        "observed_mean_eur_per_mwh": observed.mean(),
        "mean_eur_per_mwh": predicted.mean(),
        "mean_error_share": mean_error / abs(observed.mean()) if observed.mean() else np.nan,
        "mean_absolute_error_eur_per_mwh": (predicted - observed).abs().mean(),
        "correlation": predicted.corr(observed) if both_vary else np.nan,
        "observed_cheap_mean_eur_per_mwh": _cheap_mean(observed),
        "cheap_mean_eur_per_mwh": _cheap_mean(predicted),
    }


def _cheap_mean(prices: pd.Series) -> float:
    """Of the series' own cheapest hours, which a flexible buyer would pick."""
    return float(np.sort(prices)[: max(round(CHEAP_SHARE * len(prices)), 1)].mean())


def _read_price_file(path: Path, timezone: str, notes: list[str]) -> pd.DataFrame:
    sheet = read_sheet(path)
    if any(header_key(cell).startswith("mtu") for _, row in sheet.top_rows() for cell in row):
        return read_entsoe_prices([path])
    return read_hourly(sheet, timezone, notes=notes, unit="EUR/MWh")


def _covering(zone: str, pieces: list[pd.Series], times: pd.DatetimeIndex) -> pd.Series:
    prices = pd.concat(pieces)
    if prices.index.has_duplicates:
        raise InputError(f"Two files give the observed price of '{zone}' for the same hours.")
    covering = prices.reindex(times)
    if covering.isna().any():
        raise InputError(
            f"The observed prices of '{zone}' lack {covering.isna().sum():,} of the pack's hours, "
            f"from {covering.isna().idxmax():%Y-%m-%d %H:%M}. They run from "
            f"{prices.index.min():%Y-%m-%d} to {prices.index.max():%Y-%m-%d}."
        )
    return covering
