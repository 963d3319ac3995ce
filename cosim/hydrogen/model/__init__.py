"""The chain's equations: candidates, routes, the master problem, plant operation and cost parts."""
