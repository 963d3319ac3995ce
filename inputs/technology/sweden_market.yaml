# What the Swedish backcast pack and the `sweden-2030` pack share. Prices are in EUR of 2023.

# Fitted by `python -m benchmarks.backcast` and `benchmarks.response`; see docs/backcast.md.
calibrated:
  # Each further step of a zone's hydro bids this share of the guiding price more. It stands for
  # falling turbine efficiency and for the limits of the single rivers.
  hydro_step_share: 0.35
  # The share of the rated limit that is offered to the market, where hourly limits are not known.
  link_share: {SE3>SE4: 0.7}
  # For each TWh a year, the price of a neighbour with a `response` of 1 rises by this share of the
  # guiding price's mean.
  price_rise_share_per_twh: 0.0112

# Nord Pool's hourly limits of 2016 to 2019 over the rated ones: the links' means southward, and the
# mean of all borders.
link_share: {SE1>SE2: 0.96, SE2>SE3: 0.89}
border_share: 0.78

# `response` falls with the distance from Nordic water, and was chosen by trial. CO2 is Ember's mean
# for each country's generation, as in the Green Web Foundation's CO2.js, which states no year.
neighbours:
  NO1: {response: 1, co2_t_per_mwh: 0.030}
  NO3: {response: 1, co2_t_per_mwh: 0.030}
  NO4: {response: 1, co2_t_per_mwh: 0.030}
  FI: {response: 1, co2_t_per_mwh: 0.079}
  DK1: {response: 0.25, co2_t_per_mwh: 0.152}
  DK2: {response: 0.25, co2_t_per_mwh: 0.152}
  DE: {response: 0, co2_t_per_mwh: 0.381}
  PL: {response: 0, co2_t_per_mwh: 0.662}
  LT: {response: 0.5, co2_t_per_mwh: 0.160}

# Assumed.
hydro_steps: 4
guiding_neighbour: NO3  # its mean price over the last 24 hours guides hydro's bids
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
  SE4>DE: [615, 615]  # without the 700 MW of Hansa PowerBridge, which was refused in 2024
  SE4>PL: [600, 600]
  SE4>LT: [700, 700]
# ODIN Nordic model: the limits that were lower in 2022. A backcast uses these.
earlier_mw:
  SE3>SE4: [5400, 2000]
  SE1>FI: [1600, 1150]

# Assumed: whose price a neighbour takes where its own is not given.
stand_ins: {PL: DE, LT: DE}
