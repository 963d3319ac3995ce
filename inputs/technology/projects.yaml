# For the demand of an industrial project, of which a list gives only the electrolyser's MW.

# The share of the year's hours at full load. Assumed.
utilisation: 0.7
# Electricity use, with compression. Assumed.
kwh_per_kg: 55
