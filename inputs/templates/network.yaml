# A pack is one country in a folder. Replace these files with your own, one at a time,
# and run `cosim check` on the folder after each. A table may be CSV or xlsx.
#
#   load.csv            `time`, then MW for each zone. Its columns name the zones.
#                       Any whole number of days, in hours or quarter-hours.
#   generators.csv      Each plant's zone, carrier, capacity and marginal cost.
#   availability.csv    Optional. `time`, then 0 to 1 for each generator that depends on weather.
#   links.csv           Optional. The limit in each direction between two zones.
#   sites.csv           Where a central hydrogen plant may be built.
#   stations.csv        Refuelling stations and their mean demand.
#   demand_profile.csv  Optional. How the stations' demand varies from day to day.
#   zones.geojson       Optional. With the zones' shapes, sites and stations need no `zone`.
format_version: 1
name: example
description: A week in a made-up country with a windy north and a populous south.

# The clock of any time that has no offset, such as Europe/Paris.
timezone: UTC

# The year whose money the costs in these files are in. A run converts them to its own.
price_year: 2025

# Shown with every result. Remove it once all the data is real.
synthetic: Every figure in this pack is synthetic, made up to show the format.

# Interpolate short gaps in the series, and report them. Otherwise a gap is an error.
fill_gaps: false
