"""Reservoirs. Each is a bus of water with a store and an inflow; its turbines are links from it.

The price at that bus is the value of water.
"""

import numpy as np
import pandas as pd

from cosim.data.packs.pack import Pack
from cosim.errors import InputError
from cosim.market.components import WATER, Components, hourly
from cosim.market.generation import Offers
from cosim.solver.program import Flags

_TOLERANCE_MWH = 1e-6


def add_reservoirs(components: Components, pack: Pack, offers: Offers) -> None:
    """Add the reservoirs and their turbines. Raises the turbines' least output in `offers`."""
    market, reservoirs = pack.market, pack.market.reservoirs
    if reservoirs is None:
        return
    inflow_mw = hourly(market.inflow, pd.Series(0.0, reservoirs.index), pack)
    lowest_mwh = hourly(market.min_levels, reservoirs["min_level_mwh"], pack)
    lowest_mwh.iloc[-1] = np.maximum(lowest_mwh.iloc[-1], reservoirs["end_mwh"])
    highest_mwh = hourly(market.max_levels, reservoirs["energy_mwh"], pack)
    for name, reservoir in reservoirs.iterrows():
        turbines = offers.generators[offers.generators["fuel"] == name]
        turbined_mw, bypassed_mw = _force_minimum_flow(offers, turbines, reservoir["min_flow_mw"])
        net_mw = inflow_mw[name] - bypassed_mw
        lowest, highest = lowest_mwh[name], highest_mwh[name]
        _check_water(reservoir, net_mw - turbined_mw, lowest, highest)

        bus = components.add("Bus", f"{name} water", carrier=WATER)
        size_mwh = max(reservoir["energy_mwh"], 1.0)
        components.add(
            "Store",
            name,
            bus=bus,
            carrier=WATER,
            e_nom=size_mwh,
            e_initial=reservoir["start_mwh"],
            e_min_pu=lowest / size_mwh,
            e_max_pu=highest / size_mwh,
        )
        # Spill is inflow that is not taken, and whatever a falling upper limit pushes out.
        pushed_out_mw = np.maximum(-np.diff(highest, prepend=reservoir["start_mwh"]), 0)
        peak_mw = max(net_mw.abs().max(), 1.0)
        components.add(
            "Generator",
            f"{name} inflow",
            bus=bus,
            carrier=WATER,
            p_nom=peak_mw,
            p_min_pu=(np.minimum(net_mw, 0) - pushed_out_mw) / peak_mw,
            p_max_pu=net_mw / peak_mw,
        )
        for turbine in turbines.itertuples():
            components.add(  # PyPSA measures a link at its input
                "Link",
                turbine.Index,
                bus0=bus,
                bus1=turbine.zone,
                carrier=turbine.carrier,
                efficiency=turbine.efficiency,
                p_nom=turbine.capacity_mw / turbine.efficiency,
                marginal_cost=offers.cost_eur_per_mwh[turbine.Index] * turbine.efficiency,
                co2_t_per_mwh=turbine.co2_t_per_mwh,
                **offers.limits(turbine.Index),
            )


def _force_minimum_flow(
    offers: Offers, turbines: pd.DataFrame, min_flow_mw: float
) -> tuple[pd.Series, pd.Series]:
    """Send the flow through the best turbines. Gives the water that they must take and cannot."""
    intake_mw = turbines["capacity_mw"] / turbines["efficiency"]
    least, most = offers.least_share, offers.most_share
    lacking_mw = (min_flow_mw - least[turbines.index] @ intake_mw).clip(lower=0)
    names = turbines.index
    spare_share = most[names] - least[names]
    room_mw = spare_share * intake_mw
    cost_eur_per_mwh, rooms_mw = offers.cost_eur_per_mwh[names], room_mw.to_numpy()
    for name in names[intake_mw > 0]:
        is_better, is_alike = _compared_with(name, turbines, cost_eur_per_mwh)
        left_mw = lacking_mw - (rooms_mw * is_better).sum(axis=1)
        taken_share = (left_mw / (rooms_mw * is_alike).sum(axis=1)).clip(0, 1).fillna(0.0)
        least[name] = np.minimum(least[name] + taken_share * spare_share[name], most[name])
    bypassed_mw = (lacking_mw - room_mw.sum(axis=1)).clip(lower=0)
    return least[names] @ intake_mw, bypassed_mw.round(9)


def _compared_with(
    name: str, turbines: pd.DataFrame, cost_eur_per_mwh: pd.DataFrame
) -> tuple[Flags, Flags]:
    """By hour and turbine: whether it is better than this one, and whether it is alike.

    Efficiency decides first, then the hour's cost, and then the mean cost.
    """
    is_better = np.zeros(cost_eur_per_mwh.shape, bool)
    is_alike = ~is_better
    for criterion in (-turbines["efficiency"], cost_eur_per_mwh, cost_eur_per_mwh.mean()):
        values = np.atleast_2d(criterion)
        own = values[:, [turbines.index.get_loc(name)]]
        is_better |= is_alike & (values < own)
        is_alike &= values == own
    return is_better, is_alike


def _check_water(
    reservoir: pd.Series, gain_mw: pd.Series, lowest_mwh: pd.Series, highest_mwh: pd.Series
) -> None:
    """Raise unless the limits hold when no more water is released than must be."""
    unspilled_mwh = reservoir["start_mwh"] + gain_mw.cumsum()
    fullest_mwh = unspilled_mwh - (unspilled_mwh - highest_mwh).clip(lower=0).cummax()
    is_short = fullest_mwh < lowest_mwh - _TOLERANCE_MWH
    if not is_short.any():
        return
    time = is_short.idxmax()
    limit = "end level" if time == gain_mw.index[-1] else "lowest level"
    cause = (
        "its upper limit is below that"
        if highest_mwh[time] < lowest_mwh[time]
        else f"its inflow is too small for that and its min_flow_mw of "
        f"{reservoir['min_flow_mw']:g}, with any minimum output of its turbines"
    )
    raise InputError(
        f"Reservoir '{reservoir.name}' cannot keep its {limit} of {lowest_mwh[time]:,.0f} MWh at "
        f"{time:%Y-%m-%d %H:%M}: {cause}. It holds at most {fullest_mwh[time]:,.0f} MWh by then."
    )
