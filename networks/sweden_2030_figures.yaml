# What `build_sweden_2030` makes the `sweden-2030` pack from. Limits, reservoirs and bids are in
# inputs/technology/sweden_market.yaml. Prices are in EUR of 2023.

# TYNDP 2024, National Trends.
load_twh: {SE1: 12.8, SE2: 19.8, SE3: 93.0, SE4: 27.1}
capacity_mw:
  hydro: {SE1: 5444, SE2: 7650, SE3: 2286, SE4: 237}
  wind: {SE1: 3581, SE2: 8280, SE3: 3868, SE4: 2823}
  solar: {SE2: 334, SE3: 4852, SE4: 2116}
  chp: {SE1: 199, SE2: 744, SE3: 2818, SE4: 698}
  nuclear: {SE3: 6883}

# ENTSO-E PECD, the mean of 1982 to 2017.
inflow_twh: {SE1: 20.5, SE2: 38.5, SE3: 10.9, SE4: 1.4}

# Rodrigues' thesis, as in the `sweden` pack.
capacity_factor: {wind: 0.35, solar: 0.11}

# Assumed. Heat-led output has the energy of 2023. The rest of the capacity is a condensing reserve.
chp:
  power_to_heat: 0.35
  bypass_share: 0.3
  marginal_cost_eur_per_mwh: 20
  reserve_cost_eur_per_mwh: 130
  co2_t_per_mwh: 0.2  # mostly biomass, with waste and some fossil fuel

# Assumed: six reactors, each out for eight weeks, which also stand for unplanned stops.
nuclear_maintenance:
  weeks: 8
  starts: [2030-04-07, 2030-05-05, 2030-06-02, 2030-07-14, 2030-08-11, 2030-09-08]

# Assumed: industry that stops at high prices.
demand_response:
  - {name: SE3 industry, zone: SE3, capacity_mw: 800, price_eur_per_mwh: 300}
  - {name: SE4 industry, zone: SE4, capacity_mw: 200, price_eur_per_mwh: 300}

# Illustrative, and no firm's plan: 2.9 GW of mean electrolysis at 53.6 kWh/kg, against the 6.5 GW
# of capacity that TYNDP has in SE1. Each works runs at half its rate during a yearly stop.
steelworks:
  - {name: Gällivare steelworks, lat: 67.13, lon: 20.65, demand_kg_per_day: 600000, stop: 2030-05-13}
  - {name: Boden steelworks, lat: 65.83, lon: 21.69, demand_kg_per_day: 350000, stop: 2030-07-08}
  - {name: Luleå steelworks, lat: 65.58, lon: 22.15, demand_kg_per_day: 350000, stop: 2030-08-05}
steel_stop: {days: 21, rate: 0.5}

# What the market may build, with `market.investment`. Each cost is [EUR/kW, years, O&M share,
# price year].
expansion:
  wacc: 0.08  # as in the `sweden-2030` scenario
  # Danish Energy Agency for 2030, through PyPSA technology-data; EUR 2025. The battery's cells are
  # per kWh. Added plants bid as the existing ones do, so their variable O&M is left out.
  wind: [1383, 30, 0.012167, 2025]
  solar: [482, 40, 0.024757, 2025]
  inverter: [214, 10, 0.003375, 2025]
  cells: [190, 25, 0, 2025]
  battery_round_trip: 0.96
  # Balmorel's onshore potential, which includes what stands.
  wind_potential_mw: {SE1: 12508, SE2: 15450, SE3: 15396, SE4: 5647}
  # TYNDP 2024 for 2040, which includes what stands.
  solar_potential_mw: {SE3: 9703, SE4: 4232}
  # Assumed.
  battery_hours: 2
  battery_mw: {SE3: 2000, SE4: 2000}
  # An overhead line, per km: the German grid plan of 2023 (NEP), through Ariadne; EUR 2020. Its
  # life and O&M, the lengths and the limit are assumed.
  line: [0.772, 40, 0.02, 2020]
  line_km: {SE1-SE2: 400, SE2-SE3: 500, SE3-SE4: 350}
  line_mw: 1000
