"""Costs and physics of single components, shared by the chain and the studies."""

HYDROGEN_KWH_PER_KG = 33.33  # lower heating value
