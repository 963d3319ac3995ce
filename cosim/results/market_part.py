"""The market's part of a result."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import pypsa

from cosim.data.packs.pack import Pack
from cosim.market import outcomes
from cosim.scenario.settings import Scenario
from cosim.solver.program import Indices


@dataclass(frozen=True, eq=False)
class ZoneTotals:
    """What is kept of the market without hydrogen, to compare with."""

    accounts: pd.DataFrame
    renewable_share: pd.Series


def zone_totals(network: pypsa.Network, pack: Pack, scenario: Scenario) -> ZoneTotals:
    settings = scenario.hydrogen.renewable
    carriers = (*settings.wind_carriers, *settings.solar_carriers, *settings.other_carriers)
    accounts = outcomes.accounts(network, pack.zones).assign(
        lost_load_mwh=outcomes.lost_load_mwh(network, pack.zones)
    )
    return ZoneTotals(accounts, outcomes.renewable_share(network, pack.zones, carriers))


def hourly(by_snapshot: pd.DataFrame, pack: Pack, snapshot_of_hour: Indices) -> pd.DataFrame:
    return by_snapshot.iloc[snapshot_of_hour].set_axis(pack.times).rename_axis(columns=None)


def market_tables(network: pypsa.Network, pack: Pack, snapshot_of_hour: Indices) -> dict[str, Any]:
    flows = hourly(outcomes.flows_mw(network, pack.zones), pack, snapshot_of_hour)
    return {
        "flows": None if flows.empty else flows,
        "links": None if flows.empty else outcomes.link_table(network, pack.zones).reset_index(),
        "mix": outcomes.mix_mwh(network, pack.zones).rename_axis(columns=None),
        "hourly_mix": hourly(outcomes.hourly_mix_mw(network, pack.zones), pack, snapshot_of_hour),
    }


def who_pays(before: ZoneTotals, after: ZoneTotals | None) -> pd.DataFrame:
    table = before.accounts.add_prefix("before_")
    if after is not None:
        table = table.join((after.accounts - before.accounts).add_prefix("change_"))
    return table
