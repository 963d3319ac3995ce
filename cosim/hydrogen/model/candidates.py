"""Every plant that could be built: one for each site and carrier, station and offtaker."""

from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
import pandas as pd

from cosim.data.packs.plant_rules import must_stand
from cosim.errors import InputError, name_some
from cosim.hydrogen.model.places import is_offered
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
    availability: float
    drawn_per_mw: float
    """The most MW that can be drawn for each MW of electrolyser, after outages."""
    min_drawn_mw: float
    max_drawn_mw: float
    min_running_mw: float
    grid_limit_mw: float
    tariff_eur_per_kw_year: float
    tariff_eur_per_mwh: float
    cavern: bool
    """Whether the place may have one."""
    existing_mw: float
    must_stand: bool
    """Whether a plant exists or is forced at its place."""
    standing_mw: float
    """The least electrolyser, if the plant serves nobody."""
    has_own_limit: bool
    fixed_eur_per_year: float
    class_min_t: float
    class_max_t: float
    """Its class of size, as in `size_classes`; NaN if it is not split."""


def build_candidates(
    sites: pd.DataFrame, consumers: pd.DataFrame, hydrogen: Hydrogen
) -> pd.DataFrame:
    """A row for each `Candidate`, from the tables of `Places`."""
    profile = consumers.sort_values("kind", kind="stable")["profile"].iloc[-1]  # the stations'
    has_stations = (consumers["kind"] == "station").any()
    hosts = consumers.assign(host=np.arange(len(consumers)))[is_offered(consumers, hydrogen)]
    own_roles: tuple[Role, ...] = ("industrial", "onsite")
    tables = [_at(hosts[hosts["role"] == role], hydrogen, role, "gh2") for role in own_roles]
    lacks_own = (consumers["kind"] == "station") & ~consumers.index.isin(hosts.index)
    if sites.empty and hydrogen.design == "centralised" and lacks_own.any():
        raise InputError("A centralised design needs candidate plants in sites.csv.")
    sites = sites[is_offered(sites, hydrogen) & (has_stations | must_stand(sites))]
    if len(sites):
        sites = sites.assign(host=None, profile=profile)
        tables += [_at(sites, hydrogen, "central", name) for name in hydrogen.offered_carriers()]
    return pd.concat([table for table in tables if not table.empty] or tables, ignore_index=True)


def check_limits(candidates: pd.DataFrame, hydrogen: Hydrogen) -> list[str]:
    """Raises if a plant that must stand cannot. Gives notes on the other clashes of limits."""
    drawn_mw = candidates["standing_mw"] * candidates["drawn_per_mw"]
    plants = candidates.assign(
        drawn_mw=drawn_mw / candidates["availability"],
        max_drawn_mw=candidates["max_drawn_mw"] / candidates["availability"],
        cannot_stand=~fits(drawn_mw, candidates),
    )
    plants = plants.sort_values("drawn_mw", kind="stable").drop_duplicates(["role", "place"])
    problems = [
        f"The {'existing' if plant.existing_mw else 'forced'} plant at '{plant.place}' has at "
        f"least {plant.standing_mw:,.4g} MW, and so draws {plant.drawn_mw:,.4g} MW. Its "
        f"{'grid_limit_mw' if plant.drawn_mw > plant.grid_limit_mw else 'max_mw'} allows "
        f"{plant.max_drawn_mw:,.4g} MW."
        for plant in plants[plants["cannot_stand"] & plants["must_stand"]].itertuples()
    ]
    if problems:
        raise InputError(problems)
    usual_max_mw = plants["role"].map(lambda role: getattr(hydrogen, role).max_mw).astype(float)
    is_exempt = (plants["existing_mw"] > usual_max_mw) & ~plants["has_own_limit"]
    remarks = {
        "No plant fits at {}: its least size is above its largest, or its grid limit. A limit "
        "that a place leaves blank is the scenario's.": plants["cannot_stand"]
        & plants["has_own_limit"],
        "The plant at {} is larger than the scenario's max_mw, and so cannot grow.": is_exempt,
    }
    return [
        remark.format(name_some(plants.loc[applies, "place"]))
        for remark, applies in remarks.items()
        if applies.any()
    ]


def fits(drawn_mw: Any, candidates: pd.DataFrame) -> pd.Series:
    return candidates["max_drawn_mw"] * (1 + 1e-12) >= drawn_mw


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
    availability, connected_per_mw = (
        hydrogen.electrolyser.availability(),
        drawn_kwh / electrolyser_kwh,
    )
    drawn_per_mw = availability * connected_per_mw
    existing_mw = places["existing_mw"]
    least_mw = np.maximum(places["min_mw"].fillna(plants.min_mw), plants.min_output_mw)
    standing_mw = least_mw.mask(existing_mw > 0, existing_mw)
    most_mw = places["max_mw"].fillna(np.maximum(existing_mw, plants.max_mw))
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
        availability=availability,
        drawn_per_mw=drawn_per_mw,
        min_drawn_mw=np.maximum(
            standing_mw * drawn_per_mw, plants.min_output_mw * connected_per_mw
        ),
        max_drawn_mw=np.minimum(most_mw * drawn_per_mw, places["grid_limit_mw"] * availability),
        min_running_mw=plants.min_output_mw * connected_per_mw,
        cavern=places["cavern"].astype(bool) & may_dig,
        must_stand=must_stand(places),
        standing_mw=standing_mw,
        has_own_limit=places[["min_mw", "max_mw"]].notna().any(axis=1),
        class_min_t=np.nan,
        class_max_t=np.nan,
        **{tariff: places[tariff].fillna(getattr(plants, tariff)) for tariff in Grid.model_fields},
    )
    return table[list(Candidate.__annotations__)].reset_index(drop=True)
