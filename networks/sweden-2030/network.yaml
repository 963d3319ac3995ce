format_version: 1
name: sweden-2030
extends: sweden
timezone: Europe/Stockholm
description: 'Sweden in 2030 with reservoirs and borders. Loads, capacities and limits: TYNDP 2024.
  Inflow: ENTSO-E PECD. Towns: GeoNames (CC BY 4.0). Zones: entsoe-py, corrected with outlines of
  Statistics Sweden. Population: Statistics Sweden.'
synthetic:
  series: The hourly load, wind, solar, heat demand, inflow and neighbours' prices are synthetic,
    drawn to match statistics of 2023.
  temperature: The daily temperature is synthetic.
  sites: Candidate sites are towns that stand in for substations.
  roads: Roads are schematic.
  caverns: Cavern sites are assumed.
  offtakers: The steelworks are illustrative.
price_year: 2023
