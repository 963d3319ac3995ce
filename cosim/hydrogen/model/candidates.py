"""Every plant that could be built: one for each site and carrier, station and offtaker."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.hydrogen.model.processes import Role, build_process
from cosim.scenario.settings import CARRIERS, Carrier, Hydrogen, Plants

_TARIFFS = ("tariff_eur_per_kw_year", "tariff_eur_per_mwh")


def build_candidates(
    sites: pd.DataFrame, consumers: pd.DataFrame, hydrogen: Hydrogen
) -> pd.DataFrame:
    """A row for each candidate. `consumer` is the position of the one that it stands at, or -1."""
    consumers = consumers.assign(consumer=np.arange(len(consumers)))
    stations = consumers[consumers["kind"] == "station"]
    tables = [_at(consumers[consumers["kind"] == "offtaker"], hydrogen, "industrial", "gh2")]
    if hydrogen.design != "centralised":
        tables.append(_at(stations, hydrogen, "onsite", "gh2"))
    if hydrogen.design != "decentralised" and not stations.empty:
        if sites.empty and hydrogen.design == "centralised":
            raise InputError("A centralised design needs candidate plants in sites.csv.")
        sites = sites.assign(consumer=-1, profile=stations["profile"].iloc[0])
        carriers = CARRIERS if hydrogen.carrier == "best" else (hydrogen.carrier,)
        tables += [_at(sites, hydrogen, "central", carrier) for carrier in carriers]
    return pd.concat([table for table in tables if not table.empty] or tables, ignore_index=True)


def _at(places: pd.DataFrame, hydrogen: Hydrogen, role: Role, carrier: Carrier) -> pd.DataFrame:
    plants: Plants = getattr(hydrogen, role)
    process = build_process(hydrogen, role, carrier)
    drawn_per_mw = process.drawn_kwh / process.electrolyser_kwh
    may_dig = hydrogen.storage.enabled and hydrogen.storage.cavern.enabled and carrier == "gh2"
    table = places[["zone", "lat", "lon", "grid_limit_mw", "consumer", "profile"]].assign(
        role=role,
        carrier=carrier,
        **asdict(process),
        mwh_per_kg=process.drawn_kwh / 1000,
        drawn_per_mw=drawn_per_mw,
        min_drawn_mw=max(plants.min_mw, plants.min_output_mw) * drawn_per_mw,
        max_drawn_mw=np.minimum(plants.max_mw * drawn_per_mw, places["grid_limit_mw"]),
        min_running_mw=plants.min_output_mw * drawn_per_mw,
        cavern=places["cavern"].astype(bool) & may_dig,
        least_t=np.nan,  # see `size_classes`
        most_t=np.nan,
        **{tariff: places[tariff].fillna(getattr(plants, tariff)) for tariff in _TARIFFS},
    )
    return table.rename_axis("place").reset_index()
