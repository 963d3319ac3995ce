"""Every cost part again, the summary's totals, and the stated proof."""

from typing import Any

import numpy as np
import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.results.audit.deliveries import ferry_fares_eur, trip_hours
from cosim.results.audit.findings import ARITHMETIC, SLACK_EUR, SLACK_KG, Findings
from cosim.results.audit.plan import WrittenPlan
from cosim.results.audit.rfnbo import contracted_mw
from cosim.results.audit.shape import stated
from cosim.results.stored import StoredResult
from cosim.technologies.conversion import ConversionUnit
from cosim.technologies.electrolyser import reference_sizes_mw
from cosim.technologies.finance import DAYS_PER_YEAR, Asset, UncertainAsset, annuity
from cosim.technologies.storage import invest_usd_per_kg

_HYDROGEN_MWH_PER_KG = 0.03333
POWERED = ("production", "conversion", "compression")


def check_costs(plan: WrittenPlan, findings: Findings) -> dict[str, float]:
    """Gives the chain's cost, and the part of it that is power bought on the market."""
    summary, plants = plan.result.summary, plan.plants
    at_plants, on_routes, fleets_eur = recomputed_eur(plan)
    sums_eur = pd.concat([table.sum(skipna=False) for table in (at_plants, on_routes)])
    parts_eur = sums_eur.groupby(level=0).sum(skipna=False)
    parts_eur["transport_capital"] += fleets_eur.sum()
    hydrogen_kg = plan.demand_kg.to_numpy().sum()
    # A result from before some part existed lacks it, and holds up if that part costs nothing.
    written = dict.fromkeys(parts_eur.index, 0.0) | (summary.get("cost_eur_per_kg") or {})
    per_kg = pd.Series({part: stated(written, part) for part in written})
    per_kg, total_per_kg = per_kg.drop("total", errors="ignore"), stated(written, "total")
    parts_eur = parts_eur.reindex(per_kg.sort_index().index, fill_value=0.0)
    found_eur = per_kg[parts_eur.index] * hydrogen_kg
    findings.equal("cost parts", "the cost in EUR", found_eur, parts_eur, SLACK_EUR, 1e-6)
    findings.equal("cost parts", "the total per kg", total_per_kg, per_kg.sum(), 1e-9, ARITHMETIC)

    # Negative prices can cancel the other parts, so the total is measured on their sizes.
    slack_eur = SLACK_EUR + 1e-6 * parts_eur.abs().sum()
    chain_eur = stated(summary, "chain_cost_eur")
    findings.equal("totals", "chain_cost_eur", chain_eur, parts_eur.sum(), slack_eur, 0)
    for key, due in {
        "hydrogen_kg": hydrogen_kg,
        "electrolyser_mw": plants["capacity_mw"].sum(),
        "plants": len(plants),
        "stations": (plan.consumers["kind"] == "station").sum(),
    }.items():
        findings.equal("totals", key, stated(summary, key), due, 0, ARITHMETIC)
    power_eur = parts_eur[[f"{use}_power" for use in POWERED]].sum()
    return {"chain_cost_eur": float(parts_eur.sum()), "power_bill_eur": float(power_eur)}


def recomputed_eur(plan: WrittenPlan) -> tuple[pd.DataFrame, pd.DataFrame, pd.Series]:
    """Costs by plant and part; by consumer and part; and each plant's trucks."""
    at_plants = _production_eur(plan) | _power_eur(plan) | _stores_and_conversion_eur(plan)
    for part, eur in carried_eur(plan).items():
        at_plants[part] = at_plants.get(part, 0.0) + eur
    on_routes = _transport_eur(plan) | _stations_eur(plan)
    tractor = plan.settings.trucks.tractor
    truck_eur = _price_by_carrier(plan, plan.plants, "trailer", "invest_eur")
    truck_eur += tractor.invest_eur * charge(plan, tractor)
    return pd.DataFrame(at_plants), pd.DataFrame(on_routes), plan.plants["trucks"] * truck_eur


def carried_eur(plan: WrittenPlan) -> pd.DataFrame:
    """By plant and part, as it is stated. The audit of the whole run derives it."""
    table = pd.DataFrame(plan.year.get("carried_eur", {}), dtype=float).T
    return table.reindex(plan.plants.index).fillna(0.0)


def check_mean_prices(result: StoredResult, findings: Findings) -> None:
    before = result.prices if result.prices_before is None else result.prices_before
    tables = {"before": before, "after": result.prices}
    if result.prices_fixed_neighbours is not None:
        tables["fixed_neighbours"] = result.prices_fixed_neighbours
    for when in ["before"] if result.summary["kind"] == "market" else tables:
        due = tables[when].mean()
        found = [stated(result.summary, "mean_price_eur_per_mwh", when, zone) for zone in due.index]
        what = f"the mean price {when}{' hydrogen' * (when != 'fixed_neighbours')}"
        findings.equal("mean prices", what, pd.Series(found, due.index), due, 1e-6, ARITHMETIC)


def check_proof(result: StoredResult, findings: Findings) -> None:
    summary, is_coupled = result.summary, result.summary["kind"] == "run"
    cost_eur = stated(summary, "added_system_cost_eur" if is_coupled else "chain_cost_eur")
    bound_eur, gap = stated(summary, "lower_bound_eur"), stated(summary, "gap")
    findings.holds("gap", bound_eur <= cost_eur + SLACK_EUR, "the lower bound is above the cost")
    due = max(cost_eur - bound_eur, 0) / max(abs(cost_eur), 1e-9)
    if not gap == due == np.inf:  # a search can run out of time before it has any bound
        findings.equal("gap", "the gap", gap, due, 1e-9, ARITHMETIC)
    is_proved = result.scenario.coupling.method in ("bids", "joint")
    if (
        is_coupled
        and is_proved
        and summary.get("status") in ("converged", "cost_converged", "solved")
    ):
        findings.at_most("gap", "a converged run's gap", gap, result.scenario.coupling.gap, 1e-9)


def charge(plan: WrittenPlan, asset: Asset) -> float:
    """What the modelled days pay for each EUR invested."""
    finance = plan.result.scenario.finance
    repaid = float(annuity(finance.wacc, asset.life_years))
    upkeep = asset.om_share * (repaid if finance.om_basis == "annuity" else 1)
    return (repaid + upkeep) * plan.days / DAYS_PER_YEAR


def _price_by_carrier(plan: WrittenPlan, table: pd.DataFrame, part: str, key: str) -> pd.Series:
    assets = {name: getattr(one, part) for name, one in plan.settings.carriers.by_name().items()}
    return table["carrier"].map(
        {name: getattr(asset, key) * charge(plan, asset) for name, asset in assets.items()}
    )


def case_factors(asset: UncertainAsset) -> dict[str, float]:
    return {"low": asset.low_cost_factor, "central": 1.0, "high": asset.high_cost_factor}


def _case_factor(asset: UncertainAsset) -> float:
    return case_factors(asset)[asset.cost_case]


def electrolyser_eur(plan: WrittenPlan, capacity_kw: Any) -> Any:
    electrolyser = plan.settings.electrolyser
    small, large = electrolyser.invest_eur_per_kw, electrolyser.large_invest_eur_per_kw
    if large is None:
        return capacity_kw * small * _case_factor(electrolyser) * charge(plan, electrolyser)
    small_kw, large_kw = 1000 * np.array(reference_sizes_mw())
    slope = (large_kw * large - small_kw * small) / (large_kw - small_kw)
    invest_eur = np.select(
        [capacity_kw <= small_kw, capacity_kw >= large_kw],
        [capacity_kw * small, capacity_kw * large],
        small_kw * small + slope * (capacity_kw - small_kw),
    )
    return invest_eur * _case_factor(electrolyser) * charge(plan, electrolyser)


def consumables_eur_per_kg(plan: WrittenPlan) -> float:
    """Water, stack wear and heat, for each kg made."""
    electrolyser = plan.settings.electrolyser
    stack_eur_per_kwh = electrolyser.stack_eur_per_kw / (electrolyser.stack_life_h or np.inf)
    return (
        electrolyser.water_l_per_kg / 1000 * electrolyser.water_eur_per_m3
        + electrolyser.kwh_per_kg * stack_eur_per_kwh
        + electrolyser.heat_kwh_per_kg / 1000 * electrolyser.heat_eur_per_mwh
    )


def compressor_eur_per_kw(plan: WrittenPlan) -> float:
    return plan.settings.compression.invest_eur_per_kw * charge(plan, plan.settings.compression)


def conversion_unit_eur(plan: WrittenPlan, unit: ConversionUnit, kg_per_day: Any) -> Any:
    scale = kg_per_day / 1000 / unit.reference_t_per_day
    return unit.invest_eur * scale**unit.scale_exponent * charge(plan, unit)


def is_one_conversion_unit(plan: WrittenPlan) -> bool:
    return plan.settings.conversion_scale == "system" and plan.settings.carrier != "best"


def cavern_eur(plan: WrittenPlan, size_kg: Any) -> Any:
    cavern = plan.settings.storage.cavern
    invest_usd = size_kg * invest_usd_per_kg("rock_cavern", size_kg / 1000)
    return invest_usd * cavern.eur_per_usd * charge(plan, cavern)


def compressors_eur(plan: WrittenPlan, capacity_kw: pd.Series) -> pd.Series:
    kw = capacity_kw * plan.per_kg["compression"] / plan.per_kg["production"]
    return kw * compressor_eur_per_kw(plan)


def _production_eur(plan: WrittenPlan) -> dict[str, pd.Series]:
    capacity_kw, made_kg = (
        1000 * plan.plants["capacity_mw"],
        plan.output_kg.sum() * plan.per_kg["made"],
    )
    return {
        "production_capital": pd.Series(electrolyser_eur(plan, capacity_kw), capacity_kw.index),
        "production_operation": made_kg * consumables_eur_per_kg(plan),
        "compression_capital": compressors_eur(plan, capacity_kw),
        "site_fixed": plan.rules["fixed_eur_per_year"] * plan.days / DAYS_PER_YEAR,
    }


def _power_eur(plan: WrittenPlan) -> dict[str, pd.Series]:
    plants, per_kg = plan.plants, plan.per_kg
    power_eur = (plan.schedule_mw * plan.result.prices[plants["zone"]].to_numpy()).sum()
    yearly_eur = 1000 * plants["connection_mw"] * plants["tariff_eur_per_kw_year"]
    contracted_mwh = contracted_mw(plan).sum(skipna=False)
    return {
        **{f"{use}_power": power_eur * per_kg[use] / per_kg["production"] for use in POWERED},
        "grid_tariff": yearly_eur * plan.days / DAYS_PER_YEAR
        + plan.drawn_mw.sum() * plants["tariff_eur_per_mwh"],
        "renewable_contracts": contracted_mwh * plan.settings.renewable.contract_eur_per_mwh,
    }


def _stores_and_conversion_eur(plan: WrittenPlan) -> dict[str, pd.Series]:
    settings, plants = plan.settings, plan.plants
    conversion_eur = pd.Series(0.0, plants.index)
    peak_kg = plan.peak_by_plant()
    output_kg = plants["conversion_kg_per_day"] if settings.storage.enabled else peak_kg
    for carrier in sorted(set(plants["carrier"]) - {"gh2"}):
        figures = dict(settings.carriers)[carrier]
        for unit, size_kg in ((figures.conversion, output_kg), (figures.reconversion, peak_kg)):
            own_kg = size_kg[(plants["carrier"] == carrier) & (size_kg > 0)]
            unit_kg = own_kg.sum() if is_one_conversion_unit(plan) else own_kg
            conversion_eur[own_kg.index] += (
                conversion_unit_eur(plan, unit, unit_kg) * own_kg / unit_kg
            )
    storage_eur = _tanks_eur(plan, plants)
    cavern_kg = plants.loc[plants["cavern_kg"] > SLACK_KG, "cavern_kg"]
    storage_eur[cavern_kg.index] += cavern_eur(plan, cavern_kg.to_numpy())
    return {"conversion_capital": conversion_eur, "storage_capital": storage_eur}


def _tanks_eur(plan: WrittenPlan, table: pd.DataFrame) -> pd.Series:
    return table["tank_kg"] * _price_by_carrier(plan, table, "tank", "invest_eur_per_kg")


def _transport_eur(plan: WrittenPlan) -> dict[str, pd.Series]:
    trucks, pipeline, deliveries = plan.settings.trucks, plan.settings.pipeline, plan.deliveries
    km, mode = deliveries["distance_km"], deliveries["mode"]
    trips = plan.shipped_kg.sum() / plan.of_carrier(deliveries, "payload_kg") * (mode == "truck")
    driving_eur = 2 * km * (trucks.fuel_eur_per_km + trucks.toll_eur_per_km)
    flow_mw = plan.peak(plan.shipped_kg) * _HYDROGEN_MWH_PER_KG / HOURS_PER_DAY
    pipes_eur = km * (pipeline.fixed_eur_per_km + pipeline.eur_per_mw_km * flow_mw)
    return {
        "transport_operation": trips * (driving_eur + trip_hours(plan) * trucks.driver_eur_per_h)
        + ferry_fares_eur(plan),
        "transport_capital": pipes_eur * (mode == "pipeline") * charge(plan, pipeline),
        "storage_capital": _tanks_eur(plan, deliveries),
    }


def _stations_eur(plan: WrittenPlan) -> dict[str, pd.Series]:
    station, nothing = plan.settings.station, pd.Series(0.0, plan.consumers.index)
    served = plan.deliveries[plan.consumers["kind"] == "station"]
    if served.empty:
        return {"station_capital": nothing, "station_operation": nothing}
    demand_kg = plan.demand_kg[served.index]
    scale = (
        plan.peak(plan.demand_kg)[served.index].clip(lower=station.min_kg_per_day)
        / station.reference_kg_per_day
    )
    learnt = (1 - station.learning_rate) ** np.log2(scale.sum() / station.reference_count)
    factors = plan.of_carrier(served, "station_cost_factor")
    references = factors * scale ** plan.of_carrier(served, "station_scale_exponent")
    tonnes = demand_kg.sum() / 1000
    power_mwh = tonnes * plan.of_carrier(served, "station_kwh_per_kg")
    heat_mwh = tonnes * plan.of_carrier(served, "station_heat_kwh_per_kg")
    costs_eur = {
        "station_capital": station.invest_eur
        * _case_factor(station)
        * references
        * learnt
        * charge(plan, station),
        "station_operation": power_mwh * station.power_eur_per_mwh
        + heat_mwh * plan.settings.electrolyser.heat_eur_per_mwh,
    }
    return {part: eur.reindex(nothing.index, fill_value=0.0) for part, eur in costs_eur.items()}
