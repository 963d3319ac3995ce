"""A load that needs energy each day, and may store it. Bids and plants both obey this balance."""

from functools import cache
from typing import Any

import linopy
import pandas as pd
from scipy import sparse

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.solver.models import ModelProgram, strict_model


def add_flexible_load(
    model: linopy.Model, days: int, keep_per_day: float, need_mwh: Any
) -> tuple[Any, Any]:
    """Gives the variables `load_mw` by hour, and `level_mwh` at the end of each day.

    With the year as a cycle, for each day d:

        daily_balance:   Σ load[hours of d] + keep_per_day × level[d − 1] − level[d] = need[d]
    """
    hour, day = pd.RangeIndex(days * HOURS_PER_DAY, name="hour"), pd.RangeIndex(days, name="day")
    load_mw = model.add_variables(0, coords=[hour], name="load_mw")
    level_mwh = model.add_variables(0, coords=[day], name="level_mwh")
    withdrawn_mwh = keep_per_day * level_mwh.roll(day=1) - level_mwh
    model.add_constraints(daily_mwh(load_mw) + withdrawn_mwh - need_mwh == 0, name="daily_balance")
    return load_mw, level_mwh


def daily_mwh(load_mw: Any) -> Any:
    hour = load_mw.indexes["hour"]
    return load_mw.groupby(pd.Series(hour // HOURS_PER_DAY, hour, name="day")).sum()


@cache
def daily_balance(days: int, keep_per_day: float) -> sparse.csr_array:
    """Its left-hand side, in the load and then the levels. Shared, so do not change it."""
    with strict_model() as model:
        add_flexible_load(model, days, keep_per_day, 0)
        return ModelProgram(model).program.matrix
