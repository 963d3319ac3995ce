# Lists follow `years`; other years are interpolated, or take the nearest. Power is electrical input.
years: [2030, 2040, 2050]
small_mw: 10
large_mw: 100
life_years: 25
price_year: 2020
source: Danish Energy Agency sheets, as held in PyPSA's technology-data; EUR 2020.

technologies:
  aec:
    invest_small_eur_per_kw: [875, 675, 475]
    invest_large_eur_per_kw: [550, 425, 300]
    kwh_per_kg: [53.6, 51.0, 47.6]
    stack_life_h: [92500, 94500, 101500]
    stack_eur_per_kw: [117, 90, 63]  # at small_mw
    om_share: 0.04                   # of the investment, per year
    heat_share_of_input: 0
  pem:
    invest_small_eur_per_kw: [950, 725, 500]
    invest_large_eur_per_kw: [650, 500, 350]
    kwh_per_kg: [56.9, 54.1, 50.2]
    stack_life_h: [77500, 90000, 105000]
    stack_eur_per_kw: [225, 172, 119]
    om_share: 0.02
    heat_share_of_input: 0
  soec:
    invest_small_eur_per_kw: [1250, 1050, 800]
    invest_large_eur_per_kw: [775, 650, 500]
    kwh_per_kg: [41.9, 41.2, 40.0]
    stack_life_h: [50000, 64500, 82500]
    stack_eur_per_kw: [531, 446, 340]
    om_share: 0.12
    heat_share_of_input: 0.2         # of power and heat together

technology-data:
  invest_eur_per_kw: [1886, 1509, 1257]
  price_year: 2025
  source: >-
    Investment: the default of PyPSA's technology-data, EUR 2025, assumed for every technology and
    size. The rest: Danish Energy Agency sheets, as held there; EUR 2020.
