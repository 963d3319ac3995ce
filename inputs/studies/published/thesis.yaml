# Results of Rodrigues' thesis on a Swedish hydrogen supply chain, for `cosim validate` to set
# beside ours. Costs are in EUR/kg and prices in EUR/MWh; the thesis states no price year.
mean_prices: {SE1: 4.28, SE2: 1.88, SE3: 8.21, SE4: 8.19}  # section 5.1
doubled_zones: [SE3, SE4]  # section 4.6
seasonal_peak_ratio: 1.3  # implied by its 109 stations of 1,000 kg for a mean of 83.5 t a day

# A case is a design, a carrier, then any of: seasonal, doubled, +N (per cent of demand).
# Each row has a value for each case.
tables:
  - number: "4.4"
    title: Investment per station, MEUR
    cases: [centralised gh2, centralised gh2 seasonal, centralised lh2, centralised lh2 seasonal]
    rows: {station_investment: [1.38, 1.36, 1.77, 1.74]}
  - number: "5.1"
    title: Cost with flat demand, EUR/kg
    cases: [centralised gh2, centralised lh2, mixed gh2, decentralised gh2]
    rows: {total: [2.00, 2.63, 1.48, 1.48]}
  - number: "5.2"
    title: Cost with seasonal demand, EUR/kg
    cases: [centralised gh2 seasonal, centralised lh2 seasonal, mixed gh2 seasonal,
            decentralised gh2 seasonal]
    rows: {total: [2.29, 3.13, 1.68, 1.68]}
  - number: "5.3"
    title: Rise in the mean price with flat demand, EUR/MWh
    cases: [centralised gh2, centralised lh2, decentralised gh2]
    prices:
      SE1: [4.37, 4.28, 4.31]
      SE2: [1.94, 2.34, 1.92]
      SE3: [8.40, 8.44, 8.36]
      SE4: [8.38, 8.42, 8.34]
  - number: "5.4"
    title: Rise in the mean price with seasonal demand, EUR/MWh
    cases: [centralised gh2 seasonal, centralised lh2 seasonal, decentralised gh2 seasonal]
    prices:
      SE1: [4.41, 4.28, 4.32]
      SE2: [2.02, 2.35, 1.92]
      SE3: [8.49, 8.47, 8.37]
      SE4: [8.47, 8.45, 8.35]
  - number: "5.5"
    title: Central plants with southern prices doubled, EUR/kg
    cases: [centralised gh2, centralised gh2 doubled, centralised lh2, centralised lh2 doubled]
    rows:
      total: [2.00, 2.24, 2.63, 2.76]
      production_capital: [0.40, 0.46, 0.52, 0.51]
      production_power: [0.38, 0.35, 0.22, 0.32]
      conversion_capital: [0.00, 0.00, 0.37, 0.37]
      conversion_power: [0.00, 0.00, 0.15, 0.17]
      transport_capital: [0.29, 0.29, 0.29, 0.29]
      transport_operation: [0.14, 0.30, 0.10, 0.10]
      station_capital: [0.52, 0.52, 0.67, 0.67]
      station_operation: [0.27, 0.32, 0.31, 0.33]
  - number: "5.6"
    title: Plants on site with southern prices doubled, EUR/kg
    cases: [decentralised gh2, decentralised gh2 doubled, mixed gh2, mixed gh2 doubled]
    rows:
      total: [1.48, 1.83, 1.48, 1.83]
      production_capital: [0.35, 0.35, 0.35, 0.54]
      production_power: [0.36, 0.72, 0.36, 0.50]
      transport_capital: [0.00, 0.00, 0.00, 0.04]
      transport_operation: [0.00, 0.00, 0.00, 0.01]
      station_capital: [0.53, 0.53, 0.53, 0.52]
      station_operation: [0.24, 0.24, 0.24, 0.23]
  - number: "5.7"
    title: More demand, centralised and flat, EUR/kg
    cases: &central [centralised gh2, centralised gh2 +25, centralised gh2 +50,
                     centralised gh2 +75, centralised gh2 +100]
    rows:
      total: [2.00, 2.06, 2.00, 1.97, 2.03]
      production_capital: [0.40, 0.44, 0.47, 0.48, 0.48]
      production_power: [0.38, 0.33, 0.39, 0.37, 0.41]
      transport_capital: [0.29, 0.28, 0.28, 0.28, 0.28]
      transport_operation: [0.14, 0.24, 0.08, 0.07, 0.07]
      station_capital: [0.52, 0.49, 0.48, 0.47, 0.47]
      station_operation: [0.27, 0.28, 0.30, 0.30, 0.32]
  - number: "5.8"
    title: More demand, centralised and seasonal, EUR/kg
    cases: &central_seasonal
      [centralised gh2 seasonal, centralised gh2 seasonal +25, centralised gh2 seasonal +50,
       centralised gh2 seasonal +75, centralised gh2 seasonal +100]
    rows:
      total: [2.29, 2.29, 2.20, 2.20, 2.22]
      production_capital: [0.51, 0.51, 0.51, 0.55, 0.55]
      production_power: [0.32, 0.32, 0.35, 0.36, 0.38]
      transport_capital: [0.36, 0.36, 0.35, 0.36, 0.36]
      transport_operation: [0.23, 0.23, 0.14, 0.06, 0.06]
      station_capital: [0.61, 0.61, 0.59, 0.58, 0.58]
      station_operation: [0.26, 0.26, 0.26, 0.29, 0.29]
  - number: "5.9"
    title: More demand, decentralised and flat, EUR/kg
    cases: &onsite [decentralised gh2, decentralised gh2 +25, decentralised gh2 +50,
                    decentralised gh2 +75, decentralised gh2 +100]
    rows:
      total: [1.48, 1.44, 1.43, 1.42, 1.41]
      production_capital: [0.35, 0.35, 0.35, 0.35, 0.35]
      production_power: [0.36, 0.36, 0.37, 0.37, 0.36]
      station_capital: [0.53, 0.49, 0.48, 0.47, 0.46]
      station_operation: [0.24, 0.24, 0.24, 0.24, 0.24]
  - number: "5.10"
    title: More demand, decentralised and seasonal, EUR/kg
    cases: &onsite_seasonal
      [decentralised gh2 seasonal, decentralised gh2 seasonal +25, decentralised gh2 seasonal +50,
       decentralised gh2 seasonal +75, decentralised gh2 seasonal +100]
    rows:
      total: [1.63, 1.62, 1.60, 1.59, 1.59]
      production_capital: [0.46, 0.46, 0.46, 0.46, 0.46]
      production_power: [0.32, 0.32, 0.32, 0.32, 0.32]
      station_capital: [0.63, 0.61, 0.60, 0.58, 0.58]
      station_operation: [0.22, 0.22, 0.22, 0.22, 0.22]
  - number: "5.11"
    title: Rise in the mean price with more demand, centralised and flat, EUR/MWh
    cases: *central
    prices:
      SE1: [4.37, 4.48, 4.35, 4.42, 4.42]
      SE2: [1.94, 2.00, 2.08, 2.14, 2.14]
      SE3: [8.40, 8.45, 8.53, 8.58, 8.63]
      SE4: [8.38, 8.43, 8.50, 8.56, 8.61]
  - number: "5.12"
    title: Rise in the mean price with more demand, centralised and seasonal, EUR/MWh
    cases: *central_seasonal
    prices:
      SE1: [4.39, 4.41, 4.43, 4.35, 4.32]
      SE2: [2.00, 2.02, 1.97, 2.05, 2.09]
      SE3: [8.46, 8.49, 8.56, 8.59, 8.66]
      SE4: [8.44, 8.47, 8.53, 8.57, 8.64]
  - number: "5.13"
    title: Rise in the mean price with more demand, decentralised and flat, EUR/MWh
    cases: *onsite
    prices:
      SE1: [4.32, 4.31, 4.31, 4.32, 4.32]
      SE2: [1.92, 1.91, 1.91, 1.92, 1.92]
      SE3: [8.36, 8.42, 8.46, 8.49, 8.54]
      SE4: [8.34, 8.39, 8.43, 8.46, 8.51]
  - number: "5.14"
    title: Rise in the mean price with more demand, decentralised and seasonal, EUR/MWh
    cases: *onsite_seasonal
    prices:
      SE1: [4.31, 4.30, 4.31, 4.32, 4.31]
      SE2: [1.92, 1.90, 1.90, 1.91, 1.92]
      SE3: [8.37, 8.37, 8.40, 8.50, 8.46]
      SE4: [8.35, 8.34, 8.37, 8.47, 8.43]
