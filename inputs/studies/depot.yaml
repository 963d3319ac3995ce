# The waste collection fleet of Vincenti et al. 2023. Its GPS logs are not public, so the missions in
# depot_fleet.csv and the solar year are synthetic. Every depot file is laid over this one.
name: Valle Camonica waste fleet (synthetic missions)
vehicles: depot_fleet.csv
trips: null
technologies: [battery, gh2, lh2]

timezone: Europe/Rome
first_day: 2022-01-01
days: 365

wacc: 0.03
life_years: 20
min_fill_share: 0.2
reserve_share: 0.2

grid:
  buy_eur_per_mwh: 150
  sell_eur_per_mwh: 0
  spot_surcharge_eur_per_mwh: 0
  sell_at_spot: false
sweep_eur_per_mwh: [50, 100, 150, 250]

pv:
  invest_eur_per_kw: 750
  om_share: 0.023
  max_kw: 5000
  profile: null
  latitude: 45.9
  longitude: 10.2
  kwh_per_kw_year: 1224.3
  seed: 0

electrolyser:
  invest_eur_per_kw: 1200
  om_share: 0.02
  stack_share: 0.4
  stack_life_years: 10
  kwh_per_kg: 55
  min_load_share: 0.1
  start_eur: 0.001
  max_kw: 20000

battery:
  station: {invest_eur: 200000, construction_eur: 0, om_share: 0.05, vehicles_per_hour: 10}
  charger_kw: 360
  efficiency: 0.955
  with_pv: false

gh2:
  station: {invest_eur: 500000, construction_eur: 1000000, om_share: 0.05, vehicles_per_hour: 8}
  station_kg: 1500
  delay_h: 24
  storage: {invest_eur_per_kg: 405, om_share: 0.02, min_kg: 200, max_kg: null}
  compressor:
    {invest_eur_at_1_kw: 36079.54, scale_exponent: 0.6038, om_share: 0.08, inlet_bar: 30,
     outlet_bar: 400, stages: 2, temperature_k: 303.15, efficiency: 0.75264, kwh_per_kg: null}

lh2:
  station: {invest_eur: 1500000, construction_eur: 0, om_share: 0.05, vehicles_per_hour: 8}
  station_kg: 1500
  delay_h: 6
  storage: {invest_eur_per_kg: 50, om_share: 0.02, min_kg: 200, max_kg: null}
  liquefier: {fixed_eur: 1000000, eur_per_t_day: 2393300, om_share: 0.04, kwh_per_kg: 10}

solver: {gap: 0.01}

sources:
  vehicles: >-
    Tanks, consumption and shifts: Vincenti et al. 2023, Tables 7 to 9. Counts and distances are
    assumed, so that 63 vehicles use the yearly energy of Table 13.
  timezone: Vincenti et al. 2023, section 2.4.
  first_day: Vincenti et al. 2023, section 2.4.
  days: Vincenti et al. 2023, section 2.2.2.
  wacc: Vincenti et al. 2023, Table 11.
  life_years: Vincenti et al. 2023, Table 11.
  min_fill_share: Vincenti et al. 2023, Table 10.
  reserve_share: Vincenti et al. 2023, Table 10.
  grid.buy_eur_per_mwh: Vincenti et al. 2023, Table 11; price year not stated.
  grid.sell_eur_per_mwh: Vincenti et al. 2023, Table 11; price year not stated.
  pv.invest_eur_per_kw: Vincenti et al. 2023, Table 11; price year not stated.
  pv.om_share: Vincenti et al. 2023, Table 11.
  pv.max_kw: Vincenti et al. 2023, section 3.2.
  pv.kwh_per_kw_year: Vincenti et al. 2023, Table 13 (6,121,477 kWh from 5,000 kW).
  electrolyser: Vincenti et al. 2023, Tables 11 and 12; price year not stated.
  electrolyser.max_kw: Assumed.
  battery: Vincenti et al. 2023, Tables 10 to 12; price year not stated.
  battery.charger_kw: Assumed, from the name of the charger that Vincenti et al. 2023 cite.
  gh2: Vincenti et al. 2023, Tables 10 to 13; price year not stated.
  lh2: Vincenti et al. 2023, Tables 10 to 12 and 14; price year not stated.
