"""Plants that exist or are forced, for the plans in which they serve nobody.

Such a plant has its least size and draws nothing, so its cost is known beforehand. Every plan pays
it, and gets it back where the place has a plant that serves.
"""

import numpy as np
import pandas as pd

from cosim.hydrogen.model.candidates import fits
from cosim.hydrogen.model.cost_parts import PlantCosts
from cosim.hydrogen.model.plant_costs import PlantBasis
from cosim.hydrogen.sizes import Size, in_sizes
from cosim.scenario.settings import Scenario
from cosim.solver.program import Floats

PLACE = ["role", "place"]


def idle_plants(
    candidates: pd.DataFrame, routes: pd.DataFrame, scenario: Scenario, days: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The cheapest candidate of each such place, and its cost in EUR by part."""
    drawn_mw = candidates["standing_mw"] * candidates["drawn_per_mw"]
    idle = candidates[candidates["must_stand"] & fits(drawn_mw, candidates)]
    idle = idle.assign(min_drawn_mw=drawn_mw[idle.index]).reset_index(drop=True)
    if idle.empty:
        return idle, pd.DataFrame()
    sizes, settings = idle_sizes(idle), (scenario.hydrogen, scenario.finance, days)
    basis = PlantBasis(idle, routes.iloc[:0], np.ones(len(idle)), 0 * sizes, *settings)
    costs_eur = pd.DataFrame(PlantCosts.of(basis).equipment_eur(idle.index.to_numpy(), sizes))
    cheapest = costs_eur.sum(axis=1).groupby([idle[key] for key in PLACE], sort=False).idxmin()
    return idle.loc[cheapest].reset_index(drop=True), costs_eur.loc[cheapest].reset_index(drop=True)


def idle_sizes(idle: pd.DataFrame) -> Floats:
    return in_sizes({Size.POWER: idle["min_drawn_mw"]}, len(idle))


def place_among(plants: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    """The position in `others` of each plant's place, or -1."""
    places = {
        place: at for at, place in enumerate(zip(others["role"], others["place"], strict=True))
    }
    own = zip(plants["role"], plants["place"], strict=True)
    return np.array([places.get(place, -1) for place in own], dtype=np.intp)
