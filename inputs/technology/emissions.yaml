# Direct fossil CO2 in tonnes per MWh of electricity, for generators that state no factor of their
# own. Carriers match whatever their case. A carrier that is not listed has an unknown factor.
groups:
  - carriers: [wind, onwind, offwind, offwind-ac, offwind-dc, offwind-float, wind onshore,
               wind offshore, onshore wind, offshore wind, solar, pv, solar rooftop, solar-hsat,
               hydro, ror, run of river, run-of-river, storage hydro, reservoir, marine, nuclear]
    co2_t_per_mwh: 0
    source: No combustion. Emissions over the life cycle are not counted.
  - carriers: [biomass, solid biomass, biogas, geothermal]
    co2_t_per_mwh: 0
    source: Assumed. Biogenic and geothermal CO2 are not counted.
  - carriers: [gas, natural gas, fossil gas]
    co2_t_per_mwh: 0.40
    source: Assumed; 0.20 t per MWh of fuel at 50 % efficiency.
  - carriers: [ccgt]
    co2_t_per_mwh: 0.36
    source: Assumed; 0.20 t per MWh of fuel at 55 % efficiency.
  - carriers: [ocgt]
    co2_t_per_mwh: 0.53
    source: Assumed; 0.20 t per MWh of fuel at 38 % efficiency.
  - carriers: [oil, diesel, fossil oil]
    co2_t_per_mwh: 0.77
    source: Assumed; 0.27 t per MWh of fuel at 35 % efficiency.
  - carriers: [coal, hard coal, fossil hard coal]
    co2_t_per_mwh: 0.85
    source: Assumed; 0.34 t per MWh of fuel at 40 % efficiency.
  - carriers: [lignite, brown coal, peat]
    co2_t_per_mwh: 1.05
    source: Assumed; 0.38 t per MWh of fuel at 36 % efficiency.
