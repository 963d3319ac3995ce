"""The catalogue of electrolysers."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cosim.errors import InputError, name_some
from cosim.technology.figures import technology_figures

CATALOGUES = ("dea", "technology-data")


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

    def invest_eur_per_kw(self, capacity_mw: Any) -> Any:
        """A power law between the catalogue's two sizes, and flat outside them."""
        sizes = np.log([self.small_mw, self.large_mw])
        prices = np.log([self.invest_small_eur_per_kw, self.invest_large_eur_per_kw])
        return np.exp(np.interp(np.log(np.maximum(capacity_mw, self.small_mw)), sizes, prices))


def electrolyser_data(technology: str, year: int, catalogue: str = "dea") -> ElectrolyserData:
    """Look up `aec`, `pem` or `soec`. The catalogue `technology-data` has a higher investment."""
    figures = technology_figures("electrolysers")
    for what, asked, known in (
        ("technology", technology, figures["technologies"]),
        ("year", year, figures["years"]),
        ("catalogue", catalogue, CATALOGUES),
    ):
        if asked not in known:
            raise InputError(f"No electrolyser {what} '{asked}'. Choose from {name_some(known)}.")
    column = figures["years"].index(year)
    values: dict[str, Any] = {
        key: float(value[column] if isinstance(value, list) else value)
        for key, value in figures["technologies"][technology].items()
    }
    values |= {key: float(figures[key]) for key in ("small_mw", "large_mw", "life_years")}
    values["source"] = figures["source"]
    heat_share = values.pop("heat_share_of_input")
    values["heat_kwh_per_kg"] = values["kwh_per_kg"] * heat_share / (1 - heat_share)
    if catalogue != "dea":
        invest = float(figures[catalogue]["invest_eur_per_kw"][column])
        values["invest_small_eur_per_kw"] = values["invest_large_eur_per_kw"] = invest
        values["source"] = figures[catalogue]["source"]
    return ElectrolyserData(**values)
