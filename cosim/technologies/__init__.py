"""One file for each technology, with its settings, its costs and its equations.

The chain and the studies share them. Functions take numbers or arrays.
"""

HYDROGEN_KWH_PER_KG = 33.33  # lower heating value
