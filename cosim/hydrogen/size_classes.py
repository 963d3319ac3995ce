"""Candidates with economies of scale, split into one candidate for each class of size.

The relaxed siting model would otherwise build a tenth of a huge cavern or liquefier, and pay a
tenth of its low price. With classes, that tenth can serve only a tenth of each station.
"""

from itertools import pairwise

import numpy as np
import pandas as pd

from cosim.data.pack import HOURS_PER_DAY
from cosim.scenario.settings import Hydrogen

CLASS_RATIO = 2.0
_CONVERSION_CLASSES = 5


def converts_per_plant(hydrogen: Hydrogen) -> bool:
    return hydrogen.conversion_scale == "plant" or hydrogen.carrier == "best"


def split_by_size(
    candidates: pd.DataFrame, routes: pd.DataFrame, hydrogen: Hydrogen, days: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each class gets its candidate's routes, and its range in `least_t` and `most_t`.

    The range is the cavern's for GH2 (0 to 0 for none), and the daily conversion's otherwise.
    """
    daily_t = HOURS_PER_DAY * candidates["max_drawn_mw"] / candidates["mwh_per_kg"] / 1000
    converts = (candidates["carrier"] != "gh2") & converts_per_plant(hydrogen)
    if not (candidates["cavern"] | converts).any():
        return candidates, routes
    cavern = hydrogen.storage.cavern
    count = int(np.ceil(np.log(cavern.max_t / cavern.min_t) / np.log(CLASS_RATIO)))
    cavern_ends = np.minimum(cavern.min_t * CLASS_RATIO ** np.arange(count + 1), cavern.max_t)
    conversion_ends = [0, *CLASS_RATIO ** np.arange(1.0 - _CONVERSION_CLASSES, 1)]

    classes = []
    for at, most_t in enumerate(daily_t):
        if converts.iloc[at]:
            ends = most_t * np.array(conversion_ends)
        elif candidates["cavern"].iloc[at]:
            classes.append((at, 0.0, 0.0))
            # No plant gains from a cavern that holds more than it can ever make.
            ends = cavern_ends[: np.searchsorted(cavern_ends, days * most_t) + 1]
            ends = ends if len(ends) > 1 else cavern_ends[[0, 0]]
        else:
            ends = np.array([np.nan, np.nan])
        classes += [(at, low, high) for low, high in pairwise(ends)]
    table = pd.DataFrame(classes, columns=["candidate", "least_t", "most_t"])
    split = candidates.iloc[table["candidate"]].reset_index(drop=True)
    split[["least_t", "most_t"]] = table[["least_t", "most_t"]]
    routes = routes.merge(table["candidate"].reset_index(), on="candidate")
    return split, routes.drop(columns="candidate").rename(columns={"index": "candidate"})
