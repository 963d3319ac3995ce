# The first release's default, kept so that its figures can be repeated. See docs/upgrading.md.
format_version: 2
extends: thesis
description: >-
  The settings that sweden-2030 had in the first release: costs in mixed price years, no outages,
  straight distances and central plants only. It understates the cost.
network: sweden-2030

finance: {wacc: 0.08, om_basis: investment}

# These leave any pack as it is. The `sweden-2030` pack holds the limits as they are offered to the
# market, and its neighbours' prices and its CHP's costs include the carbon price.
market: {co2_eur_per_t: 0, transfer_share: 1, border_share: 1}

hydrogen:
  electrolyser: {technology: aec, year: 2030, catalogue: dea, water_l_per_kg: 10, water_eur_per_m3: 4}
  central: {tariff_eur_per_kw_year: 25, tariff_eur_per_mwh: 3}
  onsite: {tariff_eur_per_kw_year: 53, tariff_eur_per_mwh: 6.7}
  industrial: {tariff_eur_per_kw_year: 10, tariff_eur_per_mwh: 2}
  carriers:
    gh2: {loading_h: 1.5, station_loss_share: 0.005}
    lh2: {loading_h: 3, station_loss_share: 0.03, conversion: {loss_share: 0.0165}}
    lohc:
      loading_h: 1.5
      station_loss_share: 0.005
      conversion: {loss_share: 0.01}
      reconversion: {loss_share: 0.01}
  compression: {enabled: true, loss_share: 0.005}
  storage: {enabled: false}

sources:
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

price_years:
  hydrogen.electrolyser: 2020
  hydrogen.central: 2021
  hydrogen.onsite: 2021
  hydrogen.industrial: 2021
