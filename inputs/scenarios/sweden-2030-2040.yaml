format_version: 2
extends: sweden-2030
description: >-
  As sweden-2030, built out in three periods from 2030 to 2049. Hydrogen demand doubles by 2040 and
  electrolysers get cheaper, while load, wind, solar and nuclear follow TYNDP 2024. The weather, the
  grid and the neighbours' prices stay those of sweden-2030. Wind grows faster than load, and the
  steelworks that would use it are left out, so power gets cheaper, most of all in the north.

periods:
  - {year: 2030, set: {demand.scale: 1}}
  - year: 2035
    network: sweden-2035
    set: {demand.scale: 1.5, market.load_scale: 1.065}
  - year: 2040
    years: 10
    network: sweden-2040
    set: {demand.scale: 2, market.load_scale: 1.13}

sources:
  periods: >-
    Hydrogen demand and the length of the last period: Assumed. Electrolysers: Danish Energy Agency,
    through PyPSA technology-data, interpolated for 2035; EUR 2020. Load (152.7 TWh in 2030 and 172.5
    in 2040) and capacities: TYNDP 2024; assumed to be halfway in 2035, and load to grow alike in
    every zone.
