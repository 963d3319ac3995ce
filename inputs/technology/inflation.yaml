# The rise in consumer prices in the EU over the year before, in %.
# 2021 to 2025: Eurostat's HICP, from a secondary source. 2020: assumed.
percent_by_year: {2020: 0.7, 2021: 2.9, 2022: 9.2, 2023: 6.4, 2024: 2.6, 2025: 2.5}
