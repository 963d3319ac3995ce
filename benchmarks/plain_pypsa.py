"""The yardstick: load a network and solve it once, as any PyPSA user would."""

import sys

import pypsa

network = pypsa.Network(sys.argv[1])
status, condition = network.optimize(solver_name="highs")
sys.exit(condition != "optimal")
