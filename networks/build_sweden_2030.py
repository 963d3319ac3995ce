"""Rebuild the `sweden-2030` pack, offline. It takes its geography and weather from `sweden`.

python -m networks.build_sweden_2030 [FOLDER]
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from cosim.data.packs.pack import FORMAT_VERSION
from cosim.data.parsing.csv_output import write_csv
from cosim.data.sources.series.weather_years import availability_with_mean
from cosim.data.sources.sweden import market as sweden_market
from cosim.data.sources.sweden import synthetic_market as series
from cosim.data.sources.sweden.market import MWH_PER_GWH, Figures, reservoir_name
from cosim.data.sources.sweden.synthetic_series import TIMEZONE, Year, draw_year
from cosim.technologies.finance import fixed_charge_rate
from cosim.technologies.inflation import inflation_factor
from cosim.yaml_files import read_yaml
from networks.build_sweden import STAND_INS

FIGURES = Path(__file__).with_name("sweden_2030_figures.yaml")
_MWH_PER_TWH = 1e6
_PRICE_YEAR = 2023  # that of the neighbours' prices, to which the bids are fitted
_ABOUT = {
    "format_version": FORMAT_VERSION,
    "name": "sweden-2030",
    "extends": "sweden",
    "timezone": TIMEZONE,
    "description": (
        "Sweden in 2030 with reservoirs and borders. Loads, capacities and limits: TYNDP 2024. "
        "Inflow: ENTSO-E PECD. Towns: GeoNames (CC BY 4.0). Zones: entsoe-py, corrected with "
        "outlines of Statistics Sweden. Population: Statistics Sweden."
    ),
    "synthetic": {
        "series": "The hourly load, wind, solar, heat demand, inflow and neighbours' prices are "
        "synthetic, drawn to match statistics of 2023.",
        **STAND_INS,
        "offtakers": "The steelworks are illustrative.",
    },
    "price_year": _PRICE_YEAR,
}

Tables = dict[str, pd.DataFrame]


def plants(figures: Figures, market: Figures, year: Year) -> Tables:
    """Everything but reservoir hydro, which `hydro` adds."""
    capacity_mw, bids, chp = figures["capacity_mw"], market["bid_eur_per_mwh"], figures["chp"]
    rows, availability = {}, {}
    for carrier, shapes in (("wind", year.wind), ("solar", year.solar)):
        for zone, mw in capacity_mw[carrier].items():
            rows[f"{zone} {carrier}"] = (zone, carrier, mw, bids[carrier], np.nan)
            mean = figures["capacity_factor"][carrier]
            availability[f"{zone} {carrier}"] = availability_with_mean(shapes[zone], mean)
    for zone, shape in series.inflow_shapes(year).items():
        if zone not in market["reservoir_gwh"]:
            mw = capacity_mw["hydro"][zone]
            rows[f"{zone} hydro"] = (zone, "hydro", mw, bids["hydro"], np.nan)
            mean = figures["inflow_twh"][zone] * _MWH_PER_TWH / len(shape) / mw
            availability[f"{zone} hydro"] = availability_with_mean(shape, mean)
    led_mw = series.draw_chp_mw(year).clip(upper=pd.Series(capacity_mw["chp"]), axis="columns")
    for zone, peak_mw in np.ceil(led_mw.max()).items():
        for name, mw, cost in (
            ("chp", peak_mw, chp["marginal_cost_eur_per_mwh"]),
            ("reserve", capacity_mw["chp"][zone] - peak_mw, chp["reserve_cost_eur_per_mwh"]),
        ):
            rows[f"{zone} {name}"] = (zone, "chp", mw, cost, chp["co2_t_per_mwh"])
    for zone, mw in capacity_mw["nuclear"].items():
        rows[f"{zone} nuclear"] = (zone, "nuclear", mw, bids["nuclear"], np.nan)
    columns = ["zone", "carrier", "capacity_mw", "marginal_cost_eur_per_mwh", "co2_t_per_mwh"]
    heat_mw = (led_mw / chp["power_to_heat"]).round().add_suffix(" chp")
    return {
        "generators": pd.DataFrame.from_dict(rows, "index", columns=columns),
        "availability": pd.DataFrame(availability).round(3),
        "heat_demand": heat_mw,
        "chp": pd.DataFrame(
            {key: chp[key] for key in ("power_to_heat", "bypass_share")},
            heat_mw.columns.rename("name"),
        ),
    }


def hydro(figures: Figures, market: Figures, year: Year) -> Tables:
    statistics, zones = series.read_statistics(), list(market["reservoir_gwh"])
    size_mwh = pd.Series(market["reservoir_gwh"]) * MWH_PER_GWH
    min_flow_mw = pd.Series(statistics["min_flow_mw"])
    reservoirs = pd.DataFrame(
        {
            "energy_mwh": size_mwh,
            "start_mwh": size_mwh * pd.Series(statistics["start_level_share"]),
            "min_level_mwh": size_mwh * market["min_level_share"],
            "min_flow_mw": min_flow_mw,
        }
    )
    mean_mw = pd.Series(figures["inflow_twh"]) * _MWH_PER_TWH / len(year.load)
    capacity_mw = pd.Series(figures["capacity_mw"]["hydro"])
    return {
        "generators": sweden_market.turbines(market, capacity_mw, min_flow_mw),
        "reservoirs": reservoirs.round().rename(index=reservoir_name).rename_axis("name"),
        "inflow": (series.inflow_shapes(year) * mean_mw)[zones]
        .round()
        .rename(columns=reservoir_name),
    }


def nuclear_maintenance(figures: Figures) -> pd.DataFrame:
    maintenance = figures["nuclear_maintenance"]
    starts = pd.DatetimeIndex(maintenance["starts"]).tz_localize(TIMEZONE)
    ends = starts + pd.DateOffset(weeks=maintenance["weeks"])
    rows = [
        (f"{zone} nuclear", start, end, round(mw / len(starts)))
        for zone, mw in figures["capacity_mw"]["nuclear"].items()
        for start, end in zip(starts, ends, strict=True)
    ]
    return pd.DataFrame(rows, columns=["name", "start", "end", "unavailable_mw"])


def steelworks(figures: Figures, dates: pd.DatetimeIndex) -> Tables:
    works, stop = pd.DataFrame(figures["steelworks"]).set_index("name"), figures["steel_stop"]
    profiles = pd.DataFrame(1.0, dates, works.index)
    for name, start in works.pop("stop").items():
        profiles.loc[pd.date_range(start, periods=stop["days"]), name] = stop["rate"]
    return {"offtakers": works.assign(zone="SE1", cavern=True), "offtaker_profiles": profiles}


def expansion(figures: Figures) -> Tables:
    """What the market may build, and the batteries, of which none stands yet."""
    given, hours = figures["expansion"], figures["expansion"]["battery_hours"]

    def eur_per_mw_year(technology: str) -> float:
        eur_per_kw, life_years, om_share, price_year = given[technology]
        eur_per_kw *= inflation_factor(price_year, _PRICE_YEAR)
        return 1000 * eur_per_kw * fixed_charge_rate(given["wacc"], life_years, om_share)

    rows = {
        f"{zone} {carrier}": (eur_per_mw_year(carrier), mw - figures["capacity_mw"][carrier][zone])
        for carrier in ("wind", "solar")
        for zone, mw in given[f"{carrier}_potential_mw"].items()
    }
    battery_eur = eur_per_mw_year("inverter") + hours * eur_per_mw_year("cells")
    batteries = {f"{zone} battery": zone for zone in given["battery_mw"]}
    rows |= {name: (battery_eur, given["battery_mw"][zone]) for name, zone in batteries.items()}
    for name, km in given["line_km"].items():
        rows[name] = (km * eur_per_mw_year("line"), given["line_mw"])
    table = pd.DataFrame.from_dict(rows, "index", columns=["cost_eur_per_mw_year", "max_added_mw"])
    one_way = round(given["battery_round_trip"] ** 0.5, 4)
    storage = pd.DataFrame({"zone": batteries}).assign(
        carrier="battery",
        power_mw=0,
        energy_mwh=0,
        charge_efficiency=one_way,
        discharge_efficiency=one_way,
    )
    table = table.round().assign(storage_hours=pd.Series(hours, storage.index))
    return {"expansion": table.rename_axis("name"), "storage": storage.rename_axis("name")}


def build(folder: Path) -> None:
    figures, market, year = read_yaml(FIGURES), sweden_market.market_figures(), draw_year()
    others, rivers = plants(figures, market, year), hydro(figures, market, year)
    generators = pd.concat([others["generators"], rivers["generators"]]).rename_axis("name")
    prices = series.draw_neighbour_prices(year).round(1)
    mean_load_mw = pd.Series(figures["load_twh"]) * _MWH_PER_TWH / len(year.load)
    tables = {
        **others,
        **rivers,
        **steelworks(figures, year.temperature_c.index),
        "generators": generators.sort_values("zone", kind="stable"),
        "load": (year.load * mean_load_mw).round(),
        "links": sweden_market.links(market, earlier=False),
        "borders": sweden_market.borders(market, earlier=False),
        "border_prices": prices.assign(
            **{name: prices[stand_in] for name, stand_in in market["stand_ins"].items()}
        ),
        "neighbours": sweden_market.neighbours(market, prices),
        **expansion(figures),
        "outages": nuclear_maintenance(figures),
        "demand_response": pd.DataFrame(figures["demand_response"]),
    }
    for stem, table in tables.items():
        has_index = table.index.name is not None
        write_csv(table, folder / f"{stem}.csv", index=has_index, float_format="%.10g")
    about = yaml.safe_dump(_ABOUT, sort_keys=False, allow_unicode=True, width=96)
    (folder / "network.yaml").write_text(about, encoding="utf-8")


if __name__ == "__main__":
    build(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("sweden-2030"))
