"""The written plan, with the quantities that follow from it by the equations of docs/model.md."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.results.stored import StoredResult
from cosim.scenario.settings import Hydrogen
from cosim.technologies.carriers import ConvertedCarrier
from cosim.technologies.compressor import compression_kwh_per_kg


@dataclass(frozen=True, eq=False)
class WrittenPlan:
    """Tables are indexed by name. Hourly and daily ones have a column for each name."""

    result: StoredResult
    settings: Hydrogen
    plants: pd.DataFrame
    consumers: pd.DataFrame
    deliveries: pd.DataFrame
    """In the order of `consumers`."""
    per_kg: pd.DataFrame
    """By plant, per kg shipped: kg `made`, and kWh of `production`, `conversion`, `compression`."""
    rules: pd.DataFrame
    """By plant: its place's `existing_mw`, `build` and `fixed_eur_per_year`; `must_stand`; and the
    `least_mw` and `most_mw` of its capacity."""
    schedule_mw: pd.DataFrame
    drawn_mw: pd.DataFrame
    output_kg: pd.DataFrame
    """By day and plant, as shipped."""
    demand_kg: pd.DataFrame
    """By day and consumer."""
    needed_kg: pd.DataFrame
    """The same as shipped, with what is lost on the way."""
    shipped_kg: pd.DataFrame
    """The same, but constant for levelled stations."""

    @property
    def days(self) -> int:
        return len(self.demand_kg)

    def by_plant(self, by_consumer: pd.DataFrame) -> pd.DataFrame:
        """Sum the columns of each plant's customers."""
        summed = by_consumer.T.groupby(self.deliveries["plant"]).sum().T
        return summed.reindex(columns=self.plants.index, fill_value=0.0)

    @property
    def year(self) -> Mapping[str, Any]:
        """Empty unless this is one year of several."""
        return self.result.summary.get("year", {})

    def peak(self, by_day: pd.DataFrame) -> pd.Series:
        """By consumer: its highest day in any weather year. A levelled delivery has none higher."""
        own = pd.DataFrame(self.result.demand_profiles).max()
        headroom = (pd.Series(self.year.get("peak_factors", {}), dtype=float) / own).reindex(
            own.index
        )
        headroom = self.consumers["profile"].map(headroom.fillna(1.0))
        return by_day.max() * headroom.mask(
            self.deliveries["levelled"] & (by_day is self.shipped_kg), 1.0
        )

    def peak_by_plant(self) -> pd.Series:
        """Of what its customers need. They all have one profile."""
        return self.by_plant(self.peak(self.needed_kg).to_frame().T).iloc[0]

    @property
    def is_idle(self) -> pd.Series:
        return pd.Series(~self.plants.index.isin(self.deliveries["plant"]), self.plants.index)

    def of_carrier(self, table: pd.DataFrame, *keys: str) -> pd.Series:
        """A setting of each row's carrier."""
        return carrier_setting(self.settings, table["carrier"], *keys)


def carrier_setting(settings: Hydrogen, carriers: pd.Series, *keys: str) -> pd.Series:
    """Zero for a carrier that lacks the setting, as GH2 lacks conversion."""
    values = {}
    for carrier, value in settings.carriers:
        for key in keys:
            value = getattr(value, key, 0.0)
        values[carrier] = value
    return carriers.map(values).astype(float)


def read_plan(result: StoredResult) -> WrittenPlan:
    """For a result whose shape has been checked."""
    settings = result.scenario.hydrogen
    plants, consumers, deliveries, schedule_mw, profiles = (
        pd.DataFrame(getattr(result, name))
        for name in ("plants", "stations", "deliveries", "schedule", "demand_profiles")
    )
    plants, consumers = plants.set_index("name"), consumers.set_index("name")
    deliveries = deliveries.set_index("station").loc[consumers.index]
    deliveries = deliveries.assign(
        written_carrier=deliveries["carrier"], carrier=deliveries["plant"].map(plants["carrier"])
    )
    per_kg = _per_kg(plants, settings)
    schedule_mw = schedule_mw.set_axis(plants.index, axis=1)
    daily_mwh = schedule_mw.groupby(np.arange(len(schedule_mw)) // HOURS_PER_DAY).sum()

    demand_kg = profiles[consumers["profile"]].set_axis(consumers.index, axis=1)
    demand_kg = demand_kg * consumers["demand_kg_per_day"]
    arrives = 1 - carrier_setting(settings, deliveries["carrier"], "station_loss_share")
    arrives *= 1 - carrier_setting(settings, deliveries["carrier"], "reconversion", "loss_share")
    needed_kg = demand_kg / arrives.where(consumers["kind"] == "station", 1.0)
    shipped_kg = np.where(deliveries["levelled"], deliveries["shipped_kg_per_day"], needed_kg)
    return WrittenPlan(
        result,
        settings,
        plants,
        consumers,
        deliveries,
        per_kg,
        _rules(result, plants),
        schedule_mw,
        drawn_mw=schedule_mw * drawn_per_mw(per_kg),
        output_kg=daily_mwh.set_axis(profiles.index) * 1000 / per_kg["production"],
        demand_kg=demand_kg,
        needed_kg=needed_kg,
        shipped_kg=pd.DataFrame(shipped_kg, needed_kg.index, needed_kg.columns),
    )


def drawn_per_mw(per_kg: pd.DataFrame) -> pd.Series:
    """What a plant draws for each MW of its electrolyser."""
    return 1 + (per_kg["conversion"] + per_kg["compression"]) / per_kg["production"]


def own_rules(result: StoredResult) -> pd.DataFrame:
    """`places.csv` by role and name; empty if no place has rules of its own."""
    amounts = ["existing_mw", "min_mw", "max_mw", "fixed_eur_per_year"]
    places = pd.DataFrame(result.places).reindex(columns=["role", "name", "build", *amounts])
    return places.astype(dict.fromkeys(amounts, float)).set_index(["role", "name"])


def _rules(result: StoredResult, plants: pd.DataFrame) -> pd.DataFrame:
    places = pd.MultiIndex.from_arrays([plants["role"], plants.get("place", plants.index)])
    own = own_rules(result).reindex(places).set_axis(plants.index)
    own = own.fillna({"existing_mw": 0.0, "fixed_eur_per_year": 0.0})
    usual = pd.DataFrame(
        [dict(getattr(result.scenario.hydrogen, role)) for role in plants["role"]], plants.index
    )
    exists = own["existing_mw"] > 0
    least_mw = np.maximum(own["min_mw"].fillna(usual["min_mw"]), usual["min_output_mw"])
    return own.assign(
        must_stand=exists | (own["build"] == "yes"),
        least_mw=own["existing_mw"].where(exists, least_mw),
        most_mw=own["max_mw"].fillna(np.maximum(usual["max_mw"], own["existing_mw"])),
    )


def _per_kg(plants: pd.DataFrame, settings: Hydrogen) -> pd.DataFrame:
    compression, rows = settings.compression, {}
    for role, carrier in set(zip(plants["role"], plants["carrier"], strict=True)):
        figures = getattr(settings.carriers, carrier)
        made, converting, compressing = 1.0, 0.0, 0.0
        if isinstance(figures, ConvertedCarrier):
            made = 1 / (1 - figures.conversion.loss_share)
            converting = made * figures.conversion.kwh_per_kg + figures.reconversion.kwh_per_kg
        elif compression.enabled:
            made = 1 / (1 - compression.loss_share)
            outlet_bar = compression.central_bar if role == "central" else compression.onsite_bar
            compressing = made * float(compression_kwh_per_kg(compression.inlet_bar, outlet_bar))
        rows[role, carrier] = (
            made,
            made * settings.electrolyser.kwh_per_kg,
            converting,
            compressing,
        )
    return pd.DataFrame(
        [rows[kind] for kind in zip(plants["role"], plants["carrier"], strict=True)],
        plants.index,
        ["made", "production", "conversion", "compression"],
    )
