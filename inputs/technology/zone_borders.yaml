# When a run notes that a plant stands near a cheaper or dearer zone.

# The other zone is at most this far away, as the crow flies. Assumed: a coarse map of Sweden's zones
# is wrong by 27 km at one town (networks/sweden_figures.yaml).
near_km: 30

# The two zones' mean prices differ by at least this. Assumed: it is about 0.1 EUR/kg.
price_difference_eur_per_mwh: 2

# A pack with more zones than this, and no polygons, is taken for a nodal network. Its zones are
# buses, which have no borders. Assumed.
most_zones_without_shapes: 20
