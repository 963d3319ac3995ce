# Every other scenario extends this one, so it holds a value for every key, also for the options
# that the thesis does not use. Units are in the keys; `sources` at the end credits each figure.
format_version: 2
description: >-
  The assumptions of Rodrigues' thesis on a Swedish hydrogen supply chain in 2030: a closed market
  with hydro at a flat cost, which gives prices far below today's.
network: sweden
weather: []
weather_years: 0
periods: []

finance: {wacc: 0.04, om_basis: annuity, price_year: null}

market:
  lost_load_eur_per_mwh: 4000
  co2_eur_per_t: 0
  transfer_share: 1
  border_share: 1
  load_scale: 1
  investment: false
  neighbours_respond: true

demand:
  scale: 1
  seasonal: false
  peak_ratio: null
  trucks: {vehicles: 7200, km_per_year: 40410, kg_per_100km: 8}
  cars: {vehicles: 103700, km_per_year: 11000, kg_per_100km: 0.63}
  station_kg_per_day: 1000
  truck_station_spacing_km: 40
  afir: false
  afir_max_gap_km: 200
  offtakers: false
  top_up: false
  fleet_remark: ""

hydrogen:
  design: centralised
  carrier: gh2
  best_of: [gh2, lh2, lohc]
  build: []
  forbid: []
  conversion_scale: system
  electrolyser:
    technology: null
    year: 2030
    catalogue: dea
    invest_eur_per_kw: 500
    large_invest_eur_per_kw: null
    life_years: 10
    om_share: 0.03
    kwh_per_kg: 47.6
    heat_kwh_per_kg: 0
    stack_eur_per_kw: 0
    stack_life_h: null
    water_l_per_kg: 0
    water_eur_per_m3: 4
    heat_eur_per_mwh: 40
    forced_outage_share: 0
    planned_outage_days: 0
    cost_case: central
    low_cost_factor: 1
    high_cost_factor: 1
  central: {min_mw: 10, max_mw: 100, min_output_mw: 0, tariff_eur_per_kw_year: 0, tariff_eur_per_mwh: 0}
  onsite: {min_mw: 0, max_mw: 4, min_output_mw: 0, tariff_eur_per_kw_year: 0, tariff_eur_per_mwh: 0}
  industrial: {min_mw: 0, max_mw: 10000, min_output_mw: 0, tariff_eur_per_kw_year: 0, tariff_eur_per_mwh: 0}
  station:
    invest_eur: 780000
    reference_kg_per_day: 212
    reference_count: 400
    learning_rate: 0.06
    min_kg_per_day: 1000
    life_years: 10
    om_share: 0.05
    power_eur_per_mwh: 150
    cost_case: central
    low_cost_factor: 1
    high_cost_factor: 1
  trucks:
    fleet: per_station
    hours_per_day: 24
    distances: straight
    detour_factor: 1.3
    speed_km_per_h: 50
    max_one_way_h: 12
    fuel_eur_per_km: 0.32
    toll_eur_per_km: 0.15
    driver_eur_per_h: 20
    ferry_eur_per_h: 250
    tractor: {invest_eur: 160000, life_years: 8, om_share: 0.12}
  carriers:
    gh2:
      trailer: {invest_eur: 660000, life_years: 12, om_share: 0.02}
      payload_kg: 1000
      loading_h: 0
      station_cost_factor: 0.6
      station_scale_exponent: 0.7
      station_kwh_per_kg: 1.6
      station_heat_kwh_per_kg: 0
      station_loss_share: 0
      tank: {invest_eur_per_kg: 500, life_years: 20, om_share: 0.02, boil_off_per_day: 0}
    lh2:
      trailer: {invest_eur: 860000, life_years: 12, om_share: 0.02}
      payload_kg: 4000
      loading_h: 0
      station_cost_factor: 0.9
      station_scale_exponent: 0.6
      station_kwh_per_kg: 0.6
      station_heat_kwh_per_kg: 0
      station_loss_share: 0
      tank: {invest_eur_per_kg: 25, life_years: 20, om_share: 0.02, boil_off_per_day: 0.001}
      conversion:  # the liquefier
        {invest_eur: 105000000, reference_t_per_day: 50, scale_exponent: 0.66,
         life_years: 20, om_share: 0.04, kwh_per_kg: 6.78, loss_share: 0}
      reconversion:  # the evaporator
        {invest_eur: 3000, reference_t_per_day: 1, scale_exponent: 1,
         life_years: 10, om_share: 0.03, kwh_per_kg: 0.6, loss_share: 0}
    lohc:
      trailer: {invest_eur: 150000, life_years: 12, om_share: 0.02}
      payload_kg: 1620
      loading_h: 0
      station_cost_factor: 1.4
      station_scale_exponent: 0.66
      station_kwh_per_kg: 4.4
      station_heat_kwh_per_kg: 11.7
      station_loss_share: 0
      tank: {invest_eur_per_kg: 50, life_years: 20, om_share: 0.02, boil_off_per_day: 0}
      conversion:  # hydrogenation
        {invest_eur: 40000000, reference_t_per_day: 300, scale_exponent: 0.6,
         life_years: 20, om_share: 0.03, kwh_per_kg: 0.37, loss_share: 0}
      reconversion:  # release
        {invest_eur: 30000000, reference_t_per_day: 300, scale_exponent: 0.6,
         life_years: 20, om_share: 0.03, kwh_per_kg: 0.37, loss_share: 0}
  compression:
    enabled: false
    inlet_bar: 30
    central_bar: 500
    onsite_bar: 200
    invest_eur_per_kw: 2000
    life_years: 15
    om_share: 0.04
    loss_share: 0
  storage:
    enabled: false
    cavern: {enabled: true, min_t: 20, max_t: 50000, eur_per_usd: 0.893, life_years: 30, om_share: 0.02}
  pipeline:
    enabled: false
    fixed_eur_per_km: 300000
    eur_per_mw_km: 382
    max_km: 300
    life_years: 50
    om_share: 0.03
  renewable:
    rule: none
    zone_rule: true
    zone_share: 0.9
    low_price_eur_per_mwh: 20
    low_price_co2_factor: 0.36
    allowance_eur_per_t: null
    contract_eur_per_mwh: 5
    # These hold every renewable carrier that cosim's importers write.
    wind_carriers: [wind, onwind, offwind, offwind-ac, offwind-dc, offwind-float, wind onshore,
                    wind offshore, onshore wind, offshore wind]
    solar_carriers: [solar, pv, solar rooftop, solar-hsat]
    other_carriers: [hydro, ror, run of river, run-of-river, storage hydro, reservoir, marine,
                     biomass, solid biomass, biogas, geothermal, other renewable]

# These count only where `finance.price_year` is set. 2020 is assumed for every cost whose source
# states no year, and for those that are assumed themselves.
price_years:
  hydrogen: 2020
  hydrogen.storage.cavern: 2019
  hydrogen.pipeline.eur_per_mw_km: 2025
  hydrogen.trucks.ferry_eur_per_h: 2025

sources:
  hydrogen.best_of: The three carriers of the thesis.
  finance.wacc: Assumed. The thesis gives none; 4 % reproduces its capital costs.
  finance.om_basis: Rodrigues, eq. 4.3.
  finance.price_year: Assumed. The thesis takes each cost as its source states it.
  market: Assumed; neutral values that leave the pack as it is.
  market.lost_load_eur_per_mwh: Assumed, at the European day-ahead price cap; nominal EUR.
  weather_years: Assumed.
  periods: Assumed.
  demand: Assumed.
  demand.trucks: Rodrigues, Tables 4.1 and 4.2.
  demand.cars: Rodrigues, Tables 4.1 and 4.2.
  demand.station_kg_per_day: Rodrigues, section 4.4.1.
  demand.afir_max_gap_km: AFIR, Article 6, from secondary sources.
  hydrogen: Assumed.
  hydrogen.electrolyser: Rodrigues, section 4.4.2; price year not stated.
  hydrogen.electrolyser.year: Assumed.
  hydrogen.electrolyser.catalogue: Assumed.
  hydrogen.electrolyser.water_eur_per_m3: Reuss et al. (HIM model); price year not stated.
  hydrogen.electrolyser.heat_eur_per_mwh: Assumed.
  hydrogen.electrolyser.forced_outage_share: Assumed; the thesis has none.
  hydrogen.electrolyser.planned_outage_days: Assumed; the thesis has none.
  hydrogen.electrolyser.cost_case: Assumed; the thesis has none.
  hydrogen.electrolyser.low_cost_factor: Assumed; the thesis has none.
  hydrogen.electrolyser.high_cost_factor: Assumed; the thesis has none.
  hydrogen.station.cost_case: Assumed; the thesis has none.
  hydrogen.station.low_cost_factor: Assumed; the thesis has none.
  hydrogen.station.high_cost_factor: Assumed; the thesis has none.
  hydrogen.trucks.ferry_eur_per_h: Assumed; EUR 2025.
  hydrogen.central.min_mw: Rodrigues, section 4.4.2.
  hydrogen.central.max_mw: Rodrigues, section 4.4.2.
  hydrogen.onsite.max_mw: Rodrigues, section 4.4.2.
  hydrogen.station: Rodrigues, eq. 4.36 and Table 4.3; price year not stated.
  hydrogen.station.power_eur_per_mwh: Assumed; implied by the thesis's 0.24 EUR/kg of station power.
  hydrogen.trucks: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.trucks.fuel_eur_per_km: Rodrigues' 8 kg/100 km at an assumed 4 EUR/kg.
  hydrogen.carriers.gh2: Rodrigues, Table 4.3 and section 4.4.3; price year not stated.
  hydrogen.carriers.lh2: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; price year not stated.
  hydrogen.carriers.lohc: Reuss et al. (HIM model), less losses and loading; price year not stated.
  hydrogen.carriers.gh2.tank: Reuss et al. (HIM model), 500-bar tank; price year not stated.
  hydrogen.carriers.lh2.tank: Reuss et al. (HIM model); price year not stated.
  hydrogen.carriers.lh2.tank.boil_off_per_day: Assumed.
  hydrogen.storage.cavern.eur_per_usd: Assumed, near the mean rate of 2019.
  hydrogen.pipeline.eur_per_mw_km: PyPSA technology-data, a new trunk line of 16.9 GW; EUR 2025.
  hydrogen.pipeline.life_years: PyPSA technology-data, new pipeline.
  hydrogen.renewable.zone_share: Regulation 2023/1184, from secondary sources.
  hydrogen.renewable.low_price_eur_per_mwh: Regulation 2023/1184, from secondary sources; nominal EUR.
  hydrogen.renewable.low_price_co2_factor: Regulation 2023/1184, from secondary sources.
