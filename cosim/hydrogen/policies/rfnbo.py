"""The EU rules for renewable hydrogen, as limits on a plant's operation and as a report."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from cosim.data.packs.pack import Pack
from cosim.hydrogen.sizes import Size, in_sizes
from cosim.scenario.settings import Scenario
from cosim.solver.program import Flags, Floats


@dataclass(frozen=True, eq=False)
class GridFacts:
    """What the rules need to know of the market."""

    prices: pd.DataFrame
    renewable_share: pd.Series
    """By zone."""


@dataclass(frozen=True, eq=False)
class ZoneRules:
    """The rules as they apply in one zone."""

    grid_share: float | None
    """The renewable share, if it is high enough for grid power to count without a contract."""
    contracted: Floats
    """The output of a contracted MW, by hour and size."""
    installed_mw: dict[Size, float]
    must_match: Flags
    """The hours that are not exempt for their low price."""
    months: sparse.csr_array
    """Sums the hours that must match into calendar months."""
    in_month: sparse.csr_array
    """Sums all hours into calendar months."""

    def limits(self, rule: str) -> tuple[sparse.csr_array, Floats]:
        """Rows `hours @ load <= sizes @ size`, as the two matrices."""
        hours = len(self.must_match)
        year = sparse.csr_array(np.ones((1, hours)))
        if self.grid_share is not None:
            return year, in_sizes({Size.POWER: self.grid_share * hours}, 1)
        # A low price excuses an hour from matching, but its energy must still be under contract.
        yearly = year @ self.contracted
        if rule == "hourly":
            return year, yearly
        rows = sparse.vstack([year, self.months], format="csr")
        return rows, np.vstack([yearly, self.in_month @ self.contracted])

    def qualifying_share(self, load_mw: Floats, size: Floats, rule: str) -> float:
        """The share of a plant's output that counts as renewable."""
        total_mwh = load_mw.sum()
        if self.grid_share is not None:
            return float(min(1, self.grid_share * len(load_mw) * size[Size.POWER] / total_mwh))
        supply_mw = self.contracted @ size
        if rule == "hourly":
            excess_mwh = (load_mw - supply_mw)[self.must_match]
        else:
            excess_mwh = self.months @ load_mw - self.in_month @ supply_mw
        matched_mwh = total_mwh - np.maximum(excess_mwh, 0).sum()
        return float(min(matched_mwh, supply_mw.sum()) / total_mwh)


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
    month, _ = pd.factorize(pack.times.year * 12 + pack.times.month)
    where = (month, np.arange(len(month)))
    return ZoneRules(
        grid_share=min(share, 1.0) if is_exempt else None,
        contracted=in_sizes(output, len(prices)),
        installed_mw=installed_mw,
        must_match=must_match,
        months=sparse.csr_array((must_match.astype(float), where)),
        in_month=sparse.csr_array((np.ones(len(month)), where)),
    )
