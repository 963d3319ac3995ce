# What the Swedish backcast pack and the `sweden-2030` pack share. Prices are in EUR of 2023.

# Fitted to the prices of the odd ISO weeks of 2023; see docs/backcast.md.
calibrated:
  # The share of each rated limit that is offered to the market.
  link_share: {SE1>SE2: 0.9, SE2>SE3: 0.9, SE3>SE4: 0.75}
  border_share: 0.85
  # Each further step of a zone's hydro bids this much more. It stands for falling turbine
  # efficiency and for the limits of the single rivers.
  hydro_step_eur_per_mwh: 16
  # Each further step of a border's trade moves the neighbour's price by this share.
  border_step_share: 0.05

# Assumed.
hydro_steps: 4
border_steps: 2
min_level_share: 0.1
# The minimum flow is this quantile of a zone's measured hourly hydro output.
min_flow_quantile: 0.02
# Below zero, plants with guarantees of origin, heat to deliver or a slow restart still run.
bid_eur_per_mwh: {wind: -1, solar: -5, hydro: 0, nuclear: -10, thermal: -5, other: -5}

# ODIN Nordic model. SE4's 224 GWh are left out, and its hydro runs with the river.
reservoir_gwh: {SE1: 14810, SE2: 15730, SE3: 2911}

# MW there and back. TYNDP 2024, for 2030.
links_mw:
  SE1>SE2: [3300, 3300]
  SE2>SE3: [7300, 7300]
  SE3>SE4: [6200, 2800]
borders_mw:
  SE1>FI: [2000, 2000]
  SE1>NO4: [600, 700]
  SE2>NO3: [1000, 600]
  SE2>NO4: [300, 250]
  SE3>NO1: [2095, 2145]
  SE3>FI: [1200, 1200]
  SE3>DK1: [715, 715]
  SE4>DK2: [1300, 1700]
  SE4>DE: [1315, 1315]
  SE4>PL: [600, 600]
  SE4>LT: [700, 700]
# ODIN Nordic model: the limits that were lower in 2022. A backcast uses these.
earlier_mw:
  SE3>SE4: [5400, 2000]
  SE1>FI: [1600, 1150]
  SE4>DE: [615, 615]

# Assumed: whose price a neighbour takes where its own is not given.
stand_ins: {PL: DE, LT: DE}
