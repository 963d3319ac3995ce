# Results to compare with, never inputs: Vincenti et al. 2023, Tables 13 and 14, with no power sold.
battery: {station_eur: 23918.86, power_eur: 176400, total_eur: 200318.86}
gh2:
  {pv_kw: 2739.86, electrolyser_kw: 1337.81, conversion_kw: 95.52, storage_kg: 200,
   pv_eur: 185383.78, electrolyser_eur: 172130.31, conversion_eur: 41090.65, storage_eur: 7064.47,
   station_eur: 125823.56, power_eur: 67837.98, total_eur: 599330.76}
lh2:
  {pv_kw: 2796.91, electrolyser_kw: 1257.67, conversion_kw: 228.67, storage_kg: 200,
   pv_eur: 189243.68, electrolyser_eur: 161818.74, conversion_eur: 69904.34, storage_eur: 872.16,
   station_eur: 175823.56, power_eur: 131154.76, total_eur: 728817.24}
