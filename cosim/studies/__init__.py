"""Studies built on the library: sweeps, backcasts, pathways, storage cost and depots."""
