format_version: 1
name: italy
timezone: Europe/Rome
description: 'An illustrative Italy in six zones, with the plants of about 2022. Capacities and most limits:
  Electricity Maps. Towns and population: GeoNames (CC BY 4.0). Zones: entsoe-py.'
synthetic: 'This pack is illustrative, and not for conclusions about Italy: all its series are synthetic,
  its loads, costs and imports are assumed, candidate sites are towns and roads are schematic.'
