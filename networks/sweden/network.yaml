format_version: 1
name: sweden
timezone: Europe/Stockholm
description: 'Sweden in 2030 as a closed market, with the capacities, costs and totals of Rodrigues''
  thesis. Towns: GeoNames (CC BY 4.0). Zones: entsoe-py, corrected with outlines of Statistics Sweden.
  Population: Statistics Sweden.'
synthetic:
  series: The hourly load, wind, solar and hydro series are synthetic, drawn to match statistics of
    2023.
  temperature: The daily temperature is synthetic.
  sites: Candidate sites are towns that stand in for substations.
  roads: Roads are schematic.
  caverns: Cavern sites are assumed.
