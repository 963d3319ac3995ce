"""The hydrogen chain: prices in, a plan and its loads out."""
