# The default scenario. Keys that are not here have the values of `thesis`.
format_version: 2
extends: thesis
description: >-
  Sweden in 2030 with reservoir hydro and trade with its neighbours, the Danish Energy Agency's
  electrolyser costs, an 8 % cost of capital, outages, losses, compression, grid tariffs, and trucks
  on roads and ferries.
network: sweden-2030

finance: {wacc: 0.08, om_basis: investment, price_year: 2025}

# These leave any pack as it is. The `sweden-2030` pack holds the limits as they are offered to the
# market, and its neighbours' prices and its CHP's costs include the carbon price.
market: {co2_eur_per_t: 0, transfer_share: 1, border_share: 1}

demand:
  afir: true
  fleet_remark: "The fleet of 7,200 trucks is a high case: ACEA sees a need for 2,000 in Sweden."

hydrogen:
  design: mixed
  electrolyser:
    technology: aec
    year: 2030
    catalogue: dea
    water_l_per_kg: 10
    water_eur_per_m3: 4
    forced_outage_share: 0.03
    planned_outage_days: 11
    low_cost_factor: 0.77
    high_cost_factor: 1.71
  station:
    invest_eur: 2250000
    reference_kg_per_day: 1000
    learning_rate: 0
    low_cost_factor: 0.76
    high_cost_factor: 1.12
  trucks: {distances: roads, hours_per_day: 16, driver_eur_per_h: 35, fuel_eur_per_km: 0.477}
  central: {tariff_eur_per_kw_year: 25, tariff_eur_per_mwh: 3}
  onsite: {tariff_eur_per_kw_year: 53, tariff_eur_per_mwh: 6.7}
  industrial: {tariff_eur_per_kw_year: 10, tariff_eur_per_mwh: 2}
  carriers:
    gh2: {loading_h: 1.5, station_loss_share: 0.005, station_cost_factor: 1}
    lh2: {loading_h: 3, station_loss_share: 0.03, station_cost_factor: 1.5, conversion: {loss_share: 0.0165}}
    lohc:
      loading_h: 1.5
      station_loss_share: 0.005
      station_cost_factor: 2.333
      conversion: {loss_share: 0.01}
      reconversion: {loss_share: 0.01}
  compression: {enabled: true, loss_share: 0.005}
  storage: {enabled: false}
  renewable: {allowance_eur_per_t: 80}

# 2020 is assumed for Reuss et al., who state no year.
price_years:
  hydrogen.electrolyser: 2020
  hydrogen.trucks: 2020
  hydrogen.central: 2021
  hydrogen.onsite: 2021
  hydrogen.industrial: 2021
  hydrogen.renewable: 2023
  hydrogen.station: 2025

sources:
  finance.price_year: Assumed; the last year whose inflation is known.
  demand.afir: Assumed; the EU requires it by the end of 2030.
  demand.fleet_remark: ACEA, through Energigas Sverige; a secondary source.
  hydrogen.design: Assumed; it allows the plans of both other designs.
  hydrogen.electrolyser.forced_outage_share: Danish Energy Agency, from a secondary source.
  hydrogen.electrolyser.planned_outage_days: Danish Energy Agency, from a secondary source.
  hydrogen.electrolyser.low_cost_factor: >-
    Assumed: the Danish Energy Agency's alkaline investment of 2040 comes ten years early.
  hydrogen.electrolyser.high_cost_factor: >-
    The default of PyPSA's technology-data for 2030 over the Danish Energy Agency's for 10 MW
    (1,886 and 1,100 EUR 2025 per kW); assumed to hold at every size.
  hydrogen.station.invest_eur: >-
    Fraunhofer ISE, a truck station in 2030, through PyPSA technology-data; EUR 2025.
  hydrogen.station.reference_kg_per_day: Assumed; the size that AFIR asks for.
  hydrogen.station.learning_rate: Assumed; the investment is that of 2030 already.
  hydrogen.station.low_cost_factor: >-
    Rodrigues' formula for 1,000 kg a day, in EUR 2025 (1.7 million), over the central investment.
  hydrogen.station.high_cost_factor: >-
    Fraunhofer ISE's station of 2025 (2.52 million EUR) over that of 2030.
  hydrogen.trucks.distances: Assumed.
  hydrogen.trucks.hours_per_day: Assumed; two shifts.
  hydrogen.trucks.driver_eur_per_h: Reuss et al. (HIM model); price year not stated.
  hydrogen.trucks.fuel_eur_per_km: >-
    Reuss et al. (HIM model), 27.6 L of diesel per 100 km at 1.73 EUR/L; price year not stated.
  hydrogen.carriers.gh2.station_cost_factor: &factors Reuss et al. (HIM model), as a multiple of GH2's.
  hydrogen.carriers.lh2.station_cost_factor: *factors
  hydrogen.carriers.lohc.station_cost_factor: *factors
  finance.wacc: Reuss et al. (HIM model).
  finance.om_basis: Assumed; the usual convention, which the catalogue's O&M shares also follow.
  market: Assumed; neutral values that leave the pack as it is.
  hydrogen.electrolyser: >-
    Danish Energy Agency, alkaline electrolysis in 2030, through PyPSA technology-data; EUR 2020.
  hydrogen.electrolyser.water_l_per_kg: Reuss et al. (HIM model).
  hydrogen.electrolyser.water_eur_per_m3: Reuss et al. (HIM model); price year not stated.
  hydrogen.central: Assumed; a regional connection at about half the 10 kV tariff; EUR 2021.
  hydrogen.onsite: >-
    One Swedish 10 kV tariff of 2021 (537 SEK/kW a year and 6.8 öre/kWh), at an assumed
    10.15 SEK/EUR. Electrolysis is exempt from energy tax (LSE 11:9).
  hydrogen.industrial: Assumed; a transmission connection; EUR 2021.
  hydrogen.carriers: Reuss et al. (HIM model).
  hydrogen.compression.enabled: Assumed.
  hydrogen.compression.loss_share: Reuss et al. (HIM model).
  hydrogen.storage: Assumed.
  hydrogen.renewable: Assumed; EUR 2023.
