"""Benders decomposition with column generation: the search, its cuts, and the repair of a plan."""
