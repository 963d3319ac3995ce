"""What each generator can and must produce in each hour, and at what cost."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cosim.data.packs.market_tables import CO2_COLUMN
from cosim.data.packs.pack import Pack
from cosim.errors import InputError, name_some
from cosim.market.components import hourly, outages_mw
from cosim.market.emissions import default_co2_t_per_mwh
from cosim.scenario.settings import Market

_OPTIONAL = {"co2_t_per_mwh": np.nan, "fuel": "", "efficiency": 1.0, "ramp_share_per_h": np.nan}
_FOLLOWED_HOURS = 24


@dataclass(frozen=True, eq=False)
class Offers:
    """The generators' table, and hourly frames with a column for each generator."""

    generators: pd.DataFrame
    least_share: pd.DataFrame
    most_share: pd.DataFrame
    cost_eur_per_mwh: pd.DataFrame

    def limits(self, name: str) -> dict[str, Any]:
        """PyPSA's limits on one generator's output, as shares of its capacity."""
        least, most = self.least_share[name].to_numpy(), self.most_share[name].to_numpy()
        limits = {"p_min_pu": least, "p_max_pu": most}
        ramp = self.generators.at[name, "ramp_share_per_h"]
        if ramp < most.max() - least.min():  # a limit that cannot bind would only add rows
            # A trip or a jump in heat demand does not wait for the ramp.
            limits["ramp_limit_up"] = np.maximum(ramp, np.diff(least, prepend=least[0]))
            limits["ramp_limit_down"] = np.maximum(ramp, -np.diff(most, prepend=most[0]))
        return limits


def generator_offers(pack: Pack, settings: Market) -> Offers:
    missing = {key: value for key, value in _OPTIONAL.items() if key not in pack.generators}
    generators = pack.generators.assign(**missing)
    generators["co2_t_per_mwh"] = _co2_t_per_mwh(pack, generators)
    least, most = _output_shares(pack)
    return Offers(generators, least, most, _costs(pack, generators, settings))


def _output_shares(pack: Pack) -> tuple[pd.DataFrame, pd.DataFrame]:
    market, names = pack.market, pack.generators.index
    capacity_mw = pack.generators["capacity_mw"].where(lambda mw: mw > 0, np.inf)
    in_service = (1 - outages_mw(pack, names) / capacity_mw).clip(lower=0)
    most = hourly(pack.availability, pd.Series(1.0, names), pack) * in_service
    least = hourly(market.minimum_output, pd.Series(0.0, names), pack) * in_service
    if market.chp is not None and market.heat_demand is not None:
        for name, plant in market.chp.iterrows():
            led_mw = market.heat_demand[name] * plant["power_to_heat"]
            led = np.minimum(led_mw / capacity_mw[name], most[name])
            least[name] = np.maximum(least[name], led * (1 - plant["bypass_share"]))
            if not plant["condensing"]:
                most[name] = led
    return np.minimum(least, most), most


def _co2_t_per_mwh(pack: Pack, generators: pd.DataFrame) -> pd.Series:
    """A generator's own factor, else its fuel's, else its carrier's."""
    factors = generators["co2_t_per_mwh"].astype(float)
    if pack.market.fuels is not None:
        per_mwh_of_fuel = generators["fuel"].map(pack.market.fuels["co2_t_per_mwh"])
        factors = factors.fillna(per_mwh_of_fuel / generators["efficiency"])
    if pack.market.reservoirs is not None:
        burns_nothing = generators["fuel"].isin(pack.market.reservoirs.index)
        factors = factors.mask(burns_nothing & factors.isna(), 0.0)
    return factors.fillna(default_co2_t_per_mwh(generators["carrier"]))


def _costs(pack: Pack, generators: pd.DataFrame, settings: Market) -> pd.DataFrame:
    market = pack.market
    costs = hourly(market.marginal_costs, generators["marginal_cost_eur_per_mwh"], pack)
    if market.border_prices is not None and "follows_neighbour" in generators:
        recent = market.border_prices.rolling(_FOLLOWED_HOURS, min_periods=1).mean().clip(lower=0)
        for name, plant in generators[
            generators["follows_neighbour"].isin(recent.columns)
        ].iterrows():
            costs[name] += plant["follows_share"] * recent[plant["follows_neighbour"]]
    if market.fuels is not None:
        fuel_prices = hourly(market.fuel_prices, market.fuels["price_eur_per_mwh"], pack)
        for name, plant in generators[generators["fuel"].isin(market.fuels.index)].iterrows():
            costs[name] += fuel_prices[plant["fuel"]] / plant["efficiency"]
    usual_price = pd.Series({CO2_COLUMN: settings.co2_eur_per_t})
    co2_eur_per_t = hourly(market.fuel_prices, usual_price, pack)[CO2_COLUMN]
    if not co2_eur_per_t.any():
        return costs
    factors = generators["co2_t_per_mwh"]
    if factors.isna().any():
        raise InputError(
            f"CO2 has a price, but the emissions of {name_some(factors.index[factors.isna()])} are "
            "unknown. Give them a co2_t_per_mwh in generators.csv."
        )
    return costs + np.outer(co2_eur_per_t, factors)
