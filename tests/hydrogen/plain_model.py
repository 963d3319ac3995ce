"""Chain and market as one plain MILP, written from docs/model.md, to check the fast path against.

Every candidate plant has every hour. Nothing is shared with `cosim.hydrogen` or `cosim.market`.
"""

import itertools

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import linprog

from cosim.data.geography import haversine_km
from cosim.technologies.compressor import compression_kwh_per_kg
from cosim.technologies.electrolyser import electrolyser_data
from cosim.technologies.storage import invest_usd_per_kg
from tests.hydrogen.plain_market import add_market, labelled, solve, variable

WAYS = ["onsite", "truck", "levelled", "pipeline"]
CURVE_STEP = 1.05  # chords this short are within 1e-4 of a scale curve


def levelling(needed_kg, keep):
    """The least constant delivery, then the smallest tank. The other unknowns are the levels."""
    days = len(needed_kg)
    change = np.eye(days) - keep * np.roll(np.eye(days), 1, axis=0)
    ones, zeros = np.ones((days, 1)), np.zeros((days, 1))
    found = linprog(
        [1e4, 1, *np.zeros(days)],
        A_ub=np.hstack([zeros, -ones, np.eye(days)]),
        b_ub=zeros,
        A_eq=np.hstack([ones, zeros, -change]),
        b_eq=needed_kg,
    )
    return found.x[:2]


def plain_optimum(pack, scenario, alone, *, coupled, km=None):
    """The added system cost, or the chain's cost at `alone.prices`; None if there is no plan.

    `km` maps (site, station) to a distance that is not the straight one, or to a pair of that
    and the hours on a ferry.
    """
    cost_eur = _solved(pack, scenario, alone, coupled, km)[1]
    return None if cost_eur is None else cost_eur - coupled * alone.cost_eur


def plain_equilibrium(pack, scenario, alone):
    """The added system cost, and the prices with every whole-numbered choice fixed."""
    model, cost_eur = _solved(pack, scenario, alone, True, None)
    chosen = {name: model[name].solution.round() for name in model.integers}
    for name, values in chosen.items():
        model.add_constraints(model[name] == values)
        model[name].relax()
    solve(model, model.objective.expression)
    prices = model.constraints["balance"].dual.transpose("hour", "zone").values
    return cost_eur - alone.cost_eur, pd.DataFrame(prices, pack.times, pack.zones)


def _solved(pack, scenario, alone, coupled, km):
    own = {} if pack.distances is None else pack.distances.set_index(["site", "station"]).km
    chain = PlainChain(pack, scenario, alone, (km or {}) | dict(own))
    load_mw = chain.load_mw()
    if coupled:
        power_eur = add_market(chain.model, pack, scenario, load_mw)
    else:
        power_eur = (load_mw * labelled(alone.prices, "hour", "zone")).sum()
    return chain.model, solve(
        chain.model, linopy.merge([power_eur, *chain.costs, *chain.capital(chain)])
    )


def in_case(asset):
    return getattr(asset, f"{asset.cost_case}_cost_factor", 1)


def daily_demand_kg(pack, scenario):
    flat = np.ones(pack.days)
    factors = flat if pack.demand_profile is None else pack.demand_profile.to_numpy()
    mean_kg = pack.stations.demand_kg_per_day * scenario.demand.scale
    demand_kg = {name: kg * factors for name, kg in mean_kg.items()}
    if scenario.demand.offtakers:
        shapes = {} if pack.offtaker_profiles is None else pack.offtaker_profiles
        for name, kg in pack.offtakers.demand_kg_per_day.items():
            demand_kg[name] = kg * np.asarray(shapes.get(name, flat))
    return demand_kg


class PlainChain:
    def __init__(self, pack, scenario, alone, km, model=None, other_years=()):
        """One of several years shares their `model`, and is sized for their peaks too."""
        self.pack, self.scenario, self.h2, self.alone = pack, scenario, scenario.hydrogen, alone
        self.model, self.costs, self.days = model or linopy.Model(), [], pack.days
        self.may_idle, self.curves, self.tank, self.cavern_t = model is not None, 0, None, None
        electrolyser = self.h2.electrolyser
        self.entry = electrolyser.technology and electrolyser_data(
            electrolyser.technology, electrolyser.year, electrolyser.catalogue
        )
        self.kwh_per_kg = (self.entry or electrolyser).kwh_per_kg
        self.demand_kg = daily_demand_kg(pack, scenario)
        years = [self.demand_kg, *(daily_demand_kg(other, scenario) for other in other_years)]
        self.peak_kg = {name: max(year[name].max() for year in years) for name in self.demand_kg}
        self.list_places()
        self.add_routes(km)
        self.add_plants()
        self.add_balance()
        self.add_conversion()
        if self.h2.renewable.rule != "none":
            self.add_renewable_rules()

    def charge(self, asset):
        rate, basis = self.scenario.finance.wacc, self.scenario.finance.om_basis
        annuity = rate / (1 - (1 + rate) ** -asset.life_years)
        yearly = annuity * (1 + asset.om_share) if basis == "annuity" else annuity + asset.om_share
        return yearly * self.days / 365

    def load_mw(self):
        is_in = np.array(self.pack.zones)[:, None] == self.plants.zone.to_numpy()
        return (self.drawn * labelled(is_in, "zone", "plant")).sum("plant")

    def capital(self, sizes):
        """The yearly cost at this chain's prices of the plants and stores of the chain `sizes`."""
        entry, electrolyser, compression = self.entry, self.h2.electrolyser, self.h2.compression
        compressor_eur = compression.invest_eur_per_kw * self.charge(compression)
        per_kw = compressor_eur * self.each(lambda plant: self.process(plant)[2]) / sizes.kwh_per_kg
        if entry:
            sizes_mw = np.array([0, 10, 100, max(101, sizes.capacity.upper.max())])
            eur_per_kw = np.repeat(
                [entry.invest_small_eur_per_kw, entry.invest_large_eur_per_kw], 2
            )
            yield self.curve(
                sizes.capacity,
                sizes_mw,
                1000 * sizes_mw * eur_per_kw * in_case(electrolyser) * self.charge(entry),
            )
        else:
            per_kw = per_kw + electrolyser.invest_eur_per_kw * in_case(electrolyser) * self.charge(
                electrolyser
            )
        yield (sizes.capacity * (1000 * per_kw)).sum()
        if sizes.tank is not None:
            tank_eur = self.each(
                lambda p: p.figures.tank.invest_eur_per_kg * self.charge(p.figures.tank)
            )
            yield (sizes.tank * tank_eur).sum()
        if sizes.cavern_t is not None:
            cavern = self.h2.storage.cavern
            sizes_t = steps(cavern.min_t, cavern.max_t)
            usd = 1000 * sizes_t * invest_usd_per_kg("rock_cavern", sizes_t)
            yield self.curve(
                sizes.cavern_t, sizes_t, usd * cavern.eur_per_usd * self.charge(cavern)
            )

    def each(self, value):
        return labelled([value(plant) for plant in self.plants.itertuples()], "plant")

    def list_places(self):
        pack, h2 = self.pack, self.h2
        carriers = h2.best_of if h2.carrier == "best" else [h2.carrier]
        places = [pack.stations.assign(role="onsite", carrier="gh2")]
        places += [pack.sites.assign(role="central", carrier=name) for name in carriers]
        if self.scenario.demand.offtakers:
            places.append(pack.offtakers.assign(role="industrial", carrier="gh2"))
        plants = pd.concat(places).reset_index(names="place")
        plants.loc[plants.place.isin(h2.build), "build"] = "yes"
        plants.loc[plants.place.isin(h2.forbid), "build"] = "no"
        plants["stands"] = (plants.existing_mw > 0) | (plants.build == "yes")
        left_out = {"centralised": "onsite", "decentralised": "central"}.get(h2.design)
        plants = plants[plants.stands | (plants.role != left_out)].reset_index(drop=True)
        plants["limits"] = [getattr(h2, role) for role in plants.role]
        plants["figures"] = [getattr(h2.carriers, carrier) for carrier in plants.carrier]
        self.plants = plants

    def add_routes(self, km):
        """A binary for each plant, consumer and way."""
        shape = (len(self.plants), len(self.demand_kg), len(WAYS))
        allowed, cost_eur, busy, peak_kg, sends = np.zeros((5, *shape))
        shipped_kg = np.zeros((*shape, self.days))
        for plant, (consumer, name), (number, way) in itertools.product(
            self.plants.itertuples(), enumerate(self.demand_kg), enumerate(WAYS)
        ):
            if route := self.route(plant, name, way, km):
                at = (plant.Index, consumer, number)
                allowed[at], sends[at] = 1, way in ("truck", "levelled")
                cost_eur[at], busy[at], peak_kg[at], shipped_kg[at] = route
        dims, model = ("plant", "consumer", "way"), self.model
        serve = variable(model, "serve", labelled(allowed, *dims), integer=True)
        model.add_constraints(serve.sum(["plant", "way"]) == 1)
        self.costs.append((serve * labelled(cost_eur, *dims)).sum())
        self.shipped = (serve * labelled(shipped_kg, *dims, "day")).sum(dims[1:])
        self.peak_t = (serve * labelled(peak_kg / 1000, *dims)).sum(dims[1:])
        self.peaks_t, self.means_t = peak_kg.max(axis=2) / 1000, shipped_kg.mean(axis=3) / 1000
        self.built = variable(
            model, "built", self.each(lambda plant: plant.build != "no"), integer=True
        )
        model.add_constraints(serve.sum("way") - self.built <= 0)
        self.serves = variable(model, "serves", self.each(lambda plant: 1), integer=True)
        model.add_constraints(self.serves - serve.sum(dims[1:]) <= 0)
        may_idle = self.each(lambda plant: plant.stands or self.may_idle)
        model.add_constraints(self.built - self.serves <= may_idle)
        place = labelled(pd.get_dummies(self.plants.place), "plant", "place")
        model.add_constraints((self.built * place).sum("plant") <= 1)
        stands = (self.each(lambda plant: plant.stands) * place).max("plant")
        model.add_constraints((self.built * place).sum("plant") >= stands)
        fixed_eur = self.each(lambda plant: plant.fixed_eur_per_year * self.days / 365)
        self.costs.append((self.built * fixed_eur).sum())
        if self.h2.trucks.fleet == "pooled":
            fleet = variable(model, "fleet", self.each(lambda plant: 100), integer=True)
            model.add_constraints(fleet - (serve * labelled(busy, *dims)).sum(dims[1:]) >= 0)
            model.add_constraints(fleet - (serve * labelled(sends, *dims)).sum("way") >= 0)
            self.costs.append((fleet * self.each(self.truck_eur)).sum())

    def truck_eur(self, plant):
        vehicles = (self.h2.trucks.tractor, plant.figures.trailer)
        return sum(vehicle.invest_eur * self.charge(vehicle) for vehicle in vehicles)

    def route(self, plant, name, way, given_km):
        """Cost, busy trucks, peak need and daily shipments; None if there is no such route."""
        h2, figures, demand_kg = self.h2, plant.figures, self.demand_kg[name]
        is_own = plant.role != "central" and plant.place == name and way == "onsite"
        if name not in self.pack.stations.index:
            return (0, 0, self.peak_kg[name], demand_kg) if is_own else None
        kept = 1 - figures.station_loss_share
        if plant.carrier != "gh2":
            kept *= 1 - figures.reconversion.loss_share
        needed_kg, peak_kg = demand_kg / kept, self.peak_kg[name] / kept
        cost_eur, shipped_kg = self.station_eur(name, figures), needed_kg
        if plant.role != "central" or way == "onsite":
            return (cost_eur, 0, peak_kg, shipped_kg) if is_own else None

        station, trucks = self.pack.stations.loc[name], h2.trucks
        km = trucks.detour_factor * haversine_km(plant.lat, plant.lon, station.lat, station.lon)
        km, ferry_h = np.append(given_km.get((plant.place, name), km), 0)[:2]
        if way == "pipeline":
            pipe = h2.pipeline
            if not pipe.enabled or plant.carrier != "gh2" or km > pipe.max_km or ferry_h:
                return None
            flow_mw = peak_kg / 24 * 33.33 / 1000
            cost_eur += (
                km * (pipe.fixed_eur_per_km + pipe.eur_per_mw_km * flow_mw) * self.charge(pipe)
            )
            return cost_eur, 0, peak_kg, shipped_kg
        if km / trucks.speed_km_per_h + ferry_h > trucks.max_one_way_h:
            return None
        if way == "levelled":
            if not h2.storage.enabled or np.ptp(demand_kg) == 0:
                return None
            delivery_kg, tank_kg = levelling(needed_kg, 1 - figures.tank.boil_off_per_day)
            shipped_kg = np.full(self.days, delivery_kg)
            cost_eur += tank_kg * figures.tank.invest_eur_per_kg * self.charge(figures.tank)
        trips = shipped_kg / figures.payload_kg
        trip_h = 2 * (km / trucks.speed_km_per_h + ferry_h) + figures.loading_h
        trip_eur = 2 * km * (trucks.fuel_eur_per_km + trucks.toll_eur_per_km)
        trip_eur += 2 * ferry_h * trucks.ferry_eur_per_h
        cost_eur += trips.sum() * (trip_eur + trip_h * trucks.driver_eur_per_h)
        most_trips = trips.max() if way == "levelled" else peak_kg / figures.payload_kg
        busy = most_trips * trip_h / trucks.hours_per_day
        if trucks.fleet == "per_station":
            cost_eur += max(1, np.ceil(busy)) * self.truck_eur(plant)
        return cost_eur, busy, peak_kg, shipped_kg

    def station_eur(self, name, figures):
        station, names = self.h2.station, self.pack.stations.index
        size_kg = {each: max(station.min_kg_per_day, self.peak_kg[each]) for each in names}
        reference_kg = station.reference_kg_per_day
        doublings = np.log2(sum(size_kg.values()) / (reference_kg * station.reference_count))
        invest_eur = station.invest_eur * in_case(station) * figures.station_cost_factor
        invest_eur *= (size_kg[name] / reference_kg) ** figures.station_scale_exponent
        invest_eur *= (1 - station.learning_rate) ** doublings
        eur_per_t = figures.station_kwh_per_kg * station.power_eur_per_mwh
        eur_per_t += figures.station_heat_kwh_per_kg * self.h2.electrolyser.heat_eur_per_mwh
        return invest_eur * self.charge(station) + self.demand_kg[name].sum() / 1000 * eur_per_t

    def process(self, plant):
        """For each kg made: kg shipped, kWh of conversion, and kWh of compression."""
        compression, figures = self.h2.compression, plant.figures
        if plant.carrier != "gh2":
            kept = 1 - figures.conversion.loss_share
            return kept, figures.conversion.kwh_per_kg + kept * figures.reconversion.kwh_per_kg, 0
        if not compression.enabled:
            return 1, 0, 0
        bar = compression.central_bar if plant.role == "central" else compression.onsite_bar
        return 1 - compression.loss_share, 0, compression_kwh_per_kg(compression.inlet_bar, bar)

    def add_plants(self):
        model, each, entry, electrolyser = self.model, self.each, self.entry, self.h2.electrolyser
        kept, converting, compressing = (
            each(lambda plant, at=at: self.process(plant)[at]) for at in range(3)
        )
        drawn_per_mw = 1 + (converting + compressing) / self.kwh_per_kg

        def limit(plant, key):
            return np.nan_to_num(getattr(plant, key), nan=getattr(plant.limits, key))

        smallest_mw = each(
            lambda plant: (
                plant.existing_mw or max(limit(plant, "min_mw"), plant.limits.min_output_mw)
            )
        )
        most_mw = np.minimum(
            each(lambda plant: max(limit(plant, "max_mw"), plant.existing_mw)),
            each(lambda plant: plant.grid_limit_mw) / drawn_per_mw,
        )
        each_hour = labelled(np.ones(24 * self.days), "hour")
        self.capacity = capacity = variable(model, "capacity", most_mw)
        self.running = running = variable(model, "running", most_mw * each_hour)
        model.add_constraints(capacity - most_mw * self.built <= 0)
        model.add_constraints(capacity - smallest_mw * self.built >= 0)
        model.add_constraints(running - most_mw * self.serves <= 0)
        in_order = (1 - electrolyser.forced_outage_share) * (
            1 - electrolyser.planned_outage_days / 365
        )
        model.add_constraints(running - in_order * capacity <= 0)
        if (least_mw := each(lambda plant: plant.limits.min_output_mw)).any():
            is_on = variable(model, "is_on", (least_mw > -1) * each_hour, integer=True)
            model.add_constraints(running - least_mw * is_on >= 0)
            model.add_constraints(running - most_mw * is_on <= 0)
        self.drawn = running * drawn_per_mw
        day = labelled(np.repeat(np.eye(self.days), 24, axis=0), "hour", "day")
        self.output = (running * (day * kept * 1000 / self.kwh_per_kg)).sum("hour")

        def tariff(key):
            return each(lambda plant: limit(plant, key))

        per_kw = tariff("tariff_eur_per_kw_year") * drawn_per_mw * self.days / 365
        per_mwh = electrolyser.water_l_per_kg * electrolyser.water_eur_per_m3 / self.kwh_per_kg
        if entry:
            per_mwh += 1000 * entry.stack_eur_per_kw / entry.stack_life_h
            per_mwh += entry.heat_kwh_per_kg * electrolyser.heat_eur_per_mwh / self.kwh_per_kg
        per_mwh = per_mwh + tariff("tariff_eur_per_mwh") * drawn_per_mw
        self.costs += [(capacity * (1000 * per_kw)).sum(), (running * per_mwh).sum()]

    def curve(self, amount, points, costs_eur):
        """The amount is zero, or lies on one of the chords between the points."""
        model, name = self.model, f"curve {self.curves}"
        self.curves += 1
        slope = np.diff(costs_eur) / np.diff(points)
        start, end, slope, start_eur = (
            labelled(values, name) for values in (points[:-1], points[1:], slope, costs_eur[:-1])
        )
        ones = xr.ones_like(start) * xr.DataArray(1.0, amount.coords.to_dataset().indexes)
        is_chosen = variable(model, f"{name} chosen", ones, integer=True)
        further = variable(model, f"{name} further", ones * (end - start))
        model.add_constraints(further - (end - start) * is_chosen <= 0)
        model.add_constraints(is_chosen.sum(name) <= 1)
        model.add_constraints((start * is_chosen + further).sum(name) - amount == 0)
        return (start_eur * is_chosen + slope * further).sum()

    def add_balance(self):
        model, each, storage = self.model, self.each, self.h2.storage
        if not storage.enabled:
            model.add_constraints(self.output - self.shipped == 0)
            return
        unlimited = each(lambda plant: np.inf)
        room = self.tank = variable(model, "tank", unlimited)
        may_dig = each(lambda plant: plant.cavern and plant.carrier == "gh2")
        if storage.cavern.enabled and may_dig.any():
            self.cavern_t = variable(model, "cavern", may_dig * storage.cavern.max_t)
            room = self.tank + 1000 * self.cavern_t
        level = variable(model, "level", unlimited * labelled(np.ones(self.days), "day"))
        keep = each(lambda plant: 1 - plant.figures.tank.boil_off_per_day)
        model.add_constraints(level - keep * level.roll(day=1) - self.output + self.shipped == 0)
        model.add_constraints(level - room <= 0)

    def add_conversion(self):
        h2, model = self.h2, self.model
        output_t = self.peak_t
        if h2.storage.enabled:
            output_t = variable(model, "conversion", self.each(lambda plant: np.inf))
            model.add_constraints(self.output - 1000 * output_t <= 0)
        for carrier in sorted(set(self.plants.carrier) - {"gh2"}):
            figures, at = (
                getattr(h2.carriers, carrier),
                np.flatnonzero(self.plants.carrier == carrier),
            )
            # A peak demand is the sum of some stations' peaks, so chords between those are exact.
            peaks_t = self.peaks_t[at].max(axis=0)
            picks = np.array(list(itertools.product([0, 1], repeat=len(peaks_t))))
            sums_t = np.unique(picks @ peaks_t)
            means_t = self.means_t[at]
            any_t = steps(0.999 * means_t[means_t > 0].min(), 1.2 * self.days * peaks_t.sum())
            for unit, amount, sizes_t in (
                (
                    figures.conversion,
                    output_t,
                    np.append(0, any_t) if h2.storage.enabled else sums_t,
                ),
                (figures.reconversion, self.peak_t, sums_t),
            ):
                amount = amount.sel(plant=at)
                if h2.conversion_scale == "system" and h2.carrier != "best":
                    amount = amount.sum()
                scale = (sizes_t / unit.reference_t_per_day) ** unit.scale_exponent
                self.costs.append(
                    self.curve(amount, sizes_t, unit.invest_eur * scale * self.charge(unit))
                )

    def add_renewable_rules(self):
        model, pack, rules = self.model, self.pack, self.h2.renewable
        for zone, plants in self.plants.groupby("zone"):
            at, share = plants.index.to_numpy(), self.alone.renewable_share[zone]
            if rules.zone_rule and share > rules.zone_share:
                excess = self.running.sum("hour") - min(share, 1) * 24 * self.days * self.capacity
                model.add_constraints(excess.sel(plant=at) <= 0)
                continue
            here = pack.generators[pack.generators.zone == zone]
            sources = [rules.wind_carriers, rules.solar_carriers]
            unit_mw = np.array([here.capacity_mw * here.carrier.isin(names) for names in sources])
            installed_mw = labelled(unit_mw.sum(axis=1), "source")
            available = pack.availability.reindex(columns=here.index, fill_value=1.0).to_numpy()
            per_mw = labelled(available @ unit_mw.T, "hour", "source") / installed_mw.clip(1e-9)
            upper = installed_mw * xr.DataArray(np.ones(len(at)), {"plant": at})
            contract = variable(model, f"contract {zone}", upper)
            model.add_constraints(contract.sum("plant") <= installed_mw)
            supply, drawn = (contract * per_mw).sum("source"), self.drawn.sel(plant=at)
            self.costs.append(rules.contract_eur_per_mwh * supply.sum())
            model.add_constraints((drawn - supply).sum("hour") <= 0)

            prices, is_low = self.alone.prices[zone], np.zeros(len(pack.times), bool)
            if rules.low_price_eur_per_mwh is not None:
                allowance = rules.allowance_eur_per_t or self.scenario.market.co2_eur_per_t
                co2_limit = rules.low_price_co2_factor * allowance
                is_low = (prices <= rules.low_price_eur_per_mwh) | (prices < co2_limit)
            excess = drawn * labelled(~is_low, "hour") - supply
            if rules.rule == "monthly":
                month = labelled(pd.get_dummies(pack.times.month), "hour", "month")
                excess = (excess * month).sum("hour")
            model.add_constraints(excess <= 0)


def steps(least, most):
    return np.geomspace(least, most, 2 + int(np.log(most / least) / np.log(CURVE_STEP)))
