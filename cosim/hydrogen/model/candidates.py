"""Every plant that could be built: one for each site and carrier, station and offtaker."""

from typing import Literal, TypeAlias, TypedDict

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.scenario.settings import Grid, Hydrogen, Plants
from cosim.technologies.carriers import ConvertedCarrier
from cosim.technologies.compressor import compression_kwh_per_kg

Role: TypeAlias = Literal["central", "onsite", "industrial"]


class Candidate(TypedDict):
    """The columns of the table of candidates. Amounts per kg are per kg that leaves the plant."""

    place: str
    role: Role
    carrier: str
    converts: bool
    """Whether its carrier is other than GH2."""
    zone: str
    lat: float
    lon: float
    host: int | None
    """The position of the consumer at which it stands; missing for a central plant."""
    profile: str
    """Its customers' column in the demand profiles."""
    made_kg: float
    electrolyser_kwh: float
    conversion_kwh: float
    compression_kwh: float
    mwh_per_kg: float
    """All that it draws."""
    drawn_per_mw: float
    """MW drawn for each MW of electrolyser."""
    min_drawn_mw: float
    max_drawn_mw: float
    min_running_mw: float
    grid_limit_mw: float
    tariff_eur_per_kw_year: float
    tariff_eur_per_mwh: float
    cavern: bool
    """Whether the place may have one."""
    class_min_t: float
    class_max_t: float
    """Its class of size, as in `size_classes`; NaN if it is not split."""


def build_candidates(
    sites: pd.DataFrame, consumers: pd.DataFrame, hydrogen: Hydrogen
) -> pd.DataFrame:
    """A row for each `Candidate`."""
    consumers = consumers.assign(host=np.arange(len(consumers)))
    stations = consumers[consumers["kind"] == "station"]
    tables = [_at(consumers[consumers["kind"] == "offtaker"], hydrogen, "industrial", "gh2")]
    if hydrogen.design != "centralised":
        tables.append(_at(stations, hydrogen, "onsite", "gh2"))
    if hydrogen.design != "decentralised" and not stations.empty:
        if sites.empty and hydrogen.design == "centralised":
            raise InputError("A centralised design needs candidate plants in sites.csv.")
        sites = sites.assign(host=None, profile=stations["profile"].iloc[0])
        tables += [_at(sites, hydrogen, "central", name) for name in hydrogen.offered_carriers()]
    return pd.concat([table for table in tables if not table.empty] or tables, ignore_index=True)


def _at(places: pd.DataFrame, hydrogen: Hydrogen, role: Role, carrier: str) -> pd.DataFrame:
    """Each step's electricity is per kg that enters the step."""
    plants: Plants = getattr(hydrogen, role)
    settings, compression = hydrogen.carriers.by_name()[carrier], hydrogen.compression
    made_kg, conversion_kwh, compression_kwh = 1.0, 0.0, 0.0
    if isinstance(settings, ConvertedCarrier):
        made_kg = 1 / (1 - settings.conversion.loss_share)
        conversion_kwh = made_kg * settings.conversion.kwh_per_kg + settings.reconversion.kwh_per_kg
    elif compression.enabled:
        made_kg = 1 / (1 - compression.loss_share)
        outlet_bar = compression.central_bar if role == "central" else compression.onsite_bar
        compression_kwh = made_kg * float(compression_kwh_per_kg(compression.inlet_bar, outlet_bar))
    electrolyser_kwh = made_kg * hydrogen.electrolyser.kwh_per_kg
    drawn_kwh = electrolyser_kwh + conversion_kwh + compression_kwh
    drawn_per_mw = drawn_kwh / electrolyser_kwh
    may_dig = hydrogen.storage.enabled and hydrogen.storage.cavern.enabled and carrier == "gh2"
    table = places.assign(
        place=places.index,
        role=role,
        carrier=carrier,
        converts=carrier != "gh2",
        host=places["host"].astype("Int64"),
        made_kg=made_kg,
        electrolyser_kwh=electrolyser_kwh,
        conversion_kwh=conversion_kwh,
        compression_kwh=compression_kwh,
        mwh_per_kg=drawn_kwh / 1000,
        drawn_per_mw=drawn_per_mw,
        min_drawn_mw=max(plants.min_mw, plants.min_output_mw) * drawn_per_mw,
        max_drawn_mw=np.minimum(plants.max_mw * drawn_per_mw, places["grid_limit_mw"]),
        min_running_mw=plants.min_output_mw * drawn_per_mw,
        cavern=places["cavern"].astype(bool) & may_dig,
        class_min_t=np.nan,
        class_max_t=np.nan,
        **{tariff: places[tariff].fillna(getattr(plants, tariff)) for tariff in Grid.model_fields},
    )
    return table[list(Candidate.__annotations__)].reset_index(drop=True)
