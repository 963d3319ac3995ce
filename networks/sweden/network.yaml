format_version: 1
name: sweden
timezone: Europe/Stockholm
description: 'Sweden in 2030 as a closed market, with the capacities, costs and totals of Rodrigues''
  thesis. Towns: GeoNames (CC BY 4.0). Zones: entsoe-py, corrected with outlines of Statistics Sweden.
  Population: Statistics Sweden.'
synthetic: The hourly load, wind, solar and hydro series and the daily temperature are synthetic,
  drawn to match statistics of 2023; candidate sites are towns that stand in for substations, roads
  are schematic and cavern sites are assumed.
