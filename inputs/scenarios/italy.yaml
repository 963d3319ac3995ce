# An illustration on a second country. The technology data is that of `sweden-2030`.
format_version: 2
extends: sweden-2030
description: >-
  An illustrative Italy on synthetic series: six zones, two of them islands, with prices set by gas.
network: italy

market: {co2_eur_per_t: 80}

demand:
  afir: false
  fleet_remark: ""
  trucks: {vehicles: 5000, km_per_year: 60000}
  cars: {vehicles: 50000, km_per_year: 11000}

hydrogen:
  central: {tariff_eur_per_kw_year: 25, tariff_eur_per_mwh: 5}
  onsite: {tariff_eur_per_kw_year: 45, tariff_eur_per_mwh: 10}
  industrial: {tariff_eur_per_kw_year: 20, tariff_eur_per_mwh: 3}

price_years: {market: 2023, hydrogen: 2023}

sources:
  market: Assumed; EUR 2023.
  demand: Assumed.
  hydrogen: Assumed; EUR 2023.
