"""Electrolysers, and the catalogue that can fill in their settings.

CAPEX       = capacity × invest_eur_per_kw         up to 10 MW
            = capacity × large_invest_eur_per_kw   from 100 MW, and a straight line between
OPEX per kg = water + heat + kwh_per_kg × stack_eur_per_kw / stack_life_h
availability = (1 − forced_outage_share) × (1 − planned_outage_days / 365)
"""

from bisect import bisect
from dataclasses import dataclass
from itertools import product, starmap
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from cosim.errors import InputError, name_some
from cosim.schema import Amount, Loss, Positive
from cosim.technologies.finance import DAYS_PER_YEAR, UncertainAsset
from cosim.yaml_files import bundled_figures

CATALOGUES = ("dea", "technology-data")


class Electrolyser(UncertainAsset):
    technology: Literal["aec", "pem", "soec"] | None
    """The catalogue's entry. It fills in investment, life, O&M, stack and energy use, but for those
    that you set."""
    year: Annotated[int, Field(ge=1900, le=2200)]
    """The year of investment. The catalogue has 2030, 2040 and 2050; figures are interpolated
    between them, and held beyond them."""
    catalogue: Literal["dea", "technology-data"]
    """The Danish Energy Agency's investment, or the far higher default of technology-data."""
    invest_eur_per_kw: Amount
    """Investment per kW of electrical input. If you set this alone, it holds at every size."""
    large_invest_eur_per_kw: Amount | None = None
    """The same from 100 MW up. `invest_eur_per_kw` then holds up to 10 MW."""
    kwh_per_kg: Positive
    """Electricity use."""
    heat_kwh_per_kg: Amount = 0
    """Heat use."""
    stack_eur_per_kw: Amount = 0
    """The cost of a new stack, per kW of electrical input."""
    stack_life_h: Positive | None = None
    """The full-load hours that a stack lasts; null never replaces it."""
    water_l_per_kg: Amount
    """Water use."""
    water_eur_per_m3: Amount
    """The price of water."""
    heat_eur_per_mwh: Amount
    """The price of heat, for SOEC and for releasing hydrogen from LOHC."""
    forced_outage_share: Loss = 0
    """The share of the time that it is broken down."""
    planned_outage_days: Annotated[Amount, Field(lt=DAYS_PER_YEAR)] = 0
    """The days of maintenance in a year."""

    def availability(self) -> float:
        """Its stacks are out in turn, so this share of its capacity can run in any hour."""
        return (1 - self.forced_outage_share) * (1 - self.planned_outage_days / DAYS_PER_YEAR)

    def capex_eur(self, capacity_mw: Any) -> Any:
        small, large = self.invest_eur_per_kw, self.large_invest_eur_per_kw
        sizes_mw = np.array(reference_sizes_mw())
        between_mw = np.clip(capacity_mw, *sizes_mw)
        at_sizes = sizes_mw * [small, small if large is None else large] * self.cost_factor()
        return 1000 * capacity_mw * np.interp(between_mw, sizes_mw, at_sizes) / between_mw

    def consumables_eur_per_kg(self) -> float:
        water_eur = self.water_l_per_kg * self.water_eur_per_m3 / 1000
        heat_eur = self.heat_kwh_per_kg * self.heat_eur_per_mwh / 1000
        stack_eur = self.kwh_per_kg * self.stack_eur_per_kw / (self.stack_life_h or np.inf)
        return water_eur + heat_eur + stack_eur


@dataclass(frozen=True)
class ElectrolyserData:
    """One technology in one year. Power is electrical input."""

    invest_small_eur_per_kw: float
    invest_large_eur_per_kw: float
    small_mw: float
    large_mw: float
    kwh_per_kg: float
    heat_kwh_per_kg: float
    stack_life_h: float
    stack_eur_per_kw: float
    """At `small_mw`."""
    om_share: float
    """Fixed O&M per year, as a share of the investment."""
    life_years: float
    source: str
    invest_price_year: int
    stack_price_year: int

    def invest_eur_per_kw(self, capacity_mw: Any) -> Any:
        """A power law between the catalogue's two sizes, and flat outside them."""
        sizes = np.log([self.small_mw, self.large_mw])
        prices = np.log([self.invest_small_eur_per_kw, self.invest_large_eur_per_kw])
        return np.exp(np.interp(np.log(np.maximum(capacity_mw, self.small_mw)), sizes, prices))


def reference_sizes_mw() -> tuple[float, float]:
    """The small and the large plant for which investments are given."""
    figures = bundled_figures("technology/electrolysers")
    return float(figures["small_mw"]), float(figures["large_mw"])


def electrolyser_data(technology: str, year: int, catalogue: str = "dea") -> ElectrolyserData:
    """Look up `aec`, `pem` or `soec`. The catalogue `technology-data` has a higher investment."""
    figures = bundled_figures("technology/electrolysers")
    for what, asked, known in (
        ("technology", technology, figures["technologies"]),
        ("catalogue", catalogue, CATALOGUES),
    ):
        if asked not in known:
            raise InputError(f"No electrolyser {what} '{asked}'. Choose from {name_some(known)}.")

    def in_year(value: float | list[float]) -> float:
        return float(np.interp(year, figures["years"], value) if isinstance(value, list) else value)

    values: dict[str, Any] = {
        key: in_year(value) for key, value in figures["technologies"][technology].items()
    }
    values |= {key: float(figures[key]) for key in ("small_mw", "large_mw", "life_years")}
    values["source"] = figures["source"]
    values["invest_price_year"] = values["stack_price_year"] = figures["price_year"]
    heat_share = values.pop("heat_share_of_input")
    values["heat_kwh_per_kg"] = values["kwh_per_kg"] * heat_share / (1 - heat_share)
    if catalogue != "dea":
        invest = in_year(figures[catalogue]["invest_eur_per_kw"])
        values["invest_small_eur_per_kw"] = values["invest_large_eur_per_kw"] = invest
        values["source"] = figures[catalogue]["source"]
        values["invest_price_year"] = figures[catalogue]["price_year"]
    values["source"] += _remark_on_year(year, figures["years"])
    return ElectrolyserData(**values)


def catalogue_years() -> range:
    """From the first year that the catalogue has figures for to the last."""
    years = bundled_figures("technology/electrolysers")["years"]
    return range(years[0], years[-1] + 1)


def catalogue_entries() -> list[ElectrolyserData]:
    figures = bundled_figures("technology/electrolysers")
    choices = product(figures["technologies"], catalogue_years(), CATALOGUES)
    return list(starmap(electrolyser_data, choices))


def _remark_on_year(year: int, listed: list[int]) -> str:
    if year in listed:
        return ""
    if not listed[0] < year < listed[-1]:
        nearest = listed[0] if year < listed[0] else listed[-1]
        return f" The figures of {nearest}, assumed to hold in {year}."
    later = bisect(listed, year)
    return f" Interpolated linearly for {year}, between {listed[later - 1]} and {listed[later]}."
