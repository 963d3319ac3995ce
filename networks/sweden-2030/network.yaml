format_version: 1
name: sweden-2030
extends: sweden
timezone: Europe/Stockholm
description: 'Sweden in 2030 with reservoirs and borders. Loads, capacities and limits: TYNDP 2024.
  Inflow: ENTSO-E PECD. Towns: GeoNames (CC BY 4.0). Zones: entsoe-py. Population: Statistics Sweden.'
synthetic: The hourly load, wind, solar, heat demand, inflow and neighbours' prices and the daily
  temperature are synthetic, drawn to match statistics of 2023; candidate sites are towns that stand
  in for substations, roads are schematic, cavern sites are assumed and the steelworks are illustrative.
