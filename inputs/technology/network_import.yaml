# How `cosim import pypsa` fills in what a network does not say.

# The share of each AC line's rating that is held back, in place of an N-1 analysis. Assumed.
security_margin: 0.3
# The most that a station placed by load hands out on a mean day. Rodrigues, section 4.4.1.
station_kg_per_day: 1000
# How full a cyclic reservoir is at the start and at the end. Assumed.
reservoir_level_share: 0.5
# Without any other zoning, each bus of a network up to this size is a zone. Assumed.
most_buses_as_zones: 30
