# The defaults of the one compressor model. A study that follows a paper passes that paper's values.
stages: 4                  # assumed; equal pressure ratios, cooled back to the inlet temperature
temperature_k: 303.15      # Vincenti et al. 2023, Table 12: cooled to 30 °C
efficiency: 0.75264        # Vincenti et al. 2023, Table 12: 0.8 isentropic × 0.98 mechanical × 0.96 electric
heat_ratio: 1.41           # Erazo-Cifuentes et al. 2022, Table 5
covolume_m3_per_kg: 0.00769  # assumed; the Abel-Noble value that gives 40.5 kg/m³ at 700 bar and 15 °C
