"""Neighbours whose prices follow what hydrogen does to trade.

    bought     = Σ weight × imports, over borders and hours, less the same in the baseline
    cost       = slope × bought² / 2
    price rise = weight × slope × bought

The cost is convex, and is written in steps, so the market stays one linear program. It is least
where trade is as in the baseline, which therefore stays as it is.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from cosim.data.packs.pack import Pack
from cosim.solver.program import Floats, Indices, Program
from cosim.technologies.finance import DAYS_PER_YEAR

RESPONSE, RESPONSE_WEIGHT = "neighbours_response", "response_weight"
"""What a solved network keeps of it: a key of its `meta`, and a series of its border generators."""

_MWH_PER_TWH = 1e6
_STEP_RATIO = 1.02  # the rise is then within 1 % of that of the smooth cost
_FIRST_STEP = 1e-5  # of the most that trade can change
_SAME_PRICE_DECIMALS = 2


@dataclass(frozen=True, eq=False)
class PriceResponse:
    weights: pd.DataFrame
    """By hour and neighbour. The most responsive neighbour has 1, unless it shares its price."""
    slope_eur_per_mwh2: float


def price_response(pack: Pack) -> PriceResponse | None:
    """Neighbours with one price in an hour are one price area then, and respond alike.

    Otherwise the market could undo the response at no cost, by trading from one to the other.
    """
    neighbours, prices = pack.market.neighbours, pack.market.border_prices
    if neighbours is None or prices is None:
        return None
    own_rise = neighbours["rise_eur_per_mwh_per_twh"].reindex(prices.columns, fill_value=0.0)
    rounded = prices.to_numpy().round(_SAME_PRICE_DECIMALS)
    is_coupled = rounded[:, :, None] == rounded[:, None, :]
    shared_rise = is_coupled @ own_rise.to_numpy() / is_coupled.sum(axis=2)
    rise_per_twh = pd.DataFrame(shared_rise, prices.index, prices.columns)
    steepest = float(own_rise.max())
    if not steepest > 0:
        return None
    slope = steepest / _MWH_PER_TWH * DAYS_PER_YEAR / pack.days
    return PriceResponse(rise_per_twh / steepest, slope)


def with_response(
    program: Program, imports: Indices, weights: Floats, baseline: Floats, slope: float
) -> Program:
    """Adds a last row, for what is bought through the columns `imports`, and its cost in steps."""
    reach_mwh = float(weights @ (program.upper - program.lower)[imports]) or 1.0
    count = int(np.ceil(-np.log(_FIRST_STEP) / np.log(_STEP_RATIO)))
    edges_mwh = np.append(0.0, reach_mwh * _STEP_RATIO ** np.arange(-count, 1.0))
    cost, width_mwh = slope * (edges_mwh[1:] + edges_mwh[:-1]) / 2, np.diff(edges_mwh)
    no_entries = sparse.csr_array((len(program.row_lower), 2 * len(cost)))
    stepped = program.with_columns(no_entries, np.tile(cost, 2), np.tile(width_mwh, 2))
    row = np.zeros(len(stepped.cost))
    row[imports], row[len(program.cost) :] = -weights, np.repeat([1.0, -1.0], len(cost))
    side = np.array([-weights @ baseline[imports]])
    return stepped.with_rows(sparse.csr_array(row[None]), side, side)
