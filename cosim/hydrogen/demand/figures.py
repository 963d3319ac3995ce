"""The figures of `inputs/technology/demand.yaml`, which gives their meaning and sources."""

import functools

from cosim.schema import Positive, Settings
from cosim.yaml_files import bundled_figures


class DemandFigures(Settings):
    use_by_temperature: tuple[float, ...]
    local_driving_km: Positive
    bridged_km: Positive
    catchment_km: Positive
    afir_min_kg_per_day: Positive
    afir_road_reach_km: Positive
    afir_urban_radius_km: Positive


@functools.cache
def demand_figures() -> DemandFigures:
    return DemandFigures(**bundled_figures("technology/demand"))
