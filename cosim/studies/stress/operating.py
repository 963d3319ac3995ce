"""One case of a stress test: the built plants bid for what they can deliver."""

import hashlib
from dataclasses import dataclass
from itertools import starmap
from typing import Any

import numpy as np
import pandas as pd

from cosim.api.inputs import Inputs
from cosim.bids import Bid, Clearing, ShortageError
from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.errors import SolverError
from cosim.hydrogen.chain import HydrogenChain
from cosim.hydrogen.demand.consumers import HydrogenDemand
from cosim.hydrogen.model.accounts import cost_parts_eur
from cosim.hydrogen.model.cost_parts import COST_PARTS, terms_of
from cosim.hydrogen.model.problem import Plan, Problem
from cosim.hydrogen.policies.rfnbo import GridFacts, zone_rules
from cosim.market.clearing import NetworkMarket
from cosim.results.market_part import zone_totals
from cosim.solver.program import Floats
from cosim.studies.stress.built import Built, fixed_problem
from cosim.studies.stress.deliveries import Supply, supply_of
from cosim.studies.stress.rerouting import COLUMNS, Rerouting, reroute

_MOST_CUTBACKS = 20


@dataclass(frozen=True, eq=False)
class Outcome:
    figures: dict[str, Any]
    """A row of `cases.csv`."""
    days: pd.DataFrame
    """By plant and day: `demand_kg`, `delivered_kg`, `shortfall_kg` and `limits_reached`."""
    rerouted: pd.DataFrame


class _BuiltChain(HydrogenChain):
    """Bids for what can be delivered, which may be less than the demand."""

    def __init__(self, problem: Problem, supplies: list[Supply]) -> None:
        super().__init__(problem)
        self._bids = [supply.bid for supply in supplies]

    def bids(self, plan: Plan) -> list[Bid]:
        return self._bids


class Operator:
    """Holds one pack's market, which is cleared without hydrogen only once."""

    def __init__(self, built: Built, capital_eur_per_day: dict[str, float], inputs: Inputs) -> None:
        self._built, self._capital_eur_per_day = built, capital_eur_per_day
        self._pack, self._scenario = inputs.pack, inputs.scenario
        self._market: NetworkMarket = inputs.open_market()
        prices, pack = built.prices, inputs.pack
        is_alike = prices.index.equals(pack.times) and set(prices.columns) == set(pack.zones)
        self._run_prices = prices[pack.zones].to_numpy() if is_alike else None
        self._baseline = self._market.clear([])
        network = self._market.solved_network(self._baseline)
        self._before = zone_totals(network, self._pack, self._scenario)
        prices = pd.DataFrame(self._baseline.prices, self._pack.times, self._pack.zones)
        self._facts = GridFacts(prices, self._before.renewable_share)
        self._known_supplies: dict[tuple[HydrogenDemand, int, bytes], Supply] = {}

    def operate(self, demand: HydrogenDemand, failed: int | None = None) -> Outcome:
        """`failed` is the position of a plant that is out on all days."""
        built, pack = self._built, self._pack
        problem, plan = fixed_problem(built, demand, pack, self._scenario, self._facts)
        rerouting, clearing = self._supply(problem, plan, failed)
        supplies, rerouted = rerouting.supplies, rerouting.routes
        parts_eur = self._costs_eur(problem, plan, supplies, clearing)
        parts_eur["transport_operation"] += float(rerouted["transport_eur"].sum())
        days = self._days(supplies)
        demand_kg, delivered_kg = days["demand_kg"].sum(), days["delivered_kg"].sum()
        total_eur, per_kg = sum(parts_eur.values()), 1 / (delivered_kg or np.nan)
        own_eur = total_eur - sum(parts_eur[part] for part in terms_of("power_kwh"))
        after = zone_totals(self._market.solved_network(clearing), pack, self._scenario)
        lost_mwh = (after.accounts - self._before.accounts)["lost_load_mwh"].sum()
        figures = {
            "cost_eur_per_kg": total_eur * per_kg,
            "demand_kg": demand_kg,
            "delivered_kg": delivered_kg,
            "rerouted_kg": float(rerouted["rerouted_kg"].sum()),
            "shortfall_kg": days["shortfall_kg"].sum(),
            "shortfall_share": days["shortfall_kg"].sum() / demand_kg,
            "days_short": days.loc[days["shortfall_kg"] > 0, "time"].nunique(),
            "days": pack.days,
            "chain_cost_eur": total_eur,
            "added_system_cost_eur": clearing.cost_eur - self._baseline.cost_eur + own_eur,
            "added_lost_load_mwh": round(lost_mwh, 6) + 0.0,
            **{f"cost_eur_per_kg.{part}": cost * per_kg for part, cost in parts_eur.items()},
            **{
                f"mean_price_eur_per_mwh.{zone}": price
                for zone, price in zip(pack.zones, clearing.prices.mean(axis=0), strict=True)
            },
        }
        return Outcome(figures, days, rerouted)

    def _supply(
        self, problem: Problem, plan: Plan, failed: int | None
    ) -> tuple[Rerouting, Clearing]:
        """What the plants deliver, within what the market can bring to them."""
        built, pack = self._built, self._pack
        available_mw = np.full((len(pack.times), len(plan.plants)), np.inf)
        available_mw[:, plan.plants == failed] = 0
        prices = self._facts.prices[built.plants["zone"]].to_numpy()

        def supply(plant: int, most_mw: Floats) -> Supply:
            key = (problem.demand, plant, hashlib.sha256(most_mw.tobytes()).digest())
            if key not in self._known_supplies:  # one outage leaves the other plants as they were
                found = supply_of(plant, built, problem, plan, prices[:, plant], most_mw)
                self._known_supplies[key] = found
            return self._known_supplies[key]

        for _ in range(_MOST_CUTBACKS):
            supplies = list(starmap(supply, enumerate(available_mw.T)))
            found = Rerouting(supplies, pd.DataFrame(columns=COLUMNS))
            if failed is not None:
                found = reroute(failed, supplies, built, problem, plan, pack, prices)
            try:
                return found, self._clear(_BuiltChain(problem, found.supplies), plan)
            except ShortageError as shortage:
                available_mw = np.minimum(available_mw, shortage.supplied_mw)
        raise SolverError("No load was found for the built plants that the market can supply.")

    def _clear(self, chain: _BuiltChain, plan: Plan) -> Clearing:
        bids = chain.bids(plan)
        clearing = self._clear_bids(bids)
        operable_mw = chain.make_operable(plan, clearing.schedule_mw, clearing.prices)
        if operable_mw is None:
            return clearing
        loads = zip(bids, operable_mw.T, strict=True)
        return self._clear_bids([Bid.fixed(bid.zone, load_mw) for bid, load_mw in loads])

    def _clear_bids(self, bids: list[Bid]) -> Clearing:
        """A plan's sizes often end on a step of the supply curve, where many prices would clear."""
        if self._run_prices is None:
            return self._market.clear(bids)
        return self._market.clear_near(bids, self._run_prices)

    def _costs_eur(
        self, problem: Problem, plan: Plan, supplies: list[Supply], clearing: Clearing
    ) -> dict[str, float]:
        parts = cost_parts_eur(problem, plan, clearing.schedule_mw, clearing.prices)
        parts |= {part: eur * problem.days for part, eur in self._capital_eur_per_day.items()}
        for name in (name for name in terms_of("per_route") if COST_PARTS[name].kind == "opex"):
            per_kg = problem.routes[name].to_numpy()
            parts[name] -= per_kg.sum()  # the routes are costed for one kg
            for supply in supplies:
                kg = supply.served_kg if COST_PARTS[name].stage == "station" else supply.shipped_kg
                parts[name] += float(per_kg[supply.consumers] @ kg.sum(axis=1))
        # A contract is paid for even in a year in which its zone needs none.
        contracted_mwh = sum(
            zone_rules(zone, self._pack, self._scenario, self._facts).contracted.sum(axis=0)
            @ plan.sizes[plants].sum(axis=0)
            for zone, plants in self._built.plants.groupby("zone").indices.items()
        )
        premium = self._scenario.hydrogen.renewable.contract_eur_per_mwh
        return parts | {"renewable_contracts": float(premium * contracted_mwh)}

    def _days(self, supplies: list[Supply]) -> pd.DataFrame:
        tables = []
        for name, supply in zip(self._built.plants["name"], supplies, strict=True):
            if not len(supply.consumers):
                continue
            names, flags = np.array(list(supply.reached)), np.array(list(supply.reached.values()))
            columns = {
                "plant": name,
                "time": self._pack.times[::HOURS_PER_DAY],
                "demand_kg": supply.demand_kg.sum(axis=0),
                "delivered_kg": supply.served_kg.sum(axis=0),
                "shortfall_kg": (supply.demand_kg - supply.served_kg).sum(axis=0),
                "limits_reached": [", ".join(names[on_day]) for on_day in flags.T],
            }
            tables.append(pd.DataFrame(columns))
        return pd.concat(tables, ignore_index=True)
