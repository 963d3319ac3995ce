"""The registry of cost parts. Their sum per kg delivered is the levelised cost of hydrogen (LCOH).

The model, the accounts, the stress test and the report all read it. The audit restates it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from cosim.hydrogen.model import plant_costs as plant
from cosim.hydrogen.model import route_costs as route
from cosim.hydrogen.model.piecewise import Curve
from cosim.scenario.settings import Hydrogen
from cosim.solver.program import Floats, Indices

STAGES = ("production", "compression", "conversion", "storage", "transport", "station")


@dataclass(frozen=True)
class CostPart:
    """A part is the sum of its terms. It has those that apply."""

    label: str
    stage: str
    """One of `STAGES`, by which the report orders the parts."""
    kind: Literal["capex", "opex", "power"]
    """A stress test keeps CAPEX as it was built, and scales a route's OPEX by its kg."""
    colour: str = ""
    """Its name in the palette, if that is not the stage's."""
    per_route: Callable[[route.RouteBasis], Any] | None = None
    per_size: Callable[[plant.PlantBasis], Floats] | None = None
    curves: Callable[[plant.PlantBasis], list[Curve]] | None = None
    """What is not linear in the sizes."""
    per_mwh: Callable[[pd.DataFrame, Hydrogen], Any] | None = None
    """By candidate, on the energy drawn."""
    power_kwh: str | None = None
    """The column of the candidates with its kWh per kg, bought at the market's prices."""
    per_plant: Callable[[plant.PlantBasis], Floats] | None = None
    """By candidate, whatever its size."""


# Results list the parts in this order, so a new one goes last.
# fmt: off
COST_PARTS = {
    "production_capital": CostPart("Electrolysers", "production", "capex", "electrolyser",
        per_size=plant.flat_electrolysers, curves=plant.scaled_electrolysers),
    "production_power": CostPart("Electrolysis power", "production", "power", "power",
        power_kwh="electrolyser_kwh"),
    "conversion_capital": CostPart("Conversion plant", "conversion", "capex",
        curves=plant.conversion_units),
    "conversion_power": CostPart("Conversion power", "conversion", "power", "power",
        power_kwh="conversion_kwh"),
    "transport_capital": CostPart("Transport capital", "transport", "capex",
        per_route=route.transport_capex),  # and the pooled trucks
    "transport_operation": CostPart("Transport operation", "transport", "opex",
        per_route=route.transport_opex),
    "station_capital": CostPart("Stations", "station", "capex", per_route=route.station_capex),
    "station_operation": CostPart("Station operation", "station", "opex",
        per_route=route.station_opex),
    "production_operation": CostPart("Water, stacks and heat", "production", "opex", "water",
        per_mwh=plant.consumables),
    "compression_capital": CostPart("Compressors", "compression", "capex",
        per_size=plant.compressors),
    "compression_power": CostPart("Compression power", "compression", "power", "power",
        power_kwh="compression_kwh"),
    "storage_capital": CostPart("Storage", "storage", "capex",
        per_route=route.station_tanks, per_size=plant.tanks, curves=plant.caverns),
    "grid_tariff": CostPart("Grid tariffs", "production", "opex", "grid",
        per_size=plant.connections, per_mwh=lambda plants, _: plants["tariff_eur_per_mwh"]),
    "renewable_contracts": CostPart("Renewable contracts", "production", "opex", "contracts",
        per_size=lambda on: on.contracted_mwh * on.hydrogen.renewable.contract_eur_per_mwh),
    "site_fixed": CostPart("Fixed costs of sites", "production", "opex", "site",
        per_plant=plant.site_costs),
}
# fmt: on


def terms_of(term: str) -> dict[str, Any]:
    """By part, for those that have this term."""
    return {name: getattr(part, term) for name, part in COST_PARTS.items() if getattr(part, term)}


def charges_eur_per_mwh(candidates: pd.DataFrame, hydrogen: Hydrogen) -> dict[str, Floats]:
    """By part and candidate: what each MWh drawn costs besides its price."""
    terms = terms_of("per_mwh").items()
    return {name: np.full(len(candidates), eur(candidates, hydrogen), float) for name, eur in terms}


@dataclass(frozen=True, eq=False)
class PlantCosts:
    """The terms that fall on plants, worked out for some candidates and by part."""

    per_plant: dict[str, Floats]
    per_size: dict[str, Floats]
    per_mwh: dict[str, Floats]
    per_pooled_truck: Floats
    curves: list[Curve]

    @classmethod
    def of(cls, basis: plant.PlantBasis) -> "PlantCosts":
        terms = terms_of("curves").items()
        curves = [replace(curve, part=name) for name, of in terms for curve in of(basis)]
        return cls(
            {name: eur(basis) for name, eur in terms_of("per_plant").items()},
            {name: eur(basis) for name, eur in terms_of("per_size").items()},
            charges_eur_per_mwh(basis.candidates, basis.hydrogen),
            plant.pooled_truck_eur(basis),
            # A search's path follows the order of its columns. Exact curves have theirs last.
            sorted(curves, key=lambda curve: bool(curve.kinks)),
        )

    def equipment_eur(self, plants: Indices, sizes: Floats) -> dict[str, Floats]:
        """By part and plant: what these candidates cost at these sizes, however they run."""
        parts = {name: np.zeros(len(plants)) for name in COST_PARTS}
        for name, per_plant in self.per_plant.items():
            parts[name] += per_plant[plants]
        for name, per_size in self.per_size.items():
            parts[name] += (per_size[plants] * sizes).sum(axis=1)
        all_sizes = np.zeros((len(self.per_pooled_truck), sizes.shape[1]))
        all_sizes[plants] = sizes
        for curve in self.curves:
            parts[curve.part] += curve.eur_by_candidate(all_sizes)[plants]
        return parts
