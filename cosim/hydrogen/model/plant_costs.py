"""The costs that follow from a plant's sizes, in EUR over the modelled days and by candidate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.hydrogen.model.piecewise import Curve
from cosim.hydrogen.model.size_classes import converts_per_plant
from cosim.hydrogen.sizes import Size, in_sizes
from cosim.scenario.settings import Hydrogen
from cosim.solver.program import Floats
from cosim.technologies.carriers import ConvertedCarrier
from cosim.technologies.electrolyser import reference_sizes_mw
from cosim.technologies.finance import DAYS_PER_YEAR, Asset, Finance

_MARGIN = 1e-4  # a range as narrow as the solver's tolerances would seem to be empty


@dataclass(frozen=True, eq=False)
class PlantBasis:
    """The candidates, with all that their costs may depend on."""

    candidates: pd.DataFrame
    routes: pd.DataFrame
    peak_factors: Floats
    """By candidate: its customers' peak day over their mean."""
    contracted_mwh: Floats
    """By candidate and size: the output of a contracted MW."""
    hydrogen: Hydrogen
    finance: Finance
    days: int

    def share(self, asset: Asset) -> float:
        return self.finance.share(asset, self.days)

    def prorated(self, asset: Asset, capex: Callable[[Any], Any]) -> Callable[[Any], Any]:
        return partial(_times, self.share(asset), capex)

    def per(self, size: Size, eur: Any) -> Floats:
        """A cost by candidate and size, which falls on one size."""
        return in_sizes({size: eur}, len(self.candidates))

    def per_electrolyser_mw(self, eur: float) -> Floats:
        return self.per(Size.POWER, 1 / self.candidates["drawn_per_mw"]) * eur


def _times(factor: float, cost: Callable[[Any], Any], amount: Any) -> Any:
    """Not a lambda, so that a problem can be sent to another process."""
    return factor * cost(amount)


def flat_electrolysers(basis: PlantBasis) -> Floats:
    electrolyser = basis.hydrogen.electrolyser
    eur_per_mw = (
        1000
        * electrolyser.invest_eur_per_kw
        * electrolyser.cost_factor()
        * basis.share(electrolyser)
    )
    return basis.per_electrolyser_mw(eur_per_mw * (electrolyser.large_invest_eur_per_kw is None))


def scaled_electrolysers(basis: PlantBasis) -> list[Curve]:
    candidates, electrolyser = basis.candidates, basis.hydrogen.electrolyser
    if electrolyser.large_invest_eur_per_kw is None:
        return []
    least_mwh = basis.routes.groupby("candidate")["need_mwh"].min()
    least_mwh = least_mwh.reindex(candidates.index, fill_value=0.0).to_numpy()
    least_mw = np.maximum(candidates["min_drawn_mw"], least_mwh / HOURS_PER_DAY)
    curve = Curve(
        basis.prorated(electrolyser, electrolyser.capex_eur),
        members=np.arange(len(candidates)),
        weights=basis.per_electrolyser_mw(1.0),
        lower=(least_mw / candidates["drawn_per_mw"]).to_numpy(),
        upper=(candidates["max_drawn_mw"] / candidates["drawn_per_mw"]).to_numpy(),
        kinks=reference_sizes_mw(),
    )
    return [curve]


def consumables(candidates: pd.DataFrame, hydrogen: Hydrogen) -> Any:
    eur_per_kg = candidates["made_kg"] * hydrogen.electrolyser.consumables_eur_per_kg()
    return eur_per_kg / candidates["mwh_per_kg"]


def compressors(basis: PlantBasis) -> Floats:
    candidates, compression = basis.candidates, basis.hydrogen.compression
    kw = candidates["compression_kwh"] * (1 / candidates["mwh_per_kg"]) / candidates["availability"]
    return basis.per(Size.POWER, kw * (compression.invest_eur_per_kw * basis.share(compression)))


def connections(basis: PlantBasis) -> Floats:
    eur_per_mw_year = (
        basis.candidates["tariff_eur_per_kw_year"] * 1000 / basis.candidates["availability"]
    )
    return basis.per(Size.POWER, eur_per_mw_year * basis.days / DAYS_PER_YEAR)


def site_costs(basis: PlantBasis) -> Floats:
    return np.asarray(basis.candidates["fixed_eur_per_year"] * basis.days / DAYS_PER_YEAR)


def tanks(basis: PlantBasis) -> Floats:
    tanks = {name: carrier.tank for name, carrier in basis.hydrogen.carriers.by_name().items()}
    eur_per_kg = {name: tank.invest_eur_per_kg * basis.share(tank) for name, tank in tanks.items()}
    kg_per_mwh = 1 / basis.candidates["mwh_per_kg"]
    return basis.per(Size.TANK, basis.candidates["carrier"].map(eur_per_kg) * kg_per_mwh)


def pooled_truck_eur(basis: PlantBasis) -> Floats:
    """All zero unless fleets are pooled."""
    trucks, carriers = basis.hydrogen.trucks, basis.hydrogen.carriers.by_name().items()
    eur = {name: trucks.set_eur(one.trailer, basis.finance, basis.days) for name, one in carriers}
    pools = (basis.candidates["role"] == "central") & (trucks.fleet == "pooled")
    return np.asarray(basis.candidates["carrier"].map(eur) * pools, dtype=float)


def has_cavern(candidates: pd.DataFrame) -> pd.Series:
    """Whether a candidate may have a cavern: not in the class of size that stands for none."""
    return candidates["cavern"] & (candidates["class_max_t"] != 0)


def caverns(basis: PlantBasis) -> list[Curve]:
    plants, cavern = basis.candidates[has_cavern(basis.candidates)], basis.hydrogen.storage.cavern
    eur_per_usd = cavern.eur_per_usd * basis.share(cavern)
    curve = Curve(
        partial(_times, eur_per_usd, cavern.capex_usd),
        members=plants.index.to_numpy(),
        weights=in_sizes({Size.CAVERN: 1e-3 / plants["mwh_per_kg"]}, len(plants)),
        lower=plants["class_min_t"].fillna(cavern.min_t).to_numpy(),
        upper=plants["class_max_t"].fillna(cavern.max_t).to_numpy(),
        is_optional=bool(plants["class_max_t"].isna().all()),
    )
    return [curve] if len(plants) else []


def conversion_units(basis: PlantBasis) -> list[Curve]:
    by_carrier = basis.candidates.groupby("carrier", sort=False)
    return [curve for _, plants in by_carrier for curve in _conversion_curves(plants, basis)]


def _conversion_curves(plants: pd.DataFrame, basis: PlantBasis) -> list[Curve]:
    """The two units of one carrier's candidates. Amounts are in tonnes a day."""
    hydrogen, routes = basis.hydrogen, basis.routes
    settings = hydrogen.carriers.by_name()[plants["carrier"].iloc[0]]
    served = routes[routes["candidate"].isin(plants.index)]
    if not isinstance(settings, ConvertedCarrier) or served.empty:
        return []
    is_shared, stores = not converts_per_plant(hydrogen), hydrogen.storage.enabled
    t_per_mwh = 1e-3 / plants["mwh_per_kg"].to_numpy()
    peak = basis.peak_factors[plants.index[0]]
    mean_t = served.groupby("consumer")["shipped_kg"].min().to_numpy() / 1000
    # A levelled station takes less than its peak each day, but still has to release its peak.
    by_kind = served.groupby(["consumer", "is_levelled"])["shipped_kg"].max().unstack()
    delivery = (by_kind[True] / by_kind[False]).max() if by_kind.shape[1] > 1 else 1.0
    released = {Size.NEED: peak * t_per_mwh, Size.LEVEL_NEED: peak / delivery * t_per_mwh}

    most_t = np.fmin(
        HOURS_PER_DAY * plants["max_drawn_mw"] * t_per_mwh, plants["class_max_t"]
    ).to_numpy()
    least_t = np.full(len(plants), mean_t.min())
    class_t = plants["class_min_t"].to_numpy()
    serves_all = not (basis.candidates["role"] == "onsite").any()
    if is_shared:
        most_t, class_t = most_t.sum(keepdims=True), np.zeros(1)
        least_t = np.array([mean_t.sum() if serves_all else mean_t.min()])
    if stores:
        converted = ({Size.DAILY: t_per_mwh}, np.fmax(least_t, class_t), most_t)
        reconverted = (released, peak * least_t, peak * np.minimum(mean_t.sum(), most_t))
    else:
        least_t = np.fmax(peak * least_t, class_t)
        converted = reconverted = (released, least_t, np.minimum(peak * mean_t.sum(), most_t))
    units = ((settings.conversion, converted), (settings.reconversion, reconverted))
    return [
        Curve(
            basis.prorated(unit, unit.capex_eur),
            members=plants.index.to_numpy(),
            weights=in_sizes(weights, len(plants)),
            lower=lower * (1 - _MARGIN),
            upper=np.maximum(upper, lower) * (1 + _MARGIN),
            is_shared=is_shared,
            is_optional=is_shared and not serves_all,
            kinks=() if unit.scale_exponent == 1 else None,
        )
        for unit, (weights, lower, upper) in units
    ]
