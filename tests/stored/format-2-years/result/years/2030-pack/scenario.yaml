format_version: 2
name: scenario
description: ''
network: pack
weather: []
weather_years: 0
periods: []
finance:
  wacc: 0.04
  om_basis: annuity
market:
  lost_load_eur_per_mwh: 4000.0
  co2_eur_per_t: 0.0
  transfer_share: 1.0
  border_share: 1.0
  load_scale: 1.0
  investment: false
  neighbours_respond: true
demand:
  scale: 0.5
  seasonal: false
  peak_ratio: null
  trucks:
    vehicles: 7200.0
    km_per_year: 40410.0
    kg_per_100km: 8.0
  cars:
    vehicles: 103700.0
    km_per_year: 11000.0
    kg_per_100km: 0.63
  station_kg_per_day: 1000.0
  truck_station_spacing_km: 40.0
  afir: false
  afir_max_gap_km: 200.0
  offtakers: false
  top_up: false
hydrogen:
  design: centralised
  carrier: gh2
  best_of:
  - gh2
  - lh2
  - lohc
  build: []
  forbid: []
  conversion_scale: system
  electrolyser:
    life_years: 10.0
    om_share: 0.03
    technology: null
    year: 2030
    catalogue: dea
    invest_eur_per_kw: 1400.0
    large_invest_eur_per_kw: null
    kwh_per_kg: 47.6
    heat_kwh_per_kg: 0.0
    stack_eur_per_kw: 0.0
    stack_life_h: null
    water_l_per_kg: 0.0
    water_eur_per_m3: 4.0
    heat_eur_per_mwh: 40.0
  central:
    tariff_eur_per_kw_year: 0.0
    tariff_eur_per_mwh: 0.0
    min_mw: 2.0
    max_mw: 100.0
    min_output_mw: 0.0
  onsite:
    tariff_eur_per_kw_year: 0.0
    tariff_eur_per_mwh: 0.0
    min_mw: 0.0
    max_mw: 4.0
    min_output_mw: 0.0
  industrial:
    tariff_eur_per_kw_year: 0.0
    tariff_eur_per_mwh: 0.0
    min_mw: 0.0
    max_mw: 10000.0
    min_output_mw: 0.0
  station:
    life_years: 10.0
    om_share: 0.05
    invest_eur: 780000.0
    reference_kg_per_day: 212.0
    reference_count: 400.0
    learning_rate: 0.06
    min_kg_per_day: 1000.0
    power_eur_per_mwh: 150.0
  trucks:
    fleet: per_station
    hours_per_day: 24.0
    distances: straight
    detour_factor: 1.3
    speed_km_per_h: 50.0
    max_one_way_h: 12.0
    fuel_eur_per_km: 0.32
    toll_eur_per_km: 0.15
    driver_eur_per_h: 20.0
    tractor:
      life_years: 8.0
      om_share: 0.12
      invest_eur: 160000.0
  carriers:
    gh2:
      trailer:
        life_years: 12.0
        om_share: 0.02
        invest_eur: 660000.0
      payload_kg: 1000.0
      loading_h: 0.0
      station_cost_factor: 0.6
      station_scale_exponent: 0.7
      station_kwh_per_kg: 1.6
      station_heat_kwh_per_kg: 0.0
      station_loss_share: 0.0
      tank:
        life_years: 20.0
        om_share: 0.02
        invest_eur_per_kg: 500.0
        boil_off_per_day: 0.0
    lh2:
      trailer:
        life_years: 12.0
        om_share: 0.02
        invest_eur: 860000.0
      payload_kg: 4000.0
      loading_h: 0.0
      station_cost_factor: 0.9
      station_scale_exponent: 0.6
      station_kwh_per_kg: 0.6
      station_heat_kwh_per_kg: 0.0
      station_loss_share: 0.0
      tank:
        life_years: 20.0
        om_share: 0.02
        invest_eur_per_kg: 25.0
        boil_off_per_day: 0.001
      conversion:
        life_years: 20.0
        om_share: 0.04
        invest_eur: 105000000.0
        reference_t_per_day: 50.0
        scale_exponent: 0.66
        kwh_per_kg: 6.78
        loss_share: 0.0
      reconversion:
        life_years: 10.0
        om_share: 0.03
        invest_eur: 3000.0
        reference_t_per_day: 1.0
        scale_exponent: 1.0
        kwh_per_kg: 0.6
        loss_share: 0.0
    lohc:
      trailer:
        life_years: 12.0
        om_share: 0.02
        invest_eur: 150000.0
      payload_kg: 1620.0
      loading_h: 0.0
      station_cost_factor: 1.4
      station_scale_exponent: 0.66
      station_kwh_per_kg: 4.4
      station_heat_kwh_per_kg: 11.7
      station_loss_share: 0.0
      tank:
        life_years: 20.0
        om_share: 0.02
        invest_eur_per_kg: 50.0
        boil_off_per_day: 0.0
      conversion:
        life_years: 20.0
        om_share: 0.03
        invest_eur: 40000000.0
        reference_t_per_day: 300.0
        scale_exponent: 0.6
        kwh_per_kg: 0.37
        loss_share: 0.0
      reconversion:
        life_years: 20.0
        om_share: 0.03
        invest_eur: 30000000.0
        reference_t_per_day: 300.0
        scale_exponent: 0.6
        kwh_per_kg: 0.37
        loss_share: 0.0
  compression:
    life_years: 15.0
    om_share: 0.04
    enabled: false
    inlet_bar: 30.0
    central_bar: 500.0
    onsite_bar: 200.0
    invest_eur_per_kw: 2000.0
    loss_share: 0.0
  storage:
    enabled: false
    cavern:
      life_years: 30.0
      om_share: 0.02
      enabled: true
      min_t: 20.0
      max_t: 50000.0
      eur_per_usd: 0.893
  pipeline:
    life_years: 50.0
    om_share: 0.03
    enabled: false
    fixed_eur_per_km: 300000.0
    eur_per_mw_km: 382.0
    max_km: 300.0
  renewable:
    rule: none
    zone_rule: true
    zone_share: 0.9
    low_price_eur_per_mwh: 20.0
    low_price_co2_factor: 0.36
    allowance_eur_per_t: null
    contract_eur_per_mwh: 5.0
    wind_carriers:
    - wind
    - onwind
    - offwind
    - offwind-ac
    - offwind-dc
    - offwind-float
    - wind onshore
    - wind offshore
    - onshore wind
    - offshore wind
    solar_carriers:
    - solar
    - pv
    - solar rooftop
    - solar-hsat
    other_carriers:
    - hydro
    - ror
    - run of river
    - run-of-river
    - storage hydro
    - reservoir
    - marine
    - biomass
    - solid biomass
    - biogas
    - geothermal
    - other renewable
coupling:
  method: bids
  gap: 0.0001
  price_tolerance_eur_per_mwh: 0.1
  max_rounds: 30
solver:
  name: highs
  gap: 0.001
  time_limit_s: null
  threads: null
  options: {}
sources:
  weather_years: Assumed.
  periods: Set by the user.
  finance.wacc: Assumed. The thesis gives none; 4 % reproduces its capital costs.
  finance.om_basis: Rodrigues, eq. 4.3.
  market.lost_load_eur_per_mwh: Assumed, at the European day-ahead price cap; nominal EUR.
  market.co2_eur_per_t: Assumed; neutral values that leave the pack as it is.
  market.transfer_share: Assumed; neutral values that leave the pack as it is.
  market.border_share: Assumed; neutral values that leave the pack as it is.
  market.load_scale: Assumed; neutral values that leave the pack as it is.
  market.investment: Assumed; neutral values that leave the pack as it is.
  market.neighbours_respond: Assumed; neutral values that leave the pack as it is.
  demand.scale: Set in scenario.yaml.
  demand.seasonal: Assumed.
  demand.peak_ratio: Assumed.
  demand.trucks.vehicles: Rodrigues, Tables 4.1 and 4.2.
  demand.trucks.km_per_year: Rodrigues, Tables 4.1 and 4.2.
  demand.trucks.kg_per_100km: Rodrigues, Tables 4.1 and 4.2.
  demand.cars.vehicles: Rodrigues, Tables 4.1 and 4.2.
  demand.cars.km_per_year: Rodrigues, Tables 4.1 and 4.2.
  demand.cars.kg_per_100km: Rodrigues, Tables 4.1 and 4.2.
  demand.station_kg_per_day: Rodrigues, section 4.4.1.
  demand.truck_station_spacing_km: Assumed.
  demand.afir: Assumed.
  demand.afir_max_gap_km: AFIR, Article 6, from secondary sources.
  demand.offtakers: Assumed.
  demand.top_up: Assumed.
  hydrogen.design: Assumed.
  hydrogen.carrier: Assumed.
  hydrogen.best_of: The three carriers of the thesis.
  hydrogen.build: Assumed.
  hydrogen.forbid: Assumed.
  hydrogen.conversion_scale: Assumed.
  hydrogen.electrolyser.technology: Rodrigues, section 4.4.2; price year not stated.
  hydrogen.electrolyser.year: The period's first year.
  hydrogen.electrolyser.catalogue: Assumed.
  hydrogen.electrolyser.invest_eur_per_kw: Set in scenario.yaml.
  hydrogen.electrolyser.large_invest_eur_per_kw: Set in scenario.yaml.
  hydrogen.electrolyser.life_years: Rodrigues, section 4.4.2; price year not stated.
  hydrogen.electrolyser.om_share: Rodrigues, section 4.4.2; price year not stated.
  hydrogen.electrolyser.kwh_per_kg: Rodrigues, section 4.4.2; price year not stated.
  hydrogen.electrolyser.heat_kwh_per_kg: Rodrigues, section 4.4.2; price year not stated.
  hydrogen.electrolyser.stack_eur_per_kw: Rodrigues, section 4.4.2; price year not stated.
  hydrogen.electrolyser.stack_life_h: Rodrigues, section 4.4.2; price year not stated.
  hydrogen.electrolyser.water_l_per_kg: Rodrigues, section 4.4.2; price year not stated.
  hydrogen.electrolyser.water_eur_per_m3: Reuss et al. (HIM model); price year not stated.
  hydrogen.electrolyser.heat_eur_per_mwh: Assumed.
  hydrogen.central.min_mw: Set in scenario.yaml.
  hydrogen.central.max_mw: Rodrigues, section 4.4.2.
  hydrogen.central.min_output_mw: Assumed.
  hydrogen.central.tariff_eur_per_kw_year: Assumed.
  hydrogen.central.tariff_eur_per_mwh: Assumed.
  hydrogen.onsite.min_mw: Assumed.
  hydrogen.onsite.max_mw: Rodrigues, section 4.4.2.
  hydrogen.onsite.min_output_mw: Assumed.
  hydrogen.onsite.tariff_eur_per_kw_year: Assumed.
  hydrogen.onsite.tariff_eur_per_mwh: Assumed.
  hydrogen.industrial.min_mw: Assumed.
  hydrogen.industrial.max_mw: Assumed.
  hydrogen.industrial.min_output_mw: Assumed.
  hydrogen.industrial.tariff_eur_per_kw_year: Assumed.
  hydrogen.industrial.tariff_eur_per_mwh: Assumed.
  hydrogen.station.invest_eur: Rodrigues, eq. 4.36 and Table 4.3; price year not stated.
  hydrogen.station.reference_kg_per_day: Rodrigues, eq. 4.36 and Table 4.3; price year not stated.
  hydrogen.station.reference_count: Rodrigues, eq. 4.36 and Table 4.3; price year not stated.
  hydrogen.station.learning_rate: Rodrigues, eq. 4.36 and Table 4.3; price year not stated.
  hydrogen.station.min_kg_per_day: Rodrigues, eq. 4.36 and Table 4.3; price year not stated.
  hydrogen.station.life_years: Rodrigues, eq. 4.36 and Table 4.3; price year not stated.
  hydrogen.station.om_share: Rodrigues, eq. 4.36 and Table 4.3; price year not stated.
  hydrogen.station.power_eur_per_mwh: Assumed; implied by the thesis's 0.24 EUR/kg of station power.
  hydrogen.trucks.fleet: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.trucks.hours_per_day: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.trucks.distances: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.trucks.detour_factor: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.trucks.speed_km_per_h: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.trucks.max_one_way_h: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.trucks.fuel_eur_per_km: Rodrigues' 8 kg/100 km at an assumed 4 EUR/kg.
  hydrogen.trucks.toll_eur_per_km: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.trucks.driver_eur_per_h: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.trucks.tractor.invest_eur: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.trucks.tractor.life_years: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.trucks.tractor.om_share: Rodrigues, section 4.4.3; price year not stated.
  hydrogen.carriers.gh2.trailer.invest_eur: Rodrigues, Table 4.3 and section 4.4.3; price year not 
    stated.
  hydrogen.carriers.gh2.trailer.life_years: Rodrigues, Table 4.3 and section 4.4.3; price year not 
    stated.
  hydrogen.carriers.gh2.trailer.om_share: Rodrigues, Table 4.3 and section 4.4.3; price year not 
    stated.
  hydrogen.carriers.gh2.payload_kg: Rodrigues, Table 4.3 and section 4.4.3; price year not stated.
  hydrogen.carriers.gh2.loading_h: Rodrigues, Table 4.3 and section 4.4.3; price year not stated.
  hydrogen.carriers.gh2.station_cost_factor: Rodrigues, Table 4.3 and section 4.4.3; price year not 
    stated.
  hydrogen.carriers.gh2.station_scale_exponent: Rodrigues, Table 4.3 and section 4.4.3; price year 
    not stated.
  hydrogen.carriers.gh2.station_kwh_per_kg: Rodrigues, Table 4.3 and section 4.4.3; price year not 
    stated.
  hydrogen.carriers.gh2.station_heat_kwh_per_kg: Rodrigues, Table 4.3 and section 4.4.3; price year 
    not stated.
  hydrogen.carriers.gh2.station_loss_share: Rodrigues, Table 4.3 and section 4.4.3; price year not 
    stated.
  hydrogen.carriers.gh2.tank.invest_eur_per_kg: Reuss et al. (HIM model), 500-bar tank; price year 
    not stated.
  hydrogen.carriers.gh2.tank.life_years: Reuss et al. (HIM model), 500-bar tank; price year not 
    stated.
  hydrogen.carriers.gh2.tank.om_share: Reuss et al. (HIM model), 500-bar tank; price year not 
    stated.
  hydrogen.carriers.gh2.tank.boil_off_per_day: Reuss et al. (HIM model), 500-bar tank; price year 
    not stated.
  hydrogen.carriers.lh2.trailer.invest_eur: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; price 
    year not stated.
  hydrogen.carriers.lh2.trailer.life_years: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; price 
    year not stated.
  hydrogen.carriers.lh2.trailer.om_share: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; price 
    year not stated.
  hydrogen.carriers.lh2.payload_kg: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; price year not 
    stated.
  hydrogen.carriers.lh2.loading_h: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; price year not 
    stated.
  hydrogen.carriers.lh2.station_cost_factor: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; price 
    year not stated.
  hydrogen.carriers.lh2.station_scale_exponent: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lh2.station_kwh_per_kg: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; price 
    year not stated.
  hydrogen.carriers.lh2.station_heat_kwh_per_kg: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lh2.station_loss_share: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; price 
    year not stated.
  hydrogen.carriers.lh2.tank.invest_eur_per_kg: Reuss et al. (HIM model); price year not stated.
  hydrogen.carriers.lh2.tank.life_years: Reuss et al. (HIM model); price year not stated.
  hydrogen.carriers.lh2.tank.om_share: Reuss et al. (HIM model); price year not stated.
  hydrogen.carriers.lh2.tank.boil_off_per_day: Assumed.
  hydrogen.carriers.lh2.conversion.invest_eur: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lh2.conversion.reference_t_per_day: Rodrigues, Tables 4.3 and 4.5 and section 
    4.4.3; price year not stated.
  hydrogen.carriers.lh2.conversion.scale_exponent: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lh2.conversion.life_years: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lh2.conversion.om_share: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; price 
    year not stated.
  hydrogen.carriers.lh2.conversion.kwh_per_kg: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lh2.conversion.loss_share: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lh2.reconversion.invest_eur: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lh2.reconversion.reference_t_per_day: Rodrigues, Tables 4.3 and 4.5 and section 
    4.4.3; price year not stated.
  hydrogen.carriers.lh2.reconversion.scale_exponent: Rodrigues, Tables 4.3 and 4.5 and section 
    4.4.3; price year not stated.
  hydrogen.carriers.lh2.reconversion.life_years: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lh2.reconversion.om_share: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lh2.reconversion.kwh_per_kg: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lh2.reconversion.loss_share: Rodrigues, Tables 4.3 and 4.5 and section 4.4.3; 
    price year not stated.
  hydrogen.carriers.lohc.trailer.invest_eur: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.trailer.life_years: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.trailer.om_share: Reuss et al. (HIM model), less losses and loading; price 
    year not stated.
  hydrogen.carriers.lohc.payload_kg: Reuss et al. (HIM model), less losses and loading; price year 
    not stated.
  hydrogen.carriers.lohc.loading_h: Reuss et al. (HIM model), less losses and loading; price year 
    not stated.
  hydrogen.carriers.lohc.station_cost_factor: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.station_scale_exponent: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.station_kwh_per_kg: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.station_heat_kwh_per_kg: Reuss et al. (HIM model), less losses and loading;
    price year not stated.
  hydrogen.carriers.lohc.station_loss_share: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.tank.invest_eur_per_kg: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.tank.life_years: Reuss et al. (HIM model), less losses and loading; price 
    year not stated.
  hydrogen.carriers.lohc.tank.om_share: Reuss et al. (HIM model), less losses and loading; price 
    year not stated.
  hydrogen.carriers.lohc.tank.boil_off_per_day: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.conversion.invest_eur: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.conversion.reference_t_per_day: Reuss et al. (HIM model), less losses and 
    loading; price year not stated.
  hydrogen.carriers.lohc.conversion.scale_exponent: Reuss et al. (HIM model), less losses and 
    loading; price year not stated.
  hydrogen.carriers.lohc.conversion.life_years: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.conversion.om_share: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.conversion.kwh_per_kg: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.conversion.loss_share: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.reconversion.invest_eur: Reuss et al. (HIM model), less losses and loading;
    price year not stated.
  hydrogen.carriers.lohc.reconversion.reference_t_per_day: Reuss et al. (HIM model), less losses and
    loading; price year not stated.
  hydrogen.carriers.lohc.reconversion.scale_exponent: Reuss et al. (HIM model), less losses and 
    loading; price year not stated.
  hydrogen.carriers.lohc.reconversion.life_years: Reuss et al. (HIM model), less losses and loading;
    price year not stated.
  hydrogen.carriers.lohc.reconversion.om_share: Reuss et al. (HIM model), less losses and loading; 
    price year not stated.
  hydrogen.carriers.lohc.reconversion.kwh_per_kg: Reuss et al. (HIM model), less losses and loading;
    price year not stated.
  hydrogen.carriers.lohc.reconversion.loss_share: Reuss et al. (HIM model), less losses and loading;
    price year not stated.
  hydrogen.compression.enabled: Assumed.
  hydrogen.compression.inlet_bar: Assumed.
  hydrogen.compression.central_bar: Assumed.
  hydrogen.compression.onsite_bar: Assumed.
  hydrogen.compression.invest_eur_per_kw: Assumed.
  hydrogen.compression.life_years: Assumed.
  hydrogen.compression.om_share: Assumed.
  hydrogen.compression.loss_share: Assumed.
  hydrogen.storage.enabled: Assumed.
  hydrogen.storage.cavern.enabled: Assumed.
  hydrogen.storage.cavern.min_t: Assumed.
  hydrogen.storage.cavern.max_t: Assumed.
  hydrogen.storage.cavern.eur_per_usd: Assumed, near the mean rate of 2019.
  hydrogen.storage.cavern.life_years: Assumed.
  hydrogen.storage.cavern.om_share: Assumed.
  hydrogen.pipeline.enabled: Assumed.
  hydrogen.pipeline.fixed_eur_per_km: Assumed.
  hydrogen.pipeline.eur_per_mw_km: PyPSA technology-data, new pipeline; price year not stated.
  hydrogen.pipeline.max_km: Assumed.
  hydrogen.pipeline.life_years: PyPSA technology-data, new pipeline.
  hydrogen.pipeline.om_share: Assumed.
  hydrogen.renewable.rule: Assumed.
  hydrogen.renewable.zone_rule: Assumed.
  hydrogen.renewable.zone_share: Regulation 2023/1184, from secondary sources.
  hydrogen.renewable.low_price_eur_per_mwh: Regulation 2023/1184, from secondary sources; nominal 
    EUR.
  hydrogen.renewable.low_price_co2_factor: Regulation 2023/1184, from secondary sources.
  hydrogen.renewable.allowance_eur_per_t: Assumed.
  hydrogen.renewable.contract_eur_per_mwh: Assumed.
  hydrogen.renewable.wind_carriers: Assumed.
  hydrogen.renewable.solar_carriers: Assumed.
  hydrogen.renewable.other_carriers: Assumed.
user_keys:
- coupling.gap
- hydrogen.central.min_mw
- demand.scale
- hydrogen.electrolyser.invest_eur_per_kw
