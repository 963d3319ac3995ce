# Figures behind hydrogen demand, station placement and the AFIR check.

# Hydrogen use of a vehicle against the day's mean temperature in °C: a polynomial's coefficients,
# constant first. Only its shape is used. Rodrigues, eq. 4.35, which prints the linear term as
# -6.84e-2 and so turns negative above 16 °C; it is corrected here.
use_by_temperature: [1.0397, -6.84e-3, 2.14e-4, 3.84e-6]

# Places this close as the crow flies are joined by local roads, off the road graph. Assumed.
local_driving_km: 30

# Water this narrow between the zones' outlines is taken to have a bridge. Assumed.
bridged_km: 1

# Truck stations prefer roads with many people around: a town's weight halves at this distance.
# Assumed.
catchment_km: 15

# The smallest station that counts for the core roads. Regulation (EU) 2023/1804, Article 6(1).
afir_min_kg_per_day: 1000
# The longest drive from a core road to a station that counts for it. Assumed.
afir_road_reach_km: 10
# A station this close to an urban node's centre, as the crow flies, is in the node. Assumed.
afir_urban_radius_km: 10
