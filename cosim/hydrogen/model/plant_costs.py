"""The costs of plants, other than the power that they buy on the market."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.hydrogen.model.operation import Operation
from cosim.hydrogen.model.piecewise import Curve
from cosim.hydrogen.model.processes import carrier_settings
from cosim.hydrogen.model.routes import period_share, truck_set_eur
from cosim.hydrogen.model.size_classes import converts_per_plant
from cosim.hydrogen.sizes import Size, in_sizes
from cosim.scenario.settings import CARRIERS, ConversionUnit, ConvertedCarrier, Scenario
from cosim.solver.program import Floats
from cosim.technologies.electrolyser import investment_eur, investment_kinks_mw
from cosim.technologies.finance import DAYS_PER_YEAR
from cosim.technologies.storage import invest_usd_per_kg

_MARGIN = 1e-4  # a range as narrow as the solver's tolerances would seem to be empty

COST_PARTS = (
    "production_capital",
    "production_power",
    "conversion_capital",
    "conversion_power",
    "transport_capital",
    "transport_operation",
    "station_capital",
    "station_operation",
    "production_operation",
    "compression_capital",
    "compression_power",
    "storage_capital",
    "grid_tariff",
    "renewable_contracts",
)


@dataclass(frozen=True, eq=False)
class PlantCosts:
    """EUR over the modelled days. The dictionaries are by cost part."""

    per_size: dict[str, Floats]
    """By candidate and size."""
    per_mwh: dict[str, Floats]
    """By candidate, on the energy drawn."""
    curves: list[Curve]
    per_pooled_truck: Floats
    """By candidate; all zero unless fleets are pooled."""


def plant_costs(
    candidates: pd.DataFrame, routes: pd.DataFrame, operations: list[Operation], scenario: Scenario
) -> PlantCosts:
    hydrogen = scenario.hydrogen
    days = len(operations[0].need)
    share = partial(period_share, scenario=scenario, days=days)
    of_sizes = partial(in_sizes, rows=len(candidates))
    kg_per_mwh = 1 / candidates["mwh_per_kg"].to_numpy()

    tanks = {carrier: carrier_settings(hydrogen, carrier).tank for carrier in CARRIERS}
    tank_eur = {carrier: tank.invest_eur_per_kg * share(tank) for carrier, tank in tanks.items()}
    compressor_kw = candidates["compression_kwh"].to_numpy() * kg_per_mwh
    compressor_eur_per_kw = hydrogen.compression.invest_eur_per_kw * share(hydrogen.compression)
    connection_eur = candidates["tariff_eur_per_kw_year"].to_numpy() * 1000 * days / DAYS_PER_YEAR
    contracted_mwh = np.array([operation.contracted.sum(axis=0) for operation in operations])
    per_size = {
        "storage_capital": of_sizes({Size.TANK: candidates["carrier"].map(tank_eur) * kg_per_mwh}),
        "compression_capital": of_sizes({Size.POWER: compressor_kw * compressor_eur_per_kw}),
        "grid_tariff": of_sizes({Size.POWER: connection_eur}),
        "renewable_contracts": hydrogen.renewable.contract_eur_per_mwh
        * contracted_mwh[candidates["operation"]],
    }
    curves = []
    for _, plants in candidates.groupby("carrier", sort=False):
        need = operations[plants["operation"].iloc[0]].need
        curves += _conversion_curves(plants, routes, need, scenario)
    if has_cavern(candidates).any():
        curves.append(_cavern_curve(candidates[has_cavern(candidates)], scenario, days))

    electrolyser_mw = of_sizes({Size.POWER: 1 / candidates["drawn_per_mw"]})
    electrolyser, yearly = hydrogen.electrolyser, share(hydrogen.electrolyser)
    if kinks := investment_kinks_mw(electrolyser):
        least_mwh = routes.groupby("candidate")["need_mwh"].min().to_numpy()
        least_mw = np.maximum(candidates["min_drawn_mw"], least_mwh / HOURS_PER_DAY)
        curves.append(
            Curve(
                "production_capital",
                lambda capacity_mw: yearly * investment_eur(electrolyser, capacity_mw),
                members=np.arange(len(candidates)),
                weights=electrolyser_mw,
                lower=(least_mw / candidates["drawn_per_mw"]).to_numpy(),
                upper=(candidates["max_drawn_mw"] / candidates["drawn_per_mw"]).to_numpy(),
                kinks=kinks,
            )
        )
    else:
        eur_per_mw = 1000 * electrolyser.invest_eur_per_kw * yearly
        per_size["production_capital"] = electrolyser_mw * eur_per_mw

    set_eur = {carrier: truck_set_eur(scenario, carrier, days) for carrier in CARRIERS}
    pools = (candidates["role"] == "central") & (hydrogen.trucks.fleet == "pooled")
    per_pooled_truck = (candidates["carrier"].map(set_eur) * pools).to_numpy(float)
    return PlantCosts(per_size, charges_eur_per_mwh(candidates), curves, per_pooled_truck)


def charges_eur_per_mwh(candidates: pd.DataFrame) -> dict[str, Floats]:
    """By cost part and candidate: what each MWh drawn costs besides its price."""
    consumables = candidates["consumables_eur"] / candidates["mwh_per_kg"]
    return {
        "production_operation": consumables.to_numpy(float),
        "grid_tariff": candidates["tariff_eur_per_mwh"].to_numpy(float),
    }


def has_cavern(candidates: pd.DataFrame) -> pd.Series:
    """Whether a candidate may have a cavern: not in the class of size that stands for none."""
    return candidates["cavern"] & (candidates["most_t"] != 0)


def _cavern_curve(plants: pd.DataFrame, scenario: Scenario, days: int) -> Curve:
    cavern = scenario.hydrogen.storage.cavern
    eur_per_usd = cavern.eur_per_usd * period_share(cavern, scenario, days)
    return Curve(
        "storage_capital",
        lambda tonnes: 1000 * tonnes * invest_usd_per_kg("rock_cavern", tonnes) * eur_per_usd,
        members=plants.index.to_numpy(),
        weights=in_sizes({Size.CAVERN: 1e-3 / plants["mwh_per_kg"]}, len(plants)),
        lower=plants["least_t"].fillna(cavern.min_t).to_numpy(),
        upper=plants["most_t"].fillna(cavern.max_t).to_numpy(),
        is_optional=bool(plants["most_t"].isna().all()),
    )


def _conversion_curves(
    plants: pd.DataFrame, routes: pd.DataFrame, need: Floats, scenario: Scenario
) -> list[Curve]:
    """The two units of one carrier's candidates. Amounts are in tonnes a day."""
    hydrogen = scenario.hydrogen
    settings = carrier_settings(hydrogen, plants["carrier"].iloc[0])
    if not isinstance(settings, ConvertedCarrier):
        return []
    is_shared, stores = not converts_per_plant(hydrogen), hydrogen.storage.enabled
    t_per_mwh = 1e-3 / plants["mwh_per_kg"].to_numpy()
    peak = need[:, Size.NEED].max()
    served = routes[routes["candidate"].isin(plants.index)]
    mean_t = served.groupby("consumer")["shipped_kg"].min().to_numpy() / 1000
    # A levelled station takes less than its peak each day, but still has to release its peak.
    by_kind = served.groupby("is_levelled")["shipped_kg"].max()
    delivery = by_kind[True] / by_kind[False] if len(by_kind) > 1 else 1.0
    released = {Size.NEED: peak * t_per_mwh, Size.LEVEL_NEED: peak / delivery * t_per_mwh}

    most_t = np.fmin(
        HOURS_PER_DAY * plants["max_drawn_mw"] * t_per_mwh, plants["most_t"]
    ).to_numpy()
    least_t = np.full(len(plants), mean_t.min())
    class_t = plants["least_t"].to_numpy()
    if is_shared:
        most_t, class_t = most_t.sum(keepdims=True), np.zeros(1)
        least_t = np.array([mean_t.sum() if hydrogen.design == "centralised" else mean_t.min()])
    if stores:
        converted = ({Size.DAILY: t_per_mwh}, np.fmax(least_t, class_t), most_t)
        reconverted = (released, peak * least_t, peak * np.minimum(mean_t.sum(), most_t))
    else:
        least_t = np.fmax(peak * least_t, class_t)
        converted = reconverted = (released, least_t, np.minimum(peak * mean_t.sum(), most_t))
    units = ((settings.conversion, converted), (settings.reconversion, reconverted))
    return [
        Curve(
            "conversion_capital",
            partial(_unit_eur, unit, period_share(unit, scenario, len(need))),
            members=plants.index.to_numpy(),
            weights=in_sizes(weights, len(plants)),
            lower=lower * (1 - _MARGIN),
            upper=np.maximum(upper, lower) * (1 + _MARGIN),
            is_shared=is_shared,
            is_optional=is_shared and hydrogen.design != "centralised",
            unlikely_above=1.5 * peak * mean_t.sum(),
            kinks=() if unit.scale_exponent == 1 else None,
        )
        for unit, (weights, lower, upper) in units
    ]


def _unit_eur(unit: ConversionUnit, share: float, t_per_day: Floats) -> Floats:
    return share * unit.invest_eur * (t_per_day / unit.reference_t_per_day) ** unit.scale_exponent
