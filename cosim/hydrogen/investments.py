"""What must be paid up front for a plan, asset by asset."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from cosim.hydrogen.model.allocation import GROUPS, bearer_of_idle_plants
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.model.size_classes import converts_per_plant
from cosim.technologies.carriers import ConvertedCarrier
from cosim.technologies.conversion import ConversionUnit
from cosim.technologies.finance import DAYS_PER_YEAR, Asset, annuity

_MOBILE = ("tractors", "trailers")  # these may move to another plant


class _Item(NamedTuple):
    """One kind of asset. Amounts are by the name of the plant or station that has it."""

    stage: str
    name: str
    asset: Asset
    capex_eur: pd.Series
    existing_eur: Any = 0.0


def investment_table(problem: Problem, plan: Plan, plants: pd.DataFrame) -> pd.DataFrame:
    """The rows of `investments.csv`. `plants` is the plan's table of them."""
    plants, consumers = plants.set_index("name"), problem.demand.consumers
    routes = problem.routes.iloc[plan.routes].set_axis(consumers.index)
    peak_kg = consumers["demand_kg_per_day"] * problem.demand.peaks[consumers["profile"]].to_numpy()
    routes = routes.assign(
        plant=plants.index[plan.plants.searchsorted(routes["candidate"])],
        carrier=problem.candidates["carrier"].to_numpy()[routes["candidate"]],
        peak_kg=peak_kg,
    )[consumers["kind"] == "station"]
    kinds = plants["role"].map({"industrial": "offtaker"}).fillna(bearer_of_idle_plants(problem))
    at_plants = [_rows(problem, item) for item in _at_plants(problem, plan, plants, routes)]
    at_stations = [_rows(problem, item) for item in _at_stations(problem, routes)]
    tables = [
        rows.assign(at="plant", consumers=kinds.map(GROUPS)[rows.index]) for rows in at_plants
    ]
    tables += [rows.assign(at="station", consumers=GROUPS["station"]) for rows in at_stations]
    table = pd.concat(tables).rename_axis("name").reset_index()
    first = ["name", "at", "consumers"]
    table = table[[*first, *table.columns.drop(first)]]
    return table.sort_values(["at", "name"], kind="stable", ignore_index=True)


def _rows(problem: Problem, item: _Item) -> pd.DataFrame:
    finance, asset = problem.scenario.finance, item.asset
    om_share = finance.share(asset, DAYS_PER_YEAR) - annuity(finance.wacc, asset.life_years)
    columns = {
        "part": item.stage,
        "asset": item.name,
        "investment_eur": (item.capex_eur - item.existing_eur).clip(lower=0),
        "existing_eur": item.existing_eur,
        "life_years": float(asset.life_years),
        "om_eur_per_year": item.capex_eur * om_share,
    }
    return pd.DataFrame(columns)[item.capex_eur > 0]


def _at_plants(
    problem: Problem, plan: Plan, plants: pd.DataFrame, routes: pd.DataFrame
) -> Iterator[_Item]:
    """An existing plant is its electrolyser and its compressor."""
    hydrogen, candidates = problem.scenario.hydrogen, problem.candidates.iloc[plan.plants]
    sizes_mw = plants["capacity_mw"], plants["existing_mw"]
    electrolyser, compression = hydrogen.electrolyser, hydrogen.compression
    yield _Item("production", "electrolyser", electrolyser, *map(electrolyser.capex_eur, sizes_mw))
    kw_per_mw = 1000 * (candidates["compression_kwh"] / candidates["electrolyser_kwh"]).to_numpy()
    compressors_eur = (mw * kw_per_mw * compression.invest_eur_per_kw for mw in sizes_mw)
    yield _Item("compression", "compressor", compression, *compressors_eur)

    cavern, cavern_t = (
        hydrogen.storage.cavern,
        plants.loc[plants["cavern_kg"] > 1e-4, "cavern_kg"] / 1000,
    )
    yield _Item(
        "storage",
        "cavern",
        cavern,
        pd.Series(cavern.capex_usd(cavern_t), cavern_t.index) * cavern.eur_per_usd,
    )
    tractor = hydrogen.trucks.tractor
    yield _Item("transport", "tractors", tractor, plants["trucks"] * tractor.invest_eur)
    for name, own in plants.groupby("carrier"):
        carrier = hydrogen.carriers.by_name()[name]
        yield _Item(
            "transport", "trailers", carrier.trailer, own["trucks"] * carrier.trailer.invest_eur
        )
        yield _Item(
            "storage", "tank", carrier.tank, own["tank_kg"] * carrier.tank.invest_eur_per_kg
        )
        if isinstance(carrier, ConvertedCarrier):
            released_kg = (
                routes["peak_kg"].groupby(routes["plant"]).sum().reindex(own.index, fill_value=0.0)
            )
            for asset, unit, kg_per_day in (
                ("conversion", carrier.conversion, own["conversion_kg_per_day"]),
                (
                    "reconversion",
                    carrier.reconversion,
                    released_kg * carrier.shipped_per_dispensed(),
                ),
            ):
                yield _Item("conversion", asset, unit, _units_eur(problem, unit, kg_per_day / 1000))


def _units_eur(problem: Problem, unit: ConversionUnit, t_per_day: pd.Series) -> pd.Series:
    if converts_per_plant(problem.scenario.hydrogen):
        return unit.capex_eur(t_per_day)
    return unit.capex_eur(t_per_day.sum()) * t_per_day / (t_per_day.sum() or 1.0)


def _at_stations(problem: Problem, routes: pd.DataFrame) -> Iterator[_Item]:
    hydrogen = problem.scenario.hydrogen
    for name, own in routes.groupby("carrier"):
        carrier = hydrogen.carriers.by_name()[name]
        stations_eur = hydrogen.station.capex_eur(routes["peak_kg"], carrier)
        yield _Item("station", "station", hydrogen.station, stations_eur[own.index])
        yield _Item(
            "storage", "tank", carrier.tank, own["tank_kg"] * carrier.tank.invest_eur_per_kg
        )
    piped = routes[routes["mode"] == "pipeline"]
    pipelines_eur = hydrogen.pipeline.capex_eur(piped["distance_km"], piped["peak_shipped_kg"])
    yield _Item("transport", "pipeline", hydrogen.pipeline, pipelines_eur)


def with_what_stood(investments: pd.DataFrame, stood: pd.DataFrame) -> pd.DataFrame:
    """A period invests in what it adds. `stood` is the period before, at this one's prices."""
    keys = ["at", "name", "asset"]
    capex_eur, stood_eur = (
        table.set_index(keys)[["investment_eur", "existing_eur"]].sum(axis=1)
        for table in (investments, stood)
    )
    added_eur = (capex_eur - stood_eur.reindex(capex_eur.index, fill_value=0.0)).clip(lower=0)
    added_eur = added_eur.mask(added_eur < 1e-6 * capex_eur, 0.0)
    for asset in _MOBILE:
        is_own, was_own = (
            eur.index.get_level_values("asset") == asset for eur in (capex_eur, stood_eur)
        )
        bought_eur = max(capex_eur[is_own].sum() - stood_eur[was_own].sum(), 0)
        added_eur[is_own] *= bought_eur / (added_eur[is_own].sum() or 1.0)
    return investments.assign(
        investment_eur=added_eur.to_numpy(), existing_eur=(capex_eur - added_eur).to_numpy()
    )
