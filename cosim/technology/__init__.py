"""Costs and physics of single components, shared by the chain and the studies."""
