format_version: 2
extends: thesis
network: ./pack
weather: [./pack, ./calm]
coupling: {gap: 0.0001}
hydrogen:
  central: {min_mw: 2}
periods:
  - {year: 2030, set: {demand.scale: 0.5, hydrogen.electrolyser.invest_eur_per_kw: 1400}}
  - {year: 2035, years: 10, set: {demand.scale: 1.2, hydrogen.electrolyser.invest_eur_per_kw: 600}}
