# What others have found, to set beside a run's cost. Nothing in cosim is tuned to these.
usd_per_eur: {2022: 1.053, 2023: 1.081}  # ECB, from a secondary source

figures:
  production:
    per_kg: [5.3, 13.5]
    currency: EUR
    price_year: 2024  # assumed
    source: Stated by projects in the EU Hydrogen Bank's first auction; IEA 2024, secondary source
  terminal:
    per_kg: [2.48]
    currency: USD
    price_year: 2022
    source: &hdsam HDSAM, through LLNL's systems2atoms; ten GH2 stations of 1 t a day at 161 km
  transport: {per_kg: [0.88], currency: USD, price_year: 2022, source: *hdsam}
  station: {per_kg: [2.50], currency: USD, price_year: 2022, source: *hdsam}
  total:
    per_kg: [10.3]
    currency: USD
    price_year: 2023
    source: Pump price for trucks in Germany, October 2023; H2 Mobility in IEA 2024, secondary source
