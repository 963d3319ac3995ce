"""A pack as a PyPSA network: plain components, and so a linear program."""

import pandas as pd
import pypsa

from cosim.data.packs.pack import Pack
from cosim.market.components import DEMAND_RESPONSE, LOST_LOAD, Components
from cosim.market.feasibility import check_must_run
from cosim.market.generation import Offers, generator_offers
from cosim.market.hydro import add_reservoirs
from cosim.market.investment import add_investment, with_added_generators
from cosim.market.trade import add_borders, add_links
from cosim.scenario.settings import Market


def build_network(pack: Pack, settings: Market) -> pypsa.Network:
    """The pack's market, unsolved. Each zone is a bus; snapshots are its hours as naive UTC."""
    components = Components()
    pack, twins = with_added_generators(pack, settings)
    load_mw = pack.load_mw * settings.load_scale
    for zone in pack.zones:
        components.add("Bus", zone, carrier="AC")
        components.add("Load", zone, bus=zone, carrier="load", p_set=load_mw[zone])
    # The user's names go in first, so that they stay as they are.
    offers = generator_offers(pack, settings)
    _add_generators(components, pack, offers)
    _add_storage(components, pack)
    firm_mw = _add_demand_response(components, pack, load_mw, settings.lost_load_eur_per_mwh)
    add_reservoirs(components, pack, offers)
    add_links(components, pack, settings)
    add_borders(components, pack, settings)
    add_investment(components, pack, settings, twins)
    for zone in pack.zones:
        peak_mw = firm_mw[zone].max() or 1.0
        components.add(
            "Generator",
            f"{zone} {LOST_LOAD}",
            bus=zone,
            carrier=LOST_LOAD,
            p_nom=peak_mw,
            p_max_pu=firm_mw[zone] / peak_mw,
            marginal_cost=settings.lost_load_eur_per_mwh,
        )
    network = components.to_network(pack.name, pack.times)
    check_must_run(network, pack.zones, pack.timezone)
    return network


def _add_generators(components: Components, pack: Pack, offers: Offers) -> None:
    reservoirs = () if pack.market.reservoirs is None else pack.market.reservoirs.index
    for generator in offers.generators[~offers.generators["fuel"].isin(reservoirs)].itertuples():
        components.add(
            "Generator",
            generator.Index,
            bus=generator.zone,
            carrier=generator.carrier,
            p_nom=generator.capacity_mw,
            marginal_cost=offers.cost_eur_per_mwh[generator.Index],
            co2_t_per_mwh=generator.co2_t_per_mwh,
            **offers.limits(generator.Index),
        )


def _add_storage(components: Components, pack: Pack) -> None:
    storage = pack.market.storage
    if storage is None:
        return
    for unit in storage[storage["power_mw"] > 0].itertuples():
        components.add(
            "StorageUnit",
            unit.Index,
            bus=unit.zone,
            carrier=unit.carrier,
            p_nom=unit.power_mw,
            max_hours=unit.energy_mwh / unit.power_mw,
            efficiency_store=unit.charge_efficiency,
            efficiency_dispatch=unit.discharge_efficiency,
            marginal_cost=unit.marginal_cost_eur_per_mwh,
            cyclic_state_of_charge=True,
        )


def _add_demand_response(
    components: Components, pack: Pack, load_mw: pd.DataFrame, lost_load_eur_per_mwh: float
) -> pd.DataFrame:
    """Load that is shed is a generator, and load that is shifted is a store without losses.

    Gives the load that is left to be lost. A zone cannot shed more than it has.
    """
    offers = pack.market.demand_response
    unclaimed_mw, firm_mw = load_mw.clip(lower=0), load_mw.clip(lower=0)
    if offers is None:
        return firm_mw
    offers = offers[offers["price_eur_per_mwh"] <= lost_load_eur_per_mwh]  # others are never used
    by_price = offers[offers["capacity_mw"] > 0].sort_values("price_eur_per_mwh", kind="stable")
    for offer in by_price.itertuples():
        offered_mw = unclaimed_mw[offer.zone].clip(upper=offer.capacity_mw)
        unclaimed_mw[offer.zone] -= offered_mw
        if not offer.shift_hours:
            firm_mw[offer.zone] -= offered_mw
        shifting = {"max_hours": offer.shift_hours, "cyclic_state_of_charge": True}
        components.add(
            "StorageUnit" if offer.shift_hours else "Generator",
            offer.Index,
            bus=offer.zone,
            carrier=DEMAND_RESPONSE,
            p_nom=offer.capacity_mw,
            p_max_pu=offered_mw / offer.capacity_mw,
            marginal_cost=offer.price_eur_per_mwh,
            **(shifting if offer.shift_hours else {}),
        )
    return firm_mw.clip(lower=0)
