# Results to compare with, never inputs: Erazo-Cifuentes et al. 2022. Costs are in USD/kg.
pathways: [gh2_200, gh2_350, lh2, lohc]  # the order of every list below

# Assumed, within the range of the paper's section 4.2: it gives each year's demand only in a figure.
demand_kg_per_day: {2030: 10000, 2040: 40000, 2050: 78000}

table_7:
  2030:
    conservative:
      aec: {solar: [5.9, 5.1, 7.6, 6.1], wind: [5.1, 4.4, 6.3, 5.3]}
      pem: {solar: [7.7, 7.0, 9.4, 7.9], wind: [6.5, 5.8, 7.7, 6.7]}
      soec: {solar: [11.5, 10.8, 13.3, 11.8], wind: [9.4, 8.7, 10.6, 9.6]}
    moderate:
      aec: {solar: [3.8, 3.1, 4.6, 4.2], wind: [3.9, 3.2, 4.3, 4.1]}
      pem: {solar: [4.9, 4.3, 5.8, 5.3], wind: [4.8, 4.1, 5.2, 5.0]}
      soec: {solar: [6.3, 5.6, 7.1, 6.6], wind: [5.6, 5.0, 6.1, 5.9]}
    optimistic:
      aec: {solar: [2.9, 2.3, 3.5, 3.3], wind: [2.9, 2.3, 3.2, 3.3]}
      pem: {solar: [3.5, 2.8, 4.0, 3.9], wind: [3.4, 2.7, 3.6, 3.7]}
      soec: {solar: [3.5, 2.9, 4.0, 3.9], wind: [3.3, 2.7, 3.6, 3.6]}
  2040:
    conservative:
      aec: {solar: [8.6, 4.9, 6.5, 5.5], wind: [8.1, 4.5, 5.5, 5.0]}
      pem: {solar: [9.8, 6.1, 7.7, 6.7], wind: [9.1, 5.5, 6.4, 6.0]}
      soec: {solar: [10.5, 6.9, 8.4, 7.4], wind: [9.6, 5.9, 6.9, 6.5]}
    moderate:
      aec: {solar: [7.4, 3.4, 3.9, 3.9], wind: [7.4, 3.4, 3.6, 3.9]}
      pem: {solar: [8.1, 4.1, 4.6, 4.6], wind: [7.9, 4.0, 4.1, 4.4]}
      soec: {solar: [8.6, 4.6, 5.2, 5.2], wind: [8.3, 4.3, 4.5, 4.7]}
    optimistic:
      aec: {solar: [7.0, 2.7, 2.8, 3.1], wind: [7.0, 2.7, 2.6, 3.0]}
      pem: {solar: [7.3, 3.0, 3.1, 3.4], wind: [7.3, 2.9, 2.8, 3.3]}
      soec: {solar: [7.5, 3.2, 3.3, 3.6], wind: [7.4, 3.0, 2.9, 3.4]}
  2050:
    conservative:
      aec: {solar: [16.5, 6.0, 6.0, 5.4], wind: [16.4, 5.9, 5.3, 5.3]}
      pem: {solar: [17.1, 6.6, 6.6, 6.0], wind: [16.9, 6.4, 5.8, 5.8]}
      soec: {solar: [16.8, 6.3, 6.4, 5.8], wind: [16.6, 6.1, 5.6, 5.5]}
    moderate:
      aec: {solar: [16.6, 4.9, 3.8, 4.1], wind: [16.6, 4.9, 3.4, 4.1]}
      pem: {solar: [16.9, 5.2, 4.1, 4.4], wind: [16.8, 5.2, 3.7, 4.3]}
      soec: {solar: [17.1, 5.4, 4.3, 4.6], wind: [16.9, 5.3, 3.8, 4.4]}
    optimistic:
      aec: {solar: [17.1, 4.4, 2.7, 3.3], wind: [17.1, 4.4, 2.4, 3.2]}
      pem: {solar: [17.2, 4.5, 2.8, 3.3], wind: [17.2, 4.5, 2.5, 3.3]}
      soec: {solar: [17.6, 4.8, 3.2, 3.7], wind: [17.4, 4.7, 2.7, 3.5]}

risk:  # Tables 9 and 10
  demand:
    0.1: {var: [8.6399, 4.0636, 3.9984, 4.3047], cvar: [8.7438, 4.0746, 4.0002, 4.3066]}
    0.05: {var: [8.7166, 4.0686, 4.0002, 4.3066], cvar: [8.7922, 4.0832, 4.0011, 4.3074]}
    0.025: {var: [8.7926, 4.0730, 4.0011, 4.3074], cvar: [8.8285, 4.0954, 4.0016, 4.3079]}
    0.01: {var: [8.8112, 4.1020, 4.0017, 4.3080], cvar: [8.8677, 4.1056, 4.0019, 4.3082]}
  distance:
    0.1: {var: [8.5082, 4.5180, 4.9724, 4.4704], cvar: [8.5630, 4.5330, 4.9764, 4.4764]}
    0.05: {var: [8.5562, 4.5312, 4.9760, 4.4757], cvar: [8.5950, 4.5418, 4.9788, 4.4800]}
    0.025: {var: [8.5903, 4.5406, 4.9785, 4.4795], cvar: [8.6177, 4.5481, 4.9805, 4.4825]}
    0.01: {var: [8.6204, 4.5488, 4.9807, 4.4828], cvar: [8.6379, 4.5536, 4.9819, 4.4847]}

break_evens:  # section 4; ours are sought from low to high, far beyond the paper's ranges
  - {key: distance_km, cheaper_below: gh2_350, cheaper_above: lohc, paper: 387, low: 0, high: 2000}
  - {key: demand_kg_per_day, cheaper_below: gh2_350, cheaper_above: lh2, paper: 52300, low: 1000, high: 1000000}
  - {key: grid.usd_per_kwh, cheaper_below: onsite, cheaper_above: gh2_350, paper: 0.047, low: 0, high: 1}
