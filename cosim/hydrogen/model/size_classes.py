"""Candidates with economies of scale, split into one candidate for each class of size.

The relaxed master problem would otherwise build a tenth of a huge cavern or liquefier, and pay a
tenth of its low price. With classes, that tenth can serve only a tenth of each station.
"""

from itertools import pairwise

import numpy as np
import pandas as pd

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.scenario.settings import Hydrogen
from cosim.solver.program import Floats
from cosim.technologies.storage import cheapest_store_t

CLASS_RATIO = 2.0  # of a class's ends: narrower ones are tighter, but each repeats every route
_CONVERSION_CLASSES = 5  # the smallest reaches a sixteenth of the largest unit


def converts_per_plant(hydrogen: Hydrogen) -> bool:
    return hydrogen.conversion_scale == "plant" or hydrogen.carrier == "best"


def most_stored_days(candidates: pd.DataFrame, hydrogen: Hydrogen, days: int) -> Floats:
    """By candidate: the most that its store can usefully hold, in days of full output.

    With boil-off that is the level which loses a whole day's output each day. Negative prices can
    make such waste pay.
    """
    lost = {name: one.tank.boil_off_per_day for name, one in hydrogen.carriers.by_name().items()}
    held_days = {name: 1 / share if share else days for name, share in lost.items()}
    return np.asarray(candidates["carrier"].map(held_days), dtype=float)


def split_by_size(
    candidates: pd.DataFrame, routes: pd.DataFrame, hydrogen: Hydrogen, days: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each class gets its candidate's routes, and its range in `class_min_t` and `class_max_t`.

    The range is the cavern's for GH2 (0 to 0 for none), and the daily conversion's otherwise.
    """
    daily_t = HOURS_PER_DAY * candidates["max_drawn_mw"] / candidates["mwh_per_kg"] / 1000
    converts = candidates["converts"] & converts_per_plant(hydrogen)
    if not (candidates["cavern"] | converts).any():
        return candidates, routes
    cavern = hydrogen.storage.cavern
    count = int(np.ceil(np.log(cavern.max_t / cavern.min_t) / np.log(CLASS_RATIO)))
    cavern_ends = np.minimum(cavern.min_t * CLASS_RATIO ** np.arange(count + 1), cavern.max_t)
    conversion_ends = [0, *CLASS_RATIO ** np.arange(1.0 - _CONVERSION_CLASSES, 1)]

    fillable_t = most_stored_days(candidates, hydrogen, days) * daily_t.to_numpy()
    classes = []
    for at, most_t in enumerate(daily_t):
        if converts.iloc[at]:
            ends = most_t * np.array(conversion_ends)
        elif candidates["cavern"].iloc[at]:
            classes.append((at, 0.0, 0.0))
            # A cavern larger than the plant can fill pays only while it costs less in all.
            useful_t = max(fillable_t[at], cheapest_store_t("rock_cavern"))
            ends = cavern_ends[: np.searchsorted(cavern_ends, useful_t) + 1]
            ends = ends if len(ends) > 1 else cavern_ends[[0, 0]]
        else:
            ends = np.array([np.nan, np.nan])
        classes += [(at, low, high) for low, high in pairwise(ends)]
    table = pd.DataFrame(classes, columns=["candidate", "class_min_t", "class_max_t"])
    split = candidates.iloc[table["candidate"]].reset_index(drop=True)
    split[["class_min_t", "class_max_t"]] = table[["class_min_t", "class_max_t"]]
    routes = routes.merge(table["candidate"].reset_index(), on="candidate")
    return split, routes.drop(columns="candidate").rename(columns={"index": "candidate"})
