# The Colombian Caribbean case of Erazo-Cifuentes et al. 2022. Every pathways file is laid over this
# one. What the paper leaves out comes from the sources at the end, or is assumed; none is fitted.
name: Colombian Caribbean
demand_kg_per_day: 10000
distance_km: 100
year: 2030
outlook: moderate
source: wind
technology: aec

wacc: 0.08
usd_per_eur: 1.14
days_per_year: 350
heat_usd_per_kwh: 0.045

grid: {usd_per_kwh: 0.1, full_load_h: 8000, water_usd_per_m3: 4.56}
wind:
  full_load_h: 4000
  life_years: 25
  invest_factor: 1
  invest_usd_per_kw:  # 2030, 2040, 2050
    {optimistic: [700, 612.5, 525], moderate: [950, 855, 760], conservative: [1000, 950, 900]}
  om_usd_per_kw_year:
    {optimistic: [34.38, 29.22, 24.07], moderate: [38.95, 36.03, 33.11], conservative: [43, 42.03, 41.05]}
solar:
  full_load_h: 2000
  life_years: 25
  invest_factor: 1
  invest_usd_per_kw:
    {optimistic: [637.63, 559.20, 480.787], moderate: [775.91, 706.77, 637.63], conservative: [1182.37, 979.14, 775.91]}
  om_usd_per_kw_year:
    {optimistic: [14.99, 13.69, 12.45], moderate: [16.64, 15.80, 14.99], conservative: [20.93, 18.78, 16.64]}

electrolyser: {catalogue: dea, invest_factor: 1, water_m3_per_kg: 0.01125}
desalination: {invest_eur_per_m3_h: 43924, kwh_per_m3: 3.03, om_share: 0.04, life_years: 30}
compressor:
  {usd_per_kw: 1313, reference_kw: 4000, scale_exponent: 0.8, reference_bar: 200,
   pressure_exponent: 0.18, inlet_bar: 1, stages: 5, temperature_k: 281.84, efficiency: 0.75,
   life_years: 15, om_share: 0.04}
conversion_capacity_factor: 0.9
site_life_years: 20

truck:
  {invest_usd: 204000, life_years: 8, om_usd_per_km: 0.11, fuel_l_per_km: 0.45, fuel_usd_per_l: 0.6,
   speed_km_per_h: 65, wage_usd_per_h: 2.6, availability: 0.8, handling_h: 2, whole: true}

gh2_200:
  bar: 200
  trailer: {invest_usd: 598000, life_years: 15, om_share: 0.02, payload_kg: 400, per_truck: 3}
  site: {fixed_usd: 333333, usd_per_kg_day: 92.6}
  loss_share: 0.005
gh2_350:
  bar: 350
  trailer: {invest_usd: 474000, life_years: 15, om_share: 0.02, payload_kg: 900, per_truck: 3}
  site: {fixed_usd: 333333, usd_per_kg_day: 92.6}
  loss_share: 0.005
lh2:
  trailer: {invest_usd: 650000, life_years: 20, om_share: 0.05, payload_kg: 4000, per_truck: 3}
  site: {fixed_usd: 500000, usd_per_kg_day: 139.9}
  conversion:
    {invest_eur: 105000000, reference_t_per_day: 50, scale_exponent: 0.66, life_years: 20,
     om_share: 0.04, kwh_per_kg: 6.78, loss_share: 0.0165}
  reconversion:
    {invest_eur: 3000, reference_t_per_day: 1, scale_exponent: 1, life_years: 10, om_share: 0.03,
     kwh_per_kg: 0.6, loss_share: 0}
  heat_kwh_per_kg: 0
lohc:
  trailer: {invest_usd: 158000, life_years: 15, om_share: 0.04, payload_kg: 2000, per_truck: 1}
  site: {fixed_usd: 500000, usd_per_kg_day: 139.9}
  conversion:
    {invest_eur: 40000000, reference_t_per_day: 300, scale_exponent: 0.6, life_years: 20,
     om_share: 0.03, kwh_per_kg: 0.37, loss_share: 0.01}
  reconversion:
    {invest_eur: 30000000, reference_t_per_day: 300, scale_exponent: 0.6, life_years: 20,
     om_share: 0.03, kwh_per_kg: 0.37, loss_share: 0.01}
  heat_kwh_per_kg: 11.7
  tanks: {invest_eur_per_kg: 50, life_years: 20, om_share: 0.02, days: 3}
  liquid: {eur_per_kg: 0.3, hydrogen_share: 0.062, degradation_share: 0.001}

sensitivity:
  - {key: wacc, low: 0.03, high: 0.12}
  - {key: demand_kg_per_day, low: 1000, high: 78000}
  - {key: distance_km, low: 50, high: 500}
  - {key: grid.usd_per_kwh, low: 0.025, high: 0.2}
map: {min_km: 10, max_km: 1000, min_kg_per_day: 100, max_kg_per_day: 100000}
risk:
  draws: 10000
  seed: 0
  levels: [0.1, 0.05, 0.025, 0.01]
  cases:
    - name: demand
      vary: [{key: demand_kg_per_day, distribution: triangular, low: 45000, mode: 50000, high: 55000}]
    - name: distance
      vary: [{key: distance_km, distribution: triangular, low: 350, mode: 400, high: 450}]

sources:
  demand_kg_per_day: Assumed; the paper gives its demand only in a figure.
  distance_km: &base Erazo-Cifuentes et al. 2022, section 3.
  year: *base
  outlook: *base
  source: *base
  technology: *base
  wacc: Reuss et al. (HIM model); the paper gives none.
  usd_per_eur: Assumed, near the mean rate of 2020.
  days_per_year: Erazo-Cifuentes et al. 2022, eqs. 18 and 19.
  grid.water_usd_per_m3: Reuss et al. (HIM model), 4 EUR/m³; price year not stated.
  wind.invest_usd_per_kw: &atb Erazo-Cifuentes et al. 2022, Tables 3 and 4, from NREL 2021; price year not stated.
  wind.om_usd_per_kw_year: *atb
  solar.invest_usd_per_kw: *atb
  solar.om_usd_per_kw_year: *atb
  electrolyser.catalogue: Danish Energy Agency sheets, EUR 2020; the paper gives no electrolyser data.
  electrolyser.water_m3_per_kg: Erazo-Cifuentes et al. 2022, eq. 8.
  desalination: PyPSA technology-data; price year not stated.
  compressor: Erazo-Cifuentes et al. 2022, Table 5 and eqs. 11 and 13; price year not stated.
  compressor.temperature_k: The temperature at which 1 bar gives the 0.3229 kWh/kg of eq. 11.
  compressor.efficiency: Assumed.
  compressor.life_years: Assumed.
  compressor.om_share: Assumed.
  conversion_capacity_factor: Erazo-Cifuentes et al. 2022, Table 5.
  truck: &trucks Erazo-Cifuentes et al. 2022, Table 6 and section 2.5; price year not stated.
  truck.whole: Assumed.
  gh2_200: *trucks
  gh2_350: *trucks
  lh2.trailer: *trucks
  lohc.trailer: *trucks
  gh2_200.site: &site Erazo-Cifuentes et al. 2022, eqs. 18 and 19; price year not stated.
  gh2_350.site: *site
  lh2.site: *site
  lohc.site: *site
  gh2_200.loss_share: &him Reuss et al. (HIM model); price year not stated.
  gh2_350.loss_share: *him
  lh2.conversion: &thesis Rodrigues, Table 4.5; price year not stated.
  lh2.reconversion: *thesis
  lh2.conversion.loss_share: *him
  lohc.conversion: *him
  lohc.reconversion: *him
  lohc.heat_kwh_per_kg: *him
  lohc.tanks: *him
  lohc.tanks.days: Assumed.
  lohc.liquid: Erazo-Cifuentes et al. 2022, section 1.3 and Table 1 (toluene); price year not stated.
  sensitivity: Erazo-Cifuentes et al. 2022, section 4.
  risk: Erazo-Cifuentes et al. 2022, section 5 and Table 8.
  risk.seed: Assumed.
