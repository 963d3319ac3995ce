# After Coutsiers, Gea and Rodríguez. They do not list their 25 stores, so ours are five sizes of each
# of their five kinds. Every storage-cost file is laid over this one. No figure is indexed for inflation.
name: Compressed hydrogen in Latin America
size_kg: 1000
table: null
sizes_per_kind: 5
confidence: 0.95

here: {name: here, wacc: 0.08, power_usd_per_mwh: 50, wage_factor: 1}
places:
  - {name: Argentina, wacc: 0.2424, power_usd_per_mwh: 74.1, wage_factor: 0.75}
  - {name: Brazil, wacc: 0.1133, power_usd_per_mwh: 26.4, wage_factor: 0.75}
  - {name: Chile, wacc: 0.0738, power_usd_per_mwh: 44.0, wage_factor: 0.75}
  - {name: Colombia, wacc: 0.0940, power_usd_per_mwh: 39.3, wage_factor: 0.75}
  - {name: Mexico, wacc: 0.0920, power_usd_per_mwh: 47.0, wage_factor: 0.75}
  - {name: Peru, wacc: 0.0869, power_usd_per_mwh: 37.4, wage_factor: 0.75}

life_years: 30
cycles_per_year: 12
usd_per_eur: 1.14
om_share: 0.031
loss_share: 0.005
electrolysis_kwh_per_kg: 53.6
labour: {usd_per_h: 56.1, hours_per_year: 8760, reference_kg_per_day: 100000, scale_exponent: 0.25}
compressor:
  {inlet_bar: 30, filling_share: 0.5, usd_per_kw: 1313, reference_kw: 4000, scale_exponent: 0.8,
   om_share: 0.061, auxiliaries_share: 0.2}

kinds:
  cylinder: {min_kg: 60, max_kg: 1500, bar: 500, invest_eur_per_kg: 500, includes_compressor: false}
  sphere: {min_kg: 270, max_kg: 4682, bar: 20, invest_eur_per_kg: 250, includes_compressor: false}
  pipe: {min_kg: 1000, max_kg: 64714, bar: 100, curve: buried_pipe, includes_compressor: true}
  salt_cavern: {min_kg: 20000, max_kg: 50000, bar: 190, curve: salt_cavern, includes_compressor: true}
  rock_cavern: {min_kg: 20000, max_kg: 50000, bar: 300, curve: rock_cavern, includes_compressor: true}

sources:
  here.wacc: Reuss et al. (HIM model).
  places: >-
    Coutsiers et al., Tables 2 (real, before tax) and 3; USD of December 2022. The wage factors are
    assumed.
  cycles_per_year: Assumed; Coutsiers et al. give their costs per kg and month.
  usd_per_eur: Assumed, near the mean rate of 2020.
  om_share: HDSAM 4.0 as used in NREL's H2Integrate, for upkeep, insurance, property tax and permits.
  loss_share: Reuss et al. (HIM model), for compression.
  electrolysis_kwh_per_kg: Danish Energy Agency, AEC in 2030.
  labour: HDSAM 4.0 as used in NREL's H2Integrate, with 50 % overhead; USD 2018.
  compressor.usd_per_kw: &erazo Erazo-Cifuentes et al. 2022, Table 5; price year not stated.
  compressor.reference_kw: *erazo
  compressor.scale_exponent: &amos Coutsiers et al., after Amos 1998.
  compressor.auxiliaries_share: *amos
  compressor.om_share: HDSAM 4.0 as used in NREL's H2Integrate, with insurance, property tax and permits.
  kinds: Coutsiers et al., Table 1.
  kinds.cylinder.bar: &him Reuss et al. (HIM model), 500-bar tank; price year not stated.
  kinds.cylinder.invest_eur_per_kg: *him
  kinds.cylinder.includes_compressor: *him
  kinds.sphere.invest_eur_per_kg: Assumed, at the price of the HIM model's 100-bar tube.
  kinds.sphere.includes_compressor: Assumed.
  kinds.pipe.curve: &papadias Papadias and Ahluwalia 2021, as fitted in NREL's H2Integrate; USD 2019.
  kinds.pipe.includes_compressor: *papadias
  kinds.salt_cavern.curve: *papadias
  kinds.salt_cavern.includes_compressor: *papadias
  kinds.rock_cavern.curve: *papadias
  kinds.rock_cavern.includes_compressor: *papadias
