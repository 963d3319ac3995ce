"""Links between zones, and borders to neighbours whose prices are given."""

from collections import defaultdict

import numpy as np
import pandas as pd

from cosim.data.packs.market_tables import direction_name
from cosim.data.packs.pack import Pack
from cosim.market.components import BORDER, Components, hourly, outages_mw
from cosim.scenario.settings import Market


def add_links(components: Components, pack: Pack, settings: Market) -> None:
    """One link for each pair of zones; parallel ones are summed, as the market sees them."""
    rated_mw: dict[tuple[str, str], float] = defaultdict(float)
    for link in pack.links.itertuples():
        rated_mw[link.from_zone, link.to_zone] += link.forward_mw
        rated_mw[link.to_zone, link.from_zone] += link.backward_mw
    for origin, destination in list(rated_mw)[::2]:
        forward_mw, backward_mw = (
            settings.transfer_share * _limit_mw(pack, *ends, rated_mw[ends])
            for ends in ((origin, destination), (destination, origin))
        )
        size_mw = max(forward_mw.max(), backward_mw.max()) or 1.0
        components.add(
            "Link",
            f"{origin}-{destination}",
            bus0=origin,
            bus1=destination,
            carrier="AC",
            p_nom=size_mw,
            p_max_pu=forward_mw / size_mw,
            p_min_pu=-backward_mw / size_mw,
        )


def add_borders(components: Components, pack: Pack, settings: Market) -> None:
    """Each price step is a generator in the zone, whose output is an import."""
    borders, prices = pack.market.borders, pack.market.border_prices
    if borders is None or prices is None:
        return
    for border in borders.itertuples():
        zone, neighbour, price = border.zone, border.neighbour, prices[border.neighbour]
        rise = border.step_eur_per_mwh + border.step_share * price.abs()
        steps = int(border.steps) if rise.any() else 1
        import_mw = _limit_mw(pack, neighbour, zone, border.import_mw) * settings.border_share
        export_mw = _limit_mw(pack, zone, neighbour, border.export_mw) * settings.border_share
        size_mw = max(import_mw.max(), export_mw.max()) or 1.0
        for step in range(1 - steps, steps):  # step 0 trades both ways, at the price itself
            suffix = f" {'import' if step > 0 else 'export'} {abs(step) + 1}" if step else ""
            components.add(
                "Generator",
                f"{zone}-{neighbour}{suffix}",
                bus=zone,
                carrier=BORDER,
                neighbour=neighbour,
                p_nom=size_mw / steps,
                p_max_pu=import_mw / size_mw if step >= 0 else 0.0,
                p_min_pu=-export_mw / size_mw if step <= 0 else 0.0,
                marginal_cost=price + step * rise,
            )


def _limit_mw(pack: Pack, origin: str, destination: str, rated_mw: float) -> pd.Series:
    rated = pd.Series({direction_name(origin, destination): rated_mw})
    limit = hourly(pack.market.transfer_limits, rated, pack) - outages_mw(pack, rated.index)
    return np.maximum(limit.iloc[:, 0], 0.0)
