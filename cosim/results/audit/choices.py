"""What one written plant is free to choose, and at what cost, in electrolyser MW and kilograms."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from cosim.results.audit import cost_parts as costs
from cosim.results.audit.findings import SLACK_KG
from cosim.results.audit.plan import WrittenPlan, drawn_per_mw
from cosim.results.audit.plants import availability, is_running
from cosim.results.audit.rfnbo import SOURCES, is_low_price
from cosim.results.audit.shape import stated
from cosim.solver.program import Flags, Floats
from cosim.technologies.electrolyser import reference_sizes_mw
from cosim.technologies.finance import DAYS_PER_YEAR
from cosim.technologies.scale import marginal_steps

_FAR = 1e4  # times the day's need: stands for no limit


@dataclass(frozen=True, eq=False)
class SizeChoice:
    """A size from `ends[0]` to `ends[-1]`, with a marginal cost between each two ends."""

    written: float
    ends: Floats
    slopes_eur: Floats

    @property
    def marginal_eur(self) -> float:
        return float(self.slopes_eur[np.searchsorted(self.ends[1:-1], self.written)])

    def cost_eur(self, size: float) -> float:
        """Over that of the least size."""
        return float(self.slopes_eur @ np.clip(size - self.ends[:-1], 0, np.diff(self.ends)))

    def unlimited(self) -> "SizeChoice":
        ends = np.array([0, _FAR * max(self.ends[-1], self.written)])
        return SizeChoice(self.written, ends, np.array([self.marginal_eur]))


@dataclass(frozen=True, eq=False)
class SizeCost:
    """What a size costs over the modelled days, within its limits."""

    written: float
    lower: float
    upper: float
    capital_eur: Callable[[Any], Any]
    other_eur_per_unit: float = 0.0
    kinks: tuple[float, ...] | None = None
    """Given for a cost that is straight between them."""
    grid_unit: float = 1.0
    """That in which a curved cost is cut into steps."""

    def choice(self) -> SizeChoice:
        unit = self.grid_unit
        # The limits hold only to rounding.
        lower, upper = min(self.lower, self.written), max(self.upper, self.written)
        ends, slopes_eur = marginal_steps(
            lambda amount: self.capital_eur(unit * amount),
            self.written / unit,
            lower / unit,
            upper / unit,
            self.kinks,
        )
        return SizeChoice(self.written, unit * ends, slopes_eur / unit + self.other_eur_per_unit)


@dataclass(frozen=True, eq=False)
class PlantChoices:
    sizes: dict[str, SizeChoice]
    """`capacity`, and those of `tank`, `cavern`, `conversion`, `wind` and `solar` that apply."""
    schedule_mw: Floats
    eur_per_mwh: Floats
    """By hour: all that a MWh into the electrolyser costs."""
    kg_per_mwh: float
    need_kg: Floats
    keep_per_day: float
    least_mw: float
    may_run: Flags
    """By hour. With a minimum output, these are the hours in which the plant is on."""
    most_full_load_share: float | None
    contracts: dict[str, Floats]
    """By source and hour: the electrolyser MW that a contracted MW covers."""
    matching_period: Any
    """By hour: the month or hour within which its load must be matched."""
    must_match: Flags
    availability: float

    def shape(self) -> bytes:
        """The same for plants that are multiples of each other, but for their limits."""
        sizes = [size.written for size in self.sizes.values()]
        amounts = np.r_[sizes, self.least_mw, self.need_kg, self.schedule_mw] / self.need_kg.mean()
        slopes = [size.marginal_eur for size in self.sizes.values()]
        rates = np.r_[slopes, self.kg_per_mwh, self.keep_per_day, self.most_full_load_share or 0]
        parts = [amounts, rates, self.eur_per_mwh, self.must_match, *self.contracts.values()]
        return " ".join(self.sizes).encode() + np.concatenate(parts).astype(np.float32).tobytes()


def plant_choices(plan: WrittenPlan, name: str) -> PlantChoices:
    settings, plant, per_kg = plan.settings, plan.plants.loc[name], plan.per_kg.loc[name]
    limits, carrier = getattr(settings, plant["role"]), getattr(settings.carriers, plant["carrier"])
    drawn, kg_per_mwh = drawn_per_mw(plan.per_kg)[name], 1000 / per_kg["production"]
    prices = plan.result.prices[plant["zone"]].to_numpy()
    consumables_eur = costs.consumables_eur_per_kg(plan) * per_kg["made"] * kg_per_mwh
    customers = plan.deliveries.index[plan.deliveries["plant"] == name]
    schedule_mw, hours = plan.schedule_mw[name], plan.schedule_mw.index

    share = stated(plan.result.summary, "renewable_rules", plant["zone"], "grid_share")
    contracts = {}
    if plan.result.contracts is not None and np.isnan(share):
        for source in SOURCES:
            contracts[source] = (
                plan.result.contracts[f"{plant['zone']} {source}"].to_numpy() / drawn
            )
    sizes = {
        key: cost.choice()
        for key, cost in size_costs(plan, name).items()
        if key in contracts or key not in SOURCES
    }
    if plan.year:  # in one year of several, a size costs what it is stated to earn there
        rents_eur = {key: np.array([stated(plan.year, "rents_eur", name, key)]) for key in sizes}
        sizes = {
            key: SizeChoice(size.written, size.ends[[0, -1]], rents_eur[key])
            for key, size in sizes.items()
        }
    is_hourly = settings.renewable.rule == "hourly"
    return PlantChoices(
        sizes,
        schedule_mw.to_numpy(),
        eur_per_mwh=(prices + plant["tariff_eur_per_mwh"]) * drawn + consumables_eur,
        kg_per_mwh=kg_per_mwh,
        need_kg=plan.shipped_kg[customers].to_numpy().sum(axis=1),
        keep_per_day=1 - carrier.tank.boil_off_per_day,
        least_mw=limits.min_output_mw,
        may_run=is_running(schedule_mw, plant["capacity_mw"]).to_numpy()
        | (limits.min_output_mw == 0),
        most_full_load_share=None if np.isnan(share) else share,
        contracts=contracts,
        matching_period=np.arange(len(hours)) if is_hourly else 12 * hours.year + hours.month,
        must_match=~is_low_price(plan, pd.Index([name]))[:, 0],
        availability=availability(plan),
    )


def size_costs(plan: WrittenPlan, name: str) -> dict[str, SizeCost]:
    """`capacity`, and those of `tank`, `cavern`, `conversion`, `wind` and `solar` that apply."""
    sizes = {"capacity": _capacity(plan, name)}
    if plan.settings.storage.enabled:
        own_kg = plan.shipped_kg.loc[:, plan.deliveries["plant"] == name].to_numpy().sum()
        sizes |= _storage(plan, name, _FAR * max(own_kg, 1.0))
    if plan.result.contracts is not None:
        sizes |= {source: _contract(plan, name, source) for source in SOURCES}
    return sizes


def _capacity(plan: WrittenPlan, name: str) -> SizeCost:
    plant, per_kg = plan.plants.loc[name], plan.per_kg.loc[name]
    rules, drawn = plan.rules.loc[name], drawn_per_mw(plan.per_kg)[name]
    eur_per_kw = costs.compressor_eur_per_kw(plan) * per_kg["compression"] / per_kg["production"]
    return SizeCost(
        plant["capacity_mw"],
        max(
            rules["least_mw"],
            getattr(plan.settings, plant["role"]).min_output_mw / availability(plan),
        ),
        np.fmin(rules["most_mw"], plant["grid_limit_mw"] / drawn),
        lambda mw: costs.electrolyser_eur(plan, 1000 * mw) + 1000 * mw * eur_per_kw,
        1000 * plant["tariff_eur_per_kw_year"] * drawn * plan.days / DAYS_PER_YEAR,
        reference_sizes_mw(),
    )


def _storage(plan: WrittenPlan, name: str, far_kg: float) -> dict[str, SizeCost]:
    """A plant keeps its cavern, or stays without one."""
    settings, plant = plan.settings, plan.plants.loc[name]
    carrier, cavern = getattr(settings.carriers, plant["carrier"]), settings.storage.cavern
    tank_eur = carrier.tank.invest_eur_per_kg * costs.charge(plan, carrier.tank)
    sizes = {"tank": SizeCost(plant["tank_kg"], 0, far_kg, lambda kg: tank_eur * kg, kinks=())}
    if plant["cavern_kg"] > SLACK_KG:
        limits_kg = 1000 * cavern.min_t, 1000 * cavern.max_t
        sizes["cavern"] = SizeCost(
            plant["cavern_kg"], *limits_kg, partial(costs.cavern_eur, plan), grid_unit=1000
        )
    if plant["carrier"] != "gh2":
        own_kg = plant["conversion_kg_per_day"]
        sharing = plan.plants["carrier"] == plant["carrier"]
        others_kg = plan.plants.loc[sharing, "conversion_kg_per_day"].sum() - own_kg
        others_kg *= costs.is_one_conversion_unit(plan)
        sizes["conversion"] = SizeCost(
            own_kg,
            0,
            far_kg,
            lambda kg: costs.conversion_unit_eur(plan, carrier.conversion, others_kg + kg),
        )
    return sizes


def _contract(plan: WrittenPlan, name: str, source: str) -> SizeCost:
    """A plant can add only what no other has under contract."""
    plants, zone = plan.plants, plan.plants.at[name, "zone"]
    taken_mw = plants.loc[plants["zone"] == zone, f"contracted_{source}_mw"]
    installed_mw = stated(plan.result.summary, "renewable_rules", zone, f"{source}_mw")
    most_mw = taken_mw[name] + max(installed_mw - taken_mw.sum(), 0)
    output_mwh = pd.DataFrame(plan.result.contracts)[f"{zone} {source}"].sum()
    eur_per_mw = plan.settings.renewable.contract_eur_per_mwh * output_mwh
    return SizeCost(taken_mw[name], 0, most_mw, np.zeros_like, eur_per_mw, kinks=())
