"""RFNBO, the EU's rules for renewable hydrogen, as limits on a plant's operation and as a share."""

from dataclasses import dataclass
from typing import Any

import linopy
import numpy as np
import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.hydrogen.sizes import Size, in_sizes
from cosim.scenario.settings import Scenario
from cosim.solver.program import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class GridFacts:
    """What the rules need to know of the market."""

    prices: pd.DataFrame
    renewable_share: pd.Series
    """By zone."""


@dataclass(frozen=True, eq=False)
class ZoneRules:
    """The rules as they apply in one zone."""

    is_hourly: bool
    grid_share: float | None
    """The renewable share, if it is high enough for grid power to count without a contract."""
    contracted: Floats
    """The output of a contracted MW, by hour and size."""
    installed_mw: dict[Size, float]
    must_match: Flags
    """The hours that are not exempt for their low price."""
    month: Indices
    """The calendar month of each hour, counted from 0."""
    availability: float = 1.0
    """Full-load hours are of the whole plant, and POWER is this share of it."""

    def add_limits(self, model: linopy.Model, load_mw: Any, size: dict[Size, Any]) -> None:
        """With supply[h] = WIND × its availability[h] + SOLAR × its availability[h]:

            full_load_hours:    Σ load ≤ grid_share × hours × capacity    in a zone that is exempt

            yearly_matching:    Σ load ≤ Σ supply                         elsewhere, and
            monthly_matching:   Σ load[must match] ≤ Σ supply             in each month, or
            hourly_matching:    load[h] ≤ supply[h]                       where h must match

        A low price excuses an hour from matching, but its energy must still be under contract.
        """
        add, hour = model.add_constraints, load_mw.indexes["hour"]
        if self.grid_share is not None:
            most_mwh = self.grid_share * len(hour) / self.availability * size[Size.POWER]
            add(load_mw.sum() - most_mwh <= 0, name="full_load_hours")
            return
        per_mw, must_match = pd.DataFrame(self.contracted, hour), pd.Series(self.must_match, hour)

        def supply(per_mw: Any) -> Any:
            return size[Size.WIND] * per_mw[Size.WIND] + size[Size.SOLAR] * per_mw[Size.SOLAR]

        add(load_mw.sum() - supply(per_mw.sum()) <= 0, name="yearly_matching")
        if self.is_hourly:
            add(load_mw - supply(per_mw) <= 0, name="hourly_matching", mask=must_match)
        else:
            month = pd.Series(self.month, hour, name="month")
            matched_mwh = (load_mw * must_match.astype(float)).groupby(month).sum()
            add(matched_mwh - supply(per_mw.groupby(month).sum()) <= 0, name="monthly_matching")

    def qualifying_share(self, load_mw: Floats, size: Floats) -> float:
        """The share of a plant's output that counts as renewable."""
        total_mwh = load_mw.sum()
        if self.grid_share is not None:
            capacity_mw = size[Size.POWER] / self.availability
            return float(min(1, self.grid_share * len(load_mw) * capacity_mw / total_mwh))
        supply_mw = self.contracted @ size
        excess_mwh = load_mw * self.must_match - supply_mw
        if not self.is_hourly:
            excess_mwh = np.bincount(self.month, excess_mwh).astype(float)
        matched_mwh = total_mwh - np.maximum(excess_mwh, 0).sum()
        return float(np.clip(matched_mwh, 0, supply_mw.sum()) / total_mwh)


def allowance_eur_per_t(pack: Pack, scenario: Scenario) -> Floats:
    """By hour: the pack's series for CO2, else the scenario's allowance price or carbon price."""
    if (series := pack.market.co2_eur_per_t) is not None:
        return np.asarray(series, dtype=float)
    own = scenario.hydrogen.renewable.allowance_eur_per_t
    return np.full(len(pack.times), scenario.market.co2_eur_per_t if own is None else own)


def zone_rules(zone: str, pack: Pack, scenario: Scenario, facts: GridFacts) -> ZoneRules:
    settings = scenario.hydrogen.renewable
    share = float(facts.renewable_share[zone])
    is_exempt = settings.zone_rule and share > settings.zone_share

    generators = pack.generators[pack.generators["zone"] == zone]
    installed_mw, output = {}, {}
    for size, carriers in (
        (Size.WIND, settings.wind_carriers),
        (Size.SOLAR, settings.solar_carriers),
    ):
        is_named = generators["carrier"].str.casefold().isin([name.casefold() for name in carriers])
        capacity_mw = generators.loc[is_named, "capacity_mw"]
        installed_mw[size] = float(capacity_mw.sum())
        availability = pack.availability.reindex(columns=capacity_mw.index, fill_value=1.0)
        output[size] = (
            availability.to_numpy(float) @ capacity_mw.to_numpy(float) / (installed_mw[size] or 1)
        )

    prices = facts.prices[zone].to_numpy()
    must_match = np.ones(len(prices), dtype=bool)
    if settings.low_price_eur_per_mwh is not None:
        must_match = (prices > settings.low_price_eur_per_mwh + 1e-6) & (
            prices >= settings.low_price_co2_factor * allowance_eur_per_t(pack, scenario)
        )
    return ZoneRules(
        is_hourly=settings.rule == "hourly",
        grid_share=min(share, 1.0) if is_exempt else None,
        contracted=in_sizes(output, len(prices)),
        installed_mw=installed_mw,
        must_match=must_match,
        month=pd.factorize(pack.times.year * 12 + pack.times.month)[0],
        availability=scenario.hydrogen.electrolyser.availability(),
    )
